"""Our own protocol, for an encoder, an indicator and a stepper in one box: firmware_protocols/camqc.md."""

from camqc.rig.driver import Driver
from camqc.rig.drivers.camqc.box import Box
from camqc.rig.drivers.camqc.emulated import EmulatedBox
from camqc.rig.drivers.camqc.frames import Message, decode, frame
from camqc.rig.options import Option
from camqc.rig.parsing import LineParser
from camqc.rig.port import LineSettings

DRIVER = Driver(
    title="camqc rig",
    line=LineSettings(500_000),
    options={
        "indicator": (),
        "angle": (
            Option(
                "counts_per_turn", 0, "encoder counts in one turn of the cam; 0 if there is none", least=0
            ),
            Option("steps_per_turn", 0, "motor steps in one turn of the cam; 0 to turn by hand", least=0),
            Option("speed", 30.0, "of the motor, in degrees a second", most=3600),
        ),
    },
    parser=lambda settings: LineParser(decode),
    device=Box,
    emulator=EmulatedBox,
    greeting=frame("1 ID"),
    recognises=lambda event: isinstance(event, Message) and event.word == "ID" and bool(event.rest),
    references=("index", "home"),
)

"""A GRBL 1.1 controller that turns the cam with one of its axes."""

from camqc.rig.driver import Driver
from camqc.rig.drivers.grbl.controller import Controller
from camqc.rig.drivers.grbl.emulated import Emulated
from camqc.rig.drivers.grbl.frames import ASK_STATUS, AXES, BANNER, Status, decode
from camqc.rig.options import Option
from camqc.rig.parsing import LineParser
from camqc.rig.port import LineSettings

DRIVER = Driver(
    title="GRBL controller",
    line=LineSettings(115200),
    options={
        "angle": (
            Option("axis", "X", "the axis that turns the cam", choices=AXES),
            Option("degrees_per_mm", 1.0, "cam degrees in one mm of that axis", least=0.001, most=360),
            Option("speed", 30.0, "cam degrees a second, if GRBL's own limit allows", least=0.1, most=3600),
            Option("unlock", False, "send $X to a controller that starts locked, as with homing switched on"),
        )
    },
    parser=lambda settings: LineParser(decode),
    device=Controller,
    emulator=Emulated,
    greeting=ASK_STATUS,
    recognises=lambda event: isinstance(event, Status) or event == BANNER,
    references=("home",),
)

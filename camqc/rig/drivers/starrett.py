"""Starrett iQ and CDI indicators, which name their unit in every reading."""

import re

from camqc.rig.driver import Driver, Indicator
from camqc.rig.options import Option
from camqc.rig.parsing import Lift, LineParser
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator

# Only CDI documents a line end, so the unit ends a frame too.
_ENDS = re.compile(rb"[\r\n]|(?<=, MM)|(?<=, IN)")
_READING = re.compile(rb"([+\- ](?=.{8},) *\d*\.\d+ *), (MM|IN)")


def decode(frame: bytes) -> Lift | None:
    if reading := _READING.fullmatch(frame):
        return Lift.from_text(reading[1], reading[2].decode().lower(), stated=True)
    return None


class Gauge(Indicator):
    def read_lift(self) -> Lift:
        return self.line.ask(b"R\r", Lift)


class Emulated(Emulator):
    def answer(self, request: bytes) -> None:
        if request == b"R":
            self.press_data()

    def press_data(self) -> None:
        if self.stand.gauge_error:  # no error reply is documented
            return
        value, decimals = self.stand.display()
        sign = b"-" if value < 0 else b"+"
        self.send(b"%s%8.*f, %s\r\n" % (sign, decimals, abs(value), self.stand.unit.upper().encode()))


DRIVER = Driver(
    title="Starrett gauge",
    line=LineSettings(9600),
    options={
        # Taken so that a rig file keeps working when only its driver is changed.
        "indicator": (Option("unit", "mm", "not needed: the gauge names its unit", choices=("mm", "in")),)
    },
    parser=lambda settings: LineParser(decode, _ENDS),
    device=Gauge,
    emulator=Emulated,
    greeting=b"R\r",
)

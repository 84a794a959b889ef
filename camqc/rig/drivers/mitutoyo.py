"""Mitutoyo Digimatic gauges behind an interface that sends the `01A` line."""

import re
import time

from camqc.rig.driver import Driver, Indicator
from camqc.rig.options import UNIT, Option, Settings
from camqc.rig.parsing import Complaint, Lift, LineParser
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator

# The frame names its own beginning, so whatever stands ahead of it does no harm.
_READING = re.compile(rb"0(\d)A([+-](?=.{8,9}\Z)\d+\.\d+)\Z")
_ERROR = re.compile(rb"9\d(\d)")
_ERRORS = {
    b"1": "that the gauge sends no data. Switch it on and check its cable",
    b"2": "malformed data from the gauge. Check its cable and battery",
}


def decode(frame: bytes, channel: int, unit: str) -> Lift | Complaint | None:
    if error := _ERROR.fullmatch(frame):
        return Complaint(_ERRORS.get(error[1], f"status {frame.decode()}. See the interface's manual"))
    if not (reading := _READING.search(frame)):
        return None
    if int(reading[1]) != channel:
        return Complaint(f"channel {int(reading[1])}, not {channel}. Set channel in the rig file")
    return Lift.from_text(reading[2], unit)


def parser(settings: Settings) -> LineParser:
    channel, unit = int(settings.number("channel")), settings.text("unit")
    return LineParser(lambda frame: decode(frame, channel, unit))


class Gauge(Indicator):
    _ready_at = 0.0

    def read_lift(self) -> Lift:
        while time.monotonic() < self._ready_at:
            self.line.next_event()
        lift = self.line.ask(b"%d\r" % self.indicator.number("channel"), Lift)
        self._ready_at = time.monotonic() + self.indicator.number("interval")
        return lift


class Emulated(Emulator):
    def answer(self, request: bytes) -> None:
        if request == b"%d" % self.indicator.number("channel"):
            self.press_data()

    def press_data(self) -> None:
        channel = self.indicator.number("channel")
        value, decimals = self.stand.display()
        if self.stand.gauge_error:
            self.send(b"9%d1\r" % channel)
        else:
            self.send(b"0%dA%+09.*f\r" % (channel, decimals, value))


DRIVER = Driver(
    title="Mitutoyo gauge",
    line=LineSettings(9600),
    options={
        "indicator": (
            UNIT,
            Option("channel", 1, "the input of a multiplexer that the gauge is on", whole=True, most=9),
            Option("interval", 0.0, "seconds to leave between requests; 1 for an IT-007R", least=0, most=5),
        )
    },
    parser=parser,
    device=Gauge,
    emulator=Emulated,
    greeting=b"1\r",
)

"""Sylvac gauges, and others with the same Opto-RS232 plug."""

import re
import time
from dataclasses import dataclass

from camqc.rig.driver import Driver, Indicator
from camqc.rig.options import UNIT, Option
from camqc.rig.parsing import Complaint, Lift, LineParser
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator

# Some models echo the request, and add a mark in tolerance mode.
_READING = re.compile(rb"\??([+\- ]\d{1,6}\.\d{1,6})(?: ?[<=>])?")
_REMARK = re.compile(rb"\?|SY[ -~]*")
_ERRORS = {
    b"ERR0": "a sensor fault, such as a stem moved too fast. Clear it on the gauge and turn more slowly",
    b"ERR1": "a command it does not know. Check the cable and the driver",
    b"ERR2": "a parity error. The line must be 4800 baud, 7E2",
    b"ERR3": "a reading out of range. Set the gauge so that the whole lift is within its travel",
    b"OV": "a reading out of range. Set the gauge so that the whole lift is within its travel",
}
_SIMPLEX_PULSE_S = 0.15  # at least 110 ms


@dataclass(frozen=True)
class Remark:
    """The identity sent at switch-on, or an echo."""

    text: bytes


def decode(frame: bytes, unit: str) -> Lift | Complaint | Remark | None:
    if reading := _READING.fullmatch(frame):
        return Lift.from_text(reading[1], unit)
    if frame in _ERRORS:
        return Complaint(_ERRORS[frame])
    return Remark(frame) if _REMARK.fullmatch(frame) else None


class Gauge(Indicator):
    _on_hold = False

    def start(self) -> None:
        # RTS is the negative supply of a duplex plug, and the positive supply of a simplex one.
        if self._simplex:
            self.line.port.set_rts(True)

    def read_lift(self) -> Lift:
        self._on_hold = False
        return self.line.ask(self._pulse_dtr if self._simplex else b"?\r", Lift)

    def pushed_lift(self) -> Lift | None:
        if self._on_hold:  # DATA freezes the gauge until the next request
            self.read_lift()
        lift = super().pushed_lift()
        self._on_hold = lift is not None
        return lift

    @property
    def _simplex(self) -> bool:
        return self.indicator.text("cable") == "simplex"

    def _pulse_dtr(self) -> None:
        self.line.port.set_dtr(False)
        try:
            time.sleep(_SIMPLEX_PULSE_S)
        finally:
            self.line.port.set_dtr(True)


class Emulated(Emulator):
    def answer(self, request: bytes) -> None:
        if request == b"?":
            self.on_hold = False
            self._send_reading()
        else:
            self.send(b"SY276\r" if request == b"ID?" else b"ERR1\r")

    def press_data(self) -> None:
        self.on_hold = True
        self._send_reading()

    def _send_reading(self) -> None:
        value, decimals = self.stand.display()
        self.send(b"ERR0\r" if self.stand.gauge_error else b"%+08.*f\r" % (decimals, value))

    def reset(self) -> None:
        self.send(b"SY276\r")


DRIVER = Driver(
    title="Sylvac gauge",
    line=LineSettings(4800, "7E2", dtr=True, rts=False),
    options={
        "indicator": (
            UNIT,
            Option("cable", "duplex", "the kind of Opto-RS232 cable", choices=("duplex", "simplex")),
        )
    },
    parser=lambda settings: LineParser(lambda frame: decode(frame, settings.text("unit"))),
    device=Gauge,
    emulator=Emulated,
    greeting=b"?\r",
)

"""Heidenhain ND 281 B and ND 287 readouts.

The position comes without point or unit. The display text has a point, but may be a dialog. So the
position is the reading, and the display vouches for its scale.
"""

import math
import re
from dataclasses import dataclass

from camqc.rig.driver import Driver, Indicator
from camqc.rig.options import UNIT, Option, Settings
from camqc.rig.parsing import Complaint, Lift, LineParser
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator
from camqc.units import MM_PER_UNIT

_ASK_POSITION = b"\x1bA0200\r"
_ASK_DISPLAY = b"\x1bA0100\r"
_STX, _NAK = b"\x02", b"\x15"
_ENDS = re.compile(rb"[\r\n]|(?<=\x15)")
_POSITION = re.compile(rb"[+-]\d{9}")
_NUMBER = re.compile(rb" *[+-]? *\d+\.\d+ *")
_TEXT = re.compile(rb" *[A-Za-z][ -~]{2,20}")
_REFUSAL = Complaint("a command it does not know. Check that it is an ND 281 B or ND 287")
_USUAL_COUNT = {"mm": 1e-4, "in": 1e-5}
_TELLING_STEPS = 20  # nearer zero, every scale gives much the same number


@dataclass(frozen=True)
class Position:
    counts: int


@dataclass(frozen=True)
class Display:
    value: float
    decimals: int


def decode(frame: bytes) -> Position | Display | Complaint | None:
    if frame.endswith(_NAK):
        return _REFUSAL
    _, started, text = frame.rpartition(_STX)
    if not started:
        return None
    if _POSITION.fullmatch(text):
        return Position(int(text))
    if _NUMBER.fullmatch(text):
        return Display(float(text.replace(b" ", b"")), len(text.rstrip().partition(b".")[2]))
    if _TEXT.fullmatch(text):
        return Complaint(f'"{text.decode().strip()}" in place of a position. Clear it on the readout')
    return None


def _near(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=0.1)


def _count_size(settings: Settings, unit: str) -> float:
    return settings.number("resolution") or _USUAL_COUNT[unit]


class Readout(Indicator):
    _has_display = False
    _decimals: int | None = None
    _scale_checked = False

    def start(self) -> None:
        self.line.ask(_ASK_POSITION, Position)
        shown = self._try_display() or self._try_display()  # one lost reply must not switch the checks off
        self._has_display = shown not in (None, _REFUSAL)

    def read_lift(self) -> Lift:
        unit = self.indicator.text("unit")
        size = _count_size(self.indicator, unit)
        position = self.line.ask(_ASK_POSITION, Position)
        if self._has_display:
            self._check_scale(position, size, self._read_display())
        size_mm = size * MM_PER_UNIT[unit]
        return Lift(round(position.counts * size_mm, 9), size_mm)

    def pushed_lift(self) -> None:
        """The line that the PRINT key sends is not documented well enough to trust."""
        self.line.next_event()

    def _try_display(self) -> object | None:
        self.line.send(_ASK_DISPLAY)
        return self.line.wait_for(object, self.line.timeout_s, lambda e: isinstance(e, Display | Complaint))

    def _read_display(self) -> Display:
        for _ in range(2):  # once may be a character lost on the wire
            display = self.line.ask(_ASK_DISPLAY, Display)
            if self._decimals in (None, display.decimals):
                self._decimals = display.decimals
                return display
        raise self.line.fault(
            f"now shows {display.decimals} decimals, not {self._decimals}, so its unit or display step "
            "was switched. Switch it back."
        )

    def _check_scale(self, position: Position, size: float, display: Display) -> None:
        if self._scale_checked or abs(display.value) < _TELLING_STEPS / 10**display.decimals:
            return
        if _near(position.counts * size, display.value):
            self._scale_checked = True
            return
        # The stem may only have moved between the two replies.
        position_again, display_again = self.line.ask(_ASK_POSITION, Position), self._read_display()
        at_rest = _near(position_again.counts, position.counts) and _near(display_again.value, display.value)
        if at_rest and not _near(position_again.counts * size, display_again.value):
            raise self.line.fault(
                f"shows {display.value:.{display.decimals}f} but sends {position.counts} counts of {size:g}. "
                "Set unit and resolution in the rig file to match the display."
            )


class Emulated(Emulator):
    def answer(self, request: bytes) -> None:
        value, _ = self.stand.display()
        size = _count_size(self.indicator, self.stand.unit)
        if request == _ASK_POSITION.rstrip():
            self.send(_STX + b"%+010d\r\n" % round(value / size))
        elif request != _ASK_DISPLAY.rstrip():
            self.send(_NAK)
        elif self.stand.gauge_error:
            self.send(_STX + b"SIGNAL ERROR \r\n")
        else:
            self.send(_STX + b"%+11.*f\r\n" % (max(1, math.ceil(-math.log10(size))), value))


DRIVER = Driver(
    title="Heidenhain readout",
    line=LineSettings(9600, "7E2"),
    options={
        "indicator": (
            UNIT,
            Option("resolution", 0.0, "one count, in unit; 0 means 0.0001 mm or 0.00001 in", least=0, most=1),
        )
    },
    parser=lambda settings: LineParser(decode, _ENDS),
    device=Readout,
    emulator=Emulated,
    greeting=_ASK_POSITION,
    recognises=lambda event: isinstance(event, Position),
)

"""A TouchDRO adapter: raw counts of up to four axes, sent unasked."""

import re
from dataclasses import dataclass

from camqc.errors import RigError
from camqc.rig.driver import Driver, Sample, Streamer
from camqc.rig.line import ATTEMPTS, Line
from camqc.rig.options import COUNTS_PER_TURN, Option, Settings
from camqc.rig.parsing import Counter, Lift, LineParser, Rubbish
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator
from camqc.units import MM_PER_UNIT

_AXES = ("X", "Y", "Z", "W")  # in the order they are sent
_COUNT = re.compile(rb"([XYZW])([+-]?\d{1,10})")
_ACCESSORY = re.compile(rb"[TP]\d+(/\d+)?")
_EMULATED_INTERVAL_S = 0.002


@dataclass(frozen=True)
class Count:
    axis: str
    value: int


@dataclass(frozen=True)
class Accessory:
    """The tachometer or the touch probe."""


def decode(frame: bytes) -> Count | Accessory | None:
    """A token that has lost its beginning has no letter, and so is never a count."""
    token = frame.strip().upper()
    if count := _COUNT.fullmatch(token):
        return Count(count[1].decode(), int(count[2]))
    return Accessory() if _ACCESSORY.fullmatch(token) else None


def _mm_per_count(indicator: Settings) -> float:
    return MM_PER_UNIT["in"] / indicator.number("counts_per_inch")


class Adapter(Streamer):
    def __init__(self, line: Line, indicator: Settings, angle: Settings) -> None:
        super().__init__(line, indicator, angle)
        self._axes = sorted((role.text("axis") for role in (indicator, angle) if role), key=_AXES.index)
        self._counter = Counter()
        self._first_of_pair: Count | None = None

    def start(self) -> None:
        if len(set(self._axes)) < len(self._axes):
            raise self.line.fault(f"cannot give both lift and angle on axis {self._axes[0]}. Change one.")
        for axis in self._axes:
            self._next_count(axis)

    @property
    def resolution_deg(self) -> float:
        return 360 / self.angle.number("counts_per_turn")

    def read_angle_deg(self) -> float:
        return self._angle_deg(self._next_count(self.angle.text("axis")))

    def read_lift(self) -> Lift:
        axis = self.indicator.text("axis")
        self._next_count(axis)  # may have been on its way already
        fresh = self.line.wait_for(Count, self.line.timeout_s, lambda count: count.axis == axis)
        return self._lift(fresh or self._next_count(axis))

    def pushed_lift(self) -> None:
        self.line.next_event()

    def samples(self) -> list[Sample]:
        found: list[Sample] = []

        def completes_pair(event: object) -> bool:
            if sample := self._pair(event):
                found.append(sample)
            return bool(found)

        if not self.line.wait_for(object, min(10.0, ATTEMPTS * self.line.timeout_s), completes_pair):
            raise self.line.unanswered(None)
        for event in self.line.drain():
            completes_pair(event)
        return found

    def _pair(self, event: object) -> Sample | None:
        """Pairs two axes of one update. After rubbish, the next count may belong to another update."""
        if isinstance(event, Rubbish):
            self._first_of_pair = None
        if not isinstance(event, Count) or event.axis not in self._axes:
            return None
        if event.axis == self._axes[0]:
            self.dropped += self._first_of_pair is not None
            self._first_of_pair = event
            return None
        first, self._first_of_pair = self._first_of_pair, None
        if first is None:
            self.dropped += 1
            return None
        angle, lift = (first, event) if first.axis == self.angle.text("axis") else (event, first)
        return Sample(self._angle_deg(angle), self._lift(lift))

    def _next_count(self, axis: str) -> Count:
        self._first_of_pair = None
        heard: set[str] = set()

        def is_wanted(count: Count) -> bool:
            heard.add(count.axis)
            return count.axis == axis

        try:
            return self.line.ask(b"", Count, is_wanted)
        except RigError as error:
            if not heard or error.__cause__:  # silence, or the port itself has gone
                raise
        raise self.line.fault(f"sends {', '.join(sorted(heard))} but not {axis}. Set axis in the rig file.")

    def _angle_deg(self, count: Count) -> float:
        return self._counter.unwrap(count.value) * self.resolution_deg

    def _lift(self, count: Count) -> Lift:
        size_mm = _mm_per_count(self.indicator)
        return Lift(round(count.value * size_mm, 9), size_mm)


class Emulated(Emulator):
    _due = 0.0

    def tick(self) -> None:
        if self.stand.now() < self._due:
            return
        self._due = self.stand.now() + _EMULATED_INTERVAL_S
        counts = dict.fromkeys(_AXES[:3], 0)
        if self.angle:
            count = self.stand.count(self.angle.number("counts_per_turn"))
            counts[self.angle.text("axis")] = (count + 2**31) % 2**32 - 2**31
        if self.indicator:
            counts[self.indicator.text("axis")] = round(self.stand.lift_mm() / _mm_per_count(self.indicator))
            if self.stand.gauge_error:  # the protocol has no error reply
                del counts[self.indicator.text("axis")]
        self.send("".join(f"{axis}{count};" for axis, count in counts.items()).encode())


DRIVER = Driver(
    title="TouchDRO adapter",
    line=LineSettings(9600),
    options={
        "indicator": (
            Option("axis", "X", "the axis that the linear scale is on", choices=_AXES),
            Option("counts_per_inch", 25400, "the scale's counts in an inch: 25400 for 1 µm", required=True),
        ),
        "angle": (Option("axis", "Y", "the axis that the encoder is on", choices=_AXES), COUNTS_PER_TURN),
    },
    parser=lambda settings: LineParser(decode, b";"),
    device=Adapter,
    emulator=Emulated,
    greeting=b"",
    recognises=lambda event: isinstance(event, Count),
)

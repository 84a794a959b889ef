"""The stations of a turn and the readings taken at them, however they are taken."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.readings.trace import FEWEST_STATIONS, Reading

MOST_TURNS = 100
LONGEST_SECOND_LOOK_S = 600
_MOST_STATIONS = 36000
_FRAME_S = 1 / 30


class Mode(StrEnum):
    MOTOR = "motor"
    HAND = "hand"
    MANUAL = "manual"
    TYPED = "typed"


def stations_per_turn(step_deg: float) -> int:
    if not 360 / _MOST_STATIONS <= step_deg <= 360 / FEWEST_STATIONS:
        raise InputError(
            f"The step is {step_deg:g}°. "
            f"Give one from {360 / _MOST_STATIONS:g}° to {360 / FEWEST_STATIONS:g}°."
        )
    count = round(360 / step_deg)
    if abs(count * step_deg - 360) > 0.05:  # which lets 0.3333 stand for a third
        round_steps = [360 / n for n in range(FEWEST_STATIONS, _MOST_STATIONS + 1) if _MOST_STATIONS % n == 0]
        nearest = min(round_steps, key=lambda step: abs(step - step_deg))
        raise InputError(f"A step of {step_deg:g}° does not divide the turn evenly. Use {nearest:g}°.")
    return count


@dataclass(frozen=True, eq=False)
class Progress:
    """A turn at one moment. `total` includes the closing reading."""

    mode: Mode
    angle_deg: FloatArray
    lift_mm: FloatArray
    total: int
    live: Reading | None
    missed_deg: FloatArray
    prompt: str

    @property
    def done(self) -> int:
        return self.angle_deg.size


class Keeper(Protocol):
    """Puts readings on disk."""

    def append(self, readings: list[Reading]) -> None: ...

    def rewrite(self, readings: list[Reading], notes: list[str]) -> None: ...


class Sheet:
    """Station 0 is at 0°, and the last is the closing reading, whole turns later."""

    def __init__(self, step_deg: float, turns: int, on_progress: Callable[[Progress], None]) -> None:
        self.per_turn = stations_per_turn(step_deg)
        self.step_deg = 360 / self.per_turn
        self.total = self.per_turn * turns + 1
        self.mode = Mode.TYPED
        self.keeper: Keeper | None = None
        self.notes: list[str] = []
        self.angle_deg = np.full(self.total, np.nan)
        self.lift_mm = np.full(self.total, np.nan)
        self.passed = 0  # stations that the cam has gone beyond
        self._on_progress = on_progress
        self._live: Reading | None = None
        self._prompt = ""
        self._shown_at = 0.0
        self._rewrite_owed = False

    def target_deg(self, station: int) -> float:
        return round(station * 360 / self.per_turn, 9)

    def nearest(self, angle_deg: float) -> int:
        return round(angle_deg / self.step_deg)

    def lacks(self, station: int) -> bool:
        return 0 <= station < self.total and bool(np.isnan(self.lift_mm[station]))

    def first_missing(self) -> int | None:
        station = int(np.isnan(self.lift_mm).argmax())
        return station if self.lacks(station) else None

    def taken(self) -> list[int]:
        return np.flatnonzero(~np.isnan(self.lift_mm)).tolist()

    def reading(self, station: int) -> Reading:
        return Reading(float(self.angle_deg[station]), float(self.lift_mm[station]))

    def readings(self) -> list[Reading]:
        return [self.reading(station) for station in self.taken()]

    def restore(self, angle_deg: FloatArray, lift_mm: FloatArray, notes: Iterable[str]) -> None:
        """Readings that an earlier attempt left on disk."""
        # A motor may stop nearer to a neighbour than to its own station, but it leaves none out.
        stations = np.rint(angle_deg / self.step_deg).astype(int)
        if (np.diff(stations) < 1).any() or stations[0] < 0 or stations[-1] >= self.total:
            stations = np.arange(stations.size)
        self.angle_deg[stations], self.lift_mm[stations] = angle_deg, lift_mm
        self.notes = list(notes)

    def add(self, readings: dict[int, Reading]) -> None:
        """They are on disk when this returns, and in memory even if it raises."""
        for station, reading in readings.items():
            self.angle_deg[station], self.lift_mm[station] = reading
        if self.keeper and readings:
            if self._rewrite_owed:
                self._rewrite()
            else:
                self.keeper.append(list(readings.values()))

    def remove(self, stations: Iterable[int], note: str = "") -> None:
        if note:
            self.notes.append(note)
        self.revise(dict.fromkeys(stations))

    def revise(self, readings: Mapping[int, Reading | None]) -> None:
        """None removes one. All are on disk when this returns, and in memory even if it raises."""
        for station, reading in readings.items():
            self.angle_deg[station], self.lift_mm[station] = reading or (np.nan, np.nan)
        self._rewrite()

    def _rewrite(self) -> None:
        if self.keeper:
            self._rewrite_owed = True  # until it works: nothing may be added after a withdrawn reading
            self.keeper.rewrite(self.readings(), self.notes)
            self._rewrite_owed = False

    def show(self, live: Reading | None = None, prompt: str | None = None, *, now: bool = False) -> None:
        """Report progress, but no more often than a screen can draw it, unless the prompt changes."""
        self._live = live or self._live
        if prompt is not None and prompt != self._prompt:
            self._prompt, now = prompt, True
        if now or time.monotonic() >= self._shown_at + _FRAME_S:
            self._shown_at = time.monotonic()
            self._on_progress(self.progress())

    def progress(self) -> Progress:
        have = ~np.isnan(self.lift_mm)
        missed_deg = np.flatnonzero(~have[: self.passed]).astype(np.float64) * self.step_deg
        angle_deg, lift_mm = self.angle_deg[have], self.lift_mm[have]
        return Progress(self.mode, angle_deg, lift_mm, self.total, self._live, missed_deg, self._prompt)

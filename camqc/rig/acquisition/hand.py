"""A turn by hand: each station is caught as the encoder reaches it."""

import math
import time
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from camqc.errors import InputError, RigError
from camqc.inspection.trace import Reading
from camqc.rig.acquisition.turn import Turn
from camqc.rig.rig import Rig
from camqc.rig.sheet import Mode, Sheet

_WINDOW_STEPS = 0.3  # either side of a station; any wider and two neighbours could look like a gap
_WIDEST_SMEAR_DEG = 0.25
_SHARPEST_BEND_MM_PER_DEG2 = 0.05
_NOISE_ALLOWANCE_MM = 0.005  # the cam may never rest, so the gauge's noise is not learnt
_RESTING_S = 0.4
_WRONG_WAY_DEG = 5.0
_LIFT_WITHOUT_ANGLE_MM = 1.0


class _Sample(NamedTuple):
    angle_deg: float
    lift_mm: float
    smear_deg: float


class HandTurn(Turn):
    """With `patience_s`, gives up once a cam that has been turned stands still for that long."""

    mode = Mode.HAND

    def __init__(self, rig: Rig, sheet: Sheet, patience_s: float | None = None) -> None:
        super().__init__(rig, sheet)
        self._patience_s = patience_s
        self._window_deg = _WINDOW_STEPS * sheet.step_deg
        self._recent: deque[_Sample] = deque(maxlen=3)
        self._forwards = True
        self._furthest_deg = math.nan  # reached in the present direction
        self._rest: _Sample | None = None
        self._moved_at: float | None = None
        self._smears_deg: list[float] = []

    @property
    def angle_resolution_deg(self) -> float:
        """Widened by how far the cam turned while the gauge was read, so that the verdict allows for it."""
        smear_deg = float(np.quantile(self._smears_deg, 0.9)) if self._smears_deg else 0.0
        return round(max(self.rig.angle_resolution_deg, 2 * smear_deg), 6)

    def begin(self) -> None:
        if self.sheet.step_deg < self.rig.angle_resolution_deg * 0.999:
            raise InputError(
                f"The encoder counts in steps of {self.rig.angle_resolution_deg:g}°. Use a larger step."
            )
        # The nearest count to a station must always be within reach.
        self._window_deg = max(self._window_deg, 0.501 * self.rig.angle_resolution_deg)
        self.rig.origin_deg += self.rig.read_angle_deg()

    def visit(self, angle_deg: float) -> Reading:
        self._recent.clear()  # the origin may have changed
        self._furthest_deg = math.nan
        self.sheet.show(
            prompt=f"To check that nothing has moved, "
            f"go back past {angle_deg % 360:g}°, then slowly forwards over it."
        )
        while True:
            for sample in self._sound_samples():
                if abs(miss_deg := (sample.angle_deg - angle_deg + 180) % 360 - 180) <= self._window_deg:
                    return Reading(angle_deg + miss_deg, sample.lift_mm)

    def take(self) -> None:
        sheet = self.sheet
        best: tuple[int, _Sample, float] | None = None  # station, its nearest sample so far, and when
        while sheet.first_missing() is not None:
            caught: dict[int, _Sample] = {}
            for found in self._sound_samples():
                station, sample = self._station_of(found, caught)
                if best and best[0] != station:
                    caught[best[0]], best = best[1], None
                if station is None:
                    continue
                if best is None or self._miss_deg(station, sample) < self._miss_deg(station, best[1]):
                    best = station, sample, time.monotonic()
                if sample.angle_deg >= sheet.target_deg(station) - self.rig.angle_resolution_deg / 2:
                    caught[station], best = best[1], None
            if best and time.monotonic() > best[2] + _RESTING_S:
                caught[best[0]], best = best[1], None
            self._smears_deg += [sample.smear_deg for sample in caught.values()]
            self.record(
                {at: Reading(round(each.angle_deg, 6) + 0.0, each.lift_mm) for at, each in caught.items()}
            )
            here_deg = self._recent[-1].angle_deg
            sheet.passed = max(
                sheet.passed, math.ceil((self._recent[0].angle_deg - self._window_deg) / sheet.step_deg) - 1
            )
            sheet.show(prompt=self._advice(here_deg))

    def _station_of(self, sample: _Sample, caught: dict[int, _Sample]) -> tuple[int | None, _Sample]:
        """Past the end of the turn, a station missed earlier is caught as it comes round again."""
        sheet = self.sheet
        station = sheet.nearest(sample.angle_deg)
        if self._miss_deg(station, sample) > self._window_deg:
            return None, sample
        last = sheet.total - 1
        candidates = (
            range(station % sheet.per_turn, sheet.total, sheet.per_turn)[::-1]
            if station >= last
            else [station]
        )
        for candidate in candidates:
            if sheet.lacks(candidate) and candidate not in caught:
                laps = (station - candidate) // sheet.per_turn
                return candidate, sample._replace(angle_deg=sample.angle_deg - 360 * laps)
        return None, sample

    def _miss_deg(self, station: int, sample: _Sample) -> float:
        return abs(sample.angle_deg - self.sheet.target_deg(station))

    def _advice(self, here_deg: float) -> str:
        if here_deg < -_WRONG_WAY_DEG:
            return "The cam is turning backwards. Turn it the other way, or reverse the angle in the rig."
        missing = self.sheet.first_missing()
        if missing is not None and missing < self.sheet.passed:
            return (
                f"The station at {self.sheet.target_deg(missing) % 360:g}° was missed. "
                "Go back past it or on round to it, more slowly."
            )
        return "Turn the cam slowly forwards."

    def _sound_samples(self) -> Iterator[_Sample]:
        """Of the next samples, those taken going forwards, slowly, and in line with their neighbours."""
        for fields in self.rig.samples():
            self._recent.append(newest := _Sample(*fields))
            self.sheet.show(Reading(newest.angle_deg, newest.lift_mm))
            if len(self._recent) < 3:
                continue
            before, sample, after = self._recent
            self._follow_direction(sample.angle_deg)
            if self._is_in_line(before, sample, after):
                self._watch_rest(sample)
                if self._forwards and sample.smear_deg <= min(_WIDEST_SMEAR_DEG, self._window_deg):
                    yield sample

    def _follow_direction(self, angle_deg: float) -> None:
        gain_deg = (angle_deg - self._furthest_deg) * (1 if self._forwards else -1)
        if gain_deg < -2.5 * self.rig.angle_resolution_deg:  # more than a count flickering
            self._forwards, self._furthest_deg = not self._forwards, angle_deg
        elif not gain_deg < 0:
            self._furthest_deg = angle_deg

    def _is_in_line(self, before: _Sample, sample: _Sample, after: _Sample) -> bool:
        """A moving cam cannot be read twice, so its neighbours must vouch for a reading."""
        back_deg, on_deg = sample.angle_deg - before.angle_deg, after.angle_deg - sample.angle_deg
        span_deg = abs(back_deg) + abs(on_deg)
        share = abs(back_deg) / span_deg if span_deg else 0.5
        rise_mm = after.lift_mm - before.lift_mm
        doubt_deg = self.rig.angle_resolution_deg + before.smear_deg + sample.smear_deg + after.smear_deg
        allowed_mm = (
            max(self.agree_mm, _NOISE_ALLOWANCE_MM)
            + _SHARPEST_BEND_MM_PER_DEG2 * abs(back_deg * on_deg)
            + abs(rise_mm) * min(1.0, doubt_deg / span_deg if span_deg else 0.0)
        )
        return abs(sample.lift_mm - before.lift_mm - share * rise_mm) <= allowed_mm

    def _watch_rest(self, sample: _Sample) -> None:
        rest = self._rest = self._rest or sample
        if abs(sample.angle_deg - rest.angle_deg) > 2.5 * self.rig.angle_resolution_deg:
            self._rest, self._moved_at = sample, time.monotonic()
        elif abs(sample.lift_mm - rest.lift_mm) > _LIFT_WITHOUT_ANGLE_MM:
            raise RigError(
                f"The lift changed by {sample.lift_mm - rest.lift_mm:+.1f} mm while the angle stood still. "
                "Check the encoder's coupling, and that the gauge was not zeroed or switched."
            )
        elif self._patience_s and self._moved_at and time.monotonic() > self._moved_at + self._patience_s:
            raise RigError(f"The cam has stood at {sample.angle_deg % 360:.1f}° for {self._patience_s:g} s.")

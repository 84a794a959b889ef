"""A turn by hand: each station is caught as the encoder reaches it."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from camqc.errors import InputError, RigError
from camqc.kinematics.motion import signed_angle_deg
from camqc.readings.trace import Reading
from camqc.rig.acquisition.base import Acquisition
from camqc.rig.acquisition.overlap import Overlap
from camqc.rig.acquisition.refresh import Refresh
from camqc.rig.acquisition.sample_filter import MovingSample, SampleFilter
from camqc.rig.driver import PAST_REFERENCE_DEG, AnglesLost
from camqc.rig.line import Stopped
from camqc.rig.rig import Rig
from camqc.rig.sheet import Mode, Sheet

_WINDOW_STEPS = 0.3  # either side of a station; any wider and two neighbours could look like a gap
_WIDEST_SMEAR_DEG = 0.25
_NOISE_ALLOWANCE_MM = 0.007  # the least, since the cam may never rest to show the gauge's noise
_NOISE_PER_SCATTER = 2.5  # about two standard deviations
_RESTING_S = 0.4
_LET_GO_S = 2.0
_WRONG_WAY_DEG = 5.0
_JUST_SHORT_DEG = 45.0
_CONTRADICTION_MM = 0.1
_CONTRADICTED_STATIONS = 3


class _Candidate(NamedTuple):
    station: int
    sample: MovingSample
    miss_deg: float  # negative while short of the station
    seen_at: float


class HandTurn(Acquisition):
    """With `patience_s`, gives up once a cam that has been turned stands still for that long."""

    mode = Mode.HAND

    def __init__(self, rig: Rig, sheet: Sheet, patience_s: float | None = None) -> None:
        super().__init__(rig, sheet)
        self._patience_s = patience_s
        self._count_deg = rig.angle_resolution_deg
        # The nearest count to a station must always be within reach.
        self._window_deg = max(_WINDOW_STEPS * sheet.step_deg, 0.501 * self._count_deg)
        self._sample_filter = SampleFilter(self._count_deg)
        self._refresh = Refresh(self.gauge, self._count_deg, sheet.step_deg)
        self._here_deg = 0.0
        self._lead_in_deg = 0.0  # by which the cam may rightly stand short of 0°
        self._smears_deg: list[float] = []
        self._contradicted: set[int] = set()

    @property
    def angle_resolution_deg(self) -> float:
        """Widened by how far the cam turned while the gauge was read, so that the verdict allows for it."""
        smear_deg = float(np.quantile(self._smears_deg, 0.9)) if self._smears_deg else 0.0
        return round(max(self._count_deg, 2 * smear_deg), 6)

    def begin(self) -> None:
        if self.sheet.step_deg < self._count_deg * 0.999:
            raise InputError(f"The encoder counts in steps of {self._count_deg:g}°. Use a larger step.")
        self.rig.origin_deg += self.rig.read_angle_deg()

    def find_zero(self, *, at_mark: bool) -> None:
        super().find_zero(at_mark=at_mark)
        if self.rig.config.angle_zero == "index":
            self._lead_in(PAST_REFERENCE_DEG)

    def carry_on(self, *, has_zero: bool) -> None:
        super().carry_on(has_zero=has_zero)
        self._here_deg = self.rig.read_angle_deg()
        while not -_JUST_SHORT_DEG <= signed_angle_deg(self._here_deg) <= self._count_deg / 2:
            self.sheet.show(prompt="Turn the shaft to just short of 0°, and then slowly forwards.")
            for _ in self._usable_samples():
                pass
        self.rig.count_from_nearest_lap()
        self._lead_in(_JUST_SHORT_DEG)

    def _lead_in(self, short_deg: float) -> None:
        """What was seen on the way is on another scale."""
        self._sample_filter = SampleFilter(self._count_deg)
        self._refresh = Refresh(self.gauge, self._count_deg, self.sheet.step_deg)
        self._here_deg, self._lead_in_deg = -short_deg, short_deg

    def _sweep(self, reach_deg: float) -> Iterator[float]:
        self.sheet.show(prompt="Turn the cam forwards. The turn begins just after the encoder's index.")
        lowest_deg = self._here_deg
        while self._here_deg < lowest_deg + reach_deg:
            yield self._here_deg
            for _ in self._usable_samples():
                pass
            lowest_deg = min(lowest_deg, self._here_deg)

    def visit(self, angle_deg: float) -> Reading:
        self._sample_filter = SampleFilter(self._count_deg)  # the origin may have changed
        self.sheet.show(
            prompt=f"To check that nothing has moved, go slowly forwards over {angle_deg % 360:g}°."
        )
        while True:
            for sample in self._usable_samples():
                if abs(miss_deg := float(signed_angle_deg(sample.angle_deg - angle_deg))) <= self._window_deg:
                    return Reading(angle_deg + miss_deg, sample.lift_mm)

    def take(self) -> None:
        self._fill()
        try:
            self._check_counts()
        except AnglesLost:
            raise
        except (RigError, Stopped, KeyboardInterrupt):
            return  # the turn is whole, and the check was only offered

    def _fill(self) -> None:
        best: _Candidate | None = None  # the nearest sample so far to the station being passed
        while self.sheet.first_missing() is not None:
            caught: dict[int, MovingSample] = {}
            period_s = self._refresh.period_s
            try:
                for sample in self._usable_samples():
                    new = self._candidate(sample, caught)
                    if best and not (new and new.station == best.station):
                        caught[best.station], best = best.sample, None
                    if new:
                        best = best if best and abs(best.miss_deg) <= abs(new.miss_deg) else new
                        if new.miss_deg >= -self._count_deg / 2:
                            caught[best.station], best = best.sample, None
                if best and time.monotonic() > best.seen_at + _RESTING_S:
                    caught[best.station], best = best.sample, None
            finally:
                self._smears_deg += [each.smear_deg for each in caught.values()]
                self.accept({at: Reading(round(s.angle_deg, 6) + 0.0, s.lift_mm) for at, s in caught.items()})
            if self._refresh.period_s != period_s:
                best = None
                self.retake_stale(self._on_slopes())
            behind = math.ceil((self._here_deg - self._window_deg) / self.sheet.step_deg)
            self.sheet.passed = max(self.sheet.passed, min(behind, best.station) if best else behind)
            self.sheet.show(prompt=self._advice())

    def _on_slopes(self) -> list[int]:
        """Stations at which an old lift would be a wrong one. The cam stood still at the first."""
        lift_mm = self.sheet.lift_mm
        level = np.abs(np.diff(lift_mm, append=np.nan)) <= self.gauge.agree_mm
        return [at for at in self.sheet.taken() if at and not (level[at - 1] and level[at])]

    def _check_counts(self) -> None:
        """A flank that is met again shows lost counts, which a closing reading on a dwell cannot."""
        noise_mm = max(self._allowance_mm, _NOISE_PER_SCATTER * self._sample_filter.scatter_mm)
        overlap = Overlap(self.sheet, noise_mm, self.angle_resolution_deg)
        if overlap.judge(self.sheet.reading(self.sheet.total - 1)) or overlap.flank_deg is None:
            return
        self.sheet.show(
            prompt=f"To check the encoder, turn on past {overlap.flank_deg:g}°. Or let go to finish."
        )
        offered_at = time.monotonic()
        while time.monotonic() < max(offered_at, self._sample_filter.moved_at or 0.0) + _LET_GO_S:
            for sample in self._usable_samples():
                if overlap.judge(Reading(sample.angle_deg, sample.lift_mm), sample.smear_deg):
                    return
            if self._here_deg > self.sheet.target_deg(self.sheet.total - 1) + 360:
                return

    @property
    def _allowance_mm(self) -> float:
        return max(self.gauge.agree_mm, _NOISE_ALLOWANCE_MM)

    def _usable_samples(self) -> Iterator[MovingSample]:
        """Of the next samples, those that are sound and were taken going slowly forwards."""
        for fields in self.rig.samples():
            if sample := self._sample_filter.sift(MovingSample(*fields), self._allowance_mm):
                sample = self._refresh.dated(sample, self._allowance_mm, time.monotonic())
                self._here_deg = sample.angle_deg
                self.sheet.show(Reading(sample.angle_deg, sample.lift_mm))
                if self._sample_filter.forwards and sample.smear_deg <= min(
                    _WIDEST_SMEAR_DEG, self._window_deg
                ):
                    yield sample
        moved_at = self._sample_filter.moved_at
        if self._patience_s and moved_at and time.monotonic() > moved_at + self._patience_s:
            raise RigError(f"The cam has stood at {self._here_deg % 360:.1f}° for {self._patience_s:g} s.")

    def _candidate(self, sample: MovingSample, caught: dict[int, MovingSample]) -> _Candidate | None:
        sheet = self.sheet
        reached = sheet.nearest(sample.angle_deg)
        miss_deg = sample.angle_deg - sheet.target_deg(reached)
        if abs(miss_deg) > self._window_deg or reached < 0:
            return None
        stations = [reached]
        if reached >= sheet.total - 1:  # past the end, a missed station is caught as it comes round again
            stations = list(range(reached % sheet.per_turn, sheet.total, sheet.per_turn))[::-1]
        for station in stations:
            if sheet.lacks(station) and station not in caught:
                in_its_turn = sample._replace(angle_deg=sheet.target_deg(station) + miss_deg)
                return _Candidate(station, in_its_turn, miss_deg, time.monotonic())
        self._compare(stations[0], sample.lift_mm)
        return None

    def _compare(self, station: int, lift_mm: float) -> None:
        """Ground that is covered twice must read the same, or the counter has slipped or restarted."""
        known_mm = self.sheet.lift_mm[max(0, station - 1) : station + 2]
        if known_mm.size < 3 or np.isnan(known_mm).any():
            return
        if max(known_mm.min() - lift_mm, lift_mm - known_mm.max()) < max(
            _CONTRADICTION_MM, 5 * self.gauge.agree_mm
        ):
            self._contradicted.clear()
            return
        self._contradicted.add(station)
        if len(self._contradicted) >= _CONTRADICTED_STATIONS:
            raise AnglesLost(
                f"The lift at {self.sheet.target_deg(station) % 360:g}° is not what it was there before, so "
                "the encoder has slipped or restarted. Check its coupling, its power and counts_per_turn."
            )

    def _advice(self) -> str:
        if self._here_deg < -_WRONG_WAY_DEG - self._lead_in_deg:
            return "The cam is turning backwards. Turn it the other way, or reverse the angle in the rig."
        missing = self.sheet.first_missing()
        if missing is not None and missing < self.sheet.passed:
            return (
                f"The station at {self.sheet.target_deg(missing) % 360:g}° was missed. "
                "Go back past it or on round to it, more slowly."
            )
        return "Turn the cam slowly forwards."

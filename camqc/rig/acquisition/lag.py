"""Finding out, during a motor's turn, whether the gauge is being read too soon.

Two stale replies agree as well as two true ones, so only a second look, later, can tell. That is too slow
for every station and shows nothing on a dwell, so it is rationed. A very slow gauge is nearly always stale,
and a few long looks find it. A quicker one is stale only at times, and many brief looks find that.
Each look is earned by the station before: a reading that has just changed is the likeliest to be fresh.
"""

import random
from collections import deque

from camqc.readings.trace import Reading
from camqc.rig.acquisition.gauge import SLOW_GAUGE_S, Gauge

_SHORTEST_SETTLE_S, _LONGEST_SETTLE_S = 0.02, 1.6
_RARER = 8  # each long look waits for this many times the travel of the last
_LOOKS_AT_SURPRISES = 2
_SURPRISING_SHARE = 0.2  # of the rise between stations
_BRIEF_LOOKS, _BRIEF_LOOK_S, _BRIEF_LOOKS_APART_DEG = 20, 0.02, 7.0
_SIGNS = 2  # of lag, seen without a look; one may be a damaged or a late reply
# Lags spread evenly over a refresh. The longest of 20 is under two thirds of it in one turn of 3000.
_TIMINGS, _MARGIN = 20, 1.5


class LagWatch:
    """A gauge that is caught out gets a long wait, which is then trimmed to what it is seen to need."""

    _next_look_s: float
    _signs: int

    def __init__(self, gauge: Gauge) -> None:
        self._gauge = gauge
        self._dither = random.Random(0)  # even waits could all end at one lucky moment of the refresh
        self._lags_s: list[float] | None = None  # while the gauge is being timed
        self._start_over()

    def read_mm(self) -> float:
        """The settled lift, straight after a move to the next station."""
        gauge = self._gauge
        if self._lags_s is None:
            return gauge.settled_mm()
        lift_mm, lag_s = gauge.timed_mm(gauge.settle_s * self._dither.uniform(1, 2))
        if self._has_moved(lift_mm):
            self._lags_s.append(lag_s)
        if len(self._lags_s) == _TIMINGS:
            gauge.settle_s = min(max(_MARGIN * max(self._lags_s), _SHORTEST_SETTLE_S), _LONGEST_SETTLE_S)
            self._lags_s = None
            self._start_over()
        return lift_mm

    def catches_out(self, reading: Reading) -> bool:
        """Whether this reading, just taken at the next station, came too soon. If so, later ones will not."""
        gauge, lift_mm = self._gauge, reading.lift_mm
        if not gauge.may_be_slower or gauge.settle_s >= _LONGEST_SETTLE_S:
            return False
        longer_s = max(SLOW_GAUGE_S, 2 * gauge.settle_s)
        self._signs += self._was_on_its_way(lift_mm) or self._ends_a_stair(lift_mm)
        look_s = self._next_look_s
        self._next_look_s = longer_s if self._earns_long_look(lift_mm) else self._earned_brief_look_s(reading)
        self._recent_mm.append(lift_mm)
        if self._signs < _SIGNS and not (look_s and self._changes(lift_mm, look_s)):
            return False
        self._lags_s = None if gauge.settle_s else []  # one that is caught out twice is not trimmed again
        if not gauge.settle_s:
            gauge.learn_noise(longer_s)
        gauge.settle_s = longer_s
        self._start_over()
        return True

    def _start_over(self) -> None:
        self._recent_mm: deque[float] = deque(maxlen=3)
        self._looked_at_mm: float | None = None
        self._next_look_s = 0.0
        self._glanced_at_deg = -_BRIEF_LOOKS_APART_DEG
        self._long_looks = self._brief_looks = self._surprises = self._signs = 0

    def _changes(self, lift_mm: float, within_s: float) -> bool:
        later_mm = self._gauge.settled_mm(within_s * self._dither.uniform(1, 1.25))
        return abs(later_mm - lift_mm) > 2 * self._gauge.agree_mm

    def _has_moved(self, lift_mm: float) -> bool:
        return bool(self._recent_mm) and abs(lift_mm - self._recent_mm[-1]) > self._gauge.clear_mm

    def _was_on_its_way(self, lift_mm: float) -> bool:
        """The first reply at this station lay between the last station's lift and this one's."""
        if not self._has_moved(lift_mm):
            return False
        first_mm, agree_mm = self._gauge.first_mm, self._gauge.agree_mm
        low_mm, high_mm = sorted([self._recent_mm[-1], lift_mm])
        return low_mm - agree_mm <= first_mm <= high_mm + agree_mm and abs(first_mm - lift_mm) > 3 * agree_mm

    def _ends_a_stair(self, lift_mm: float) -> bool:
        """Level, one jump, level: a whole flank between two stations, or a display that stood still."""
        if len(self._recent_mm) < 3:
            return False
        first, second, third = self._recent_mm
        is_level = max(abs(second - first), abs(lift_mm - third)) <= self._gauge.agree_mm
        return is_level and abs(third - second) > self._gauge.clear_mm

    def _earns_long_look(self, lift_mm: float) -> bool:
        if self._looked_at_mm is None:
            self._looked_at_mm = lift_mm
        if abs(lift_mm - self._looked_at_mm) > self._gauge.clear_mm * _RARER**self._long_looks:
            self._long_looks, self._looked_at_mm = self._long_looks + 1, lift_mm
            return True
        if len(self._recent_mm) < 3 or self._surprises == _LOOKS_AT_SURPRISES:
            return False
        first, second, third = self._recent_mm
        off_parabola_mm = abs(lift_mm - first - 3 * (third - second))
        surprising = off_parabola_mm > max(self._gauge.clear_mm, _SURPRISING_SHARE * abs(third - second))
        self._surprises += surprising
        return surprising

    def _earned_brief_look_s(self, reading: Reading) -> float:
        too_soon = abs(reading.angle_deg - self._glanced_at_deg) < _BRIEF_LOOKS_APART_DEG
        if too_soon or self._brief_looks == _BRIEF_LOOKS or not self._has_moved(reading.lift_mm):
            return 0.0
        self._brief_looks, self._glanced_at_deg = self._brief_looks + 1, reading.angle_deg
        return _BRIEF_LOOK_S

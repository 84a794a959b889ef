"""On a turning cam, a gauge that renews its reading only a few times a second gives an old lift."""

from collections import deque

from camqc.rig.acquisition.gauge import SLOW_GAUGE_S, Gauge
from camqc.rig.acquisition.sample_filter import FLICKER_COUNTS, MovingSample

_STAIRS = 3  # in a row; a cam may have one or two of its own
_MARGIN = 1.5


class Refresh:
    """Such a gauge draws a flank as stairs. `period_s` is 0 until it has, then the most that one lasts."""

    def __init__(self, gauge: Gauge, count_deg: float, step_deg: float) -> None:
        self.period_s = 0.0
        self._gauge, self._step_deg = gauge, step_deg
        self._flicker_deg = FLICKER_COUNTS * count_deg
        self._path: deque[tuple[float, MovingSample]] = deque()  # recent samples, and when they came
        self._level: MovingSample | None = None  # where the present lift first showed
        self._level_at = 0.0
        self._is_tread = False  # the cam has turned since
        self._treads_s: deque[float] = deque(maxlen=_STAIRS)
        self._rising = True

    def dated(self, sample: MovingSample, noise_mm: float, now: float) -> MovingSample:
        """The sample with the angle to which its lift belongs, or else with the doubt about that."""
        level = self._follow(sample, noise_mm, now)
        self._path.append((now, sample))
        while len(self._path) > 1 and self._path[1][0] <= now - (self._gauge.settle_s or self.period_s):
            self._path.popleft()
        then_at, then = self._path[0]
        travel_deg = abs(sample.angle_deg - then.angle_deg)
        if not self.period_s or (then_at > self._level_at and travel_deg > self._step_deg):
            return sample._replace(smear_deg=max(sample.smear_deg, travel_deg))
        # A lift is true where it first showed, and wherever it showed for a whole period afterwards.
        return then if then_at > self._level_at else level

    def _follow(self, sample: MovingSample, noise_mm: float, now: float) -> MovingSample:
        level = self._level
        if level and sample.lift_mm == level.lift_mm:
            doubt_deg = self._flicker_deg + sample.smear_deg + level.smear_deg
            self._is_tread |= abs(sample.angle_deg - level.angle_deg) > doubt_deg
            return level
        if level:
            self._count_stair(sample.lift_mm - level.lift_mm, noise_mm, now)
        if level and self.period_s:  # it was renewed somewhere between the last sample and this
            last = self._path[-1][1]
            half_deg = (sample.angle_deg - last.angle_deg) / 2
            sample = MovingSample(last.angle_deg + half_deg, sample.lift_mm, abs(half_deg) + sample.smear_deg)
        self._level, self._level_at, self._is_tread = sample, now, False
        return sample

    def _count_stair(self, jump_mm: float, noise_mm: float, now: float) -> None:
        gauge = self._gauge
        if self.period_s or gauge.settle_s or not gauge.may_be_slower or abs(jump_mm) <= 2 * noise_mm:
            return
        if not self._is_tread or (jump_mm > 0) != self._rising:
            self._treads_s.clear()
        self._rising = jump_mm > 0
        if self._is_tread:
            self._treads_s.append(now - self._level_at)
        if len(self._treads_s) == _STAIRS:
            self.period_s = min(SLOW_GAUGE_S, _MARGIN * max(self._treads_s))

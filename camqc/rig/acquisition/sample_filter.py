"""Which samples of a cam that is turned by hand can be believed."""

import math
import statistics
import time
from collections import deque
from typing import NamedTuple

from camqc.errors import RigError

_SHARPEST_BEND_MM_PER_DEG2 = 0.05
FLICKER_COUNTS = 2.5  # a resting encoder may waver by this much
_LIFT_WITHOUT_ANGLE_MM = 1.0
_REMEMBERED_SAMPLES = 31
_WILDEST_SCATTER_MM = 0.1
_MEDIANS_ALLOWED = 8  # over five standard deviations, so that noise alone does not cost a station


class MovingSample(NamedTuple):
    """A lift, and the angle at which it was read, give or take `smear_deg`."""

    angle_deg: float
    lift_mm: float
    smear_deg: float


class SampleFilter:
    """A moving cam cannot be read twice, so each sample waits for its neighbours to vouch for it."""

    def __init__(self, resolution_deg: float) -> None:
        self.forwards = True
        self.moved_at: float | None = None  # when the cam last turned
        self._resolution_deg = resolution_deg
        self._flicker_deg = FLICKER_COUNTS * resolution_deg
        self._recent: deque[MovingSample] = deque(maxlen=3)
        self._strays_mm = deque([0.0] * _REMEMBERED_SAMPLES, maxlen=_REMEMBERED_SAMPLES)
        self._furthest_deg = math.nan  # reached in the present direction
        self._rest: MovingSample | None = None

    @property
    def scatter_mm(self) -> float:
        """The median of how far the last samples lay from the line through their neighbours."""
        return statistics.median(self._strays_mm)

    def sift(self, newest: MovingSample, agree_mm: float) -> MovingSample | None:
        """The sample before this one, if it is sound."""
        self._recent.append(newest)
        if len(self._recent) < 3 or not self._is_in_line(agree_mm):
            return None
        sample = self._recent[1]
        self._follow_direction(sample.angle_deg)
        self._watch_rest(sample)
        return sample

    def _is_in_line(self, agree_mm: float) -> bool:
        before, sample, after = self._recent
        back_deg, on_deg = sample.angle_deg - before.angle_deg, after.angle_deg - sample.angle_deg
        if back_deg * on_deg < 0 and min(abs(back_deg), abs(on_deg)) > self._flicker_deg:
            return False  # a turning point, or a damaged count
        span_deg = abs(back_deg) + abs(on_deg)
        share = abs(back_deg) / span_deg if span_deg else 0.5
        doubt_deg = self._resolution_deg + before.smear_deg + sample.smear_deg + after.smear_deg
        rise_mm = after.lift_mm - before.lift_mm
        allowed_mm = _SHARPEST_BEND_MM_PER_DEG2 * abs(back_deg * on_deg)
        allowed_mm += abs(rise_mm) * min(0.5, doubt_deg / span_deg) if span_deg else 0.0
        stray_mm = abs(sample.lift_mm - before.lift_mm - share * rise_mm) - allowed_mm
        self._strays_mm.append(stray_mm)
        if (scatter_mm := self.scatter_mm) > max(_WILDEST_SCATTER_MM, agree_mm):
            raise RigError(
                f"The gauge's readings scatter by {scatter_mm:.2f} mm. Check its plug and its mounting."
            )
        return stray_mm <= max(agree_mm, _MEDIANS_ALLOWED * scatter_mm)

    def _follow_direction(self, angle_deg: float) -> None:
        gain_deg = (angle_deg - self._furthest_deg) * (1 if self.forwards else -1)
        if gain_deg < -self._flicker_deg:
            self.forwards, self._furthest_deg = not self.forwards, angle_deg
        elif not gain_deg < 0:
            self._furthest_deg = angle_deg

    def _watch_rest(self, sample: MovingSample) -> None:
        rest = self._rest = self._rest or sample
        if abs(sample.angle_deg - rest.angle_deg) > self._flicker_deg:
            self._rest, self.moved_at = sample, time.monotonic()
        elif abs(change_mm := sample.lift_mm - rest.lift_mm) > max(_LIFT_WITHOUT_ANGLE_MM, self._flicker_deg):
            raise RigError(
                f"The lift changed by {change_mm:+.1f} mm while the angle stood still. "
                "Check the encoder's coupling, and that the gauge was not zeroed or switched."
            )

"""The figures of one engine lobe: its lift, its timing at checking heights, its centreline and its area."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import Estimate, FloatArray
from camqc.kinematics.spline import PeriodicSpline
from camqc.parts.reference import GRID_DEG
from camqc.readings.derivatives import derive_stations

CHECKING_HEIGHTS_MM = (1.27, 1.0)  # 0.050 in and 1 mm

_FINE_STEP_DEG = float(GRID_DEG[1])
_WIDEST_BRIDGE_DEG = 5.0
_LOW_SHARE = 0.05  # of the lift: above any runout of the base circle, below the flanks
_NOSE_SHARE = 0.005
_RAMP_END_MM = 0.01
_FADE_DEG = 8.0
_SHORTEST_BASE_DEG = 75.0  # an eccentric circle, which has no base circle, stays low for 52°


@dataclass(frozen=True)
class Timing:
    """A lobe at one checking height. `area_mm_deg` lies under the lift curve, from opening to closing."""

    height_mm: float
    opening_deg: float
    closing_deg: float
    duration_deg: float
    centreline_deg: float
    area_mm_deg: float


@dataclass(frozen=True)
class LobeFigures:
    """Angles are cam degrees from 0 up to 360, so a lobe across 0° closes at a lower angle than it opens.

    Crank degrees are twice these. `centreline_deg` is that of the first timing, or at half lift where the
    lobe reaches no checking height.
    """

    base_mm: float  # the reading on the base circle
    lift_mm: float
    peak_deg: float
    centreline_deg: float
    area_mm_deg: float  # over the whole turn
    timings: tuple[Timing, ...]  # one for each checking height that the lobe reaches


@dataclass(frozen=True, eq=False)
class LobeCurve:
    """Smooth lift above the base circle, in fine steps from the peak round to the peak.

    The smoothing is what takes time. Figures at any height then cost next to nothing.
    """

    angle_deg: FloatArray  # the rig's, running on past 360
    lift_mm: FloatArray
    base_mm: float  # the reading on the base circle
    peak_mm: float

    @classmethod
    def on_grid(
        cls, reading_mm: FloatArray, first_deg: float = 0.0, base_mm: float | None = None
    ) -> "LobeCurve":
        """From smooth readings at `first_deg + GRID_DEG`. The base circle is looked for unless given."""
        fine_deg, fine_mm = _from_peak(first_deg, reading_mm)
        base_mm = _base_level_mm(fine_mm) if base_mm is None else max(base_mm, float(fine_mm.min()))
        return cls(fine_deg, fine_mm - base_mm, base_mm, float(fine_mm[0]) - base_mm)

    def timing(self, height_mm: float) -> Timing | None:
        """None unless the lobe crosses that height."""
        return _timing(self.angle_deg, self.lift_mm, height_mm) if 0 < height_mm < self.lift_mm[0] else None

    def figures(self, heights_mm: Sequence[float] = CHECKING_HEIGHTS_MM) -> LobeFigures:
        check_heights(heights_mm)
        timings = tuple(filter(None, map(self.timing, heights_mm)))
        # On a blunt nose noise decides which reading is highest, so take the middle of the nose.
        nose, half = (
            _timing(self.angle_deg, self.lift_mm, share * self.lift_mm[0]) for share in (1 - _NOSE_SHARE, 0.5)
        )
        return LobeFigures(
            base_mm=self.base_mm,
            lift_mm=self.peak_mm,
            peak_deg=nose.centreline_deg,
            centreline_deg=(*timings, half)[0].centreline_deg,
            area_mm_deg=float(np.trapezoid(self.lift_mm, self.angle_deg)),
            timings=timings,
        )


def check_heights(heights_mm: Sequence[float]) -> None:
    if not all(0 < height < math.inf for height in heights_mm):
        raise InputError("A checking height must be above zero.")


def lobe_curve(
    angle_deg: FloatArray, lift_mm: FloatArray, estimate: Estimate | None = None
) -> LobeCurve | None:
    """The highest lobe on one turn of stations; None if the cam is round or part of a lobe is missing."""
    estimate = estimate or derive_stations(angle_deg, lift_mm)
    if is_round(estimate) or missing_flank(angle_deg, lift_mm):
        return None
    return LobeCurve.on_grid(between_stations(angle_deg, estimate.lift, angle_deg[0]), float(angle_deg[0]))


def timing_on_grid(lift_mm: FloatArray, height_mm: float) -> Timing | None:
    """Of a smooth curve on `GRID_DEG`; None unless it crosses that height."""
    return (
        _timing(*_from_peak(0.0, lift_mm), height_mm) if lift_mm.min() < height_mm < lift_mm.max() else None
    )


def with_true_base_circle(lift_mm: FloatArray) -> FloatArray:
    """A smooth lobe on `GRID_DEG`, from its base circle, which is made level: what it had is runout."""
    _, fine_mm = _from_peak(0.0, lift_mm)
    level_mm = np.maximum(fine_mm - _base_level_mm(fine_mm), 0.0)
    if arc := _low_arc(fine_mm):
        # A real lobe's ramps run on far below the low share. They end where they reach the base circle.
        start, end = arc
        is_down, most = level_mm[start:end] <= _RAMP_END_MM, (end - start) // 4
        first, last = (min(int(np.argmax(each)), most) for each in (is_down, is_down[::-1]))
        fade = round(_FADE_DEG / _FINE_STEP_DEG)
        ends = [start + first, start + first + fade, end - last - fade, end - last]
        level_mm *= np.sin(np.interp(np.arange(fine_mm.size), ends, [np.pi / 2, 0, 0, np.pi / 2])) ** 2
    return np.roll(level_mm[:-1], int(np.argmax(lift_mm)))


def is_round(estimate: Estimate) -> bool:
    """Whether the follower moves too little to be told from noise."""
    return bool(np.ptp(estimate.lift) <= max(6 * (estimate.noise or 0.0), 1e-6))


def missing_flank(angle_deg: FloatArray, lift_mm: FloatArray) -> tuple[float, float] | None:
    """The ends of a gap too wide to bridge. A table may leave out its base circle."""
    spacing = np.diff(angle_deg, append=angle_deg[0] + 360.0)
    wide = np.flatnonzero(spacing > max(_WIDEST_BRIDGE_DEG, 2.5 * float(np.median(spacing))))
    low = lift_mm - lift_mm.min() <= _LOW_SHARE * np.ptp(lift_mm)
    for before, after in zip(wide, (wide + 1) % angle_deg.size, strict=True):
        if not (low[before] and low[after]):
            return float(angle_deg[before]), float(angle_deg[after])
    return None


def between_stations(angle_deg: FloatArray, lift_mm: FloatArray, first_deg: float = 0.0) -> FloatArray:
    """A smooth curve at `first_deg + GRID_DEG`."""
    fine_deg = first_deg + GRID_DEG
    # Between two stations the curve may crest only as far as both of them bend; a spline alone would
    # overshoot at a corner.
    ahead = np.roll(lift_mm, -1)
    bend = ahead - 2 * lift_mm + np.roll(lift_mm, 1)
    highest = np.maximum(lift_mm, ahead) - np.minimum(np.maximum(bend, np.roll(bend, -1)), 0.0) / 6
    lowest = np.minimum(lift_mm, ahead) - np.maximum(np.minimum(bend, np.roll(bend, -1)), 0.0) / 6
    station = np.searchsorted(angle_deg, fine_deg, side="right") - 1
    return np.asarray(
        np.clip(PeriodicSpline(angle_deg, lift_mm)(fine_deg), lowest[station], highest[station])
    )


def _from_peak(first_deg: float, fine_mm: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Starting at the peak leaves the seam at 0° no special case."""
    steps = np.argmax(fine_mm) + np.arange(fine_mm.size + 1)
    return np.asarray(first_deg + steps * _FINE_STEP_DEG), fine_mm.take(steps, mode="wrap")


def _low_arc(fine_mm: FloatArray) -> tuple[int, int] | None:
    """The ends of the longest, if it is long enough for a base circle. The curve runs from peak to peak."""
    low = fine_mm - fine_mm.min() <= _LOW_SHARE * np.ptp(fine_mm)
    start, end = max(np.flatnonzero(np.diff(low)).reshape(-1, 2), key=np.ptp)
    return (start, end) if (end - start) * _FINE_STEP_DEG >= _SHORTEST_BASE_DEG else None


def _base_level_mm(fine_mm: FloatArray) -> float:
    """The median of the middle of the longest low arc, clear of the ramps; failing that, the lowest lift."""
    if not (arc := _low_arc(fine_mm)):
        return float(fine_mm.min())
    ramp = (arc[1] - arc[0]) // 4
    return float(np.median(fine_mm[arc[0] + ramp : arc[1] - ramp]))


def _timing(fine_deg: FloatArray, fine_mm: FloatArray, height_mm: float) -> Timing:
    below = np.flatnonzero(fine_mm < height_mm)
    falling, rising = [below[0], below[0] - 1], [below[-1], below[-1] + 1]
    closing, opening = (float(np.interp(height_mm, fine_mm[at], fine_deg[at])) for at in (falling, rising))
    swept = np.append(0.0, np.cumsum(fine_mm[1:] + fine_mm[:-1])) * _FINE_STEP_DEG / 2
    area = swept[-1] - np.interp(opening, fine_deg, swept) + np.interp(closing, fine_deg, swept)
    duration = closing + 360.0 - opening
    centreline = opening + duration / 2
    opening, closing, centreline = (round(angle, 9) % 360.0 for angle in (opening, closing, centreline))
    return Timing(height_mm, opening, closing, duration, centreline, float(area))

"""The lift of a valve that a finger follower or a rocker works, whose ratio changes as it swings."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from camqc.analysis.drive import CURVE_DEG, Drive, Drives, nominal_drives
from camqc.analysis.loads import Worst, greatest
from camqc.analysis.lobe_figures import Timing, timing_on_grid
from camqc.kinematics.geometry import at_rest
from camqc.kinematics.motion import FloatArray, frozen_array
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG

USUAL_HEIGHT_MM = 1.0
_NOSE_SHARE = 5e-4  # of the lift


@dataclass(frozen=True)
class Opening:
    """In the follower's cam degrees. A height of zero is from seat to seat."""

    height_mm: float
    opens_deg: float
    closes_deg: float
    duration_deg: float
    uncertainty_deg: float  # of the duration


@dataclass(frozen=True, eq=False)
class ValveLift:
    """A ratio is the valve's travel for each mm of stock on the cam."""

    peak_mm: Worst
    rest_ratio: float
    least_ratio: float
    greatest_ratio: float
    lash_mm: float
    openings: tuple[Opening, ...]  # one for each height that the valve reaches
    travel_curve_mm: FloatArray  # of the pad, on CURVE_DEG

    @property
    def lift_curve_mm(self) -> FloatArray:
        return np.maximum(self.travel_curve_mm - self.lash_mm, 0.0)

    def timing(self, height_mm: float) -> Timing | None:
        travel_mm = np.interp(GRID_DEG, CURVE_DEG, self.travel_curve_mm, period=360.0)
        return _timing(travel_mm, height_mm + self.lash_mm)


def valve_lift(part: Part, drives: Drives) -> ValveLift:
    lever, arm, follower, drive = part.valve, part.arm, part.follower, drives.likely
    assert lever and arm and follower and part.base_radius_mm and drive.stock_per_lift is not None

    def on_grid(each: Drive) -> FloatArray:
        return each.at(GRID_DEG, lever.travel_mm(arm, each.lift_mm))

    travel_mm, bounds_mm = on_grid(drive), [on_grid(each) for each in drives.at_one_place]
    openings = []
    for height_mm in (0.0, part.height_mm or USUAL_HEIGHT_MM):
        if found := _timing(travel_mm, height_mm + lever.lash_mm):
            ends = [_timing(each, height_mm + lever.lash_mm) for each in bounds_mm]
            doubts_deg = [abs((each.duration_deg if each else 0.0) - found.duration_deg) for each in ends]
            figures = found.opening_deg, found.closing_deg, found.duration_deg, max(doubts_deg, default=0.0)
            openings.append(Opening(height_mm, *figures))

    peak = greatest(lambda each: (lever.travel_mm(arm, each.lift_mm) - lever.lash_mm).clip(min=0.0), drives)
    # On a blunt nose noise decides which point is highest, so take the middle of the nose.
    nose = _timing(travel_mm, (1 - _NOSE_SHARE) * travel_mm.max() - 2 * peak.uncertainty)
    ratio = lever.ratio(arm, drive.lift_mm) / drive.stock_per_lift
    return ValveLift(
        Worst(peak.value, nose.centreline_deg if nose else peak.angle_deg, peak.low, peak.high),
        float((lever.ratio(arm, np.zeros(1)) / at_rest(part.base_radius_mm, follower).stock_per_lift)[0]),
        float(ratio.min()),
        float(ratio.max()),
        lever.lash_mm,
        tuple(openings),
        frozen_array(np.interp(CURVE_DEG, GRID_DEG, travel_mm)),
    )


def _timing(travel_mm: FloatArray, level_mm: float) -> Timing | None:
    """A valve without lash has no time from seat to seat, since a ramp has no clear end."""
    return timing_on_grid(travel_mm, level_mm) if level_mm > 0 else None


@lru_cache(maxsize=40)
def nominal_valve_lift(part: Part) -> ValveLift | None:
    """None without [valve], and for a card, which gives no curve."""
    if part.valve is None or part.is_sketch:
        return None
    return valve_lift(part, nominal_drives(part))

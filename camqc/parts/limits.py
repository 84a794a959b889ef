"""Which limit holds at which angle."""

from typing import NamedTuple

import numpy as np

from camqc.kinematics.motion import BoolArray, FloatArray
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG, reference_for
from camqc.parts.tolerance import CheckKind, Limit, LocalLimits, Zone


class Governed(NamedTuple):
    zone: str  # empty for the part's general limit
    limit: Limit  # in the check's own quantity, not in percent
    places: BoolArray
    on_grid: BoolArray  # at each of GRID_DEG


def governing_limits(part: Part, kind: CheckKind, angle_deg: FloatArray, cutoff_upr: float) -> list[Governed]:
    """Each limit of this kind with the angles it governs. One that later zones cover entirely is left out."""
    zones = [Zone("", 0.0, 360.0, part.tolerance), *part.limit_zones]
    found = []
    free, free_on_grid = np.ones(angle_deg.shape, bool), np.ones(GRID_DEG.shape, bool)
    for zone in reversed(zones):
        if limit := _limit(part, zone.limits, kind, cutoff_upr):
            places, on_grid = free & zone.holds(angle_deg), free_on_grid & zone.holds(GRID_DEG)
            if on_grid.any() or places.any():
                found.append(Governed(zone.name, limit, places, on_grid))
            free, free_on_grid = free & ~places, free_on_grid & ~on_grid
    return found[::-1]


def beside_borders(governed: Governed, angle_deg: FloatArray, step_deg: float) -> np.ndarray:
    """Places just outside, where more than a tenth of a step lies unread inside the border. Angles rise."""
    places, found = governed.places, []
    for side in (1, -1):
        inside = np.flatnonzero(places & ~np.roll(places, -side))
        further_deg = angle_deg[inside] + side * step_deg / 10
        is_unread = governed.on_grid.take(np.rint(further_deg / GRID_DEG[1]).astype(np.intp), mode="wrap")
        found.append((inside[is_unread] + side) % places.size)
    return np.concatenate(found)


def limit_band(
    part: Part, kind: CheckKind, angle_deg: FloatArray, cutoff_upr: float = 30.0
) -> tuple[FloatArray, FloatArray]:
    """Lower and upper limit of the error at each angle; NaN where there is none."""
    lower, upper = np.full((2, angle_deg.size), np.nan)
    for _, limit, places, _ in governing_limits(part, kind, angle_deg, cutoff_upr):
        lower[places], upper[places] = limit.lower, limit.upper
    return lower, upper


def tightest_lift_limit_mm(part: Part) -> float | None:
    """Half the width of the narrowest lift band."""
    limits = [each.lift_mm for each in (part.tolerance, *(zone.limits for zone in part.limit_zones))]
    return min(((limit.upper - limit.lower) / 2 for limit in limits if limit), default=None)


def _limit(part: Part, limits: LocalLimits, kind: CheckKind, cutoff_upr: float) -> Limit | None:
    if kind is CheckKind.LIFT:
        return limits.lift_mm
    if kind is CheckKind.LIFT_CHANGE:
        return limits.lift_change_mm_per_deg
    percent, order = (
        (limits.velocity_percent, 1) if kind is CheckKind.VELOCITY else (limits.acceleration_percent, 2)
    )
    peak = reference_for(part).peak(order, cutoff_upr) if percent else 0.0
    return percent.scaled(peak / 100) if percent and peak > 1e-9 else None  # a cylinder has no peak

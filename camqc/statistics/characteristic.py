"""The one number that a check adds to a chart or a gauge study.

The worst error round a cam is as likely high as low. Charted with its sign it makes two humps, whose
mean is an error no cam has and whose spread says nothing of how near the limit they come. So such a
check is charted by its size, against one limit.
"""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from camqc.inspection.result import Check, Inspection
from camqc.parts.limits import governing_limits
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind, Limit, LocalLimits, Tolerance
from camqc.units import DisplayUnits

_WORST_OF_MANY = (CheckKind.LIFT, CheckKind.LIFT_CHANGE, CheckKind.VELOCITY, CheckKind.ACCELERATION)


@dataclass(frozen=True)
class Characteristic:
    """A check as it is charted. A `limit` that is a maximum marks a size, which cannot be below zero."""

    name: str
    kind: CheckKind
    limit: Limit
    description: str

    @classmethod
    def of(cls, name: str, kind: CheckKind, limit: Limit) -> "Characteristic":
        if limit.is_minimum:
            return cls(name, kind, limit, "value")
        if kind not in _WORST_OF_MANY:
            return cls(name, kind, limit, "size" if limit.one_sided else "signed error")
        centred = limit.lower == -limit.upper
        description = (
            "size of the worst error" if centred else "greatest distance from the middle of the band"
        )
        return cls(name, kind, Limit.at_most((limit.upper - limit.lower) / 2), description)

    def caption(self, units: DisplayUnits) -> str:
        return f"{self.name}, {self.description} ({units.symbol(self.kind.quantity)})"

    @property
    def tolerance(self) -> float | None:
        """The width of what is allowed. A size has from zero up to its limit, and a minimum has none."""
        limit = self.limit
        return None if limit.is_minimum else limit.upper - (0.0 if limit.is_maximum else limit.lower)


def charted_value(inspection: Inspection, check: Check) -> float:
    """NaN for a check that could not be measured."""
    if check.kind is CheckKind.JUMP_SPEED and inspection.service and inspection.service.unfiltered:
        return min(check.error, inspection.service.unfiltered.jump_rpm)
    if check.kind not in _WORST_OF_MANY or math.isnan(check.error):
        return check.error
    # From the curve, since an undecided check names its doubtful place, which need not be the worst.
    curve = inspection.deviations[check.kind]
    zones = governing_limits(inspection.part, check.kind, curve.angle_deg, inspection.cutoff_upr)
    places = next(each.places for each in zones if each.zone == check.zone)
    return float(np.abs(curve.error[places] - _middle(check)).max())


def basis(inspection: Inspection, check: Check, of_shaft: Sequence[str | float] = ()) -> str:
    """Equal for values that may share a chart: a new nominal, zone or filter changes it, a limit not."""
    part, tolerance = inspection.part, inspection.part.tolerance
    figures: list[object] = [
        [(each.kind, each.law) for each in part.segments],
        [_rounded(each.span_deg, each.lift_mm, *each.coefficients) for each in part.segments],
        part.master and hashlib.sha256(part.master.trace.lift_mm.tobytes()).hexdigest(),
        tolerance.remove_eccentricity,
    ]
    if check.kind in _WORST_OF_MANY:
        own = [zone for zone in part.limit_zones if _sets(zone.limits, check.kind)]
        figures += [_rounded(_middle(check)), [_rounded(zone.start_deg, zone.end_deg) for zone in own]]
    if check.kind.is_filtered:
        figures.append(f"{inspection.cutoff_upr:.2g}")  # a hand-turned step moves the default a little
    # Only where they differ from the defaults, so that records stored without them keep their basis.
    if check.kind.is_filtered and tolerance.filter is not Tolerance.filter:
        figures.append(str(tolerance.filter))
    if check.kind is CheckKind.TIMING or tolerance.form_at_datum:
        figures.append(_rounded(part.datum_deg or 0.0))
    if check.kind is CheckKind.WAVINESS:
        figures.append(tolerance.waviness_from_upr)
    if check.kind.is_at_height:
        figures.append(_rounded(part.height_mm or 0.0))
    if check.kind is CheckKind.BASE_RADIUS:
        figures.append(_rounded(part.base_radius_mm or 0.0))
    if check.kind is CheckKind.JUMP_SPEED and (service := part.service):
        spring = service.preload_n, service.spring_rate_n_per_mm
        figures.append(_rounded(service.mass_kg, *spring, service.damping_n_s_per_m))
    figures += _of_the_geometry(part)
    figures += [each if isinstance(each, str) else _rounded(each) for each in of_shaft]
    return hashlib.sha256(repr(figures).encode()).hexdigest()[:12]


def _of_the_geometry(part: Part) -> list[object]:
    """What shapes the nominal besides segments and a master."""
    figures: list[object] = [_rounded(*part.motion(np.arange(360.0)).lift.round(5))] if part.profile else []
    if part.follower and (arm := part.arm):
        sizes_mm = part.base_radius_mm or 0.0, part.follower.radius_mm, part.follower.offset_mm
        figures += [arm.surface, _rounded(arm.length_mm, arm.pivot_mm, *sizes_mm)]
    return figures


def _middle(check: Check) -> float:
    return (check.limit.lower + check.limit.upper) / 2


def _rounded(*values: float) -> list[str]:
    return [f"{value:z.9g}" for value in values]


def _sets(limits: LocalLimits, kind: CheckKind) -> bool:
    by_kind = {
        CheckKind.LIFT: limits.lift_mm,
        CheckKind.LIFT_CHANGE: limits.lift_change_mm_per_deg,
        CheckKind.VELOCITY: limits.velocity_percent,
        CheckKind.ACCELERATION: limits.acceleration_percent,
    }
    return by_kind[kind] is not None

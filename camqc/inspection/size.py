"""The base radius, which a fitted zero hides: from a micrometer, or from a journal of known size."""

import math

import numpy as np

from camqc.inspection.budget.one_rig import GAUGE, TRAVERSE, TRAVERSE_CURE, stated_bounds
from camqc.inspection.budget.source import SIGMA_PER_BOUND
from camqc.inspection.budget.sums import Doubt, Term, uncertainty_of
from camqc.inspection.comparison import Comparison
from camqc.inspection.error_curves import USUAL_CUTOFF_UPR, ErrorCurves
from camqc.inspection.figure_checks import figure_check, unmeasured
from camqc.inspection.result import Check
from camqc.inspection.setting import KnownRadius
from camqc.kinematics.follower import Follower
from camqc.kinematics.guides import guide_of
from camqc.parts.reference import GRID_DEG
from camqc.parts.tolerance import CheckKind, Limit

MICROMETER_BOUND_MM = 0.005
MICROMETER = Doubt(
    "Micrometer",
    "The size is too near its limit for a micrometer to settle.",
    MICROMETER_BOUND_MM * SIGMA_PER_BOUND,
)

_NOSE_SHARE = 0.995


def is_sized(comparison: Comparison) -> bool:
    return comparison.trace.info.micrometer_mm is not None or _known_radius(comparison) is not None


def _known_radius(comparison: Comparison) -> KnownRadius | None:
    """A gauge on an arm does not keep its zero from a journal to a lobe."""
    probe = comparison.trace.info.probe
    return None if probe and probe.lever else comparison.setting.known_radius


def size_check(curves: ErrorCurves, limit: Limit) -> Check:
    comparison = curves.comparison
    if (width_mm := comparison.trace.info.micrometer_mm) is not None:
        error_mm, term, doubts = _from_micrometer(curves, width_mm)
    elif known := _known_radius(comparison):
        error_mm, term, doubts = _from_journal(curves, known)
    else:
        advice = "Measure from heel to nose with a micrometer, and enter that reading."
        return unmeasured(CheckKind.BASE_RADIUS, limit, advice)
    return figure_check(
        CheckKind.BASE_RADIUS, error_mm, limit, uncertainty_of([term], doubts, comparison.part.tolerance.rule)
    )


def _from_micrometer(curves: ErrorCurves, width_mm: float) -> tuple[float, Term, list[Doubt]]:
    """The anvils lie square to the middle of the nose. What the gauge shows under them is form, not size."""
    comparison = curves.comparison
    reference, base_mm = comparison.reference, comparison.part.base_radius_mm or 0.0
    lift_mm, surface = reference.motion.lift, reference.surface
    top = np.roll(lift_mm >= _NOSE_SHARE * lift_mm.max(), -(first := int(np.argmax(lift_mm))))
    nose = (first + (int(np.argmin(top)) - int(np.argmin(top[::-1]))) // 2) % GRID_DEG.size
    if surface is None:  # as a flat face reads it
        heel = (nose + GRID_DEG.size // 2) % GRID_DEG.size
        nominal_mm = 2 * base_mm + lift_mm[nose] + lift_mm[heel]
    else:
        along_mm = (surface.point_mm / surface.normal[nose]).real
        nose, heel, nominal_mm = int(np.argmax(along_mm)), int(np.argmin(along_mm)), np.ptp(along_mm)
    weights = np.sum(
        [comparison.weights_near(float(GRID_DEG[at]), USUAL_CUTOFF_UPR) for at in (nose, heel)], axis=0
    )
    error_mm = (width_mm - nominal_mm - weights @ comparison.deviation_mm) / 2
    term = Term(curves.budget, comparison.above_zero(weights) / 2)
    return float(error_mm), term, [MICROMETER._replace(sigma=MICROMETER.sigma / 2)]


def _from_journal(curves: ErrorCurves, known: KnownRadius) -> tuple[float, Term, list[Doubt]]:
    comparison = curves.comparison
    part, info, alignment = comparison.part, comparison.trace.info, comparison.alignment
    tip, bounds = info.probe or part.nominal_follower or Follower("flat"), stated_bounds(info)
    weights = alignment.zero_weights[comparison.station]
    reading_mm = (
        alignment.zero_mm + weights @ comparison.probe_lift_mm + comparison.reference.probe_grid_mm.min()
    )
    tip = tip.tip if tip.arm else tip
    if tip.kind != "flat" and abs(tip.offset_mm) >= known.radius_mm + tip.radius_mm:
        tip = Follower("flat")
    meant_mm = (
        guide_of(tip, part.base_radius_mm or 0.0).rest_height_mm
        - guide_of(tip, known.radius_mm).rest_height_mm
    )
    doubts = [
        Doubt("Journal's size", "Measure the lobe from heel to nose with a micrometer.", known.sigma_mm),
        Doubt(GAUGE, "Use a more accurate gauge.", (bounds.gauge_mm or 0.0) * SIGMA_PER_BOUND * math.sqrt(2)),
        Doubt(TRAVERSE, TRAVERSE_CURE, (bounds.traverse_mm or 0.0) * SIGMA_PER_BOUND),
    ]
    return float(reading_mm - known.reading_mm - meant_mm), Term(curves.budget, weights), doubts

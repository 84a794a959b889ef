"""Where a lobe opens and closes at its checking height, against where it should."""

from typing import NamedTuple

import numpy as np

from camqc.analysis.lobe_figures import timing_on_grid
from camqc.inspection.budget.sums import Term, uncertainty_of
from camqc.inspection.error_curves import USUAL_CUTOFF_UPR, ErrorCurves
from camqc.inspection.figure_checks import figure_check, unmeasured
from camqc.inspection.result import Check
from camqc.kinematics.motion import FloatArray, signed_angle_deg
from camqc.parts.reference import GRID_DEG, reference_for
from camqc.parts.tolerance import CheckKind, Limit
from camqc.units import CRANK_PER_CAM


class Crossing(NamedTuple):
    late_deg: float  # cam degrees, on the part
    weights: FloatArray  # of the readings' errors, in that angle on the rig


def crossings(curves: ErrorCurves) -> tuple[Crossing, Crossing] | None:
    """The opening and the closing; None unless both the cam and its nominal reach the height."""
    comparison = curves.comparison
    height_mm, lift_mm = comparison.part.height_mm or 0.0, curves.smooth_lift_mm
    meant = timing_on_grid(reference_for(comparison.part.stated).motion.lift, height_mm)
    if not (meant and (found := timing_on_grid(lift_mm, height_mm))):
        return None

    def crossing(found_deg: float, late_deg: float) -> Crossing:
        before_mm, after_mm = np.interp([found_deg - 0.5, found_deg + 0.5], GRID_DEG, lift_mm, period=360.0)
        slope = np.copysign(max(abs(after_mm - before_mm), 1e-6), after_mm - before_mm)
        weights = comparison.above_zero(comparison.weights_near(found_deg, USUAL_CUTOFF_UPR))
        return Crossing(late_deg, -weights / slope)

    late_deg = float(signed_angle_deg(found.centreline_deg - meant.centreline_deg))
    longer_deg = (found.duration_deg - meant.duration_deg) / 2
    return crossing(found.opening_deg, late_deg - longer_deg), crossing(
        found.closing_deg, late_deg + longer_deg
    )


def duration_check(curves: ErrorCurves, limit: Limit) -> Check:
    part = curves.comparison.part
    if not (ends := crossings(curves)):  # only the lift can say whether it is worn so low, or was misread
        if reference_for(part.stated).motion.lift.max() <= (part.height_mm or 0.0):
            return unmeasured(CheckKind.DURATION, limit, "The nominal never reaches the height. Lower that.")
        return unmeasured(CheckKind.DURATION, limit, "The lobe never reaches the checking height.")
    opening, closing = ends
    term = Term(curves.budget, CRANK_PER_CAM * (closing.weights - opening.weights))
    error_deg = CRANK_PER_CAM * (closing.late_deg - opening.late_deg)
    return figure_check(CheckKind.DURATION, error_deg, limit, uncertainty_of([term], [], part.tolerance.rule))

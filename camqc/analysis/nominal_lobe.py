"""The lift and timing of a lobe as its part has it."""

import numpy as np

from camqc.analysis.lobe_figures import (
    CHECKING_HEIGHTS_MM,
    Timing,
    is_round,
    timing_on_grid,
    with_true_base_circle,
)
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG


def nominal_lift_mm(part: Part) -> FloatArray:
    """On `GRID_DEG`, from the base circle."""
    if part.master is None:
        return part.motion(GRID_DEG).lift
    if is_round(part.master.estimate):
        return np.zeros(GRID_DEG.size)
    return with_true_base_circle(part.master.smooth_motion(GRID_DEG).lift)


def nominal_timing(part: Part, height_mm: float | None = None) -> Timing | None:
    """At its checking height, or else the usual one; at half lift if it is too low. None if it is round."""
    lift_mm, height_mm = nominal_lift_mm(part), part.height_mm or height_mm or CHECKING_HEIGHTS_MM[0]
    return timing_on_grid(lift_mm, height_mm) or timing_on_grid(lift_mm, float(lift_mm.max()) / 2)

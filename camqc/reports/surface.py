"""Where a measured cam's surface lies, for drawings of it."""

import numpy as np

from camqc.inspection.result import Inspection
from camqc.kinematics.geometry import Outline
from camqc.kinematics.motion import BoolArray, ComplexArray, FloatArray

_GAP_STEPS = 1.75


def displaced(surface: Outline, angle_deg: FloatArray, lift_error_mm: FloatArray) -> ComplexArray:
    """The surface at these angles, moved along its normal by as much as gives this error in lift."""
    point, normal, stock = (
        np.interp(angle_deg, surface.angle_deg, each, period=360.0)
        for each in (surface.point_mm, surface.normal, surface.stock_per_lift)
    )
    return np.asarray(point + normal * lift_error_mm * stock, dtype=np.complex128)


def measured_outline(surface: Outline, inspection: Inspection) -> ComplexArray:
    return displaced(surface, inspection.angle_deg, inspection.lift_mm - inspection.nominal.lift)


def line_breaks(angle_deg: FloatArray, step_deg: float) -> BoolArray:
    """Stations after which readings are missing, so that no line may join them to the next."""
    spacing = np.diff(angle_deg, append=angle_deg[:1] + 360.0)
    return spacing > _GAP_STEPS * np.maximum(np.minimum(np.roll(spacing, 1), np.roll(spacing, -1)), step_deg)

"""Where a measured cam's surface lies, for drawings of it."""

import numpy as np

from camqc.inspection.result import Inspection
from camqc.kinematics.geometry import ComplexArray, Outline
from camqc.kinematics.motion import FloatArray
from camqc.parts.reference import reference_for
from camqc.parts.tolerance import CheckKind

_GAP_STEPS = 1.75


def displaced(surface: Outline, angle_deg: FloatArray, lift_error_mm: FloatArray) -> ComplexArray:
    """The surface at these angles, moved along its normal by as much as gives this error in lift."""
    point, normal, pressure_deg = (
        np.interp(angle_deg, surface.angle_deg, each, period=360.0)
        for each in (surface.point_mm, surface.normal, surface.pressure_angle_deg)
    )
    return np.asarray(point + normal * lift_error_mm * np.cos(np.radians(pressure_deg)), dtype=np.complex128)


def gap_follows(inspection: Inspection) -> np.ndarray:
    """Stations after which readings are missing, so that no line may join them to the next."""
    spacing = np.diff(inspection.angle_deg, append=inspection.angle_deg[0] + 360.0)
    beside = np.maximum(np.minimum(np.roll(spacing, 1), np.roll(spacing, -1)), inspection.step_deg)
    return spacing > _GAP_STEPS * beside


def measured_outline(inspection: Inspection, magnification: float = 1.0) -> ComplexArray | None:
    """The measured surface at each station, in mm, with its error magnified along the normal."""
    surface = reference_for(inspection.part).surface
    if surface is None:
        return None
    point, normal, pressure_deg = (
        np.interp(inspection.angle_deg, surface.angle_deg, each, period=360.0)
        for each in (surface.point_mm, surface.normal, surface.pressure_angle_deg)
    )
    depth_mm = inspection.deviations[CheckKind.LIFT].error * np.cos(np.radians(pressure_deg))
    return np.asarray(point + magnification * depth_mm * normal)

"""The cam's surface: how steep and how sharp it is for the part's follower."""

from dataclasses import dataclass

import numpy as np

from camqc.inspection.part import Part
from camqc.inspection.reference import reference_for
from camqc.inspection.result import CheckKind, Inspection
from camqc.inspection.wording import follower_text
from camqc.kinematics.geometry import ComplexArray, Outline, contact, pressure_angle_deg
from camqc.kinematics.motion import FloatArray
from camqc.kinematics.strokes import jumps
from camqc.units import DisplayUnits, Quantity


@dataclass(frozen=True)
class Extreme:
    value: float
    angle_deg: float


@dataclass(frozen=True, eq=False)
class Shape:
    """Figures of the nominal surface. Radii are sizes, so both are positive unless the cam is undercut."""

    surface: Outline
    pressure_angle_deg: Extreme
    sharpest_nose_mm: Extreme
    sharpest_hollow_mm: Extreme | None
    undercut_deg: float | None  # the first angle at which the follower cannot make the motion


def cam_shape(part: Part) -> Shape | None:
    """None unless the part gives its base radius and its follower."""
    surface = reference_for(part).surface
    if surface is None or part.base_radius_mm is None:
        return None
    radius_mm, pressure_deg, undercut = (
        surface.curvature_radius_mm,
        surface.pressure_angle_deg,
        surface.undercut,
    )
    hollow = (radius_mm < 0) & ~undercut
    follower = part.follower or part.nominal_follower
    if follower is not None and follower != part.nominal_follower:
        # The surface came from a master's probe, and it is the follower that must ride it.
        pressure_deg = pressure_angle_deg(surface, contact(surface, part.base_radius_mm, follower)[0])
        undercut = undercut | (hollow & ((follower.kind == "flat") | (-radius_mm < follower.radius_mm)))
    undercut_deg = surface.angle_deg[undercut].tolist()
    if follower is not None and follower.kind != "knife" and part.segments:
        undercut_deg += [jump.angle_deg for jump in jumps(part.strokes) if jump.order == 1 and jump.size < 0]

    def least(values: FloatArray) -> Extreme:
        return Extreme(float(values.min()), float(surface.angle_deg[np.argmin(values)]))

    steepest = least(-np.abs(pressure_deg))
    return Shape(
        surface,
        Extreme(abs(steepest.value), steepest.angle_deg),
        least(np.where(hollow, np.inf, radius_mm)),
        least(np.where(hollow, -radius_mm, np.inf)) if hollow.any() else None,
        min(undercut_deg, default=None),
    )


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


def shape_details(part: Part, units: DisplayUnits) -> list[tuple[str, str]]:
    """Label and value of each figure; empty where the part gives no geometry."""
    shape, follower = cam_shape(part), part.follower or part.nominal_follower
    if shape is None or follower is None:
        return []
    steepest = shape.pressure_angle_deg
    rows = [
        ("Follower", follower_text(follower, part)),
        (
            "Pressure angle",
            f"{steepest.value:.1f}° at {steepest.angle_deg:.0f}°" if steepest.value > 1e-6 else "0°",
        ),
    ]
    for label, radius in (("convex", shape.sharpest_nose_mm), ("hollow", shape.sharpest_hollow_mm)):
        if radius:
            size = f"{radius.value * units.scale(Quantity.LENGTH):.4g} {units.length}"
            rows.append((f"Least {label} radius", f"{size} at {radius.angle_deg:.0f}°"))
    return [*rows, ("Undercut", "none" if shape.undercut_deg is None else f"from {shape.undercut_deg:.0f}°")]

"""The cam's surface: how steep and how sharp it is for the part's follower."""

from dataclasses import dataclass, replace

import numpy as np

from camqc.kinematics.geometry import Outline, touch
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.parts.reference import reference_for

_STRAIGHT = 1e4  # a radius of curvature, in base radii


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
    radius_mm, undercut = surface.curvature_radius_mm, surface.undercut
    hollow = (radius_mm < 0) & ~undercut
    is_dished = hollow & (-radius_mm < _STRAIGHT * part.base_radius_mm)
    follower = part.follower or part.nominal_follower
    if follower is not None and follower != part.nominal_follower:
        # The surface came from a master's probe, and it is the follower that must ride it.
        pressure_deg = touch(surface, part.base_radius_mm, follower).pressure_angle_deg
        surface = replace(surface, pressure_angle_deg=pressure_deg)
        undercut = undercut | (hollow & ((follower.kind == "flat") | (-radius_mm < follower.radius_mm)))
    undercut_deg = surface.angle_deg[undercut].tolist()
    if part.ride:
        undercut_deg = (part.ride.touch.angle_deg[~part.ride.reached] % 360.0).tolist()
    elif follower is not None and follower.kind != "knife":
        undercut_deg += [jump.angle_deg for jump in part.jumps if jump.order == 1 and jump.size < 0]

    def least(values: FloatArray) -> Extreme:
        return Extreme(float(values.min()), float(surface.angle_deg[np.argmin(values)]))

    steepest = least(-np.abs(surface.pressure_angle_deg))
    return Shape(
        surface,
        Extreme(abs(steepest.value), steepest.angle_deg),
        least(np.where(hollow, np.inf, radius_mm)),
        least(np.where(hollow, -radius_mm, np.inf)) if is_dished.any() else None,
        min(undercut_deg, default=None),
    )

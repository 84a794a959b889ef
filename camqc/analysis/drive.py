"""What a cam does to the part's own follower, from a motion in the terms of the part's nominal."""

from typing import NamedTuple

import numpy as np

from camqc.kinematics.geometry import outline, touch
from camqc.kinematics.motion import FloatArray, Motion
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG, reference_for

CURVE_DEG = GRID_DEG[::5]  # of the curves that a record keeps


class Drive(NamedTuple):
    """One value for each point of the surface. The last two need the part's base radius and follower."""

    angle_deg: FloatArray  # the follower's, which is not that of a master's probe
    lift_mm: FloatArray
    velocity: FloatArray
    acceleration: FloatArray
    stock_per_lift: FloatArray | None = None
    curvature_radius_mm: FloatArray | None = None

    def at(self, angle_deg: FloatArray, values: FloatArray) -> FloatArray:
        return np.interp(angle_deg, self.angle_deg, values, period=360.0)


def follower_drive(part: Part, motion: Motion) -> Drive:
    """`motion` is on GRID_DEG."""
    follower, measured_by, base_mm = part.follower, part.nominal_follower, part.base_radius_mm
    own = Drive(GRID_DEG, motion.lift, motion.velocity, motion.acceleration)
    if follower is None or measured_by is None or base_mm is None:
        return own
    surface = outline(GRID_DEG, motion, base_mm, measured_by)
    radius_mm = surface.curvature_radius_mm
    if measured_by.reads_like(follower):
        return own._replace(stock_per_lift=surface.stock_per_lift, curvature_radius_mm=radius_mm)
    met = touch(surface, base_mm, follower)
    # The follower never touches the bottom of a hollow that is too tight for it.
    is_bridged = (radius_mm < 0) & ~surface.undercut
    is_bridged &= (follower.kind == "flat") | (-radius_mm <= follower.radius_mm)
    acceleration = np.where(is_bridged, 0.0, np.nan_to_num(met.acceleration, posinf=0.0, neginf=0.0))
    return Drive(
        met.angle_deg % 360.0, met.lift_mm, met.velocity, acceleration, met.stock_per_lift, radius_mm
    )


class Drives(NamedTuple):
    """A cam, and as it would be at both ends of its uncertainty.

    `at_one_place` holds any one place with 95 % probability, and `everywhere` all places at once.
    """

    likely: Drive
    at_one_place: tuple[Drive, ...] = ()
    everywhere: tuple[Drive, ...] = ()
    drawn: "Drives | None" = None  # of a measured cam: its nominal


def drive_of_rows(part: Part, rows: FloatArray) -> Drive:
    """From lift, velocity and acceleration."""
    return follower_drive(part, Motion(rows[0], rows[1], rows[2], np.zeros(GRID_DEG.size)))


def nominal_motion_rows(part: Part) -> FloatArray:
    motion = reference_for(part).motion
    return np.array([motion.lift, motion.velocity, motion.acceleration])


def nominal_doubt(part: Part) -> FloatArray | None:
    """The 95 % band of those rows. Only a master has one."""
    if not ((master := part.master) and (band := master.estimate.band)):
        return None
    rows = band.lift, band.velocity, band.acceleration
    return np.array([np.interp(GRID_DEG, master.turn.angle_deg, row, period=360.0) for row in rows])


def nominal_drives(part: Part) -> Drives:
    rows, doubt = nominal_motion_rows(part), nominal_doubt(part)
    ends = () if doubt is None else (drive_of_rows(part, rows - doubt), drive_of_rows(part, rows + doubt))
    return Drives(drive_of_rows(part, rows), ends, ends)

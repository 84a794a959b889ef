"""The loops that an undercut ties in an outline. Cutting the rest of the cam would remove them."""

from dataclasses import replace

import numpy as np

from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import Outline
from camqc.kinematics.motion import BoolArray
from camqc.kinematics.ride import Ride

_KNIFE = Follower("knife")


def in_loops(surface: Outline) -> BoolArray:
    # Inside out, the innermost branch is the highest, which is the one that a follower finds.
    point_mm = surface.point_mm
    inverted = replace(
        surface, point_mm=1 / point_mm.conj(), normal=(surface.normal / point_mm).conj() * point_mm
    )
    knife = Ride(inverted, 1.0, _KNIFE)
    innermost_mm = 1 / (1.0 + knife(knife.touch.angle_deg).lift)
    return np.asarray(surface.undercut | (np.abs(point_mm) > innermost_mm + 1e-6))


def without_loops(surface: Outline, looped: BoolArray) -> Outline:
    """With each loop drawn into the corner that it leaves, about which a follower then rolls."""
    angle_deg = surface.angle_deg
    point_mm = np.interp(angle_deg, angle_deg[~looped], surface.point_mm[~looped], period=360.0)
    return replace(surface, point_mm=np.asarray(point_mm, dtype=np.complex128))

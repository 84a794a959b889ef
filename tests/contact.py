"""Contact by brute force: a blank is cut by every position of a tool, and a follower is lowered on to it.

No formula of camqc's is used. The frame is that of the reference tables: shaft at 0, pivot at (pivot, 0), and
the cam turning by `sign` × its angle.
"""

from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, minimize_scalar

from camqc.kinematics.follower import Arm, Follower
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.tolerance import Limit, Tolerance


def swinging(follower, swing_deg, base_mm=40.0, **more):
    lift_mm = np.radians(swing_deg) * follower.arm.length_mm
    segments = (
        Segment("rise", 120, lift_mm, "cycloidal"),
        Segment("dwell", 40),
        Segment("fall", 120, lift_mm, "cycloidal"),
        Segment("dwell", 80),
    )
    more = {"tolerance": Tolerance(lift_mm=Limit.either_side(0.025))} | more
    return Part("Swinging", segments, base_radius_mm=base_mm, follower=follower, **more)


def roller_cam(surface="leaving", **more):
    """Wu and Chang's dimensions, as is the next."""
    return swinging(Follower("roller", 8, arm=Arm(52, 80, surface)), 25, **more)


def flat_cam(surface="leaving", **more):
    return swinging(Follower("flat", offset_mm=16, arm=Arm(76, 80, surface)), 15, **more)


def least(function, count=720):
    """Over a turn, in radians."""
    tried = np.arange(count) * 2 * np.pi / count
    best = tried[np.argmin(function(tried))]
    reach = 2 * np.pi / count
    return minimize_scalar(function, bounds=(best - reach, best + reach), options={"xatol": 1e-10}).fun


def rest_angle(part):
    follower, arm = part.follower, part.follower.arm
    return brentq(lambda at: _clearance(follower, arm, at) - part.base_radius_mm, 0.01, 1.5)


def _clearance(follower, arm, at):
    if follower.kind == "flat":
        return follower.offset_mm + arm.pivot_mm * np.sin(at)
    return abs(arm.pivot_mm - arm.length_mm * np.exp(-1j * at)) - follower.radius_mm


def cut_radius(part, direction):
    """What a swinging follower, as a cutter, leaves of the blank in one direction."""
    follower, arm, rest = part.follower, part.follower.arm, rest_angle(part)

    def reach(turned):
        along_arm = np.exp(-1j * (rest + part.motion(np.degrees(turned)).lift / arm.length_mm))
        ray = np.exp(1j * (direction + arm.sign * turned))
        if follower.kind == "flat":
            facing = (ray / (1j * along_arm)).real
            return ((arm.pivot_mm / (1j * along_arm)).real + follower.offset_mm) / np.maximum(facing, 1e-3)
        centre = (arm.pivot_mm - arm.length_mm * along_arm) / ray
        inside = follower.radius_mm**2 - centre.imag**2
        return np.where((inside > 0) & (centre.real > 0), centre.real - np.sqrt(np.abs(inside)), 1e3)

    return least(reach)


class CutCam:
    """Ready for a sliding probe, whose angle is zero on the point where the follower rests."""

    def __init__(self, part, count=360):
        self.part, follower, arm = part, part.follower, part.follower.arm
        directions = np.arange(count + 1) * 2 * np.pi / count
        radii = [cut_radius(part, each) for each in directions[:-1]]
        self._radius = CubicSpline(directions, [*radii, radii[0]], bc_type="periodic")
        along_arm = np.exp(-1j * rest_angle(part))
        resting = 1j * along_arm if follower.kind == "flat" else arm.pivot_mm - arm.length_mm * along_arm
        self._towards_probe, self._sign = np.angle(resting), arm.sign

    def reading(self, angle_deg, ball_mm=None):
        """Of a ball, or else of a flat probe."""
        lift_mm = [
            lowered(
                lambda at, turned=turned: self._radius(at) * np.exp(1j * (at + turned - self._towards_probe)),
                ball_mm,
            )
            for turned in self._sign * np.radians(np.atleast_1d(angle_deg))
        ]
        return np.array(lift_mm) - self.part.base_radius_mm - (ball_mm or 0.0)


cut_cam = cache(CutCam)


def lowered(point_at, ball_mm=None):
    """How far along +x a probe stands on a closed curve."""

    def depth(at):
        point = point_at(at)
        if ball_mm is None:
            return -point.real
        inside = ball_mm**2 - point.imag**2
        return np.where(inside > 0, -point.real - np.sqrt(np.abs(inside)), 0.0)

    return -least(depth, 2880)

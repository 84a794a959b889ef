"""A follower's motion at any cam angle, from the surface that it rides on."""

from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import Surface, touch
from camqc.kinematics.motion import BoolArray, FloatArray, Motion
from camqc.kinematics.strokes import Jump

_NO_WIDTH_DEG = 1e-8
_JOINT_DEG = 1e-3
_REACHED_MM = 2e-4


class Ride:
    """Over a hollow that it cannot enter, the follower's angle doubles back. The highest branch holds."""

    def __init__(self, surface: Surface, base_radius_mm: float, follower: Follower) -> None:
        self.touch = met = touch(surface, base_radius_mm, follower)
        angle_deg = np.append(met.angle_deg, met.angle_deg[0] + 360.0)
        curves = np.nan_to_num([met.lift_mm, met.velocity, met.acceleration], posinf=0.0, neginf=0.0)
        width_deg = np.diff(angle_deg)
        forward = np.flatnonzero(width_deg > _NO_WIDTH_DEG)
        self._start_deg, self._width_rad = angle_deg[forward], np.radians(width_deg[forward])
        self._starts, self._ends = curves[:, forward], curves.take(forward + 1, axis=1, mode="wrap")
        self._end_deg = angle_deg[forward + 1]
        doubling_back = np.flatnonzero(self._start_deg[1:] < self._end_deg[:-1] - 10 * _NO_WIDTH_DEG) + 1
        self._branches = list(pairwise([0, *doubling_back, forward.size]))

    def __call__(self, angle_deg: ArrayLike) -> Motion:
        """A joint belongs to the piece that starts there."""
        angles = np.asarray(angle_deg, dtype=np.float64)
        curves = np.full((4, angles.size), -np.inf)
        for first, last in self._branches:
            starts_deg = self._start_deg[first:last]
            along_deg = (angles.ravel() + _NO_WIDTH_DEG - starts_deg[0]) % 360.0 + starts_deg[0]
            inside = np.flatnonzero(along_deg <= self._end_deg[last - 1] + 100 * _NO_WIDTH_DEG)
            at = first + np.searchsorted(starts_deg, along_deg[inside], side="right") - 1
            on_branch = self._between(at, np.radians(along_deg[inside] - _NO_WIDTH_DEG - self._start_deg[at]))
            higher = on_branch[0] > curves[0, inside]
            curves[:, inside[higher]] = on_branch[:, higher]
        curves[1:, (np.abs(curves[1:3]) < 1e-9).all(axis=0)] = 0.0  # so that a dwell is one exactly
        curves[0, np.abs(curves[0]) < 1e-12] = 0.0
        return Motion(*curves.reshape(4, *angles.shape))

    def _between(self, at: np.ndarray, along_rad: FloatArray) -> FloatArray:
        """Lift and velocity are each the cubic that meets their values and their slopes at both ends."""
        start, end, width = self._starts[:, at], self._ends[:, at], self._width_rad[at]
        u, rise = along_rad / width, end - start
        sag = (1 - u) * (width * start[1:] - rise[:2]) - u * (width * end[1:] - rise[:2])
        curves = start + u * rise
        curves[:2] += u * (1 - u) * sag
        jerk = (6 - 12 * u) * rise[1] / width - (4 - 6 * u) * start[2] - (2 - 6 * u) * end[2]
        return np.vstack([curves, jerk / width])

    @cached_property
    def reached(self) -> BoolArray:
        """For each point of the surface, whether the follower does touch it."""
        return self.touch.lift_mm >= self(self.touch.angle_deg).lift - _REACHED_MM

    def jumps(self) -> list[Jump]:
        """Joints where velocity, or failing that acceleration, steps by more than 1 % of its peak."""
        angle_deg = self.touch.angle_deg
        is_joint = np.abs(np.diff(angle_deg, append=angle_deg[0] + 360.0)) < _NO_WIDTH_DEG
        is_joint &= ~np.roll(is_joint, 1) & self.reached
        joints_deg = np.sort(angle_deg[is_joint].round(7) % 360.0)
        before, after, whole = (
            np.array([motion.velocity, motion.acceleration])
            for motion in map(
                self, (joints_deg - _JOINT_DEG, joints_deg + _JOINT_DEG, np.arange(0.25, 360, 0.5))
            )
        )
        is_step = np.abs(after - before) > 0.01 * np.abs(whole).max(axis=1, keepdims=True)
        return [
            Jump(round(float(joints_deg[at]), 1), order + 1, float((after - before)[order, at]))
            for at in np.flatnonzero(is_step.any(axis=0))
            for order in [int(np.argmax(is_step[:, at]))]
        ]


def follower_lift(
    surface: Surface, base_radius_mm: float, follower: Follower, angle_deg: ArrayLike
) -> FloatArray:
    return Ride(surface, base_radius_mm, follower)(angle_deg).lift

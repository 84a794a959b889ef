"""Where a follower is at each lift: on a straight guide, or on an arm.

Points are complex, with the shaft at 0 and the cam turning anticlockwise. A sliding follower moves up the
line x = offset. A swinging one rests on top of the base circle, with its pivot to the right if the surface
leaves the pivot, and to the left if it approaches.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from camqc.kinematics.follower import Arm, Follower
from camqc.kinematics.motion import ComplexArray, FloatArray


class Centre(NamedTuple):
    """Of a roller or a knife edge, with its first two derivatives by lift."""

    point_mm: ComplexArray
    travel: ComplexArray
    bend: ComplexArray


class Face(NamedTuple):
    """A flat face's distance from the shaft, with its first two derivatives by lift."""

    height_mm: FloatArray
    travel: FloatArray
    bend: FloatArray


class Slide:
    tilt_per_mm = 0.0

    def __init__(self, follower: Follower, base_radius_mm: float) -> None:
        self._offset_mm = 0.0 if follower.kind == "flat" else follower.offset_mm
        if abs(self._offset_mm) >= base_radius_mm + follower.radius_mm:
            raise ValueError("the offset is so large that the follower misses the base circle")
        self.rest_height_mm = math.sqrt((base_radius_mm + follower.radius_mm) ** 2 - self._offset_mm**2)

    def centre(self, lift_mm: FloatArray) -> Centre:
        point_mm = np.asarray(self._offset_mm + 1j * (self.rest_height_mm + lift_mm), np.complex128)
        return Centre(point_mm, np.full_like(point_mm, 1j), np.zeros_like(point_mm))

    def lift_of_centre(self, radius_mm: FloatArray) -> FloatArray:
        return np.sqrt(np.maximum(radius_mm**2 - self._offset_mm**2, 0.0)) - self.rest_height_mm

    def face(self, lift_mm: FloatArray) -> Face:
        return Face(self.rest_height_mm + lift_mm, np.ones_like(lift_mm), np.zeros_like(lift_mm))

    def lift_of_face(self, height_mm: FloatArray) -> FloatArray:
        return height_mm - self.rest_height_mm


class Swing:
    def __init__(self, follower: Follower, arm: Arm, base_radius_mm: float) -> None:
        self._length_mm, self._apart_mm, self._offset_mm = arm.length_mm, arm.pivot_mm, follower.offset_mm
        self.tilt_per_mm = arm.sign / arm.length_mm  # radians, clockwise
        self.rest_height_mm = height_mm = base_radius_mm + follower.radius_mm
        if arm.pivot_mm <= base_radius_mm:
            raise ValueError("the pivot lies inside the cam")
        # `_rest` is the angle at the pivot, from the shaft to the arm or to the face.
        if follower.kind == "flat":
            if abs(height_mm - follower.offset_mm) >= arm.pivot_mm:
                raise ValueError("the offset is so large that the face misses the base circle")
            self._rest = math.asin((height_mm - follower.offset_mm) / arm.pivot_mm)
            from_top, widest = math.pi / 2 - self._rest, math.pi / 2
        else:
            if not abs(arm.pivot_mm - arm.length_mm) < height_mm < arm.pivot_mm + arm.length_mm:
                raise ValueError("from that pivot, an arm of that length cannot rest on the base circle")
            self._rest = float(_angle_opposite(np.array(height_mm), arm.pivot_mm, arm.length_mm))
            from_top, widest = (
                float(_angle_opposite(np.array(arm.length_mm), arm.pivot_mm, height_mm)),
                math.pi,
            )
        self.pivot_mm = 1j * arm.pivot_mm * cmath.exp(-1j * arm.sign * from_top)
        self.most_lift_mm = (widest - self._rest) * arm.length_mm  # beyond which no cam can push it

    def centre(self, lift_mm: FloatArray) -> Centre:
        arm_mm = (1j * self.rest_height_mm - self.pivot_mm) * np.exp(-1j * self.tilt_per_mm * lift_mm)
        return Centre(self.pivot_mm + arm_mm, -1j * self.tilt_per_mm * arm_mm, -arm_mm / self._length_mm**2)

    def lift_of_centre(self, radius_mm: FloatArray) -> FloatArray:
        return (_angle_opposite(radius_mm, self._apart_mm, self._length_mm) - self._rest) * self._length_mm

    def face(self, lift_mm: FloatArray) -> Face:
        pivot_mm = self._apart_mm * np.exp(1j * (self._rest + lift_mm / self._length_mm))
        return Face(
            self._offset_mm + pivot_mm.imag,
            pivot_mm.real / self._length_mm,
            -pivot_mm.imag / self._length_mm**2,
        )

    def lift_of_face(self, height_mm: FloatArray) -> FloatArray:
        sine = ((height_mm - self._offset_mm) / self._apart_mm).clip(-1.0, 1.0)
        return np.asarray((np.arcsin(sine) - self._rest) * self._length_mm)


def guide_of(follower: Follower, base_radius_mm: float) -> Slide | Swing:
    """Raises ValueError where the follower cannot rest on that base circle."""
    return Swing(follower, follower.arm, base_radius_mm) if follower.arm else Slide(follower, base_radius_mm)


def _angle_opposite(side: FloatArray, one: float, other: float) -> FloatArray:
    return np.asarray(np.arccos(np.clip((one**2 + other**2 - side**2) / (2 * one * other), -1.0, 1.0)))

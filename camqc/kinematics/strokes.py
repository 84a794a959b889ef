"""A whole turn made of rises, dwells and falls."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from camqc.kinematics.laws import LAWS, Law
from camqc.kinematics.motion import FloatArray, Motion


@dataclass(frozen=True)
class Stroke:
    """`travel_mm` is positive for a rise, negative for a fall and zero for a dwell."""

    span_deg: float
    travel_mm: float = 0.0
    law: Law = LAWS["constant-velocity"]

    def curves(self, u: FloatArray) -> FloatArray:
        """Rows of lift from the stroke's start, velocity, acceleration and jerk, per radian."""
        if self.travel_mm == 0:
            return np.zeros((4, u.size))
        falling = self.travel_mm < 0
        unit = self.law(1 - u if falling else u)  # a fall is the rise run backwards
        rate = (-1 if falling else 1) / math.radians(self.span_deg)
        rows = [unit.lift - falling, unit.velocity * rate, unit.acceleration * rate**2, unit.jerk * rate**3]
        return abs(self.travel_mm) * np.array(rows)


@dataclass(frozen=True)
class Jump:
    """A step in velocity (order 1) or acceleration (order 2), in mm per radian."""

    angle_deg: float
    order: int
    size: float


def start_angles_deg(strokes: Sequence[Stroke]) -> FloatArray:
    return np.cumsum([0.0, *(stroke.span_deg for stroke in strokes[:-1])])


def start_lifts_mm(strokes: Sequence[Stroke]) -> FloatArray:
    """The lift at which each stroke starts. The lowest is zero."""
    levels = np.cumsum([0.0, *(stroke.travel_mm for stroke in strokes[:-1])])
    return np.asarray(levels - levels.min())


def turn_motion(strokes: Sequence[Stroke], angle_deg: ArrayLike) -> Motion:
    """Exact motion at any angles, per radian. A joint belongs to the stroke that starts there."""
    angles = np.asarray(angle_deg, dtype=np.float64)
    flat = angles.ravel() % 360.0
    starts = start_angles_deg(strokes)
    owner = np.searchsorted(starts, flat, side="right") - 1
    curves = np.zeros((4, flat.size))
    for index, stroke in enumerate(strokes):
        if stroke.travel_mm:
            inside = np.flatnonzero(owner == index)
            piece = stroke.curves(np.clip((flat[inside] - starts[index]) / stroke.span_deg, 0.0, 1.0))
            for row, values in zip(curves, piece, strict=True):  # faster than all four at once
                row[inside] = values
    curves[0] += start_lifts_mm(strokes)[owner]
    return Motion(*curves.reshape(4, *angles.shape))


def jumps(strokes: Sequence[Stroke]) -> list[Jump]:
    """Joints where velocity, or failing that acceleration, steps by more than 0.1 % of its peak."""
    sampled = [stroke.curves(np.linspace(0, 1, 65)) for stroke in strokes]
    peaks = np.abs(np.hstack(sampled)).max(axis=1)
    found = []
    for index, angle in enumerate(start_angles_deg(strokes)):
        steps = sampled[index][:, 0] - sampled[index - 1][:, -1]
        for order in (1, 2):
            if abs(steps[order]) > 1e-3 * peaks[order]:
                found.append(Jump(float(angle), order, float(steps[order])))
                break
    return sorted(found + _jumps_inside(strokes), key=lambda jump: jump.angle_deg)


def _jumps_inside(strokes: Sequence[Stroke]) -> list[Jump]:
    """Constant acceleration reverses half way through its own stroke."""
    found = []
    for stroke, start_deg in zip(strokes, start_angles_deg(strokes), strict=True):
        if stroke.travel_mm and stroke.law is LAWS["constant-acceleration"]:
            before, after = stroke.curves(np.array([0.25, 0.75]))[2]
            found.append(Jump(float(start_deg) + stroke.span_deg / 2, 2, float(after - before)))
    return found

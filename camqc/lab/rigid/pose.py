"""Where a planar body is at each sample: the best fit of one rigid shape to the landmarks in sight."""

import math
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import BoolArray, ComplexArray, FloatArray

LOOSEST_FIT = 0.03  # of the body's size; more is not noise
_POLISHING_PASSES = 6


@dataclass(frozen=True, eq=False)
class Pose:
    """`shape` is the landmarks in the body's own frame, which lies as the body first did."""

    shape: ComplexArray
    origin: ComplexArray
    angle: FloatArray  # radians, running on past a whole turn
    misfit: float  # the scatter of a landmark about the rigid shape, along one axis

    @property
    def size(self) -> float:
        """RMS distance of the landmarks from their centroid."""
        return float(np.nanstd(self.shape))

    @property
    def turns(self) -> bool:
        """Whether the angle changes by more than noise alone would make it."""
        return bool(np.nanstd(self.angle) > 2 * min(self.misfit / self.size, LOOSEST_FIT) + 1e-9)

    def place(self, points: ComplexArray) -> ComplexArray:
        """Points of the body's frame at every sample, as [sample, point]."""
        return np.asarray(self.origin[:, None] + np.exp(1j * self.angle)[:, None] * points)


def fit_pose(landmarks: ComplexArray) -> Pose:
    """From `landmarks[sample, landmark]`, NaN where hidden. No sample need show them all."""
    seen = np.isfinite(landmarks)
    spread = np.where(seen, np.abs(landmarks - weighted_mean(landmarks, seen)[:, None]), 0).sum(axis=1)
    if not (spread > 0).any():
        raise InputError("No sample shows two landmarks apart from each other. Choose other landmarks.")
    shape = landmarks[np.argmax(spread)]
    # Each pass adds to the shape the landmarks that were seen together with two already in it.
    for _ in range(landmarks.shape[1] + _POLISHING_PASSES):
        origin, turn = _fit(landmarks, shape)
        in_body = ((landmarks - origin[:, None]) * turn.conj()[:, None]).T
        shape = weighted_mean(in_body, np.isfinite(in_body))
    shape = (shape - np.nanmean(shape)) * turn[np.isfinite(turn)][0]
    origin, turn = _fit(landmarks, shape)
    known = np.isfinite(turn)
    angle = np.full(known.size, np.nan)
    angle[known] = np.unwrap(np.angle(turn[known]))
    misses = np.abs(landmarks - origin[:, None] - turn[:, None] * shape)
    freedoms = 2 * np.isfinite(misses).sum() - 3 * known.sum()
    return Pose(shape, origin, angle, math.sqrt(np.nansum(misses**2) / max(freedoms, 1)))


def weighted_mean(values: ComplexArray, seen: BoolArray) -> ComplexArray:
    """Along the last axis, of the values seen. NaN where there is none."""
    count = seen.sum(axis=-1)
    return np.asarray(np.where(seen, values, 0).sum(axis=-1) * (1 / np.where(count, count, np.nan)))


def _fit(landmarks: ComplexArray, shape: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
    used = np.isfinite(landmarks) & np.isfinite(shape)
    centre, shape_centre = weighted_mean(landmarks, used), weighted_mean(shape, used)
    products = (landmarks - centre[:, None]) * (shape - shape_centre[:, None]).conj()
    turn = np.where(used, products, 0).sum(axis=1)
    turn = turn * (1 / np.where(turn != 0, np.abs(turn), np.nan))
    return centre - turn * shape_centre, turn

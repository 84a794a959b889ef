"""Periodic cubic interpolation. SciPy's would triple the start-up time of `camqc inspect`."""

import numpy as np
from numpy.typing import ArrayLike

from camqc.kinematics.motion import FloatArray

_SWEEPS = 50  # the system is diagonally dominant: each sweep at least halves the error


class PeriodicSpline:
    """The smooth closed curve through values at rising angles that span less than 360°; one for each row."""

    def __init__(self, angle_deg: FloatArray, values: FloatArray) -> None:
        self._angle_deg = angle_deg
        after = np.diff(angle_deg, append=angle_deg[0] + 360.0)
        before = np.roll(after, 1)
        chord = (np.roll(values, -1, axis=-1) - values) / after
        bend = 6 * (chord - np.roll(chord, 1, axis=-1))
        second = following = np.zeros_like(values)
        for _ in range(_SWEEPS):
            second = (bend - before * np.roll(second, 1, axis=-1) - after * following) / (
                2 * (before + after)
            )
            following = np.roll(second, -1, axis=-1)
        slope = chord - after * (2 * second + following) / 6
        self._powers = np.array([values, slope, second / 2, (following - second) / (6 * after)])

    def __call__(self, angle_deg: ArrayLike) -> FloatArray:
        first = self._angle_deg[0]
        angles = (np.asarray(angle_deg, dtype=np.float64) - first) % 360.0 + first
        at = np.searchsorted(self._angle_deg, angles, side="right") - 1
        x = angles - self._angle_deg[at]
        value, slope, square, cube = self._powers.take(at, axis=-1)
        return np.asarray(value + x * (slope + x * (square + x * cube)))

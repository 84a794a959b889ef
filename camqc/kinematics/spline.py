"""Periodic cubic interpolation. SciPy's would triple the start-up time of `camqc inspect`."""

import numpy as np
from numpy.typing import ArrayLike

from camqc.kinematics.motion import FloatArray

_SWEEPS = 50  # the system is diagonally dominant: each sweep at least halves the error


class PeriodicSpline:
    """The smooth closed curve through values at rising angles that span less than 360°."""

    def __init__(self, angle_deg: FloatArray, values: FloatArray) -> None:
        self._angle_deg, self._values = angle_deg, values
        self._width = after = np.diff(angle_deg, append=angle_deg[0] + 360.0)
        before = np.roll(after, 1)
        self._chord = (np.roll(values, -1) - values) / after
        bend = 6 * (self._chord - np.roll(self._chord, 1))
        second = np.zeros_like(values)
        for _ in range(_SWEEPS):
            second = (bend - before * np.roll(second, 1) - after * np.roll(second, -1)) / (
                2 * (before + after)
            )
        self._second = second

    def __call__(self, angle_deg: ArrayLike) -> FloatArray:
        first = self._angle_deg[0]
        angles = (np.asarray(angle_deg, dtype=np.float64) - first) % 360.0 + first
        at = np.searchsorted(self._angle_deg, angles, side="right") - 1
        x, width = angles - self._angle_deg[at], self._width[at]
        here, there = self._second[at], self._second.take(at + 1, mode="wrap")
        slope = self._chord[at] - width * (2 * here + there) / 6
        return np.asarray(self._values[at] + x * (slope + x * (here / 2 + x * (there - here) / (6 * width))))

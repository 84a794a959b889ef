"""The path that wander took, fitted beside the spline so that the spline need not follow it.

It is a broken line with a corner at each knot. Its heights alternate with the spline's coefficients, which
keeps the joint matrix a band, of twice the reach.
"""

import math

import numpy as np

from camqc.kinematics.auto import banded
from camqc.kinematics.auto.basis import Basis
from camqc.kinematics.auto.wander import Wander
from camqc.kinematics.motion import FloatArray

_MIDDLE = slice(2, 4)  # of the six splines over an interval, these two peak at its ends


class Path:
    def __init__(self, basis: Basis, wander: Wander) -> None:
        self._basis, self._wander = basis, wander
        self._columns, self._values = basis.columns[_MIDDLE], np.stack([1 - basis.along, basis.along])
        # What wander does between two corners acts on the fit as so much more scatter would.
        between = wander.diffusion * basis.t.size / basis.intervals**2 / 12
        self.noise = math.sqrt(wander.scatter**2 + between)
        kept = math.exp(-1 / (basis.intervals * wander.length))
        self._prior = np.array([1 + kept**2, -kept]) * (self.noise / wander.deviation) ** 2 / (1 - kept**2)

    def curve(self, heights: FloatArray) -> FloatArray:
        return np.asarray(np.einsum("an,an->n", self._values, heights[self._columns]))

    def project(self, values: FloatArray) -> FloatArray:
        return self._basis.gather(self._columns, self._values * values)

    def gram(self, weight: FloatArray) -> FloatArray:
        """The band of the joint matrix, but for the spline's own part."""
        basis, weighted = self._basis, self._values * weight
        band = np.zeros((basis.size, 2, 2 * banded.REACH + 1))
        band[:, 1, 0] = self._prior[0] + basis.gather(self._columns, weighted * self._values)
        band[:, 1, 2] = self._prior[1] + basis.gather(self._columns[0], weighted[0] * self._values[1])
        for corner, height in enumerate(weighted, _MIDDLE.start):
            for spline, values in enumerate(basis.values):
                first, apart = min(spline, corner), abs(2 * (corner - spline) + 1)
                band[:, int(corner < spline), apart] += basis.gather(basis.columns[first], height * values)
        return band.reshape(2 * basis.size, -1)

    def power(self, cycles: FloatArray) -> FloatArray:
        """Of the path and the noise together at so many cycles, over that of the noise."""
        share = cycles / self._basis.intervals
        precision = self._prior[0] + 2 * self._prior[1] * np.cos(2 * np.pi * share)
        return np.asarray(1 + self._basis.t.size / self._basis.intervals * np.sinc(share) ** 4 / precision)

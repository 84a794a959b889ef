"""Quintic B-splines on even knots: the curves from which `auto` chooses."""

import math

import numpy as np

from camqc.kinematics.auto import banded
from camqc.kinematics.motion import FloatArray

DEGREE = 5
_SIX = np.arange(DEGREE + 1)
# _PIECES[p, a] multiplies u^p in the a-th of the six splines that cover an interval, for u from 0 to 1.
_PIECES = np.array(
    [
        [
            math.comb(DEGREE, power)
            * sum((-1) ** r * math.comb(6, r) * (5 - a - r) ** (DEGREE - power) for r in range(6 - a))
            for a in range(6)
        ]
        for power in range(6)
    ]
) / math.factorial(DEGREE)


class Basis:
    """`size` splines over 0 to 1, seen at the places `t`. On a closed turn the last ones wrap round."""

    def __init__(self, t: FloatArray, size: int, closed: bool) -> None:
        self.t, self.size, self.closed = t, size, closed
        self.intervals = size if closed else size - DEGREE
        interval = np.minimum((t * self.intervals).astype(np.intp), self.intervals - 1)
        self.along = t * self.intervals - interval  # from 0 to 1 in each interval
        self._powers = np.vander(self.along, DEGREE + 1, increasing=True).T.copy()
        self.columns = (interval + _SIX[:, None]) % size
        self.values = self._weights(0)

    def at(self, t: FloatArray) -> "Basis":
        return Basis(t, self.size, self.closed)

    def curve(self, coefficients: FloatArray, derivative: int = 0) -> FloatArray:
        weights = self._weights(derivative) if derivative else self.values
        return np.asarray(np.einsum("an,an->n", weights, coefficients[self.columns]))

    def project(self, values: FloatArray) -> FloatArray:
        """The sum of these values under each spline."""
        return self.gather(self.columns, self.values * values)

    def gram(self, weight: FloatArray) -> FloatArray:
        """The band of the least-squares matrix, for readings with these weights."""
        band, weighted = np.zeros((self.size, banded.REACH + 1)), self.values * weight
        for apart in range(DEGREE + 1):
            pairs = DEGREE + 1 - apart
            band[:, apart] = self.gather(self.columns[:pairs], weighted[:pairs] * self.values[apart:])
        return band

    def variance(self, covariance: FloatArray, derivative: int) -> FloatArray:
        """Of the curve, given the band of its coefficients' covariance."""
        weights = self._weights(derivative)
        pairs = covariance[
            self.columns[np.minimum(_SIX[:, None], _SIX)], np.abs(_SIX[:, None] - _SIX)[..., None]
        ]
        return np.asarray(np.einsum("an,abn,bn->n", weights, pairs, weights))

    def _weights(self, derivative: int) -> FloatArray:
        factors = [
            math.perm(power, derivative) * self.intervals**derivative for power in range(derivative, 6)
        ]
        return np.asarray(
            (_PIECES[derivative:].T * np.array(factors, dtype=float)) @ self._powers[: 6 - derivative]
        )

    def gather(self, columns: np.ndarray, values: FloatArray) -> FloatArray:
        return np.asarray(np.bincount(columns.ravel(), values.ravel(), self.size), dtype=np.float64)

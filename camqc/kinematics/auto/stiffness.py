"""How strongly the curve resists change at each knot, and how the readings teach that.

There are two penalties on the spline's coefficients. The one on sixth differences keeps the curve smooth,
and gives way at a joint or a pulse. The one on third differences holds acceleration steady, and tightens
on a dwell. As a prior, each difference is normal with variance noise² / weight. Once both are learnt, a
third, on first differences, holds the lift still wherever no slope has shown.
"""

import math
from collections.abc import Callable

import numpy as np

from camqc.kinematics.auto import banded
from camqc.kinematics.auto.basis import Basis
from camqc.kinematics.motion import FloatArray

SMOOTH_ORDER, STEADY_ORDER, STILL_ORDER = 6, 3, 1
Colour = Callable[[FloatArray], FloatArray]  # the power of all errors at so many cycles, over the noise's

_POOL_KNOTS = 2.2  # one difference says little of its own variance, so neighbours share their evidence
_STRIDE = 2.0  # the plain update (1) creeps; this gets as far in half the rounds
_FIRST_SMOOTH = 5.0  # times the weight that would halve a wave at the cut-off: most of a cam is smoother
_UNTAUGHT_STEADY = 1e-5  # only enough to settle what few readings leave open
_FIRST_STEADY = 0.01  # over the squared third difference that the first fit expects
_STEADY_BY_HABIT = 0.05  # cams have dwells: a share that counts as decided for them before any reading
_STILL = 5.0  # over the variance of a first difference, where that is all doubt and no slope
_STILL_POOL = (0.25, 0.5, 0.25)  # narrow, so that a dwell is held right up to its end
_STILLEST = 20.0  # times the readings per knot; any more would flatten the runout that a dwell may have
_LOOSEST, _STIFFEST = 1e-10, 1e5  # times the readings per knot; further apart, rounding error would show
_RIDGE = 1e-12
_LAGS = np.arange(banded.REACH + 1)


class _Difference:
    """The differences of one order along a row of coefficients. Row j starts at coefficient j."""

    def __init__(self, order: int, size: int) -> None:
        stencil = np.array([(-1) ** at * math.comb(order, at) for at in range(2 * _LAGS.size)], dtype=float)
        self._stencil = stencil[: _LAGS.size]
        self._products = self._stencil[:, None] * stencil[_LAGS[:, None] + _LAGS]
        self._both_sides = (self._products * np.where(_LAGS, 2, 1)).T
        self._ahead, self._behind = banded.windows(size, _LAGS), banded.windows(size, -_LAGS)

    def of(self, coefficients: FloatArray) -> FloatArray:
        return np.asarray(coefficients[self._ahead] @ self._stencil)

    def band(self, weight: FloatArray) -> FloatArray:
        """The matrix of the weighted sum of their squares."""
        return np.asarray(weight[self._behind] @ self._products)

    def variance(self, covariance: FloatArray) -> FloatArray:
        return np.asarray((covariance @ self._both_sides)[self._ahead, _LAGS].sum(axis=1))


class Stiffness:
    """Starts the same everywhere, passing waves of up to `cutoff` cycles."""

    def __init__(self, basis: Basis, cutoff: float, colour: Colour) -> None:
        size, self.colour = basis.size, colour
        self._intervals, self._density = basis.intervals, basis.t.size / basis.intervals
        self._sixth, self._third = _Difference(SMOOTH_ORDER, size), _Difference(STEADY_ORDER, size)
        # In an open series no difference may reach from the end round to the start.
        self._has_sixth, self._has_third = (
            basis.closed | (np.arange(size) < size - order) for order in (SMOOTH_ORDER, STEADY_ORDER)
        )
        reach = np.arange(-math.ceil(3 * _POOL_KNOTS), math.ceil(3 * _POOL_KNOTS) + 1)
        self._neighbours = banded.windows(size, reach)
        self._shares = np.exp(-0.5 * (reach / _POOL_KNOTS) ** 2) * (
            basis.closed | (self._neighbours == np.arange(size)[:, None] + reach)
        )
        self._shares /= self._shares.sum(axis=1, keepdims=True)
        cycles = np.array(min(cutoff, basis.intervals / 2))
        self._pull = pull = self._density / colour(cycles)
        self.smooth = (
            self._bounded(_FIRST_SMOOTH * pull / self._gain(cycles) ** SMOOTH_ORDER) * self._has_sixth
        )
        self.steady = np.full(size, _UNTAUGHT_STEADY * pull) * self._has_third
        self._first, self.still = _Difference(STILL_ORDER, size), np.zeros(size)
        self._has_first = basis.closed | (np.arange(size) < size - STILL_ORDER)
        self._taught = False
        seen = basis.project(np.ones(basis.t.size)) > 0.1 * self._density
        seen = seen[banded.windows(size, np.arange(STEADY_ORDER + 1))]
        self._inner = seen.all(axis=1) & self._has_third
        self._edge = seen.any(axis=1) & ~seen.all(axis=1) & self._has_third

    def band(self) -> FloatArray:
        return self._sixth.band(self.smooth) + self._third.band(self.steady) + self._first.band(self.still)

    def learn(self, coefficients: FloatArray, inverse: FloatArray, noise: float) -> None:
        """One step towards the weights under which the readings are likeliest (MacKay's update).

        At that point, each weight times its squared difference equals the share of that difference which
        the readings decide: its prior variance less its posterior variance, times the weight.
        """
        sixth, third = (each.of(coefficients / noise) ** 2 for each in (self._sixth, self._third))
        third_after = self._third.variance(inverse)
        # Sixth differences are third differences of third differences, and the prior is far better
        # conditioned in terms of those.
        precision = self._third.band(self.smooth)
        precision[:, 0] += _RIDGE * precision[:, 0] + self.steady + ~self._has_third
        prior = banded.solve(precision, np.zeros((coefficients.size, 0)))[1]
        decided = self._third.variance(prior) - self._sixth.variance(inverse)
        self.smooth = self._updated(self.smooth, decided, sixth) * self._has_sixth
        if self._taught:
            decided = prior[:, 0] - third_after
            self.steady = self._updated(self.steady, decided, third, _STEADY_BY_HABIT) * self._has_third
        else:
            expected = self._pooled((third + np.abs(third_after)) * self._has_third)
            self.steady, self._taught = self._bounded(_FIRST_STEADY / expected) * self._has_third, True
        if self._edge.any() and self._inner.any():
            # Readings on one side only would let the curve fly off, so expect the usual jerk there.
            usual = self._bounded(1 / (np.mean(third[self._inner]) + 1e-12))
            self.steady[self._edge] = np.maximum(self.steady[self._edge], usual)

    def hold_dwells(self, coefficients: FloatArray, inverse: FloatArray, noise: float) -> None:
        """For the last round only: learning beside it would sharpen each small step into a pulse."""
        near = banded.windows(coefficients.size, np.arange(-1, 2))
        squared, doubt = (
            np.abs(each * self._has_first)[near] @ _STILL_POOL
            for each in (self._first.of(coefficients / noise) ** 2, self._first.variance(inverse))
        )
        still = _STILL * doubt / ((squared + doubt) ** 2 + 1e-60)
        self.still = np.minimum(still, _STILLEST * self._pull) * self._has_first

    def share_rejected(self, cycles: FloatArray) -> FloatArray:
        """Roughly how much of a wave of so many cycles the curve would leave in the residuals."""
        some = slice(None, None, max(1, self.smooth.size // 64))
        gain = self._gain(cycles)
        penalty = np.outer(self.smooth[some], gain**SMOOTH_ORDER) + np.outer(
            self.steady[some], gain**STEADY_ORDER
        )
        # The power of sinc is what six boxes leave of the wave, squared.
        pull = self._density * np.sinc(cycles / self._intervals) ** 12 / self.colour(cycles)
        return np.asarray(np.mean(penalty / (penalty + pull), axis=0))

    def _gain(self, cycles: FloatArray) -> FloatArray:
        """The power gain of one difference."""
        return np.asarray((2 * np.sin(np.pi * cycles / self._intervals)) ** 2)

    def _updated(
        self, weight: FloatArray, decided: FloatArray, squared: FloatArray, habit: float = 0.0
    ) -> FloatArray:
        ratio = (np.maximum(self._pooled(weight * decided), 1e-6) + habit) / (
            self._pooled(weight * squared) + 1e-9
        )
        return self._bounded(weight * ratio * np.clip(ratio, 0.2, 5.0) ** (_STRIDE - 1))

    def _pooled(self, values: FloatArray) -> FloatArray:
        return np.asarray(np.einsum("nk,nk->n", values[self._neighbours], self._shares))

    def _bounded(self, weight: FloatArray) -> FloatArray:
        return np.clip(weight, _LOOSEST * self._density, _STIFFEST * self._density)

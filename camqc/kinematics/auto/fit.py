"""The penalised least-squares fit of a spline and waves, and the rounds in which it tunes itself."""

import math
from collections.abc import Iterator

import numpy as np

from camqc.kinematics.auto import banded
from camqc.kinematics.auto.basis import Basis
from camqc.kinematics.auto.overshoot import overshoot
from camqc.kinematics.auto.stiffness import Stiffness
from camqc.kinematics.auto.waves import evidence_needed, sinusoids, suspects
from camqc.kinematics.motion import FloatArray

_ROUNDS = 7
_ROUND_OF_WEIGHING = 1
_ROUNDS_OF_SEARCH = (2, 4)
_RIDGE = 1e-13  # keeps a long gap solvable; it pulls towards the last solution, so leaves no bias
_MOST_CAUTION = 4.0
_QUIETEST_SHARE = 0.05  # of the mean variance


class Fit:
    """Values of order 1 at the places of `basis`. Every change is followed by `_solve`."""

    def __init__(
        self, basis: Basis, values: FloatArray, cutoff: float, noise: float, waves: list[float]
    ) -> None:
        self.basis, self.noise, self._caution = basis, noise, 1.0
        self._values, self._stiffness = values, Stiffness(basis, cutoff)
        self._coefficients = np.zeros(basis.size)
        self._set_weights(np.ones(values.size))
        self._set_waves(waves)
        self._solve()

    def tune(self, least_noise: float, cells: int) -> None:
        """Learn the noise, the stiffness and the waves from the readings."""
        for round_ in range(_ROUNDS):
            residuals = self._values - self.curve(0)
            self._learn_noise(residuals, least_noise)
            self._stiffness.learn(self._coefficients, self._inverse, self._doubt)
            if round_ == _ROUND_OF_WEIGHING:
                self._weigh(residuals, least_noise)
            if round_ in _ROUNDS_OF_SEARCH:
                scores = residuals * self._weight / (self._doubt * math.sqrt(self._weight.mean()))
                if found := suspects(scores, self.basis, cells, self._stiffness, self._waves):
                    self._set_waves(self._waves + found)
            if round_ == _ROUNDS - 1 and (proven := list(self._proven_waves())) != self._waves:
                self._set_waves(proven)
            self._solve()

    def curve(self, derivative: int, basis: Basis | None = None) -> FloatArray:
        """At the readings, or at the places of another `basis`."""
        rows = (
            sinusoids(self._waves, (basis or self.basis).t, derivative) if basis or derivative else self._rows
        )
        return np.asarray(
            (basis or self.basis).curve(self._coefficients, derivative) + self._amplitudes @ rows
        )

    def deviation(self, derivative: int, basis: Basis) -> FloatArray:
        """The posterior standard deviation of `curve`."""
        beyond_spline = sinusoids(self._waves, basis.t, derivative)
        for row, taken_up in zip(beyond_spline, self._taken_up.T, strict=True):
            row -= basis.curve(taken_up, derivative)
        variance = basis.variance(self._inverse, derivative)
        variance += (self._wave_covariance @ beyond_spline * beyond_spline).sum(axis=0)
        return np.asarray(self._doubt * np.sqrt(np.abs(variance)))

    def overshoot(self, derivative: int) -> FloatArray:
        """At the readings."""
        spline = self.basis.curve(self._coefficients, derivative)
        without_waves = self._values - self._amplitudes @ self._rows
        return overshoot(self.basis.t, without_waves, spline, derivative, self.noise, self.basis.closed)

    @property
    def _doubt(self) -> float:
        """The noise against which a feature must prove itself."""
        return self.noise * self._caution

    def _set_weights(self, weight: FloatArray) -> None:
        self._weight, self._gram = weight, self.basis.gram(weight)

    def _set_waves(self, waves: list[float]) -> None:
        self._waves, self._rows = waves, sinusoids(waves, self.basis.t)
        targets = np.vstack([self._values, self._rows])
        weighted = targets * self._weight
        self._right = np.column_stack([self.basis.project(row) for row in weighted])
        self._products = weighted[1:] @ targets.T

    def _solve(self) -> None:
        """Fit the spline to the values and to each wave, and then the waves to what it cannot take up."""
        band, right = self._gram + self._stiffness.band(), self._right.copy()
        right[:, 0] += _RIDGE * band[:, 0] * self._coefficients
        band[:, 0] *= 1 + _RIDGE
        solved, self._inverse = banded.solve(band, right)
        self._taken_up = solved[:, 1:]
        left = self._products - right[:, 1:].T @ solved
        self._wave_covariance = np.linalg.inv(left[:, 1:] + 1e-10 * self._values.size * np.eye(len(left)))
        self._amplitudes = self._wave_covariance @ left[:, 0]
        self._coefficients = solved[:, 0] - self._taken_up @ self._amplitudes

    def _learn_noise(self, residuals: FloatArray, least_noise: float) -> None:
        freedom = residuals.size - banded.trace_of_product(self._gram, self._inverse) - self._amplitudes.size
        if freedom > 1:
            self.noise = math.sqrt(self._weight @ residuals**2 / freedom)
        self.noise = max(self.noise, least_noise)

    def _weigh(self, residuals: FloatArray, least_noise: float) -> None:
        """Trust the flanks less where they scatter more, as they do when the angles are unsteady."""
        steepness, scatter = self.curve(1) ** 2, residuals**2
        excess = steepness - steepness.mean()
        # Breusch and Pagan's test, in Koenker's form: the correlation, in standard errors.
        if excess @ scatter <= 3.5 * math.sqrt(excess @ excess) * scatter.std() + 1e-30:
            return
        variance = scatter.mean() + excess * min(
            excess @ scatter / (excess @ excess), scatter.mean() / steepness.mean()
        )
        variance = np.maximum(
            variance / scatter.mean(), max(_QUIETEST_SHARE, (least_noise / self.noise) ** 2)
        )
        if variance.max() < 1.5 * variance.min():  # as when only the base circle's digit stands still
            return
        # A stem that sticks and slips leaves heavy tails (a kurtosis well over the normal 3), and errors
        # that last for several readings and look like motion.
        kurtosis = np.mean((scatter / variance) ** 2) / np.mean(scatter / variance) ** 2
        self._caution = float(np.clip(1 + 1.5 * (kurtosis - 3.5), 1.0, _MOST_CAUTION))
        self._set_weights(1 / variance)
        self._set_waves(self._waves)

    def _proven_waves(self) -> Iterator[float]:
        for index, wave in enumerate(self._waves):
            pair = slice(2 * index, 2 * index + 2)
            amplitude = self._amplitudes[pair] / self._doubt
            if amplitude @ np.linalg.solve(self._wave_covariance[pair, pair], amplitude) > evidence_needed(
                wave
            ):
                yield wave

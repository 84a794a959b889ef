"""The penalised least-squares fit of a spline and waves, and the rounds in which it tunes itself."""

import math
from collections.abc import Iterator

import numpy as np

from camqc.kinematics.auto import banded
from camqc.kinematics.auto.basis import Basis
from camqc.kinematics.auto.overshoot import overshoot
from camqc.kinematics.auto.scatter import scatter_by_slope
from camqc.kinematics.auto.stiffness import Stiffness
from camqc.kinematics.auto.waves import evidence_needed, follow_the_slope, sinusoids, suspects
from camqc.kinematics.motion import FloatArray

_ROUNDS = 7
_ROUND_OF_WEIGHING = 1
_ROUNDS_OF_SEARCH = (2, 4)
_LOWEST_ANGLE_ORDER, _MOST_READINGS_A_RIPPLE = 20, 20  # a longer wave is always the cam's
_RIDGE = 1e-13  # keeps a long gap solvable; it pulls towards the last solution, so leaves no bias
_WAVE_RIDGE = 1e-10  # for each reading; the spline can take up a long wave almost wholly


class Fit:
    """A fit to values of about unit size at the places of `basis`, equally stiff everywhere until tuned."""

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
        """Learn the noise, the stiffness and the waves. The readings lie on or near `cells` even steps."""
        for round_ in range(_ROUNDS):
            residuals = self.residuals()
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
        self._disown_angle_errors(cells)

    def residuals(self) -> FloatArray:
        return np.asarray(self._values - self.basis.curve(self._coefficients) - self._amplitudes @ self._rows)

    def curve(self, derivative: int, basis: Basis) -> FloatArray:
        """At the places of `basis`."""
        waves = (self._amplitudes * self._is_motion) @ sinusoids(self._waves, basis.t, derivative)
        return np.asarray(basis.curve(self._coefficients, derivative) + waves)

    def deviation(self, derivative: int, basis: Basis) -> FloatArray:
        """The posterior standard deviation of `curve`."""
        beyond_spline = sinusoids(self._waves, basis.t, derivative) * self._is_motion[:, None]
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
        self._is_motion = np.ones(2 * len(waves), bool)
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
        ridge = _WAVE_RIDGE * self._values.size * np.eye(len(left))
        self._wave_covariance = np.linalg.inv(left[:, 1:] + ridge)
        self._amplitudes = self._wave_covariance @ left[:, 0]
        self._coefficients = solved[:, 0] - self._taken_up @ self._amplitudes

    def _learn_noise(self, residuals: FloatArray, least_noise: float) -> None:
        freedom = residuals.size - banded.trace_of_product(self._gram, self._inverse) - self._amplitudes.size
        if freedom > 1:
            self.noise = math.sqrt(self._weight @ residuals**2 / freedom)
        self.noise = max(self.noise, least_noise)

    def _weigh(self, residuals: FloatArray, least_noise: float) -> None:
        if scatter := scatter_by_slope(residuals, self.curve(1, self.basis), (least_noise / self.noise) ** 2):
            self._caution = scatter.caution
            self._set_weights(scatter.weight)
            self._set_waves(self._waves)

    def _disown_angle_errors(self, cells: int) -> None:
        """Such waves stay in the fit, so as not to pass for noise, but are left out of the curves."""
        waves = np.array(self._waves)
        fine = waves > max(_LOWEST_ANGLE_ORDER, self._values.size / _MOST_READINGS_A_RIPPLE)
        if not fine.any():
            return
        self._is_motion = np.repeat(~fine, 2)
        ripple, slope = self._values - self.curve(0, self.basis), self.curve(1, self.basis)
        fine[fine] = follow_the_slope(waves[fine].tolist(), ripple, slope, self.basis.t, cells)
        self._is_motion = np.repeat(~fine, 2)

    def _proven_waves(self) -> Iterator[float]:
        count = self._values.size
        for index, wave in enumerate(self._waves):
            pair = slice(2 * index, 2 * index + 2)
            amplitude = self._amplitudes[pair] / self._doubt
            evidence = amplitude @ np.linalg.solve(self._wave_covariance[pair, pair], amplitude)
            # The noise was judged with the wave taken out, which flatters it in a short series.
            if count * math.log1p(abs(float(evidence)) / count) > evidence_needed(wave, self.basis.closed):
                yield wave

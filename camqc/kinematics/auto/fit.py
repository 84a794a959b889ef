"""The penalised least-squares fit of a spline, waves and wander, and the rounds in which it tunes itself."""

import copy
import math

import numpy as np

from camqc.kinematics.auto import banded
from camqc.kinematics.auto.basis import Basis
from camqc.kinematics.auto.overshoot import overshoot
from camqc.kinematics.auto.path import Path
from camqc.kinematics.auto.scatter import scatter_by_slope
from camqc.kinematics.auto.stiffness import Stiffness
from camqc.kinematics.auto.wander import Wander
from camqc.kinematics.auto.waves import follow_the_slope, proven, sinusoids, suspects
from camqc.kinematics.motion import FloatArray

_ROUNDS = 7
_ROUND_OF_WEIGHING = 1
_ROUNDS_OF_SEARCH = (2, 4)
_BENEFIT_OF_DOUBT = 8.0  # the spline may be hiding part of a wave, so a suspect gets a trial
_ANY_SUSPECT = 50.0  # a benefit above the evidence that any wave needs
_TALLEST_WAVE = 0.01  # of the range
_LOWEST_ANGLE_ORDER, _MOST_READINGS_A_RIPPLE = 20, 20  # a longer wave is always the cam's
_RIDGE = 1e-13  # keeps a long gap solvable; it pulls towards the last solution, so leaves no bias
_WAVE_RIDGE = 1e-10  # for each reading; the spline can take up a long wave almost wholly


class Fit:
    """A fit to values of about unit size at the places of `basis`, equally stiff everywhere until tuned."""

    def __init__(
        self,
        basis: Basis,
        values: FloatArray,
        cutoff: float,
        noise: float,
        waves: list[float],
        wander: Wander | None = None,
    ) -> None:
        self.basis, self.wander, self._values, self._caution = basis, wander, values, 1.0
        self._path = path = Path(basis, wander) if wander else None
        self.noise = path.noise if path else noise
        self._stiffness = Stiffness(basis, cutoff, path.power if path else np.ones_like)
        self._coefficients = np.zeros(basis.size)
        self._set_weights(np.ones(values.size))
        self._set_waves(waves)
        self._solve()

    def tune(self, least_noise: float, cells: int, most_noise: float = math.inf) -> None:
        """Learn the noise, the stiffness and the waves. The readings lie on or near `cells` even steps.

        Beside wander the noise stays as it was found, since residuals would hold some of both.
        """
        for round_ in range(_ROUNDS):
            residuals = self.residuals()
            if not self.wander:
                self._learn_noise(residuals, least_noise, most_noise)
            self._stiffness.learn(self._coefficients, self._inverse, self._doubt)
            if round_ == _ROUND_OF_WEIGHING:
                self._weigh(residuals, least_noise)
            if round_ in _ROUNDS_OF_SEARCH and (found := self._suspects(residuals, cells, _BENEFIT_OF_DOUBT)):
                self._set_waves(self.waves + (self._without_harmonics(found) if self.wander else found))
            if round_ == _ROUNDS - 1:
                self._stiffness.hold_dwells(self._coefficients, self._inverse, self._doubt)
                if (kept := self._proven_waves()) != self.waves:
                    self._set_waves(kept)
            self._solve()
        self._disown_angle_errors(cells)

    def with_one_more_wave(self, cells: int) -> "Fit":
        """The likeliest, however slight its evidence."""
        return self._with_waves(self._suspects(self.residuals(), cells, _ANY_SUSPECT)[:1])

    def residuals(self) -> FloatArray:
        return np.asarray(self.without_waves() - self.basis.curve(self._coefficients) - self._wandered)

    def without_waves(self) -> FloatArray:
        return np.asarray(self._values - self._amplitudes @ self._rows)

    def curve(self, derivative: int, basis: Basis) -> FloatArray:
        """At the places of `basis`."""
        waves = (self._amplitudes * self._is_motion) @ sinusoids(self.waves, basis.t, derivative)
        return np.asarray(self.spline(derivative, basis) + waves)

    def spline(self, derivative: int, basis: Basis) -> FloatArray:
        """`curve` without the waves."""
        return basis.curve(self._coefficients, derivative)

    def deviation(self, derivative: int, basis: Basis) -> FloatArray:
        """The posterior standard deviation of `curve`."""
        beyond_spline = sinusoids(self.waves, basis.t, derivative) * self._is_motion[:, None]
        for row, taken_up in zip(beyond_spline, self._taken_up.T, strict=True):
            row -= basis.curve(taken_up, derivative)
        variance = basis.variance(self._inverse, derivative)
        variance += (self._wave_covariance @ beyond_spline * beyond_spline).sum(axis=0)
        return np.asarray(self._doubt * np.sqrt(np.abs(variance)))

    def overshoot(self, derivative: int) -> FloatArray:
        """At the readings."""
        spline = self.spline(derivative, self.basis)
        if self.wander:
            noise = self.wander.deviation + self.wander.scatter
        else:  # the noise of an exact table is only its floor
            noise = min(self.noise, 2 * float(self.residuals().std()))
        return overshoot(self.basis.t, self.without_waves(), spline, derivative, noise, self.basis.closed)

    @property
    def _doubt(self) -> float:
        """The noise against which a feature must prove itself."""
        return self.noise * self._caution

    def _set_weights(self, weight: FloatArray) -> None:
        self._weight, self._gram = weight, self.basis.gram(weight)
        if self._path:
            self._path_gram = self._path.gram(weight)

    def _set_waves(self, waves: list[float]) -> None:
        self.waves, self._rows = waves, sinusoids(waves, self.basis.t)
        self._is_motion = np.ones(2 * len(waves), bool)
        targets = np.vstack([self._values, self._rows])
        weighted = targets * self._weight
        parts: list[Basis | Path] = [self.basis, self._path] if self._path else [self.basis]
        self._right = np.column_stack(
            [np.column_stack([part.project(row) for part in parts]).ravel() for row in weighted]
        )
        self._products = weighted[1:] @ targets.T

    def _solve(self) -> None:
        """Fit the spline to the values and to each wave, and then the waves to what it cannot take up."""
        band, right = self._gram + self._stiffness.band(), self._right.copy()
        spline = slice(None, None, 2 if self._path else 1)
        right[spline, 0] += _RIDGE * band[:, 0] * self._coefficients
        band[:, 0] *= 1 + _RIDGE
        if self._path:
            band, own = self._path_gram.copy(), band
            band[spline, spline] = own
        solved, inverse = banded.solve(band, right)
        self._inverse, self._taken_up = inverse[spline, spline], solved[spline, 1:]
        left = self._products - right[:, 1:].T @ solved
        ridge = _WAVE_RIDGE * self._values.size * np.eye(len(left))
        self._wave_covariance = np.asarray(np.linalg.inv(left[:, 1:] + ridge), dtype=np.float64)
        self._amplitudes = self._wave_covariance @ left[:, 0]
        solution = solved[:, 0] - solved[:, 1:] @ self._amplitudes
        self._coefficients = solution[spline]
        self._wandered = self._path.curve(solution[1::2]) if self._path else 0.0

    def _learn_noise(self, residuals: FloatArray, least_noise: float, most_noise: float) -> None:
        freedom = residuals.size - banded.trace_of_product(self._gram, self._inverse) - self._amplitudes.size
        if freedom > 1:
            self.noise = math.sqrt(self._weight @ residuals**2 / freedom)
        self.noise = max(min(self.noise, most_noise), least_noise)

    def _weigh(self, residuals: FloatArray, least_noise: float) -> None:
        if scatter := scatter_by_slope(residuals, self.curve(1, self.basis), (least_noise / self.noise) ** 2):
            self._caution = scatter.caution
            # Beside wander the noise is not learnt again, and is that of the usual reading.
            self._set_weights(scatter.weight / (np.median(scatter.weight) if self.wander else 1.0))
            self._set_waves(self.waves)

    def _disown_angle_errors(self, cells: int) -> None:
        """Such waves stay in the fit, so as not to pass for noise, but are left out of the curves."""
        waves = np.array(self.waves)
        fine = waves > max(_LOWEST_ANGLE_ORDER, self._values.size / _MOST_READINGS_A_RIPPLE)
        if not fine.any():
            return
        self._is_motion = np.repeat(~fine, 2)
        ripple, slope = self._values - self.curve(0, self.basis) - self._wandered, self.curve(1, self.basis)
        fine[fine] = follow_the_slope(waves[fine].tolist(), ripple, slope, self.basis.t, cells)
        self._is_motion = np.repeat(~fine, 2)

    def _suspects(self, residuals: FloatArray, cells: int, benefit: float) -> list[float]:
        scores = residuals * self._weight / (self._doubt * math.sqrt(self._weight.mean()))
        return suspects(scores, self.basis, cells, self._stiffness, self.waves, benefit)

    def _without_harmonics(self, found: list[float]) -> list[float]:
        """A lobe's own tall harmonics can pass for waves, and its finer detail would then pass for wander."""
        amplitudes = self._with_waves(found)._amplitudes[2 * len(self.waves) :].reshape(-1, 2)
        return [wave for wave, pair in zip(found, amplitudes, strict=True) if np.hypot(*pair) < _TALLEST_WAVE]

    def _with_waves(self, more: list[float]) -> "Fit":
        other = copy.copy(self)
        other._set_waves(self.waves + more)
        other._solve()
        return other

    def _proven_waves(self) -> list[float]:
        amplitudes = self._amplitudes / self._doubt
        return proven(self.waves, amplitudes, self._wave_covariance, self.basis)

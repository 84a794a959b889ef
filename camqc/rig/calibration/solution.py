"""Least squares on the differences between turns, under noise whose size and kind are found with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.linalg import helmert, lapack

from camqc.kinematics.motion import FloatArray
from camqc.readings.accuracy import Accuracy
from camqc.rig.calibration.cells import Cells
from camqc.rig.calibration.terms import OWN, PHASE, ZERO, Term, expected_size

# One for each of `Cells.noise_kinds`.
_FIRST_NOISE = np.array([1e-3, 2e-3, 1e-3, 5e-3, 5e-3, 5e-3, 0.1]) ** 2
_QUIET_NOISE = np.array([2e-4, 5e-4, 5e-4, 1e-3, 2e-3, 2e-3, 0.1]) ** 2
_QUIET_WEIGHT = 0.3  # in degrees of freedom: it keeps a kind that the turns say little about from vanishing
_LEAST_NOISE = 1e-4**2


@dataclass(frozen=True)
class Sizes:
    """Variances: of each kind of noise, and of the terms, where the turns have shown them."""

    accuracy: Accuracy | None
    at_motor: bool = False
    noise: FloatArray = field(default_factory=lambda: _FIRST_NOISE)
    terms: Mapping[Term, float] = field(default_factory=dict)

    def expected(self, term: Term) -> float:
        return expected_size(term, self.accuracy, self.at_motor) ** 2

    def of(self, term: Term) -> float:
        return self.terms.get(term) or self.expected(term)


class Problem:
    def __init__(self, cells: Cells, terms: Sequence[Term], left_out: int | None = None) -> None:
        self.cells, self.terms = cells, tuple(terms)
        blocks = [cells.shapes(term) for term in terms]
        ends = np.cumsum([block.shape[2] for block in blocks]).tolist()
        self.places = {term: slice(*span) for term, *span in zip(terms, [0, *ends], ends, strict=False)}
        self.shapes = np.concatenate(blocks, axis=2)
        used = np.arange(len(cells.turns)) != left_out
        self.design = differences(self.shapes[used])
        self.readings = differences(cells.deviation_mm[used, :, None])[..., 0]
        self.kinds = cells.noise_kinds

    def tuned(self, sizes: Sizes, rounds: int) -> "Solution":
        """With the sizes that make the differences most likely (restricted maximum likelihood)."""
        solution = Solution(self, sizes)
        for _ in range(rounds):
            before, solution = solution.cost, Solution(self, solution.better_sizes())
            if abs(before - solution.cost) < 0.1:
                break
        return solution


class Solution:
    def __init__(self, problem: Problem, sizes: Sizes) -> None:
        self.problem, self.sizes = problem, sizes
        noise = np.tensordot(sizes.noise, problem.kinds, 1) + _LEAST_NOISE * np.eye(problem.cells.count)
        self.weight, log_noise = _inverse(noise)
        self.weighted = self.weigh(problem.design)
        design, weighted = (each.reshape(-1, each.shape[2]) for each in (problem.design, self.weighted))
        prior = np.concatenate([np.full(at.stop - at.start, sizes.of(t)) for t, at in problem.places.items()])
        scale = np.sqrt(np.outer(prior, prior))
        shrunk, log_gain = _inverse(design.T @ weighted * scale + np.eye(prior.size))
        self.covariance: FloatArray = shrunk * scale
        self.coefficients: FloatArray = self.covariance @ (weighted.T @ problem.readings.ravel())
        left = problem.readings - problem.design @ self.coefficients
        self.pull: FloatArray = self.weight @ left  # of each cell on the fit
        misfit = np.sum(left * self.pull) + np.sum(self.coefficients**2 / prior)
        self.cost = float(misfit + left.shape[1] * log_noise + log_gain)  # -2 log likelihood

    def weigh(self, columns: FloatArray) -> FloatArray:
        return np.asarray(self.weight @ columns.reshape(len(columns), -1)).reshape(columns.shape)

    def value(self, term: Term) -> FloatArray:
        return self.coefficients[self.problem.places[term]]

    def uncertainty(self, term: Term) -> float:
        return float(np.sqrt(np.diag(self.covariance)[self.problem.places[term]].mean()))

    def significance(self, term: Term) -> float:
        """Chi-square."""
        at, value = self.problem.places[term], self.value(term)
        return float(value @ np.linalg.solve(self.covariance[at, at], value))

    def hides_part_of(self, term: Term) -> bool:
        """Whether some mix of its shapes is so alike in every turn that it passes for the cam's form."""
        at = self.problem.places[term]
        seen, whole = (
            each[..., at].reshape(-1, at.stop - at.start)
            for each in (self.problem.design, self.problem.shapes)
        )
        return bool(np.linalg.eigvalsh(seen.T @ seen)[0] < 0.01 * np.mean(np.sum(whole**2, axis=0)))

    @cached_property
    def unexplained_mm(self) -> FloatArray:
        """(turn, cell): the cam's form and the noise."""
        return np.asarray(self.problem.cells.deviation_mm - self.problem.shapes @ self.coefficients)

    @property
    def spread_mm(self) -> float:
        """Of the turns about their mean, once the terms are taken out."""
        return float(np.sqrt(self.unexplained_mm.var(axis=0, ddof=1).mean()))

    def better_sizes(self) -> Sizes:
        """Each variance becomes the square that it explains over the degrees of freedom that it takes."""
        problem, sizes = self.problem, self.sizes
        cells, repeats = problem.readings.shape
        spent = (self.weighted.reshape(cells * repeats, -1) @ self.covariance).reshape(cells, -1)
        free = repeats * self.weight - spent @ self.weighted.reshape(cells, -1).T
        squares = np.tensordot(problem.kinds, self.pull @ self.pull.T) * sizes.noise**2
        freedom = np.maximum(np.tensordot(problem.kinds, free) * sizes.noise, 0.0)
        noise = (squares + _QUIET_WEIGHT * _QUIET_NOISE) / (freedom + _QUIET_WEIGHT)
        terms = {}
        for term in problem.terms:
            if term not in (ZERO, PHASE):
                value, weight = self.value(term), _QUIET_WEIGHT if term in OWN else 1.0
                seen = value.size * max(0.0, 1 - self.uncertainty(term) ** 2 / sizes.of(term))
                terms[term] = float(value @ value + weight * sizes.expected(term)) / (seen + weight)
        return Sizes(sizes.accuracy, sizes.at_motor, noise, terms)


def differences(columns: FloatArray) -> FloatArray:
    """From (turn, cell, column) to (cell, difference, column). Their noises are independent and alike."""
    return np.asarray(helmert(len(columns)) @ columns.transpose(1, 0, 2))


def _inverse(matrix: FloatArray) -> tuple[FloatArray, float]:
    """Of a covariance, with the logarithm of its determinant."""
    root = np.linalg.cholesky(matrix)
    lower = lapack.dpotri(root, lower=True)[0]
    return lower + np.tril(lower, -1).T, 2 * float(np.log(np.diag(root)).sum())

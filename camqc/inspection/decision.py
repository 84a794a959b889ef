"""The decision rule: errors, limits and uncertainties in; an outcome and its worst place out."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from camqc.inspection.result import Contribution, Outcome
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import Limit

_LEAST_LISTED = 0.02  # of U; such a line changes it by 0.02 %
_ROUNDING = 1e-9  # limits are inclusive, and arithmetic must not tip an error that equals one


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The two sides of a 95 % interval for the worst error among many places.

    To pass, only the truly worst place matters, and its reading is within `to_pass` of the truth. To
    fail, any one place is enough, so noise has as many chances as there are places: `to_fail` covers
    them all at once. A check reports the side that faces its limit.
    """

    sources: tuple[tuple[str, str], ...]  # name and cure
    to_pass_squares: FloatArray  # a row a source, and a column a place
    to_fail_squares: FloatArray

    @cached_property
    def to_pass(self) -> FloatArray:
        return np.asarray(np.sqrt(self.to_pass_squares.sum(axis=0)))

    @cached_property
    def to_fail(self) -> FloatArray:
        return np.asarray(np.sqrt(self.to_fail_squares.sum(axis=0)))

    def at(self, places: np.ndarray) -> "Uncertainty":
        return replace(
            self,
            to_pass_squares=self.to_pass_squares[:, places],
            to_fail_squares=self.to_fail_squares[:, places],
        )

    def budget(self, place: int, is_beyond: bool) -> tuple[Contribution, ...]:
        sizes = np.sqrt((self.to_fail_squares if is_beyond else self.to_pass_squares)[:, place])
        least = _LEAST_LISTED * np.linalg.norm(sizes)
        lines = [
            Contribution(name, float(size), cure)
            for (name, cure), size in zip(self.sources, sizes, strict=True)
        ]
        return tuple(
            sorted((line for line in lines if line.uncertainty > least), key=lambda line: -line.uncertainty)
        )


@dataclass(frozen=True)
class Decision:
    outcome: Outcome
    place: int
    error: float
    uncertainty: float
    excess: float  # how far the error is beyond its limit; negative inside it
    noise_reach: float  # the largest error that noise alone is likely to show anywhere
    budget: tuple[Contribution, ...]


def coverage_factor(freedom: float, places: int = 1) -> float:
    """Student's t that holds `places` errors at once with 95 % probability, by Fisher's expansion."""
    z = NormalDist().inv_cdf(1 - 0.025 / places)
    return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)


def decide(error: FloatArray, limit: Limit, uncertainty: Uncertainty) -> Decision:
    excess = np.maximum(error - limit.upper, limit.lower - error)
    facing = np.where(excess > _ROUNDING, uncertainty.to_fail, uncertainty.to_pass)
    failing = excess - facing > _ROUNDING
    doubtful = ~(excess + facing <= _ROUNDING)  # written so that NaN never passes
    if failing.any():
        outcome, deciding = Outcome.FAIL, failing
    elif doubtful.any():
        outcome, deciding = Outcome.INCONCLUSIVE, doubtful
    else:
        outcome, deciding = Outcome.PASS, ~doubtful
    place = int(np.argmax(np.where(deciding, excess, -np.inf)))
    size, reach, beyond, noise_reach = (
        float(each[place]) for each in (error, facing, excess, uncertainty.to_fail)
    )
    return Decision(
        outcome, place, size, reach, beyond, noise_reach, uncertainty.budget(place, beyond > _ROUNDING)
    )

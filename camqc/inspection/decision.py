"""The decision rule: errors, limits and uncertainties in; an outcome and its worst place out."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from camqc.inspection.result import Outcome
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import Limit, Rule

_ROUNDING = 1e-9  # limits are inclusive, and arithmetic must not tip an error that equals one


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The two sides of a 95 % interval for the worst error among many places.

    To pass, only the truly worst place matters, and its reading is within `to_pass` of the truth. To
    fail, any one place is enough, so noise has as many chances as there are places: `to_fail` covers
    them all at once. A check reports the side that faces its limit.
    """

    to_pass: FloatArray
    to_fail: FloatArray

    def at(self, places: np.ndarray) -> "Uncertainty":
        return Uncertainty(self.to_pass[places], self.to_fail[places])


@dataclass(frozen=True)
class Decision:
    outcome: Outcome
    place: int
    error: float
    uncertainty: float
    excess: float  # how far the error is beyond its limit; negative inside it
    noise_reach: float  # the largest error that noise alone is likely to show anywhere


def coverage_factor(freedom: float, places: int = 1) -> float:
    """Student's t that holds `places` errors at once with 95 % probability, by Fisher's expansion."""
    z = NormalDist().inv_cdf(1 - 0.025 / places)
    return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)


def expand(
    rule: Rule,
    random_variance: FloatArray,
    common_variance: FloatArray | float,
    freedom: float,
    places: int,
    stairs: float = 0.0,
) -> Uncertainty:
    """`common_variance` belongs to errors that all places share, such as the zero's: they get one chance.

    `stairs` is the error that rounding can build up where it runs on from station to station.
    """
    if rule is Rule.SIMPLE:
        return Uncertainty(np.zeros_like(random_variance), np.zeros_like(random_variance))
    one, every = coverage_factor(freedom), coverage_factor(freedom, places)
    return Uncertainty(
        one * np.sqrt(random_variance + common_variance),
        np.sqrt(np.maximum(every**2 * random_variance, stairs**2) + one**2 * common_variance),
    )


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
    figures = (float(each[place]) for each in (error, facing, excess, uncertainty.to_fail))
    return Decision(outcome, place, *figures)

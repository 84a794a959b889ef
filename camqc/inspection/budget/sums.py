"""The U of one figure that rests on several turns, or on more than readings."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from camqc.inspection.budget.budget import Budget
from camqc.inspection.budget.one_rig import ANGLE
from camqc.inspection.budget.source import SIGMA_PER_U
from camqc.inspection.decision import Uncertainty
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import Rule


class Term(NamedTuple):
    """The readings of one turn, times weights."""

    budget: Budget
    weights: FloatArray


class Doubt(NamedTuple):
    """A line of the budget that is in no turn's readings."""

    name: str
    cure: str
    sigma: float
    is_fault: bool = False


def uncertainty_of(terms: Iterable[Term], doubts: Iterable[Doubt], rule: Rule) -> Uncertainty:
    """Turns err independently, but for the errors of the rig's angle, which each meets at the same places."""
    weights: dict[Budget, FloatArray] = {}
    for budget, each in terms:
        weights[budget] = weights.get(budget, 0.0) + each
    squares: dict[str, float] = defaultdict(float)
    cures: dict[str, str] = {}
    shared: dict[tuple[object, ...], list[FloatArray]] = defaultdict(list)
    for budget, each in weights.items():
        own, info = budget.of_weights(each), budget.comparison.trace.info
        for (name, cure), square in zip(own.sources, own.to_pass_squares[:, 0], strict=True):
            squares[name] += square
            cures.setdefault(name, cure)
        for source in (
            line.source for line in budget.lines if line.source.name == ANGLE and ANGLE in squares
        ):
            if source.shapes_mm:
                shared[info.rig, info.shaft_zero_deg, len(source.shapes_mm)].append(
                    np.array(source.shapes_mm) @ each
                )
    for effects in shared.values():
        together = np.square(np.sum(effects, axis=0)).sum() - np.square(effects).sum()
        squares[ANGLE] = max(squares[ANGLE] + together / SIGMA_PER_U**2, 0.0)
    for doubt in doubts:
        if doubt.sigma and (doubt.is_fault or rule is not Rule.SIMPLE):
            squares[doubt.name] += (doubt.sigma / SIGMA_PER_U) ** 2
            cures.setdefault(doubt.name, doubt.cure)
    column = np.reshape(list(squares.values()), (-1, 1))
    return Uncertainty(tuple((name, cures[name]) for name in squares), column, column)

"""Whether one turn pulls the calibration further than noise could, as one that lost its zero does."""

import math
from typing import NamedTuple

import numpy as np

from camqc.rig.calibration.solution import Problem, Solution
from camqc.rig.calibration.terms import STEM

_BEYOND_CHANCE = 8.0  # times the mean square that leaving out a sound turn moves the angle error


class Influence(NamedTuple):
    """The turn without which the rest agree best, and the most that leaving out one moves the result."""

    turn: str
    angle_deg: float  # RMS
    stem_mm: float


def undue_influence(solution: Solution) -> Influence | None:
    problem, turns = solution.problem, solution.problem.cells.turns
    if len(turns) < 3:
        return None
    waves = [term for term in problem.terms if term.kind == "angle"]
    costs, undue = [], []
    for at in range(len(turns)):
        without = Solution(Problem(problem.cells, problem.terms, left_out=at), solution.sizes)
        costs.append(without.cost)
        square = sum(np.mean((without.value(term) - solution.value(term)) ** 2) for term in waves)
        expected = sum(without.uncertainty(term) ** 2 - solution.uncertainty(term) ** 2 for term in waves)
        if square > _BEYOND_CHANCE * max(expected, 1e-7):
            stem_mm = abs(float(without.value(STEM)[0] - solution.value(STEM)[0]))
            undue.append((math.sqrt(square), stem_mm))
    return Influence(turns[int(np.argmin(costs))].name, *max(undue)) if undue else None

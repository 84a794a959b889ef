"""Whether one turn pulls the calibration further than noise could, as one that lost its zero does."""

import math
from typing import NamedTuple

import numpy as np

from camqc.rig.calibration.solution import Problem, Solution
from camqc.rig.calibration.terms import STEM

_BEYOND_CHANCE = 5.5  # times the mean square that leaving out a sound turn moves the angle error


class Influence(NamedTuple):
    """How far the result moves without that turn."""

    turn: str
    angle_deg: float  # RMS
    stem_mm: float


def undue_influence(solution: Solution) -> Influence | None:
    problem, turns = solution.problem, solution.problem.cells.turns
    if len(turns) < 3:
        return None
    waves = [term for term in problem.terms if term.kind == "angle"]
    worst, influence = _BEYOND_CHANCE, None
    for at, turn in enumerate(turns):
        without = Solution(Problem(problem.cells, problem.terms, left_out=at), solution.sizes)
        square = sum(np.mean((without.value(term) - solution.value(term)) ** 2) for term in waves)
        expected = sum(without.uncertainty(term) ** 2 - solution.uncertainty(term) ** 2 for term in waves)
        if (ratio := float(square) / max(expected, 1e-7)) > worst:
            stem_mm = abs(float(without.value(STEM)[0] - solution.value(STEM)[0]))
            worst, influence = ratio, Influence(turn.name, math.sqrt(square), stem_mm)
    return influence

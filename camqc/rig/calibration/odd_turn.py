"""The one turn that disagrees with the rest, as one that lost its zero or was of another cam does.

It is named and not dropped, since it may be the only sign of a zero that does not repeat.
"""

from dataclasses import replace

import numpy as np

from camqc.rig.calibration.solution import Problem, Solution
from camqc.rig.calibration.terms import SLIP

_FEWEST_TO_OUTVOTE = 4
_SLIP_DEG = 0.01
_CLEARLY = 10.0  # in -2 log likelihood
_SPREAD = 2.5  # times a sound turn's


def odd_turn(solution: Solution) -> str:
    """Its name, or ""."""
    problem, turns = solution.problem, solution.problem.cells.turns
    if len(turns) < _FEWEST_TO_OUTVOTE:
        return ""
    if solution.sizes.of(SLIP) > _SLIP_DEG**2:
        steady = replace(solution.sizes, terms={**solution.sizes.terms, SLIP: solution.sizes.expected(SLIP)})
        others = (Problem(problem.cells, problem.terms, left_out=at) for at in range(len(turns)))
        needs = [Solution(each, steady).cost - Solution(each, solution.sizes).cost for each in others]
        least, next_least = sorted(needs)[:2]
        if least < 0 and next_least > least + _CLEARLY:  # without that turn alone, nothing slips
            return turns[needs.index(least)].name
    left_mm = solution.unexplained_mm
    spreads_mm = (left_mm - np.median(left_mm, axis=0)).std(axis=1)
    stands_out = spreads_mm.max() > _SPREAD * np.median(spreads_mm) + 5e-4
    return turns[int(spreads_mm.argmax())].name if stands_out else ""

"""The one turn that disagrees with the rest, as one that lost its zero or was of another cam does.

It is named and not dropped, since it may be the only sign of a zero that does not repeat.
"""

import numpy as np

from camqc.rig.calibration.solution import Problem, Solution
from camqc.rig.calibration.terms import SLIP

_FEWEST_TO_OUTVOTE = 4
_SLIP_DEG = 0.01
_SLIP_LEFT = 0.45  # without the odd turn, against without a sound one
_SPREAD = 2.5  # times a sound turn's


def odd_turn(solution: Solution) -> str:
    """Its name, or ""."""
    problem, turns = solution.problem, solution.problem.cells.turns
    if len(turns) < _FEWEST_TO_OUTVOTE:
        return ""
    if solution.sizes.of(SLIP) > _SLIP_DEG**2:
        others = (Problem(problem.cells, problem.terms, left_out=at) for at in range(len(turns)))
        slips_deg = [np.linalg.norm(Solution(each, solution.sizes).value(SLIP)) for each in others]
        if min(slips_deg) < _SLIP_LEFT * np.median(slips_deg):
            return turns[int(np.argmin(slips_deg))].name
    left_mm = solution.unexplained_mm
    spreads_mm = (left_mm - np.median(left_mm, axis=0)).std(axis=1)
    stands_out = spreads_mm.max() > _SPREAD * np.median(spreads_mm) + 5e-4
    return turns[int(spreads_mm.argmax())].name if stands_out else ""

"""How the cam really lay in each turn, and whether that is what the operator said."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import signed_angle_deg
from camqc.readings.accuracy import Accuracy
from camqc.rig.calibration.cam import Cam, Clamped, Taken, whole_turn
from camqc.rig.calibration.cells import Cells
from camqc.rig.calibration.solution import Problem, Sizes, Solution
from camqc.rig.calibration.terms import USUAL

_CELL_DEG = 5.0  # enough to tell lobes and ends apart, and quick
_LEAST_MOVE_DEG = 10.0
_BETTER = 4.0  # in -2 log likelihood
_DECISIVE = 30.0
# A flawless symmetrical cam always fits a little better as never flipped, since friction then needs no terms.
_WIDER, _BEYOND_FRICTION_MM = 1.4, 0.002


def clamped(cam: Cam, taken: Sequence[Taken], accuracy: Accuracy | None) -> list[Clamped]:
    """Refuses turns from which a calibration would be wrong."""
    both_ways = [_placed(cam, each) for each in taken]
    turns = [turn for turn, _ in both_ways]
    if len(turns) < 2:
        return turns
    for one, other in combinations(turns, 2):
        if np.array_equal(one.lift_mm, other.lift_mm) and one.flipped != other.flipped:
            raise InputError(f"{other.name} has the very readings of {one.name}. Give each turn once.")
    solution = Problem(Cells(cam, turns, _CELL_DEG), USUAL).tuned(Sizes(accuracy), 6)
    for _ in range(4 if cam.like_lobes > 1 else 0):
        if (matched := _with_lobes_matched(solution, range(len(turns)))) is solution:
            break
        solution = matched.problem.tuned(solution.sizes, 6)
    turns = list(solution.problem.cells.turns)
    _require_moved(cam, turns)
    if cam.can_flip:
        _require_true_ends(solution, [other for _, other in both_ways])
    return turns


def _changed(solution: Solution, changes: dict[int, Clamped]) -> Solution:
    cells = solution.problem.cells
    turns = [changes.get(at, turn) for at, turn in enumerate(cells.turns)]
    return Solution(Problem(Cells(cells.cam, turns, _CELL_DEG, like=cells), USUAL), solution.sizes)


def _placed(cam: Cam, taken: Taken) -> tuple[Clamped, Clamped]:
    """As given, and the other way round."""
    if taken.flipped and not cam.can_flip:
        raise InputError(
            f"{taken.name} cannot be used end for end: the tip is offset, and the part does not give the "
            "cam's shape. Add base_radius and [follower] to the part, or leave out the flipped turns."
        )
    turn = cam.placed(whole_turn(taken), taken.flipped)
    other = cam.placed(turn, not turn.flipped) if cam.can_flip else turn
    # A form error can make a symmetrical design fit a little better the wrong way round.
    if turn.misfit_mm > 2 * other.misfit_mm + 0.03:
        cam.require_fit(other)
        raise _wrong_end([turn])
    cam.require_fit(turn)
    return turn, other


def _with_lobes_matched(solution: Solution, which: Iterable[int]) -> Solution:
    """Like lobes differ only by their errors. Each turn is moved on by lobes until those agree best."""
    lobes = solution.problem.cells.cam.like_lobes
    for at in which:
        turn = solution.problem.cells.turns[at]
        for lobe in range(1, lobes):
            tried = _changed(solution, {at: replace(turn, phase_deg=turn.phase_deg + lobe * 360 / lobes)})
            if tried.cost < solution.cost - _BETTER:
                solution = tried
    return solution


def _require_moved(cam: Cam, turns: list[Clamped]) -> None:
    lobes = cam.like_lobes
    for one, other in combinations(turns, 2):
        apart_deg = abs(signed_angle_deg(one.phase_deg - other.phase_deg))
        if one.flipped == other.flipped and apart_deg < _LEAST_MOVE_DEG / lobes:
            alike = f", or a whole number of its {lobes} like lobes from there" if lobes > 1 else ""
            raise InputError(
                f"{other.name} was not re-clamped: the cam lies as it did in {one.name}{alike}. Loosen it, "
                f"turn it {60 / lobes:.0f}° or more on the spindle, clamp it and take the turn again. The "
                "angles must count from the rig's zero, not from the cam's."
            )


def _require_true_ends(solution: Solution, others: list[Clamped]) -> None:
    """A symmetrical design shows which way round it lay only by its errors."""
    turns = solution.problem.cells.turns
    doubtful = [at for at, turn in enumerate(turns) if others[at].misfit_mm < 3 * turn.misfit_mm + 0.03]
    flipped = [at for at in doubtful if turns[at].flipped]
    suspects = [[at] for at in reversed(doubtful)] + ([flipped] if 1 < len(flipped) < len(turns) else [])
    tried = [
        (_with_lobes_matched(_changed(solution, {at: others[at] for at in suspect}), suspect), suspect)
        for suspect in suspects
    ]
    if tried:
        best, suspect = min(tried, key=lambda pair: round(pair[0].cost, 1))
        if best.cost < solution.cost - _BETTER:
            other, stated = (each.problem.tuned(each.sizes, 10) for each in (best, solution))
            by_chance_mm = math.hypot(_WIDER * other.spread_mm, _BEYOND_FRICTION_MM)
            if other.cost < stated.cost - _DECISIVE and stated.spread_mm > by_chance_mm:
                raise _wrong_end([turns[at] for at in suspect])


def _wrong_end(turns: list[Clamped]) -> InputError:
    names = ", ".join(turn.name for turn in turns)
    if turns[0].flipped:
        return InputError(
            f"{names}: the cam was not end for end, though given as flipped. Turn it end for end and measure "
            "again, or give such a turn among those that are not flipped."
        )
    return InputError(
        f"{names}: the cam was end for end, or the rig turned backwards. Put the cam the right way round and "
        "measure again, or give such a turn among the flipped ones."
    )

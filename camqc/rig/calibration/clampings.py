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
    turns = [_placed(cam, each) for each in taken]
    if len(turns) < 2:
        return turns
    for one, other in combinations(turns, 2):
        if np.array_equal(one.lift_mm, other.lift_mm) and one.flipped != other.flipped:
            raise InputError(f"{other.name} has the very readings of {one.name}. Give each turn once.")
    solution = _problem(cam, turns).tuned(Sizes(accuracy), 6)
    for _ in range(4 if cam.like_lobes > 1 else 0):
        before, turns = turns, _with_lobes_matched(cam, turns, range(len(turns)), solution.sizes)
        if turns == before:
            break
        solution = _problem(cam, turns).tuned(solution.sizes, 6)
    _require_moved(cam, turns)
    if cam.can_flip:
        _require_true_ends(cam, turns, solution)
    return turns


def _problem(cam: Cam, turns: Sequence[Clamped]) -> Problem:
    return Problem(Cells(cam, turns, _CELL_DEG), USUAL)


def _placed(cam: Cam, taken: Taken) -> Clamped:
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
    return turn


def _with_lobes_matched(cam: Cam, turns: list[Clamped], which: Iterable[int], sizes: Sizes) -> list[Clamped]:
    """Like lobes differ only by their errors. Each turn is moved on by lobes until those agree best."""
    cost = Solution(_problem(cam, turns), sizes).cost
    for at in which:
        turn = turns[at]
        for lobe in range(1, cam.like_lobes):
            moved = replace(turn, phase_deg=turn.phase_deg + lobe * 360 / cam.like_lobes)
            tried = [*turns[:at], moved, *turns[at + 1 :]]
            if (new_cost := Solution(_problem(cam, tried), sizes).cost) < cost - _BETTER:
                turns, cost = tried, new_cost
    return turns


def _require_moved(cam: Cam, turns: list[Clamped]) -> None:
    lobes = cam.like_lobes
    for one, other in combinations(turns, 2):
        apart_deg = abs(signed_angle_deg(one.phase_deg - other.phase_deg))
        if one.flipped == other.flipped and apart_deg < _LEAST_MOVE_DEG / lobes:
            alike = f", or a whole number of its {lobes} like lobes from there" if lobes > 1 else ""
            raise InputError(
                f"{other.name} was not re-clamped: the cam lies as it did in {one.name}{alike}. Loosen it, "
                f"turn it about {105 / lobes:.0f}° on the spindle, clamp it and take the turn again. The "
                "angles must count from the rig's zero, not from the cam's."
            )


def _require_true_ends(cam: Cam, turns: list[Clamped], solution: Solution) -> None:
    """A symmetrical design shows which way round it lay only by its errors."""
    others = [cam.placed(turn, not turn.flipped) for turn in turns]
    doubtful = [at for at, turn in enumerate(turns) if others[at].misfit_mm < 3 * turn.misfit_mm + 0.03]
    flipped = [at for at in doubtful if turns[at].flipped]
    suspects = [[at] for at in reversed(doubtful)] + ([flipped] if 1 < len(flipped) < len(turns) else [])
    tried = []
    for suspect in suspects:
        changed = [others[at] if at in suspect else turn for at, turn in enumerate(turns)]
        if cam.like_lobes > 1:
            changed = _with_lobes_matched(cam, changed, suspect, solution.sizes)
        tried.append((Solution(_problem(cam, changed), solution.sizes), suspect))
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

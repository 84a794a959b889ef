"""Draghilev's method: follow the curve of solutions along its tangent, so that dead points are ordinary."""

import math
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.lab.linkage.system import Corrected, System

_LONGEST_STEP = 0.06
_SHARPEST_BEND = 0.15  # radians in one step
_CROSSING_STEP = 1e-4  # branches closer than this are taken to cross
_CORNER_STEP = 1e-7  # a bend that is still sharp at this scale is a corner, as on some cams
_SHORTEST_STEP = 1e-9
_MOST_TRIES = 6000


@dataclass(frozen=True, eq=False)
class Curve:
    """Solutions close enough together that a chord leads from each to the next."""

    nodes: FloatArray
    closed: bool  # the last node is then the first, with angles whole turns on
    jammed: bool
    change_points: int


def trace_curve(system: System, start: FloatArray, tangent: FloatArray, travel: float) -> Curve:
    """From `start` until the curve closes or ends, or the drive has gone `travel`, in scaled units."""
    nodes, step, change_points = [start], _LONGEST_STEP / 4, 0
    inverse = np.linalg.pinv(system.correct(start[None], tangent).matrix[0])
    for _ in range(_MOST_TRIES):
        here = nodes[-1]
        found = system.correct((here + step * tangent)[None], tangent)
        # The signed minors turn about where two branches cross, and where a long step jumps between them.
        crossed = bool(found.solved[0] and np.linalg.det(inverse @ found.matrix[0]) < 0)
        if not _is_sound(found, here, tangent, step) or (crossed and step > _CROSSING_STEP):
            step /= 2
            if step < _SHORTEST_STEP:
                return Curve(np.array(nodes), False, True, change_points)
            continue
        there = found.x[0]
        change_points += crossed
        if (end := _start_again(system, start, here, there)) is not None:
            return Curve(np.array([*nodes, end]), True, False, change_points)
        nodes.append(there)
        travel -= float(np.linalg.norm((there - here)[system.drive]))  # a chord, so never too much
        if travel <= 0:
            return Curve(np.array(nodes), False, False, change_points)
        tangent = found.tangent[0] / np.linalg.norm(found.tangent[0])
        inverse = np.linalg.pinv(np.vstack([found.matrix[0, :-1], tangent]))
        step = min(1.5 * step, _LONGEST_STEP)
    raise InputError(
        f"{system.linkage.source}: the linkage does not come back to its start. Check the equations, or say "
        f"for how many seconds it runs{'' if math.isinf(travel) else ' (fewer than now)'}, as in: "
        f"drive {system.linkage.drive.name} at 1 for 5"
    )


def _is_sound(found: Corrected, here: FloatArray, tangent: FloatArray, step: float) -> bool:
    """Whether a step stayed on its branch."""
    advance = float(found.tangent[0] @ tangent)
    if not found.solved[0] or advance < 0.5:
        return False
    stretch = float(np.linalg.norm(found.x[0] - here)) / step
    if step < _CORNER_STEP:
        return stretch < 50
    return max(stretch, float(np.linalg.norm(found.tangent[0])) / advance) < 1 / math.cos(_SHARPEST_BEND)


def _start_again(system: System, start: FloatArray, here: FloatArray, there: FloatArray) -> FloatArray | None:
    """The start, with angles whole turns on, if the step from `here` to `there` comes to it."""
    scalars, turn = list(system.linkage.scalars), 2 * math.pi / system.scale
    end = start.copy()
    end[scalars] += (turn * np.rint((there - start) / turn))[scalars]
    chord = there - here
    along = float((end - here) @ chord / (chord @ chord))
    nearest = here + along * chord
    if not 1e-6 < along < 1.02 or np.linalg.norm(nearest - end) > np.linalg.norm(chord):
        return None
    on_curve = system.correct(nearest[None], chord / np.linalg.norm(chord)).x[0]
    first, last = system.points(np.array([start, end]))
    same = np.abs(on_curve - end).max() < 1e-7 and np.abs(first - last).max() < 1e-7 * system.size
    return end if same else None

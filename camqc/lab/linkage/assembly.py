"""One assembled position near the file's guess, and the way it starts to move."""

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.lab.linkage.system import SOLVED, System

_LONGEST_MOVE = 0.2  # of the linkage's size, so that it keeps to the branch that was guessed
_SHAKES = 6
_PROBE = 1e-3


def assemble(system: System) -> FloatArray:
    """The drive stays where it was put if it can, and otherwise moves as little as will do."""
    shakes = np.random.default_rng(0).normal(0, 0.1, (_SHAKES, system.guess.size))
    attempts = [(system.guess, mobility) for mobility in (0.0, 1e-3, 1.0)]
    tried = []
    for start, drive_mobility in [*attempts, *((system.guess + shake, 1.0) for shake in shakes)]:
        x, miss = _descend(system, start, drive_mobility)
        if miss < SOLVED:
            system.weigh_at(x)
            return x
        tried.append((miss, x))
    raise _cannot_assemble(system, min(tried, key=lambda each: each[0])[1])


def first_tangent(system: System, x: FloatArray, speed: float) -> FloatArray:
    """The Jacobian's null vector, whose components are in proportion to its signed minors.

    A positive speed makes an unknown grow, and turns a point anticlockwise as seen from +z. A point on a
    straight path sets off towards +x, or else +y, or else +z.
    """
    _, strengths, directions = np.linalg.svd(np.vstack([np.nan_to_num(system.misses(x[None])[1][0]), 0 * x]))
    _check_freedoms(system, x.size - int((strengths > 1e-7).sum()))
    tangent: FloatArray = directions[-1]
    now = tangent[system.drive]
    senses = list(now)
    if now.size > 1:
        soon = system.correct((x + _PROBE * tangent)[None], tangent).tangent[0, system.drive]
        senses.insert(0, (now[0] * soon[1] - now[1] * soon[0]) / 10)
    sense = next((each for each in senses if abs(each) > 1e-7), 1.0)
    return tangent if (sense > 0) == (speed > 0) else -tangent


def _descend(system: System, x: FloatArray, drive_mobility: float) -> tuple[FloatArray, float]:
    """Levenberg-Marquardt, to the least miss that can be reached from `x`."""
    mobility = np.ones(x.size)
    mobility[system.drive] = drive_mobility
    (values,), (slopes,) = system.misses(x[None])
    if not np.isfinite(values + slopes.sum(axis=1)).all():
        return x, np.inf
    damping = 1e-10
    for _ in range(150):
        if np.linalg.norm(values) < 1e-15 or damping > 1e4:
            break
        left, strengths, right = np.linalg.svd(slopes * mobility, full_matrices=False)
        move = mobility * (right.T @ (strengths / (strengths**2 + damping) * (left.T @ values)))
        trial = x - move / max(1.0, float(np.abs(move).max()) / _LONGEST_MOVE)
        (new_values,), (new_slopes,) = system.misses(trial[None])
        if np.linalg.norm(new_values) < np.linalg.norm(values) and np.isfinite(new_slopes).all():
            x, values, slopes, damping = trial, new_values, new_slopes, max(damping / 10, 1e-16)
        else:
            damping *= 10
    return x, float(np.linalg.norm(values))


def _cannot_assemble(system: System, x: FloatArray) -> InputError:
    linkage = system.linkage
    scaled, written = np.abs(system.misses(x[None])[0][0]), np.abs(system.written_misses(x[None])[0])
    worst = int(np.argmax(scaled))  # the first NaN, if there is one
    start = f"{linkage.source}, line {linkage.equations[worst].line}: the linkage cannot be assembled."
    if np.isnan(scaled[worst]):
        return InputError(
            f'{start} This equation has no value at the start. Check it, and the "near" positions.'
        )
    lines = {
        each.line for each, miss in zip(linkage.equations, scaled, strict=True) if miss > scaled[worst] / 5
    }
    others = [str(line) for line in sorted(lines - {linkage.equations[worst].line})]
    conflict = f", in conflict with line{'s' * (len(others) > 1)} {', '.join(others)}" if others else ""
    return InputError(
        f"{start} At best this equation misses by {written[worst]:.3g}{conflict}. "
        'Change the lengths, or put the "near" positions closer to where the points belong.'
    )


def _check_freedoms(system: System, freedoms: int) -> None:
    linkage = system.linkage
    counts = f"{len(linkage.equations)} equations in {system.guess.size} unknowns"
    if freedoms == 0:
        raise InputError(f"{linkage.source}: the linkage is rigid, with {counts}. Remove an equation.")
    if freedoms > 1 and len(linkage.equations) >= system.guess.size - 1:
        raise InputError(
            f"{linkage.source}: the linkage can start in more than one way. One equation repeats the others, "
            'or the links start in line. Replace that equation, or move the "near" positions.'
        )
    if freedoms > 1:
        raise InputError(
            f"{linkage.source}: the linkage has {freedoms} freedoms, with {counts}, and the drive takes one. "
            "Add an equation for each of the others: a path for a point, or a place that is swept."
        )

"""Johnson's method: nudge the readings, each by very little, until their second differences run smoothly.

Nudging one reading by k changes the second differences round it by +k, −2k and +k.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.lab.worksheet.readings import checked_series

_THIRD_DIFFERENCE = (-1.0, 3.0, -3.0, 1.0)
_MOST_ITERATIONS = 80
_TIE_BREAK = 1e-10  # among equally smooth answers, the one with the smallest nudges


def roughness(second_differences: FloatArray) -> float:
    """RMS change from each second difference to the next: what Johnson's method makes small."""
    changes = np.diff(second_differences)
    changes = changes[np.isfinite(changes)]
    return math.sqrt(np.mean(changes**2)) if changes.size else math.nan


def johnson_nudges(readings: ArrayLike, bound: float, *, periodic: bool = True) -> FloatArray:
    """What to add to each reading, none beyond ±`bound`, for the smoothest second differences.

    Smoothest means the least sum of squares of their changes. NaN is a missing reading, and is not nudged.
    """
    from scipy import sparse

    values = checked_series(readings, fewest=4)
    if not 1e-9 <= bound < math.inf:
        raise InputError(
            f"The bound on a nudge is {bound:g}. Give one above zero, such as the gauge's last digit."
        )
    count = values.size
    windows = (np.arange(count if periodic else count - 3)[:, None] + np.arange(4)) % count
    windows = windows[np.isfinite(values[windows]).all(axis=1)]
    if not len(windows):
        raise InputError("Johnson's method needs four readings in a row. Fill in the blanks.")
    places = np.repeat(np.arange(len(windows)), 4), windows.ravel()
    third = sparse.csr_array((np.tile(_THIRD_DIFFERENCE, len(windows)), places), shape=(len(windows), count))
    curvature = third.T @ third + _TIE_BREAK * sparse.eye_array(count)
    return bound * _least_within_unit_box(curvature, third.T @ (third @ np.nan_to_num(values)) / bound)


def _least_within_unit_box(curvature: Any, slope: FloatArray) -> FloatArray:
    """Minimises x·Cx/2 + slope·x for x within ±1, by a primal-dual interior-point method.

    SciPy's bounded least squares needs a dense matrix to converge here, which a fine turn makes too slow.
    """
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    side = np.array([[1.0], [-1.0]])  # rows are the lower and the upper bound
    room = np.ones((2, slope.size))
    force = 1.0 + np.maximum(side * slope, 0.0)
    for _ in range(_MOST_ITERATIONS):
        x, gap = (room[0] - room[1]) / 2, float(np.mean(room * force))
        if gap < 1e-13:
            break
        aim = 0.1 * gap / room
        system = curvature + sparse.diags_array((force / room).sum(axis=0))
        move = side * spsolve(system.tocsc(), aim[0] - aim[1] - curvature @ x - slope)
        push = aim - force - force / room * move
        length = 1 / max(1.0, float(np.max([-move / room, -push / force])) / 0.99)
        room, force = room + length * move, force + length * push
    return np.asarray(np.clip((room[0] - room[1]) / 2, -1.0, 1.0))

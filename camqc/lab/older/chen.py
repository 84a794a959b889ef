"""Chen's synthesis: the displacement that has a prescribed acceleration."""

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.lab.worksheet.readings import checked_series


def chen_displacement(second_differences: ArrayLike, start: float, end: float) -> FloatArray:
    """The values y0 to yN from `start` to `end` whose N − 1 second differences are exactly those given."""
    prescribed = checked_series(second_differences, fewest=1, name="The second differences")
    if np.isnan(prescribed).any() or np.isnan(checked_series([start, end], 2, "The two ends")).any():
        raise InputError("Chen's method needs both ends and every second difference between them.")
    # Summing twice gives Chen's Σ (n − i) d2[i]. Adding a straight line then meets the two ends.
    bend = np.concatenate([[0.0, 0.0], np.cumsum(np.cumsum(prescribed))])
    return bend + np.linspace(start, end - bend[-1], bend.size)

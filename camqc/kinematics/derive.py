"""One way in to every method of differentiation."""

import math

import numpy as np
from numpy.typing import ArrayLike

from camqc.kinematics.differences import by_stencils
from camqc.kinematics.motion import Estimate

METHODS = ("raw", "adjusted")


def derive(values: ArrayLike, step: float, method: str = "adjusted", periodic: bool = True) -> Estimate:
    """Lift, velocity, acceleration and jerk from equally spaced readings, per unit of `step`.

    A periodic series is one closed turn, without a repeat of its first reading.
    """
    readings = np.asarray(values, dtype=np.float64)
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if readings.ndim != 1 or readings.size < 3:
        raise ValueError("values must be one row of at least 3 readings")
    if not (math.isfinite(step) and step > 0):
        raise ValueError(f"step must be a positive number, not {step!r}")
    return by_stencils(readings, step, method, periodic=periodic)

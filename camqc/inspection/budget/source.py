"""One line of the budget, as the errors that it may put into the probe's readings."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np

from camqc.kinematics.motion import FloatArray

# A ± bound of which nothing more is known is a rectangular distribution.
SIGMA_PER_BOUND = 1 / math.sqrt(3)
SIGMA_PER_U = 1 / 1.96  # for an error that is to count at just its own size


@dataclass(frozen=True, eq=False)
class Source:
    """Arrays have one value a station of the comparison."""

    name: str
    cure: str
    _: KW_ONLY
    shapes_mm: tuple[FloatArray, ...] = ()  # independent of one another, each at one standard deviation
    misfits_mm: tuple[FloatArray, ...] = ()  # the same, for what is left after the fits, or made by them
    variance: FloatArray | None = None  # of errors that have no set shape
    alike_deg: float = 0.0  # how far such errors run on
    freedom: float = math.inf  # of the estimate of their size
    stairs_mm: float = 0.0  # amplitude of a wave of any order that they may build up
    jump_mm: float = 0.0  # a step that may lie anywhere
    is_fault: bool = False  # of the measuring; even simple acceptance does not fail a cam for it
    is_redrawn: bool = False  # by a second look, which gives it a second chance to flatter the cam


def independent_shapes(covariance: FloatArray, shapes: FloatArray) -> FloatArray:
    """From shapes, one a row, whose amounts have this covariance."""
    sizes, directions = np.linalg.eigh(covariance)
    return np.asarray((directions * np.sqrt(np.abs(sizes))).T @ shapes)

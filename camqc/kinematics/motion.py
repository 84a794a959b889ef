"""The records that kinematics returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
ComplexArray = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class Motion:
    """Displacement and its first three derivatives. NaN marks a value that cannot be known."""

    lift: FloatArray
    velocity: FloatArray
    acceleration: FloatArray
    jerk: FloatArray


@dataclass(frozen=True, eq=False)
class Estimate(Motion):
    """Motion recovered from readings.

    `noise` is the standard deviation of the readings' independent scatter, and `wander` that of the error
    which neighbours share, or 0.0 if none shows. `band` is the half-width of each curve's 95 % band.
    Methods with fixed weights give none of them.
    """

    noise: float | None = None
    band: Motion | None = None
    wander: float | None = None


def frozen_array(values: ArrayLike) -> FloatArray:
    """A read-only copy, so that a record cannot change under its readers."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def signed_angle_deg(angle_deg: ArrayLike) -> FloatArray:
    """The same direction, from -180° up to 180°."""
    return (np.asarray(angle_deg, dtype=np.float64) + 180.0) % 360.0 - 180.0


def runs(marked: BoolArray) -> list[tuple[int, int]]:
    """The start of each unbroken run, and the index after its end."""
    edges = np.flatnonzero(np.diff(np.r_[False, marked, False])).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))

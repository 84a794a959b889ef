"""Velocity and acceleration of a point in one, two or three dimensions, from its positions in time."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError, suggest
from camqc.kinematics.derive import METHODS, derive_at
from camqc.kinematics.differences import STENCILS, apply_stencil
from camqc.kinematics.motion import FloatArray

LAG = 6  # the adjusted values reach this many samples to each side


@dataclass(frozen=True, eq=False)
class TrackMotion:
    """Each array is indexed [sample, axis]. NaN marks a value that cannot be known."""

    time_s: FloatArray
    position: FloatArray
    velocity: FloatArray
    acceleration: FloatArray
    jerk: FloatArray
    snap: FloatArray

    @property
    def speed(self) -> FloatArray:
        return lengths(self.velocity)

    @property
    def acceleration_magnitude(self) -> FloatArray:
        return lengths(self.acceleration)


def lengths(vectors: FloatArray) -> FloatArray:
    return np.asarray(np.linalg.norm(vectors, axis=-1))


def derive_track(
    time_s: ArrayLike, position: ArrayLike, method: str = "adjusted", period_s: float | None = None
) -> TrackMotion:
    """Differentiates each coordinate of `position[sample, axis]` by "raw", "adjusted" or "auto".

    NaN marks a sample at which the point was hidden. Give `period_s` where the samples are one whole
    cycle, without a repeat of the first. Otherwise "adjusted" gives NaN for the first and last six.
    """
    times, points = np.asarray(time_s, dtype=np.float64), np.asarray(position, dtype=np.float64)
    points = points[:, None] if points.ndim == 1 else points
    if method not in METHODS:
        raise InputError(f'"{method}" is not a method. {suggest(method, METHODS)}')
    if times.ndim != 1 or points.ndim != 2 or len(points) != times.size or not 1 <= points.shape[1] <= 3:
        raise InputError("Give one row of one to three coordinates for each time.")
    if not (np.isfinite(times).all() and (np.diff(times) > 0).all()) or np.isinf(points).any():
        raise InputError("Times must rise, and positions must be finite, or NaN where the point is hidden.")
    if period_s is not None and times.size and not np.ptp(times) < period_s < math.inf:
        raise InputError("The period must be longer than the times given. Leave out a repeat of the first.")
    # Fixed weights must stop at a gap. "auto" takes any spacing, so it is given only what was seen.
    used = np.isfinite(points).all(axis=1) if method == "auto" else np.ones(times.size, dtype=bool)
    curves = np.full((5, *points.shape), np.nan)
    for axis, values in enumerate(points[used].T):
        found = derive_at(times[used], values, method, period_s)
        snap = derive_at(times[used], found.acceleration, "raw", period_s).acceleration
        curves[:, used, axis] = found.lift, found.velocity, found.acceleration, found.jerk, snap
    return TrackMotion(times, *curves)


def accelerometer_miss(motion: TrackMotion, measured: FloatArray) -> float:
    """RMS difference from a measured acceleration. The ends are left off, so that methods compare fairly."""
    miss = (motion.acceleration[:, 0] - measured)[LAG:-LAG]
    miss = miss[np.isfinite(miss)]
    return math.sqrt(np.mean(miss**2)) if miss.size else math.nan


class Sample(NamedTuple):
    time_s: float
    position: FloatArray
    velocity: FloatArray
    acceleration: FloatArray


class TrackStream:
    """Adjustment calculus on positions as they arrive, `step_s` apart from time zero.

    Each result comes six samples late, and equals that of `derive_track`.
    """

    def __init__(self, step_s: float) -> None:
        if not 1e-15 < step_s < 1e15:
            raise InputError("The time step must be above zero.")
        self._step_s = step_s
        self._window = np.empty((0, 0))  # [axis, sample], the newest last
        self._count = 0

    def push(self, position: ArrayLike) -> Sample | None:
        """Takes the next position, NaN if it was hidden. Gives the sample six before it, if there was one."""
        point = np.atleast_1d(np.asarray(position, dtype=np.float64))
        if not self._count and point.ndim == 1 and 1 <= point.size <= 3:
            self._window = np.full((point.size, 2 * LAG + 1), np.nan)
        if not point.size or point.shape != self._window.shape[:1] or np.isinf(point).any():
            raise InputError("Give one to three finite coordinates, and as many each time.")
        self._window = np.column_stack([self._window[:, 1:], point])
        self._count += 1
        if self._count <= LAG:
            return None
        curves = (
            apply_stencil(self._window, stencil, periodic=False)[:, LAG] / self._step_s**order
            for order, stencil in enumerate(STENCILS["adjusted"][:3])
        )
        return Sample((self._count - 1 - LAG) * self._step_s, *curves)

    def finish(self) -> list[Sample]:
        """The samples still owed when the positions end. The stream then starts afresh."""
        owed = [self.push(np.full(len(self._window), np.nan)) for _ in range(LAG if self._count else 0)]
        self._count = 0
        return [sample for sample in owed if sample is not None]

"""Velocity and acceleration of a point in one, two or three dimensions, from its positions in time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError, suggest
from camqc.files.tracks.recording import Track
from camqc.kinematics.derive import METHODS, derive_at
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


def motion_of(track: Track, method: str) -> TrackMotion:
    return derive_track(track.time_s, track.position, method, track.period_s)

"""Velocity and acceleration of readings, for display. A verdict never depends on these."""

import math

import numpy as np

from camqc.kinematics.derive import derive_at
from camqc.kinematics.motion import Estimate, FloatArray, Motion
from camqc.readings.trace import Trace
from camqc.readings.turn import fold

_WIDEST_GAP_IN_A_TURN_DEG = 20.0


def derive_stations(angle_deg: FloatArray, lift_mm: FloatArray, method: str = "auto") -> Estimate:
    """Motion per radian at stations that rise within one turn, as in a `Turn` or an `Inspection`.

    "raw" and "adjusted" give NaN where they would reach across a gap. "auto" widens its band there.
    """
    return derive_at(np.radians(angle_deg), lift_mm, method, 2 * math.pi)


def derive_arc(angle_deg: FloatArray, lift_mm: FloatArray, method: str = "auto") -> Estimate:
    """Motion per radian along part of a turn, one value for each reading in the order given.

    The arc may cross 0° and run either way. Readings at one angle are averaged. With fewer than
    three angles the derivatives are NaN.
    """
    stations_deg, station = np.unique(np.unwrap(angle_deg, period=360.0).round(9), return_inverse=True)
    mean_mm = np.bincount(station, lift_mm) / np.bincount(station)
    found = derive_at(np.radians(stations_deg), mean_mm, method, None)
    return Estimate(
        *_at(found, station), found.noise, found.band and Motion(*_at(found.band, station)), found.wander
    )


def _at(motion: Motion, index: np.ndarray) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    return motion.lift[index], motion.velocity[index], motion.acceleration[index], motion.jerk[index]


def derive_trace(trace: Trace, method: str) -> tuple[FloatArray, Estimate]:
    """The rig's angles and the motion there. Readings that leave out much of the turn are an open arc."""
    turn = fold(trace)
    missing_deg = np.where(turn.gap_follows, turn.spacing_deg, 0.0)
    if missing_deg.max() <= max(_WIDEST_GAP_IN_A_TURN_DEG, 2.5 * turn.step_deg):
        return turn.angle_deg, derive_stations(turn.angle_deg, turn.lift_mm, method)
    first = int(np.argmax(missing_deg)) + 1
    angle_deg, lift_mm = np.roll(turn.angle_deg, -first), np.roll(turn.lift_mm, -first)
    return angle_deg, derive_arc(angle_deg, lift_mm, method)

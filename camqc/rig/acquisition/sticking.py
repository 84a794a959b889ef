"""The marks that a sticking stem leaves in a turn's readings. Stations not yet taken are NaN."""

import numpy as np

from camqc.kinematics.motion import FloatArray

LONGEST_STICK_DEG = 30.0
_OPEN_SHARE = 0.25  # of the lift: far more than drift or lost steps leave a turn open by


def stuck_before(lift_mm: FloatArray, station: int, step_deg: float, agree_mm: float) -> range:
    """Stations on a flank at which the reading stood still, before catching up at this one."""
    if station < 4 or not abs(jump_mm := lift_mm[station] - lift_mm[station - 1]) > 10 * agree_mm:
        return range(0)
    held = _held_since(lift_mm, station - 1, agree_mm)
    if held == 0 or not 2 <= station - held - 1 <= LONGEST_STICK_DEG / step_deg:
        return range(0)
    before_mm = lift_mm[held] - lift_mm[held - 1]
    caught_up = abs(before_mm) > 3 * agree_mm and jump_mm / before_mm > 1.5
    return range(held, station) if caught_up else range(0)  # it may have stuck short of `held` too


def stuck_to_the_end(lift_mm: FloatArray, agree_mm: float) -> range:
    """The last stations of a whole turn, if the reading stood still there, far from where it began."""
    if not abs(lift_mm[-1] - lift_mm[0]) > max(_OPEN_SHARE * np.ptp(lift_mm), 40 * agree_mm):
        return range(0)
    stuck = range(_held_since(lift_mm, lift_mm.size - 1, agree_mm), lift_mm.size)
    return stuck if len(stuck) >= 3 else range(0)


def _held_since(lift_mm: FloatArray, station: int, agree_mm: float) -> int:
    held = station
    while held > 0 and abs(lift_mm[held - 1] - lift_mm[station]) <= agree_mm:
        held -= 1
    return held

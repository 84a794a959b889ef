"""How far a lobe has turned between two turns of it, from their lifts alone."""

import math
from typing import NamedTuple

import numpy as np

from camqc.inspection.decision import coverage_factor
from camqc.kinematics.motion import FloatArray, signed_angle_deg
from camqc.kinematics.spline import PeriodicSpline
from camqc.readings.trace import FEWEST_STATIONS, ZERO_LOST_DEG, Trace
from camqc.readings.turn import fold, slope_mm_per_deg
from camqc.rig.sheet import stations_per_turn

_LEAST_TRAVEL_MM = 0.5
_TRIAL_SHIFTS_DEG = np.arange(0.0, 360.0, 1.0)
_MOST_COMPARED = 360
_MISFIT_SHARE = 0.008  # of the lift, RMS: more than a degree wheel leaves, and less than an unlike lobe does
_STEEP_SHARE = 1 / 3
_SLOPE_SPAN_DEG = 0.5


class Shift(NamedTuple):
    angle_deg: float  # by which the second turn comes later
    doubt_deg: float  # 95 %
    gauge_mm: float  # by which it reads higher


def waves(angle_deg: FloatArray, lift_mm: FloatArray) -> np.ndarray:
    """The orders of a turn, from the first."""
    even_mm = np.interp(_TRIAL_SHIFTS_DEG, angle_deg, lift_mm, period=360.0)
    return np.fft.rfft(even_mm)[1:]


def has_a_flank(trace: Trace) -> bool:
    return len(trace) >= FEWEST_STATIONS and bool(np.ptp(trace.lift_mm) >= _LEAST_TRAVEL_MM)


def marks_an_angle(trace: Trace) -> bool:
    """Not so a journal, a wiped lobe, or a cam of like lobes."""
    if not (trace.info.complete and has_a_flank(trace)):
        return False
    size = np.abs(waves(trace.angle_deg, trace.lift_mm))
    return bool(size[0] > 0.2 * size.max())


def check_step_deg(witness: Trace, step_deg: float, on_flanks: int) -> float:
    """The coarsest whole number of steps that puts so many readings on its flanks, wherever they now lie."""
    turn, stations = fold(witness), stations_per_turn(step_deg)
    slope = np.abs(slope_mm_per_deg(turn.angle_deg, turn.lift_mm))
    steep_share = float(np.mean(slope >= _STEEP_SHARE * slope.max()))
    fewer = (count for count in range(FEWEST_STATIONS, stations) if stations % count == 0)
    return 360 / next((count for count in fewer if count * steep_share >= on_flanks), stations)


def find_shift(earlier: Trace, again: Trace) -> Shift | None:
    """None where no shift and no zero of the gauge make the two alike."""
    turn = fold(earlier)
    curve, every = PeriodicSpline(turn.angle_deg, turn.lift_mm), math.ceil(len(again) / _MOST_COMPARED)
    angle_deg, lift_mm = again.angle_deg[::every], again.lift_mm[::every]
    shift_deg = float(
        _TRIAL_SHIFTS_DEG[(lift_mm - curve(angle_deg - _TRIAL_SHIFTS_DEG[:, None])).std(axis=1).argmin()]
    )
    for _ in range(6):
        at_deg = angle_deg - shift_deg
        left_mm = lift_mm - curve(at_deg)
        slope = (curve(at_deg + _SLOPE_SPAN_DEG) - curve(at_deg - _SLOPE_SPAN_DEG)) / (2 * _SLOPE_SPAN_DEG)
        slope -= slope.mean()
        if (leverage := float(slope @ slope)) < 1e-12:
            return None
        shift_deg -= float(np.clip(slope @ left_mm / leverage, -1.0, 1.0))
    gauge_mm, misfit_mm = float(left_mm.mean()), float(left_mm.std())
    # Between coarse stations the curve is a guess, and a chord shows how much of one.
    guessed_mm = float(np.std(curve(at_deg) - np.interp(at_deg, turn.angle_deg, turn.lift_mm, period=360.0)))
    resolution_mm = again.info.resolution_mm or 0.0
    if misfit_mm > _MISFIT_SHARE * np.ptp(turn.lift_mm) + guessed_mm / 2 + resolution_mm:
        return None
    # The angle's noise makes the flanks scatter most, so each reading gives its own scatter.
    freedom = max(leverage**2 / float(np.sum(slope**4)) - 1, 1.0)
    scatter_mm2 = np.maximum((left_mm - gauge_mm) ** 2, resolution_mm**2 / 6)
    sigma_deg = math.sqrt(slope**2 @ scatter_mm2 * (1 + 1 / freedom)) / leverage
    doubt_deg = min(coverage_factor(freedom) * sigma_deg, ZERO_LOST_DEG)
    return Shift(float(signed_angle_deg(shift_deg)), doubt_deg, gauge_mm)

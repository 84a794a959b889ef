"""Velocity and acceleration of readings, for display. A verdict never depends on these."""

import math

import numpy as np

from camqc.kinematics.derive import derive
from camqc.kinematics.motion import Estimate, FloatArray
from camqc.kinematics.spline import PeriodicSpline


def derive_stations(angle_deg: FloatArray, lift_mm: FloatArray, method: str) -> Estimate:
    """Motion per radian at stations that rise within one turn, as in a `Turn` or an `Inspection`."""
    count = angle_deg.size
    grid_deg = angle_deg[0] + np.arange(count) * 360 / count
    even = derive(PeriodicSpline(angle_deg, lift_mm)(grid_deg), 2 * math.pi / count, method)
    lift, velocity, acceleration, jerk = (
        np.interp(angle_deg, grid_deg, curve, period=360.0)
        for curve in (even.lift, even.velocity, even.acceleration, even.jerk)
    )
    return Estimate(lift, velocity, acceleration, jerk)

"""A grinder and a bench by brute force: no contact formula, and none of camqc's geometry."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import CubicSpline

from camqc.inspection.grinding.correction import Grinder
from camqc.kinematics.follower import Arm, Follower
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.readings.trace import Trace, TraceInfo
from tests.cams import cam, tolerance

FLAT, ROLLER = Follower("flat"), Follower("roller", 8)
ARM = Arm(52, 80, "leaving")
WHEEL = Grinder(150)
_POLAR = np.radians(np.arange(1440) / 4)


def lobe(follower=ROLLER, **more):
    """10 mm cycloidal, 120° up and down."""
    more = {"base_radius_mm": 25, "limits": {"lift_mm": 0.01}} | more
    return cam(spans=(120, 0, 120, 120), follower=follower, **more)


def swinging(arm=ARM):
    """25° cycloidal."""
    rise, fall = (Segment(kind, 120, arm.lift_mm(25), "cycloidal") for kind in ("rise", "fall"))
    segments = (rise, Segment("dwell", 40), fall, Segment("dwell", 80))
    follower = Follower("roller", 8, arm=arm)
    return Part("Arm", segments, base_radius_mm=40, follower=follower, tolerance=tolerance(lift_mm=0.01))


def machine_fault_mm(work_deg):
    return 0.020 * np.sin(3 * np.radians(work_deg)) + 0.010 * np.cos(8 * np.radians(work_deg))


def _greatest(values):
    """Of each row, by a parabola through its greatest value and the two beside it."""
    at = values.argmax(axis=1)[:, None] + [-1, 0, 1]
    before, top, after = np.take_along_axis(values, at % values.shape[1], axis=1).T
    return top + (after - before) ** 2 / (8 * (2 * top - before - after))


def grind(work_deg, distance_mm, wheel_mm=150):
    """Points of what is left of a blank, once the wheel has stood at every place that the table gives."""
    table = CubicSpline(np.append(work_deg, 360), np.append(distance_mm, distance_mm[0]), bc_type="periodic")
    apart = np.radians(np.arange(-120, 121) / 4)  # from each ray of the blank to the wheel's centre
    centre_mm = sliding_window_view(np.pad(table(np.degrees(_POLAR)), 120, "wrap"), apart.size)
    inside = np.maximum(wheel_mm**2 - (centre_mm * np.sin(apart)) ** 2, 0)
    radius_mm = -_greatest(np.sqrt(inside) - centre_mm * np.cos(apart))
    return 1j * radius_mm * np.exp(-1j * _POLAR)


def lower(points_mm, follower, base_mm, angle_deg):
    """The follower's lift, when it is lowered on to the points."""
    near = np.searchsorted(_POLAR, np.radians(angle_deg % 360))[:, None] + np.arange(-110, 110)
    turned = points_mm[near % _POLAR.size] * np.exp(1j * np.radians(angle_deg))[:, None]
    radius, arm = follower.radius_mm, follower.arm
    if follower.kind == "flat":
        return _greatest(turned.imag) - base_mm
    if arm is None:
        reach = radius**2 - (turned.real - follower.offset_mm) ** 2
        rest_mm = np.sqrt((base_mm + radius) ** 2 - follower.offset_mm**2)
        return _greatest(np.where(reach > 0, turned.imag + np.sqrt(np.abs(reach)), 0)) - rest_mm

    def corner(opposite, one, other):
        return np.arccos(np.clip((one**2 + other**2 - opposite**2) / (2 * one * other), -1, 1))

    # At rest the roller is on top. Seen from the pivot, each point holds the arm off by so much.
    length, apart, height = arm.length_mm, arm.pivot_mm, base_mm + radius
    pivot = 1j * apart * np.exp(-1j * arm.sign * corner(length, apart, height))
    away = np.abs(turned - pivot)
    swing = -arm.sign * np.angle((turned - pivot) / -pivot) + corner(radius, away, length)
    swing = np.where(np.abs(away - length) < radius, swing, 0)
    return length * (_greatest(swing) - corner(height, apart, length))


def measure(points_mm, part, probe=None, *, noise=0.0, gauge=0.0, seed=0, step=1.0, turned=37.3, **info):
    """Clamped at any angle, under a gauge with any zero."""
    angle_deg, probe = np.arange(0, 360, step), probe or part.follower
    lift_mm = lower(points_mm, probe, part.base_radius_mm, angle_deg - turned) + 1.234
    lift_mm += np.random.default_rng(seed).normal(0, noise, angle_deg.size)
    lift_mm = np.round(lift_mm / gauge) * gauge if gauge else lift_mm
    return Trace(angle_deg, lift_mm, info=TraceInfo(probe=probe, **info))

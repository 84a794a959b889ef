"""Cams with a sprung follower or a valve, and a jump speed that owes nothing to a derivative."""

from dataclasses import replace
from functools import cache

import numpy as np

from camqc.kinematics.follower import Arm, Follower, Lever
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.service import Service
from camqc.readings.trace import Trace, TraceInfo
from tests.cams import cam, tolerance

SPRING = Service(0.2, 200, 30)


def sprung(least_rpm=None, law="cycloidal", limits=None, **more):
    """10 mm, 120° up and down. As drawn it jumps at 3868 rpm."""
    service = replace(SPRING, width_mm=10, least_jump_rpm=least_rpm)
    usual = {"service": service, "base_radius_mm": 20, "follower": Follower("flat")}
    return cam(law, (120, 0, 120, 120), limits or {}, **usual | more)


@cache
def finger(surface="leaving"):
    """Its master is a 5 mm lobe as a radial 8 mm roller reads it."""
    strokes = (Segment(kind, 70, 5, "polynomial-345") for kind in ("rise", "fall"))
    lobe, angle_deg = Part("Lobe", (*strokes, Segment("dwell", 220))), np.arange(0, 360, 0.5)
    trace = Trace(angle_deg, lobe.motion(angle_deg).lift, info=TraceInfo(probe=Follower("roller", 8)))
    return Part(
        "Finger",
        master=Master(trace),
        base_radius_mm=16,
        follower=Follower("roller", 8, arm=Arm(20, 31, surface)),
        valve=Lever(36, -8, 0.2),
        tolerance=tolerance(lift_mm=0.025),
    )


def flight_rpm(lift_mm, service, step_deg=0.05):
    """The least speed at which the follower, let go anywhere for one step, stays above the cam."""
    angle_deg = np.arange(0, 360, step_deg)
    before, here, after = (lift_mm(angle_deg + by) / 1000 for by in (-step_deg, 0, step_deg))
    spring_n = service.preload_n + service.spring_rate_n_per_mm * 1000 * here
    low, high = 1.0, 1e5
    for _ in range(30):
        speed_rpm = (low + high) / 2
        time_s = step_deg / 6 / speed_rpm
        drag_n = service.damping_n_s_per_m * (here - before) / time_s
        flown = 2 * here - before - (spring_n + drag_n) / service.mass_kg * time_s**2
        low, high = (low, speed_rpm) if (flown > after).any() else (speed_rpm, high)
    return high

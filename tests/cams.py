"""Cams and readings whose truth is known."""

import numpy as np

from camqc.inspection.record import Record
from camqc.kinematics.follower import Follower
from camqc.kinematics.motion import Motion
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.tolerance import Limit, Tolerance
from camqc.readings.trace import Trace, TraceInfo

USUAL_LIMITS = {"lift_mm": 0.025, "velocity_percent": 5, "acceleration_percent": 15, "cutoff_upr": 30}


def tolerance(**limits):
    """A plain number is ± (or a maximum, for runout and waviness)."""

    def limit(name, value):
        if (
            isinstance(value, Limit)
            or name == "widest_step_deg"
            or not name.endswith(("_mm", "_percent", "_deg"))
        ):
            return value
        return Limit.at_most(value) if name in ("runout_mm", "waviness_mm") else Limit.either_side(value)

    return Tolerance(**{name: limit(name, value) for name, value in limits.items()})


def cam(law="cycloidal", spans=(90, 90, 90, 90), limits=USUAL_LIMITS, **more):
    """A 10 mm rise, a dwell, a fall and a dwell."""
    kinds = ("rise", "dwell", "fall", "dwell")
    segments = [
        Segment(kind, span) if kind == "dwell" else Segment(kind, span, 10, law)
        for kind, span in zip(kinds, spans, strict=True)
        if span
    ]
    return Part("Test cam", tuple(segments), tolerance=tolerance(**limits), **more)


def readings(
    part, error=None, *, step=0.5, noise=0.002, phase=0.0, zero=0.0, gauge=0.0, seed=0, at=None, **info
):
    """`error` gives the form error in mm at each of the part's angles; `gauge` is the resolution."""
    angle_deg = np.arange(0, 360 - step / 2, step) if at is None else np.asarray(at, dtype=float)
    lift_mm = part.motion(angle_deg - phase).lift + zero
    lift_mm += np.random.default_rng(seed).normal(0, noise, angle_deg.size)
    if error:
        lift_mm += error((angle_deg - phase) % 360)
    return Trace(angle_deg, np.round(lift_mm / gauge) * gauge if gauge else lift_mm, info=TraceInfo(**info))


def bump(height_mm, at_deg, width_deg=2.0):
    """A raised cosine; negative for a dent."""

    def error(angle_deg):
        across = ((angle_deg - at_deg + 180) % 360 - 180) / width_deg
        return np.where(np.abs(across) < 0.5, height_mm * np.cos(np.pi * across) ** 2, 0.0)

    return error


def wave(amplitude_mm, order, crest_deg=0.0):
    return lambda angle_deg: amplitude_mm * np.cos(order * np.radians(angle_deg - crest_deg))


def check(inspection, name):
    return next(each for each in inspection.checks if each.name == name)


def codes(inspection):
    return [finding.code for finding in inspection.findings]


CIRCLE_MM, ECCENTRICITY_MM = 30.0, 5.0
CIRCLE_BASE_MM = CIRCLE_MM - ECCENTRICITY_MM
FOLLOWERS = [
    Follower("flat"),
    Follower("knife"),
    Follower("roller", 8),
    Follower("roller", 1.5, 6),
    Follower("knife", 0, -4),
]


def circle_lift(follower, angle_deg):
    """Lift on an eccentric circle whose centre is straight below the shaft at 0°."""
    angle = np.radians(angle_deg)
    centre_x, centre_y = ECCENTRICITY_MM * np.sin(angle), -ECCENTRICITY_MM * np.cos(angle)
    if follower.kind == "flat":
        return centre_y + ECCENTRICITY_MM
    height = centre_y + np.sqrt((CIRCLE_MM + follower.radius_mm) ** 2 - (follower.offset_mm - centre_x) ** 2)
    return height - np.sqrt((CIRCLE_BASE_MM + follower.radius_mm) ** 2 - follower.offset_mm**2)


def circle_motion(follower, angle_deg):
    step = 1e-3
    before, here, after = (circle_lift(follower, angle_deg + np.degrees(by)) for by in (-step, 0, step))
    return Motion(here, (after - before) / (2 * step), (after - 2 * here + before) / step**2, 0 * here)


def lone(inspection):
    """The record of one cam."""
    return Record({inspection.trace.info.lobe: inspection})

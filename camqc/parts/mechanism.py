"""A part's follower: whether it can ride its cam at all, and what to call it."""

import math
from collections.abc import Sequence

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.follower import Follower, Lever
from camqc.kinematics.geometry import Surface, touch
from camqc.kinematics.guides import Swing, guide_of
from camqc.kinematics.strokes import Stroke, turn_motion
from camqc.units import MM_PER_UNIT

_ANGLE_DEG = np.arange(1440) / 4


def check_follower(follower: Follower | None, base_radius_mm: float | None, valve: Lever | None) -> None:
    swings = follower is not None and follower.arm is not None
    if valve and not swings:
        raise InputError(
            "a [valve] is worked by a swinging follower. Add arm, pivot and surface to [follower]."
        )
    if swings and base_radius_mm is None:
        raise InputError("a swinging follower needs base_radius. Add it above the first [heading].")
    if follower and base_radius_mm:
        try:
            guide_of(follower, base_radius_mm)
        except ValueError as error:
            keys = "offset" if not swings else "pivot, offset" if follower.kind == "flat" else "arm, pivot"
            raise InputError(f"{error}. Check {keys} and base_radius.") from error


def check_swing(
    follower: Follower,
    base_radius_mm: float,
    valve: Lever | None,
    surface: Surface,
    strokes: Sequence[Stroke],
) -> None:
    """Segments may ask for what no surface gives, so `strokes` are believed where there are any."""
    assert follower.arm is not None
    guide = Swing(follower, follower.arm, base_radius_mm)
    if strokes:
        motion = turn_motion(strokes, _ANGLE_DEG)
        lift_mm, is_overtaken = motion.lift, bool((guide.tilt_per_mm * motion.velocity <= -1).any())
    else:
        met = touch(surface, base_radius_mm, follower)
        lift_mm, is_overtaken = met.lift_mm, bool((met.stock_per_lift <= 0).any())
    if lift_mm.max() >= guide.most_lift_mm - 1e-9:
        raise InputError(
            f"no cam can swing this arm by {follower.arm.swing_deg(guide.most_lift_mm):.1f}° or more. "
            "Check the swing, and the follower's arm and pivot."
        )
    if is_overtaken and follower.kind == "flat":
        raise InputError(
            "the face would swing as fast as the cam turns, and lose it. Lengthen the steepest segment, "
            "or move the pivot further from the shaft."
        )
    if valve and math.cos(math.radians(valve.angle_deg + follower.arm.swing_deg(lift_mm.max()))) <= 0:
        raise InputError("the valve's pad would swing past its stem. Check angle under [valve].")


def follower_text(follower: Follower, unit: str) -> str:
    def length(mm: float) -> str:
        return f"{mm / MM_PER_UNIT[unit]:.4g} {unit}"

    if lever := follower.lever:
        angle = f", at {lever.angle_deg:g}°" if lever.angle_deg else ""
        return f"on the arm, {length(lever.length_mm)} from the pivot{angle}"
    tips = {
        "flat": "flat",
        "knife": "knife edge",
        "roller": f"round, radius {length(follower.radius_mm)}",
    }
    words = [tips[follower.kind], *[f"offset {length(follower.offset_mm)}"] * bool(follower.offset_mm)]
    if arm := follower.arm:
        words += [
            f"arm {length(arm.length_mm)}",
            f"pivot {length(arm.pivot_mm)}",
            f"surface {arm.surface}",
        ]
    return ", ".join(words)

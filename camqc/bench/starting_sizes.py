"""Round sizes that make a working mechanism, for an editor to start from. Lengths are in any one unit."""

import math
from contextlib import suppress
from itertools import product

from camqc.errors import InputError
from camqc.kinematics.follower import Follower
from camqc.parts.standard_shape import StandardShape

BASE_PER_LIFT = 3
ROLLER_PER_BASE = 0.2
VALVE_PER_ARM = 1.5

_SPANS_DEG = (75, 60, 90, 50, 105, 40, 120, 30, 140)
_NOSES_PER_BASE = (0.4, 0.6, 0.2, 0.8)


def rounded(size: float, figures: int = 2) -> float:
    return float(f"{size:.{figures}g}")


def starting_arm(height: float, lift: float) -> tuple[float, float]:
    """Arm and pivot for a tip that rests `height` from the shaft. At half lift it moves along the radius."""
    arm = rounded(1.3 * height + lift)
    return arm, rounded(math.hypot(arm, height + lift / 2))


def starting_lobe(base: float, lift: float, roller: float, bulge: int) -> tuple[float, float]:
    """Span and nose radius, with a flank that is convex (`bulge` 1), straight (0) or concave (-1)."""
    tip = Follower("roller", roller) if roller > 0 else Follower("knife")
    for span_deg, share in product(_SPANS_DEG, _NOSES_PER_BASE):
        with suppress(InputError):
            nose = rounded(share * base)
            shape = (
                StandardShape("circular-arc", lift, span_deg, nose)
                if bulge
                else StandardShape("tangent", lift, span_deg)
            )
            flank = shape.sizes(base).flank_radius_mm
            if not bulge or 0 < bulge * flank < 6 * base:  # or it would look straight
                shape.contour(base, tip)
                return span_deg, nose
    return _SPANS_DEG[0], rounded(_NOSES_PER_BASE[0] * base)

"""A probe that is not the follower, and what it cannot feel."""

import math
from collections.abc import Iterator

import numpy as np

from camqc.inspection.comparison import Comparison
from camqc.inspection.result import Finding
from camqc.kinematics.follower import Follower
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG, probe_differs

_WIDEST_BRIDGE_DEG = 16.0  # either side of its middle
_SHARP = 0.4  # of a true corner's bend; stations beside the corner, and noise, blunt it
_BEYOND_NOISE = 4.5


def is_blunter(part: Part, probe: Follower | None) -> bool:
    follower = part.nominal_follower
    probe = probe.on_arm_of(part.follower) if probe else None
    return bool(probe and follower and _tip_radius_mm(probe) > _tip_radius_mm(follower) + 1e-6)


def _tip_radius_mm(tip: Follower) -> float:
    return math.inf if tip.kind == "flat" else tip.radius_mm


def probe_findings(comparison: Comparison) -> Iterator[Finding]:
    part, probe = comparison.part, comparison.trace.info.probe
    if probe and probe.lever and not part.arm and probe != part.nominal_follower:
        message = (
            "The gauge is said to rest on an arm, but the part's follower does not swing. Add arm, pivot and "
            "surface to its [follower], or correct the probe."
        )
        yield Finding("probe_differs", message, blocks_pass=True)
        return
    if probe is None or part.nominal_follower is None or not probe_differs(part, probe):
        return
    used, meant = part.follower_text(probe), part.follower_text(part.nominal_follower)
    tips = f"The probe ({used}) is not the follower that the nominal describes ({meant})."
    if part.base_radius_mm is None:
        yield Finding(
            "probe_differs",
            f"{tips} Add base_radius to the part, so that one converts to the other.",
            blocks_pass=True,
        )
    elif (unreached_deg := comparison.reference.unreached_deg).size:
        at_deg = float(unreached_deg[0])
        message = f"{tips} It cannot reach the hollow from {at_deg:.0f}°. Use a smaller ball or roller."
        yield Finding("probe_bridges", message, at_deg, blocks_pass=True)
    elif (
        is_blunter(part, probe)
        and (notch_deg := _notch_deg(comparison, probe.on_arm_of(part.follower))) is not None
    ):
        message = (
            f"{tips} At {notch_deg:.0f}° it seems to ride over the rims of a dent, which the follower would "
            "feel as deeper. Use a ball no larger than the follower."
        )
        yield Finding("probe_bridges", message, notch_deg, blocks_pass=True)
    elif part.nominal_follower.arm:
        yield Finding(
            "probe_converted", f"The probe's readings ({used}) were converted to the swinging follower."
        )
    else:
        yield Finding("probe_converted", f"{tips} The readings were converted.")


def _notch_deg(comparison: Comparison, probe: Follower) -> float | None:
    """A tip that passes from one rim to the other reads a notch, whose bend the two radii fix."""
    surface, error_mm = comparison.reference.surface, comparison.deviation_mm / comparison.gain
    assert surface is not None
    # A rim is a point: the tip's path bends round it by the cam's own curvature and the tip's together.
    radius_mm = np.interp(comparison.angle_deg, GRID_DEG, np.abs(surface.curvature_radius_mm), period=360.0)
    radius_mm = np.minimum(radius_mm, np.abs(surface.point_mm).max())
    corner_bend = radius_mm * (1 + radius_mm / _tip_radius_mm(probe))
    least_mm = _BEYOND_NOISE * np.sqrt(1.5 * (comparison.random_variance + comparison.master_variance))
    least_mm = np.maximum(least_mm, max(1.5 * comparison.noise.resolution_mm, 1e-3))
    step_deg = comparison.turn.step_deg
    for steps in np.unique(np.geomspace(1, max(1.0, _WIDEST_BRIDGE_DEG / step_deg), 12).round().astype(int)):
        depth_mm = (np.roll(error_mm, steps) + np.roll(error_mm, -steps)) / 2 - error_mm
        sharp_mm = _SHARP * corner_bend * math.radians(steps * step_deg) ** 2 / 2
        if (notches := depth_mm > np.maximum(least_mm, sharp_mm)).any():
            return float(comparison.angle_deg[np.argmax(notches * depth_mm)])
    return None

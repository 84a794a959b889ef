"""How nearly a turn ends where it began."""

import math

import numpy as np

from camqc.inspection.comparison import Comparison
from camqc.parts.limits import tightest_lift_limit_mm


def drift_mm(comparison: Comparison) -> float:
    """What the gauge may have gained from the first reading to the last."""
    if comparison.turn.closure_mm is not None:
        return comparison.turn.closure_mm
    step_mm, error_mm = step_at_the_start_mm(comparison), comparison.deviation_mm
    # The edge of a deep dent makes such a step too, but not a steady climb towards it.
    climbs = (error_mm - step_mm * comparison.share_turned).var() < error_mm.var()
    return step_mm if climbs or abs(step_mm) <= allowed_miss_mm(comparison) else 0.0


def allowed_miss_mm(comparison: Comparison) -> float:
    without_a_limit_mm = max(0.005 * float(np.ptp(comparison.nominal.lift)), 6 * comparison.noise.white_mm)
    if comparison.part.is_round and (runout := comparison.part.tolerance.runout_mm):
        without_a_limit_mm = max(without_a_limit_mm, runout.upper / 2)
    if comparison.part.is_sketch and (peak := comparison.part.tolerance.peak_lift_mm):
        without_a_limit_mm = max(without_a_limit_mm, (peak.upper - peak.lower) / 2)
    return tightest_lift_limit_mm(comparison.part) or without_a_limit_mm


def step_at_the_start_mm(comparison: Comparison) -> float:
    """With no closing reading, the error must still run smoothly from the last station to the first."""
    taken = comparison.in_order_taken
    if comparison.turn.closure_mm is not None or comparison.turn.gaps or taken.size < 12:
        return 0.0
    error_mm = comparison.deviation_mm[taken]
    last, first = error_mm[-3:], error_mm[:3]
    trend_mm = (last[2] - last[1] + first[1] - first[0]) / 2
    step_mm = float(np.sort(last)[1] - np.sort(first)[1])
    if abs(last[2] + trend_mm - first[0]) < abs(step_mm) / 2:  # a steep error, but a smooth one
        return 0.0
    chance_mm = 5 * math.sqrt(comparison.random_variance[taken[0]])
    if master := comparison.part.master:
        chance_mm += float(master.doubt_mm(comparison.angle_deg[taken[-3:]]).max())
    chatter_mm = 1.5 * float(np.sort(np.abs(np.diff(error_mm)))[int(0.9 * taken.size) - 1])
    return step_mm if abs(step_mm) > max(chance_mm, chatter_mm) else 0.0

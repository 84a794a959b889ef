"""Faults of the measuring, not of the cam, and which readings each one spoils."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from camqc.inspection.comparison import Comparison
from camqc.inspection.decision import coverage_factor
from camqc.inspection.result import Finding
from camqc.kinematics.motion import BoolArray
from camqc.parts.limits import tightest_lift_limit_mm


@dataclass(frozen=True, eq=False)
class Fault:
    """It keeps a cam from passing, and the error that it explains does not fail one."""

    finding: Finding
    spoilt: BoolArray | bool = False  # for each station of the comparison
    drift_mm: float = 0.0  # gained steadily from the first reading to the last


def repeat_faults(comparison: Comparison) -> Iterator[Fault]:
    """Places that were read twice, and not alike."""
    yield from _not_closed(comparison)
    yield from _turns_disagree(comparison)
    master = comparison.part.master
    if master and (miss_mm := abs(master.turn.closure_mm or 0.0)) > allowed_miss_mm(comparison) + 1e-9:
        message = (
            f"The master itself misses closing by {comparison.part.length_text(miss_mm)}, which is more "
            "than the lift limit. Measure the master again."
        )
        yield Fault(
            Finding("master_unsure", message, blocks_pass=True),
            np.abs(comparison.deviation_mm) < 1.5 * miss_mm,
        )


def master_fault(comparison: Comparison) -> Fault | None:
    """Errors no larger than the master leaves open between its readings."""
    if comparison.part.master is None:
        return None
    doubt_mm = comparison.part.master.doubt_mm(comparison.angle_deg)
    doubt_mm[doubt_mm < 3 * np.sqrt(comparison.random_variance + comparison.master_variance)] = 0.0
    explained = np.abs(comparison.deviation_mm) < doubt_mm
    if not explained.any():
        return None
    at_deg = float(comparison.angle_deg[np.argmax(explained * np.abs(comparison.deviation_mm))])
    message = (
        f"The master does not settle the nominal near {at_deg:.0f}°, where its readings are too far apart "
        "or jump. Use a master with a finer step, or measure it again."
    )
    return Fault(Finding("master_unsure", message, at_deg, blocks_pass=True), explained)


def closure_miss_mm(comparison: Comparison) -> float:
    """How far the closing reading is from the first, where that is more than is allowed; else zero."""
    miss_mm = abs(comparison.turn.closure_mm or 0.0)
    return miss_mm if miss_mm > allowed_miss_mm(comparison) + 1e-9 else 0.0


def allowed_miss_mm(comparison: Comparison) -> float:
    without_a_limit_mm = max(0.005 * float(np.ptp(comparison.nominal.lift)), 6 * comparison.noise.white_mm)
    return tightest_lift_limit_mm(comparison.part) or without_a_limit_mm


def _not_closed(comparison: Comparison) -> Iterator[Fault]:
    drift_mm = 0.0
    if not (miss_mm := closure_miss_mm(comparison)):
        miss_mm = _step_at_the_start_mm(comparison)
        # The edge of a dent makes such a step too, but not a steady climb towards it.
        error_mm = comparison.deviation_mm
        drift_mm = miss_mm if (error_mm - miss_mm * comparison.share_turned).var() < error_mm.var() else 0.0
    if miss_mm:
        message = (
            f"The turn misses closing by {comparison.part.length_text(abs(miss_mm))}, so the gauge or the "
            "cam has moved. Tighten the gauge, the centres and the drive, and measure again."
        )
        at_deg = float(comparison.angle_deg[comparison.in_order_taken[0]])
        yield Fault(Finding("not_closed", message, at_deg, blocks_pass=True), drift_mm=drift_mm)


def _step_at_the_start_mm(comparison: Comparison) -> float:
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
    return step_mm if abs(step_mm) > max(allowed_miss_mm(comparison), chance_mm, chatter_mm) else 0.0


def _turns_disagree(comparison: Comparison) -> Iterator[Fault]:
    turn, noise = comparison.turn, comparison.noise
    spread_mm, repeats = turn.spread_mm[comparison.station], turn.repeats.max()
    # Not from the repeatability, which includes the very disagreement that is being looked for.
    variance = (
        noise.white_mm**2 + (noise.angle_deg * comparison.slope_mm_per_deg) ** 2
    ) * turn.repeats.mean()
    chances = (
        10 * spread_mm.size * int(repeats) ** 2
    )  # every pair of readings, and a false alarm costs a turn
    chance_mm = coverage_factor(noise.freedom, chances) * np.sqrt(2 * variance)
    apart = spread_mm > np.maximum(allowed_miss_mm(comparison), chance_mm) + 1e-9
    if not apart.any():
        return
    worst = int(np.argmax(apart * spread_mm))
    at_deg = float(comparison.angle_deg[worst])
    message = (
        f"Repeated readings at {at_deg:.1f}° differ by {comparison.part.length_text(spread_mm[worst])}. "
        "Look for dirt, a gauge that has moved, a slipping drive or a mistyped angle, and measure again."
    )
    if turn.turns == 2 and np.mean(spread_mm > 0.25 * np.ptp(comparison.trace.lift_mm)) > 0.25:
        message += " If these are crank degrees, read the file as such (--angle crank)."
    yield Fault(Finding("turns_disagree", message, at_deg, blocks_pass=True), apart)

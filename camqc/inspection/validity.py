"""No pass by default: reasons why a turn cannot show that a cam is good."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from camqc.inspection.checks import step_for_cutoff
from camqc.inspection.comparison import Comparison
from camqc.inspection.decision import coverage_factor
from camqc.inspection.error_curves import supported_cutoff_upr
from camqc.inspection.limits import tightest_lift_limit_mm
from camqc.inspection.reference import probe_differs
from camqc.inspection.result import Check, Finding
from camqc.inspection.wording import follower_text, length_text

_COARSEST_STEP_DEG = 30.0
_GAPS_NAMED = 3


def reasons_not_to_pass(comparison: Comparison, checks: Sequence[Check]) -> Iterator[Finding]:
    if not comparison.trace.info.complete:
        yield _blocking(
            "incomplete", "The readings are not of a complete measured turn. Measure the whole turn."
        )
    yield from _gaps(comparison)
    yield from _coarse_step(comparison)
    yield from _closure(comparison)
    yield from _turns_disagree(comparison)
    yield from _probe(comparison)
    if not checks:
        yield _blocking(
            "no_limits",
            "The part sets no limit that applies. Add one, such as lift = 0.025 under [tolerance].",
        )


def stuck_gauge(comparison: Comparison) -> Finding | None:
    travel_mm = float(np.ptp(comparison.turn.lift_mm))
    if travel_mm > 0.02 * np.ptp(comparison.nominal.lift):
        return None
    return _blocking(
        "stuck_gauge",
        f"The gauge moved only {length_text(travel_mm, comparison.part)} in the whole turn. "
        "Check that its stem is free and touches the cam, and that the cam turns.",
    )


def closure_miss_mm(comparison: Comparison) -> float:
    """How far the closing reading is from the first, where that is more than is allowed; else zero."""
    miss_mm = abs(comparison.turn.closure_mm or 0.0)
    return miss_mm if miss_mm > _allowed_miss_mm(comparison) + 1e-9 else 0.0


def _blocking(code: str, message: str, angle_deg: float | None = None) -> Finding:
    return Finding(code, message, angle_deg, blocks_pass=True)


def _allowed_miss_mm(comparison: Comparison) -> float:
    without_a_limit_mm = max(0.005 * float(np.ptp(comparison.nominal.lift)), 6 * comparison.noise.lift_mm)
    return tightest_lift_limit_mm(comparison.part) or without_a_limit_mm


def _gaps(comparison: Comparison) -> Iterator[Finding]:
    if gaps := comparison.turn.gaps:
        named = ", ".join(f"{gap.start_deg:.5g}° and {gap.end_deg:.5g}°" for gap in gaps[:_GAPS_NAMED])
        more = f", and in {len(gaps) - _GAPS_NAMED} more places" if len(gaps) > _GAPS_NAMED else ""
        middle_deg = gaps[0].start_deg + (gaps[0].end_deg - gaps[0].start_deg) % 360.0 / 2
        yield _blocking(
            "gap",
            f"Readings are missing between rig angles {named}{more}. Measure those stations.",
            (middle_deg - comparison.alignment.phase_deg) % 360.0,
        )


def _coarse_step(comparison: Comparison) -> Iterator[Finding]:
    step_deg, cutoff_upr = comparison.turn.widest_step_deg, comparison.part.tolerance.cutoff_upr
    if cutoff_upr and cutoff_upr > supported_cutoff_upr(step_deg):
        message = f"A {step_deg:.3g}° step is too coarse for the cut-off of {cutoff_upr:g} UPR."
        yield _blocking("coarse_step", f"{message} {step_for_cutoff(cutoff_upr)}")
    elif step_deg > _COARSEST_STEP_DEG + 1e-6:
        message = (
            f"A {step_deg:.3g}° step leaves most of the cam unseen. Use {_COARSEST_STEP_DEG:g}° or less."
        )
        yield _blocking("coarse_step", message)


def _closure(comparison: Comparison) -> Iterator[Finding]:
    taken = comparison.in_order_taken
    miss_mm = closure_miss_mm(comparison)
    if comparison.turn.closure_mm is None and not comparison.turn.gaps and taken.size >= 12:
        # With no closing reading, the error must still run smoothly from the last station to the first.
        last, first = comparison.deviation_mm[taken[-3:]], comparison.deviation_mm[taken[:3]]
        trend_mm = (last[2] - last[1] + first[1] - first[0]) / 2
        step_mm = min(abs(first[0] - last[2] - trend_mm), abs(float(np.median(first) - np.median(last))))
        if step_mm > max(_allowed_miss_mm(comparison), 5 * math.sqrt(comparison.random_variance[taken[0]])):
            miss_mm = step_mm
    if miss_mm:
        yield _blocking(
            "not_closed",
            f"The turn misses closing by {length_text(miss_mm, comparison.part)}, so the gauge or the cam "
            "has moved. "
            "Tighten the gauge, the centres and the drive, and measure again.",
            float(comparison.angle_deg[taken[0]]),
        )


def _turns_disagree(comparison: Comparison) -> Iterator[Finding]:
    spread_mm = comparison.turn.spread_mm[comparison.station]
    # The median, because the repeatability includes the very disagreement that is being looked for.
    chance_mm = coverage_factor(comparison.noise.freedom, spread_mm.size) * 2 * float(np.median(spread_mm))
    worst = int(np.argmax(spread_mm))
    if spread_mm[worst] > max(_allowed_miss_mm(comparison), chance_mm) + 1e-9:
        at_deg = float(comparison.angle_deg[worst])
        yield _blocking(
            "turns_disagree",
            f"Repeated readings at {at_deg:.1f}° differ by {length_text(spread_mm[worst], comparison.part)}. "
            "Look for dirt, a slipping drive or a mistyped angle, and measure again.",
            at_deg,
        )


def _probe(comparison: Comparison) -> Iterator[Finding]:
    part, probe = comparison.part, comparison.trace.info.probe
    if probe is None or part.nominal_follower is None or not probe_differs(part, probe):
        return
    used, meant = follower_text(probe, part), follower_text(part.nominal_follower, part)
    tips = f"The probe ({used}) is not the follower that the nominal describes ({meant})."
    if part.base_radius_mm is None:
        yield _blocking(
            "probe_differs", f"{tips} Add base_radius to the part, so that one converts to the other."
        )
    elif (unreached_deg := comparison.reference.unreached_deg).size:
        at_deg = float(unreached_deg[0])
        message = f"{tips} It cannot reach the hollow from {at_deg:.0f}°. Use a smaller ball or roller."
        yield _blocking("probe_bridges", message, at_deg)
    else:
        yield Finding("probe_converted", f"{tips} The readings were converted.")

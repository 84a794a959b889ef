"""Faults of the measuring, not of the cam, and which readings each one spoils."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from camqc.inspection.closure import allowed_miss_mm, step_at_the_start_mm
from camqc.inspection.comparison import Comparison
from camqc.inspection.decision import coverage_factor
from camqc.inspection.findings.typed import slip_advice
from camqc.inspection.result import Finding
from camqc.kinematics.motion import BoolArray
from camqc.readings.trace import FEWEST_STATIONS
from camqc.readings.turn import Turn

_LEAST_ARC_TO_FAIL_DEG = 90.0  # less leaves the phase open, and an error may be a misfit


@dataclass(frozen=True, eq=False)
class Fault:
    """It keeps a cam from passing, and the error that it explains does not fail one."""

    finding: Finding
    spoilt: BoolArray | bool = False  # for each station of the turn


def at_turn_stations(comparison: Comparison, marked: BoolArray) -> BoolArray:
    """From the comparison's order, which changes with the phase."""
    return marked[np.argsort(comparison.station)]


def sound_stations(turn: Turn, faults: Sequence[Fault]) -> BoolArray:
    """None is, where too little of the turn is left to judge."""
    sound = np.ones(turn.angle_deg.size, bool)
    for fault in faults:
        sound &= np.logical_not(fault.spoilt)
    arc_deg = turn.spacing_deg[sound & ~turn.gap_follows].sum()
    return sound & bool(sound.sum() >= FEWEST_STATIONS and arc_deg >= _LEAST_ARC_TO_FAIL_DEG)


def repeat_faults(comparison: Comparison) -> Iterator[Fault]:
    """Places that were read twice, and not alike."""
    yield from _not_closed(comparison)
    yield from _turns_disagree(comparison)
    info = comparison.trace.info
    if not info.complete and info.lost_shaft_zero:
        message = "The shaft slipped, or its zero was lost, during this turn. Measure it again."
        yield Fault(Finding("slipped", message, blocks_pass=True), True)
    master = comparison.part.master
    if master and (miss_mm := abs(master.turn.closure_mm or 0.0)) > allowed_miss_mm(comparison) + 1e-9:
        message = (
            f"The master itself misses closing by {comparison.part.length_text(miss_mm)}, which is more "
            "than the lift limit. Measure the master again."
        )
        yield Fault(Finding("master_unsure", message, blocks_pass=True))


def _not_closed(comparison: Comparison) -> Iterator[Fault]:
    miss_mm = comparison.turn.closure_mm or step_at_the_start_mm(comparison)
    if abs(miss_mm) > allowed_miss_mm(comparison) + 1e-9:
        message = (
            f"The turn misses closing by {comparison.part.length_text(abs(miss_mm))}, so the gauge or the "
            "cam has moved. Tighten the gauge, the centres and the drive, and measure again."
        )
        first = comparison.in_order_taken[0]
        message += slip_advice(comparison.trace, comparison.rig_deg[first])
        at_deg = float(comparison.angle_deg[first])
        yield Fault(Finding("not_closed", message, at_deg, blocks_pass=True))


def _turns_disagree(comparison: Comparison) -> Iterator[Fault]:
    turn, noise = comparison.turn, comparison.noise
    spread_mm, repeats = turn.spread_mm[comparison.station], turn.repeats.max()
    # Not from the repeatability, which includes the very disagreement that is being looked for.
    variance = (noise.white_mm**2 + (noise.angle_deg * comparison.slope_mm_per_deg) ** 2) * (
        turn.repeats.mean() if turn.variance_share is None else turn.turns
    )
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
    message += slip_advice(comparison.trace, comparison.rig_deg[worst])
    if turn.turns == 2 and np.mean(spread_mm > 0.25 * np.ptp(comparison.trace.lift_mm)) > 0.25:
        message += " If these are crank degrees, read the file as such (--angle crank)."
    yield Fault(
        Finding("turns_disagree", message, at_deg, blocks_pass=True), at_turn_stations(comparison, apart)
    )

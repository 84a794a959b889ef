"""A gauge that did not follow the cam, for all of the turn or for part of it."""

import math

import numpy as np

from camqc.inspection.comparison import Comparison
from camqc.inspection.findings.faults import Fault, at_turn_stations
from camqc.inspection.noise import white_noise_mm
from camqc.inspection.result import Finding
from camqc.parts.limits import tightest_lift_limit_mm
from camqc.readings.turn import wrap_deg

_JUMPS_TRIED = 20
_WILD_MM = 0.05  # of noise, where the part has no limit on lift
_FEWEST_TO_SHOW_FLICKER = 24  # noise of a digit repeats a reading so often less than once in 10⁹


def gauge_fault(comparison: Comparison) -> Fault | None:
    return _dead(comparison) or _frozen(comparison) or _sticking(comparison)


def _dead(comparison: Comparison) -> Fault | None:
    """No reading says anything of the cam."""
    lift_mm, nominal_mm = comparison.trace.lift_mm, float(np.ptp(comparison.nominal.lift))
    noise_mm = comparison.noise.white_mm
    wild_mm = tightest_lift_limit_mm(comparison.part) or max(0.02 * nominal_mm, _WILD_MM)
    if np.ptp(lift_mm) <= 0.02 * nominal_mm:
        code, message = (
            "stuck_gauge",
            f"The gauge moved only {comparison.part.length_text(np.ptp(lift_mm))} in the whole turn. "
            "Check that its stem is free and touches the cam, and that the cam turns."
            + " If so, use a finer gauge, or set this one where its last digit flickers."
            * comparison.part.is_round,
        )
    elif lift_mm.size >= _FEWEST_TO_SHOW_FLICKER and noise_mm > max(
        0.7 * comparison.turn.lift_mm.std(), wild_mm
    ):
        code, message = (
            "erratic",
            f"The readings jump about by {comparison.part.length_text(noise_mm)} and do not follow a cam. "
            "Check the gauge's plug and cable, or that the right column was read.",
        )
    else:
        return None
    return Fault(Finding(code, message, blocks_pass=True), True)


def _frozen(comparison: Comparison) -> Fault | None:
    """One reading over and over, from a gauge that flickers on a dwell elsewhere."""
    trace = comparison.trace.measured_only()
    starts = np.flatnonzero(np.diff(trace.lift_mm, prepend=np.inf))
    lengths = np.diff(starts, append=len(trace))
    if lengths.max() < _FEWEST_TO_SHOW_FLICKER:
        return None
    frozen = np.repeat(lengths >= _FEWEST_TO_SHOW_FLICKER, lengths)
    angle_deg = wrap_deg(
        comparison.reference.to_follower(trace.angle_deg - comparison.alignment.phase_deg)[0]
    )
    # Only a dwell shows the gauge's own flicker: on a flank, unsteady angles make more.
    live = ~frozen & comparison.reference.on_dwell(angle_deg)
    if live.sum() < _FEWEST_TO_SHOW_FLICKER:
        return None
    moves_mm = np.diff(trace.lift_mm[live])
    digit_mm = max(comparison.noise.resolution_mm, 1e-4)
    if np.mean(moves_mm[1:] * moves_mm[:-1] < 0) < 0.3 or white_noise_mm(trace.lift_mm[live]) < digit_mm:
        return None
    first = starts[lengths.argmax()]
    from_deg = float(angle_deg[first])
    message = (
        f"The gauge gave one reading {lengths.max()} times running from {from_deg:.0f}°, though it flickers "
        "elsewhere. Check that the stem is free, stays on the cam and is within its travel; measure again."
    )
    frozen |= trace.lift_mm == trace.lift_mm[first]  # the start of the turn may cut the run in two
    spoilt = np.interp(comparison.angle_deg, angle_deg, frozen.astype(np.float64), period=360.0) > 0.1
    return Fault(
        Finding("sticking", message, from_deg, blocks_pass=True), at_turn_stations(comparison, spoilt)
    )


def _sticking(comparison: Comparison) -> Fault | None:
    """Readings that hold still while the cam moves on, and then catch up in one step."""
    taken, noise = comparison.in_order_taken, comparison.noise
    lift_mm, error_mm = comparison.turn.lift_mm[comparison.station[taken]], comparison.deviation_mm[taken]
    jump_mm = np.roll(error_mm, -1) - error_mm
    scatter_mm = np.sqrt(comparison.random_variance[taken] + comparison.master_variance)
    least_mm = np.maximum(max(4 * noise.resolution_mm, 1e-3), 10 * scatter_mm)
    read = (np.roll(lift_mm, -1) - lift_mm) * jump_mm > jump_mm**2 / 2  # and not a jump in the nominal
    sudden = np.flatnonzero(read & (np.abs(jump_mm) > least_mm))
    spoilt, finding = np.zeros(taken.size, bool), None
    for last in sudden[np.argsort(-np.abs(jump_mm[sudden]))][:_JUMPS_TRIED].tolist():
        back = last - np.arange(taken.size)
        still_mm = max(3 * math.sqrt(2) * noise.white_mm, 0.05 * abs(jump_mm[last]))
        steps = int(np.argmax(np.abs(lift_mm[back] - lift_mm[last]) > still_mm)) - 1
        if steps < 2 or not 0.75 < (error_mm[last - steps] - error_mm[last]) / jump_mm[last] < 1.25:
            continue
        spoilt[taken[back[:steps]]] = True
        at_deg = float(comparison.angle_deg[taken[last]])
        message = (
            f"The reading held still for {steps} steps up to {at_deg:.1f}° and then caught up, as when "
            "the stem sticks. Clean it, relieve any side load, and measure again."
        )
        finding = finding or Finding("sticking", message, at_deg, blocks_pass=True)
    return Fault(finding, at_turn_stations(comparison, spoilt)) if finding else None

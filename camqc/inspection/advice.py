"""Why a verdict is what it is, and what would settle a check that the readings leave open."""

import math
from collections.abc import Sequence

from camqc.inspection.budget.turn_sources import ANGLE_SCATTER, RESOLUTION, SCATTER
from camqc.inspection.comparison import Comparison
from camqc.inspection.decision import Decision
from camqc.inspection.result import Check, Finding, Outcome
from camqc.kinematics.lowpass import Filter
from camqc.parts.tolerance import CheckKind

NO_STATION = "No station lies in this zone. Use a finer step."
AT_A_BORDER = (
    "This station lies just outside the limit's arc, and the error may reach into it. Use a finer step."
)

_STEPS_DEG = (15.0, 10.0, 5.0, 3.0, 2.0, 1.0, 0.5, 0.25, 0.2, 0.1)
_MOST_TURNS = 9
_GAIN_FROM_FINER_STEPS = (CheckKind.VELOCITY, CheckKind.ACCELERATION, CheckKind.PEAK_LIFT, CheckKind.WAVINESS)


def usual_step_within(step_deg: float) -> float | None:
    return next((step for step in _STEPS_DEG if step <= step_deg), None)


def step_for_cutoff(cutoff_upr: float, kind: Filter = Filter.BUTTERWORTH) -> str:
    needed_deg = 360 / kind.stations_per_wave / cutoff_upr
    return f"Use a step of {usual_step_within(needed_deg) or needed_deg:.3g}° or less."


def advise(kind: CheckKind, decision: Decision, comparison: Comparison) -> str:
    """The cure for the largest line of the budget, with figures where that line is noise."""
    if abs(abs(decision.error) - abs(decision.excess)) < 1e-12 and decision.error:
        return "The limit is zero on this side, so noise leaves even a perfect cam in doubt. Allow a little."
    if not decision.budget:
        return "The error could not be worked out. Measure again."
    largest, turn, shrink = decision.budget[0], comparison.turn, _shrinkage_needed(decision)
    averages_out = largest.source in (SCATTER, ANGLE_SCATTER) or (
        largest.source == RESOLUTION and decision.excess <= 0
    )
    if (
        averages_out
        and kind in _GAIN_FROM_FINER_STEPS
        and (step_deg := usual_step_within(turn.step_deg / shrink**2))
    ):
        return f"Use a {step_deg:g}° step."
    if largest.source != SCATTER:
        return largest.cure
    if (turns := math.ceil(turn.turns * shrink**2)) <= _MOST_TURNS:
        return f"Measure {turns} turns, which are averaged."
    if kind in (CheckKind.VELOCITY, CheckKind.ACCELERATION):
        return "Use a finer step and several turns, or a steadier gauge, or agree on a lower cut-off."
    return (
        "The error is too near its limit for this much noise. Measure several turns, or use a steadier gauge."
    )


def step_to_settle(decision: Decision, comparison: Comparison) -> str:
    """For a filtered figure that is no error, and so does not shrink along with its U."""
    if not decision.budget:
        return "The figure could not be worked out. Measure again."
    shrink = 1.25 * decision.uncertainty / max(abs(decision.excess), 1e-12)
    if (largest := decision.budget[0]).source not in (SCATTER, ANGLE_SCATTER):
        return largest.cure
    if step_deg := usual_step_within(comparison.turn.step_deg / shrink**2):
        return f"Use a {step_deg:g}° step."
    return "The figure is too near its limit for this much noise. Use a finer step and several turns."


def _shrinkage_needed(decision: Decision) -> float:
    """By how much the noise must fall, with a quarter to spare."""
    size = abs(decision.error)
    if size <= decision.noise_reach:  # the error may be all noise, and would then shrink along with U
        return 1.25 * max(
            1.0, (decision.noise_reach + decision.uncertainty) / max(size - decision.excess, 1e-12)
        )
    return 1.25 * decision.uncertainty / max(abs(decision.excess), 1e-12)


def summarise(
    verdict: Outcome, checks: Sequence[Check], findings: Sequence[Finding], mistake: Finding | None
) -> str:
    """Free of units, so that it holds whichever the reader chooses."""
    if mistake:
        return mistake.message
    if verdict is Outcome.PASS:
        few = {1: "The check is within its limit.", 2: "Both checks are within limits."}
        return few.get(len(checks), f"All {len(checks)} checks are within limits.")
    deciding = [check for check in checks if check.outcome is verdict]
    blocking = [finding for finding in findings if finding.blocks_pass]
    if verdict is Outcome.INCONCLUSIVE and blocking:
        return blocking[0].message
    first = deciding[0]
    name = f"{first.kind.label} ({first.zone})" if first.zone else first.kind.label
    place = f" at {first.place_text}" if first.place_text else ""
    if verdict is Outcome.INCONCLUSIVE:
        return f"{name} is undecided{place}. {first.advice}"
    others = {1: "", 2: " 1 more check fails."}.get(len(deciding), f" {len(deciding) - 1} more checks fail.")
    return f"{name} is {'too low' if first.limit.is_minimum else 'out of tolerance'}{place}.{others}"

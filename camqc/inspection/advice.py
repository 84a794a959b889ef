"""Why a verdict is what it is, and what would settle a check that the readings leave open."""

import math
from collections.abc import Sequence

from camqc.inspection.comparison import Comparison
from camqc.inspection.decision import Decision
from camqc.inspection.result import Check, Finding, Outcome
from camqc.parts.tolerance import CheckKind
from camqc.units import MM_PER_UNIT

_STEPS_DEG = (15.0, 10.0, 5.0, 3.0, 2.0, 1.0, 0.5, 0.25, 0.2, 0.1)
_MOST_TURNS = 9
_FINE_MASTER_DEG = 3.0  # at a wider step, motion that the master cannot follow passes for its noise
_MASTER_TOO_COARSE = "The master is much of the uncertainty. Use one with a finer step."
_MASTER_NOISY = (
    "Noise in the master is much of the uncertainty. Measure it, and this cam, over several turns."
)
_GAIN_FROM_FINER_STEPS = (CheckKind.VELOCITY, CheckKind.ACCELERATION, CheckKind.PEAK_LIFT, CheckKind.WAVINESS)


def usual_step_within(step_deg: float) -> float | None:
    return next((step for step in _STEPS_DEG if step <= step_deg), None)


def advise(kind: CheckKind, decision: Decision, comparison: Comparison, at_deg: float | None) -> str:
    noise, turn, master = comparison.noise, comparison.turn, comparison.part.master
    digit = noise.resolution_mm / MM_PER_UNIT[comparison.part.unit]
    finer_gauge = f"Use a gauge that reads finer than {digit:.4g} {comparison.part.unit}."
    shrink = _shrinkage_needed(decision)
    if abs(abs(decision.error) - abs(decision.excess)) < 1e-12 and decision.error:
        return "The limit is zero on this side, so noise leaves even a perfect cam in doubt. Allow a little."
    if master and comparison.master_variance > noise.lift_mm**2 * 2:
        return _MASTER_TOO_COARSE if master.turn.step_deg > _FINE_MASTER_DEG else _MASTER_NOISY
    if noise.is_rounding and decision.excess > 0:
        return finer_gauge
    if kind in _GAIN_FROM_FINER_STEPS and (step_deg := usual_step_within(turn.step_deg / shrink**2)):
        return f"Use a {step_deg:g}° step."
    slope = abs(float(comparison.part.motion(at_deg).velocity)) * math.pi / 180 if at_deg is not None else 0.0
    if kind is CheckKind.TIMING or noise.angle_deg * slope > noise.lift_mm:
        return "The angle is not known well enough. Take up any backlash, or use a finer encoder."
    if (comparison.trace.info.rig_runout_mm or 0.0) ** 2 / 8 > noise.lift_mm**2 and kind.quantity == "mm":
        return "The rig's own runout is most of the uncertainty. True the centres and repeat the rig check."
    if comparison.master_variance > noise.lift_mm**2 / 2:
        return _MASTER_NOISY
    if noise.is_rounding:
        return finer_gauge
    if (turns := math.ceil(turn.turns * shrink**2)) <= _MOST_TURNS:
        return f"Measure {turns} turns, which are averaged."
    if kind in (CheckKind.VELOCITY, CheckKind.ACCELERATION):
        return "Use a finer step and several turns, or a steadier gauge, or agree on a lower cut-off."
    return (
        "The error is too near its limit for this much noise. Measure several turns, or use a steadier gauge."
    )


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
    return f"{name} is out of tolerance{place}.{others}"

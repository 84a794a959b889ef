"""From readings and a part to a verdict."""

from collections.abc import Sequence
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from camqc.inspection.advice import summarise
from camqc.inspection.checks import run_checks
from camqc.inspection.comparison import Comparison, compare
from camqc.inspection.error_curves import ErrorCurves
from camqc.inspection.findings.causes import likely_causes, set_up_mistake
from camqc.inspection.findings.faults import Fault, closure_miss_mm, master_fault, repeat_faults
from camqc.inspection.findings.gauge import dead_gauge, held_gauge
from camqc.inspection.findings.validity import reasons_not_to_pass
from camqc.inspection.result import Check, Inspection, Outcome, worst_outcome
from camqc.kinematics.lowpass import step_response
from camqc.kinematics.motion import frozen_array
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import Trace
from camqc.readings.turn import FEWEST_STATIONS, fold

_LEAST_ARC_TO_FAIL_DEG = 90.0  # less leaves the phase open, and an error may be a misfit


def evaluate(trace: Trace, part: Part) -> Inspection:
    """Judge readings against a part. `.verdict` equals "pass", "fail" or "inconclusive"."""
    comparison = compare(trace, fold(trace.measured_only()), part)
    curves = ErrorCurves(comparison)
    checks, deviations = run_checks(comparison, curves)
    findings = list(reasons_not_to_pass(comparison, checks))

    if mistake := set_up_mistake(comparison):
        findings.insert(0, mistake)
    elif dead := dead_gauge(comparison):
        findings.insert(0, dead)
        checks = [_in_doubt(check, "See to the gauge and measure again.") for check in checks]
    else:
        faults = [*held_gauge(comparison), *repeat_faults(comparison)]
        checks, sound = _excusing(faults, checks, comparison)
        if sound and _failing(checks) and (unsure := master_fault(sound)):
            excused, _ = _excusing([unsure], checks, sound)
            if not _failing(excused):
                checks, faults, sound = excused, [*faults, unsure], None
        findings += [fault.finding for fault in faults]
        if sound:
            findings += likely_causes(sound, curves.spectrum)
    if miss_mm := closure_miss_mm(comparison):
        checks = [_allowing_for_drift(check, miss_mm, curves.cutoff_upr) for check in checks]

    blocked = [Outcome.INCONCLUSIVE for finding in findings if finding.blocks_pass]
    verdict = worst_outcome([*(check.outcome for check in checks), *blocked])
    turn, noise = comparison.turn, comparison.noise
    return Inspection(
        trace=trace,
        part=part,
        verdict=verdict,
        summary=summarise(verdict, checks, findings, mistake),
        checks=tuple(checks),
        findings=tuple(findings),
        zero_mm=comparison.alignment.zero_mm,
        phase_deg=comparison.alignment.phase_deg,
        rule=part.tolerance.rule,
        cutoff_upr=curves.cutoff_upr,
        step_deg=turn.step_deg,
        turns=turn.turns,
        noise_mm=noise.lift_mm,
        resolution_mm=noise.resolution_mm,
        angle_noise_deg=noise.angle_deg,
        closure_mm=turn.closure_mm,
        repeatability_mm=turn.repeatability_mm,
        eccentricity=comparison.eccentricity,
        angle_deg=frozen_array(comparison.angle_deg),
        lift_mm=frozen_array(comparison.nominal.lift + comparison.deviation_mm),
        nominal=comparison.nominal,
        deviations=MappingProxyType(deviations),
        spectrum=curves.spectrum,
    )


def _excusing(
    faults: Sequence[Fault], checks: list[Check], comparison: Comparison
) -> tuple[list[Check], Comparison | None]:
    """A check fails only if it does so without what the faults spoilt. Also gives that sound remainder."""
    if not _failing(checks):
        return checks, comparison
    sound = _sound_part(faults, comparison)
    if sound is comparison:
        return checks, sound
    still = _failing(run_checks(sound, ErrorCurves(sound))[0]) if sound else set()
    excused, advice = _failing(checks) - still, "The error may come from the measuring and not from the cam."
    return [_in_doubt(check, advice) if check.name in excused else check for check in checks], sound


def _sound_part(faults: Sequence[Fault], comparison: Comparison) -> Comparison | None:
    """None where too little of the turn is left to judge."""
    turn, keep = comparison.turn, np.ones(comparison.station.size, bool)
    lift_mm = turn.lift_mm.copy()
    for fault in faults:
        keep[comparison.station] &= np.logical_not(fault.spoilt)
        lift_mm[comparison.station] -= fault.drift_mm * comparison.share_turned
    arc_deg = turn.spacing_deg[keep & ~turn.gap_follows].sum()
    if keep.sum() < FEWEST_STATIONS or arc_deg < _LEAST_ARC_TO_FAIL_DEG:
        return None
    if keep.all() and not any(fault.drift_mm for fault in faults):
        return comparison
    return compare(comparison.trace, replace(turn, lift_mm=lift_mm).only(keep), comparison.part)


def _failing(checks: Sequence[Check]) -> set[str]:
    return {check.name for check in checks if check.outcome is Outcome.FAIL}


def _in_doubt(check: Check, advice: str) -> Check:
    return replace(check, outcome=Outcome.INCONCLUSIVE, advice=advice)


def _allowing_for_drift(check: Check, miss_mm: float, cutoff_upr: float) -> Check:
    """A turn that does not close holds a step of that size somewhere, which is not the cam's fault."""
    if check.outcome is not Outcome.FAIL or check.kind is CheckKind.TIMING:
        return check
    order = {CheckKind.VELOCITY: 1, CheckKind.ACCELERATION: 2}.get(check.kind)
    check = replace(
        check, uncertainty=check.uncertainty + miss_mm * (step_response(order, cutoff_upr) if order else 1)
    )
    excess = max(check.error - check.limit.upper, check.limit.lower - check.error)
    return check if excess > check.uncertainty else _in_doubt(check, "Measure a turn that closes.")

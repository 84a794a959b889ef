"""From readings and a part to a verdict."""

from dataclasses import replace
from types import MappingProxyType

from camqc.inspection.causes import likely_causes, set_up_mistake
from camqc.inspection.checks import run_checks
from camqc.inspection.comparison import compare
from camqc.inspection.error_curves import ErrorCurves
from camqc.inspection.part import Part
from camqc.inspection.result import Check, CheckKind, Finding, Inspection, Outcome, worst_outcome
from camqc.inspection.trace import Trace
from camqc.inspection.validity import closure_miss_mm, reasons_not_to_pass, stuck_gauge
from camqc.inspection.wording import summarise
from camqc.kinematics.lowpass import step_response
from camqc.kinematics.motion import frozen_array


def evaluate(trace: Trace, part: Part) -> Inspection:
    """Judge readings against a part. `.verdict` equals "pass", "fail" or "inconclusive"."""
    comparison = compare(trace, part)
    curves = ErrorCurves(comparison)
    spectrum = curves.spectrum()
    checks, deviations = run_checks(comparison, curves, spectrum)
    findings: list[Finding] = list(reasons_not_to_pass(comparison, checks))

    if mistake := set_up_mistake(comparison):
        findings.insert(0, mistake)
    elif stuck := stuck_gauge(comparison):
        findings.insert(0, stuck)
        checks = [_in_doubt(check, "Free the gauge and measure again.") for check in checks]
    else:
        findings += likely_causes(comparison, spectrum)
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
        spectrum=spectrum,
    )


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

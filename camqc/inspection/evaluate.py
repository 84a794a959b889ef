"""From readings and a part to a verdict."""

from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

from camqc.analysis.lobe_figures import missing_flank
from camqc.inspection.advice import summarise
from camqc.inspection.alignment import Start
from camqc.inspection.assumed_probe import with_assumed_probe
from camqc.inspection.budget.whole import whole_budget
from camqc.inspection.checks import errors_without_limits, run_checks
from camqc.inspection.comparison import Comparison, compare
from camqc.inspection.error_curves import ErrorCurves
from camqc.inspection.findings.causes import likely_causes, set_up_mistake, typing_slips
from camqc.inspection.findings.faults import repeat_faults, sound_stations
from camqc.inspection.findings.gauge import gauge_fault
from camqc.inspection.findings.validity import reasons_not_to_pass
from camqc.inspection.in_service import Running
from camqc.inspection.own_curve import shape_findings, with_own_curve
from camqc.inspection.rests_on import rests_on
from camqc.inspection.result import Check, Finding, Inspection, Outcome, verdict_of
from camqc.inspection.rivals import weigh_rivals
from camqc.inspection.setting import LONE, Setting
from camqc.kinematics.motion import frozen_array
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind
from camqc.readings.second_look import with_second_look
from camqc.readings.trace import Trace
from camqc.readings.turn import fold


class Examined(NamedTuple):
    """With the curves and the budget behind it, which a shaft's checks build on."""

    inspection: Inspection
    curves: ErrorCurves


def evaluate(trace: Trace, part: Part) -> Inspection:
    return examine(trace, part).inspection


def examine(trace: Trace, part: Part, setting: Setting = LONE) -> Examined:
    probed, assumed = with_assumed_probe(trace, part)
    inspection, curves = _examine(probed, part, setting)
    return Examined(replace(inspection, trace=trace, rests_on=(*assumed, *inspection.rests_on)), curves)


def _examine(trace: Trace, part: Part, setting: Setting) -> Examined:
    if part.datum_deg is not None and trace.info.shaft_zero_deg:
        part = replace(part, datum_deg=part.datum_deg + trace.info.shaft_zero_deg)
    comparison = _compare(trace, with_own_curve(part, trace) if part.is_sketch else part, None, setting)
    if mistake := set_up_mistake(comparison):
        return _inspect(comparison, None, mistake)

    def rival(as_part: Part, start: Start) -> Inspection:
        return _inspect(_compare(trace, as_part, start, setting), start).inspection

    best, curves = _inspect(comparison, None)
    return Examined(weigh_rivals(best, curves.comparison, rival), curves)


def _compare(trace: Trace, part: Part, start: Start | None, setting: Setting) -> Comparison:
    first = compare(trace, fold(trace.measured_only()), part, start, setting=setting)
    if not trace.info.second_look:
        return first
    turn = with_second_look(first.turn, trace.info.second_look)
    return compare(trace, turn, part, start, noise=first.noise, setting=setting)


def _inspect(comparison: Comparison, start: Start | None, mistake: Finding | None = None) -> Examined:
    """The comparison that is judged leaves out what a fault spoilt."""
    trace, part = comparison.trace, comparison.part
    faults = [] if mistake else [*filter(None, [gauge_fault(comparison)]), *repeat_faults(comparison)]
    sound = sound_stations(comparison.turn, faults)
    if sound.any() and not sound.all():
        comparison = compare(trace, comparison.turn, part, start, sound=sound, setting=comparison.setting)
    curves = ErrorCurves(whole_budget(comparison, ~sound[comparison.station]))
    checks, deviations = run_checks(curves)
    is_read = bool(sound.all()) and not missing_flank(comparison.turn.angle_deg, comparison.turn.lift_mm)
    if not is_read:
        checks = [
            _left_open(each) if part.is_sketch or each.kind is CheckKind.DURATION else each for each in checks
        ]
    # A card's own sketch stands in only for readings that are nothing like it.
    running = Running(
        curves, is_read=is_read and not mistake and not (part.is_sketch and part.stated is part)
    )
    checks += running.checks()

    findings = [*filter(None, [mistake]), *(fault.finding for fault in faults if fault.spoilt is True)]
    findings += reasons_not_to_pass(curves, checks)
    if sound.all() and not comparison.turn.gaps:
        findings += [*errors_without_limits(curves), *(shape_findings(curves) if part.is_sketch else [])]
    findings += [fault.finding for fault in faults if fault.spoilt is not True]
    if not (mistake or faults) and sound.any():
        findings += likely_causes(curves)
    elif sound.all() and not mistake:
        findings += typing_slips(comparison)
    findings += running.findings()
    verdict = verdict_of(checks, findings)
    turn, noise = comparison.turn, comparison.noise
    inspection = Inspection(
        trace=trace,
        part=part.stated,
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
        eccentricity=curves.budget.eccentricity,
        angle_deg=frozen_array(comparison.angle_deg),
        lift_mm=frozen_array(comparison.nominal.lift + comparison.deviation_mm),
        nominal=comparison.nominal,
        deviations=MappingProxyType(deviations),
        spectrum=curves.spectrum,
        filter_name=part.tolerance.filter.label,
        rests_on=(*rests_on(comparison, curves.budget.cancels_against_master), *running.rests_on()),
        service=running.service,
        valve=running.valve,
    )
    return Examined(inspection, curves)


def _left_open(check: Check) -> Check:
    """For a figure of a curve that was drawn across a gap or through spoilt readings, which no U covers."""
    return replace(
        check, outcome=Outcome.INCONCLUSIVE, advice="Part of the lobe is unread. Measure it again."
    )

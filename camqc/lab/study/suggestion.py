"""The step to measure with: the study's best, made finer until the rig can pass a perfect cam."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError
from camqc.inspection.error_curves import supported_cutoff_upr
from camqc.inspection.evaluate import evaluate
from camqc.inspection.result import Inspection, Outcome
from camqc.lab.study.steps import STEPS_DEG, step_study
from camqc.lab.trials import Gauge, TrueCam, stations_deg
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import Trace, TraceInfo

_FINEST_STEP_DEG = 0.1
_COARSEST_WITHOUT_CUTOFF_DEG = 3.0  # coarser would lower the default cut-off, and hide dents
_STUDY_RUNS = 20  # enough for an RMS over the whole turn
_LIFT_CHANGE_WIDTH_DEG = 1.0
_TRIAL_TURNS = 4
_MARGINS = (1.5, 1.0)  # on the noise: leave room for the cam's own errors, if the rig allows


@dataclass(frozen=True)
class Suggestion:
    """`can_pass` is False where the part, or this rig, leaves even a perfect cam in doubt."""

    step_deg: float
    reason: str
    can_pass: bool


def suggest_step(
    part: Part,
    noise_mm: float | None,
    resolution_mm: float | None = None,
    *,
    angle_resolution_deg: float | None = None,
) -> Suggestion:
    """A step for inspecting this part. `noise_mm` is a standard deviation; None stands for unknown.

    Candidates go through `evaluate` itself, so every rule of the verdict has its say.
    """
    part = part.on_any_rig()
    gauge = Gauge(noise_mm or 0.0, resolution_mm or 0.0)
    finest_deg = min(max(_FINEST_STEP_DEG, angle_resolution_deg or 0.0), STEPS_DEG[-1])
    steps = [step for step in reversed(STEPS_DEG) if step >= finest_deg]
    best_deg = _best_step_deg(part, gauge, steps)
    steps = [step for step in steps if step <= (best_deg or step)]
    allowed, why_finer = _allowed_by_part(part, steps)

    rig = TraceInfo(resolution_mm=gauge.resolution_mm, angle_resolution_deg=angle_resolution_deg)
    fine_enough = (
        step
        for margin in _MARGINS
        for step in allowed
        if not any(map(_needs_finer_step, _trials(part, step, gauge.noise_mm * margin, rig)))
    )
    step = next(fine_enough, allowed[-1])
    for inspection in _trials(part, step, gauge.noise_mm, rig):
        if inspection.verdict is not Outcome.PASS:
            return Suggestion(step, f"Even a perfect cam may not pass. {_doubt(inspection)}", False)
    why = why_finer if step == allowed[0] else "so that a good cam can pass every check"
    return Suggestion(step, _reason(step, best_deg, why), True)


def _best_step_deg(part: Part, gauge: Gauge, steps: list[float]) -> float | None:
    """None where the study has nothing to say: with a flawless gauge, or a part that is a cylinder."""
    if not (gauge.noise_mm or gauge.resolution_mm):
        return None
    try:
        TrueCam(part)
    except InputError:
        return None
    return step_study(
        part,
        gauge.noise_mm,
        resolution_mm=gauge.resolution_mm,
        steps_deg=steps,
        methods=("adjusted",),
        runs=_STUDY_RUNS,
    ).best_step_deg()


def _allowed_by_part(part: Part, steps: list[float]) -> tuple[list[float], str]:
    if cutoff_upr := part.tolerance.cutoff_upr:
        allowed = [step for step in steps if supported_cutoff_upr(step, part.tolerance.filter) >= cutoff_upr]
        why = f"to support the part's cut-off of {cutoff_upr:g} UPR"
    else:
        allowed = [step for step in steps if step <= _COARSEST_WITHOUT_CUTOFF_DEG]
        why = "so that a short flaw cannot hide between stations"
    if (widest_deg := part.tolerance.widest_step_deg) and allowed and allowed[0] > widest_deg:
        allowed, why = [step for step in allowed if step <= widest_deg], "since the part allows no wider step"
    return allowed or steps[-1:], why


def _trials(part: Part, step_deg: float, noise_mm: float, rig: TraceInfo) -> Iterator[Inspection]:
    """Verdicts on a perfect cam."""
    random, gauge = np.random.default_rng(0), Gauge(noise_mm, rig.resolution_mm or 0.0)
    for turn in range(_TRIAL_TURNS):
        # Stations fall anywhere on the cam.
        angle_deg = stations_deg(step_deg) + step_deg * (turn + 0.3) / _TRIAL_TURNS
        lift_mm = part.motion(angle_deg - (part.datum_deg or 0.0)).lift
        yield evaluate(Trace(angle_deg, gauge.read(lift_mm, 1, random)[0], info=rig), part)


def _needs_finer_step(inspection: Inspection) -> bool:
    """Checks on single readings gain nothing from more of them, once they have been measured at all."""
    if any(zone.span_deg < inspection.step_deg - 1e-9 for zone in inspection.part.limit_zones):
        return True  # it might fall between two stations
    on_single_readings = {CheckKind.LIFT, CheckKind.RUNOUT}
    if inspection.step_deg < _LIFT_CHANGE_WIDTH_DEG * 1.01:
        on_single_readings.add(CheckKind.LIFT_CHANGE)
    return any(
        check.outcome is not Outcome.PASS
        and (check.kind not in on_single_readings or math.isnan(check.error))
        for check in inspection.checks
    )


def _doubt(inspection: Inspection) -> str:
    doubts = [finding.message for finding in inspection.findings if finding.blocks_pass]
    doubts += [
        f"{check.name} is left in doubt. {check.advice}".strip()
        for check in inspection.checks
        if check.outcome is not Outcome.PASS
    ]
    return doubts[0]


def _reason(step_deg: float, best_deg: float | None, why_finer: str) -> str:
    if best_deg is None:
        return f"Use {step_deg:g}°, {why_finer}."
    best = f"{best_deg:g}° gives the truest adjusted curves with this gauge"
    if step_deg == best_deg:
        return f"{best}, and lets a good cam pass."
    return f"{best}, but use {step_deg:g}° {why_finer}."

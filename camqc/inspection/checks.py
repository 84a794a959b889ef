"""Each limit of a part, held against the error it governs."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from camqc.inspection.advice import advise, usual_step_within
from camqc.inspection.comparison import Comparison
from camqc.inspection.decision import Uncertainty, decide, expand
from camqc.inspection.error_curves import STATIONS_PER_WAVE, ErrorCurve, ErrorCurves, supported_cutoff_upr
from camqc.inspection.result import Check, Deviation, Outcome
from camqc.kinematics.motion import FloatArray, signed_angle_deg
from camqc.parts.limits import governing_limits, limit_band
from camqc.parts.tolerance import CheckKind, Limit

_COARSEST_STEP_FOR_LIFT_CHANGE_DEG = 1.25


def run_checks(comparison: Comparison, curves: ErrorCurves) -> tuple[list[Check], dict[CheckKind, Deviation]]:
    checks: list[Check] = []
    deviations = {}
    for kind, curve in curves.by_kind().items():
        checks += _local_checks(comparison, kind, curve, curves.cutoff_upr)
        lower, upper = limit_band(comparison.part, kind, curve.angle_deg, curves.cutoff_upr)
        deviations[kind] = Deviation(curve.angle_deg, curve.error, curve.uncertainty.to_pass, lower, upper)
    tolerance = comparison.part.tolerance
    if tolerance.peak_lift_mm:
        checks.append(_peak_lift(comparison, curves.filtered(0), tolerance.peak_lift_mm))
    if tolerance.runout_mm:
        checks.append(_runout(comparison, tolerance.runout_mm))
    if tolerance.timing_deg:
        checks.append(_timing(comparison, tolerance.timing_deg))
    if tolerance.waviness_mm:
        checks.append(_waviness(comparison, curves, tolerance.waviness_mm))
    return checks, deviations


def step_for_cutoff(cutoff_upr: float) -> str:
    needed_deg = 360 / STATIONS_PER_WAVE / cutoff_upr
    return f"Use a step of {usual_step_within(needed_deg) or needed_deg:.3g}° or less."


def _local_checks(
    comparison: Comparison, kind: CheckKind, curve: ErrorCurve, cutoff_upr: float
) -> Iterator[Check]:
    step_deg = comparison.turn.widest_step_deg
    too_coarse = ""
    if kind is CheckKind.LIFT_CHANGE and step_deg > _COARSEST_STEP_FOR_LIFT_CHANGE_DEG:
        too_coarse = "Use a step of 1° or less."
    elif kind in (CheckKind.VELOCITY, CheckKind.ACCELERATION) and cutoff_upr > supported_cutoff_upr(step_deg):
        too_coarse = step_for_cutoff(cutoff_upr)
    for zone, limit, governs in governing_limits(comparison.part, kind, curve.angle_deg, cutoff_upr):
        places = np.flatnonzero(governs)
        if places.size == 0:
            yield _unmeasured(kind, limit, "No station lies in this zone. Use a finer step.", zone)
            continue
        check = _judge(
            comparison,
            kind,
            limit,
            curve.error[places],
            curve.uncertainty.at(places),
            curve.angle_deg[places],
        )
        if too_coarse and check.outcome is not Outcome.FAIL:
            check = replace(check, outcome=Outcome.INCONCLUSIVE, advice=too_coarse)
        yield replace(check, zone=zone)


def _peak_lift(comparison: Comparison, smooth: ErrorCurve, limit: Limit) -> Check:
    """Through the filter, since the highest raw reading is the luckiest one."""
    nominal_mm = comparison.part.motion(smooth.angle_deg).lift
    top = np.argmax(nominal_mm + smooth.error, keepdims=True)
    error_mm = nominal_mm[top] + smooth.error[top] - nominal_mm.max()
    return _judge(
        comparison, CheckKind.PEAK_LIFT, limit, error_mm, smooth.uncertainty.at(top), smooth.angle_deg[top]
    )


def _runout(comparison: Comparison, limit: Limit) -> Check:
    on_base = comparison.on_base
    if on_base.sum() < 3:
        advice = (
            "Fewer than 3 stations lie on a base circle. Use a finer step; a cam without one has no runout."
        )
        return _unmeasured(CheckKind.RUNOUT, limit, advice)
    error_mm = comparison.deviation_mm[on_base]
    variance = comparison.random_variance[on_base].mean() + comparison.master_variance
    rig_variance = (comparison.trace.info.rig_runout_mm or 0.0) ** 2 / 4
    # The highest and the lowest may be any pair of stations.
    uncertainty = _one_place(comparison, 2 * variance, rig_variance, chances=error_mm.size**2)
    farthest = np.argmax(np.abs(error_mm - np.median(error_mm)), keepdims=True)
    runout_mm = np.ptp(error_mm, keepdims=True)
    return _judge(
        comparison, CheckKind.RUNOUT, limit, runout_mm, uncertainty, comparison.angle_deg[on_base][farthest]
    )


def _timing(comparison: Comparison, limit: Limit) -> Check:
    if not comparison.nominal.velocity.any():
        return _unmeasured(CheckKind.TIMING, limit, "No station lies on a flank, so the phase is unknown.")
    error_deg = signed_angle_deg([comparison.alignment.phase_deg - (comparison.part.datum_deg or 0.0)])
    index_variance = (comparison.trace.info.angle_resolution_deg or 0.0) ** 2 / 12
    uncertainty = _one_place(comparison, comparison.phase_variance_deg2, index_variance)
    return _judge(comparison, CheckKind.TIMING, limit, error_deg, uncertainty, None)


def _waviness(comparison: Comparison, curves: ErrorCurves, limit: Limit) -> Check:
    spectrum, lowest_upr = curves.spectrum, comparison.part.tolerance.waviness_from_upr
    judged = spectrum.order_upr >= lowest_upr
    if not judged.any():
        return _unmeasured(CheckKind.WAVINESS, limit, step_for_cutoff(2 * lowest_upr))
    worst = np.argmax(np.where(judged, spectrum.amplitude_mm, -1.0), keepdims=True)
    # An amplitude has a sine and a cosine part; five chances an order bound their joint (Rayleigh) tail.
    uncertainty = _one_place(
        comparison, curves.order_variance, 0.0, 5 * int(judged.sum()), comparison.noise.stairs_mm
    )
    check = _judge(comparison, CheckKind.WAVINESS, limit, spectrum.amplitude_mm[worst], uncertainty, None)
    if check.outcome is Outcome.PASS and 2 * lowest_upr > supported_cutoff_upr(
        comparison.turn.widest_step_deg
    ):
        check = replace(check, outcome=Outcome.INCONCLUSIVE, advice=step_for_cutoff(2 * lowest_upr))
    return replace(check, order_upr=int(spectrum.order_upr[worst[0]]))


def _one_place(
    comparison: Comparison,
    random_variance: float,
    common_variance: float,
    chances: int = 1,
    stairs: float = 0.0,
) -> Uncertainty:
    rule, freedom = comparison.part.tolerance.rule, comparison.noise.freedom
    return expand(rule, np.array([random_variance]), common_variance, freedom, chances, stairs)


def _judge(
    comparison: Comparison,
    kind: CheckKind,
    limit: Limit,
    error: FloatArray,
    uncertainty: Uncertainty,
    angle_deg: FloatArray | None,
) -> Check:
    decision = decide(error, limit, uncertainty)
    at_deg = None if angle_deg is None else float(angle_deg[decision.place])
    advice = advise(kind, decision, comparison, at_deg) if decision.outcome is Outcome.INCONCLUSIVE else ""
    return Check(kind, decision.outcome, decision.error, limit, decision.uncertainty, at_deg, advice=advice)


def _unmeasured(kind: CheckKind, limit: Limit, advice: str, zone: str = "") -> Check:
    return Check(kind, Outcome.INCONCLUSIVE, math.nan, limit, math.nan, None, zone, advice=advice)

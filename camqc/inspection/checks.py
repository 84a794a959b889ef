"""Each limit of a part, held against the error it governs."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from camqc.inspection.advice import AT_A_BORDER, NO_STATION, advise, step_for_cutoff
from camqc.inspection.budget.budget import Effect, Fitted
from camqc.inspection.comparison import Comparison
from camqc.inspection.crossings import duration_check
from camqc.inspection.decision import Uncertainty, decide
from camqc.inspection.error_curves import ErrorCurve, ErrorCurves, supported_cutoff_upr
from camqc.inspection.figure_checks import GROSS_MM, gross_errors, unmeasured
from camqc.inspection.result import Check, Deviation, Finding, Outcome
from camqc.inspection.size import is_sized, size_check
from camqc.kinematics.lowpass import Filter
from camqc.kinematics.motion import BoolArray, FloatArray, signed_angle_deg
from camqc.parts.limits import Governed, beside_borders, governing_limits, limit_band, tightest_lift_limit_mm
from camqc.parts.reference import reference_for
from camqc.parts.tolerance import CheckKind, Limit

COARSEST_STEP_FOR_LIFT_CHANGE_DEG = 1.25

_GROSS_DURATION_DEG = 4.0


def run_checks(curves: ErrorCurves) -> tuple[list[Check], dict[CheckKind, Deviation]]:
    comparison = curves.comparison
    checks: list[Check] = []
    deviations = {}
    for kind, curve in curves.by_kind.items():
        checks += _local_checks(curves, kind, curve)
        lower, upper = limit_band(comparison.part, kind, curve.angle_deg, curves.cutoff_upr)
        deviations[kind] = Deviation(curve.angle_deg, curve.error, curve.uncertainty.to_pass, lower, upper)
    tolerance = comparison.part.tolerance
    if tolerance.peak_lift_mm:
        checks.append(_peak_lift(curves, tolerance.peak_lift_mm))
    if tolerance.runout_mm:
        checks.append(runout_check(curves, tolerance.runout_mm))
    if tolerance.timing_deg:
        checks.append(_timing(curves, tolerance.timing_deg))
    if tolerance.waviness_mm:
        checks.append(_waviness(curves, tolerance.waviness_mm))
    if tolerance.duration_deg:
        checks.append(duration_check(curves, tolerance.duration_deg))
    if tolerance.base_radius_mm:
        checks.append(size_check(curves, tolerance.base_radius_mm))
    return checks, deviations


def errors_without_limits(curves: ErrorCurves) -> Iterator[Finding]:
    """Figures that the part states and the readings show, and that no check would notice."""
    comparison, part = curves.comparison, curves.comparison.part
    if is_sized(comparison) and part.base_radius_mm and not part.tolerance.base_radius_mm:
        gross_mm = tightest_lift_limit_mm(part) or GROSS_MM
        yield from gross_errors(size_check(curves, Limit.either_side(gross_mm)), part)
    if part.is_sketch and not part.tolerance.peak_lift_mm:
        yield from gross_errors(_peak_lift(curves, Limit.either_side(GROSS_MM)), part)
    if part.is_sketch and not part.tolerance.duration_deg:
        yield from gross_errors(duration_check(curves, Limit.either_side(_GROSS_DURATION_DEG)), part)


def _local_checks(curves: ErrorCurves, kind: CheckKind, curve: ErrorCurve) -> Iterator[Check]:
    comparison, cutoff_upr = curves.comparison, curves.cutoff_upr
    too_coarse = ""
    if kind is CheckKind.LIFT_CHANGE and comparison.turn.widest_step_deg > COARSEST_STEP_FOR_LIFT_CHANGE_DEG:
        too_coarse = "Use a step of 1° or less."
    elif kind in (CheckKind.VELOCITY, CheckKind.ACCELERATION) and cutoff_upr > curves.supported_upr:
        too_coarse = step_for_cutoff(cutoff_upr, comparison.part.tolerance.filter)
    for governed in governing_limits(comparison.part, kind, curve.angle_deg, cutoff_upr):
        check = _zone_check(comparison, kind, curve, governed)
        if too_coarse and check.outcome is not Outcome.FAIL and check.advice != NO_STATION:
            check = replace(check, outcome=Outcome.INCONCLUSIVE, advice=too_coarse)
        yield replace(check, zone=governed.zone)


def _zone_check(comparison: Comparison, kind: CheckKind, curve: ErrorCurve, governed: Governed) -> Check:
    def judged(places: np.ndarray) -> Check:
        error, angle_deg = curve.error[places], curve.angle_deg[places]
        return _judge(comparison, kind, governed.limit, error, curve.uncertainty.at(places), angle_deg)

    if not governed.places.any():
        return unmeasured(kind, governed.limit, NO_STATION)
    if governed.places.all():
        return _judge(comparison, kind, governed.limit, curve.error, curve.uncertainty, curve.angle_deg)
    check = judged(np.flatnonzero(governed.places))
    # The nearest station outside answers for the unread arc inside. Its own limit may be looser, so it
    # cannot fail this one.
    if (
        check.outcome is Outcome.PASS
        and (beside := beside_borders(governed, curve.angle_deg, comparison.turn.step_deg)).size
    ):
        border = judged(beside)
        if border.outcome is not Outcome.PASS:
            return replace(border, outcome=Outcome.INCONCLUSIVE, advice=AT_A_BORDER)
    return check


def _peak_lift(curves: ErrorCurves, limit: Limit) -> Check:
    """The highest raw reading is the luckiest, so noise is smoothed, by a filter that cannot overshoot."""
    comparison, raw = curves.comparison, curves.by_kind[CheckKind.LIFT]
    smooth = curves.filtered(0, kind=Filter.GAUSSIAN)
    nearest = np.rint(np.interp(raw.angle_deg, smooth.angle_deg, np.arange(smooth.angle_deg.size))).astype(
        np.intp
    )
    smooth_mm = np.interp(raw.angle_deg, smooth.angle_deg, smooth.error, period=360.0)
    # What stands out from the noise is the cam's, and must be neither blunted nor spread.
    is_form = np.abs(raw.error - smooth_mm) > 4.5 * np.sqrt(
        comparison.random_variance + comparison.master_variance
    )
    height_mm = comparison.nominal.lift + np.where(is_form, raw.error, smooth_mm)
    smoothed = smooth.uncertainty.at(nearest)
    uncertainty = replace(
        smoothed,
        to_pass_squares=np.where(is_form, raw.uncertainty.to_pass_squares, smoothed.to_pass_squares),
        to_fail_squares=np.where(is_form, raw.uncertainty.to_fail_squares, smoothed.to_fail_squares),
    )
    top = np.argmax(height_mm, keepdims=True)
    # The true top may be another place, if that one is less certain.
    rival = np.argmax(height_mm + uncertainty.to_fail, keepdims=True)
    least_known = max(top, rival, key=lambda place: float(uncertainty.to_fail[place[0]]))
    error_mm = height_mm[top] - comparison.nominal.lift.max()
    error_mm += (
        comparison.reference.motion.lift.max() - reference_for(comparison.part.stated).motion.lift.max()
    )
    return _judge(
        comparison, CheckKind.PEAK_LIFT, limit, error_mm, uncertainty.at(least_known), raw.angle_deg[top]
    )


def runout_check(curves: ErrorCurves, limit: Limit) -> Check:
    comparison = curves.comparison
    on_base = comparison.on_base
    if on_base.sum() < 3:
        advice = (
            "Fewer than 3 stations lie on a base circle. Use a finer step; a cam without one has no runout."
        )
        return unmeasured(CheckKind.RUNOUT, limit, advice)
    error_mm = comparison.deviation_mm[on_base]

    farthest = np.argmax(np.abs(error_mm - np.median(error_mm)), keepdims=True)
    runout_mm, uncertainty = np.ptp(error_mm, keepdims=True), range_uncertainty(curves, on_base)
    return _judge(
        comparison, CheckKind.RUNOUT, limit, runout_mm, uncertainty, comparison.angle_deg[on_base][farthest]
    )


def range_uncertainty(
    curves: ErrorCurves, places: BoolArray, left_of: Callable[[FloatArray], FloatArray] = np.asarray
) -> Uncertainty:
    """The highest and the lowest may be any pair of these stations. `left_of` applies a further fit."""

    def effect(line: Fitted) -> Effect:
        common = (np.ptp(left_of(line.shapes_mm)[:, places], axis=1) ** 2).sum(keepdims=True)
        variance = 0.0 if line.variance is None else 2 * float(line.variance[places].mean())
        return Effect(common, variance, int(places.sum()) ** 2, jump=line.source.jump_mm)

    return curves.budget.uncertainty(1, effect)


def _timing(curves: ErrorCurves, limit: Limit) -> Check:
    comparison = curves.comparison
    if not comparison.nominal.velocity.any():
        return unmeasured(CheckKind.TIMING, limit, "No station lies on a flank, so the phase is unknown.")
    error_deg = signed_angle_deg([comparison.alignment.fitted_deg - (comparison.part.datum_deg or 0.0)])
    return _judge(
        comparison,
        CheckKind.TIMING,
        limit,
        error_deg,
        curves.budget.of_weights(curves.budget.phase_weights),
        None,
    )


def _waviness(curves: ErrorCurves, limit: Limit) -> Check:
    comparison, spectrum = curves.comparison, curves.spectrum
    lowest_upr = comparison.part.tolerance.waviness_from_upr
    judged = np.flatnonzero(spectrum.order_upr >= lowest_upr)
    if not judged.size:
        return unmeasured(CheckKind.WAVINESS, limit, step_for_cutoff(2 * lowest_upr))
    # An amplitude has a sine and a cosine part; five chances an order bound their joint (Rayleigh) tail.
    uncertainty = curves.spectrum_uncertainty(5 * judged.size).at(judged)
    amplitude_mm = spectrum.amplitude_mm[judged]
    check = _judge(comparison, CheckKind.WAVINESS, limit, amplitude_mm, uncertainty, None)
    if check.outcome is Outcome.PASS and 2 * lowest_upr > supported_cutoff_upr(
        comparison.turn.widest_step_deg
    ):
        check = replace(check, outcome=Outcome.INCONCLUSIVE, advice=step_for_cutoff(2 * lowest_upr))
    return replace(check, order_upr=int(spectrum.order_upr[judged[np.argmax(amplitude_mm == check.error)]]))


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
    advice = advise(kind, decision, comparison) if decision.outcome is Outcome.INCONCLUSIVE else ""
    return Check(
        kind,
        decision.outcome,
        decision.error,
        limit,
        decision.uncertainty,
        at_deg,
        advice=advice,
        budget=decision.budget,
    )

"""No pass by default: reasons why a turn cannot show that a cam is good."""

from collections.abc import Iterator, Sequence

import numpy as np

from camqc.inspection.advice import step_for_cutoff
from camqc.inspection.budget.master_sources import BETWEEN_READINGS
from camqc.inspection.comparison import Comparison
from camqc.inspection.error_curves import USUAL_CUTOFF_UPR, ErrorCurves
from camqc.inspection.findings.probe import probe_findings
from camqc.inspection.noise import standing_orders
from camqc.inspection.result import Check, Finding, Outcome
from camqc.parts.limits import governing_limits
from camqc.parts.tolerance import CheckKind
from camqc.readings.turn import STEP_SLACK

_DERIVATIVES = {CheckKind.VELOCITY: 1, CheckKind.ACCELERATION: 2}
_COARSEST_STEP_DEG = 30.0
_GAPS_NAMED = 3
_FEWEST_ON_FLANKS = 3  # the phase can be made to fit fewer, whatever the lobe is like


def reasons_not_to_pass(curves: ErrorCurves, checks: Sequence[Check]) -> Iterator[Finding]:
    comparison = curves.comparison
    if not comparison.trace.info.complete:
        yield _blocking(
            "incomplete", "The readings are not of a complete measured turn. Measure the whole turn."
        )
    yield from _gaps(comparison)
    yield from _coarse_step(curves)
    if comparison.part.tolerance.cutoff_upr is None and (
        passed_over := _waviness_passed_over(curves, checks)
    ):
        yield passed_over
    yield from probe_findings(comparison)
    yield from _calibration(comparison)
    yield from _master_unsure(checks)
    for zone in comparison.part.zones:
        if zone.ends_at_its_start:
            yield _blocking(
                "empty_zone",
                f'The zone "{zone.name}" ends where it starts, and was taken for the whole turn. Correct its '
                "end, or write start = 0 and end = 360.",
            )
    if not checks:
        yield _blocking(
            "no_limits",
            "The part sets no limit that applies. Add one, such as lift = 0.025 under [tolerance].",
        )


def _blocking(code: str, message: str, angle_deg: float | None = None) -> Finding:
    return Finding(code, message, angle_deg, blocks_pass=True)


def _gaps(comparison: Comparison) -> Iterator[Finding]:
    if gaps := comparison.turn.gaps:
        named = ", ".join(f"{gap.start_deg:.5g}° and {gap.end_deg:.5g}°" for gap in gaps[:_GAPS_NAMED])
        more = f", and in {len(gaps) - _GAPS_NAMED} more places" if len(gaps) > _GAPS_NAMED else ""
        middle_deg = gaps[0].start_deg + (gaps[0].end_deg - gaps[0].start_deg) % 360.0 / 2
        yield _blocking(
            "gap",
            f"Readings are missing between rig angles {named}{more}. Measure those stations.",
            (middle_deg - comparison.alignment.phase_deg) % 360.0,
        )


def _coarse_step(curves: ErrorCurves) -> Iterator[Finding]:
    comparison = curves.comparison
    step_deg, tolerance = comparison.turn.widest_step_deg, comparison.part.tolerance
    cutoff_upr, widest_deg = tolerance.cutoff_upr, tolerance.widest_step_deg
    if widest_deg and step_deg > STEP_SLACK * widest_deg:
        message = (
            f"A {step_deg:.3g}° step is wider than this part allows. Use a step of {widest_deg:g}° or less."
        )
        yield _blocking("coarse_step", message)
    elif cutoff_upr and cutoff_upr > curves.supported_upr:
        message = f"A {step_deg:.3g}° step is too coarse for the cut-off of {cutoff_upr:g} UPR."
        yield _blocking("coarse_step", f"{message} {step_for_cutoff(cutoff_upr, tolerance.filter)}")
    elif step_deg > _COARSEST_STEP_DEG + 1e-6:
        message = (
            f"A {step_deg:.3g}° step leaves most of the cam unseen. Use {_COARSEST_STEP_DEG:g}° or less."
        )
        yield _blocking("coarse_step", message)
    elif not comparison.turn.gaps and _misses_the_flanks(comparison):
        yield _blocking("coarse_step", f"A {step_deg:.3g}° step all but misses the flanks. Use a finer one.")


def _misses_the_flanks(comparison: Comparison) -> bool:
    lift_mm = np.ptp(comparison.reference.motion.lift)
    on_flank = np.abs(comparison.slope_mm_per_deg) * 360 > 0.1 * lift_mm
    return bool(lift_mm > 0 and on_flank.sum() < _FEWEST_ON_FLANKS)


def _waviness_passed_over(curves: ErrorCurves, checks: Sequence[Check]) -> Finding | None:
    """A cut-off that nobody agreed on must not filter away what the readings plainly show."""
    comparison, part = curves.comparison, curves.comparison.part
    passed = [check for check in checks if check.kind in _DERIVATIVES and check.outcome is Outcome.PASS]
    if not passed or comparison.turn.gaps or any(check.outcome is Outcome.FAIL for check in checks):
        return None
    if curves.cutoff_upr < USUAL_CUTOFF_UPR:
        for kind in dict.fromkeys(check.kind for check in passed):
            curve = curves.filtered(_DERIVATIVES[kind], USUAL_CUTOFF_UPR)
            for _, limit, places, _ in governing_limits(part, kind, curve.angle_deg, USUAL_CUTOFF_UPR):
                error, uncertainty = curve.error[places], curve.uncertainty.at(places)
                beyond = (error > limit.upper) | (error < limit.lower)
                if (beyond & (np.abs(error) > uncertainty.to_fail)).any():
                    return _blocking(
                        "coarse_step",
                        f"The readings show waviness that is beyond the {kind} limit at the usual "
                        f"{USUAL_CUTOFF_UPR} UPR. {step_for_cutoff(USUAL_CUTOFF_UPR, part.tolerance.filter)}",
                    )
    amplitude_mm = np.append(0.0, curves.spectrum.amplitude_mm)
    if not (orders := standing_orders(amplitude_mm, max(1, round(curves.cutoff_upr / 2)))):
        return None
    doubt_mm = curves.spectrum_uncertainty(5 * amplitude_mm.size).to_fail
    for order in orders:
        sure_mm = amplitude_mm[order] - doubt_mm[order - 1]
        for check in passed:
            is_shown = sure_mm > comparison.noise.resolution_mm / 2
            if is_shown and sure_mm * order ** _DERIVATIVES[check.kind] > min(
                check.limit.upper, -check.limit.lower
            ):
                return _blocking(
                    "waviness_filtered",
                    f"The readings show waviness of order {order} that is beyond the {check.kind} limit "
                    "until it is filtered, and the part states no cut-off. Agree on one, as cutoff_upr.",
                )
    return None


def _calibration(comparison: Comparison) -> Iterator[Finding]:
    info, is_demanded = comparison.trace.info, comparison.part.tolerance.calibrated_rig
    if info.correction:
        return
    if info.calibration:
        why = (
            "it has lapsed, after a daily check or a change to the rig. Calibrate again."
            if info.calibration.lapsed
            else "the angles do not count from the rig's own zero. Start from its index, home or mark."
        )
        yield Finding(
            "not_calibrated", f"The rig's calibration was not applied: {why}", blocks_pass=is_demanded
        )
    elif is_demanded:
        yield _blocking(
            "not_calibrated", "This part may pass only on a calibrated rig. Calibrate, and measure again."
        )


def _master_unsure(checks: Sequence[Check]) -> Iterator[Finding]:
    for check in checks:
        if (
            check.outcome is Outcome.INCONCLUSIVE
            and check.budget
            and check.budget[0].source == BETWEEN_READINGS
        ):
            near = f" near {check.place_text}" if check.place_text else ""
            message = (
                f"The master does not settle the nominal{near}, where its readings are too far apart or "
                "jump. Use a master with a finer step, or measure it again."
            )
            yield _blocking("master_unsure", message, check.angle_deg)
            return

"""No fit may hide a fault, or make one: where other fits are as good and disagree, nothing is decided."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from camqc.inspection.alignment import Start
from camqc.inspection.comparison import Comparison
from camqc.inspection.flanks import flank_fits
from camqc.inspection.result import Finding, Inspection, Outcome
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind

_SOUNDER = 3.0
_AS_GOOD = 1.5  # times the best misfit. Noise and a rig's errors can turn a smaller lead round


class _Rival(NamedTuple):
    start: Start
    how: str
    cure: str
    part: Part | None = None


def weigh_rivals(
    best: Inspection, comparison: Comparison, inspect: Callable[[Part, Start], Inspection]
) -> Inspection:
    if best.verdict is Outcome.INCONCLUSIVE:
        return best
    for rival in _rivals(best, comparison):
        if (verdict := inspect(rival.part or comparison.part, rival.start).verdict) is not best.verdict:
            message = (
                f"The best fit gives {best.verdict}, but {rival.how} the verdict is {verdict}. {rival.cure}"
            )
            return _undecided(best, message)
    return best


def _rivals(best: Inspection, comparison: Comparison) -> Iterator[_Rival]:
    alignment, fails = comparison.alignment, best.verdict is Outcome.FAIL
    for fit in alignment.rivals:
        # A worse fit casts no doubt on a pass. It does on a fail, since the limits may allow its errors.
        if fails or fit.misfit_mm <= _AS_GOOD * alignment.misfit_mm + 1e-4:
            how = f"with the cam turned by {abs(signed_angle_deg(fit.phase_deg - alignment.phase_deg)):.0f}°"
            yield _Rival(Start(fit.phase_deg), how, "Give a datum in the part, to say which lobe is which.")
    for move_deg, how in (
        (_move_to_the_sound_side_deg(comparison), "where one flank is true"),
        (_move_within_limits_deg(best, comparison) if fails else 0.0, "at a fit about as good"),
    ):
        if move_deg:
            yield _Rival(
                Start(alignment.phase_deg + move_deg, is_fixed=True),
                f"{how}, {abs(move_deg):.2g}° away,",
                "Give a datum in the part, and ask for form at the datum.",
            )
    if fails and comparison.removed_offset_mm is not None:
        error_mm = comparison.deviation_mm
        left_in_mm = error_mm + comparison.removed_offset_mm @ comparison.offset_waves
        if left_in_mm.std() < error_mm.std():  # or removing it explained more than it made
            how, cure = "with no eccentricity removed", "Centre the cam, and remove none."
            yield _Rival(Start(alignment.phase_deg), how, cure, comparison.part.removing_eccentricity(False))


def _move_to_the_sound_side_deg(comparison: Comparison) -> float:
    """A hollow across a whole flank is largely taken for phase. The other flank fits far better alone."""
    sides, noise = sorted(flank_fits(comparison), key=lambda side: side.misfit_mm), comparison.noise
    if len(sides) < 2:
        return 0.0
    sound, other = sides
    noise_mm = np.sqrt(comparison.random_variance.mean() + noise.wander_mm**2 + comparison.master_variance)
    stands_out = other.misfit_mm > _SOUNDER * max(sound.misfit_mm, noise_mm / 2) + 1e-4
    matters = abs(sound.move_deg) * np.abs(comparison.slope_mm_per_deg).max() > 2 * noise_mm + 1e-3
    return sound.move_deg if stands_out and matters else 0.0


def _move_within_limits_deg(best: Inspection, comparison: Comparison) -> float:
    """To the middle of the phases that fit about as well and keep every lift within its limit, or 0."""
    alignment, lift = comparison.alignment, best.deviations[CheckKind.LIFT]
    slope = comparison.slope_mm_per_deg
    if alignment.is_firm or best.part.tolerance.form_at_datum or not slope.any():
        return 0.0
    limited = ~np.isnan(lift.upper)
    reach_deg = np.sqrt(_AS_GOOD**2 - 1) * lift.error.std() / slope.std()
    gain = np.where(np.abs(slope) > 1e-9, slope, 1e-9)[limited]
    ends_deg = (np.array([lift.lower, lift.upper])[:, limited] - lift.error[limited]) / gain
    earliest, latest = (
        ends_deg.min(axis=0).max(initial=-reach_deg),
        ends_deg.max(axis=0).min(initial=reach_deg),
    )
    return float(earliest + latest) / 2 if limited.any() and earliest < latest else 0.0


def _undecided(best: Inspection, message: str) -> Inspection:
    checks = tuple(
        replace(check, outcome=Outcome.INCONCLUSIVE, advice="Another fit gives another outcome.")
        if check.outcome is Outcome.FAIL
        else check
        for check in best.checks
    )
    findings = (Finding("rival_fit", message, blocks_pass=True), *best.findings)
    return replace(best, verdict=Outcome.INCONCLUSIVE, summary=message, checks=checks, findings=findings)

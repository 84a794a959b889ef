"""No fit may hide a fault, or make one: where other fits are as good and disagree, nothing is decided."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from camqc.inspection.alignment import Start
from camqc.inspection.comparison import Comparison
from camqc.inspection.flanks import flank_fits
from camqc.inspection.result import Finding, Inspection, Outcome
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.tolerance import CheckKind

_SOUNDER = 3.0
_AS_GOOD = 1.5  # times the best misfit. Noise and a rig's errors can turn a smaller lead round


def weigh_rivals(
    best: Inspection, comparison: Comparison, inspect: Callable[[Start], Inspection]
) -> Inspection:
    if best.verdict is Outcome.INCONCLUSIVE:
        return best
    for start, message in _rivals(best, comparison):
        if (verdict := inspect(start).verdict) is not best.verdict:
            return _undecided(best, message.format(other=verdict, own=best.verdict))
    return best


def _rivals(best: Inspection, comparison: Comparison) -> Iterator[tuple[Start, str]]:
    alignment = comparison.alignment
    for fit in alignment.rivals:
        # A worse fit casts no doubt on a pass. It does on a fail, since the limits may allow its errors.
        if best.verdict is Outcome.FAIL or fit.misfit_mm <= _AS_GOOD * alignment.misfit_mm + 1e-4:
            apart_deg = abs(signed_angle_deg(fit.phase_deg - alignment.phase_deg))
            yield (
                Start(fit.phase_deg),
                f"The cam fits as well turned by {apart_deg:.0f}°, and the verdict is then {{other}}, "
                "not {own}. Give a datum in the part, to say which lobe is which.",
            )
    if move_deg := _move_to_the_sound_side_deg(comparison):
        yield (
            Start(alignment.phase_deg + move_deg, is_fixed=True),
            f"One flank is true {abs(move_deg):.2g}° from the best fit, and the verdict there is {{other}}, "
            "not {own}. Give a datum in the part, and ask for form at the datum.",
        )
    if best.verdict is Outcome.FAIL and (move_deg := _move_within_limits_deg(best, comparison)):
        yield (
            Start(alignment.phase_deg + move_deg, is_fixed=True),
            f"The cam is beyond a limit at the best fit, but not at one {abs(move_deg):.2g}° away that is "
            "about as good. Give a datum in the part, and ask for form at the datum.",
        )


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

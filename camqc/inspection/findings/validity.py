"""No pass by default: reasons why a turn cannot show that a cam is good."""

from collections.abc import Iterator, Sequence

import numpy as np

from camqc.inspection.checks import step_for_cutoff
from camqc.inspection.comparison import Comparison
from camqc.inspection.error_curves import supported_cutoff_upr
from camqc.inspection.result import Check, Finding
from camqc.parts.reference import probe_differs

_COARSEST_STEP_DEG = 30.0
_GAPS_NAMED = 3
_FEWEST_ON_FLANKS = 3  # the phase can be made to fit fewer, whatever the lobe is like


def reasons_not_to_pass(comparison: Comparison, checks: Sequence[Check]) -> Iterator[Finding]:
    if not comparison.trace.info.complete:
        yield _blocking(
            "incomplete", "The readings are not of a complete measured turn. Measure the whole turn."
        )
    yield from _gaps(comparison)
    yield from _coarse_step(comparison)
    yield from _probe(comparison)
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


def _coarse_step(comparison: Comparison) -> Iterator[Finding]:
    step_deg, cutoff_upr = comparison.turn.widest_step_deg, comparison.part.tolerance.cutoff_upr
    if cutoff_upr and cutoff_upr > supported_cutoff_upr(step_deg):
        message = f"A {step_deg:.3g}° step is too coarse for the cut-off of {cutoff_upr:g} UPR."
        yield _blocking("coarse_step", f"{message} {step_for_cutoff(cutoff_upr)}")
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


def _probe(comparison: Comparison) -> Iterator[Finding]:
    part, probe = comparison.part, comparison.trace.info.probe
    if probe is None or part.nominal_follower is None or not probe_differs(part, probe):
        return
    used, meant = part.follower_text(probe), part.follower_text(part.nominal_follower)
    tips = f"The probe ({used}) is not the follower that the nominal describes ({meant})."
    if part.base_radius_mm is None:
        yield _blocking(
            "probe_differs", f"{tips} Add base_radius to the part, so that one converts to the other."
        )
    elif (unreached_deg := comparison.reference.unreached_deg).size:
        at_deg = float(unreached_deg[0])
        message = f"{tips} It cannot reach the hollow from {at_deg:.0f}°. Use a smaller ball or roller."
        yield _blocking("probe_bridges", message, at_deg)
    else:
        yield Finding("probe_converted", f"{tips} The readings were converted.")

"""What a verdict takes on trust."""

from collections.abc import Iterator

import numpy as np

from camqc.inspection.budget.one_rig import stated_bounds
from camqc.inspection.comparison import Comparison
from camqc.inspection.findings.probe import is_blunter
from camqc.inspection.flanks import flank_fits
from camqc.inspection.rig_knowledge import shares_rig
from camqc.inspection.size import is_sized
from camqc.kinematics.follower import Follower
from camqc.parts.drawing import Drawing
from camqc.parts.limits import limit_band
from camqc.parts.part import Part
from camqc.parts.reference import tip_path_radius_mm
from camqc.parts.tolerance import CheckKind, Rule
from camqc.readings.turn import STEP_SLACK

_STEPS_ACROSS_A_DENT = 4  # on fewer, a dent may show well under its depth
_FINE_STEP_DEG = 0.5


def rests_on(comparison: Comparison, cancels_against_master: bool) -> Iterator[str]:
    part, info, step_deg = comparison.part, comparison.trace.info, comparison.turn.widest_step_deg
    yield from _of_the_rig(comparison, cancels_against_master)
    if isinstance(part.profile, Drawing):
        yield from part.profile.rests_on(part.follower)
    if step_deg > _FINE_STEP_DEG * STEP_SLACK:
        yield f"A {step_deg:.3g}° step may miss dents under {_STEPS_ACROSS_A_DENT * step_deg:.3g}° wide."
    if apart_deg := _shared_between_flanks_deg(comparison):
        yield f"The flanks are {apart_deg:.2g}° out against each other, and the fit shares that between them."
    yield from _of_the_probe(part, info.probe)
    if comparison.removed_offset_mm is not None:
        yield "Eccentricity is put down to the mounting."
    if part.is_sketch:
        base = "" if part.tolerance.runout_mm else ", and the base circle not at all"
        yield f"A card gives no curve, so the flanks are checked only at its height{base}."
        if part.follower is None:
            yield "The probe is taken to read like the follower that the card is for."
    if (axis := comparison.setting.axis) and not axis.is_guess:
        yield "Readings are referred to the axis of the datum journals."
    if not part.is_round or part.base_radius_mm:  # a journal's size is its diameter
        yield from _size(comparison)


def _of_the_probe(part: Part, probe: Follower | None) -> Iterator[str]:
    if is_blunter(part, probe):
        yield "The probe is blunter than the follower, and may bridge a narrow dent."
    if probe and probe.lever:
        yield "The bench's arm is taken to be as drawn, and the gauge to rest on it where stated."


def _of_the_rig(comparison: Comparison, cancels_against_master: bool) -> Iterator[str]:
    part, info = comparison.part, comparison.trace.info
    if part.tolerance.rule is Rule.SIMPLE:
        yield "Simple acceptance leaves out the rig's uncertainty."
    elif not (info.accuracy or info.calibration):
        yield f"The rig states no accuracy: U covers scatter{' and runout' * bool(info.rig_runout_mm)} only."
    elif unstated := _unstated(comparison):
        yield f"U leaves out the rig's {' and '.join(unstated)}, for which it states no accuracy."
    if found := info.correction:
        checked = f"checked {found.checked_at:%Y-%m-%d}" if found.checked_at else "not checked since"
        yield f"The calibration of {found.made_at:%Y-%m-%d} ({checked}) and the rig's zero are taken to hold."
    if part.master and (info.accuracy or info.calibration):
        if cancels_against_master:
            yield "The rig is taken to repeat the errors that it made on the master."
        elif not (shares_rig(part, info) or part.master.trace.info.accuracy):
            yield "The master is taken to be free of any rig's errors."


def _size(comparison: Comparison) -> Iterator[str]:
    known = comparison.setting.known_radius
    if not is_sized(comparison):
        yield "Size is not measured."
    elif not comparison.part.base_radius_mm:
        yield "Size is not checked, since the part gives no base_radius."
    elif not comparison.part.tolerance.base_radius_mm:
        yield "Size has no limit."
    elif known and comparison.trace.info.micrometer_mm is None:
        size = "" if known.is_measured else ", taken to be as drawn"
        yield f"Size comes from the journal {known.journal}{size}, with the gauge's zero kept."


def _shared_between_flanks_deg(comparison: Comparison) -> float:
    """Where the lift is within its limits only because neither flank is blamed for all of it; else 0."""
    sides, slope = flank_fits(comparison), comparison.slope_mm_per_deg
    lower, upper = limit_band(comparison.part, CheckKind.LIFT, comparison.angle_deg)
    moves_deg = np.array([0.0, *(side.move_deg for side in sides)])
    error_mm = comparison.deviation_mm + moves_deg[:, None] * slope
    as_fitted, *by_one_side = map(np.any, (error_mm < lower) | (error_mm > upper))
    return float(np.ptp(moves_deg[1:])) if any(by_one_side) and not as_fitted else 0.0


def _unstated(comparison: Comparison) -> list[str]:
    info = comparison.trace.info
    bounds, found = stated_bounds(info), info.correction
    is_flat = tip_path_radius_mm(comparison.part, info.probe) == float("inf")
    known = {
        "gauge": bounds.gauge_mm is not None,
        "angle": bounds.angle_deg is not None or found,
        "runout": bounds.runout_mm is not None or found,
        "alignment": bounds.alignment_mm is not None or is_flat or found,
    }
    return [name for name, is_known in known.items() if not is_known]

"""The rig's doubts in a cam's readings and in its master's, less what cancels between them."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from camqc.inspection.budget.one_rig import ANGLE, GAUGE, RUNOUT, STEM, Seen, sources_of
from camqc.inspection.budget.source import Source
from camqc.inspection.comparison import Comparison
from camqc.inspection.noise import WANDER_ALIKE_DEG
from camqc.inspection.rig_knowledge import (
    is_surely_shared,
    is_unchanged,
    master_info,
    shares_rig,
)

_FIXED_TO_THE_RIG = (ANGLE, RUNOUT)  # the others turn with the cam, however it is clamped
_SAME_CLAMPING_DEG = 2.0
_SAME_CLAMPING_SHARE = 0.25  # of what the errors of two different clampings would be expected to show


class RigSources(NamedTuple):
    sources: list[Source]
    cancel: bool  # the errors that are fixed to the rig are shared with the master


def rig_sources(comparison: Comparison) -> RigSources:
    part, info = comparison.part, comparison.trace.info
    cam = Seen(info, comparison.rig_deg, comparison.probe_slope, comparison.probe_lift_mm)
    own = list(sources_of(part, cam))
    if info.lacks_zero:
        cure = "Start the turn from the rig's zero, so that its calibration is applied."
        own = [replace(each, cure=cure) if each.name in (*_FIXED_TO_THE_RIG, STEM) else each for each in own]
    if (of_master := master_info(part, info)) is None:
        return RigSources(own, False)
    gain, nominal = comparison.gain, comparison.nominal
    master = Seen(of_master, comparison.angle_deg, comparison.slope_mm_per_deg / gain, nominal.lift / gain)
    is_shared = shares_rig(part, info) and is_unchanged(of_master, info)
    if not (is_shared and (is_surely_shared(part, info) or _shows_same_clamping(comparison, own))):
        cure = "Measure the master again, on this rig as it now is, and give the rig a name."
        theirs = [
            replace(each, name=f"{each.name}, in the master", cure=cure) for each in sources_of(part, master)
        ]
        return RigSources(own + theirs, False)
    theirs = list(sources_of(part, master._replace(info=replace(info, probe=of_master.probe))))
    cancel = info.angle_zero == of_master.angle_zero == "rig" or _shows_same_clamping(comparison, own)
    by_name = {each.name: each for each in theirs}
    return RigSources([_against(each, by_name.get(each.name), cancel, comparison) for each in own], cancel)


def _against(own: Source, master: Source | None, has_one_zero: bool, comparison: Comparison) -> Source:
    """One error of one rig, in both turns. Two flat probes, say, leave only one of them with a stem's."""
    if master is None:
        return own
    if own.name in _FIXED_TO_THE_RIG and not has_one_zero:
        return replace(
            own,
            cure="Give the rig a zero, and clamp each cam as the master was; or calibrate the rig.",
            shapes_mm=own.shapes_mm + master.shapes_mm,
            variance=None if own.variance is None else 2 * own.variance,
        )
    shapes_mm = tuple(mine - theirs for mine, theirs in zip(own.shapes_mm, master.shapes_mm, strict=True))
    if own.name not in _FIXED_TO_THE_RIG:
        return replace(own, shapes_mm=shapes_mm)
    # What a calibration leaves over may not repeat at all. A stated error of no set shape is taken to.
    apart_deg = math.inf if comparison.trace.info.correction else abs(comparison.alignment.phase_deg)
    unlike = 2 * -math.expm1(-2 * apart_deg / WANDER_ALIKE_DEG)
    return replace(
        own,
        cure=f"Clamp the cam as the master was, so that this cancels. Or: {own.cure}",
        shapes_mm=shapes_mm,
        variance=None if own.variance is None else unlike * own.variance,
    )


def _shows_same_clamping(comparison: Comparison, own: list[Source]) -> bool:
    """With no zero to say so, the cam must start where the master did and show none of the rig's errors."""
    shapes = [shape for each in own if each.name != GAUGE for shape in each.shapes_mm]
    if not shapes or abs(comparison.alignment.phase_deg) > _SAME_CLAMPING_DEG:
        return False
    columns = np.transpose(shapes)
    shown_mm = columns @ np.linalg.lstsq(columns, comparison.deviation_mm)[0]
    return bool(shown_mm.var() < _SAME_CLAMPING_SHARE**2 * columns.var(axis=0).sum())

"""Readings that do not say what took them, where that is not plainly the follower."""

from camqc.inspection.phase_search import least_misfit_mm
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.readings.trace import Trace
from camqc.readings.turn import fold

_ALONG_THE_ARC = (
    "No probe is recorded: the readings are taken as travel along the follower's arc. If a gauge slid on the "
    "cam, state its probe, for the cam may then be wrongly cut."
)


def with_assumed_probe(trace: Trace, part: Part) -> tuple[Trace, list[str]]:
    """And what the verdict then rests on. A gauge slides, but a table may hold the arm's own travel."""
    follower = part.follower
    if not (trace.info.probe or follower) and part.profile:
        return trace, ["No probe or follower is stated: the readings are taken as a knife edge's."]
    if trace.info.probe or follower is None:
        return trace, []
    if part.nominal_follower != follower:
        return trace, ["No probe is recorded: it is taken to be the one that read the master."]
    if follower.arm is None or (part.master and not trace.info.rig):
        return trace, []
    if not trace.info.rig:
        turn = fold(trace.measured_only())
        along_arc_mm, sliding_mm = (
            least_misfit_mm(turn.angle_deg, turn.lift_mm, reference_for(part, probe))
            for probe in (None, follower.tip)
        )
        if along_arc_mm < sliding_mm:
            return trace, [_ALONG_THE_ARC]
    assumed = "No probe is recorded: it is taken to slide, and to have the follower's own tip."
    return trace.with_info(probe=follower.tip), [assumed]

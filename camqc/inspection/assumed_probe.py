"""Readings of a swinging follower's cam that do not say what took them."""

from camqc.inspection.phase_search import least_misfit_mm
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.readings.trace import Trace
from camqc.readings.turn import fold


def with_assumed_probe(trace: Trace, part: Part) -> tuple[Trace, list[str]]:
    """And what the verdict then rests on. A gauge slides, but a table may hold the arm's own travel."""
    follower = part.follower
    if trace.info.probe or not (follower and follower.arm) or (part.master and not trace.info.rig):
        return trace, []
    if part.nominal_follower != follower:  # its master's probe is known, and is the likelier
        return trace, []
    if not trace.info.rig:
        turn = fold(trace.measured_only())
        along_arc_mm, sliding_mm = (
            least_misfit_mm(turn.angle_deg, turn.lift_mm, reference_for(part, probe))
            for probe in (None, follower.tip)
        )
        if along_arc_mm < sliding_mm:
            return trace, ["No probe is recorded: the readings are taken as travel along the follower's arc."]
    assumed = "No probe is recorded: it is taken to slide, and to have the follower's own tip."
    return trace.with_info(probe=follower.tip), [assumed]

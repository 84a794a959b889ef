"""Readings that fit a swinging follower of the other hand."""

from contextlib import suppress
from dataclasses import replace

from camqc.errors import InputError
from camqc.inspection.comparison import Comparison
from camqc.inspection.phase_search import least_misfit_mm
from camqc.inspection.result import Finding
from camqc.parts.limits import tightest_lift_limit_mm
from camqc.parts.reference import reference_for

_FAR_BETTER = 3.0


def other_hand(comparison: Comparison) -> Finding | None:
    """Only segments make another cam for the other hand. A drawing or a master is the cam itself."""
    part, turn, misfit_mm = comparison.part, comparison.turn, comparison.alignment.misfit_mm
    follower, least_mm = part.follower, max((tightest_lift_limit_mm(part) or 0.0) / 10, 1e-4)
    if not (part.segments and follower and follower.arm) or misfit_mm < least_mm:
        return None
    probe, hand = part.probe_of(comparison.trace.info) or follower.tip, follower.arm.other_hand
    with suppress(InputError):  # no cam can be made for that hand
        other = reference_for(replace(part, follower=replace(follower, arm=hand)), probe)
        if least_misfit_mm(turn.angle_deg, turn.lift_mm, other) < misfit_mm / _FAR_BETTER:
            message = (
                f'The readings fit the other hand, surface = "{hand.surface}". Check the part against the '
                "machine, and that the cam turns on the bench as it does there. If both are right, the cam "
                "was cut for the wrong hand."
            )
            return Finding("other_hand", message, blocks_pass=True)
    return None

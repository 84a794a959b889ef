"""A part's widest step: what a new part states, and the step that keeps within it."""

import math
from dataclasses import replace
from typing import Literal

from camqc.inspection.error_curves import USUAL_CUTOFF_UPR, supported_cutoff_upr
from camqc.parts.master import MasterShaft
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft
from camqc.parts.tolerance import Tolerance
from camqc.readings.trace import Trace, Workpiece
from camqc.readings.turn import STEP_SLACK, fold

_USUAL_STEP_DEG = 1.0
_ROUND_STEPS_DEG = (0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10, 15, 20, 30)


def step_and_cutoff(*sources: Trace) -> tuple[float, float]:
    """For a new part, which must not refuse the readings that it was made from."""
    source_deg = max((fold(each).widest_step_deg for each in sources if each), default=0.0)
    wide_enough = (step for step in _ROUND_STEPS_DEG if step * STEP_SLACK >= max(source_deg, _USUAL_STEP_DEG))
    step_deg = float(next(wide_enough, _ROUND_STEPS_DEG[-1]))
    return step_deg, float(min(USUAL_CUTOFF_UPR, math.floor(supported_cutoff_upr(step_deg))))


def stating_its_step(part: Part, source: Trace | None = None) -> Part:
    """Without them, a cam that failed could pass when it is measured again more coarsely."""
    step_deg, cutoff_upr = step_and_cutoff(source) if source else step_and_cutoff()
    return replace(part, tolerance=replace(part.tolerance, widest_step_deg=step_deg, cutoff_upr=cutoff_upr))


def mastered_shaft(name: str, workpiece: Workpiece, unit: Literal["mm", "in"]) -> Shaft:
    """It holds the readings themselves, so that no later edit of their file changes it."""
    master = MasterShaft(workpiece).checked()
    step_deg, cutoff_upr = step_and_cutoff(*workpiece.values())
    return Shaft(
        name, master=master, unit=unit, tolerance=Tolerance(widest_step_deg=step_deg, cutoff_upr=cutoff_upr)
    )


def step_within(part: AnyPart | None, wanted_deg: float) -> float:
    """The step that was wanted if the part allows it, or else the widest that it does."""
    parts = part.parts.values() if isinstance(part, Shaft) else [part] if part else []
    widest_deg = min(filter(None, (each.tolerance.widest_step_deg for each in parts)), default=None)
    if widest_deg is None or wanted_deg <= widest_deg:
        return wanted_deg
    if math.isclose(360 / widest_deg, round(360 / widest_deg)):
        return widest_deg
    return float(max(step for step in _ROUND_STEPS_DEG if step <= widest_deg))

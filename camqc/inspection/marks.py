"""What a record itself shows to be irregular about it."""

from collections.abc import Collection

import numpy as np

from camqc.inspection.result import Inspection
from camqc.parts.drawing import Drawing

_OWN_NOMINAL = "Not a measured cam: these readings are the part's own nominal."


def departures(lobes: Collection[Inspection]) -> list[str]:
    said = dict.fromkeys(departure.sentence for each in lobes for departure in each.part.departures)
    cams = [each for each in lobes if not each.part.is_round]
    return [*said, _OWN_NOMINAL] if cams and all(map(_is_own_nominal, cams)) else [*said]


def doubts(lobes: Collection[Inspection]) -> list[str]:
    overdue = [each.trace.info.rig_due for each in lobes if _is_overdue(each)]
    said = [f"The rig was overdue for calibration, which was due on {due}." for due in overdue[:1]]
    if late := sum(retyped.is_late for each in lobes for retyped in each.trace.info.retyped):
        said.append(f"{late} typed reading{'s were' if late > 1 else ' was'} changed after the turn.")
    return said


def _is_overdue(inspection: Inspection) -> bool:
    info = inspection.trace.info
    return info.rig_due is not None and (info.measured_at or inspection.judged_at).date() > info.rig_due


def _is_own_nominal(inspection: Inspection) -> bool:
    part, trace = inspection.part, inspection.trace
    if isinstance(part.profile, Drawing):
        return bool(trace.info.source) and trace.info.source == part.profile.name
    if part.master is None or len(own := part.master.trace) != len(trace):
        return False
    return bool(np.allclose(own.lift_mm, trace.lift_mm, rtol=0, atol=1e-8))

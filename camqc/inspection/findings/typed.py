"""What a slip of the finger may explain, where the readings were typed."""

import numpy as np

from camqc.inspection.result import Inspection
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.reference import reference_for
from camqc.readings.trace import Trace
from camqc.readings.typed import is_typed

_ON_ONE_STATION = ("spike", "not_closed", "turns_disagree")


def typed_at(trace: Trace, rig_deg: float) -> str:
    """The station as the operator's table has it, as in "0° or 360°". Empty for a gauge's readings."""
    if not is_typed(trace.info):
        return ""
    angle_deg = trace.as_taken()[0]
    return " or ".join(f"{each:g}°" for each in angle_deg[_nearest(angle_deg, rig_deg)][:3])


def slip_advice(trace: Trace, rig_deg: float) -> str:
    """To end a message with."""
    at = typed_at(trace, rig_deg)
    return f" First check what was typed at {at}: it may be a typing slip." if at else ""


def suspect_readings(inspection: Inspection, finding_deg: float) -> list[int]:
    """Which of the readings as taken the finding at that angle of the part rests on."""
    if not any(
        each.code in _ON_ONE_STATION and each.angle_deg == finding_deg for each in inspection.findings
    ):
        return []
    reference = reference_for(inspection.part, inspection.trace.info.probe)
    return _nearest(
        reference.to_follower(inspection.trace.as_taken()[0] - inspection.phase_deg)[0], finding_deg
    )


def _nearest(angle_deg: np.ndarray, wanted_deg: float) -> list[int]:
    apart_deg = np.abs(signed_angle_deg(angle_deg - wanted_deg))
    return np.flatnonzero(apart_deg < apart_deg.min() + 1e-3).tolist()

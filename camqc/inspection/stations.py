"""Curves straight from a trace, with no part to compare it with."""

import numpy as np

from camqc.inspection.curves import derive_arc, derive_stations
from camqc.inspection.trace import Trace
from camqc.inspection.turn import fold
from camqc.kinematics.motion import Estimate, FloatArray

_WIDEST_GAP_IN_A_TURN_DEG = 20.0


def station_curves(trace: Trace, method: str) -> tuple[FloatArray, Estimate]:
    """The rig's angles and the motion there. Readings that leave out much of the turn are an open arc."""
    turn = fold(trace)
    missing_deg = np.where(turn.gap_follows, turn.spacing_deg, 0.0)
    if missing_deg.max() <= max(_WIDEST_GAP_IN_A_TURN_DEG, 2.5 * turn.step_deg):
        return turn.angle_deg, derive_stations(turn.angle_deg, turn.lift_mm, method)
    first = int(np.argmax(missing_deg)) + 1
    angle_deg, lift_mm = np.roll(turn.angle_deg, -first), np.roll(turn.lift_mm, -first)
    return angle_deg, derive_arc(angle_deg, lift_mm, method)

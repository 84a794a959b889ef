"""The shapes that a rig and a clamping add to a turn, and how large each is apt to be."""

from typing import Literal, NamedTuple

import numpy as np

from camqc.kinematics.motion import FloatArray
from camqc.readings.accuracy import Accuracy, stem_shape
from camqc.rig.calibration.cam import Stations

Kind = Literal[
    "angle",
    "runout",
    "stem",
    "hysteresis",
    "lag",
    "backlash",
    "zero",
    "phase",
    "drift",
    "mounting",
    "heave",
    "slip",
]


class Term(NamedTuple):
    kind: Kind
    order: int = 0
    threshold: float = 0.0  # the falling slope, in mm a degree, beyond which backlash lets the cam run ahead


STEM, LAG, DRIFT = Term("stem"), Term("lag"), Term("drift")
ZERO, PHASE, MOUNTING, HEAVE = Term("zero"), Term("phase"), Term("mounting"), Term("heave")
SLIP = Term("slip")
OWN = (ZERO, PHASE, DRIFT, MOUNTING, HEAVE, SLIP)  # each turn has its own
# These follow the direction of travel, as a stem's offset does, and would be taken for it if left out.
FRICTION: tuple[Kind, ...] = ("hysteresis", "lag", "backlash")
USUAL = (
    *(Term("angle", order) for order in (1, 2, 3, 4)),
    *(Term("runout", order) for order in (1, 2, 3)),
    STEM,
    Term("hysteresis"),
    LAG,
    *OWN,
)

_TYPICAL = Accuracy(gauge_mm=0.003, angle_deg=0.2, runout_mm=0.008, alignment_mm=0.5)


def shapes(term: Term, at: Stations, steepest: float) -> FloatArray:
    """Lift error for one unit of each of the term's coefficients, a column each."""
    slope, rig = at.slope, np.radians(at.turn.rig_deg)
    match term.kind:
        case "angle":
            columns = [slope * np.cos(term.order * rig), slope * np.sin(term.order * rig)]
        case "runout":
            columns = [np.cos(term.order * rig), np.sin(term.order * rig)]
        case "stem":
            columns = [stem_shape(slope, at.lift_mm, at.radius_mm)]
        case "hysteresis":
            columns = [-np.tanh(slope / (0.02 * steepest)) / 2]
        case "lag":
            columns = [slope * np.abs(slope) / steepest]
        case "backlash":
            columns = [slope * (slope < -term.threshold)]
        case "zero":
            columns = [np.ones_like(slope)]
        case "phase":
            columns = [slope]
        case "drift":
            columns = [at.turn.elapsed - 0.5]
        case "mounting":  # a cam off centre also moves sideways under the tip
            sideways = np.degrees(slope) / (at.radius_mm + at.lift_mm)
            columns = [np.cos(rig) + sideways * np.sin(rig), np.sin(rig) - sideways * np.cos(rig)]
        case "heave":  # with "mounting", it serves a tip whose radius or shape is not as assumed
            columns = [np.cos(rig), np.sin(rig)]
        case "slip":  # slow error of the angle that is not the same in every turn, as after a lost zero
            columns = [slope * wave(order * rig) for order in (1, 2) for wave in (np.cos, np.sin)]
    return np.column_stack(columns)


def expected_size(term: Term, accuracy: Accuracy | None, at_motor: bool) -> float:
    """Standard deviation of a coefficient before any turn is seen. It stands where the turns hide one."""

    def bound(name: str) -> float:
        return float(getattr(accuracy, name, None) or getattr(_TYPICAL, name))

    match term.kind:
        case "angle":
            # An encoder's error is nearly all of orders 1 and 2. A pulley's own order may be as large.
            share = 1 / 3 if term.order <= 2 else 1 / 5 if at_motor and term.order <= 4 else 1 / 25
            return share * bound("angle_deg")
        case "runout":
            return bound("runout_mm") / (3 if term.order == 1 else 10)
        case "stem":
            return bound("alignment_mm") / 3**0.5
        case "hysteresis":
            return bound("gauge_mm") / 2
        case "lag":
            return 0.005
        case "backlash":
            return 0.15
        case "zero" | "phase":
            return 1.0
        case "slip":
            return 0.002
        case "drift":
            return 0.003
        case "mounting" | "heave":
            return 0.001

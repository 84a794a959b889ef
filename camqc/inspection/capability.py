"""What a rig can prove of a part, before any cam is measured."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from camqc.inspection.budget.one_rig import stated_bounds
from camqc.inspection.budget.whole import whole_budget
from camqc.inspection.comparison import compare
from camqc.inspection.error_curves import ErrorCurves
from camqc.inspection.result import Contribution
from camqc.parts.limits import tightest_lift_limit_mm
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.parts.tolerance import CheckKind, Rule
from camqc.readings.trace import Trace, TraceInfo
from camqc.readings.turn import fold
from camqc.units import MM_PER_UNIT

_USUAL_NOISE_MM = 0.001
_SHOWN_SHARE = 0.6  # of U: the error that a perfect cam shows on a middling rig of those figures
_LEFT_BY_CALIBRATION = {"angle_deg": 0.02, "runout_mm": 0.002, "alignment_mm": 0.03}  # on modelled benches


def what_it_can_prove(part: Part, rig: TraceInfo) -> str:
    """One or two sentences. `rig` holds what a turn on it would record."""
    if not (rig.accuracy or rig.calibration):
        return (
            "This rig states no accuracy, so U covers scatter only and a pass proves less than it seems to."
        )
    provable_mm, largest = provable_lift_mm(part, rig)
    limit_mm, unit = tightest_lift_limit_mm(part), part.unit
    proves = f"On this part it can prove lift to about ±{_rounded_up(provable_mm / MM_PER_UNIT[unit])} {unit}"
    if limit_mm is None:
        return f"{proves}."
    limit = f"±{limit_mm / MM_PER_UNIT[unit]:.3g}"
    if provable_mm <= limit_mm:
        return f"{proves}, which is enough to judge {limit}."
    if not rig.correction:
        bounds = stated_bounds(rig)
        left: dict[str, Any] = {
            key: min(size, getattr(bounds, key) or 0.0) for key, size in _LEFT_BY_CALIBRATION.items()
        }
        calibrated = replace(rig, accuracy=replace(bounds, **left), calibration=None, rig_runout_mm=None)
        calibrated_mm, largest = provable_lift_mm(part, calibrated)
        if calibrated_mm <= limit_mm:
            return f"{proves}; calibrate to judge {limit}."
        return f"{proves}, and calibrating is not enough to judge {limit}. {largest.cure}"
    return f"{proves}, which is too wide to judge {limit}. {largest.cure}"


def provable_lift_mm(part: Part, rig: TraceInfo) -> tuple[float, Contribution]:
    """The tightest limit at which a perfect cam would usually pass, and the largest line of its budget."""
    part = replace(part, tolerance=replace(part.tolerance, rule=Rule.GUARDED))
    rig = replace(rig, probe=part.gauge(rig.probe))
    angle_deg = np.linspace(0.0, 360.0, round(360 / (rig.step_deg or 1.0)), endpoint=False)
    lift_mm = reference_for(part, rig.probe).probe_lift(angle_deg - (part.datum_deg or 0.0))[0]
    trace = Trace(angle_deg, lift_mm, info=replace(rig, rig_noise_mm=rig.rig_noise_mm or _USUAL_NOISE_MM))
    uncertainty = (
        ErrorCurves(whole_budget(compare(trace, fold(trace), part))).by_kind[CheckKind.LIFT].uncertainty
    )
    needed_mm = uncertainty.to_pass + _SHOWN_SHARE * uncertainty.to_fail
    return float(needed_mm.max()), uncertainty.budget(int(needed_mm.argmax()), False)[0]


def _rounded_up(size: float) -> str:
    """To one figure, or to two where the first is small."""
    digit = 10.0 ** math.floor(math.log10(size / 3))
    return f"{math.ceil(size / digit) * digit:g}"

"""The rig check: what a rig reads on a plain cylinder is its own noise and runout."""

import math

import numpy as np

from camqc.errors import InputError
from camqc.readings.trace import Trace
from camqc.rig.config import RigCheck

_FEWEST_READINGS = 36
_RUNOUT_ORDERS = 8  # spindle and centring errors are slow; whatever is faster counts as noise
_LARGEST_RUNOUT_MM = 0.5


def require_enough(readings: int) -> None:
    if readings < _FEWEST_READINGS:
        raise InputError(f"A rig check needs {_FEWEST_READINGS} readings. Use a step of 10° or less.")


def rig_check(trace: Trace) -> RigCheck:
    if not trace.info.complete:
        raise InputError("A rig check needs a whole turn. Measure the cylinder again.")
    require_enough(len(trace))
    phases = np.outer(np.radians(trace.angle_deg), np.arange(1, _RUNOUT_ORDERS + 1))
    basis = np.column_stack([np.ones(len(trace)), np.cos(phases), np.sin(phases)])
    form_mm = basis @ np.linalg.lstsq(basis, trace.lift_mm, rcond=None)[0]
    if (runout_mm := float(np.ptp(form_mm))) > _LARGEST_RUNOUT_MM:
        raise InputError(
            f"The reading varies by {runout_mm:.2f} mm round the turn, which is no plain cylinder. "
            "Mount a ground pin or a journal, and check again."
        )
    scatter_mm = trace.lift_mm - form_mm
    noise_mm = math.sqrt(scatter_mm @ scatter_mm / (len(trace) - basis.shape[1]))
    rounding_mm = (trace.info.resolution_mm or 0.0) / math.sqrt(
        12
    )  # there, even if every reading is the same
    when = trace.info.measured_at
    return RigCheck(round(max(noise_mm, rounding_mm), 6), round(runout_mm, 6), when.date() if when else None)

"""What is left open about the axis of the datum journals."""

from collections.abc import Iterator

import numpy as np

from camqc.inspection.budget.source import SIGMA_PER_BOUND, Source
from camqc.inspection.comparison import Comparison
from camqc.parts.reference import assumed_radius_mm, pressure_tangent, tip_path_radius_mm

DATUM_AXIS = "Datum axis"


def axis_sources(comparison: Comparison) -> Iterator[Source]:
    part, probe, setting = comparison.part, comparison.trace.info.probe, comparison.setting
    lift_mm, slope = comparison.probe_lift_mm, comparison.probe_slope
    is_tip_known = bool(probe or part.nominal_follower) and tip_path_radius_mm(part, probe) is not None
    for name, axis, angle_deg in (
        (DATUM_AXIS, setting.axis, comparison.rig_deg),
        (
            f"{DATUM_AXIS}, in the master",
            setting.master_axis,
            comparison.rig_deg - comparison.alignment.phase_deg,
        ),
    ):
        if axis is None:
            continue
        tangent = pressure_tangent(part, probe, lift_mm, slope)
        shapes_mm = axis.shapes_mm(angle_deg, tangent)
        cure = (
            "Give every lobe and journal its position, and hold the shaft between centres or in 90° V-blocks."
        )
        if axis.is_guess:
            cure = "Measure the datum journals."
        elif not is_tip_known:
            steepest = np.degrees(slope) / (assumed_radius_mm(part) + lift_mm)
            sideways_mm = axis.error_mm(angle_deg, steepest) - axis.error_mm(angle_deg, tangent)
            shapes_mm += (sideways_mm * SIGMA_PER_BOUND,)
            cure += " Give the part its base_radius and follower."
        yield Source(name, cure, shapes_mm=shapes_mm, is_fault=axis.is_guess)

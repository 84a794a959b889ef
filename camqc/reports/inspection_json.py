"""Records as plain data: the JSON of `camqc inspect`. Scripts rely on these keys."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from camqc.analysis.lobe_figures import measure_lobes
from camqc.analysis.shape import Shape, cam_shape
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Inspection, Outcome, worst_outcome
from camqc.reports.lobe_figures import lobe_figures_json, separations_json

FORMAT = 1


class FileResult(NamedTuple):
    """The record of one file's workpiece, or why there is none."""

    file: str
    record: Record | None
    error: str = ""


def batch_verdict(results: Sequence[FileResult]) -> Outcome:
    return worst_outcome(each.record.verdict if each.record else Outcome.INCONCLUSIVE for each in results)


def batch_json(results: Sequence[FileResult], heights_mm: Sequence[float] | None = None) -> dict[str, Any]:
    """One inspection as it stands; several under "inspections". Either has a "verdict"."""
    inspections, separations = [], []
    for file, record, _ in results:
        if record is None:
            continue
        figures = measure_lobes(record.workpiece, heights_mm)
        separations += [{"file": file, **each} for each in separations_json(figures)]
        for name, each in record.lobes.items():
            inspections.append(
                {"file": file, **inspection_json(each), "lobe_figures": lobe_figures_json(figures.get(name))}
            )
    if len(results) == len(inspections) == 1:
        return inspections[0]
    return {
        "format": FORMAT,
        "verdict": str(batch_verdict(results)),
        "inspections": inspections,
        "separations": separations,
        "errors": [{"file": each.file, "message": each.error} for each in results if each.error],
    }


def inspection_json(inspection: Inspection) -> dict[str, Any]:
    """Lengths are mm and derivatives per radian, whatever the part's unit. None stands for unknown."""
    info = inspection.trace.info
    shape = cam_shape(inspection.part)
    return {
        "format": FORMAT,
        "program_version": inspection.program_version,
        "verdict": str(inspection.verdict),
        "summary": inspection.summary,
        "rests_on": list(inspection.rests_on),
        "part": inspection.part.name,
        "serial": info.serial,
        "lobe": info.lobe,
        "operator": info.operator,
        "rig": info.rig,
        "measured_at": info.measured_at and info.measured_at.isoformat(),
        "simulated": info.simulated,
        "probe": info.probe and asdict(info.probe),
        "accuracy": info.accuracy and asdict(info.accuracy),
        "calibration": info.calibration
        and {"made_at": info.calibration.made_at.isoformat(), "applied": info.correction is not None},
        "second_look_readings": len(info.second_look),
        "rule": str(inspection.rule),
        "filter": str(inspection.part.tolerance.filter),
        "cutoff_upr": inspection.cutoff_upr,
        "checks": [_check_json(check) for check in inspection.checks],
        "findings": [asdict(finding) for finding in inspection.findings],
        "notes": list(info.notes),
        "stations": inspection.angle_deg.size,
        "step_deg": inspection.step_deg,
        "turns": inspection.turns,
        "phase_deg": inspection.phase_deg,
        "zero_mm": inspection.zero_mm,
        "noise_mm": inspection.noise_mm,
        "resolution_mm": inspection.resolution_mm or None,
        "angle_noise_deg": inspection.angle_noise_deg,
        "closure_mm": inspection.closure_mm,
        "repeatability_mm": inspection.repeatability_mm,
        "eccentricity": inspection.eccentricity and asdict(inspection.eccentricity),
        "spectrum_mm": [round(amplitude, 8) for amplitude in inspection.spectrum.amplitude_mm.tolist()],
        "shape": shape and _shape_json(shape),
    }


def _check_json(check: Check) -> dict[str, Any]:
    numbers = {
        "error": check.error,
        "lower": check.limit.lower,
        "upper": check.limit.upper,
        "uncertainty": check.uncertainty,
    }
    return {
        "name": check.name,
        "kind": str(check.kind),
        "zone": check.zone,
        "outcome": str(check.outcome),
        **{key: _known(value) for key, value in numbers.items()},
        "unit": str(check.kind.quantity),
        "angle_deg": check.angle_deg,
        "order_upr": check.order_upr,
        "advice": check.advice,
        "budget": [
            {"source": line.source, "uncertainty": _known(line.uncertainty), "cure": line.cure}
            for line in check.budget
        ],
    }


def _known(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _shape_json(shape: Shape) -> dict[str, Any]:
    return {
        "pressure_angle_deg": asdict(shape.pressure_angle_deg),
        "least_convex_radius_mm": asdict(shape.sharpest_nose_mm),
        "least_hollow_radius_mm": shape.sharpest_hollow_mm and asdict(shape.sharpest_hollow_mm),
        "undercut_deg": shape.undercut_deg,
    }

"""An inspection as plain data: the JSON of `camqc inspect`. Scripts rely on these keys."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from camqc.analysis.shape import Shape, cam_shape
from camqc.inspection.result import Check, Inspection, Outcome, worst_outcome
from camqc.inspection.shaft import Shaft
from camqc.reports.lobe_figures import lobe_figures_json, separations_json

FORMAT = 1


@dataclass(frozen=True)
class FileResult:
    """The lobes of one file as judged, or why it could not be read."""

    file: Path
    shaft: Shaft | None
    error: str = ""

    @property
    def inspections(self) -> list[Inspection]:
        return [lobe.inspection for lobe in self.shaft.lobes if lobe.inspection] if self.shaft else []


def batch_verdict(results: Sequence[FileResult]) -> Outcome:
    return worst_outcome(result.shaft.verdict if result.shaft else Outcome.INCONCLUSIVE for result in results)


def batch_json(results: Sequence[FileResult]) -> dict[str, Any]:
    """One inspection as it stands; several under "inspections". Either has a "verdict"."""
    shafts = [(str(result.file), result.shaft) for result in results if result.shaft]
    records = [
        {
            "file": file,
            **inspection_json(lobe.inspection),
            "lobe_figures": lobe.figures and lobe_figures_json(lobe.figures),
        }
        for file, shaft in shafts
        for lobe in shaft.lobes
        if lobe.inspection
    ]
    if len(results) == len(records) == 1:
        return records[0]
    return {
        "format": FORMAT,
        "verdict": str(batch_verdict(results)),
        "inspections": records,
        "separations": [{"file": file, **each} for file, shaft in shafts for each in separations_json(shaft)],
        "errors": [{"file": str(result.file), "message": result.error} for result in results if result.error],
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
        "part": inspection.part.name,
        "serial": info.serial,
        "lobe": info.lobe,
        "operator": info.operator,
        "rig": info.rig,
        "measured_at": info.measured_at and info.measured_at.isoformat(),
        "simulated": info.simulated,
        "probe": info.probe and asdict(info.probe),
        "rule": str(inspection.rule),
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
        **{key: value if math.isfinite(value) else None for key, value in numbers.items()},
        "unit": str(check.kind.quantity),
        "angle_deg": check.angle_deg,
        "order_upr": check.order_upr,
        "advice": check.advice,
    }


def _shape_json(shape: Shape) -> dict[str, Any]:
    return {
        "pressure_angle_deg": asdict(shape.pressure_angle_deg),
        "least_convex_radius_mm": asdict(shape.sharpest_nose_mm),
        "least_hollow_radius_mm": shape.sharpest_hollow_mm and asdict(shape.sharpest_hollow_mm),
        "undercut_deg": shape.undercut_deg,
    }

"""Records as plain data: the JSON of `camqc inspect`. Scripts rely on these keys."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from camqc.analysis.card_request import CardRequest
from camqc.analysis.shape import Shape, cam_shape
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Inspection, Outcome, worst_outcome
from camqc.reports.card_json import card_json, figures_json, separations_json
from camqc.reports.measured_card import record_card
from camqc.reports.nominal import nominal_json
from camqc.reports.service_json import service_json
from camqc.reports.shaft_rows import shaft_verdict
from camqc.reports.story_json import story_json

FORMAT = 1


class FileResult(NamedTuple):
    """The record of one file's workpiece, or why there is none."""

    file: str
    record: Record | None
    error: str = ""


def batch_verdict(results: Sequence[FileResult]) -> Outcome:
    return worst_outcome(each.record.verdict if each.record else Outcome.INCONCLUSIVE for each in results)


def batch_json(results: Sequence[FileResult], request: CardRequest | None = None) -> dict[str, Any]:
    """One cam as it stands; a shaft or several files under "inspections". Either has a "verdict"."""
    request = request or CardRequest()
    inspections, separations, shafts = [], [], []
    for file, record, _ in results:
        if record is None:
            continue
        card, of_shaft = record_card(record, request), {"shaft_verdict": shaft_verdict(record)}
        told = story_json(record)
        of_shaft |= {} if record.is_shaft else told
        separations += [{"file": file, **each} for each in separations_json(card, record.lobes)]
        for name, each in record.lobes.items():
            figures = figures_json(card, name, request.heights_mm)
            inspections.append({"file": file, **inspection_json(each), "lobe_figures": figures, **of_shaft})
        if record.is_shaft:
            shafts.append({"file": file, **_shaft_json(record), **told, "card": card_json(card)})
        elif len(results) == 1:
            return inspections[0] | {"card": card_json(card)}
    return {
        "format": FORMAT,
        "verdict": str(batch_verdict(results)),
        **(shafts[0] if len(results) == len(shafts) == 1 else {"shafts": shafts}),
        "inspections": inspections,
        "separations": separations,
        "errors": [{"file": each.file, "message": each.error} for each in results if each.error],
    }


def _shaft_json(record: Record) -> dict[str, Any]:
    return {
        "verdict": str(record.verdict),
        "summary": record.summary,
        "rests_on": record.rests_on,
        "part": record.part.name,
        "serial": record.first.trace.info.serial,
        "missing": list(record.missing),
        "findings": [asdict(finding) for finding in record.findings],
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
        "rig_id": info.rig_id,
        "rig_due": info.rig_due and info.rig_due.isoformat(),
        "measured_at": info.measured_at and info.measured_at.isoformat(),
        "simulated": info.simulated,
        "probe": info.probe and {key: each for key, each in asdict(info.probe).items() if each is not None},
        "accuracy": info.accuracy and asdict(info.accuracy),
        "calibration": info.calibration
        and {"made_at": info.calibration.made_at.isoformat(), "applied": info.correction is not None},
        "second_look_readings": len(info.second_look),
        "retyped": [asdict(each) for each in info.retyped],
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
        **nominal_json(inspection.part),
        **service_json(inspection),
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

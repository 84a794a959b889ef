"""A cam in its machine, as plain data. Scripts rely on these keys. None is unknown, or without bound."""

import math
from dataclasses import asdict
from typing import Any

from camqc.analysis.drive import CURVE_DEG
from camqc.analysis.loads import Loads, Worst
from camqc.analysis.valve_lift import ValveLift
from camqc.inspection.result import Inspection
from camqc.reports.service_rows import sections
from camqc.units import DisplayUnits

_FIGURES = (
    "jump_rpm",
    "least_force_n",
    "greatest_force_n",
    "normal_force_n",
    "stress_mpa",
    "slow_stress_mpa",
)
_EACH_DEGREE = slice(None, None, CURVE_DEG.size // 360)


def service_json(inspection: Inspection) -> dict[str, Any]:
    """The keys "service" and "valve", each only for a part that has that table."""
    found: dict[str, Any] = {}
    part, service, valve = inspection.part, inspection.service, inspection.valve
    notes = [each.notes for each in sections(part, inspection, DisplayUnits())]
    if service and part.service:
        found["service"] = {
            "nominal_jump_rpm": service.drawn and _known(service.drawn.jump_rpm.value),
            "jump_rpm": service.measured and _known(service.measured.jump_rpm.value),
            "jump_uncertainty_rpm": service.measured and _known(service.measured.jump_rpm.uncertainty),
            "least_jump_rpm": part.service.least_jump_rpm,
            "speed_rpm": part.speed_rpm,
            "cutoff_upr": inspection.cutoff_upr,
            "step_too_coarse": service.is_coarse,
            "unfiltered": service.unfiltered and asdict(service.unfiltered),
            "nominal": service.drawn and _loads_json(service.drawn),
            "measured": service.measured and _loads_json(service.measured),
            "notes": notes[0],
        }
    if valve:
        found["valve"] = {
            "nominal": valve.drawn and _valve_json(valve.drawn),
            "measured": valve.measured and _valve_json(valve.measured),
            "notes": notes[-1],
        }
    return found


def _loads_json(loads: Loads) -> dict[str, Any]:
    return {name: _worst_json(getattr(loads, name)) for name in _FIGURES}


def _valve_json(valve: ValveLift) -> dict[str, Any]:
    return {
        "peak_mm": _worst_json(valve.peak_mm),
        "rest_ratio": valve.rest_ratio,
        "least_ratio": valve.least_ratio,
        "greatest_ratio": valve.greatest_ratio,
        "lash_mm": valve.lash_mm,
        "openings": [asdict(each) for each in valve.openings],
        "lift_mm": valve.lift_curve_mm[_EACH_DEGREE].round(6).tolist(),
    }


def _worst_json(worst: Worst | None) -> dict[str, float | None] | None:
    return {key: _known(each) for key, each in asdict(worst).items()} if worst else None


def _known(value: float) -> float | None:
    return value if math.isfinite(value) else None

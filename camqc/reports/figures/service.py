"""The plots of a cam in its machine: where it jumps, its force, its stress and its valve's lift."""

from collections.abc import Callable

import numpy as np

from camqc.analysis.drive import CURVE_DEG
from camqc.analysis.loads import NEVER_RPM, Loads
from camqc.inspection.result import InService, Inspection, Outcome
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.figure import Band, Curve, Figure, Mark
from camqc.reports.service_rows import service_of, valve_of
from camqc.units import DisplayUnits, Quantity, rpm_text

SERVICE_FIGURES = ("jump", "force", "stress", "valve")

_TURN_DEG = np.append(CURVE_DEG, 360.0)
_SPEEDS_SHOWN = 1.6  # times the highest that matters; the curve has no bound where the cam pushes
_STRESSES_SHOWN = 10  # times the usual


def service_figures(part: Part, inspection: Inspection | None, units: DisplayUnits) -> dict[str, Figure]:
    """Those of SERVICE_FIGURES that there are."""
    figures = {}
    if service := service_of(part, inspection):

        def lines(curve_of: Callable[[Loads], FloatArray | None]) -> list[Curve]:
            return _lines(*(curve_of(each) if each else None for each in (service.measured, service.drawn)))

        at_speed = f"at {part.speed_rpm:,.6g} rpm"
        figures = {
            "jump": _jump_figure(part, service, inspection),
            "force": Figure(f"Force {at_speed}", "N", lines(lambda each: each.force_curve_n), decimals=1),
            "stress": Figure(f"Contact stress {at_speed}", "MPa", lines(_bounded_stress_mpa), decimals=0),
        }
    if valve := valve_of(part, inspection):
        scale, decimals = units.scale(Quantity.LENGTH), units.decimals(Quantity.LENGTH)
        lifts = (each.lift_curve_mm * scale if each else None for each in (valve.measured, valve.drawn))
        figures["valve"] = Figure("Valve lift", units.length, _lines(*lifts), decimals=decimals)
    return {
        name: each for name, each in figures.items() if any(np.isfinite(line.y).any() for line in each.curves)
    }


def _bounded_stress_mpa(loads: Loads) -> FloatArray | None:
    """An edge would flatten the rest."""
    if (stress_mpa := loads.stress_curve_mpa) is None:
        return None
    return np.where(stress_mpa <= _STRESSES_SHOWN * np.quantile(stress_mpa, 0.75), stress_mpa, np.nan)


def _jump_figure(part: Part, service: InService, inspection: Inspection | None) -> Figure:
    least_rpm = part.service and part.service.least_jump_rpm
    both = (service.measured, service.drawn)
    lowest_rpm = [each.jump_rpm.value for each in both if each and each.jump_rpm.value < NEVER_RPM]
    top_rpm = _SPEEDS_SHOWN * max([*lowest_rpm, least_rpm or 0.0]) * any(lowest_rpm)
    speeds = (
        np.where(each.jump_curve_rpm < top_rpm, each.jump_curve_rpm, np.nan) if each else None
        for each in both
    )
    marks = [
        Mark(check.angle_deg, check.error, check.outcome, f"{rpm_text(check.error)} at {check.place_text}")
        for check in (inspection.checks if inspection else ())
        if check.kind is CheckKind.JUMP_SPEED
        and check.outcome is not Outcome.PASS
        and check.angle_deg is not None
    ]
    limits = None
    if least_rpm:
        limits = Band(
            "Tolerance", "pass", _TURN_DEG, *np.outer((least_rpm, top_rpm), np.ones_like(_TURN_DEG))
        )
    return Figure("Jump speed", "rpm", _lines(*speeds), limits=limits, marks=marks, decimals=0)


def _lines(measured: FloatArray | None, drawn: FloatArray | None) -> list[Curve]:
    return [
        Curve(label, role, _TURN_DEG, np.append(values, values[0]), width_pt)
        for label, role, values, width_pt in (
            ("This cam", "auto", measured, 1.1),
            ("As drawn", "theory", drawn, 0.8),
        )
        if values is not None
    ]

"""Lobe figures as rows of text and as JSON, in cam or crank degrees."""

from typing import Any, Literal

from camqc.analysis.lobe_figures import LobeFigures
from camqc.inspection.shaft import Shaft
from camqc.units import CAM_DEG_PER_UNIT, DisplayUnits, Quantity

Degrees = Literal["cam", "crank"]


def lobe_rows(lobe: LobeFigures, units: DisplayUnits, degrees: Degrees = "cam") -> list[tuple[str, str]]:
    """Labels and values."""

    def area(mm_deg: float) -> str:
        value = mm_deg * units.scale(Quantity.LENGTH) * _per_cam_degree(degrees)
        return f"{value:.{1 if units.length == 'mm' else 2}f} {units.length}·°"

    rows = [
        ("Lift", units.text(lobe.lift_mm, Quantity.LENGTH)),
        ("Peak at", f"{_angle(lobe.peak_deg, degrees)} {degrees}"),
        ("Centreline", f"{_angle(lobe.centreline_deg, degrees)} {degrees}"),
        ("Area", area(lobe.area_mm_deg)),
    ]
    for timing in lobe.timings:
        height = f"{timing.height_mm * units.scale(Quantity.LENGTH):.4g} {units.length}"
        rows += [
            (f"Duration at {height}", f"{_angle(timing.duration_deg, degrees)} {degrees}"),
            (f"Opens at {height}", f"{_angle(timing.opening_deg, degrees)} {degrees}"),
            (f"Closes at {height}", f"{_angle(timing.closing_deg, degrees)} {degrees}"),
            (f"Area open at {height}", area(timing.area_mm_deg)),
        ]
    return rows


def separation_rows(shaft: Shaft, degrees: Degrees = "cam") -> list[tuple[str, str]]:
    return [
        (f"{each.first} to {each.second}", f"{_angle(each.angle_deg, degrees, '+')} {degrees}")
        for each in shaft.separations
    ]


def lobe_figures_json(lobe: LobeFigures) -> dict[str, Any]:
    """For JSON: always mm and cam degrees."""
    return {
        "base_mm": lobe.base_mm,
        "lift_mm": lobe.lift_mm,
        "peak_deg": lobe.peak_deg,
        "centreline_deg": lobe.centreline_deg,
        "area_mm_deg": lobe.area_mm_deg,
        "timings": [
            {
                "height_mm": timing.height_mm,
                "opening_deg": timing.opening_deg,
                "closing_deg": timing.closing_deg,
                "duration_deg": timing.duration_deg,
                "centreline_deg": timing.centreline_deg,
                "area_mm_deg": timing.area_mm_deg,
            }
            for timing in lobe.timings
        ],
    }


def separations_json(shaft: Shaft) -> list[dict[str, Any]]:
    return [
        {"from": each.first, "to": each.second, "angle_deg": each.angle_deg} for each in shaft.separations
    ]


def _per_cam_degree(degrees: Degrees) -> float:
    return 1 / CAM_DEG_PER_UNIT["crank"] if degrees == "crank" else 1.0


def _angle(cam_deg: float, degrees: Degrees, sign: str = "") -> str:
    return f"{cam_deg * _per_cam_degree(degrees):{sign}z.1f}°"

"""Lobe figures as rows of text and as JSON, in cam or crank degrees."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Literal

from camqc.analysis.lobe_figures import LobeFigures, separations_deg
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


def separation_rows(figures: Mapping[str, LobeFigures], degrees: Degrees = "cam") -> list[tuple[str, str]]:
    return [
        (f"{first} to {second}", f"{_angle(angle_deg, degrees, '+')} {degrees}")
        for (first, second), angle_deg in separations_deg(figures).items()
    ]


def separations_json(figures: Mapping[str, LobeFigures]) -> list[dict[str, Any]]:
    return [
        {"from": pair[0], "to": pair[1], "angle_deg": deg} for pair, deg in separations_deg(figures).items()
    ]


def lobe_figures_json(lobe: LobeFigures | None) -> dict[str, Any] | None:
    """Always mm and cam degrees. Scripts rely on the names of the fields."""
    return asdict(lobe) if lobe else None


def _per_cam_degree(degrees: Degrees) -> float:
    return 1 / CAM_DEG_PER_UNIT["crank"] if degrees == "crank" else 1.0


def _angle(cam_deg: float, degrees: Degrees, sign: str = "") -> str:
    return f"{cam_deg * _per_cam_degree(degrees):{sign}z.1f}°"

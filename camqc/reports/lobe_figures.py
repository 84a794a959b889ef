"""One lobe's figures as rows of text and as JSON, in cam or crank degrees."""

from dataclasses import asdict
from typing import Any

from camqc.analysis.card_request import Degrees
from camqc.analysis.lobe_figures import LobeFigures
from camqc.units import CAM_DEG_PER_UNIT, DisplayUnits, Quantity


def lobe_rows(lobe: LobeFigures, units: DisplayUnits, degrees: Degrees = "cam") -> list[tuple[str, str]]:
    """Labels and values."""

    def area(mm_deg: float) -> str:
        value = mm_deg * units.scale(Quantity.LENGTH) * per_cam_degree(degrees)
        return f"{value:.{1 if units.length == 'mm' else 2}f} {units.length}·°"

    rows = [
        ("Lift", units.text(lobe.lift_mm, Quantity.LENGTH)),
        ("Peak at", f"{_place(lobe.peak_deg, degrees)} {degrees}"),
        ("Centreline", f"{_place(lobe.centreline_deg, degrees)} {degrees}"),
        ("Area", area(lobe.area_mm_deg)),
    ]
    for timing in lobe.timings:
        height = height_text(timing.height_mm, units)
        rows += [
            (f"Duration at {height}", f"{_angle(timing.duration_deg, degrees)} {degrees}"),
            (f"Opens at {height}", f"{_angle(timing.opening_deg, degrees)} {degrees}"),
            (f"Closes at {height}", f"{_angle(timing.closing_deg, degrees)} {degrees}"),
            (f"Area open at {height}", area(timing.area_mm_deg)),
        ]
    return rows


def lobe_figures_json(lobe: LobeFigures | None) -> dict[str, Any] | None:
    """Always mm and cam degrees. Scripts rely on the names of the fields."""
    return asdict(lobe) if lobe else None


def height_text(height_mm: float, units: DisplayUnits) -> str:
    """Inches keep three decimals, since a card says 0.050 in."""
    height = height_mm * units.scale(Quantity.LENGTH)
    is_thousandths = units.length == "in" and abs(height - round(height, 3)) < 1e-9
    return f"{height:{'.3f' if is_thousandths else '.4g'}} {units.length}"


def per_cam_degree(degrees: Degrees) -> float:
    return 1 / CAM_DEG_PER_UNIT["crank"] if degrees == "crank" else 1.0


def _place(cam_deg: float, degrees: Degrees) -> str:
    return _angle(
        0.0 if round(cam_deg * per_cam_degree(degrees), 1) == 360 * per_cam_degree(degrees) else cam_deg,
        degrees,
    )


def _angle(cam_deg: float, degrees: Degrees) -> str:
    return f"{cam_deg * per_cam_degree(degrees):z.1f}°"

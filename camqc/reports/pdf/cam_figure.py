"""The cam's outline, with its error magnified round it."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from camqc.inspection.result import Inspection
from camqc.kinematics.geometry import Follower, Outline, outline
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.chart import extremes
from camqc.reports.pdf.lettering import SMALL
from camqc.reports.surface import displaced, gap_follows

_POINTS = 720
_SKETCH_BASE_PER_LIFT = 2.2
_ERROR_SHARE = 0.13  # of the base radius, that the largest error or limit is drawn at


def draw_cam(canvas: Canvas, area: QRectF, inspection: Inspection) -> None:
    surface, base_mm, true_to_scale = _surface(inspection.part)
    deviation = inspection.deviations[CheckKind.LIFT]
    largest_mm = np.nanmax(np.abs([deviation.error, deviation.lower, deviation.upper]), initial=1e-4)
    magnification = _round_down(_ERROR_SHARE * base_mm / largest_mm)

    rim = np.append(surface.point_mm, surface.point_mm[0])
    reach = rim + np.append(surface.normal, surface.normal[0]) * _ERROR_SHARE * base_mm
    picture = area.adjusted(20, 11, -20, -2 * SMALL.line_height - 13)
    scale = min(picture.width() / np.ptp(reach.real), picture.height() / np.ptp(reach.imag))
    middle = complex(reach.real.max() + reach.real.min(), reach.imag.max() + reach.imag.min()) / 2

    def on_page(points_mm: np.ndarray) -> tuple[FloatArray, FloatArray]:
        placed = (points_mm - middle) * scale
        return picture.center().x() + placed.real, picture.center().y() - placed.imag

    canvas.shape(*on_page(rim), "raised")
    canvas.curve(*on_page(rim), "muted", 0.6)
    canvas.curve(*on_page(base_mm * np.exp(2j * np.pi * np.linspace(0, 1, 121))), "raw", 0.4, dashed=True)
    for arm in (1, 1j):
        canvas.curve(*on_page(np.array([-arm, arm], dtype=complex) * 0.12 * base_mm), "muted", 0.5)
    for quarter in range(4):
        at = quarter * _POINTS // 4
        outward = surface.normal[at]
        x, y = (float(each[0]) for each in on_page(reach[at : at + 1]))
        canvas.text(
            x + 11 * outward.real,
            y - 6 * outward.imag - SMALL.line_height / 2,
            f"{90 * quarter}°",
            SMALL,
            "centre",
        )

    error_mm = np.where(gap_follows(inspection), np.nan, inspection.lift_mm - inspection.nominal.lift)
    kept = extremes(error_mm)
    kept = np.append(kept, kept[0])
    angle_deg = inspection.angle_deg[kept]
    drawn = displaced(surface, angle_deg, error_mm[kept] * magnification)
    canvas.curve(*on_page(drawn), "error", 0.6)
    outside = np.interp(angle_deg, deviation.angle_deg, deviation.outside, period=360.0) > 0.5
    feet = displaced(surface, angle_deg, np.zeros(kept.size))
    canvas.curve(*on_page(np.column_stack([feet, drawn, feet * np.nan])[outside].ravel()), "fail", 0.9)

    caption = [
        "Outline to scale" if true_to_scale else "Sketch from the lift, not to scale",
        f"Lift error ×{magnification:g}",
    ]
    canvas.paragraph(area.center().x(), area.bottom() - 2 * SMALL.line_height, caption, SMALL, "centre")


def _surface(part: Part) -> tuple[Outline, float, bool]:
    """The surface, its base radius, and whether it is the true one."""
    surface = part.outline(_POINTS)
    if surface is not None and part.base_radius_mm and not surface.undercut.any():
        return surface, part.base_radius_mm, True
    angle_deg = np.arange(_POINTS) * 360 / _POINTS
    motion = part.master.smooth_motion(angle_deg) if part.master else part.motion(angle_deg)
    base_mm = _SKETCH_BASE_PER_LIFT * float(np.ptp(motion.lift)) or 1.0
    return outline(angle_deg, motion, base_mm, Follower("knife")), base_mm, False


def _round_down(most: float) -> float:
    decade = 10.0 ** math.floor(math.log10(most))
    return max(each * decade for each in (1, 2, 3, 5) if each * decade <= most * 1.0001)

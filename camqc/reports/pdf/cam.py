"""The figure of a cam, on paper."""

import numpy as np
from PySide6.QtCore import QRectF

from camqc.kinematics.motion import FloatArray
from camqc.reports.figures.cam import ERROR_SHARE, CamFigure
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import SMALL


def draw_cam(canvas: Canvas, area: QRectF, cam: CamFigure) -> None:
    surface, base_mm = cam.surface, cam.base_mm
    rim = np.append(surface.point_mm, surface.point_mm[0])
    reach = rim + np.append(surface.normal, surface.normal[0]) * ERROR_SHARE * base_mm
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
        at = quarter * surface.angle_deg.size // 4
        outward = surface.normal[at]
        x, y = (float(each[0]) for each in on_page(reach[at : at + 1]))
        canvas.text(
            x + 11 * outward.real,
            y - 6 * outward.imag - SMALL.line_height / 2,
            f"{90 * quarter}°",
            SMALL,
            "centre",
        )

    canvas.curve(*on_page(cam.error), "error", 0.6)
    canvas.curve(*on_page(cam.outside), "fail", 0.9)
    caption = ["Outline to scale" if cam.to_scale else "Sketch from the lift, not to scale"]
    caption += [f"Lift error ×{cam.magnification:g}"] if cam.magnification else []
    canvas.paragraph(area.center().x(), area.bottom() - 2 * SMALL.line_height, caption, SMALL, "centre")

"""The figure of a cam, on paper."""

import numpy as np
from PySide6.QtCore import QRectF

from camqc.kinematics.motion import FloatArray
from camqc.reports.figures.cam import ERROR_SHARE, CamFigure, box_round
from camqc.reports.figures.mechanism import FILLS
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import SMALL


def draw_cam(canvas: Canvas, area: QRectF, cam: CamFigure) -> None:
    surface, base_mm = cam.surface, cam.base_mm
    rim, reach = (
        np.append(cam.rim_mm, cam.rim_mm[0]),
        surface.point_mm + surface.normal * ERROR_SHARE * base_mm,
    )
    pieces = cam.pieces(0.0) if cam.swings else []
    low, high = box_round(np.concatenate([reach, *(piece.point_mm for piece in pieces)]))
    picture = area.adjusted(20, 11, -20, -2 * SMALL.line_height - 13)
    size, middle = high - low, (low + high) / 2
    scale = min(picture.width() / size.real, picture.height() / size.imag)

    def on_page(points_mm: np.ndarray) -> tuple[FloatArray, FloatArray]:
        placed = (points_mm - middle) * scale
        return picture.center().x() + placed.real, picture.center().y() - placed.imag

    canvas.shape(*on_page(rim), "raised")
    canvas.curve(*on_page(rim), "muted", 0.6)
    canvas.curve(*on_page(base_mm * np.exp(2j * np.pi * np.linspace(0, 1, 121))), "raw", 0.4, dashed=True)
    for arm in (1, 1j):
        canvas.curve(*on_page(np.array([-arm, arm], dtype=complex) * 0.12 * base_mm), "muted", 0.5)
    for look, point_mm in pieces:
        canvas.shape(*on_page(point_mm), FILLS[look])
        if look != "arrow":
            canvas.curve(*on_page(np.append(point_mm, point_mm[0])), "muted", 0.5)
    for quarter in range(cam.swings, 4):  # an arm rests at 0°, where that label would be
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
    caption = [
        ", ".join(["Outline to scale", *cam.notes]) if cam.to_scale else "Sketch from the lift, not to scale"
    ]
    caption += [f"Lift error ×{cam.magnification:g}"] if cam.magnification else []
    canvas.paragraph(area.center().x(), area.bottom() - 2 * SMALL.line_height, caption, SMALL, "centre")

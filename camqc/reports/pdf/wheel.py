"""The circular timing diagram, on paper."""

from dataclasses import replace

from PySide6.QtCore import QRectF

from camqc.reports.figures.timing import Wheel
from camqc.reports.pdf.canvas import Align, Canvas
from camqc.reports.pdf.lettering import SMALL

_ALIGN: dict[float, Align] = {-1: "right", 0: "centre", 1: "left"}


def draw_wheel(canvas: Canvas, area: QRectF, wheel: Wheel) -> None:
    widest = max(SMALL.width(line) for text in wheel.texts for line in text.lines)
    radius = wheel.radius(area.width(), area.height(), widest, SMALL.line_height)
    x, y = area.center().x(), area.center().y()
    for points, role, width in wheel.lines:
        canvas.curve(
            x + radius * points.real, y - radius * points.imag, role, width * radius or 0.6, square=True
        )
    for at, away, lines, role in wheel.texts:
        top = y - radius * at.imag - len(lines) * SMALL.line_height * (1 + away.imag) / 2
        canvas.paragraph(
            x + radius * at.real, top, list(lines), replace(SMALL, colour=role), _ALIGN[away.real]
        )

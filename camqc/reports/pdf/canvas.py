"""A painter that works in points, with colours named by what they mean."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from camqc.inspection.result import Outcome
from camqc.kinematics.motion import FloatArray
from camqc.reports.figures.colours import LIGHT
from camqc.reports.figures.figure import finite_runs
from camqc.reports.pdf.lettering import BODY, OVERSIZE, Style

Align = Literal["left", "centre", "right"]

_STROKES = {
    Outcome.PASS: [[-0.48 + 0.02j, -0.14 + 0.38j, 0.48 - 0.34j]],
    Outcome.FAIL: [[-0.38 - 0.38j, 0.38 + 0.38j], [-0.38 + 0.38j, 0.38 - 0.38j]],
}


class Canvas:
    def __init__(self, painter: QPainter, dots_per_point: float) -> None:
        self._painter = painter
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.scale(dots_per_point, dots_per_point)

    def text(self, x: float, top: float, text: str, style: Style = BODY, align: Align = "left") -> None:
        """One line of plain text, `style.line_height` high."""
        x -= {"left": 0.0, "centre": 0.5, "right": 1.0}[align] * style.width(text)
        self._painter.save()
        self._painter.translate(x, top + style.size * 1.05)
        self._painter.scale(1 / OVERSIZE, 1 / OVERSIZE)
        self._painter.setFont(style.font)
        self._painter.setPen(_colour(style.colour))
        self._painter.drawText(QPointF(), style.printable(text))
        self._painter.restore()

    def paragraph(
        self, x: float, top: float, lines: list[str], style: Style = BODY, align: Align = "left"
    ) -> None:
        for count, line in enumerate(lines):
            self.text(x, top + count * style.line_height, line, style, align)

    def line(self, x0: float, y0: float, x1: float, y1: float, colour: str, width: float = 0.5) -> None:
        self.curve(np.array([x0, x1]), np.array([y0, y1]), colour, width)

    def curve(
        self,
        x: FloatArray,
        y: FloatArray,
        colour: str,
        width: float,
        *,
        dashed: bool = False,
        square: bool = False,
    ) -> None:
        """NaN leaves a gap. A `square` line ends exactly at its points."""
        self._painter.setPen(_pen(colour, width, dashed, square))
        for run in finite_runs(x + y):
            self._painter.drawPolyline(_points(x[run], y[run]))

    def shape(self, x: FloatArray, y: FloatArray, colour: str, tint: float = 1.0) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(_colour(colour, tint))
        self._painter.drawPolygon(_points(x, y))

    def box(self, area: QRectF, colour: str, tint: float = 1.0, radius: float = 0.0) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(_colour(colour, tint))
        self._painter.drawRoundedRect(area, radius, radius)

    def circle(self, x: float, y: float, radius: float, colour: str, *, filled: bool = False) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen if filled else _pen(colour, 0.9, dashed=False))
        self._painter.setBrush(_colour(colour) if filled else Qt.BrushStyle.NoBrush)
        self._painter.drawEllipse(QPointF(x, y), radius, radius)

    def badge(self, x: float, y: float, radius: float, outcome: Outcome, colour: str = "") -> None:
        """An outcome's symbol on a disc. It is drawn, since few fonts have a tick."""
        self.circle(x, y, radius, colour or outcome, filled=True)
        if outcome not in _STROKES:
            style = Style(1.5 * radius, bold=True, colour="surface")
            self.text(x, y - style.line_height / 2, outcome.symbol, style, "centre")
        for stroke in _STROKES.get(outcome, []):
            points = np.array(stroke) * radius
            self.curve(x + points.real, y + points.imag, "surface", 0.24 * radius)

    def picture(self, area: QRectF, image: QImage) -> None:
        self._painter.setRenderHints(
            QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.LosslessImageRendering
        )
        self._painter.drawImage(area, image)

    def watermark(self, centre: QPointF, text: str, style: Style) -> None:
        self._painter.save()
        self._painter.translate(centre)
        self._painter.rotate(-50)
        self.text(0, -style.line_height / 2, text, style, "centre")
        self._painter.restore()

    @contextmanager
    def clipped(self, area: QRectF) -> Iterator[None]:
        self._painter.save()
        self._painter.setClipRect(area)
        yield
        self._painter.restore()


def _colour(name: str, tint: float = 1.0) -> QColor:
    """A tint is mixed with white, since transparency makes some printers turn the page into dots."""
    full = QColor(LIGHT.of(name))
    return QColor.fromRgbF(*(1 - tint * (1 - part) for part in (full.redF(), full.greenF(), full.blueF())))


def _pen(colour: str, width: float, dashed: bool, square: bool = False) -> QPen:
    pen = QPen(_colour(colour), width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap if dashed or square else Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashed:
        pen.setDashPattern([3 / width, 2 / width])
    return pen


def _points(x: FloatArray, y: FloatArray) -> list[QPointF]:
    return list(map(QPointF, x.tolist(), y.tolist()))

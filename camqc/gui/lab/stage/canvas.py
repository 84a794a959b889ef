"""What scenes draw with. Places are pixels as complex numbers, and sizes follow the font."""

import cmath
from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from camqc.gui.kit.series import Role
from camqc.gui.theme import colour
from camqc.kinematics.motion import ComplexArray

_FAR = 8000  # pixels; beyond this a point is as good as at infinity, and slow to draw
_MOST_POINTS = 1500


class Canvas:
    """Anything placed at NaN is left out."""

    def __init__(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.painter = painter
        self.em = painter.fontMetrics().height()
        self.unit = self.em / 15  # one pixel in ordinary type

    def line(
        self,
        places: Iterable[complex],
        role: Role,
        width: float = 1.0,
        alpha: float = 1.0,
        *,
        dashed: bool = False,
    ) -> None:
        points = np.array(places, dtype=np.complex128)
        points = points[
            np.unique(np.linspace(0, points.size - 1, min(points.size, _MOST_POINTS)).astype(int))
        ]
        points[~(np.abs(points) < _FAR)] = np.nan
        pen = self._pen(colour(role, alpha), width)
        if dashed:
            pen.setDashPattern([2, 2] if width > 1 else [4, 4])  # in widths of the line
        self.painter.strokePath(
            pg.arrayToQPath(points.real.copy(), points.imag.copy(), connect="finite"), pen
        )

    def polygon(self, places: Iterable[complex], role: Role, fill: float = 1.0, outline: float = 0.0) -> None:
        points = np.array(places, dtype=np.complex128)
        if (np.abs(points) < 100 * _FAR).all():
            self.painter.setPen(self._pen(colour(role), outline) if outline else Qt.PenStyle.NoPen)
            self.painter.setBrush(colour(role, fill))
            self.painter.drawPolygon(QPolygonF([_point(each) for each in points]))

    def plate(self, places: ComplexArray, role: Role) -> None:
        """A body, as the shape that a band stretched round its points would take."""
        hull = _hull(places[np.isfinite(places)])
        if hull:
            self.polygon(hull, role, 0.16)
            self.line([*hull, hull[0]], role, 2 if len(hull) > 2 else 5)

    def dot(self, place: complex, role: Role, radius: float = 4.0, *, hollow: bool = False) -> None:
        if _is_near(place):
            self.painter.setPen(self._pen(colour(role), 1.8) if hollow else Qt.PenStyle.NoPen)
            self.painter.setBrush(colour("surface" if hollow else role))
            self.painter.drawEllipse(_point(place), radius * self.unit, radius * self.unit)

    def marker(self, place: complex, role: Role, corners: int) -> None:
        """A regular polygon, so that markers differ by more than colour."""
        ring = -1j * np.exp(2j * np.pi * np.arange(corners) / corners)
        self.polygon(place + 9.5 * self.unit * ring, "surface")
        self.polygon(place + 7.5 * self.unit * ring, role)

    def arrow(self, start: complex, end: complex, role: Role, width: float = 2.5, alpha: float = 1.0) -> None:
        length = abs(end - start)
        if _is_near(start) and 1 < length < _FAR:
            head = (end - start) / length * min((3 * width + 4) * self.unit, length)
            self.line([start, end - 0.9 * head], role, width, alpha)
            self.polygon([end, end - head * (1 + 0.38j), end - head * (1 - 0.38j)], role, alpha)

    def ground(self, place: complex) -> None:
        """The usual sign for a fixed pivot."""
        size = 10 * self.unit
        self.polygon([place, place + size * (0.9 + 1.6j), place + size * (-0.9 + 1.6j)], "muted", 0.2, 1.2)
        self.line([place + size * (-1.5 + 1.6j), place + size * (1.5 + 1.6j)], "muted", 1.5)
        for across in (-1.0, -0.4, 0.2, 0.8, 1.4):
            self.line([place + size * (across + 1.6j), place + size * (across - 0.5 + 2.2j)], "muted")

    def label(self, place: complex, text: str, role: Role = "text", towards: complex = 1 - 1j) -> None:
        """Beside a place, on the side that `towards` points to."""
        if _is_near(place) and cmath.isfinite(towards):
            width, side = self.painter.fontMetrics().horizontalAdvance(text), towards / abs(towards or 1)
            middle = place + side * 9 * self.unit + complex(side.real * width, side.imag * self.em) / 2
            self.text(middle - width / 2, text, role)

    def text(self, left: complex, text: str, role: Role = "text") -> float:
        """With its middle at the height of `left`. Returns its width."""
        width = self.painter.fontMetrics().horizontalAdvance(text)
        self.painter.setPen(colour(role))
        box = QRectF(left.real, left.imag - self.em, width + 2, 2 * self.em)
        self.painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
        return width

    def _pen(self, shade: QColor, width: float) -> QPen:
        # Hairlines are several times quicker to draw than any wider pen.
        pixels = width * self.unit if width > 1 else 1.0
        return QPen(shade, pixels, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)


def _is_near(place: complex) -> bool:
    return abs(place) < _FAR


def _point(place: complex) -> QPointF:
    return QPointF(place.real, place.imag)


def _hull(places: ComplexArray) -> list[complex]:
    ordered = np.sort(places).tolist()
    hull: list[complex] = []
    for side in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for place in side:
            while len(chain) > 1 and ((chain[-1] - chain[-2]).conjugate() * (place - chain[-1])).imag <= 1e-6:
                chain.pop()
            chain.append(place)
        hull += chain[:-1]
    return hull

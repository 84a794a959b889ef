"""A CAD drawing on the screen, with the cam and its shaft picked out, to click on."""

import cmath
import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPolygonF,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from camqc.files.drawings.preview import Preview
from camqc.gui.kit.pieces import path, pen
from camqc.gui.theme import colour
from camqc.kinematics.motion import ComplexArray

_REACH_PX = 9.0
_DRAG_PX = 4.0
_MARGIN_PX = 46
_ZOOMS = {Qt.Key.Key_Plus: 1.4, Qt.Key.Key_Equal: 1.4, Qt.Key.Key_Minus: 1 / 1.4}
_PANS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1j, Qt.Key.Key_Down: -1j}


class DrawingView(QWidget):
    clicked = Signal(object, float)  # a point of the drawing, and how near to it a click can aim

    def __init__(self) -> None:
        super().__init__()
        self._solid, self._dashed = QPainterPath(), QPainterPath()
        self._whole = np.zeros(1, np.complex128)
        self._shown: Preview | None = None
        self._middle, self._span = 0j, 1 + 1j
        self._pressed: tuple[QPointF, complex] | None = None
        self._dragged = False
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(240, 240)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAccessibleName("The drawing")

    def draw(self, solid: ComplexArray, dashed: ComplexArray) -> None:
        self._solid, self._dashed, self._whole = path(solid), path(dashed), np.append(solid, dashed)
        self.fit_all()

    def mark(self, shown: Preview) -> None:
        if self._shown is None and (loops := [*shown.likely, *filter(None, [shown.outline])]):
            self._fit(np.concatenate([each.points for each in loops]), 1.25)
        self._shown = shown
        self.update()

    def fit_all(self) -> None:
        self._fit(self._whole, 1.0)

    def on_screen(self, point: complex) -> QPointF:
        moved = (point - self._middle) * self._scale
        return QPointF(self.width() / 2 + moved.real, self.height() / 2 - moved.imag)

    def _on_sheet(self, place: QPointF) -> complex:
        return (
            self._middle + complex(place.x() - self.width() / 2, self.height() / 2 - place.y()) / self._scale
        )

    @property
    def _scale(self) -> float:
        return min(
            (self.width() - _MARGIN_PX) / self._span.real, (self.height() - _MARGIN_PX) / self._span.imag
        )

    def _fit(self, points: ComplexArray, room: float) -> None:
        points = points[np.isfinite(points)]
        low, high = (complex(pick(points.real), pick(points.imag)) for pick in (np.min, np.max))
        self._middle, self._span = (low + high) / 2, room * (high - low) + 1e-6 * (1 + 1j)
        self.update()

    def _zoom(self, factor: float, about: complex) -> None:
        if 1e-5 < abs(self._span) / factor < 1e10:
            self._middle, self._span = about + (self._middle - about) / factor, self._span / factor
            self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(1.25 ** (event.angleDelta().y() / 120), self._on_sheet(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if factor := _ZOOMS.get(Qt.Key(event.key())):
            self._zoom(factor, self._middle)
        elif way := _PANS.get(Qt.Key(event.key())):
            self._middle += way * 60 / self._scale
            self.update()
        elif event.key() == Qt.Key.Key_Home:
            self.fit_all()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._dragged = (event.position(), self._middle), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            moved = event.position() - self._pressed[0]
            self._dragged |= moved.manhattanLength() > _DRAG_PX
            if self._dragged:
                self._middle = self._pressed[1] - complex(moved.x(), -moved.y()) / self._scale
                self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed and not self._dragged and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(self._on_sheet(event.position()), _REACH_PX / self._scale)
        self._pressed = None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.save()
            painter.translate(self.on_screen(0j))
            painter.scale(self._scale, -self._scale)
            painter.strokePath(self._solid, pen("muted"))
            painter.strokePath(self._dashed, pen("muted", opacity=0.45))
            if shown := self._shown:
                for loop in [shown.outline] if shown.outline else shown.likely:
                    role, edge = "accent" if shown.outline else "inconclusive", path(loop.points)
                    painter.fillPath(edge, colour(role, 0.1))
                    painter.strokePath(edge, pen(role, 2.2))
            painter.restore()
            if shown:
                self._paint_marks(painter, shown)
            if self.hasFocus():
                painter.setPen(pen("accent"))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))

    def _paint_marks(self, painter: QPainter, shown: Preview) -> None:
        painter.setPen(pen("inconclusive" if shown.centre is None else "muted", 1.6))
        for shaft in shown.shafts:
            painter.drawEllipse(self.on_screen(shaft.centre), 5, 5)
        if shown.centre is None or shown.outline is None:
            return
        painter.setPen(pen("accent", 1.8))
        painter.setBrush(colour("accent"))
        painter.drawEllipse(self.on_screen(shown.centre), 4, 4)
        if shown.reading is None:
            return
        taken, pixel = shown.reading.taken, 1 / self._scale
        radius = float(np.abs(shown.outline.points - shown.centre).max()) + 10 * pixel
        zero = cmath.rect(1, math.radians(taken.zero_deg or 0.0))
        painter.drawLine(self.on_screen(shown.centre), self.on_screen(shown.centre + radius * zero))
        label = QRectF(0, 0, 40, 24)
        label.moveCenter(self.on_screen(shown.centre + (radius + 14 * pixel) * zero))
        painter.drawText(label, Qt.AlignmentFlag.AlignCenter, "0°")
        way = -1j if taken.rotation == "clockwise" else 1j
        spokes = 0.8 * shown.outline.distance(shown.centre) * zero * np.exp(way * np.linspace(0.3, 1.7, 24))
        arrow = (shown.centre + spokes).tolist()
        ahead = way * spokes[-1] / abs(spokes[-1]) * pixel
        painter.drawPolyline(QPolygonF([self.on_screen(each) for each in arrow]))
        painter.drawPolygon(QPolygonF([self.on_screen(arrow[-1] + ahead * each) for each in (9, 4j, -4j)]))

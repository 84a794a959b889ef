"""How to clamp the cam, seen along the spindle towards the chuck."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from camqc.gui.theme import colour

_CHUCK, _MARK = 100.0, 5.0  # radii, in the picture's own units
_CENTRED = Qt.AlignmentFlag.AlignCenter


class ClampPicture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.angle_deg, self.flipped = 0.0, False
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("How to clamp the cam")

    def sizeHint(self) -> QSize:
        return QSize(280, 280)

    def show_clamping(self, angle_deg: float, flipped: bool) -> None:
        self.angle_deg, self.flipped = angle_deg, flipped
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        line = self.fontMetrics().height() + 4
        scale = min(self.width(), self.height() - 2 * line, 320) / (2 * _CHUCK + 6)
        if scale < 0.2:
            return
        middle, reach = QRectF(self.rect()).center(), (_CHUCK + 3) * scale
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colour("muted"))
            painter.drawText(
                QRectF(0, middle.y() - reach - line, self.width(), line), _CENTRED, "Spindle's mark"
            )
            painter.setPen(colour("accent" if self.flipped else "muted"))
            face = "End for end: face B outwards" if self.flipped else "Face A outwards"
            painter.drawText(QRectF(0, middle.y() + reach, self.width(), line), _CENTRED, face)
            painter.translate(middle)
            painter.scale(scale, scale)
            _paint_chuck(painter)
            self._paint_cam(painter)

    def _paint_cam(self, painter: QPainter) -> None:
        if self.angle_deg:
            swing, reach = QPainterPath(), 0.82 * _CHUCK
            circle = QRectF(-reach, -reach, 2 * reach, 2 * reach)
            swing.arcMoveTo(circle, 88)
            swing.arcTo(circle, 88, 7 - self.angle_deg)
            painter.strokePath(swing, QPen(colour("accent"), 2))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour("accent"))
            corners = ((0, 0), (-7, 4), (-7, -4))
            painter.drawPolygon([_at(self.angle_deg + back, reach + out) for back, out in corners])
        painter.setPen(QPen(colour("muted"), 1.2))
        painter.setBrush(colour("selection" if self.flipped else "surface"))
        side = -1 if self.flipped else 1
        painter.drawPolygon(
            QPolygonF([_at(self.angle_deg + side * deg, _outline(deg)) for deg in range(-180, 180, 3)])
        )
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour("accent"))
        painter.drawEllipse(_at(self.angle_deg, 58), _MARK, _MARK)
        font = painter.font()
        font.setPixelSize(30)
        painter.setFont(font)
        painter.setPen(colour("muted"))
        painter.drawText(QRectF(-20, -20, 40, 40), _CENTRED, "B" if self.flipped else "A")


def _paint_chuck(painter: QPainter) -> None:
    painter.setPen(QPen(colour("muted"), 1.2))
    painter.setBrush(colour("border", 0.45))
    painter.drawEllipse(QPointF(), _CHUCK, _CHUCK)
    for hour in range(1, 12):
        painter.drawLine(_at(30 * hour, _CHUCK), _at(30 * hour, _CHUCK - (5 if hour % 3 else 10)))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour("text"))
    painter.drawEllipse(_at(0, _CHUCK - 1.6 * _MARK), _MARK, _MARK)


def _at(clockwise_deg: float, radius: float) -> QPointF:
    turned = math.radians(clockwise_deg)
    return QPointF(radius * math.sin(turned), -radius * math.cos(turned))


def _outline(from_nose_deg: float) -> float:
    """Any cam will do. This one's flanks differ, so that it looks different end for end."""
    share = min(abs(from_nose_deg) / (130 if from_nose_deg > 0 else 85), 1.0)
    return 44 + 13 * (1 + math.cos(math.pi * share))

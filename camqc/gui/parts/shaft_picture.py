"""A shaft from the side, and its lobes' lift round the turn. A click or an arrow key chooses a lobe."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from camqc.gui.theme import colour
from camqc.reports.figures.shaft_layout import ANGLE_DEG, Piece, ShaftLayout

_ROLES = {"intake": 0, "exhaust": 1, None: 2}
_STRIDES = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}
_Align = Qt.AlignmentFlag
_WIDEST_PIECE, _TALLEST_LANE = 34, 150


class _Picture(QWidget):
    lobe_chosen = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.shaft: ShaftLayout | None = None
        self.chosen = ""
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def draw(self, shaft: ShaftLayout | None, chosen: str) -> None:
        self.shaft, self.chosen = shaft, chosen
        self.update()

    def place_of(self, name: str) -> QPointF:
        """The point of that lobe which a click is nearest to."""
        raise NotImplementedError

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.shaft:
            self.lobe_chosen.emit(min(self.shaft.lobes, key=lambda name: self._miss(name, event.position())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.shaft and (stride := _STRIDES.get(Qt.Key(event.key()))):
            names = list(self.shaft.lobes)
            self.lobe_chosen.emit(names[(names.index(self.chosen) + stride) % len(names)])
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.shaft:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                font = self.font()
                font.setPointSizeF(font.pointSizeF() * 0.88)
                painter.setFont(font)
                self._paint(painter, self.shaft)

    def _paint(self, painter: QPainter, shaft: ShaftLayout) -> None:
        raise NotImplementedError

    def _miss(self, name: str, point: QPointF) -> tuple[float, float]:
        away = self.place_of(name) - point
        return round(abs(away.y())), abs(away.x())

    def _use_colours(self, painter: QPainter, piece: Piece) -> None:
        role, is_chosen = _ROLES[piece.valve], piece.name == self.chosen
        edge = colour("text") if is_chosen else colour(role)
        painter.setPen(QPen(edge, (2.4 if self.hasFocus() else 1.6) if is_chosen else 1.0))
        painter.setBrush(colour(role, 0.85 if is_chosen else 0.22))

    @property
    def _line(self) -> int:
        return self.fontMetrics().height()


class SideView(_Picture):
    def __init__(self) -> None:
        super().__init__("The shaft from the side")
        self.setFixedHeight(8 * self._line)

    def place_of(self, name: str) -> QPointF:
        assert self.shaft
        return QPointF(self._x(self.shaft.lobes[name]), self.height() / 2)

    def _x(self, piece: Piece) -> float:
        return _WIDEST_PIECE + piece.along * (self.width() - 2 * _WIDEST_PIECE)

    def _paint(self, painter: QPainter, shaft: ShaftLayout) -> None:
        pieces, line, middle = [*shaft.journals, *shaft.lobes.values()], self._line, self.height() / 2
        scale = (middle - line - 4) / max(max(each.above_mm, each.below_mm) for each in pieces)
        gap = self._least_gap(pieces)
        width = float(np.clip(0.68 * gap, 2, _WIDEST_PIECE))
        marks_fit = max(painter.fontMetrics().horizontalAdvance(each.mark) for each in pieces) + 2 < gap
        core = 0.7 * scale * min(min(each.above_mm, each.below_mm) for each in pieces)
        painter.setPen(colour("muted"))
        painter.setBrush(colour("raised"))
        painter.drawRoundedRect(QRectF(1, middle - core, self.width() - 2, 2 * core), 3, 3)
        for piece in pieces:
            x, is_lobe = self._x(piece), piece.lift_mm is not None
            area = QRectF(
                x - width / 2,
                middle - piece.above_mm * scale,
                width,
                (piece.above_mm + piece.below_mm) * scale,
            )
            painter.setPen(colour("muted"))
            painter.setBrush(colour("surface" if is_lobe else "border"))
            painter.drawRoundedRect(area, 2, 2)
            if is_lobe:
                self._use_colours(painter, piece)
                painter.drawRoundedRect(area, 2, 2)
                is_chosen = piece.name == self.chosen
                if is_chosen or marks_fit:
                    below = QRectF(x - _WIDEST_PIECE, self.height() - line, 2 * _WIDEST_PIECE, line)
                    _write(painter, below, piece.mark, colour("text" if is_chosen else "muted"))
            else:
                room = min(self._least_gap(shaft.journals) - 6, 2 * x, 2 * (self.width() - x))
                _write(painter, QRectF(x - room / 2, 0, room, line), piece.name, colour("muted"))

    def _least_gap(self, pieces: list[Piece]) -> float:
        return float(np.diff(np.unique([self._x(each) for each in pieces])).min(initial=self.width()))


class LiftLanes(_Picture):
    """One lane a cylinder, since sixteen curves on one axis hide one another."""

    def __init__(self) -> None:
        super().__init__("The lift of each lobe")

    def sizeHint(self) -> QSize:
        return QSize(300, 200)

    def place_of(self, name: str) -> QPointF:
        assert self.shaft
        piece, lanes = self.shaft.lobes[name], list(self.shaft.lanes.values())
        assert piece.lift_mm is not None
        lane = self._lane(self.shaft, next(at for at, pieces in enumerate(lanes) if piece in pieces))
        return QPointF(
            lane.left() + lane.width() * ANGLE_DEG[piece.lift_mm.argmax()] / 360, lane.center().y()
        )

    def _lane(self, shaft: ShaftLayout, index: int) -> QRectF:
        left = min(max(map(self.fontMetrics().horizontalAdvance, shaft.lanes)) + 8, self.width() / 4)
        height = min((self.height() - 3.6 * self._line) / len(shaft.lanes), _TALLEST_LANE)
        return QRectF(left, 1.4 * self._line + index * height, self.width() - left - self._line, height)

    def _paint(self, painter: QPainter, shaft: ShaftLayout) -> None:
        whole = self._lane(shaft, 0).united(self._lane(shaft, len(shaft.lanes) - 1))
        self._paint_axis(painter, whole, f"Cam degrees after {shaft.zero}")
        self._paint_legend(painter, shaft)
        lifts = {name: each.lift_mm for name, each in shaft.lobes.items() if each.lift_mm is not None}
        most_mm = max(float(each.max()) for each in lifts.values()) or 1.0
        for index, (name, pieces) in enumerate(shaft.lanes.items()):
            lane = self._lane(shaft, index)
            has_chosen = any(each.name == self.chosen for each in pieces)
            if has_chosen or lane.height() > 0.8 * self._line:
                beside = QRectF(0, lane.center().y() - self._line / 2, lane.left() - 4, self._line)
                _write(painter, beside, name, colour("text" if has_chosen else "muted"), _Align.AlignLeft)
            for piece in sorted(pieces, key=lambda each: each.name == self.chosen):
                xs = lane.left() + lane.width() * ANGLE_DEG / 360
                ys = lane.bottom() - 0.86 * lane.height() * lifts[piece.name] / most_mm
                curve = [QPointF(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]
                self._use_colours(painter, piece)
                pen = painter.pen()
                painter.setPen(Qt.PenStyle.NoPen)
                painter.drawPolygon(QPolygonF([lane.bottomLeft(), *curve, lane.bottomRight()]))
                painter.setPen(pen)
                painter.drawPolyline(QPolygonF(curve))

    def _paint_axis(self, painter: QPainter, area: QRectF, title: str) -> None:
        line = self._line
        for angle_deg in range(0, 361, 45):
            x = area.left() + area.width() * angle_deg / 360
            painter.setPen(colour("grid"))
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
            if angle_deg % 90 == 0:
                _write(painter, QRectF(x - 30, area.bottom() + 2, 60, line), f"{angle_deg}°", colour("muted"))
        _write(painter, QRectF(0, area.bottom() + line + 2, self.width(), line), title, colour("muted"))

    def _paint_legend(self, painter: QPainter, shaft: ShaftLayout) -> None:
        right, line = float(self.width()), self._line
        _write(painter, QRectF(0, 0, right, line), "Lift", colour("text"), _Align.AlignLeft)
        for valve in ("exhaust", "intake"):
            if any(each.valve == valve for each in shaft.lobes.values()):
                width = painter.fontMetrics().horizontalAdvance(valve.capitalize()) + 12
                right -= width
                _write(
                    painter,
                    QRectF(right, 0, width, line),
                    valve.capitalize(),
                    colour("muted"),
                    _Align.AlignLeft,
                )
                right -= 14
                painter.fillRect(QRectF(right, line / 2 - 4, 10, 8), colour(_ROLES[valve]))


def _write(
    painter: QPainter, area: QRectF, text: str, ink: QColor, side: Qt.AlignmentFlag = _Align.AlignHCenter
) -> None:
    painter.setPen(ink)
    fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(area.width()))
    painter.drawText(area, side | _Align.AlignVCenter, fitted)

"""One lobe or journal of the row, drawn on its length of shaft."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QAbstractButton, QWidget

from camqc.gui.inspect.places import Mark, Place
from camqc.gui.kit.text import plain_tip
from camqc.gui.theme import colour

_AXIS, _DRAWING_HEIGHT = 23.0, 37  # down from the top
_RADIUS, _NOSE = 11.5, 20.0
_LEAST_WIDTH = 30
# The colours of each mark's fill, edge and symbol.
_LOOKS = {
    Mark.PASS: ("pass", "pass", "on_accent"),
    Mark.FAIL: ("fail", "fail", "on_accent"),
    Mark.INCONCLUSIVE: ("inconclusive", "inconclusive", "on_accent"),
    Mark.MISSING: ("surface", "inconclusive", "inconclusive"),
    Mark.TO_DO: ("surface", "muted", "muted"),
    Mark.CURRENT: ("accent", "accent", "on_accent"),
    Mark.MEASURED: ("border", "muted", "text"),
}
# Strokes about the axis, since fonts differ widely in these symbols.
_STROKES: dict[Mark, list[list[tuple[float, float]]]] = {
    Mark.PASS: [[(-5, 0), (-1.5, 4), (5, -5)]],
    Mark.FAIL: [[(-4.5, -5), (4.5, 4)], [(4.5, -5), (-4.5, 4)]],
    Mark.MISSING: [[(-4.5, 0), (4.5, 0)]],
    Mark.CURRENT: [[(-2.5, -4.5), (4.5, -0.5), (-2.5, 3.5), (-2.5, -4.5), (0, -0.5), (2, -0.5)]],
    Mark.MEASURED: [[(-0.6, 0), (0, 0.6), (0.6, 0), (0, -0.6), (-0.6, 0)]],
}


class Cell(QAbstractButton):
    def __init__(self, place: Place, parent: QWidget) -> None:
        super().__init__(parent)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.draw(place, is_chosen=False)

    def draw(self, place: Place, *, is_chosen: bool) -> None:
        self.place, self.is_chosen = place, is_chosen
        self.setAccessibleName(f"{place.name}: {place.mark}")
        self.setToolTip(plain_tip(f"{self.accessibleName()}\n{place.summary}".strip()))
        # The row is one stop for the Tab key.
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if is_chosen else Qt.FocusPolicy.ClickFocus)
        self.update()

    def sizeHint(self) -> QSize:
        metrics = QFontMetrics(self._font(bold=True))
        width = max(_LEAST_WIDTH, metrics.horizontalAdvance(self.place.label) + 6)
        return QSize(width, _DRAWING_HEIGHT + metrics.height() + 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        place, area = self.place, QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.is_chosen:
                painter.setPen(QPen(colour("accent"), 2 if self.hasFocus() else 1))
                painter.setBrush(colour("selection"))
                painter.drawRoundedRect(area.adjusted(1, 1, -1, -1), 5, 5)
            font = self._font(bold=self.is_chosen or place.mark is Mark.FAIL)
            font.setStrikeOut(place.mark is Mark.MISSING)
            painter.setFont(font)
            painter.setPen(
                colour("fail" if place.mark is Mark.FAIL else "text" if self.is_chosen else "muted")
            )
            painter.drawText(
                area.adjusted(0, _DRAWING_HEIGHT - 1, 0, 0), Qt.AlignmentFlag.AlignHCenter, place.label
            )
            painter.fillRect(QRectF(0, _AXIS - 4, area.width(), 8), colour("disabled", 0.55))
            painter.translate(area.center().x(), _AXIS)
            self._paint_body(painter)

    def _paint_body(self, painter: QPainter) -> None:
        mark = self.place.mark
        fill, edge, ink = map(colour, _LOOKS[mark])
        painter.setBrush(fill)
        painter.setPen(
            QPen(edge, 1.4, Qt.PenStyle.DashLine if mark is Mark.MISSING else Qt.PenStyle.SolidLine)
        )
        if self.place.is_journal:
            half = min(self.width() / 2 - 3, 17)
            painter.drawRect(QRectF(-half, -9, 2 * half, 18))
        else:
            painter.drawPath(_lobe())
        painter.setPen(QPen(ink, 2.2, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
        for stroke in _STROKES.get(mark, []):
            painter.drawPolyline(QPolygonF([QPointF(*point) for point in stroke]))
        if mark is Mark.INCONCLUSIVE:
            font = QFont(self.font().family(), weight=QFont.Weight.Bold)
            font.setPixelSize(15)
            painter.setFont(font)
            painter.drawText(QRectF(-10, -11, 20, 22), Qt.AlignmentFlag.AlignCenter, "?")

    def _font(self, *, bold: bool) -> QFont:
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.88)
        font.setBold(bold)
        return font


def _lobe() -> QPainterPath:
    path = QPainterPath(QPointF(-_RADIUS, 0))
    path.arcTo(QRectF(-_RADIUS, -_RADIUS, 2 * _RADIUS, 2 * _RADIUS), 180, 180)
    path.cubicTo(_RADIUS, -7, 5, -_NOSE, 0, -_NOSE)
    path.cubicTo(-5, -_NOSE, -_RADIUS, -7, -_RADIUS, 0)
    return path

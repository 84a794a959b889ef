"""The verdict, in word, symbol and colour, large enough to read from two metres."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from camqc.gui.theme import colour
from camqc.inspection.result import Outcome

_HEIGHT = 128
_FLAG_HEIGHT = 30
_MARGIN = 16
_BOTTOM_CENTRE = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
# Drawn as strokes in a unit square, since fonts differ widely in these symbols.
_STROKES = {
    Outcome.PASS: [[(0.05, 0.55), (0.37, 0.87), (0.95, 0.15)]],
    Outcome.FAIL: [[(0.12, 0.12), (0.88, 0.88)], [(0.88, 0.12), (0.12, 0.88)]],
}


class VerdictTile(QWidget):
    """`caption` says whose verdict it is, so that it cannot be taken for the next cam's."""

    def __init__(self) -> None:
        super().__init__()
        self.outcome: Outcome | None = None
        self.word = self.caption = self.flag = ""
        self.fill = "surface"
        self.setFixedHeight(_HEIGHT)

    def show_outcome(self, outcome: Outcome, caption: str, flag: str = "", discounted: bool = False) -> None:
        """`flag` goes on a band across the top. A pass that is `discounted` is not green."""
        self.fill = "muted" if discounted and outcome is Outcome.PASS else outcome
        self._set(outcome, outcome.upper(), caption, flag)

    def show_state(self, state: str, caption: str = "") -> None:
        self.fill = "surface"
        self._set(None, state, caption, "")

    def _set(self, outcome: Outcome | None, word: str, caption: str, flag: str) -> None:
        self.outcome, self.word, self.caption, self.flag = outcome, word, caption, flag
        self.setAccessibleName(" ".join(filter(None, (word, flag, caption))))
        self.setFixedHeight(_HEIGHT + _FLAG_HEIGHT * bool(flag))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        area = QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colour(self.fill if self.outcome else "border"))
            painter.setBrush(colour(self.fill))
            outline = QPainterPath()
            outline.addRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
            painter.drawPath(outline)
            if self.flag:
                self._paint_flag(painter, outline)
                area.setTop(_FLAG_HEIGHT)
            painter.setPen(colour("on_accent" if self.outcome else "muted"))
            metrics, width = self.fontMetrics(), self.width() - _MARGIN
            if lines := self.caption.splitlines()[:3]:
                text = "\n".join(
                    metrics.elidedText(each, Qt.TextElideMode.ElideMiddle, width) for each in lines
                )
                painter.drawText(area.adjusted(0, 0, 0, -8), _BOTTOM_CENTRE, text)
                area.adjust(0, 4, 0, -len(lines) * metrics.height() - 6)
            self._paint_word(painter, area)

    def _paint_flag(self, painter: QPainter, outline: QPainterPath) -> None:
        """Black on yellow in either theme, like a warning sign."""
        band, font = QRectF(1, 1, self.width() - 2, _FLAG_HEIGHT), self.font()
        font.setBold(True)
        font.setPixelSize(20)
        while QFontMetrics(font).horizontalAdvance(self.flag) > band.width() - 8 and font.pixelSize() > 10:
            font.setPixelSize(font.pixelSize() - 1)
        painter.save()
        painter.setClipRect(band.adjusted(-1, -1, 1, 0))
        painter.fillPath(outline, QColor("#ffd23f"))
        painter.setPen(QColor("black"))
        painter.setFont(font)
        painter.drawText(band, Qt.AlignmentFlag.AlignCenter, self.flag)
        painter.restore()

    def _paint_word(self, painter: QPainter, area: QRectF) -> None:
        strokes = _STROKES.get(self.outcome, []) if self.outcome else []
        text = f"? {self.word}" if self.outcome is Outcome.INCONCLUSIVE else self.word
        font = self.font()
        font.setWeight(QFont.Weight.Bold if self.outcome else QFont.Weight.Normal)
        font.setPixelSize(64 if self.outcome else 26)
        while True:
            metrics = QFontMetrics(font)
            side = metrics.capHeight() if strokes else 0
            width = 1.35 * side + metrics.horizontalAdvance(text)
            if width <= area.width() - 2 * _MARGIN or font.pixelSize() <= 12:
                break
            font.setPixelSize(font.pixelSize() - 2)
        left, baseline = area.center().x() - width / 2, area.center().y() + metrics.capHeight() / 2
        painter.setFont(font)
        painter.drawText(QPointF(left + 1.35 * side, baseline), text)
        pen = QPen(painter.pen().color(), side / 5, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
        painter.setPen(pen)
        for stroke in strokes:
            painter.drawPolyline(
                QPolygonF([QPointF(left + x * side, baseline + (y - 1) * side) for x, y in stroke])
            )

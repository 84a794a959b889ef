"""The verdict, in word, symbol and colour, large enough to read from two metres."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from camqc.gui.theme import colour
from camqc.inspection.result import Outcome

_HEIGHT = 128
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
        self.word = self.caption = ""
        self.setFixedHeight(_HEIGHT)

    def show_outcome(self, outcome: Outcome, caption: str) -> None:
        self._set(outcome, outcome.upper(), caption)

    def show_state(self, state: str, caption: str = "") -> None:
        self._set(None, state, caption)

    def _set(self, outcome: Outcome | None, word: str, caption: str) -> None:
        self.outcome, self.word, self.caption = outcome, word, caption
        self.setAccessibleName(f"{word} {caption}")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        area = QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colour(self.outcome or "border"))
            painter.setBrush(colour(self.outcome or "surface"))
            painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
            painter.setPen(colour("on_accent" if self.outcome else "muted"))
            metrics, width = self.fontMetrics(), self.width() - _MARGIN
            if lines := self.caption.splitlines()[:2]:
                text = "\n".join(
                    metrics.elidedText(each, Qt.TextElideMode.ElideMiddle, width) for each in lines
                )
                painter.drawText(area.adjusted(0, 0, 0, -10), _BOTTOM_CENTRE, text)
                area.adjust(0, 4, 0, -len(lines) * metrics.height() - 6)
            self._paint_word(painter, area)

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

"""A legend whose entries show and hide their curves."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QAbstractButton, QWidget

from camqc.gui.kit.series import CurveSeries, MarkSeries, Series
from camqc.gui.kit.text import plain_tip
from camqc.gui.theme import colour

_SWATCH_WIDTH = 26
_WIDEST_TEXT = 190


class Legend(QWidget):
    """Entries run on to further lines when they do not fit."""

    toggled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.entries: dict[str, _Entry] = {}
        self.switched_off: set[str] = set()
        self.order: tuple[str, ...] = ()  # of labels, where it is not that in which they were added

    def set_series(self, series: list[Series]) -> None:
        samples: dict[str, Series] = {}
        for each in series:
            if each.label:
                samples.setdefault(each.label, each)
        samples = {label: samples[label] for label in (*self.order, *samples) if label in samples}
        for label in self.entries.keys() - samples.keys():
            self.entries[label].hide()
            self.entries[label].deleteLater()
        self.entries = {
            label: self.entries.get(label) or self._entry(each) for label, each in samples.items()
        }
        for label, entry in self.entries.items():
            entry.sample = samples[label]
            entry.update()
        self.arrange()

    def arrange(self) -> None:
        left = top = bottom = 0
        for entry in self.entries.values():
            size = entry.sizeHint()
            if left and left + size.width() > self.width():
                left, top = 0, bottom
            entry.setGeometry(left, top, size.width(), size.height())
            left, bottom = left + size.width(), top + size.height()
        self.setFixedHeight(bottom)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self.arrange()
        return super().event(event)

    def _entry(self, sample: Series) -> "_Entry":
        entry = _Entry(sample, self)
        entry.setChecked(sample.label not in self.switched_off)
        entry.toggled.connect(self._toggled)
        entry.show()
        return entry

    def _toggled(self) -> None:
        self.switched_off -= self.entries.keys()
        self.switched_off |= {label for label, entry in self.entries.items() if not entry.isChecked()}
        self.toggled.emit()


class _Entry(QAbstractButton):
    def __init__(self, sample: Series, parent: QWidget) -> None:
        super().__init__(parent)
        self.sample = sample
        self.setCheckable(True)
        self.setAccessibleName(sample.label)
        self.setToolTip(plain_tip(f"Show or hide {sample.label}"))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def sizeHint(self) -> QSize:
        text_width = min(self.fontMetrics().horizontalAdvance(self.sample.label), _WIDEST_TEXT)
        return QSize(_SWATCH_WIDTH + text_width + 12, self.fontMetrics().height() + 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.hasFocus():
                painter.setPen(colour("accent"))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            painter.setOpacity(1.0 if self.isChecked() else 0.5)
            self._paint_swatch(painter, self.height() / 2)
            font = self.font()
            font.setStrikeOut(not self.isChecked())
            painter.setFont(font)
            painter.setPen(colour("muted"))
            text = self.fontMetrics().elidedText(
                self.sample.label, Qt.TextElideMode.ElideMiddle, _WIDEST_TEXT + 2
            )
            area = QRect(_SWATCH_WIDTH, 0, self.width(), self.height())
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)

    def _paint_swatch(self, painter: QPainter, middle: float) -> None:
        sample = self.sample
        if isinstance(sample, CurveSeries):
            pen = sample.pen()
            pen.setDashPattern([length / 2 for length in pen.dashPattern()])
            pen.setWidthF(2)
            painter.setPen(pen if pen.dashPattern() else pg.mkPen(pen.color(), width=2))
            painter.drawLine(QPointF(3, middle), QPointF(21, middle))
        elif isinstance(sample, MarkSeries):
            shape = pg.graphicsItems.ScatterPlotItem.Symbols[sample.symbol]
            painter.fillPath(QTransform(9, 0, 0, 9, 15, middle).map(shape), colour(sample.role))
        else:
            painter.fillRect(QRectF(5, middle - 5, 16, 10), colour(sample.role, 0.25))

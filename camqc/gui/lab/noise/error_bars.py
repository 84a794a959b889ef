"""Each method's error in figures and as bars, split into its systematic and random parts."""

import math

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from camqc.gui.kit.plot import METHOD_LABELS
from camqc.gui.theme import colour
from camqc.kinematics.derive import METHODS
from camqc.lab.trials import ORDERS, Errors
from camqc.lab.wording import percent_text

_LOWEST_DECADE, _DECADES = -1, 4  # a bar spans 0.1 % to 1000 %
_COLUMNS = (0.0, 0.3, 0.65, 1.0)  # edges of the name and the two bars, as shares of the width
_LINES = 1.2 + len(ORDERS) * (1.5 + len(METHODS) * 1.65)
_TALLEST_LINE = 1.7  # in heights of the font


class ErrorBars(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.errors: Errors = {}
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Errors")

    def set_errors(self, errors: Errors) -> None:
        """A method that is left out is still being worked on."""
        self.errors = errors
        self.setAccessibleDescription(
            " ".join(
                f"{method} {quantity}: {percent_text(error.systematic)} % systematic, "
                f"{percent_text(error.random)} % random."
                for (method, quantity), error in errors.items()
            )
        )
        self.update()

    def minimumSizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance("Systematic") * 3, round(metrics.height() * _LINES))

    def paintEvent(self, event: QPaintEvent) -> None:
        line = min(self.height() / _LINES, self.fontMetrics().height() * _TALLEST_LINE)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for column, heading in enumerate(("Systematic", "Random"), start=1):
                self._write(painter, self._cell(column, 0, line), heading, "muted")
            top = line * 1.2
            for quantity in ORDERS:
                self._write(painter, QRectF(0, top, self.width(), line), quantity.capitalize(), strong=True)
                top += line
                for method in METHODS:
                    self._paint_method(painter, method, quantity, top, line)
                    top += line * 1.65
                top += line * 0.5

    def _paint_method(self, painter: QPainter, method: str, quantity: str, top: float, line: float) -> None:
        self._write(painter, self._cell(0, top + line * 0.25, line), METHOD_LABELS[method])
        error = self.errors.get((method, quantity))
        for column, percent in enumerate(
            (error.systematic, error.random) if error else (math.nan,) * 2, start=1
        ):
            cell = self._cell(column, top, line)
            self._write(
                painter, cell, f"{percent_text(percent)} %" if percent >= 0 else "–" if error else "…"
            )
            track = QRectF(cell.left(), cell.bottom(), cell.width() - 10, line * 0.32)
            filled = (math.log10(percent) - _LOWEST_DECADE) / _DECADES if percent > 0 else 0.0
            painter.setPen(Qt.PenStyle.NoPen)
            for role, share in (("grid", 1.0), (method, min(max(filled, 0.0), 1.0))):
                painter.setBrush(colour(role))
                painter.drawRoundedRect(track.adjusted(0, 0, (share - 1) * track.width(), 0), 2, 2)

    def _cell(self, column: int, top: float, height: float) -> QRectF:
        left, right = (share * self.width() for share in _COLUMNS[column : column + 2])
        return QRectF(left, top, right - left, height)

    def _write(
        self, painter: QPainter, area: QRectF, text: str, role: str = "text", *, strong: bool = False
    ) -> None:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold if strong else QFont.Weight.Normal)
        painter.setFont(font)
        painter.setPen(colour(role))
        painter.drawText(area, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, text)

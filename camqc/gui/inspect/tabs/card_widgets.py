"""The pieces of the cam card: its fields, its tables and its circular diagram."""

import re

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from camqc.errors import InputError
from camqc.gui.kit.layout import empty
from camqc.gui.kit.text import Label, restyle
from camqc.gui.theme import colour
from camqc.reports.card_tables import Table
from camqc.reports.figures.timing import Wheel
from camqc.units import parse_number

_LONGEST_NAME = 24
_ACROSS = {
    -1.0: Qt.AlignmentFlag.AlignRight,
    0.0: Qt.AlignmentFlag.AlignHCenter,
    1.0: Qt.AlignmentFlag.AlignLeft,
}


class NumbersField(QLineEdit):
    """A few numbers, parted by a slash or a space, since a comma may be a decimal one."""

    def __init__(self, most: int) -> None:
        super().__init__()
        self._most = most
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 7))

    def values(self, scale: float = 1.0) -> tuple[float, ...]:
        """Divided by `scale`. Raises InputError, naming the field."""
        texts = [each for each in re.split(r",?[\s/;]+", self.text().strip()) if each]
        try:
            if len(texts) > self._most:
                raise InputError(
                    "Type one number." if self._most == 1 else f"Type at most {self._most} numbers."
                )
            values = tuple(parse_number(each) / scale for each in texts)
        except InputError as error:
            restyle(self, tone="fail")
            raise InputError(f"{self.accessibleName()}: {error}") from error
        restyle(self, tone="")
        return values

    def set_values(self, values: tuple[float, ...], scale: float = 1.0) -> None:
        self.setText(numbers_text(values, scale))


def numbers_text(values: tuple[float, ...], scale: float = 1.0) -> str:
    return " / ".join(f"{each * scale:.6g}" for each in values)


class FigureTable(QWidget):
    """Hidden while it has no table."""

    def __init__(self) -> None:
        super().__init__()
        self.table: Table | None = None
        self._chosen = ""
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(14)
        self._grid.setVerticalSpacing(3)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)

    def set_table(self, table: Table | None, chosen: str = "") -> None:
        """The row named `chosen` stands out."""
        self.setVisible(table is not None)
        if (table, chosen) == (self.table, self._chosen):
            return
        self.table, self._chosen = table, chosen
        empty(self._grid)
        if table is None:
            return
        if table.title:
            self._grid.addWidget(title := Label(table.title, "strong"), 0, 0, 1, len(table.headings))
            title.show()
        for line, cells in enumerate((table.headings, *table.rows), start=1):
            for place, text in enumerate(cells):
                is_named = line == 1 or place == 0
                role = "strong" if line > 1 and cells[0] == chosen else "muted" * is_named
                label = Label(text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…", role)
                label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                side = Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
                label.setAlignment(side | Qt.AlignmentFlag.AlignTop)
                self._grid.addWidget(label, line, place)
                label.show()  # or the table would not count it in its size until later


class WheelView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.wheel: Wheel | None = None
        self.setAccessibleName("Timing diagram")

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 37), 150)

    def draw(self, wheel: Wheel | None) -> None:
        self.wheel = wheel
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (wheel := self.wheel) is None:
            return
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.84)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font)
            metrics = painter.fontMetrics()
            widest = max(metrics.horizontalAdvance(line) for text in wheel.texts for line in text.lines)
            radius = wheel.radius(self.width(), self.height(), widest, metrics.height())
            painter.translate(self.width() / 2, self.height() / 2)
            for points, role, width in wheel.lines:
                pen = QPen(colour(role), width * radius or 1.0, c=Qt.PenCapStyle.FlatCap)
                painter.strokePath(pg.arrayToQPath(radius * points.real, -radius * points.imag), pen)
            for at, away, lines, role in wheel.texts:
                box = QRectF(0, 0, widest + 2, len(lines) * metrics.height())
                box.moveTo(
                    radius * at.real - box.width() * (1 - away.real) / 2,
                    -radius * at.imag - box.height() * (1 + away.imag) / 2,
                )
                painter.setPen(colour(role))
                painter.drawText(box, _ACROSS[away.real] | Qt.TextFlag.TextDontClip, "\n".join(lines))

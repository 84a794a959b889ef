"""What several pages use. Controls are sized by the font, so that they follow large type."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QSlider, QWidget

from camqc.gui.kit.layout import PADDING, STRETCH, Item, column, panel, row, scrolling
from camqc.gui.kit.series import CurveSeries, MarkSeries
from camqc.gui.kit.text import Label
from camqc.kinematics.motion import FloatArray

_MOST_BOLD_POINTS = 240  # a wide pen costs five times as much
MOST_MARKS = 120


def draw_boldly(curve: CurveSeries, x: FloatArray, y: FloatArray) -> None:
    """Wide enough for a projector, where there are few enough points for that to be quick and clear."""
    curve.width = 2.0 if x.size <= _MOST_BOLD_POINTS else 1.0
    curve.restyle()
    curve.set_data(x, y)


def draw_sparsely(marks: MarkSeries, x: FloatArray, y: FloatArray) -> None:
    """Marks only where they would not run together."""
    shown = np.isfinite(y) & (x.size <= MOST_MARKS)
    marks.set_data(x[shown], y[shown])


class SideCard(QFrame):
    """A column of controls about `characters` wide. It scrolls if the window is too low for it."""

    def __init__(self, *items: Item, characters: int = 34) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._characters = characters
        self.body = column(*items, spacing=8)
        self.body.setContentsMargins(PADDING, PADDING - 2, PADDING, PADDING - 2)
        self.setLayout(column(scrolling(panel(self.body))))
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._fit()
        super().changeEvent(event)

    def _fit(self) -> None:
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * self._characters) + 2 * PADDING)


class Slider(QWidget):
    """Moves through a list of values, and shows the current one beside its caption."""

    changed = Signal(object)

    def __init__(
        self, caption: str, values: Sequence[Any], value: Any, text: Callable[[Any], str] = str
    ) -> None:
        super().__init__()
        self._text = text
        self._values: list[Any] = []
        self._shown = Label(role="strong")
        self.handle = QSlider(Qt.Orientation.Horizontal)
        self.handle.setAccessibleName(caption)
        self.handle.setPageStep(1)
        self.setLayout(column(row(Label(caption, "muted"), STRETCH, self._shown), self.handle, spacing=0))
        self.set_values(values, value)
        self.handle.valueChanged.connect(self._moved)

    def value(self) -> Any:
        return self._values[self.handle.value()]

    def text(self) -> str:
        return self._text(self.value())

    def set_value(self, value: Any) -> None:
        """As if the user had moved it there."""
        self.handle.setValue(self._values.index(value))

    def set_values(self, values: Sequence[Any], value: Any) -> None:
        """Does not signal `changed`."""
        self._values = list(values)
        self.handle.blockSignals(True)
        self.handle.setRange(0, len(values) - 1)
        self.set_value(value)
        self.handle.blockSignals(False)
        self.show_value()

    def show_value(self) -> None:
        """Call when the text of a value has changed, as it does with the units."""
        self._shown.setText(self.text())

    def _moved(self) -> None:
        self.show_value()
        self.changed.emit(self.value())


class Figures(QWidget):
    """A small table of text: names down the left, figures to the right, headings on top."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._labels: dict[tuple[int, int], Label] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(14)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(0, 1)

    def set_rows(self, rows: Sequence[Sequence[str]]) -> None:
        """The first row holds the headings."""
        self.rows = [list(cells) for cells in rows]
        texts = {(down, across): text for down, cells in enumerate(rows) for across, text in enumerate(cells)}
        for down, across in texts.keys() - self._labels.keys():
            label = self._labels[down, across] = Label(role="" if down else "caption")
            side = Qt.AlignmentFlag.AlignRight if across else Qt.AlignmentFlag.AlignLeft
            label.setAlignment(side | Qt.AlignmentFlag.AlignBottom)
            self._grid.addWidget(label, down, across)
        for place, label in self._labels.items():
            label.setText(texts.get(place, ""))
            label.setVisible(place in texts)

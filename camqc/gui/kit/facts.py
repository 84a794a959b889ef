"""Rows of a name and its value."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from camqc.gui.kit.layout import empty
from camqc.gui.kit.text import Label


class Facts(QWidget):
    """Hidden, with its heading, while it has no rows."""

    def __init__(self, heading: str = "") -> None:
        super().__init__()
        self.rows: list[tuple[str, str]] = []
        self._heading = heading
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(14)
        self._grid.setVerticalSpacing(5)
        self._grid.setColumnStretch(1, 1)

    def set_rows(self, rows: Iterable[tuple[str, str]]) -> None:
        self.rows = list(rows)
        empty(self._grid)
        if self._heading:
            self._grid.addWidget(Label(self._heading, "strong"), 0, 0, 1, 2)
        for index, (name, text) in enumerate(self.rows, start=1):
            value = Label(text, wrap=True)
            value.setMinimumWidth(60)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._grid.addWidget(Label(name, "muted"), index, 0, Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(value, index, 1)
        self.setVisible(bool(self.rows))

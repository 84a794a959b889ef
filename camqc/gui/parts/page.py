"""One tab of the editor, whose fields write straight into the draft."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QPushButton, QWidget

from camqc.files.toml_writer import Values
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import STRETCH, Item, column, empty, panel
from camqc.gui.kit.text import Label, plain_tip
from camqc.gui.parts.draft import Draft, shown, typed_limit


class Page(QWidget):
    edited = Signal()
    rebuilt = Signal()
    removed = Signal(str, object)  # what went, and the function that brings it back

    def __init__(self) -> None:
        super().__init__()
        self.draft = Draft()
        self.fields: dict[str, QWidget] = {}
        self._body = column()
        self._body.setContentsMargins(0, 10, 6, 0)
        self.setLayout(self._body)

    def show_draft(self, draft: Draft) -> None:
        focused = next((name for name, field in self.fields.items() if field.hasFocus()), None)
        self.draft, self.fields = draft, {}
        empty(self._body)
        content = panel(column(*self.content(), STRETCH, spacing=10))
        self._body.addWidget(content)
        content.show()
        self.rebuilt.emit()
        if focused in self.fields:
            self.fields[focused].setFocus()

    def content(self) -> list[Item]:
        raise NotImplementedError

    def restructure(self, change: Callable[[], object]) -> None:
        """For an edit that changes which fields there are."""
        change()
        self.show_draft(self.draft)
        self.edited.emit()

    def entry(
        self, name: str, values: Values, key: str, read: Callable[[str], Any] = str.strip, hint: str = ""
    ) -> QLineEdit:
        field = QLineEdit(shown(values.get(key), limit=read is typed_limit))
        field.setPlaceholderText(hint)
        field.setMinimumWidth(40)
        field.setCursorPosition(0)

        def write(text: str) -> None:
            if text.strip():
                values[key] = read(text)
            else:
                values.pop(key, None)
            self.edited.emit()

        field.textEdited.connect(write)
        self.named(name, field)
        return field

    def choice(
        self, name: str, captions: Mapping[Any, str], value: object, choose: Callable[[Any], object]
    ) -> Choice:
        field = Choice(captions, value)
        field.chosen.connect(lambda chosen: self.restructure(lambda: choose(chosen)))
        self.named(name, field)
        return field

    def tick(
        self, name: str, caption: str, ticked: bool, choose: Callable[[bool], object], tip: str = ""
    ) -> QCheckBox:
        field = QCheckBox(caption)
        field.setChecked(ticked)
        field.setToolTip(plain_tip(tip))
        field.toggled.connect(lambda checked: self.restructure(lambda: choose(checked)))
        self.named(name, field)
        return field

    def action(self, name: str, change: Callable[[], object], symbol: str = "") -> QPushButton:
        made = button(
            symbol or name, lambda: self.restructure(change), "quiet" if symbol else "", symbol and name
        )
        self.named(name, made)
        return made

    def remover(self, what: str, rows: list[Values], index: int) -> QPushButton:
        def remove() -> None:
            gone = rows.pop(index)
            self.removed.emit(what, lambda: rows.insert(index, gone))

        return self.action(f"Remove {what}", remove, "✕")

    def named(self, name: str, field: QWidget) -> None:
        field.setAccessibleName(name)
        self.fields[name] = field


def table(headings: Mapping[str, int]) -> QGridLayout:
    """A grid under captions, each with its share of the width."""
    grid = QGridLayout()
    grid.setHorizontalSpacing(5)
    grid.setVerticalSpacing(5)
    for index, (heading, stretch) in enumerate(headings.items()):
        grid.addWidget(Label(heading.strip(), "caption"), 0, index, Qt.AlignmentFlag.AlignBottom)
        grid.setColumnStretch(index, stretch)
    return grid


def add_row(grid: QGridLayout, *cells: QWidget | None) -> None:
    line = grid.rowCount()
    for index, cell in enumerate(cells):
        if cell is not None:
            grid.addWidget(cell, line, index)

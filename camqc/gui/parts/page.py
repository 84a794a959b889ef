"""One tab of the editor, whose fields write straight into the draft."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import setitem
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QWidget,
)

from camqc.files.toml_writer import Values, tidy
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import STRETCH, Item, captioned, column, empty, panel, row
from camqc.gui.kit.text import Label, plain_tip
from camqc.gui.parts.draft import Draft
from camqc.gui.parts.typed import Reader, shown
from camqc.units import MM_PER_UNIT

Kind = TypeVar("Kind", bound=Draft)

_USUAL_HEIGHTS_MM = {"0.050 in": 1.27, "1 mm": 1.0, "0.040 in": 1.016, "0.020 in": 0.508, "0.006 in": 0.1524}


class Page(QWidget, Generic[Kind]):
    draft: Kind
    edited = Signal()
    rebuilt = Signal()
    removed = Signal(str, object)  # what went, and the function that brings it back

    def __init__(self) -> None:
        super().__init__()
        self._followers: list[Callable[[], object]] = []
        self._next_focus: str | None = None
        self.fields: dict[str, QWidget] = {}
        self._body = column()
        self._body.setContentsMargins(0, 10, 6, 0)
        self.setLayout(self._body)
        self.edited.connect(self._follow)

    def show_draft(self, draft: Kind) -> None:
        focused = next((name for name, field in self.fields.items() if field.hasFocus()), None)
        self.draft, self.fields, self._followers = draft, {}, []
        empty(self._body)
        content = panel(column(*self.content(), STRETCH, spacing=10))
        self._body.addWidget(content)
        content.show()
        self.rebuilt.emit()
        if self._next_focus in self.fields:
            (field := self.fields[self._next_focus]).setFocus(Qt.FocusReason.TabFocusReason)
            QTimer.singleShot(0, field, lambda: self.bring_into_view(field))  # once it has its place
        elif focused in self.fields:
            self.fields[focused].setFocus()
        self._next_focus = None

    def content(self) -> list[Item]:
        raise NotImplementedError

    def restructure(self, change: Callable[[], object]) -> None:
        """For an edit that changes which fields there are."""
        change()
        self.show_draft(self.draft)
        self.edited.emit()

    def keep_current(self, update: Callable[[], object]) -> None:
        """Runs now and after each edit, for what follows from other fields."""
        self._followers.append(update)
        update()

    def focus_next(self, name: str) -> None:
        """For a field that the edit in hand is about to add."""
        self._next_focus = name

    def bring_into_view(self, field: QWidget) -> None:
        if (viewport := self.parentWidget()) and isinstance(area := viewport.parentWidget(), QScrollArea):
            area.ensureWidgetVisible(field, 0, field.height())

    def entry(
        self, name: str, values: Values, key: str, read: Reader = str.strip, hint: str = "", tip: str = ""
    ) -> QLineEdit:
        field = QLineEdit(shown(values.get(key), read))
        field.setToolTip(plain_tip(tip))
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

    def derived(self, name: str, number: Callable[[], float | None]) -> QLineEdit:
        """In the place of an entry, for a number that follows from others."""
        field = QLineEdit()
        field.setEnabled(False)
        field.setMinimumWidth(40)
        self.keep_current(lambda: field.setText("" if (found := number()) is None else f"{found:.6g}"))
        self.named(name, field)
        return field

    def height_field(self, caption: str, values: Values, unit: str, hint: str) -> QLayout:
        """The checking height, with the usual ones on offer in either unit."""
        field, usual = self.entry(caption, values, "height", hint=hint), button("▾", look="quiet")
        usual.setMenu(menu := QMenu(usual))
        for text, height_mm in _USUAL_HEIGHTS_MM.items():
            use = partial(setitem, values, "height", tidy(height_mm / MM_PER_UNIT[unit]))
            menu.addAction(text, partial(self.restructure, use))
        self.named("Usual heights", usual)
        return captioned(caption, field, usual)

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

    def raiser(self, what: str, rows: list[Values], index: int) -> QPushButton:
        """The turn is a ring, so the first goes to the end."""
        return self.action(
            f"Move {what} up", lambda: rows.insert(index - 1 if index else len(rows), rows.pop(index)), "↑"
        )

    def named(self, name: str, field: QWidget) -> None:
        field.setAccessibleName(name)
        self.fields[name] = field

    def _follow(self) -> None:
        for update in self._followers:
            update()


def shared_row(*items: Item, places: int = 0) -> QLayout:
    """In equal widths, as if there were `places` of them."""
    line = row(*items, *(QWidget() for _ in range(places - len(items))), spacing=10)
    for place in range(line.count()):
        line.setStretch(place, 1)
    return line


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

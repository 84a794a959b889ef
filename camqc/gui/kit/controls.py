"""Buttons, choices and number fields."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
)

from camqc.errors import InputError
from camqc.gui.kit.text import plain_caption, plain_tip, restyle
from camqc.units import parse_number


def button(text: str, run: Callable[[], object] | None = None, look: str = "", tip: str = "") -> QPushButton:
    """Looks are primary, danger, quiet and link."""
    made = QPushButton(plain_caption(text))
    made.setProperty("look", look)
    made.setToolTip(plain_tip(tip))
    made.setAutoDefault(False)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the caret in the field being typed in
    if run is not None:
        made.clicked.connect(lambda: run())
    return made


def fill_menu(menu: QMenu, actions: Sequence[QAction]) -> None:
    """Never call `QMenu.clear`: PySide then destroys every action that no Python name holds."""
    for action in menu.actions():
        menu.removeAction(action)
    menu.addActions(actions)


def is_typing(event: QKeyEvent) -> bool:
    """Whether the key is a visible character, as against a command or a move."""
    commanding = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
    return bool(event.text().strip()) and event.text().isprintable() and not commanding


class Pressable(QFrame):
    """A button that holds a layout of labels, which may wrap. Its role is entry or offer."""

    def __init__(self, layout: QLayout, run: Callable[[], object], role: str, name: str) -> None:
        super().__init__()
        self._run = run
        self.setProperty("role", role)
        self.setAccessibleName(name)
        self.setLayout(layout)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._run()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._run()
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.focusNextPrevChild(event.key() == Qt.Key.Key_Down)
        else:
            super().keyPressEvent(event)


class Choice(QComboBox):
    """A drop-down list of values by their captions. `chosen` tells only of the user's own choices."""

    chosen = Signal(object)

    def __init__(self, captions: Mapping[Any, str] | None = None, value: object = None) -> None:
        super().__init__()
        self._values: list[Any] = []  # kept here because Qt would turn enums and tuples into other things
        self.set_choices(captions or {}, value)
        self.activated.connect(self._announce)

    def set_choices(self, captions: Mapping[Any, str], value: object = None) -> None:
        self.clear()
        self._values = list(captions)
        self.addItems(list(captions.values()))
        self.set_value(value)

    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def set_value(self, value: object) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))

    def allow_narrow(self) -> None:
        """Keeps a long caption, such as a part's name, from widening the layout."""
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)

    def paintEvent(self, event: QPaintEvent) -> None:
        """As Qt's own, which cuts a long caption off without saying so."""
        option, box = QStyleOptionComboBox(), QStyle.ComplexControl.CC_ComboBox
        self.initStyleOption(option)
        room = self.style().subControlRect(box, option, QStyle.SubControl.SC_ComboBoxEditField, self).width()
        room += 2  # Qt rounds the width it asks for, so a caption that just fits would be cut
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideMiddle, room
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(box, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past must not choose another part

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 28, 520))
        super().showPopup()

    def _announce(self) -> None:
        self.chosen.emit(self.value())


class NumberField(QLineEdit):
    """Takes 0.05 or 0,05. Anything else is marked and explained, never replaced.

    `changed` carries each usable value as it is typed: None for an optional field left empty.
    """

    changed = Signal(object)

    def __init__(
        self,
        value: float | None = None,
        *,
        minimum: float = -math.inf,
        maximum: float = math.inf,
        optional: bool = False,
    ) -> None:
        super().__init__()
        self.minimum, self.maximum, self.optional = minimum, maximum, optional
        self.set_value(value)
        self.textEdited.connect(self._edited)

    def value(self) -> float | None:
        """Raises InputError, with a message fit to show, where the text is not a usable number."""
        if not self.text().strip():
            if self.optional:
                return None
            raise self._error("Type a number.")
        try:
            value = parse_number(self.text())
        except InputError as error:
            raise self._error(str(error)) from error
        if value < self.minimum:
            raise self._error(f"{value:g} is too small. Use {self.minimum:g} or more.")
        if value > self.maximum:
            raise self._error(f"{value:g} is too large. Use {self.maximum:g} or less.")
        return value

    def number(self) -> float:
        """The value of a field that is not optional."""
        value = self.value()
        assert value is not None
        return value

    def set_value(self, value: float | None) -> None:
        self.setText("" if value is None else f"{value:.10g}")
        self._mark("")

    def _error(self, problem: str) -> InputError:
        return InputError(f"{self.accessibleName()}: {problem}" if self.accessibleName() else problem)

    def _edited(self) -> None:
        try:
            value = self.value()
        except InputError as error:
            self._mark(str(error))
        else:
            self._mark("")
            self.changed.emit(value)

    def _mark(self, problem: str) -> None:
        restyle(self, tone="fail" if problem else "")
        self.setToolTip(plain_tip(problem))


def menu_button(text: str, tip: str = "", actions: Sequence[QAction] = ()) -> QPushButton:
    made = button(f"{text}  ▾", tip=tip)
    made.setMenu(menu := QMenu(made))
    menu.addActions(actions)
    return made

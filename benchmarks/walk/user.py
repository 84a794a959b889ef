"""Someone who clicks and types at random, and prefers what they have not tried yet."""

import random
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QGraphicsView,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QTabBar,
    QWidget,
)

from benchmarks.walk.shop import COLUMN_OF_LIFTS
from camqc.gui.kit.controls import Pressable
from camqc.gui.parts.arm_pictures import VIEWS, HandPicker
from camqc.gui.window import WORKSPACES

Move = tuple[str, Callable[[], object]]

# None of these is an address or a path, so no field can lead out of the shop.
_TEXTS = ("", "0", "1", "2", "5", "0,5", "-1", "90", "1e9", "x", "A-1", "<b>&'%s")
_KEYS = ("Tab", "Shift+Tab", "Return", "Space", "Esc", "Down", "Right", "Home", "Del", "Ctrl+Z", "Ctrl+V")
_LEAVING = re.compile(r"Workspaces|Pages|Ctrl\+([1-4]|Pg)|Cancel|: Esc")
_LEADING_ON = re.compile(r"Menu$|▾|F10|Ctrl\+O|tab |file |Workpiece|Take t|Finish early|Store$")
_STEPS_A_VISIT = 40


class User:
    """`tour` names the workspaces, to each of which they go in turn, and go back when they stray."""

    def __init__(self, seed: int, folder: Path, tour: list[str]) -> None:
        self.tried: Counter[str] = Counter()
        self.seen: set[str] = set()
        self.steps_on_tour = 0  # so not those in a menu or a dialog
        self._seed, self._folder, self._tour = seed, folder, tour

    def dice(self, question: str) -> random.Random:
        """Thrown afresh for each question, so that a control which appears late changes no other answer."""
        return random.Random(f"{self._seed} {self.tried.total()} {question}")

    def choose(self, window: QWidget) -> Move:
        front = QApplication.activePopupWidget() or QApplication.activeModalWidget() or window
        place = type(window.current if front is window else front).__name__
        moves = [(f"{place}: {name}", act) for name, act in self._moves(front, window)]
        self.dice("order").shuffle(moves)  # for those that share a name
        self.seen.update(name for name, _ in moves)
        if front is window:
            wanted = self._tour[self.steps_on_tour // _STEPS_A_VISIT % len(self._tour)]
            if place.startswith(wanted):
                self.steps_on_tour += 1
            else:
                moves = [
                    move for move in moves if move[0].endswith(f"Ctrl+{list(WORKSPACES).index(wanted) + 1}")
                ]
        name, act = min(moves, key=lambda move: self.dice(move[0]).expovariate(self._weight(move[0])))
        self.tried[name] += 1
        return name, act

    def _weight(self, name: str) -> float:
        if "Ctrl+Q" in name:
            return 0.02
        if _LEAVING.search(name):
            return 1.5 if " tab " in name and not self.tried[name] else 0.3
        return max(3 / (1 + self.tried[name]) ** 2, 0.6 if _LEADING_ON.search(name) else 0.1)

    def _moves(self, front: QWidget, window: QWidget) -> Iterator[Move]:
        if isinstance(front, QFileDialog):
            yield from self._file_moves(front)
        elif isinstance(front, QMenu):
            for action in front.actions():
                if action.isEnabled() and action.text():
                    yield action.text(), partial(_click, front, front.actionGeometry(action).center())
        elif front is window or isinstance(front, QDialog):
            for widget in front.findChildren(QWidget):
                if widget.isEnabled() and widget.window() is front and not widget.visibleRegion().isEmpty():
                    yield from self._widget_moves(widget)
            yield from ((keys, partial(_press, keys)) for keys in _KEYS if keys != "Esc")
        elif isinstance(front.parent(), QComboBox):
            rows = self.dice("row").randrange(max(front.parent().count(), 1))
            yield "choose", partial(_press, "Home", *["Down"] * rows, "Return")
        if front is window:
            bound = [each.shortcut() for each in window.current.actions()]
            bound += [each.key() for each in window.findChildren(QShortcut) if each.parent().isVisible()]
            yield from ((keys, partial(_press, keys)) for each in bound if (keys := each.toString()))
        yield "Esc", partial(_press, "Esc")

    def _file_moves(self, dialog: QFileDialog) -> Iterator[Move]:
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            for name in (f"saved{self.tried.total() % 3}", f"saved{self.tried.total()}"):
                yield "file to save", partial(_type, field, name, "Return")
            return
        suffixes = re.findall(r"\*(\.\w+)", dialog.selectedNameFilter())
        files = [each for each in sorted(self._folder.iterdir()) if each.suffix in suffixes or not suffixes]
        saved = [each for each in files if each.name.startswith("saved")]
        for file in [each for each in files if each not in saved] + self.dice("file").sample(
            saved, bool(saved)
        ):
            yield f"file {re.sub('[0-9]', '', file.name)}", partial(_type, field, file.name, "Return")

    def _widget_moves(self, widget: QWidget) -> Iterator[Move]:
        area, pick = widget.visibleRegion().boundingRect(), self.dice("where and what")
        caption = widget.text() if isinstance(widget, QAbstractButton) else ""
        name = re.sub(r"[0-9.]+", "", widget.accessibleName() or caption)[:30] or type(widget).__name__
        if isinstance(widget, QAbstractButton | Pressable | QComboBox):
            point = QPoint(area.right() - 8, area.center().y()) if isinstance(widget, QComboBox) else None
            yield name, partial(_click, widget, point or QPoint(area.left() + 8, area.center().y()))
        elif isinstance(widget, HandPicker):
            yield name, partial(_click, widget, widget.place_of(pick.choice(VIEWS)).center().toPoint())
        elif isinstance(widget, QTabBar):
            for index in filter(widget.isTabEnabled, range(widget.count())):
                yield (
                    f"{name} tab {widget.tabText(index)}",
                    partial(_click, widget, widget.tabRect(index).center()),
                )
        elif isinstance(widget, QLineEdit | QPlainTextEdit):
            yield (
                f"type in {name}",
                partial(_type, widget, pick.choice(_TEXTS), pick.choice(("Return", "Tab"))),
            )
        elif isinstance(widget, QAbstractItemView | QGraphicsView | QAbstractSlider):
            start, end = (
                QPoint(pick.randint(area.left(), area.right()), pick.randint(area.top(), area.bottom()))
                for _ in "ab"
            )
            yield f"drag in {name}", partial(_drag, widget, start, end)
            if isinstance(widget, QAbstractItemView):
                yield f"double click in {name}", partial(QTest.mouseDClick, *_aim(widget, start))
            if isinstance(widget, QGraphicsView):
                yield f"right click in {name}", partial(_click, widget, start, Qt.MouseButton.RightButton)


def _aim(widget: QWidget, point: QPoint, button: Qt.MouseButton = Qt.MouseButton.LeftButton) -> tuple:
    """At the widget's window, so that Qt decides who gets the click, as it does for a real mouse."""
    window = widget.window()
    return window.windowHandle(), button, Qt.KeyboardModifier.NoModifier, widget.mapTo(window, point)


def _click(widget: QWidget, point: QPoint, button: Qt.MouseButton = Qt.MouseButton.LeftButton) -> None:
    QTest.mouseClick(*_aim(widget, point, button))


def _drag(widget: QWidget, start: QPoint, end: QPoint) -> None:
    down, up = _aim(widget, start), _aim(widget, end)
    QTest.mousePress(*down)
    QTest.mouseMove(up[0], up[-1])
    QTest.mouseRelease(*up)


def _press(*keys: str) -> None:
    for each in keys:
        if each == "Ctrl+V":
            QApplication.clipboard().setText(COLUMN_OF_LIFTS)
        front = QApplication.activePopupWidget() or QApplication.activeWindow()
        if front is not None:
            key = QKeySequence(each)[0]
            QTest.keyClick(front.focusWidget() or front, key.key(), key.keyboardModifiers())


def _type(field: QWidget, text: str, ending: str) -> None:
    _click(field, field.visibleRegion().boundingRect().center())
    if QApplication.activePopupWidget() is None and field.hasFocus():
        _press("End" if isinstance(field, QPlainTextEdit) else "Ctrl+A", "Backspace")
        QTest.keyClicks(field, text)
        if QApplication.activePopupWidget():  # of names to complete
            _press("Esc")
        _press(ending)

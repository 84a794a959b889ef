"""The row of lobes and journals above the plots."""

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from camqc.gui.inspect.places import Mark, Place
from camqc.gui.inspect.shaft.cell import Cell
from camqc.gui.kit.layout import column, scrolling

_MOST_OF_WINDOW = 0.24  # of its height; beyond that it scrolls
_MOST_SPARE_WIDTH = 26  # for each cell


class ShaftRow(QWidget):
    """Hidden while it has no places. It runs on to further lines, so that no failure is out of sight."""

    lobe_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.cells: dict[str, Cell] = {}
        self.chosen = ""
        self._sheet = QWidget()
        self._area = scrolling(self._sheet)
        self.setLayout(column(self._area))
        self.setAccessibleName("Lobes and journals")
        self.hide()

    @property
    def places(self) -> list[Place]:
        return [cell.place for cell in self.cells.values()]

    def draw(self, places: Sequence[Place], chosen: str = "") -> None:
        """`places_of_shaft` gives those of a shaft that is being measured, with any marks."""
        self.chosen, old = chosen, self.cells
        self.cells = {
            place.name: old.pop(place.name) if place.name in old else self._cell(place) for place in places
        }
        for cell in old.values():
            if cell.hasFocus():  # or it would pass to the plots, and set their cursor
                self.take_focus()
            cell.hide()
            cell.deleteLater()
        for place in places:
            self.cells[place.name].draw(place, is_chosen=place.name == chosen)
        self.setVisible(bool(places))
        self._arrange()

    def withdraw_verdicts(self) -> None:
        judged = (Mark.PASS, Mark.FAIL, Mark.INCONCLUSIVE)
        self.draw(
            [
                each._replace(mark=Mark.MEASURED, summary="") if each.mark in judged else each
                for each in self.places
            ],
            self.chosen,
        )

    def take_focus(self) -> None:
        if self.chosen in self.cells:
            self.cells[self.chosen].setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The cells and the scroll area would each take the arrow keys for themselves."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        names, key = list(self.cells), Qt.Key
        at = names.index(self.chosen) if self.chosen in names else -1
        moves = {key.Key_Left: at - 1, key.Key_Up: at - 1, key.Key_Right: at + 1, key.Key_Down: at + 1}
        to = (moves | {key.Key_Home: 0, key.Key_End: len(names) - 1}).get(key(event.key()))
        if to is not None and 0 <= to < len(names):
            self._choose(names[to])
        return to is not None

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _cell(self, place: Place) -> Cell:
        cell = Cell(place, self._sheet)
        cell.clicked.connect(partial(self._choose, place.name))
        cell.installEventFilter(self)
        cell.show()
        return cell

    def _choose(self, name: str, *_: object) -> None:
        self.draw(self.places, name)
        self.take_focus()
        self.lobe_chosen.emit(name)

    def _arrange(self) -> None:
        if not self.cells:
            return
        room, height = self.width(), next(iter(self.cells.values())).sizeHint().height()
        most_lines = max(2, int(_MOST_OF_WINDOW * self.window().height() / height))
        if len(lines := self._lines(room)) > most_lines:
            lines = self._lines(room := room - self._area.verticalScrollBar().sizeHint().width())
        spare = min(_MOST_SPARE_WIDTH, *((room - _width(line)) // len(line) for line in lines))
        for number, line in enumerate(lines):
            left = 0
            for cell in line:
                cell.setGeometry(left, number * height, cell.sizeHint().width() + max(spare, 0), height)
                left += cell.width()
        self._sheet.setFixedHeight(len(lines) * height)
        self.setFixedHeight(min(len(lines), most_lines) * height)
        if self.chosen in self.cells:
            self._area.ensureWidgetVisible(self.cells[self.chosen], 0, 0)

    def _lines(self, room: int) -> list[list[Cell]]:
        """As few as fit, of equal length."""
        cells = list(self.cells.values())
        for count in range(1, len(cells) + 1):
            each = math.ceil(len(cells) / count)
            lines = [cells[start : start + each] for start in range(0, len(cells), each)]
            if max(map(_width, lines)) <= room or each <= 4:
                break
        return lines


def _width(line: Sequence[Cell]) -> int:
    return sum(cell.sizeHint().width() for cell in line)

"""One field for a lift, over the table of those typed so far. Choosing a row aims the field at it."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableView, QWidget

from camqc.bench.typed_table import Row
from camqc.gui.kit.layout import column
from camqc.gui.kit.text import Label
from camqc.gui.theme import colour

_Index = QModelIndex | QPersistentModelIndex
_Role, _Key = Qt.ItemDataRole, Qt.Key
_TOP = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ROWS_BY_KEY: dict[int, int] = {
    _Key.Key_Up: -1,
    _Key.Key_Down: 1,
    _Key.Key_PageUp: -10,
    _Key.Key_PageDown: 10,
}


class TypedSheet(QWidget):
    """The caret never leaves the field, so typing is as fast with the table as without."""

    entered = Signal(str)  # for the row that is `chosen`, or else as the next reading
    choice_changed = Signal()
    paste_wanted = Signal()
    undo_wanted = Signal()
    insert_wanted = Signal()
    delete_wanted = Signal()

    def __init__(self, *between: QWidget, has_next: bool) -> None:
        super().__init__()
        self.chosen: int | None = None
        self._has_next = has_next  # whether there is a place below the last row
        self.entry, self._model = _Entry(self), _Model()
        self.problem = Label(wrap=True)
        self.problem.setMinimumWidth(1)
        self.table = table = _Table()
        table.setModel(self._model)
        table.setAccessibleName("Typed readings")
        table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        table.setSelectionMode(QTableView.SelectionMode.NoSelection)
        table.setShowGrid(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.horizontalHeader().setDefaultAlignment(_RIGHT)
        table.horizontalHeader().setSectionsClickable(False)
        table.pressed.connect(lambda index: self._go_to(index.row()))
        self.setLayout(layout := column(self.entry, self.problem, *between, table, spacing=8))
        layout.setStretchFactor(table, 1)
        self.say("")

    @property
    def rows(self) -> Sequence[Row]:
        return self._model.rows

    def draw(self, rows: Sequence[Row], unit: str) -> None:
        self._model.show(rows, unit)
        self.entry.setPlaceholderText(f"Lift, {unit}")

    def choose(self, row: int | None) -> None:
        """Its lift is put in the field, to be typed over."""
        self.chosen = row
        self._model.mark(row)
        self.say("")
        self.entry.setText("" if row is None else self.rows[row].lift)
        self.entry.selectAll()
        self.entry.setFocus()
        self.choice_changed.emit()
        self._scroll_to_choice()

    def _scroll_to_choice(self) -> None:
        row = len(self.rows) - 1 if self.chosen is None else self.chosen
        if layout := self.layout():
            layout.activate()  # a message may just have taken some of the table's height
        self.table.scrollTo(self._model.index(row, 0))

    def _move_choice(self, by: int) -> None:
        count = len(self.rows)
        row = max(0, (count if self.chosen is None else self.chosen) + by)
        if row < count or not self._has_next:
            self._go_to(min(row, count - 1))
        elif self.chosen is not None:
            self._go_to(None)

    def _go_to(self, row: int | None) -> None:
        """As in a spreadsheet, leaving a row enters what was typed over it."""
        if self.chosen is not None and self.entry.isModified() and self.entry.text().strip():
            self.entered.emit(self.entry.text())
            if self.problem.text():
                return
        self.choose(row)

    def say(self, text: str, tone: str = "fail") -> None:
        """What is in the field stays, to be typed over."""
        self.problem.setText(f"{'✗' if tone == 'fail' else '▲'} {text}" if text else "")
        self.problem.set_tone(tone)
        self.problem.setVisible(bool(text))
        if text:
            self.entry.selectAll()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._scroll_to_choice()

    def takes_key(self, event: QKeyEvent) -> bool:
        key, text = event.key(), self.entry.text()
        # Gauges that type like a keyboard end a reading with Enter, or with Tab.
        if key in (_Key.Key_Return, _Key.Key_Enter) or (
            key == _Key.Key_Tab and self._has_next and text.strip()
        ):
            if not event.isAutoRepeat():  # a key that is held must not answer the query that it raised
                self.entered.emit(text)
        elif key in _ROWS_BY_KEY:
            self._move_choice(_ROWS_BY_KEY[key])
        elif self.leaves_row(event):
            self.choose(None)
        elif not self._has_next:
            return False
        elif key == _Key.Key_Delete and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.delete_wanted.emit()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste_wanted.emit()
        elif key == _Key.Key_Insert:
            self.insert_wanted.emit()
        elif event.matches(QKeySequence.StandardKey.Undo) and not (text and self.entry.isModified()):
            self.undo_wanted.emit()
        else:
            return False
        return True

    def leaves_row(self, event: QKeyEvent) -> bool:
        return event.key() == _Key.Key_Escape and self._has_next and self.chosen is not None


class _Table(QTableView):
    def sizeHint(self) -> QSize:
        """It takes the height that is left, so that a small screen keeps a query whole."""
        return self.minimumSizeHint()


class _Entry(QLineEdit):
    def __init__(self, sheet: TypedSheet) -> None:
        super().__init__()
        self._sheet = sheet
        self.setProperty("role", "title")
        self.setAccessibleName("Lift")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # its Paste would run cells together

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            if event.type() == QEvent.Type.ShortcutOverride and self._sheet.leaves_row(event):
                event.accept()  # or Esc would stop the turn
                return True
            if event.type() == QEvent.Type.KeyPress and self._sheet.takes_key(event):
                return True
        return super().event(event)


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[Row] = ()
        self._unit = ""
        self._marked: int | None = None

    def show(self, rows: Sequence[Row], unit: str) -> None:
        self.beginResetModel()
        self.rows, self._unit = rows, unit
        self.endResetModel()

    def mark(self, row: int | None) -> None:
        self._marked = row
        if self.rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, 2))

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else 3

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return ("Angle", f"Lift, {self._unit}", "First")[section]
        return None

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        row, is_marked = self.rows[index.row()], index.row() == self._marked
        if role == _Role.DisplayRole:
            return (f"{row.angle_deg:g}°", "▲ " * row.is_doubted + row.lift, row.first)[index.column()]
        if role == _Role.TextAlignmentRole:
            return _RIGHT
        if role == _Role.BackgroundRole and (is_marked or row.is_doubted):
            return colour("selection") if is_marked else colour("inconclusive", 0.18)
        if role == _Role.ForegroundRole and index.column() != 1:
            return colour("muted")
        if role == _Role.ToolTipRole and row.is_doubted:
            return "Unlikely beside the other readings. Read the dial there again."
        return None

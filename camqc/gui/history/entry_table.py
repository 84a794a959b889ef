"""The list of inspections, which loads a page at a time as it is scrolled."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from camqc.gui.kit.text import plain_tip
from camqc.gui.theme import colour
from camqc.history.search import Entry
from camqc.inspection.result import Outcome
from camqc.parts.control import designation

Index = QModelIndex | QPersistentModelIndex

# The field that sorts each column, its heading, and a text as wide as it should be.
_COLUMNS = (
    ("taken_at", "Time", "2026-03-14 09:30:00"),
    ("verdict", "Verdict", "? Inconclusive"),
    ("part", "Part", "x" * 17),
    ("part_number", "Number", "x" * 13),
    ("serial", "Serial or file", "x" * 17),
    ("batch", "Batch", "x" * 8),
    ("operator", "Operator", "x" * 9),
    ("summary", "Result", ""),
)
_WHERE_USED = ("part_number", "batch")  # hidden in a shop that has none
_ROOT = QModelIndex()


class _Entries(QAbstractTableModel):
    more_wanted = Signal()

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.entries: list[Entry] = []
        self.has_more = False

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_COLUMNS)

    def canFetchMore(self, parent: Index) -> bool:
        return self.has_more

    def fetchMore(self, parent: Index) -> None:
        self.has_more = False  # until the page has come
        self.more_wanted.emit()

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        return _COLUMNS[section][1] if across and role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        entry, field = self.entries[index.row()], _COLUMNS[index.column()][0]
        if role == Qt.ItemDataRole.DisplayRole:
            return _text(entry, field)
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip(_text(entry, field))
        if role == Qt.ItemDataRole.ForegroundRole:
            return colour(verdict_tone(entry) if field == "verdict" else _tone(entry))
        return None


def verdict_tone(entry: Entry) -> str:
    """Only a plain pass is green."""
    if entry.void:
        return "muted"
    is_doubtful = entry.verdict is Outcome.PASS and (entry.departed or entry.disposition == "scrap")
    return Outcome.INCONCLUSIVE if is_doubtful else entry.verdict


def _tone(entry: Entry) -> str:
    return "muted" if entry.simulated or entry.void else "text"


def _text(entry: Entry, field: str) -> str:
    if field == "verdict":
        return f"{entry.verdict.symbol} {entry.verdict_text.capitalize()}"
    if field == "summary":  # the lobe again, since a long file name hides it in its own column
        remarks = "".join(f"{each[0].upper()}{each[1:]}. " for each in entry.remarks)
        return remarks + f"{entry.lobe} alone. " * bool(entry.lobe) + entry.summary
    if field == "part_number":
        return designation("", entry.part_number, entry.revision)
    return str(getattr(entry, {"taken_at": "time_text", "serial": "label"}.get(field, field)))


class EntryTable(QTableView):
    chosen = Signal()  # the selection changed
    opened = Signal()
    sorted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.placeholder = "Opening history…"  # shown in place of an empty list
        self._model = _Entries(self)
        self.more_wanted = self._model.more_wanted
        self.setModel(self._model)
        self.setAccessibleName("Inspections")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSortIndicator(0, Qt.SortOrder.DescendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self.sorted)
        for at, (_, _, sample) in enumerate(_COLUMNS):
            self.setColumnWidth(at, self._width_for(sample))
        self._fit_columns()
        self.selectionModel().selectionChanged.connect(self.chosen)
        self.doubleClicked.connect(self.opened)

    @property
    def entries(self) -> list[Entry]:
        return self._model.entries

    @property
    def selected(self) -> list[Entry]:
        spans = self.selectionModel().selection()
        rows = {
            row for at in range(spans.count()) for row in range(spans.at(at).top(), spans.at(at).bottom() + 1)
        }
        return [self.entries[row] for row in sorted(rows)]

    @property
    def order(self) -> tuple[str, bool]:
        """The field to sort by, and whether descending."""
        header = self.horizontalHeader()
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        return _COLUMNS[header.sortIndicatorSection()][0], descending

    def show_entries(self, entries: Sequence[Entry], *, has_more: bool, keep_place: bool) -> None:
        """With `keep_place`, what was selected stays so. Otherwise, or failing that, the first is."""
        kept = {each.id for each in self.selected} if keep_place else set()
        scrolled = self.verticalScrollBar().value() if keep_place else 0
        self._model.beginResetModel()
        self._model.entries, self._model.has_more = list(entries), has_more
        self._model.endResetModel()
        self._fit_columns()
        self.select_rows([row for row, each in enumerate(entries) if each.id in kept] or [0][: len(entries)])
        self.verticalScrollBar().setValue(scrolled)

    def extend(self, entries: Sequence[Entry], *, has_more: bool) -> None:
        listed = {each.id for each in self.entries}  # new arrivals push listed ones on to the next page
        if fresh := [each for each in entries if each.id not in listed]:
            self._model.beginInsertRows(_ROOT, len(self.entries), len(self.entries) + len(fresh) - 1)
            self._model.entries += fresh
            self._model.endInsertRows()
            self._fit_columns()
        self._model.has_more = has_more

    def select_rows(self, rows: Sequence[int]) -> None:
        flags, selection = QItemSelectionModel.SelectionFlag, QItemSelection()
        for row in rows:
            selection.select(self._model.index(row, 0), self._model.index(row, len(_COLUMNS) - 1))
        if rows:
            self.selectionModel().setCurrentIndex(self._model.index(rows[0], 0), flags.NoUpdate)
            self.selectionModel().select(selection, flags.ClearAndSelect)
        else:
            self.chosen.emit()

    def _fit_columns(self) -> None:
        for at, (field, _, _) in enumerate(_COLUMNS):
            if field in _WHERE_USED:
                is_used = field == self.order[0] or any(_text(each, field) for each in self.entries)
                self.setColumnHidden(at, not is_used)
            elif field == "verdict":  # "void" must never be cut off
                texts = {_text(each, field) for each in self.entries if each.standing != each.verdict}
                self.setColumnWidth(at, max([self.columnWidth(at), *map(self._width_for, texts)]))

    def _width_for(self, text: str) -> int:
        return self.fontMetrics().horizontalAdvance(text) + 20

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.entries:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colour("muted"))
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.opened.emit()
        else:
            super().keyPressEvent(event)

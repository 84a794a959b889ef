"""A file's cells as they were split, with those that will be read picked out."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QTableView

from camqc.files.lift_tables.series import Series
from camqc.files.tables.grid import Grid
from camqc.gui.kit.text import plain_tip
from camqc.gui.theme import colour

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_LONGEST_SHOWN = 200
_ROWS_OF_CONTEXT = 4
_NARROWEST, _WIDEST = 48, 128


class CellsModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.grid: Grid | None = None
        self._uses: dict[int, tuple[str, str]] = {}  # a column's caption and colour
        self._row_is_read = np.zeros(0, dtype=bool)

    def show(self, series: list[Series]) -> None:
        """The first one's sheet, with the columns of all that are on it."""
        self.beginResetModel()
        self.grid, self._uses = series[0].table.grid, {}
        self._row_is_read = np.zeros(len(self.grid.cells), dtype=bool)
        for each in (each for each in series if each.table.grid is self.grid):
            self._row_is_read[each.lift.rows] = True
            self._uses[each.lift.index] = ("y" if each.x else "Lift", "accent")
            if along := each.x or each.angle:
                self._uses[along.index] = ("x" if each.x else "Angle", "adjusted")
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.grid.cells.shape[0] if self.grid and not parent.isValid() else 0

    def columnCount(self, parent: Index = _ROOT) -> int:
        return self.grid.cells.shape[1] if self.grid and not parent.isValid() else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        use = self._uses.get(section) if orientation is Qt.Orientation.Horizontal else None
        if role == Role.DisplayRole:
            return f"{section + 1}: {use[0]}" if use else str(section + 1)
        return colour("text") if role == Role.ForegroundRole and use else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if self.grid is None:
            return None
        place = index.row(), index.column()
        use = self._uses.get(index.column()) if self._row_is_read[index.row()] else None
        if role == Role.DisplayRole:
            return self.grid.cells[place][:_LONGEST_SHOWN]
        if role == Role.ToolTipRole:
            return plain_tip(self.grid.cells[place][:_LONGEST_SHOWN])
        if role == Role.TextAlignmentRole and not np.isnan(self.grid.values[place]):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ForegroundRole:
            return colour("text" if use else "muted")
        return colour(use[1], 0.13) if role == Role.BackgroundRole and use else None


class CellsView(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.cells = CellsModel()
        self.setModel(self.cells)
        self.setAccessibleName("The file's cells")
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setResizeContentsPrecision(60)
        self.horizontalHeader().setMinimumSectionSize(_NARROWEST)
        self.horizontalHeader().setMaximumSectionSize(_WIDEST)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)

    def show_series(self, series: list[Series]) -> None:
        self.cells.show(series)
        self.resizeColumnsToContents()
        self.updateGeometries()  # or the scroll bars would still have the last sheet's range
        lift = series[0].lift
        top = max(0, int(lift.rows[0]) - _ROWS_OF_CONTEXT)
        self.scrollTo(self.cells.index(top, lift.index))
        self.verticalScrollBar().setValue(top)

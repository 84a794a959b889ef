"""The difference table as rows and columns. Its ends repeat, so that the strip never has to wrap round."""

import math
from enum import IntEnum
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from camqc.errors import InputError
from camqc.gui.context import Context
from camqc.gui.lab.worksheet.shared import SharedReadings
from camqc.gui.theme import colour
from camqc.lab.wording import with_minus
from camqc.lab.worksheet.differences import STRIP_REACH, difference_table
from camqc.lab.worksheet.readings import decimals_of
from camqc.units import Quantity, parse_number

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole


class Column(IntEnum):
    ANGLE = 0
    READING = 1
    FIRST = 2
    SECOND = 3
    WEIGHT = 4
    PRODUCT = 5
    ADJUSTED_SECOND = 6
    ADJUSTED_FIRST = 7
    ADJUSTED_READING = 8


_HEADINGS = (
    ("Angle\n", "The angle of the cam"),
    ("Reading\ny, {unit}", "Type to change a reading; Delete blanks it, and Ctrl+Z takes the change back"),
    ("First\nΔy", "From each reading to the next"),
    ("Second\nΔ²y", "From each first difference to the next. Over the step squared, the raw acceleration"),
    ("Weight\n×", "The strip of eleven weights, which follows the selected row"),
    ("Product\n=", "The second difference times its weight"),
    ("Adjusted\nΔ²y", "The sum of the eleven products. Over the step squared, it is the acceleration"),
    ("Adjusted\nΔy", "From six differences of the adjusted readings. Over the step, it is the velocity"),
    ("Adjusted\ny", "The middle of a least-squares cubic through seven readings"),
)


class WorksheetModel(QAbstractTableModel):
    """A line of the model shows a row of the turn, STRIP_REACH lower. `selected` is a row of the turn."""

    refused = Signal(object)  # an InputError

    def __init__(self, context: Context, shared: SharedReadings) -> None:
        super().__init__()
        self._context, self._shared = context, shared
        self.selected = 0
        self.accepted = True  # whether the last text typed could be used
        self._compute()

    def reload(self) -> None:
        self.beginResetModel()
        self.selected = 0
        self._compute()
        self.endResetModel()

    def refresh(self) -> None:
        self._compute()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, Column.READING, Column.READING)
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, len(Column) - 1))

    def row_at(self, line: int) -> int:
        return (line - STRIP_REACH) % len(self.readings)

    def text(self, line: int, column: int) -> str:
        row, on_strip = self.row_at(line), line - self.selected
        if column == Column.ANGLE:
            return f"{self._angle_deg[row]:.5g}°"
        if column in (Column.WEIGHT, Column.PRODUCT):
            if not 0 <= on_strip <= 2 * STRIP_REACH:
                return ""
            strip = self.table.strip(self.selected)
            if column == Column.WEIGHT:
                return with_minus(f"{strip.weights[on_strip]:.3f}")
            return self.length_text(strip.products[on_strip], column)
        return self.length_text(self._columns[column][row], column)

    def length_text(self, length_mm: float, column: int) -> str:
        text = f"{length_mm * self._scale:z.{self._decimals[column]}f}"
        return "" if np.isnan(length_mm) else with_minus(text)

    def widest_text(self, column: int) -> str:
        if column == Column.ANGLE:
            return max((self.text(line, column) for line in range(STRIP_REACH)), key=len)
        if column == Column.WEIGHT:
            return "−0.000"
        values_mm = self._columns.get(column, self.table.second / 3)  # no weight is above a third
        return self.length_text(-np.abs(np.nan_to_num(values_mm)).max(), column)

    def type_in(self, first_row: int, texts: list[str]) -> bool:
        """Empty text blanks a reading."""
        if first_row == 0 and len(texts) == len(self.readings) + 1:
            texts = texts[:-1]  # a closing reading at 360° is left out, as it is from a file
        try:
            if len(texts) > (room := len(self.readings) - first_row):
                raise InputError(
                    f"{len(texts)} readings do not fit the {room} rows from here on. Start higher up, or "
                    "copy the angles with them."
                )
            typed = [parse_number(text) / self._scale if text.strip() else np.nan for text in texts]
            self._shared.edit(first_row, typed)
        except InputError as error:
            self.refused.emit(error)
            return False
        return True

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.readings) + 2 * STRIP_REACH

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(Column)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role in (_Role.DisplayRole, _Role.ToolTipRole):
            return _HEADINGS[section][role == _Role.ToolTipRole].format(unit=self._context.units.length)
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = Qt.ItemFlag.ItemIsEditable if index.column() == Column.READING else Qt.ItemFlag.NoItemFlags
        return Qt.ItemFlag.ItemIsEnabled | editable if index.isValid() else Qt.ItemFlag.NoItemFlags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        line, column = index.row(), index.column()
        # The view draws first differences itself, between their two rows.
        if role == _Role.DisplayRole and column == Column.FIRST:
            return None
        if role in (_Role.DisplayRole, _Role.EditRole, _Role.AccessibleTextRole):
            return self.text(line, column)
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.ForegroundRole:
            return colour(self.colour_role(line, column))
        return None

    def colour_role(self, line: int, column: int) -> str:
        if column in (Column.WEIGHT, Column.PRODUCT):
            return "accent"
        if self.row_at(line) != line - STRIP_REACH:
            return "disabled"
        return "muted" if column == Column.ANGLE or column > Column.ADJUSTED_SECOND else "text"

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        # Text left as it was shown must not round the reading behind it.
        unchanged = value == self.text(index.row(), Column.READING)
        self.accepted = unchanged or self.type_in(self.row_at(index.row()), [str(value)])
        return self.accepted

    def _compute(self) -> None:
        self.readings = self._shared.shown
        self.table = table = difference_table(self.readings.lift_mm)
        self._angle_deg = self.readings.angle_deg
        self._scale = self._context.units.scale(Quantity.LENGTH)
        # Readings and their differences keep the gauge's digits, and weighted sums get more.
        as_read = decimals_of(table.readings * self._scale)
        peak = np.abs(np.nan_to_num(table.adjusted_second)).max() * self._scale
        three_figures = 2 - math.floor(math.log10(peak)) if peak > 1e-9 else 0
        of_sums = max(min(as_read + 3, 5), three_figures)
        self._decimals: dict[int, int] = dict.fromkeys(Column, as_read)
        self._decimals |= dict.fromkeys((Column.PRODUCT, Column.ADJUSTED_SECOND), of_sums)
        self._decimals |= dict.fromkeys((Column.ADJUSTED_FIRST, Column.ADJUSTED_READING), as_read + 1)
        self._columns: dict[int, np.ndarray] = {
            Column.READING: table.readings,
            Column.FIRST: table.first,
            Column.SECOND: table.second,
            Column.ADJUSTED_SECOND: table.adjusted_second,
            Column.ADJUSTED_FIRST: table.adjusted_first,
            Column.ADJUSTED_READING: table.adjusted_readings,
        }

"""Tables of numbers within a grid, apart from its titles, comments and footers."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from camqc.errors import InputError
from camqc.files.tables.cells import is_blank, with_thousands
from camqc.files.tables.grid import Cells, Grid
from camqc.files.tables.layout import Rows, find_regions
from camqc.kinematics.motion import BoolArray, FloatArray

_MOST_TEXT_ROWS = 200


@dataclass(frozen=True, eq=False)
class Column:
    """`values` is NaN where a cell holds no number. `rows` says where in the grid each cell is."""

    grid: Grid
    index: int
    heading: str  # with its unit row, if it has one; empty where there is none
    rows: Rows
    cells: Cells
    values: FloatArray

    @property
    def name(self) -> str:
        return self.heading or f"column {self.index + 1}"

    @property
    def is_numeric(self) -> bool:
        """Whether most of the cells that hold anything hold numbers."""
        missing = np.isnan(self.values)
        return bool((~missing).sum() > sum(not is_blank(cell) for cell in self.cells[missing]))

    def numbers(self, *, allow_blank: bool = False) -> FloatArray:
        """The values, or an error that names the first cell which is not a number."""
        for at in np.flatnonzero(np.isnan(self.values)):
            cell = self.cells[at]
            if not (allow_blank and is_blank(cell)):
                found = f'"{cell[:40]}" is not a number' if cell else "a number is missing"
                raise InputError(
                    f"{self.grid.place(self.rows[at])}, {self.name}: {found}. Correct that cell."
                )
        return self.values

    def take(self, which: slice | Rows | BoolArray) -> "Column":
        return replace(self, rows=self.rows[which], cells=self.cells[which], values=self.values[which])


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of numbers under one set of headings. `title` and `footer` are the other lines of text."""

    grid: Grid
    rows: Rows
    headings: tuple[str, ...]
    title: tuple[str, ...] = ()
    footer: tuple[str, ...] = ()

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        """Every column that holds anything, text included."""
        return tuple(
            replace(column, values=with_thousands(column.cells.tolist(), column.values))
            for column in map(self.column, range(len(self.headings)))
            if any(column.cells)
        )

    def column(self, index: int) -> Column:
        """One column, with every lone point or comma taken as a decimal mark."""
        cells, values = self.grid.cells[self.rows, index], self.grid.values[self.rows, index]
        return Column(self.grid, index, self.headings[index], self.rows, cells, values)

    def check_commas(self) -> None:
        """In 10,0,05 the commas part both columns and decimals, and 0 would be read for 0.05."""
        for before, column in pairwise(self.columns if self.grid.delimiter == "," else ()):
            filled = column.cells != ""
            if (
                column.heading
                or not "".join([*column.cells, *before.cells[filled]]).replace("-", "").isdigit()
            ):
                continue
            if before.heading or any(cell[0] == "0" and len(cell) > 1 for cell in column.cells[filled]):
                raise InputError(
                    f"{self.grid.place(self.rows[filled][0])}: commas seem to part both the columns and the "
                    "decimals. Use decimal points, or semicolons between the columns."
                )


def find_tables(grid: Grid) -> list[Table]:
    """From the top down. A new row of headings starts a new table; blank lines and remarks do not."""
    tables: list[Table] = []
    end = 0
    for rows, headings, heading_rows in find_regions(grid):
        above = range(max(end, rows[0] - _MOST_TEXT_ROWS), rows[0])
        title = (row_text(grid, row) for row in above if row not in heading_rows)
        tables.append(Table(grid, rows, headings, tuple(filter(None, title))))
        end = rows[-1] + 1
    if tables:
        below = (row_text(grid, row) for row in range(end, min(len(grid.cells), end + _MOST_TEXT_ROWS)))
        tables[-1] = replace(tables[-1], footer=tuple(filter(None, below)))
    return tables


def row_text(grid: Grid, row: int) -> str:
    return " ".join(filter(None, grid.cells[row])).lstrip("#/%! ")

"""Tables of numbers within a grid, apart from its titles, comments and footers."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from camqc.errors import InputError
from camqc.files.tables.cells import UNIT_MARK, is_blank, with_thousands
from camqc.files.tables.delimited import COMMENT_MARKS
from camqc.files.tables.grid import Cells, Grid
from camqc.kinematics.motion import BoolArray, FloatArray

Rows = NDArray[np.intp]

_HEADING_REACH = 8  # rows above the numbers
_MOST_TITLE_ROWS = 200
_UNIT_CELL = re.compile(rf"[(\[].*[)\]] | (?:in\ )?{UNIT_MARK}(?:/.*)? | - | ", re.VERBOSE)
_FAILED_SUM = re.compile(r"#[A-Z/0]+[!?]|#N/A|#{3,}|[-+]?(?i:inf|infinity)")
_COUNTED = re.compile(r"(?i)rows|lines|points|readings|records|samples|values")
_RULE = re.compile(r"[-=_*+:| ]*")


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
    """Rows of numbers under one set of headings. `title` is the other text above them, line by line."""

    grid: Grid
    rows: Rows
    headings: tuple[str, ...]
    title: tuple[str, ...]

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

    def blocks(self) -> list["Table"]:
        """The table cut wherever blank lines or text come between its rows."""
        cuts = np.flatnonzero(np.diff(self.rows) > 1) + 1
        return [replace(self, rows=rows) for rows in np.split(self.rows, cuts)]


def find_tables(grid: Grid) -> list[Table]:
    """From the top down. A new row of headings starts a new table; blank lines and remarks do not."""
    numeric = ~np.isnan(grid.values)
    for row in np.flatnonzero(~numeric[:, 0]):
        if grid.cells[row, 0].startswith(COMMENT_MARKS) and not _FAILED_SUM.fullmatch(grid.cells[row, 0]):
            numeric[row] = False
    counts = numeric.sum(axis=0)
    if not counts.any():
        return []
    main = np.flatnonzero(2 * counts > counts.max())
    rows = np.flatnonzero(numeric[:, main].any(axis=1))
    labels = [row for row in rows[~numeric[rows, main[0]]] if _is_label(grid, row, main)]
    rows = np.delete(rows, np.searchsorted(rows, labels))
    full = numeric[:, main[0]] & (numeric[:, main].sum(axis=1) >= min(2, main.size))

    tables: list[Table] = []
    starts = _table_starts(grid, rows, main)
    for start, end in pairwise([*starts, rows.size]):
        top = rows[start - 1] + 1 if start else 0
        body = _trimmed(grid, rows[start:end], full, main, top)
        if body.size:
            headings, used = _headings(grid, top, body[0], main)
            above = range(max(tables[-1].rows[-1] + 1 if tables else 0, body[0] - _MOST_TITLE_ROWS), body[0])
            title = (row_text(grid, row) for row in above if row not in used)
            tables.append(Table(grid, body, headings, tuple(filter(None, title))))
    return tables


def row_text(grid: Grid, row: int) -> str:
    return " ".join(filter(None, grid.cells[row])).lstrip("#/%! ")


def _is_label(grid: Grid, row: int, main: Rows) -> bool:
    """Whether a row with text where its first number should be is such as "Speed 1000" or "Max 9.98"."""
    cell = grid.cells[row, main[0]]
    if is_blank(cell) or _FAILED_SUM.fullmatch(cell) or re.match(r"(?i)about|approx|ca\.? ?\d", cell):
        return False
    return not re.search(r"\d", cell) or bool(re.match(r"\W*[^\W\d]{3}", cell))  # a typo is mostly digits


def _table_starts(grid: Grid, rows: Rows, main: Rows) -> list[int]:
    starts = [0]
    current = _headings(grid, 0, rows[0], main)[0] if rows.size else ()
    for at in np.flatnonzero(np.diff(rows) > 1) + 1:
        moves = np.diff(grid.values[rows[max(0, at - 2) : at + 1], main[0]])
        if moves.size == 2 and abs(moves[1] - moves[0]) < abs(moves[0]) / 2:
            continue  # the numbers carry on, so any text between is a remark, however like headings
        headings, used = _headings(grid, rows[at - 1] + 1, rows[at], main)
        if used and headings != current and all(headings[column] for column in main[:2]):
            starts.append(int(at))
            current = headings
    return starts


def _trimmed(grid: Grid, rows: Rows, full: BoolArray, main: Rows, top: int) -> Rows:
    """Less the lone numbers above and below, such as a count or a total. A half-filled row stays."""
    whole = np.flatnonzero(full[rows])
    if not whole.size:
        return whole
    first, last = whole[0], whole[-1]
    if rows[first] - rows[0] == first and _headings(grid, max(top, rows[0] - 1), rows[0], main)[1]:
        first = 0
    while last + 1 < rows.size and rows[last + 1] == rows[last] + 1:
        cells = grid.cells[rows[last + 1]]
        if not cells[main[0]] or _COUNTED.match(cells[main[-1]]):
            break
        last += 1
    return rows[first : last + 1]


def _headings(grid: Grid, top: int, first_row: int, main: Rows) -> tuple[tuple[str, ...], list[int]]:
    """The heading of each column, and the rows they came from."""
    used: list[int] = []
    for row in range(first_row - 1, max(top, first_row - _HEADING_REACH) - 1, -1):
        cells = grid.cells[row]
        if all(_RULE.fullmatch(cell) for cell in cells) or not np.isnan(grid.values[row, main[0]]):
            continue
        if any(cells[main[1:]]) or (main.size == 1 and cells[main[0]]):
            used.insert(0, row)
            if not all(_UNIT_CELL.fullmatch(cell.lstrip("#% ")) for cell in cells[main]):
                break
        elif used:
            break
    parts = [[" ".join(cell.split()) for cell in grid.cells[row]] for row in used]
    for cells in parts:
        cells[0] = cells[0].lstrip("#/%! ") or cells[0]
    for cells in parts[1:]:
        cells[:] = [f"({cell})" if cell[:1] not in "([" else cell for cell in cells]
    headings = tuple(" ".join(filter(None, words)) for words in zip(*parts, strict=True))
    return headings or ("",) * grid.cells.shape[1], used

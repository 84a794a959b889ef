"""Which rows of a grid are numbers, and which are their headings."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camqc.files.tables.cells import UNIT_MARK, is_blank
from camqc.files.tables.delimited import COMMENT_MARKS
from camqc.files.tables.grid import Grid
from camqc.kinematics.motion import BoolArray

Rows = NDArray[np.intp]

_HEADING_REACH = 8  # rows above the numbers
_UNIT_CELL = re.compile(
    rf"[(\[].*[)\]] | (?i:in\ |crank\ |cam\ )?{UNIT_MARK}(?i:/.*|\ ?(?:crank|cam|ca|nw))? | - | ", re.VERBOSE
)
_FAILED_SUM = re.compile(r"#[A-Z/0]+[!?]|#N/A|#{3,}|[-+]?(?i:inf|infinity)")
_COUNTED = re.compile(r"(?i)rows|lines|points|readings|records|samples|values")
_RULE = re.compile(r"[-=_*+:| ]*")


class Region(NamedTuple):
    rows: Rows
    headings: tuple[str, ...]
    heading_rows: list[int]


def find_regions(grid: Grid) -> Iterator[Region]:
    numeric = ~np.isnan(grid.values)
    for row in np.flatnonzero(~numeric[:, 0]):
        if grid.cells[row, 0].startswith(COMMENT_MARKS) and not _FAILED_SUM.fullmatch(grid.cells[row, 0]):
            numeric[row] = False
    counts = numeric.sum(axis=0)
    if not counts.any():
        return
    main = np.flatnonzero(2 * counts > counts.max())
    rows = np.flatnonzero(numeric[:, main].any(axis=1))
    labels = [row for row in rows[~numeric[rows, main[0]]] if _is_label(grid, row, main)]
    rows = np.delete(rows, np.searchsorted(rows, labels))
    full = numeric[:, main[0]] & (numeric[:, main].sum(axis=1) >= min(2, main.size))

    starts = _table_starts(grid, rows, main)
    for start, end in pairwise([*starts, rows.size]):
        top = rows[start - 1] + 1 if start else 0
        body = _without_strays(grid, _trimmed(grid, rows[start:end], full, main, top))
        if body.size:
            yield Region(body, *_headings(grid, top, body[0], main))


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


def _without_strays(grid: Grid, rows: Rows) -> Rows:
    """Less a line apart from the rest that has more numbers than any of them, such as a date."""
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1)[:3] + 1)
    body = max(runs, key=len)
    if not 1 < len(runs) < 4:
        return rows
    never_used = np.isnan(grid.values[body]).all(axis=0)
    return np.concatenate(
        [run for run in runs if run.size > 1 or np.isnan(grid.values[run[0], never_used]).all()]
    )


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

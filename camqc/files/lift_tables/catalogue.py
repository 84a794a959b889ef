"""Every lobe in a file's sheets, each under a name of its own."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from camqc.errors import InputError
from camqc.files.lift_tables.columns import find_series
from camqc.files.lift_tables.headings import Role, role
from camqc.files.lift_tables.series import Series, known, overlap
from camqc.files.tables.grid import Grid
from camqc.files.tables.table import Column, find_tables

_FEWEST_ROWS = 8  # of a table that stands beside a longer one; fewer are settings or a summary
_MOST_COLUMNS = 500
_MOST_LOBES = 500


def catalogue(grids: list[Grid], source: str) -> dict[str, Series]:
    tables = [table for grid in grids for table in find_tables(_upright(grid))]
    if not tables:
        raise InputError(f"{source} has no numbers. It should hold a column of angles and a column of lifts.")
    longest = max(table.rows.size for table in tables)
    tables = [table for table in tables if table.rows.size >= min(_FEWEST_ROWS, longest)]
    if longest < 2:
        raise InputError(
            f"{source} has no table of numbers. It should hold a column of angles and a column of lifts."
        )
    _check_count(sum(len(table.columns) for table in tables), _MOST_COLUMNS, "columns", source)
    found = [series for table in tables for series in find_series(table)]
    _check_count(len(found), _MOST_LOBES, "lobes", source)
    if any(series.likely and (series.angle or series.x) for series in found):
        found = [series for series in found if series.angle or series.x]
    found = _without_copies(_joined(found))
    likely = [series for series in found if series.likely]
    if not found:
        names = ", ".join(column.name for column in tables[0].columns[:12] if column.is_numeric)
        raise InputError(f"{source} has numbers only in {names}. It needs a column of lifts as well.")
    rest = [series for series in found if not series.likely]
    named: dict[str, Series] = {}
    for name, series in zip(_names(likely, likely) + _names(rest, found), likely + rest, strict=True):
        named[f"{name} ({len(named) + 1})" if name in named else name] = series
    return named


def empty_lobes(found: dict[str, Series]) -> list[str]:
    """Columns with no numbers that are headed like a lobe's, but for its number or its kind of valve."""

    def pattern(heading: str) -> str:
        return re.sub(r"\d+|intake|inlet|exhaust|int|exh", "#", heading.casefold())

    lobes = [series for series in found.values() if series.likely]
    patterns = {pattern(series.lift.heading) for series in lobes if "#" in pattern(series.lift.heading)}
    return [
        heading
        for table in dict.fromkeys(series.table for series in lobes)
        for index, heading in enumerate(table.headings)
        if pattern(heading) in patterns and not known(table.column(index)).size
    ]


def _check_count(count: int, most: int, things: str, source: str) -> None:
    if count > most:
        raise InputError(f"{source} has over {most} {things}. Copy those you need to a new file.")


def _upright(grid: Grid) -> Grid:
    """A table with its angles along a row, turned so that they run down a column."""
    numeric = ~np.isnan(grid.values)
    across, down = numeric.sum(axis=1).max(initial=0), numeric.any(axis=1).sum()
    if across >= _FEWEST_ROWS and across > 2 * down:
        return replace(grid, cells=grid.cells.T, turned=True)
    return grid


def _joined(found: list[Series]) -> list[Series]:
    """A long table is often printed as several short ones, side by side or on pages."""
    joined: list[Series] = []
    for series in found:
        last = joined[-1] if joined else None
        if (
            last
            and last.angle
            and series.angle
            and last.table.grid is series.table.grid
            and (last.lift.heading, last.label) == (series.lift.heading, series.label)
            and not overlap(last.angle.values, series.angle.values)
        ):
            joined[-1] = replace(
                last, angle=_chain(last.angle, series.angle), lift=_chain(last.lift, series.lift)
            )
        else:
            joined.append(series)
    return joined


def _chain(first: Column, second: Column) -> Column:
    return replace(
        first,
        rows=np.concatenate([first.rows, second.rows]),
        cells=np.concatenate([first.cells, second.cells]),
        values=np.concatenate([first.values, second.values]),
    )


def _without_copies(found: list[Series]) -> list[Series]:
    """A workbook may repeat a column on another sheet, or in inches. That leaves nothing to choose."""
    kept: list[Series] = []
    for series in found:
        is_copy = series.likely and any(other.likely and _is_copy(series, other) for other in kept)
        kept.append(replace(series, likely=False) if is_copy else series)
    return kept


def _is_copy(series: Series, other: Series) -> bool:
    if not (series.angle and other.angle and np.array_equal(known(series.angle), known(other.angle))):
        return False
    lift, other_lift = known(series.lift), known(other.lift)
    if lift.size != other_lift.size or not lift.size:
        return False
    if series.table is other.table:
        pairs = ((lift, other_lift), (other_lift, lift))
        return bool(np.ptp(lift)) and any(
            np.abs(mm - 25.4 * inch).max() < 0.002 * np.ptp(mm) for mm, inch in pairs
        )
    return series.table.grid is not other.table.grid and np.allclose(lift, other_lift, rtol=1e-12, atol=1e-12)


def _names(wanted: list[Series], among: list[Series]) -> list[str]:
    """Sheet, label and heading, or as few of them as tell the lobes apart."""
    headings = Counter((series.table, series.label, series.lift.name) for series in among)

    def parts(series: Series) -> tuple[str, str, str]:
        heading = "outline" if series.x else series.lift.name
        if headings[series.table, series.label, heading] > 1:
            heading = _group_heading(series) or f"column {series.lift.index + 1}"
        title = series.table.title[-1] if series.table.title else ""
        alone = all(
            other.table is series.table or other.table.grid is not series.table.grid for other in among
        )
        return series.table.grid.sheet, series.label or ("" if alone else title), heading

    varies = [len(set(column)) > 1 for column in zip(*map(parts, among), strict=True)]
    return [
        ": ".join(part for part, useful in zip(each, varies, strict=True) if useful and part) or each[2]
        for each in map(parts, wanted)
    ]


def _group_heading(series: Series) -> str:
    """A name that stands over a pair of columns, above their own headings."""
    cells, first = series.table.grid.cells, series.table.rows[0]
    columns = [series.lift.index, *([series.angle.index] if series.angle else [])]
    for row in range(first - 2, max(-1, first - 5), -1):
        for text in cells[row, columns]:
            if text and text not in series.lift.heading and role(text) is not Role.ANGLE:
                return str(text)
    return ""

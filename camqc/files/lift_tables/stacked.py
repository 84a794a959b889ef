"""Lobes that stand one below another in the same columns. To average them as turns would make up a cam."""

from itertools import pairwise

import numpy as np

from camqc.files.lift_tables.headings import counts_turns, labels_lobes
from camqc.files.lift_tables.series import Series, known, overlap
from camqc.files.tables.table import Column, row_text
from camqc.readings.trace import FEWEST_STATIONS


def is_label(column: Column) -> bool:
    return labels_lobes(column.heading) and _holds_names(column) and not (known(column) % 1).any()


def _holds_names(column: Column) -> bool:
    return len(set(column.cells)) * FEWEST_STATIONS <= column.cells.size


def stacked_lobes(series: Series, labels: list[Column]) -> list[Series]:
    """Lobes one below another, told apart by a column of names or by a break where the angle starts again."""
    rows, angle = series.lift.rows, series.angle
    restarts = _restarts(angle) if angle else np.empty(0, np.intp)
    if angle:
        labels = labels + [each for each in series.table.columns if _parts_lobes(each, angle, restarts)]
    if labels := [column for column in dict.fromkeys(labels) if len(set(column.cells)) > 1]:
        members: dict[str, list[int]] = {}
        name = ""
        for at, words in enumerate(zip(*(column.cells for column in labels), strict=True)):
            name = " ".join(filter(None, words)) or name  # a name may stand only on its lobe's first row
            members.setdefault(name, []).append(at)
        return [series.take(np.array(which), name) for name, which in members.items()]
    cuts = [int(at) for at in restarts if rows[at] - rows[at - 1] > 1]
    if restarts.size and _differs(series, int(restarts[0])):
        cuts = restarts.tolist()
    if not cuts:
        return [series]
    bounds = pairwise([0, *cuts, rows.size])
    return [
        series.take(slice(start, end), _caption(series, start, count))
        for count, (start, end) in enumerate(bounds, 1)
    ]


def _parts_lobes(text: Column, angle: Column, restarts: np.ndarray) -> bool:
    """Whether the text changes just where the angle starts again, or tells apart rows at the same angle."""
    if (text.is_numeric and not restarts.size) or counts_turns(text.heading) or not _holds_names(text):
        return False
    if restarts.size and np.array_equal(np.flatnonzero(text.cells[1:] != text.cells[:-1]) + 1, restarts):
        return True
    if text.is_numeric:
        return False
    distinct_angles, distinct_pairs = (
        len(set(angle.cells)),
        len(set(zip(text.cells, angle.cells, strict=True))),
    )
    return distinct_pairs > 1.5 * distinct_angles


def _differs(series: Series, restart: int) -> bool:
    """Whether the rows from here on are too unlike the first ones to be more turns of the same cam."""
    assert series.angle is not None
    angle, lift = series.angle.values, series.lift.values
    first = np.flatnonzero(~np.isnan(angle + lift)[:restart])
    if not first.size:
        return False
    first = first[np.argsort(angle[first])]
    change = lift[restart:] - np.interp(angle[restart:], angle[first], lift[first], np.nan, np.nan)
    return bool(np.mean(np.abs(change) > 0.1 * np.ptp(known(series.lift))) > 0.03)


def _restarts(angle: Column) -> np.ndarray:
    """Where the angle jumps back over ground it has covered, with enough rows left to be a lobe."""
    values = angle.values
    moves = np.diff(values)
    way = np.sign((moves > 0).sum() - (moves < 0).sum())
    if (way * moves < 0).sum() > moves.size / FEWEST_STATIONS:  # in no order at all
        return np.empty(0, np.intp)
    jumps = np.flatnonzero(way * moves < -np.ptp(known(angle)) / 3) + 1
    return np.array(
        [
            at
            for before, at, after in zip([0, *jumps], jumps, [*jumps[1:], values.size], strict=False)
            if min(at - before, after - at) >= FEWEST_STATIONS
            and overlap(values[before:at], values[at:after])
        ],
        dtype=np.intp,
    )


def _caption(series: Series, start: int, count: int) -> str:
    """The line of text just above a block of rows."""
    grid, rows = series.table.grid, series.lift.rows
    headings = " ".join(filter(None, series.table.headings))
    above = (
        [row_text(grid, row) for row in range(rows[start - 1] + 1, rows[start])]
        if start
        else series.table.title
    )
    return next((text for text in reversed(above) if text and text != headings), f"block {count}")

"""Positions in time, from Tracker, Kinovea or any table with a column of times."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from camqc.errors import InputError
from camqc.files.spreadsheet import unguarded
from camqc.files.tables.delimited import grid_from_text
from camqc.files.tables.reader import read_content
from camqc.files.tables.table import Column, Table, find_tables, row_text
from camqc.files.tracks.columns import Layout, find_layout
from camqc.files.tracks.recording import Recording, Track
from camqc.files.tracks.times import even_times, with_seconds
from camqc.kinematics.motion import FloatArray

MOST_TRACKS = 200
_LARGEST_VALUE = 1e15  # far below overflow, even as the square of a fourth derivative


class NoTimesError(InputError):
    """The file would be read if its frame rate were given."""


def read_tracks(path: Path | str, rate_hz: float | None = None) -> Recording:
    """Every track of a file. With `rate_hz`, rows are frames at that rate, whatever times they carry."""
    source = Path(path).name
    if rate_hz is not None and not 1e-9 <= rate_hz <= 1e12:
        raise InputError(f"A rate of {rate_hz:g} frames a second cannot be used. Give one above zero.")
    content = read_content(path)
    grids = [grid_from_text(with_seconds(content), source)] if isinstance(content, str) else content
    tables = [table for grid in grids for table in find_tables(grid) if table.rows.size > 1]
    notes: list[str] = []
    tracks: list[Track] = []
    for table in tables:
        layout = find_layout(table, needs_times=rate_hz is None)
        if layout.time is None and rate_hz is None:
            raise NoTimesError(f'{source} has no times. Head a column "time", or give the frame rate.')
        notes += layout.notes
        for name, rows in _runs(table, layout):
            tracks += _tracks(name, rows, layout, rate_hz, notes)
            if len(tracks) > MOST_TRACKS:
                raise InputError(f"{source} has over {MOST_TRACKS} tracks. Keep those you need.")
    if not tracks:
        raise InputError(
            f"{source} has no positions. Give a column of times and one to three of coordinates, "
            "headed like t, x, y."
        )
    if len(tracks) > 1 and all(
        track.position.shape[1] > 1 and not track.position[0].any() for track in tracks
    ):
        notes.append("Every track starts at zero, so each seems to be measured from its own start.")
    return Recording(source, _named_apart(tracks), tuple(dict.fromkeys(notes)))


def _runs(table: Table, layout: Layout) -> Iterator[tuple[str, np.ndarray]]:
    """The rows of each track, where tracks come one under another."""
    if layout.names is not None:
        for name in dict.fromkeys(layout.names.cells):
            yield unguarded(name), np.flatnonzero(layout.names.cells == name)
        return
    starts, names = [0], [_comment_above(table, 0)]
    for at in (np.flatnonzero(np.diff(table.rows) > 1) + 1).tolist():
        name = _comment_above(table, at)
        time_restarts = layout.time is not None and layout.time.values[at] <= layout.time.values[at - 1]
        if time_restarts or (name and names[0]):
            starts.append(at)
            names.append(name)
    yield from zip(names, np.split(np.arange(table.rows.size), starts[1:]), strict=True)


def _comment_above(table: Table, at: int) -> str:
    """Kinovea puts "# name" after a blank line, over each track."""
    grid, row = table.grid, table.rows[at] - 1
    is_name = row > 0 and grid.cells[row, 0].startswith("#") and not any(grid.cells[row - 1])
    return row_text(grid, row) if is_name and not re.match(r"(?i)t(ime)?\W+x", row_text(grid, row)) else ""


def _tracks(
    name: str, rows: np.ndarray, layout: Layout, rate_hz: float | None, notes: list[str]
) -> list[Track]:
    if rate_hz is not None:
        frames = (
            _rising(layout.frame.take(rows), "frame") if layout.frame else np.arange(rows.size, dtype=float)
        )
        time_s, slots, _ = even_times(frames)
        time_s = time_s / rate_hz
    else:
        assert layout.time is not None
        time_s, slots, note = even_times(_rising(layout.time.take(rows), "time") * layout.seconds_per_unit)
        notes += filter(None, [note])

    def spread(columns: Sequence[Column]) -> FloatArray:
        values = np.full((time_s.size, len(columns)), np.nan)
        values[slots] = np.column_stack([_numbers(column.take(rows), allow_blank=True) for column in columns])
        return np.where(np.isnan(values).any(axis=1, keepdims=True), np.nan, values)

    measured = spread([layout.accelerometer])[:, 0] if layout.accelerometer else None
    tracks = [
        Track(
            " ".join(filter(None, [name, point.name])), time_s, spread(point.axes), point.unit, None, measured
        )
        for point in layout.points
    ]
    return [track for track in tracks if np.isfinite(track.position).any()]


def _numbers(column: Column, *, allow_blank: bool = False) -> FloatArray:
    values = column.numbers(allow_blank=allow_blank)
    for at in np.flatnonzero(np.abs(values) > _LARGEST_VALUE)[:1]:
        raise InputError(f"{column.grid.place(column.rows[at])}: {values[at]:g} is too large. Correct it.")
    return values


def _rising(column: Column, what: str) -> FloatArray:
    values = _numbers(column)
    for at in np.flatnonzero(np.diff(values) < 1 / _LARGEST_VALUE)[:1] + 1:
        repeats = what == "time" and math.isclose(values[at], values[at - 1])
        raise (NoTimesError if repeats else InputError)(
            f"{column.grid.place(column.rows[at])}: {what} {values[at]:g} comes after {values[at - 1]:g}. "
            + (
                "Correct it, or give the frame rate."
                if repeats
                else "Sort the rows, or part tracks with a blank line."
            )
        )
    return values


def _named_apart(tracks: list[Track]) -> tuple[Track, ...]:
    named: dict[str, Track] = {}
    for number, track in enumerate(tracks, 1):
        name = track.name[:60] or (f"Track {number}" if len(tracks) > 1 else "Track")
        while name in named:
            name = f"{name} ({number})"
        named[name] = replace(track, name=name)
    return tuple(named.values())

"""Which columns of a table hold the times, and which belong to each point."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from camqc.files.spreadsheet import unguarded
from camqc.files.tables.table import Column, Table

_SECONDS_PER_UNIT = {"ms": 1e-3, "msec": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "min": 60.0, "h": 3600.0}
_UNIT = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$|[_ /]([mcuµ]?m|in|ft|px|rad|deg|[muµ]?s|min)$")
_TIME = re.compile(r"t|time\b.*|timestamp|seconds?|zeit|temps|tempo|tiempo", re.IGNORECASE)
_FRAME = re.compile(r"frames?\b.*|step|sample|index|n|no\.?|#", re.IGNORECASE)
_NAMES = re.compile(r"track|name|point|landmark|marker", re.IGNORECASE)
_ACCELEROMETER = re.compile(r"acc(el\w*)?\.?|measured[ _]acceleration", re.IGNORECASE)
_AXIS_LAST = re.compile(r"(?P<name>.*?)[\s_./:-]*(?P<axis>[xyz])", re.IGNORECASE)
_AXIS_FIRST = re.compile(r"(?P<axis>[xyz])[\s_.:{-]*(?P<name>.*?)\}?", re.IGNORECASE)


class Point(NamedTuple):
    name: str
    axes: tuple[Column, ...]
    unit: str = ""


@dataclass(frozen=True)
class Layout:
    time: Column | None
    seconds_per_unit: float
    frame: Column | None
    names: Column | None  # where each row says which track it belongs to
    points: list[Point]
    accelerometer: Column | None
    notes: list[str]


def find_layout(table: Table, *, needs_times: bool) -> Layout:
    rest = list(table.columns)

    def take(heading: re.Pattern[str]) -> Column | None:
        found = [column for column in rest if heading.fullmatch(_split(column)[0])]
        rest[:] = [column for column in rest if column not in found]
        return found[0] if found else None

    time, frame, names = take(_TIME), take(_FRAME), take(_NAMES)
    if frame is not None and np.isnan(frame.values).any():  # Tracker has one for each point
        frame = None
    rest[:] = [column for column in rest if column.is_numeric]
    notes = []
    if time is None and frame is None and len(rest) > 1 and _could_be_times(rest[0], needs_times):
        time = rest.pop(0)
        notes.append(f"The times were taken from {time.name}, as seconds.")
    accelerometer = take(_ACCELEROMETER) if len(rest) > 1 else None
    if not any(column.heading for column in rest):
        points = _by_count(rest, notes)
    else:
        points = _by_plain_axes(table, rest) or _by_named_axes(rest)
        points = points or [
            Point(name, (column,), unit) for column in rest for name, unit in [_split(column)]
        ]
    if any(len(point.axes) > 1 for point in points):
        accelerometer = None
    seconds = _SECONDS_PER_UNIT.get(_split(time)[1].lower(), 1.0) if time else 1.0
    return Layout(time, seconds, frame, names, points, accelerometer, notes)


def _split(column: Column) -> tuple[str, str]:
    """The heading's name and its unit."""
    heading = unguarded(column.heading)[:100]
    found = _UNIT.search(heading)
    return (heading[: found.start()], found[1] or found[2] or "") if found else (heading, "")


def _could_be_times(column: Column, needs_times: bool) -> bool:
    name = _split(column)[0]
    if re.fullmatch(r"(?i)(.*[\s_./:-])?x\d*", name) or not (needs_times or not name):
        return False
    rises = np.diff(column.values)
    # With a rate given, a first column is still times if it climbs as evenly as rounded times do.
    return bool((rises >= 0).mean() > 0.9 and (needs_times or np.ptp(rises) <= 1.01 * np.median(rises)))


def _by_count(columns: list[Column], notes: list[str]) -> list[Point]:
    if len(columns) <= 3:
        return [Point("", tuple(columns))] if columns else []
    width = next(each for each in (2, 3, 1) if len(columns) % each == 0)
    notes.append(f"The columns have no headings, so each point was given {', '.join('xyz'[:width])} in turn.")
    return [Point("", tuple(columns[at : at + width])) for at in range(0, len(columns), width)]


def _by_plain_axes(table: Table, columns: list[Column]) -> list[Point]:
    """Headings x, y and z, repeated for each point under a row of names, as Tracker writes them."""
    groups: list[dict[str, Column]] = []
    for column in columns:
        if (axis := _split(column)[0].lower()) in ("x", "y", "z"):
            if not groups or axis in groups[-1]:
                groups.append({})
            groups[-1][axis] = column
    return [_point(_name_above(table, next(iter(group.values()))), group) for group in groups]


def _name_above(table: Table, column: Column) -> str:
    cells, first = table.grid.cells, table.rows[0]
    if first < 2 or cells[first - 1, 0].startswith("#") or not cells[first - 1, column.index]:
        return ""
    above = next((cell for cell in cells[first - 2, column.index :: -1] if cell), "")
    is_name = len(above) <= 30 and not above.startswith("#") and above not in table.headings[column.index]
    return str(above) if is_name else ""


def _by_named_axes(columns: list[Column]) -> list[Point]:
    """Headings such as "knee x", "A_y", "Trajectory 1/0/X" or "x2"."""
    for pattern in (_AXIS_LAST, _AXIS_FIRST):
        groups: dict[str, dict[str, Column]] = {}
        for column in columns:
            if found := pattern.fullmatch(_split(column)[0]):
                groups.setdefault(found["name"], {})[found["axis"].lower()] = column
        if points := [_point(name, group) for name, group in groups.items() if len(group) > 1]:
            return points
    return []


def _point(name: str, by_axis: dict[str, Column]) -> Point:
    axes = tuple(by_axis[axis] for axis in sorted(by_axis))
    return Point(name, axes, _split(axes[0])[1])

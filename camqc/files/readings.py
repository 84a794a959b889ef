"""camqc's own file of readings: a CSV with one `# key,value` line for each thing known about them."""

import re
from collections.abc import Sequence
from dataclasses import fields, replace
from datetime import datetime
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from camqc.errors import InputError
from camqc.files.atomic import write_atomically
from camqc.files.spreadsheet import Cell, csv_text, guarded, marked_for_excel, unguarded
from camqc.files.tables.cells import unit_marks
from camqc.files.tables.delimited import grid_from_text
from camqc.files.tables.grid import Grid
from camqc.files.tables.table import Table, find_tables
from camqc.kinematics.geometry import Follower
from camqc.kinematics.motion import FloatArray
from camqc.readings.accuracy import Accuracy, Calibration, Wave
from camqc.readings.trace import Trace, TraceInfo, Workpiece
from camqc.units import parse_number

FORMAT = 1
SHAFT_FORMAT = 2  # a line that lists the lobes, then a format 1 for each

_TITLE = "camqc readings"
_TITLE_LINE = re.compile(r'(?im)^\W*camqc\sreadings[" ]*([,;\t|]?)')
_HEADINGS = ("angle_deg", "lift_mm")
_TEXTS = ("part", "serial", "lobe", "operator", "rig", "source")
_SIZES = (
    "step_deg",
    "resolution_mm",
    "angle_resolution_deg",
    "rig_noise_mm",
    "rig_runout_mm",
    "shaft_zero_doubt_deg",
    "micrometer_mm",
)
_BOUNDS = tuple(each.name for each in fields(Accuracy))
_FIGURES = ("stem_offset_mm", "stem_uncertainty_mm", "radius_mm", "leftover_mm", "leftover_deg", "play_deg")
_COUNTS = ("turns", "flipped")
_WAVES = ("angle_deg", "runout_mm")


def save_readings(readings: Trace | Workpiece, path: Path | str, *, decimal_comma: bool = False) -> None:
    """One cam, or a whole shaft."""
    if isinstance(readings, Trace):
        text = readings_to_text(readings, decimal_comma=decimal_comma)
    else:
        text = shaft_readings_to_text(readings, decimal_comma=decimal_comma)
    write_atomically(Path(path), marked_for_excel(text))


def shaft_readings_to_text(workpiece: Workpiece, *, decimal_comma: bool = False) -> str:
    """The list of lobes comes first, so that a file that was cut short still says what it lacks."""
    head: list[Sequence[Cell]] = [[f"# {_TITLE}", SHAFT_FORMAT]]
    head += [("# holds", guarded(name)) for name in workpiece]
    return csv_text(head, decimal_comma=decimal_comma) + "".join(
        readings_to_text(trace.with_info(lobe=name), decimal_comma=decimal_comma)
        for name, trace in workpiece.items()
    )


def shaft_readings_from_grid(grid: Grid) -> dict[str, Trace] | None:
    """None for the readings of one cam. A lobe that is listed but absent has an empty trace."""
    titles = [row for row, cell in enumerate(grid.cells[:, 0]) if "camqc" in cell and _TITLE_LINE.match(cell)]
    if _Header(grid, {"title": titles}).number("title") != SHAFT_FORMAT:
        return None
    titles.append(len(grid.cells))
    head = grid.cells[: titles[1]]
    names = [unguarded(cells[1]) for cells in head if _key(cells[0]) == "holds"]
    traces: dict[str, Trace] = {}
    for first, end in pairwise(titles[1:]):
        trace = readings_from_grid(replace(grid, cells=grid.cells[first:end], rows_above=first))
        if not trace.info.lobe or trace.info.lobe in traces:
            raise InputError(
                f'{grid.place(first)}: these readings need a "# lobe" line with a name of their own.'
            )
        traces[trace.info.lobe] = trace
    if not (names or traces):
        raise InputError(f"{grid.name} holds no lobes. Save the shaft's readings again.")
    return {name: Trace([], [], info=TraceInfo(lobe=name)) for name in names} | traces


def readings_to_text(trace: Trace, *, decimal_comma: bool = False) -> str:
    angles, lifts = (values.tolist() for values in trace.as_taken())
    header: list[list[Cell]] = [*_info_rows(trace.info), ["# readings", len(angles)], [*_HEADINGS]]
    return csv_text(chain(header, zip(angles, lifts, strict=True)), decimal_comma=decimal_comma)


def journal_header(info: TraceInfo) -> str:
    """The start of a file that grows by `journal_row`. It has no count, so it reads back as incomplete."""
    return marked_for_excel(csv_text([*_info_rows(replace(info, complete=False)), _HEADINGS]))


def journal_row(angle_deg: float, lift_mm: float) -> str:
    return csv_text([(angle_deg, lift_mm)])


def readings_from_text(text: str, source: str = "The readings") -> Trace:
    """`source` names the text in messages."""
    return readings_from_grid(own_grid(text, source))


def own_grid(text: str, source: str = "The readings") -> Grid:
    if (grid := readings_grid(text, source)) is None:
        raise InputError(f'{source}: the line "# {_TITLE}" is missing, so camqc did not save this.')
    return grid


def readings_grid(text: str, source: str) -> Grid | None:
    """The cells of the text, if it is in this format."""
    title = _TITLE_LINE.search(text[:1000])
    if not title:
        return None
    if not re.search(r"(?im)^\W*readings\b", text):
        # Only its line end shows that a journal's last row was written in full: 9.87 may be torn to 9.
        text = text[: text.rfind("\n") + 1]
    if title[1] == "," and re.search(r'(?m)^angle_deg,lift_mm;|^"# \w+,', text):
        # A spreadsheet that parts cells at semicolons has opened this as one column and saved it again.
        text = "\n".join(map(_rejoined, text.split("\n")))
    return grid_from_text(text, source, title[1] or None)


def _rejoined(line: str) -> str:
    cells = re.findall(r'(?:^|;)(?:"((?:[^"]|"")*)"(?=;|$)|([^;]*))', line)
    return ";".join(quoted.replace('""', '"') or bare for quoted, bare in cells).rstrip(";")


def is_readings(grid: Grid) -> bool:
    return any(_TITLE_LINE.match(cell) for cell in grid.cells[:10, 0])


def readings_from_grid(grid: Grid) -> Trace:
    entries: dict[str, list[int]] = {}
    for row, cells in enumerate(grid.cells):
        if set(_HEADINGS) <= set(keys := [_key(cell) for cell in cells]):
            break
        entries.setdefault(keys[0], []).append(row)
    else:
        keys = []
    header = _Header(grid, entries)
    if (version := header.number(_key(_TITLE))) != FORMAT:
        if version is not None and version > SHAFT_FORMAT:
            raise InputError(f"{grid.name} was saved by a newer camqc (format {version:g}). Update camqc.")
        raise InputError(f'{grid.name}: the first line should be "# {_TITLE},{FORMAT}". Put it back.')
    if not keys:
        raise InputError(f'{grid.name}: the headings "{",".join(_HEADINGS)}" are missing. Put them back.')
    angle, lift = _columns(grid, row, [keys.index(heading) for heading in _HEADINGS])
    info = header.info()
    saved = header.number("readings")
    if saved is None:
        info = replace(info, complete=False)
    elif angle.size < saved:
        note = f"The file was saved with {saved:.0f} readings but now has {angle.size}."
        info = replace(info, complete=False, notes=(*info.notes, note))
    try:
        return Trace(angle, lift, info=info)
    except InputError as error:
        raise InputError(f"{grid.name}: {error}") from error


def _info_rows(info: TraceInfo) -> list[list[Cell]]:
    rows: list[list[Cell]] = [[_TITLE, FORMAT]]
    rows += [[key, guarded(getattr(info, key))] for key in _TEXTS if getattr(info, key)]
    if info.measured_at:
        rows.append(["measured_at", info.measured_at.isoformat()])
    if probe := info.probe:
        rows += [
            ["probe", probe.kind],
            ["probe_radius_mm", probe.radius_mm],
            ["probe_offset_mm", probe.offset_mm],
        ]
    rows += [[key, getattr(info, key)] for key in _SIZES if getattr(info, key) is not None]
    bounds = {key: getattr(info.accuracy, key, None) for key in _BOUNDS}
    rows += [[f"accuracy_{key}", bound] for key, bound in bounds.items() if bound is not None]
    rows += _calibration_rows(info.calibration) if info.calibration else []
    rows += [["angle_zero", info.angle_zero]] if info.angle_zero else []
    rows += [["shaft_zero_deg", info.shaft_zero_deg]] if info.shaft_zero_deg else []
    rows += [["earlier_turns", info.earlier_turns]] if info.earlier_turns else []
    rows += [["second_look", *reading] for reading in info.second_look]
    rows.append(["complete", "yes" if info.complete else "no"])
    rows += [["simulated", "yes"]] if info.simulated else []
    rows += [["filled_deg", *arc] for arc in info.filled_deg]
    rows += [["note", guarded(note)] for note in info.notes]
    return [[f"# {key}", *values] for key, *values in rows]


def _calibration_rows(calibration: Calibration) -> list[list[Cell]]:
    rows: list[list[Cell]] = [["made_at", calibration.made_at.isoformat()]]
    rows += [["checked_at", calibration.checked_at.isoformat()]] if calibration.checked_at else []
    rows += [["lapsed", "yes"]] if calibration.lapsed else []
    rows += [["part", guarded(calibration.part)]] if calibration.part else []
    figures = {key: getattr(calibration, key) for key in (*_COUNTS, *_FIGURES)}
    rows += [[key, figure] for key, figure in figures.items() if figure is not None]
    for key in _WAVES:
        rows += [
            [key, each.order, each.cos, each.sin, each.uncertainty] for each in getattr(calibration, key)
        ]
    return [[f"calibration_{key}", *values] for key, *values in rows]


def _key(cell: str) -> str:
    return "_".join(re.findall(r"[a-z]+", cell.lower()))


def _columns(grid: Grid, heading_row: int, indices: list[int]) -> list[FloatArray]:
    rows = np.concatenate([np.empty(0, np.intp), *(table.rows for table in find_tables(grid))])
    table = Table(grid, rows[rows > heading_row], tuple(grid.cells[heading_row]))
    table.check_commas()
    columns = [table.column(index) for index in indices]
    for column in columns:
        if marks := unit_marks(column.cells.tolist()):
            raise InputError(
                f'{grid.name}: a number under {column.name} is followed by "{min(marks)}". Remove that.'
            )
    return [column.numbers() for column in columns]


class _Header:
    """The lines above the headings, by key. Unknown keys are left for later versions to use."""

    def __init__(self, grid: Grid, rows: dict[str, list[int]]) -> None:
        self._grid, self._rows = grid, rows

    def info(self) -> TraceInfo:
        plain: dict[str, Any] = {key: self._text(key) for key in _TEXTS}
        plain |= {key: self._size(key) for key in _SIZES}
        return TraceInfo(
            **plain,
            measured_at=self._time("measured_at"),
            probe=self._probe(),
            accuracy=self._accuracy(),
            calibration=self._calibration(),
            angle_zero=self._angle_zero(),
            shaft_zero_deg=self.number("shaft_zero_deg") or 0.0,
            earlier_turns=round(self._size("earlier_turns") or 0),
            second_look=self._pairs("second_look"),
            complete=self._text("complete").lower() == "yes",
            simulated=self._text("simulated").lower() == "yes",
            filled_deg=self._pairs("filled_deg"),
            notes=tuple(unguarded(self._cell(row, 1)) for row in self._rows.get("note", [])),
        )

    def number(self, key: str) -> float | None:
        return self._number_at(self._rows[key][0], 1) if self._text(key) else None

    def _size(self, key: str) -> float | None:
        if (size := self.number(key)) is not None and size < 0:
            raise self._error(key, "cannot be negative")
        return size

    def _cell(self, row: int, column: int) -> str:
        return str(self._grid.cells[row, column]) if column < self._grid.cells.shape[1] else ""

    def _text(self, key: str) -> str:
        return unguarded(self._cell(self._rows[key][0], 1)) if key in self._rows else ""

    def _number_at(self, row: int, column: int) -> float:
        try:
            return parse_number(self._cell(row, column))
        except InputError as error:
            raise InputError(f"{self._grid.place(row)}: {error}") from error

    def _pairs(self, key: str) -> tuple[tuple[float, float], ...]:
        return tuple((self._number_at(row, 1), self._number_at(row, 2)) for row in self._rows.get(key, []))

    def _time(self, key: str) -> datetime | None:
        try:
            return datetime.fromisoformat(text) if (text := self._text(key)) else None
        except ValueError as error:
            raise self._error(key, "must be written like 2026-03-14T09:30:00") from error

    def _angle_zero(self) -> Any:
        if (zero := self._text("angle_zero").lower()) not in ("", "rig", "start"):
            raise self._error("angle_zero", 'must be "rig" or "start"')
        return zero

    def _accuracy(self) -> Accuracy | None:
        bounds = {key: bound for key in _BOUNDS if (bound := self.number(f"accuracy_{key}")) is not None}
        try:
            return Accuracy(**bounds) if bounds else None
        except InputError as error:
            raise InputError(f"{self._grid.name}, in the accuracy lines: {error}") from error

    def _calibration(self) -> Calibration | None:
        def named(key: str) -> str:
            return f"calibration_{key}"

        found: dict[str, Any] = {
            key: figure for key in _FIGURES if (figure := self.number(named(key))) is not None
        }
        waves = {
            key: [[self._number_at(row, at) for at in (1, 2, 3, 4)] for row in self._rows.get(named(key), [])]
            for key in _WAVES
        }
        made_at = self._time(named("made_at"))
        if not (made_at or found or any(waves.values())):
            return None
        # Without these, corrections would count as exact.
        needed = ["made_at", "leftover_mm", "leftover_deg", "play_deg", "stem_uncertainty_mm"]
        if missing := [named(key) for key in needed if not self._text(named(key))]:
            raise InputError(f'{self._grid.name}: the line "# {missing[0]}" is missing. Put it back.')
        assert made_at
        found |= {key: round(self.number(named(key)) or 0) for key in _COUNTS}
        found |= {"part": self._text(named("part")), "checked_at": self._time(named("checked_at"))}
        try:
            for key, rows in waves.items():
                found[key] = tuple(Wave(round(order), *rest) for order, *rest in rows)
            return Calibration(made_at, lapsed=self._text(named("lapsed")).lower() == "yes", **found)
        except InputError as error:
            raise InputError(f"{self._grid.name}, in the calibration lines: {error}") from error

    def _probe(self) -> Follower | None:
        kind: Any = self._text("probe").lower()
        sizes = self.number("probe_radius_mm") or 0.0, self.number("probe_offset_mm") or 0.0
        try:
            return Follower(kind, *sizes) if kind else None
        except ValueError as error:
            raise self._error("probe", f"is wrong: {error}") from error

    def _error(self, key: str, fault: str) -> InputError:
        return InputError(f"{self._grid.place(self._rows[key][0])}: {key} {fault}. Correct that line.")

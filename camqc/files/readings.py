"""camqc's own file of readings: a CSV with one `# key,value` line for each thing known about them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise
from pathlib import Path

import numpy as np

from camqc.errors import InputError
from camqc.files.atomic import write_atomically
from camqc.files.readings_header import Header, header_key, info_rows
from camqc.files.spreadsheet import Cell, csv_text, guarded, marked_for_excel, unguarded
from camqc.files.tables.cells import unit_marks
from camqc.files.tables.delimited import grid_from_text
from camqc.files.tables.grid import Grid
from camqc.files.tables.table import Table, find_tables
from camqc.kinematics.motion import FloatArray
from camqc.readings.trace import Trace, TraceInfo, Workpiece

FORMAT = 1
SHAFT_FORMAT = 2  # a line that lists the lobes, then a format 1 for each

_TITLE = "camqc readings"
_TITLE_LINE = re.compile(r'(?im)^\W*camqc\sreadings[" ]*([,;\t|]?)')
_HEADINGS = ("angle_deg", "lift_mm")


def save_readings(readings: Trace | Workpiece, path: Path | str, *, decimal_comma: bool = False) -> None:
    write_atomically(Path(path), readings_content(readings, decimal_comma=decimal_comma))


def readings_content(readings: Trace | Workpiece, *, decimal_comma: bool = False) -> str:
    """The file of one cam, or of a whole shaft."""
    if isinstance(readings, Trace):
        text = readings_to_text(readings, decimal_comma=decimal_comma)
    else:
        text = shaft_readings_to_text(readings, decimal_comma=decimal_comma)
    return marked_for_excel(text)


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
    if Header(grid, {"title": titles}).number("title") != SHAFT_FORMAT:
        return None
    titles.append(len(grid.cells))
    head = grid.cells[: titles[1]]
    names = [unguarded(cells[1]) for cells in head if header_key(cells[0]) == "holds"]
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
    header: list[list[Cell]] = [
        [f"# {_TITLE}", FORMAT],
        *info_rows(trace.info),
        ["# readings", len(angles)],
        [*_HEADINGS],
    ]
    return csv_text(chain(header, zip(angles, lifts, strict=True)), decimal_comma=decimal_comma)


def journal_header(info: TraceInfo) -> str:
    """The start of a file that grows by `journal_row`. It has no count, so it reads back as incomplete."""
    return marked_for_excel(
        csv_text([[f"# {_TITLE}", FORMAT], *info_rows(replace(info, complete=False)), _HEADINGS])
    )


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
        if set(_HEADINGS) <= set(keys := [header_key(cell) for cell in cells]):
            break
        entries.setdefault(keys[0], []).append(row)
    else:
        keys = []
    header = Header(grid, entries)
    if (version := header.number(header_key(_TITLE))) != FORMAT:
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

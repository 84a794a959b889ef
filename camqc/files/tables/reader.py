"""A file of any supported kind as grids or tables. Its content says which kind, never its name."""

from pathlib import Path

from camqc.errors import InputError
from camqc.files.drawing_kind import is_drawing
from camqc.files.tables.delimited import grid_from_text
from camqc.files.tables.grid import Grid
from camqc.files.text import decode, read_bytes

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_content(path: Path | str) -> str | list[Grid]:
    """The text of a text file, or the sheets of a workbook."""
    data, source = read_bytes(path), Path(path).name
    if is_drawing(data, source):
        raise InputError(
            f"{source} is a DXF drawing, and a table is needed here. Give a CSV file or a workbook."
        )
    return content_of(data, source)


def content_of(data: bytes, source: str) -> str | list[Grid]:
    if not data.startswith(_WORKBOOK_STARTS):
        return decode(data, source)
    from camqc.files.tables.workbook import workbook_grids

    return workbook_grids(data, source)


def read_grids(path: Path | str) -> list[Grid]:
    content = read_content(path)
    return [grid_from_text(content, Path(path).name)] if isinstance(content, str) else content

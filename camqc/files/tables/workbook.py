"""The sheets of an xlsx, xls or ods workbook as grids."""

import io
import re
import zipfile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from camqc.errors import InputError
from camqc.files.tables.grid import Grid, check_size, to_cells
from camqc.files.text import LARGEST_BYTES


def workbook_grids(data: bytes, source: str) -> list[Grid]:
    """Every sheet that the workbook's owner can see."""
    try:
        if data.startswith(b"PK"):
            _check_unpacked_size(data, source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _grid(workbook, sheet.name, source)
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    except (InputError, KeyboardInterrupt):
        raise
    except PasswordError as error:
        raise InputError(f"{source} is locked with a password. Save a copy without one.") from error
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise InputError(
            f"{source} is damaged, or is not a workbook. Save the table again as xlsx or CSV."
        ) from error


def _grid(workbook: CalamineWorkbook, name: str, source: str) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    check_size(source, last_row + 1, last_column + 1)
    rows = ([_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False))
    return Grid(source, to_cells(rows, source), sheet=name)


def _text(cell: object) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).replace("\ufeff", "")


def _check_unpacked_size(data: bytes, source: str) -> None:
    """The reader lays a sheet out in full, so one stray cell far away could use up all memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_BYTES:
            raise InputError(
                f"{source} unpacks to over {LARGEST_BYTES // 10**6} MB. Copy the table alone to a new file."
            )
        for member in archive.infolist():
            if "worksheets/" in member.filename and member.filename.endswith(".xml"):
                check_size(source, *_xlsx_extent(archive.read(member)))
            elif member.filename == "content.xml":
                for sheet in archive.read(member).split(b"</table:table>"):
                    check_size(source, *_ods_extent(sheet))


def _xlsx_extent(sheet: bytes) -> tuple[int, int]:
    rows = columns = 0
    for cell in re.finditer(rb' r="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>', sheet):
        rows, columns = max(rows, int(cell[2])), max(columns, _column_number(cell[1]))
    return rows, columns


def _ods_extent(sheet: bytes) -> tuple[int, int]:
    """Up to the last cell with a value. A sheet ends with a million empty rows, written as one."""
    rows = columns = row = column = 0
    for tag in re.finditer(rb"<table:table-(row|cell)(?=[\s/>])([^<>]*)>", sheet):
        repeated = re.search(rb'-repeated="(\d{1,18})"', tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in tag[2]:
                rows, columns = row, max(columns, column)
    return rows, columns


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number

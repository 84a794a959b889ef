"""CSV that a spreadsheet opens as it was meant: numbers as numbers, and text never as a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable
from urllib.parse import quote, unquote

Cell = str | float | None

# A spreadsheet runs =1+1, drops the zeros of 0042, and makes a date of 3-4 or MAR-1.
_WOULD_CHANGE = re.compile(
    r"""[-+=@'".,($\d]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d""",
    re.IGNORECASE,
)
# What would break a line, be trimmed, or start a formula if the line were split at the other delimiter.
_WOULD_BREAK = re.compile(
    r"[\x00-\x1f\x7f\ud800-\udfff\ufeff\u200b-\u200f\u2060]|^\s|\s$|%(?=[0-9A-Fa-f]{2})|[,;](?=[\s\"]*[-+=@])"
)


def guarded(text: str) -> str:
    """The text in a form that a spreadsheet keeps as it is. `unguarded` gives it back."""
    escaped = _WOULD_BREAK.sub(lambda found: quote(found[0], errors="surrogatepass"), text)
    return f"'{escaped}" if _WOULD_CHANGE.match(escaped) else escaped


def unguarded(cell: str) -> str:
    try:
        return unquote(cell.removeprefix("'"), errors="surrogatepass")
    except UnicodeDecodeError:  # typed in by hand, so not an escape of ours
        return cell


def csv_text(rows: Iterable[Iterable[Cell]], *, decimal_comma: bool = False) -> str:
    """Numbers keep every digit; None and NaN are blank. Users' text must be `guarded` first.

    With `decimal_comma`, cells are parted by semicolons, as spreadsheets in such countries expect.
    """
    out = io.StringIO()
    writer = csv.writer(out, delimiter=";" if decimal_comma else ",", lineterminator="\n")
    mark = "," if decimal_comma else "."
    writer.writerows([cell if isinstance(cell, str) else _number(cell, mark) for cell in row] for row in rows)
    return out.getvalue()


def marked_for_excel(text: str) -> str:
    """Excel takes UTF-8 for a legacy code page unless it is marked. Scripts are happier with no mark."""
    return text if text.isascii() else f"\ufeff{text}"


def _number(value: float | None, mark: str) -> str:
    if value is None or not math.isfinite(value):
        return ""
    return repr(float(value)).removesuffix(".0").replace(".", mark)

"""Numbers in cells, as people and spreadsheets write them."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from camqc.kinematics.motion import FloatArray

UNIT_MARK = r"""(?i:[mcuµμn]?m|мм|мкм|in(?:ch(?:es)?)?\.?|thou|mils?|["″”]
    |[°º˚](?:\ ?(?:ca|kw))?|deg(?:rees?)?\.?|grad|rad|m?s|px)"""
_NUMBER = re.compile(
    rf"""(?P<sign>[-+−–]?)\ ?
    (?: (?P<plain>(?:\d+[.,]\d+|\d+\.?|[.,]\d+)(?:[eEdD][-+−]?\d+)?)
      | (?P<whole>[1-9]\d{{0,2}}(?P<group>[.,'’\s])\d{{3}}(?:(?P=group)\d{{3}})*)
        (?:(?!(?P=group))[.,](?P<fraction>\d+))?
      | (?P<degrees>\d+)°\s*(?P<minutes>[0-5]?\d)['′](?:\s*(?P<seconds>[0-5]?\d)["″])?
    )\s*(?P<mark>{UNIT_MARK})?""",
    re.VERBOSE,
)
_EXPONENT = str.maketrans(",dD−", ".ee-")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋－", "0123456789.,+-")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}(?!\d|[eE])")
_CELLS_AT_ONCE = 256
_LARGEST = 1e300  # so that sums of cells cannot overflow
_NOT_IN_PLAIN_NUMBERS = re.compile(r"[^-+.,0-9eE]")
_NO_VALUE = {"", "-", "--", "---", "–", "—", "?", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or says that there is no value."""
    return cell.lower() in _NO_VALUE


def read_cell(cell: str) -> tuple[float, str]:
    """The number in a cell, or NaN, and its unit mark. A lone point or comma is the decimal mark."""
    # A spreadsheet marks a number kept as text with ' or ="...".
    bare = cell[2:-1] if cell.startswith('="') else cell.removeprefix("'")
    found = _NUMBER.fullmatch(bare if bare.isascii() else bare.translate(_FULL_WIDTH))
    if not found:
        return math.nan, ""
    mark = found["mark"] or ""
    if found["plain"]:
        value = float(found["plain"].translate(_EXPONENT))
    elif found["whole"]:
        value = float(f"{found['whole'].replace(found['group'], '')}.{found['fraction'] or 0}")
    else:
        value, mark = (
            int(found["degrees"]) + int(found["minutes"]) / 60 + int(found["seconds"] or 0) / 3600,
            "°",
        )
    if not math.isfinite(value):
        return math.nan, ""
    return -value if found["sign"] not in "+" else value, mark


def is_number(cell: str) -> bool:
    return not math.isnan(read_cell(cell)[0])


def read_numbers(cells: Sequence[str]) -> FloatArray:
    """The number in each cell of a column, and NaN where there is none."""
    values = np.empty(len(cells))
    for start in range(0, len(cells), _CELLS_AT_ONCE):
        values[start : start + _CELLS_AT_ONCE] = _some_numbers(cells[start : start + _CELLS_AT_ONCE])
    values[np.abs(values) > _LARGEST] = np.nan
    return values


def _some_numbers(cells: Sequence[str]) -> list[float]:
    if "_" not in "".join(cells):  # float() would take 1_0 for ten
        with suppress(ValueError):
            return list(map(float, cells))
    return list(map(_quick_number, cells))


def _quick_number(cell: str) -> float:
    if not cell or "_" in cell:
        return math.nan
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return read_cell(cell)[0]


def unit_marks(cells: Sequence[str]) -> set[str]:
    """The units written after numbers in these cells."""
    if not _NOT_IN_PLAIN_NUMBERS.search("".join(cells)):
        return set()
    return {read_cell(cell)[1] for cell in cells if cell and not cell[-1].isdigit()} - {""}


def with_thousands(cells: Sequence[str], values: FloatArray) -> FloatArray:
    """The values again, with 1,050 as 1050 if the rest of the column shows that this is what it means."""
    # Misread, such a column would drop from 999 to 1.001. One that hovers round 100.001 is as it seems.
    if not (np.abs(values) >= 100).any() or np.nanmax(values) - np.nanmin(values) < 50:
        return values
    for mark in ",.":
        marked = []
        for at, cell in enumerate(cells):
            if mark in cell and abs(values[at]) < 1000:
                if not _THOUSANDS.match(cell):
                    break
                marked.append(at)
        else:
            grouped = values.copy()
            grouped[marked] = np.round(grouped[marked] * 1000)
            if marked and _roughness(grouped) < 0.9 * _roughness(values):
                return grouped
    return values


def _roughness(values: FloatArray) -> float:
    known = values[~np.isnan(values)]
    return float(np.abs(np.diff(known)).sum() / (np.ptp(known) or 1.0))

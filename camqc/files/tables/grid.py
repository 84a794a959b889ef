"""A sheet or a text file as a rectangle of text cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from camqc.errors import InputError
from camqc.files.tables.cells import read_numbers
from camqc.kinematics.motion import FloatArray

MOST_ROWS = 2_000_000
MOST_CELLS = 30_000_000
MOST_ACROSS = 100_000
_ROWS_AT_ONCE = 500  # few enough that the garbage collector has little to look through

Cells = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Grid:
    """`cells[row, column]` is trimmed text. Blank rows are kept, so row 0 is line 1."""

    source: str
    cells: Cells
    sheet: str = ""  # empty for text
    delimiter: str = ""  # empty for a sheet
    turned: bool = False  # whether these rows are the file's columns
    rows_above: int = 0  # in the file, where this is a piece of it

    @cached_property
    def values(self) -> FloatArray:
        """The number in each cell, and NaN where there is none."""
        return read_numbers(self.cells.ravel().tolist()).reshape(self.cells.shape)

    @property
    def name(self) -> str:
        return f'{self.source}, sheet "{self.sheet}"' if self.sheet else self.source

    def line(self, row: int) -> str:
        return f"{'column' if self.turned else 'row' if self.sheet else 'line'} {self.rows_above + row + 1}"

    def place(self, row: int) -> str:
        """The file and line, to start a message with."""
        return f"{self.name}, {self.line(row)}"


def check_size(source: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS + 1000:  # titles and headings come on top
        raise InputError(f"{source} has over {MOST_ROWS:,} rows. Keep only the readings of one cam.")
    if columns > MOST_ACROSS:
        raise InputError(f"{source} has over {MOST_ACROSS:,} cells in a row. Put the readings in a column.")
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{source} spreads over more than {MOST_CELLS:,} cells. Copy the table alone to a new file."
        )


def to_cells(rows: Iterable[Sequence[str]], source: str) -> Cells:
    """Rows of any lengths as one trimmed rectangle."""
    remaining = iter(rows)
    pieces: list[Cells] = []
    height = width = 0
    while chunk := list(islice(remaining, _ROWS_AT_ONCE)):
        height, width = height + len(chunk), max(width, *map(len, chunk))
        check_size(source, height, width)
        piece = np.full((len(chunk), width), "", dtype=object)
        for at, column in enumerate(zip_longest(*chunk, fillvalue="")):
            piece[:, at] = list(map(str.strip, column))
        pieces.append(piece)
    cells = np.full((height, max(width, 1)), "", dtype=object)
    for at, piece in enumerate(pieces):
        cells[at * _ROWS_AT_ONCE : (at + 1) * _ROWS_AT_ONCE, : piece.shape[1]] = piece
    return cells

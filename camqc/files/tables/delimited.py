"""Text as a grid: find what parts the cells, and split at it."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from camqc.files.tables.brackets import without_brackets
from camqc.files.tables.cells import UNIT_MARK, is_number
from camqc.files.tables.grid import MOST_ACROSS, Grid, check_size, to_cells
from camqc.files.text import with_line_feeds

COMMENT_MARKS = ("#", "//", "%", "!")
SPACES = " "

_SAMPLE_LINES = 40
_LONG_TEXT = 1_000_000
_LONGEST_QUOTED_LINES = 20
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x0c]")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_STARTS_WITH_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d")
_TRAILING_COMMENT = re.compile(r" +(?:#|//) .*")
_WORD = re.compile(rf'"[^"]*"(?!\S) | \S*\d\s{UNIT_MARK}(?!\S) | \S+', re.VERBOSE)
_HEADING_WORD = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|\S+')


def grid_from_text(text: str, source: str, delimiter: str | None = None) -> Grid:
    """`source` names the text in messages."""
    text = with_line_feeds(text)
    if not text.isascii():
        text = _INVISIBLE.sub("", text)
    check_size(source, text.count("\n"), 1)
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    lines = _bare_lines(text)
    sample = _sample(lines)
    if not delimiter and sample and all(line.find(";") == len(line.rstrip()) - 1 for line in sample[1:-1]):
        lines = [line.rstrip().removesuffix(";") for line in lines]  # it ends rows, as in MATLAB
        sample = _sample(lines)
    delimiter = delimiter or _find_delimiter(lines, sample)
    if len(text) > _LONG_TEXT:  # before the splitting, which takes the time
        typical = max(filter(None, lines[len(lines) // 2 :][:2]), key=len, default=lines[0])
        cells = typical.split(None if delimiter == SPACES else delimiter, MOST_ACROSS)
        check_size(source, len(lines), len(cells))
    rows = _split_at_spaces(lines, sample) if delimiter == SPACES else _split(lines, delimiter)
    grid = Grid(source, to_cells(rows, source), delimiter=delimiter)
    return _with_tabbed_headings(grid, sample) if delimiter == "\t" else grid


def _bare_lines(text: str) -> list[str]:
    """The lines, less the brackets round rows and the comments after them."""
    lines = without_brackets(text).removesuffix("\n").split("\n")
    if " # " in text or " // " in text:
        lines = [
            _TRAILING_COMMENT.sub("", line) if _STARTS_WITH_NUMBER.match(line) else line for line in lines
        ]
    return lines


def _sample(lines: list[str]) -> list[str]:
    """Lines from all through the text that may hold readings."""
    filled = list(filter(None, lines))
    spread = filled[:: len(filled) // _SAMPLE_LINES | 1]
    return [
        line[:2000]
        for line in spread
        if re.search(r"\d", line) and not line.lstrip().startswith(COMMENT_MARKS)
    ]


def _find_delimiter(lines: list[str], sample: list[str]) -> str:
    """The one that leaves most digits inside numbers. Commas and spaces have other uses, so come last."""
    numbered = [line for line in sample if _STARTS_WITH_NUMBER.match(line)]
    if 2 * len(numbered) > len(sample):
        sample = numbered  # or the 4711 of "Cam 4711" would vote for spaces
    digits = {}
    for mark in "\t;|,":
        if 2 * sum(mark in line for line in sample) > len(sample):
            rows = _split(sample, mark)
            digits[mark] = sum(_digits(cell.strip()) for row in rows for cell in row if not _is_spaced(cell))
    digits[SPACES] = sum(_digits(cell.strip('"')) for line in sample for cell in line.split())
    most = max(digits.values())
    for mark, count in digits.items():
        if count == most or (mark in "\t;|" and count > 0.8 * most):
            return SPACES if mark == "," and _is_one_column(lines, sample) else mark
    return SPACES


def _is_spaced(cell: str) -> bool:
    # "5 100" may be one number, but is no evidence against spaces as the delimiter.
    return " " in cell and bool(re.search(r"\d \d", cell))


def _digits(cell: str) -> int:
    return sum(map(str.isdigit, cell)) if is_number(cell) else 0


def _is_one_column(lines: list[str], sample: list[str]) -> bool:
    """Whether lines such as 0,25 are single numbers. As pairs, their first halves would not repeat."""
    pairs = [line for line in sample if "," in line and is_number(line.strip())]
    if 2 * len(pairs) <= len(sample):
        return False
    if any(re.match(r"\D+,\D", line) and not line.startswith(COMMENT_MARKS) for line in lines[:5]):
        return False
    firsts = [line.partition(",")[0] for line in lines[:2000] if "," in line]
    if any(re.search(r",0\d", line) for line in pairs) and len(set(firsts)) < len(firsts) - 1:
        return True
    return 4 * sum(map(str.__eq__, firsts, firsts[1:])) > len(firsts) or len(set(firsts)) < len(firsts) / 1.5


def _split(lines: list[str], delimiter: str) -> Iterator[list[str]]:
    taken = 0
    for at, line in enumerate(lines):
        if at < taken:
            yield []
        elif '"' not in line:
            yield line.split(delimiter)
        else:
            row, count = _quoted_row(lines[at : at + _LONGEST_QUOTED_LINES], delimiter)
            taken = at + count
            yield row


def _quoted_row(lines: list[str], delimiter: str) -> tuple[list[str], int]:
    """The first row and the lines it takes. A stray quotation mark must not swallow the rows after it."""
    for count, strict in ((len(lines), True), (1, False)):
        reader = csv.reader(
            (f"{line}\n" for line in lines[:count]), delimiter=delimiter, skipinitialspace=True, strict=strict
        )
        try:
            row = next(reader)
        except csv.Error:
            continue
        if not any(is_number(line.partition(delimiter)[0]) for line in lines[1 : reader.line_num]):
            return row, reader.line_num
    return lines[0].split(delimiter), 1


def _split_at_spaces(lines: list[str], sample: list[str]) -> Iterator[list[str]]:
    widths = Counter(len(_WORD.findall(line)) for line in sample)
    width = max(widths, key=widths.__getitem__, default=1)
    for line in lines:
        words = line.split()
        if len(words) == width and words[0][-1].isdigit() and words[-1][-1].isdigit() and '"' not in line:
            yield words
            continue
        words = [_unquoted(word) for word in _WORD.findall(line)]
        is_data = _STARTS_WITH_NUMBER.match(line) or (len(words) == width and is_number(words[-1]))
        yield words if is_data and not line.lstrip().startswith(COMMENT_MARKS) else _headings(line, width)


def _headings(line: str, width: int) -> list[str]:
    """One cell a column if the words can be dealt out so; otherwise the whole line in one."""
    bare = line.strip().lstrip("#/%! \t")
    for cells in (re.split(r"\s*\t\s*|\s{2,}", bare), re.split("[,;]", bare), _HEADING_WORD.findall(bare)):
        if len(cells) == width:
            return [_unquoted(cell) for cell in cells]
    return bare.split() if len(bare.split()) == width else [line]


def _unquoted(cell: str) -> str:
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _with_tabbed_headings(grid: Grid, sample: list[str]) -> Grid:
    """Close up headings that were lined up by eye with extra tabs, where the numbers were not."""
    width = max((line.count("\t") + 1 for line in sample), default=0)
    for row in grid.cells[:50]:
        words = [cell for cell in row if cell]
        if len(words) == width and any(row[width:]) and not any(map(is_number, words)):
            row[:] = words + [""] * (len(row) - width)
    return grid

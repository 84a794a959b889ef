"""Pieces of a page, each of known height, and their flow from one page to the next."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF

from camqc.inspection.result import Outcome
from camqc.reports.pdf.canvas import Align, Canvas
from camqc.reports.pdf.lettering import BODY, HEADING, MUTED, Style

_GUTTER = 8.0
_WIDEST_FITTED = 105.0  # a longer text is wrapped


@dataclass(frozen=True)
class Block:
    height: float
    draw: Callable[[Canvas, QRectF], None]
    keep_with_next: bool = False
    after_break: "Block | None" = None  # goes first if this block starts a page, as a table's headings do


@dataclass(frozen=True)
class TableColumn:
    heading: str
    share: float  # of the table's width
    align: Align = "left"


@dataclass(frozen=True)
class Density:
    """How closely a table is set."""

    style: Style
    padding: float  # above and below a row
    gutter: float


class Missing(str):
    """A cell that stands in for an outcome."""


ROOMY, CLOSE, TIGHT = (
    Density(BODY, 2.5, _GUTTER),
    Density(Style(7.5), 1.3, 5.0),
    Density(Style(6.5), 0.4, 4.0),
)


def paginate(blocks: Sequence[Block], page_height: float, head: Sequence[Block] = ()) -> list[list[Block]]:
    """`head` starts each page after the first."""
    pages: list[list[Block]] = [[]]
    used = 0.0
    for at, block in enumerate(blocks):
        if at and blocks[at - 1].keep_with_next and used + block.height <= page_height:
            end = at  # its group has been placed, even if that is longer than a page
        else:
            end = next((to for to in range(at, len(blocks)) if not blocks[to].keep_with_next), len(blocks))
        if used and used + sum(each.height for each in blocks[at : end + 1]) > page_height:
            pages.append([*head, *filter(None, [block.after_break])])
            used = sum(each.height for each in pages[-1])
        pages[-1].append(block)
        used += block.height
    return pages


def draw_down(canvas: Canvas, area: QRectF, blocks: Iterable[Block]) -> None:
    top = area.top()
    for block in blocks:
        block.draw(canvas, QRectF(area.left(), top, area.width(), block.height))
        top += block.height


def side_by_side(*columns: tuple[float, Sequence[Block]]) -> Block:
    """Each column is a width and its blocks."""

    def draw(canvas: Canvas, area: QRectF) -> None:
        left = area.left()
        for width, blocks in columns:
            draw_down(canvas, QRectF(left, area.top(), width, area.height()), blocks)
            left += width

    return Block(max(sum(block.height for block in blocks) for _, blocks in columns), draw)


def space(height: float) -> Block:
    return Block(height, lambda _canvas, _area: None, keep_with_next=True)


def heading(text: str) -> Block:
    def draw(canvas: Canvas, area: QRectF) -> None:
        canvas.text(area.left(), area.top() + 10, text, HEADING)

    return Block(HEADING.line_height + 13, draw, keep_with_next=True)


def labelled(
    label: str, text: str, width: float, label_width: float, *, style: Style = BODY, most_lines: int = 12
) -> Block:
    lines = style.wrapped(text, width - label_width - _GUTTER, most_lines)

    def draw(canvas: Canvas, area: QRectF) -> None:
        canvas.text(area.left(), area.top(), label, replace(MUTED, size=style.size))
        canvas.paragraph(area.left() + label_width, area.top(), lines, style)

    return Block(len(lines) * style.line_height + 2, draw)


def paragraph(text: str, width: float, style: Style = BODY, most_lines: int = 12) -> Block:
    lines = style.wrapped(text, width, most_lines)
    return Block(
        len(lines) * style.line_height + 3,
        lambda canvas, area: canvas.paragraph(area.left(), area.top() + 3, lines, style),
    )


def table(
    columns: Sequence[TableColumn],
    rows: Iterable[Sequence[str | Outcome]],
    width: float,
    density: Density = ROOMY,
) -> list[Block]:
    """A row may have one cell more than there are columns: a remark, which goes under it.

    A heading may be broken with a newline.
    """
    headings = [column.heading for column in columns]
    head = replace(_row(columns, headings, width, density, is_head=True), keep_with_next=True)
    return [head, *(replace(_row(columns, row, width, density), after_break=head) for row in rows)]


def fitted_columns(
    headings: Sequence[tuple[str, Align]],
    rows: Sequence[Sequence[str | Outcome]],
    width: float,
    density: Density,
) -> tuple[list[TableColumn], Density]:
    """Each as wide as its cells, so that no number is broken. The type shrinks if they would not fit."""
    style, bold = density.style, replace(density.style, bold=True)

    def needed(cell: str) -> float:
        if isinstance(cell, Outcome | Missing):
            return bold.width(cell.capitalize()) + 1.5 * style.size
        return min(style.width(cell), _WIDEST_FITTED)

    widths = [
        max(map(needed, {*heading.split("\n"), *(row[at] for row in rows)})) + density.gutter + 1
        for at, (heading, _) in enumerate(headings)
    ]
    if (shrink := width / sum(widths)) < 1:  # fonts come in tenths of a point, so round down
        smaller = replace(style, size=math.floor(10 * style.size * shrink) / 10)
        density = replace(density, style=smaller, gutter=density.gutter * shrink)
    spare = max(width - sum(widths), 0.0) / len(widths)
    shares = [(each + spare) / max(width, sum(widths)) for each in widths]
    return [
        TableColumn(text, share, align) for (text, align), share in zip(headings, shares, strict=True)
    ], density


def _row(
    columns: Sequence[TableColumn],
    cells: Sequence[str | Outcome],
    width: float,
    density: Density,
    *,
    is_head: bool = False,
) -> Block:
    muted, gutter = replace(density.style, colour="muted"), density.gutter
    style, outcome = (
        muted if is_head else density.style,
        next((each for each in cells if isinstance(each, Outcome)), None),
    )
    is_missing = any(isinstance(each, Missing) for each in cells)
    tint = Outcome.INCONCLUSIVE if is_missing else outcome if outcome is not Outcome.PASS else None
    wrapped = [
        [
            line
            for text in (cell.split("\n") if is_head else [cell])
            for line in style.wrapped(text, column.share * width - gutter, 3)
        ]
        for column, cell in zip(columns, cells, strict=False)
    ]
    remark = [
        line for cell in cells[len(columns) :] if cell for line in muted.wrapped(cell, width - 2 * gutter, 4)
    ]
    cells_height = max(map(len, wrapped)) * style.line_height

    def draw(canvas: Canvas, area: QRectF) -> None:
        if tint:
            canvas.box(area.adjusted(0, 0.25, 0, 0), tint, 0.07)
        left, top, radius = area.left() + gutter / 2, area.top() + density.padding, 0.525 * style.size
        for column, cell, lines in zip(columns, cells, wrapped, strict=False):
            if isinstance(cell, Outcome):
                canvas.badge(left + radius, top + style.line_height / 2, radius, cell)
                canvas.text(
                    left + 1.5 * style.size, top, cell.capitalize(), replace(style, bold=True, colour=cell)
                )
            elif isinstance(cell, Missing):
                canvas.text(
                    left + 1.5 * style.size, top, cell, replace(style, bold=True, colour="inconclusive")
                )
            else:
                x = left + (column.share * width - gutter if column.align == "right" else 0)
                canvas.paragraph(x, top, lines, style, column.align)
            left += column.share * width
        canvas.paragraph(area.left() + 1.5 * gutter, top + cells_height, remark, muted)
        canvas.line(
            area.left(), area.bottom(), area.left() + width, area.bottom(), "muted" if is_head else "border"
        )

    return Block(cells_height + len(remark) * muted.line_height + 2 * density.padding, draw)

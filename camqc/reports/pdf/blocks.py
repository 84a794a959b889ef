"""Pieces of a page, each of known height, and their flow from one page to the next."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF

from camqc.inspection.result import Outcome
from camqc.reports.pdf.canvas import Align, Canvas
from camqc.reports.pdf.lettering import BODY, HEADING, MUTED, STRONG, Style

_GUTTER = 8.0
_ROW_PADDING = 2.5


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


def paginate(blocks: Sequence[Block], page_height: float) -> list[list[Block]]:
    pages: list[list[Block]] = [[]]
    used = 0.0
    for at, block in enumerate(blocks):
        end = next(index for index in range(at, len(blocks)) if not blocks[index].keep_with_next)
        if used and used + sum(each.height for each in blocks[at : end + 1]) > page_height:
            pages.append([block.after_break] if block.after_break else [])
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
        canvas.text(area.left(), area.top(), label, MUTED)
        canvas.paragraph(area.left() + label_width, area.top(), lines, style)

    return Block(len(lines) * style.line_height + 2, draw)


def table(
    columns: Sequence[TableColumn], rows: Iterable[Sequence[str | Outcome]], width: float
) -> list[Block]:
    """A row may have one cell more than there are columns: a remark, which goes under it."""
    head = replace(_row(columns, [column.heading for column in columns], width, MUTED), keep_with_next=True)
    return [head, *(replace(_row(columns, row, width, BODY), after_break=head) for row in rows)]


def _row(columns: Sequence[TableColumn], cells: Sequence[str | Outcome], width: float, style: Style) -> Block:
    outcome = next((cell for cell in cells if isinstance(cell, Outcome)), None)
    wrapped = [
        style.wrapped(cell, column.share * width - _GUTTER, 3)
        for column, cell in zip(columns, cells, strict=False)
    ]
    remark = [
        line for cell in cells[len(columns) :] if cell for line in MUTED.wrapped(cell, width - 2 * _GUTTER, 4)
    ]
    cells_height = max(map(len, wrapped)) * style.line_height

    def draw(canvas: Canvas, area: QRectF) -> None:
        if outcome and outcome is not Outcome.PASS:
            canvas.box(area.adjusted(0, 0.25, 0, 0), outcome, 0.07)
        left, top = area.left() + _GUTTER / 2, area.top() + _ROW_PADDING
        for column, cell, lines in zip(columns, cells, wrapped, strict=False):
            if isinstance(cell, Outcome):
                canvas.badge(left + 4.2, top + style.line_height / 2, 4.2, cell)
                canvas.text(left + 12, top, cell.capitalize(), replace(STRONG, colour=cell))
            else:
                x = left + (column.share * width - _GUTTER if column.align == "right" else 0)
                canvas.paragraph(x, top, lines, style, column.align)
            left += column.share * width
        canvas.paragraph(area.left() + 1.5 * _GUTTER, top + cells_height, remark, MUTED)
        canvas.line(
            area.left(), area.bottom(), area.right(), area.bottom(), "border" if style is BODY else "muted"
        )

    return Block(cells_height + len(remark) * MUTED.line_height + 2 * _ROW_PADDING, draw)

"""A record's marks, drawn so that they survive a black and white copy."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF

from camqc.reports.pdf.blocks import Block
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import STRONG, Style
from camqc.reports.pdf.stationery import WIDTH

_STAMP = Style(11.0, bold=True, colour="surface")
_PADDING = 5.0
_MOST_LINES = 3  # of one mark, whose reason may be a user's essay


def mark_blocks(marks: Sequence[str], stamp: str = "", width: float = WIDTH) -> list[Block]:
    """In a black frame, under a black bar if there is a stamp."""
    lines = [line for each in marks for line in STRONG.wrapped(each, width - 22 - _PADDING, _MOST_LINES)]
    bar = _STAMP.line_height + 4 if stamp else 0.0
    height = bar + (len(lines) * STRONG.line_height + 2 * _PADDING if lines else 0.0)

    def draw(canvas: Canvas, area: QRectF) -> None:
        frame = QRectF(area.left(), area.top(), width, height)
        canvas.box(frame, "text")
        canvas.text(frame.center().x(), frame.top() + 2, stamp, _STAMP, "centre")
        if lines:
            canvas.box(inside := frame.adjusted(15, bar or 1.2, -1.2, -1.2), "surface")
            canvas.text(
                frame.left() + 7.5, inside.center().y() - _STAMP.line_height / 2, "!", _STAMP, "centre"
            )
            canvas.paragraph(frame.left() + 22, frame.top() + bar + _PADDING, lines, STRONG)

    return [Block(height + 7, draw)] if height else []

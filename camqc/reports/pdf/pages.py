"""Blocks laid out on numbered pages, each of which says whose it is."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QRectF

from camqc.inspection.result import Outcome
from camqc.reports.pdf.blocks import Block, draw_down, paginate
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import SMALL
from camqc.reports.pdf.paper import A4_POINTS, PDF_DOTS_PER_POINT, pdf_file

WIDTH = 511.0

_BODY = QRectF((A4_POINTS[0] - WIDTH) / 2, 40.0, WIDTH, 750.0)


@dataclass(frozen=True)
class Footer:
    """A loose page must still say which cam it is of, and how that cam did."""

    facts: Sequence[str]
    headline: str = ""
    verdict: Outcome | None = None  # colours the headline


Page = tuple[list[Block], Footer]


def pages_of(blocks: Sequence[Block], footer: Footer) -> list[Page]:
    return [(each, footer) for each in paginate(blocks, _BODY.height())]


def first_that_fits(layouts: Iterable[list[Block]]) -> list[Block]:
    """On one page; failing that, the last."""
    blocks: list[Block] = []
    for blocks in layouts:
        if sum(block.height for block in blocks) <= _BODY.height():
            break
    return blocks


def write_pages(pages: Sequence[Page], path: Path, title: str) -> None:
    with pdf_file(path, title) as (painter, writer):
        canvas = Canvas(painter, PDF_DOTS_PER_POINT)
        for number, (blocks, footer) in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            draw_down(canvas, _BODY, blocks)
            _draw_footer(canvas, footer, f"Page {number} of {len(pages)}")


def _draw_footer(canvas: Canvas, footer: Footer, numbering: str) -> None:
    top, style = _BODY.bottom() + 12, replace(SMALL, bold=True, colour=footer.verdict or "text")
    canvas.line(_BODY.left(), top - 3, _BODY.right(), top - 3, "border")
    canvas.text(_BODY.left(), top, footer.headline, style)
    indent = style.width(footer.headline) + 8 * bool(footer.headline)
    facts = " · ".join(SMALL.elided(each, 135) for each in footer.facts if each)
    canvas.text(_BODY.left() + indent, top, SMALL.elided(facts, WIDTH - indent - 60), SMALL)
    canvas.text(_BODY.right(), top, numbering, SMALL, "right")

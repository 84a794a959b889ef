"""Blocks laid out on numbered pages, each of which says whose it is."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path

from PySide6.QtCore import QRectF

from camqc.inspection.result import Outcome
from camqc.reports.pdf.blocks import Block, draw_down, paginate
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import SMALL, Style
from camqc.reports.pdf.marks import mark_blocks
from camqc.reports.pdf.paper import PDF_DOTS_PER_POINT, pdf_file
from camqc.reports.pdf.stationery import WIDTH, Stationery

_FOOTER_GAP = 7.0
_FOOTER_HEIGHT = _FOOTER_GAP + 2 * SMALL.line_height


@dataclass(frozen=True)
class Imprint:
    """A loose page must still say which cam it is of, how that cam did, and what is irregular about it."""

    facts: Sequence[str]
    headline: str = ""
    verdict: Outcome | None = None  # colours the headline
    _: KW_ONLY
    reference: str = ""  # by which the record and its part are found again
    marks: Sequence[str] = ()
    stamp: str = ""  # says that this is no certificate

    @property
    def mark_blocks(self) -> list[Block]:
        return mark_blocks(self.marks, self.stamp)


Page = tuple[list[Block], Imprint]


@dataclass(frozen=True)
class Document:
    """The same for a file, a printer and a preview."""

    title: str
    pages: Sequence[Page]
    stationery: Stationery

    @property
    def inked(self) -> QRectF:
        """The part of the paper that is drawn on."""
        return self.stationery.body.adjusted(-1, -1, 1, _FOOTER_HEIGHT)

    def draw(self, canvas: Canvas, number: int) -> None:
        """Pages count from 1."""
        (blocks, imprint), body = self.pages[number - 1], self.stationery.body
        if word := imprint.stamp:
            size = min(130.0, 0.95 * WIDTH * 10 / Style(10.0, bold=True).width(word))
            canvas.watermark(body.center(), word, Style(size, bold=True, colour="grid"))
        draw_down(canvas, body, blocks)
        _draw_footer(canvas, body, imprint, f"Page {number} of {len(self.pages)}", self.stationery.shop.name)

    def save(self, path: Path) -> None:
        with pdf_file(path, self.title, self.stationery.paper) as (painter, writer):
            canvas = Canvas(painter, PDF_DOTS_PER_POINT)
            for number in range(1, len(self.pages) + 1):
                if number > 1:
                    writer.newPage()
                self.draw(canvas, number)


def pages_of(blocks: Sequence[Block], imprint: Imprint, stationery: Stationery) -> list[Page]:
    """The blocks have the marks beside their verdict. Each later page starts with them."""
    return [(each, imprint) for each in paginate(blocks, stationery.body.height(), imprint.mark_blocks)]


def shortest(layouts: Iterable[list[Block]], imprint: Imprint, stationery: Stationery) -> list[Block]:
    """The first of those that take the fewest pages."""
    best, fewest = [], 0
    for blocks in layouts:
        if (count := len(pages_of(blocks, imprint, stationery))) < fewest or not fewest:
            best, fewest = blocks, count
        if fewest == 1:
            break
    return best


def _draw_footer(canvas: Canvas, body: QRectF, imprint: Imprint, numbering: str, shop: str) -> None:
    top, style = body.bottom() + _FOOTER_GAP, replace(SMALL, bold=True, colour=imprint.verdict or "text")
    canvas.line(body.left(), top - 3, body.right(), top - 3, "border")
    canvas.text(body.left(), top, imprint.headline, style)
    indent = style.width(imprint.headline) + 8 * bool(imprint.headline)
    facts = [each for each in imprint.facts if each]
    room = WIDTH - indent - 60
    for longest in (room, 200, 170, 130, 90, 60):
        if SMALL.width(said := " · ".join(SMALL.elided(each, longest) for each in facts)) <= room:
            break
    canvas.text(body.left() + indent, top, SMALL.elided(said, room), SMALL)
    canvas.text(body.right(), top, numbering, SMALL, "right")
    top += SMALL.line_height
    canvas.text(body.left(), top, imprint.reference, SMALL)
    canvas.text(
        body.right(), top, SMALL.elided(shop, WIDTH - SMALL.width(imprint.reference) - 16), SMALL, "right"
    )

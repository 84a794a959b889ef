"""A report's sections laid out on numbered pages, each of which says whose it is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from pathlib import Path

from PySide6.QtCore import QRectF

from camqc.inspection.record import Record
from camqc.inspection.result import Inspection, worst_outcome
from camqc.reports.pdf.blocks import Block, draw_down, paginate
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import SMALL
from camqc.reports.pdf.paper import A4_POINTS, PDF_DOTS_PER_POINT, pdf_file, start_drawing
from camqc.reports.pdf.report_sections import WIDTH, inspection_blocks, subject
from camqc.reports.pdf.report_summary import summary_blocks
from camqc.units import DisplayUnits

_BODY = QRectF((A4_POINTS[0] - WIDTH) / 2, 40.0, WIDTH, 750.0)


@dataclass(frozen=True)
class _Page:
    blocks: list[Block]
    inspection: Inspection | None  # None on a summary page


def write_report(records: Sequence[Record], path: Path, units: DisplayUnits | None) -> None:
    """A shaft or a batch gets a summary first."""
    start_drawing()
    inspections = [each for record in records for each in record.lobes.values()]
    sections = [
        _pages(
            inspection_blocks(each, units or each.part.display_units, record.caution if record.whole else ""),
            each,
        )
        for record in records
        for each in record.lobes.values()
    ]
    title = f"Cam inspection report: {subject(inspections[0])}"
    if len(inspections) > 1:
        title = f"Cam inspection report: {len(inspections)} inspections"
        summary = partial(summary_blocks, worst_outcome(each.verdict for each in records), inspections)
        shared_units = units or inspections[0].part.display_units
        # The summary's length does not depend on the page numbers in it, but they depend on its length.
        length = len(_pages(summary([0] * len(inspections), shared_units), None))
        firsts = list(accumulate(map(len, sections[:-1]), initial=length + 1))
        sections.insert(0, _pages(summary(firsts, shared_units), None))
    pages = [page for section in sections for page in section]
    with pdf_file(path, title) as (painter, writer):
        canvas = Canvas(painter, PDF_DOTS_PER_POINT)
        for number, page in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            draw_down(canvas, _BODY, page.blocks)
            _draw_footer(canvas, page.inspection, f"Page {number} of {len(pages)}")


def _pages(blocks: list[Block], inspection: Inspection | None) -> list[_Page]:
    return [_Page(each, inspection) for each in paginate(blocks, _BODY.height())]


def _draw_footer(canvas: Canvas, inspection: Inspection | None, numbering: str) -> None:
    """A loose page must still say which cam it is of, and how that cam did."""
    top = _BODY.bottom() + 12
    canvas.line(_BODY.left(), top - 3, _BODY.right(), top - 3, "border")
    canvas.text(_BODY.right(), top, numbering, SMALL, "right")
    if inspection is None:
        canvas.text(_BODY.left(), top, "Summary", SMALL)
        return
    info = inspection.trace.info
    facts = [SMALL.elided(text, 135) for text in (inspection.part.name, subject(inspection))]
    facts += [f"{info.measured_at:%Y-%m-%d %H:%M}"] if info.measured_at else []
    verdict = inspection.verdict.upper() + (", simulated" if info.simulated else "")
    style = replace(SMALL, bold=True, colour=inspection.verdict)
    canvas.text(_BODY.left(), top, verdict, style)
    canvas.text(_BODY.left() + style.width(verdict) + 8, top, " · ".join(filter(None, facts)), SMALL)

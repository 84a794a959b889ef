"""Which pages a report has: of a cam, of a shaft and its lobes, or of a batch."""

from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from camqc.analysis.card_request import CardRequest
from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.reports.measured_card import record_card
from camqc.reports.pdf.heads import record_footer, subject
from camqc.reports.pdf.pages import Footer, Page, pages_of, write_pages
from camqc.reports.pdf.paper import start_drawing
from camqc.reports.pdf.report_sections import inspection_blocks
from camqc.reports.pdf.report_service import shaft_service_blocks
from camqc.reports.pdf.report_shaft import shaft_blocks
from camqc.reports.pdf.report_summary import summary_blocks
from camqc.units import DisplayUnits


def write_report(
    records: Sequence[Record],
    path: Path,
    units: DisplayUnits | None,
    request: CardRequest,
    *,
    all_lobes: bool,
) -> None:
    """A batch gets a summary first."""
    start_drawing()

    def summary(firsts: Sequence[int]) -> list[Page]:
        return pages_of(summary_blocks(records, firsts), Footer(["Summary"])) if len(records) > 1 else []

    # The summary's length does not depend on the page numbers in it, but they depend on its length.
    length, pages, firsts = len(summary([0] * len(records))), list[Page](), []
    for record in records:
        firsts.append(length + len(pages) + 1)
        pages += _record_pages(
            record, units or record.part.display_units, request, firsts[-1], all_lobes=all_lobes
        )
    whose = subject(records[0].first.trace.info, with_lobe=not records[0].is_shaft)
    title = f"Cam inspection report: {f'{len(records)} inspections' if len(records) > 1 else whose}"
    write_pages(summary(firsts) + pages, path, title)


def _record_pages(
    record: Record, units: DisplayUnits, request: CardRequest, first: int, *, all_lobes: bool
) -> list[Page]:
    card = record_card(record, request)
    is_asked = request != CardRequest()
    sections = {
        name: pages_of(
            inspection_blocks(record, name, card, units, with_figures=is_asked),
            record_footer(record, name * record.is_shaft),
        )
        for name, each in record.lobes.items()
        if all_lobes or not record.is_shaft or each.verdict is not Outcome.PASS
    }
    pages = [page for section in sections.values() for page in section]
    if not record.is_shaft:
        return pages

    def opening(length: int) -> list[Page]:
        firsts = accumulate(map(len, sections.values()), initial=first + length)
        blocks = shaft_blocks(record, card, units, dict(zip(sections, firsts, strict=False)))
        return pages_of([*blocks, *shaft_service_blocks(record, units)], record_footer(record))

    front = opening(1)
    return (front if len(front) == 1 else opening(len(front))) + pages

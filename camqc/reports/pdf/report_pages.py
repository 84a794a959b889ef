"""Which pages a report has: of a cam, of a shaft and its lobes, or of a batch."""

from collections.abc import Sequence
from itertools import accumulate

from camqc.analysis.card_request import CardRequest
from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.reports.measured_card import record_card
from camqc.reports.pdf.heads import record_imprint
from camqc.reports.pdf.pages import Document, Page, pages_of, shortest
from camqc.reports.pdf.report_sections import inspection_layouts
from camqc.reports.pdf.report_shaft import shaft_pages
from camqc.reports.pdf.report_summary import summary_pages
from camqc.reports.pdf.stationery import Stationery
from camqc.reports.record_rows import subject
from camqc.units import DisplayUnits


def report(
    records: Sequence[Record],
    units: DisplayUnits | None,
    request: CardRequest,
    stationery: Stationery,
    *,
    all_lobes: bool = False,
    left_out: Sequence[str] = (),
) -> Document:
    """Several get a summary first."""

    def summary(firsts: Sequence[int]) -> list[Page]:
        return summary_pages(records, firsts, len(left_out), stationery) if len(records) > 1 else []

    # The summary's length does not depend on the page numbers in it, but they depend on its length.
    length, pages, firsts = len(summary([0] * len(records))), list[Page](), []
    for record in records:
        firsts.append(length + len(pages) + 1)
        shown = units or record.part.display_units
        pages += _record_pages(record, shown, request, stationery, firsts[-1], all_lobes=all_lobes)
    whose = f"{len(records)} inspections" if len(records) > 1 else subject(records[0])
    return Document(f"Cam inspection report: {whose}", summary(firsts) + pages, stationery)


def _record_pages(
    record: Record,
    units: DisplayUnits,
    request: CardRequest,
    stationery: Stationery,
    first: int,
    *,
    all_lobes: bool,
) -> list[Page]:
    card = record_card(record, request)
    is_asked = request != CardRequest()

    def section(name: str) -> list[Page]:
        imprint = record_imprint(record, name * record.is_shaft)
        layouts = inspection_layouts(record, name, card, units, stationery, with_figures=is_asked)
        return pages_of(shortest(layouts, imprint, stationery), imprint, stationery)

    sections = {
        name: section(name)
        for name, each in record.lobes.items()
        if all_lobes or not record.is_shaft or each.verdict is not Outcome.PASS
    }
    pages = [page for each in sections.values() for page in each]
    if not record.is_shaft:
        return pages

    def opening(length: int) -> list[Page]:
        firsts = accumulate(map(len, sections.values()), initial=first + length)
        return shaft_pages(record, card, units, dict(zip(sections, firsts, strict=False)), stationery)

    front = opening(1)
    return (front if len(front) == 1 else opening(len(front))) + pages

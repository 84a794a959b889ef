"""What a report says of a cam in its machine."""

from dataclasses import replace

from camqc.inspection.record import Record
from camqc.inspection.result import Inspection
from camqc.reports.figures.curves import Curves
from camqc.reports.figures.service import service_figures
from camqc.reports.pdf.blocks import ROOMY, Block, fitted_columns, heading, paragraph, table
from camqc.reports.pdf.canvas import Align
from camqc.reports.pdf.chart import Chart
from camqc.reports.pdf.lettering import SMALL
from camqc.reports.pdf.stationery import WIDTH
from camqc.reports.service_rows import Section, sections, shaft_section
from camqc.units import DisplayUnits

_MOST_KEPT_TOGETHER = 20


def service_blocks(inspection: Inspection, units: DisplayUnits) -> list[Block]:
    found = sections(inspection.part, inspection, units)
    return [block for each in found for block in _section(each, "Figure")]


def service_charts(curves: Curves, units: DisplayUnits) -> list[Chart]:
    assert curves.part is not None
    figures = service_figures(curves.part, curves.inspection, units)
    return [Chart(each.over(*curves.span_deg)) for each in figures.values()]


def shaft_service_blocks(record: Record, units: DisplayUnits) -> list[Block]:
    section = shaft_section(record, units)
    return _section(section, "Lobe") if section else []


def _section(section: Section, corner: str) -> list[Block]:
    headings: list[tuple[str, Align]] = [(each, "left") for each in (corner, *section.headings)]
    columns, density = fitted_columns(headings, section.rows, WIDTH, ROOMY)
    rows = table(columns, section.rows, WIDTH, density) if section.rows else []
    return [
        heading(section.title),
        *(replace(each, keep_with_next=True) if len(rows) <= _MOST_KEPT_TOGETHER else each for each in rows),
        paragraph(" ".join(section.notes), WIDTH, SMALL),
    ]

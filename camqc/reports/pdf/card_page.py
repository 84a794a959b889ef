"""The cam card on one page, and its main figures for a shaft's report."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from camqc.analysis.cam_card import CamCard
from camqc.analysis.card_request import CardRequest
from camqc.errors import InputError
from camqc.inspection.record import Record
from camqc.readings.trace import TraceInfo, Workpiece
from camqc.reports.card_notes import card_notes, card_warnings, dead_centre_note, uneven_lifts
from camqc.reports.card_tables import Table, cylinder_table, lobe_table, motion_rows, shaft_rows, valve_table
from camqc.reports.figures.timing import timing_plot, timing_wheel
from camqc.reports.lobe_figures import lobe_rows
from camqc.reports.measured_card import readings_card, record_card
from camqc.reports.pdf.blocks import (
    CLOSE,
    ROOMY,
    TIGHT,
    Block,
    Density,
    fitted_columns,
    heading,
    labelled,
    paragraph,
    side_by_side,
    space,
    table,
)
from camqc.reports.pdf.canvas import Align
from camqc.reports.pdf.chart import Chart
from camqc.reports.pdf.heads import (
    NARROW_LABEL,
    SIMULATED,
    record_imprint,
    row_blocks,
    two_columns,
    unjudged_imprint,
)
from camqc.reports.pdf.lettering import SMALL, STRONG
from camqc.reports.pdf.pages import Document, Imprint, Page, pages_of, shortest
from camqc.reports.pdf.stationery import WIDTH, Stationery
from camqc.reports.pdf.wheel import draw_wheel
from camqc.reports.record_rows import identity_rows, origin_rows, remark_rows, subject
from camqc.units import DisplayUnits

_GUTTER = 16.0
_VALVES_WIDTH = 275.0
_MOST_COLUMNS_IN_A_HALF = 6
_LAYOUTS = ((ROOMY, 200.0), (ROOMY, 160.0), (CLOSE, 160.0), (CLOSE, 125.0), (TIGHT, 125.0), (TIGHT, 95.0))


def record_cards(
    records: Sequence[Record], units: DisplayUnits | None, request: CardRequest, stationery: Stationery
) -> Document:
    """A card is no certificate, so it has no line to sign. It says how the shaft was judged."""
    pages = []
    for record in (replace(each.whole, story=each.story) if each.whole else each for each in records):
        infos, imprint = [each.trace.info for each in record.lobes.values()], record_imprint(record)
        verdict = f"{record.verdict.upper()}. {record.summary} {record.caution}"
        style = replace(STRONG, colour="text" if imprint.stamp else record.verdict)
        head = [
            labelled("Verdict", verdict, WIDTH, NARROW_LABEL, style=style, most_lines=4),
            *imprint.mark_blocks,
            two_columns(identity_rows(record), 4, NARROW_LABEL),
        ]
        shown = units or record.part.display_units
        pages += _card_pages(record_card(record, request), infos, shown, head, imprint, stationery)
    return Document(f"Cam card: {subject(records[0].whole or records[0])}", pages, stationery)


def unjudged_card(
    workpiece: Workpiece, units: DisplayUnits, request: CardRequest, stationery: Stationery
) -> Document:
    infos = [trace.info for trace in workpiece.values() if len(trace)]
    card, info = readings_card(workpiece, request), infos[0]
    imprint = unjudged_imprint(infos)
    identity = [
        ("Part", info.part),
        ("Serial number", info.serial),
        ("Batch", info.batch),
        *origin_rows(infos),
    ]
    pages = _card_pages(card, infos, units, [two_columns(identity, 4, NARROW_LABEL)], imprint, stationery)
    return Document(f"Cam card: {imprint.facts[0]}", pages, stationery)


def main_figure_blocks(card: CamCard, units: DisplayUnits, density: Density) -> list[Block]:
    """Nothing where the lobes' names do not say which valve they work."""
    if not (valves := valve_table(card, units, brief=True)):
        return []
    width = WIDTH - _VALVES_WIDTH - _GUTTER
    beside = [labelled(*row, width, 95.0, style=density.style) for row in shaft_rows(card, units, brief=True)]
    beside += [paragraph(" ".join([*uneven_lifts(card, units), dead_centre_note(card)]), width, SMALL)]
    return [
        heading("Cam card, as measured"),
        side_by_side((_VALVES_WIDTH + _GUTTER, _table(valves, _VALVES_WIDTH, density)), (width, beside)),
    ]


def lobe_table_blocks(card: CamCard, units: DisplayUnits, density: Density) -> list[Block]:
    if not (lobes := lobe_table(card, units)):
        return []
    if len(lobes.rows) <= 4 or len(lobes.headings) > _MOST_COLUMNS_IN_A_HALF:
        return [heading(lobes.title), *_table(lobes, WIDTH, density)]
    half, cut = (WIDTH - _GUTTER) / 2, (len(lobes.rows) + 1) // 2
    head, *cells = _table(lobes, half, density)
    left, right = [head, *cells[:cut]], [head, *cells[cut:]]
    rows = [
        side_by_side((half + _GUTTER, left[at : at + 1]), (half, right[at : at + 1]))
        for at in range(len(left))
    ]
    head = replace(rows[0], keep_with_next=True)
    return [heading(lobes.title), head, *(replace(each, after_break=head) for each in rows[1:])]


def _card_pages(
    card: CamCard,
    infos: Sequence[TraceInfo],
    units: DisplayUnits,
    whose: list[Block],
    imprint: Imprint,
    stationery: Stationery,
) -> list[Page]:
    if not card.lobes:
        raise InputError(
            f"{unjudged_imprint(infos).facts[0]}: the readings show no whole lobe, so there is no "
            "cam card. Measure a whole turn of a lobe."
        )
    warnings = [SIMULATED] * any(info.simulated for info in infos) + card_warnings(card, units)
    head = [stationery.title("Cam card"), *whose, *row_blocks(remark_rows(infos))]
    head += [paragraph(" ".join(warnings), WIDTH, replace(STRONG, colour="inconclusive"))] if warnings else []
    notes = [space(8), paragraph(" ".join(card_notes(card, units)), WIDTH, SMALL)]
    plot = timing_plot(card, units)
    chart = Chart(plot.figure, remark=plot.axis, landmarks=plot.landmarks)

    def layout(density: Density, chart_height: float) -> list[Block]:
        blocks = [
            *head,
            space(8),
            *_figures(card, units, density),
            space(10),
            Block(chart_height, chart.draw),
        ]
        if cylinders := cylinder_table(card, units):
            blocks += [heading(cylinders.title), *_table(cylinders, WIDTH, density)]
        is_one_of_each = len(card.by_role) == len(card.lobes) <= 2 and len(card.cylinders) == 1
        if len(card.lobes) > 1 and (card.request.degrees == "cam" or not is_one_of_each):
            blocks += lobe_table_blocks(card, units, density)
        return blocks + notes

    return pages_of(shortest((layout(*each) for each in _LAYOUTS), imprint, stationery), imprint, stationery)


def _figures(card: CamCard, units: DisplayUnits, density: Density) -> list[Block]:
    """The two valves' columns, and beside them the circle over the shaft's figures."""
    if not (valves := valve_table(card, units)):
        if len(card.lobes) > 1:
            return []
        (lobe,) = card.lobes.values()
        rows = lobe_rows(lobe.figures, units, card.request.degrees)
        rows += motion_rows([lobe.valve], card.request.heights_mm, units) if lobe.valve else []
        valves = Table("", ("At the rig's angles", lobe.name), [row for row in rows if row[1]])
    width = WIDTH - _VALVES_WIDTH - _GUTTER
    beside = [labelled(*row, width, 110.0, style=density.style) for row in shaft_rows(card, units)]
    if wheel := timing_wheel(card):
        beside[:0] = [Block(140.0 if density is ROOMY else 118.0, partial(draw_wheel, wheel=wheel)), space(6)]
    return [side_by_side((_VALVES_WIDTH + _GUTTER, _table(valves, _VALVES_WIDTH, density)), (width, beside))]


def _table(figures: Table, width: float, density: Density) -> list[Block]:
    headings: list[tuple[str, Align]] = [
        (each, "right" if at else "left") for at, each in enumerate(figures.headings)
    ]
    columns, density = fitted_columns(headings, figures.rows, width, density)
    return table(columns, figures.rows, width, density)

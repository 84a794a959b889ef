"""The one page that says everything about a shaft."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF

from camqc.analysis.cam_card import CamCard
from camqc.files.lift_tables.question import without_flag
from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.reports.budget import deciding_check
from camqc.reports.check_values import check_values
from camqc.reports.lobe_figures import height_text, per_cam_degree
from camqc.reports.pdf.blocks import (
    CLOSE,
    ROOMY,
    TIGHT,
    Block,
    Density,
    Missing,
    fitted_columns,
    labelled,
    paragraph,
    space,
    table,
)
from camqc.reports.pdf.canvas import Align, Canvas
from camqc.reports.pdf.card_page import main_figure_blocks
from camqc.reports.pdf.heads import (
    LABEL,
    NARROW_LABEL,
    reason,
    record_imprint,
    rests_on_blocks,
    row_blocks,
    signature,
    story_blocks,
    two_columns,
    verdict_blocks,
)
from camqc.reports.pdf.lettering import SMALL, Style
from camqc.reports.pdf.pages import Page, pages_of, shortest
from camqc.reports.pdf.report_service import shaft_service_blocks
from camqc.reports.pdf.stationery import WIDTH, Stationery
from camqc.reports.record_rows import identity_rows, remark_rows, time_text
from camqc.reports.service_rows import record_headline
from camqc.reports.shaft_rows import outcome_rows, shaft_remarks
from camqc.reports.wording import value_numbers, values_note
from camqc.units import DisplayUnits, Quantity

_STRIP_HEIGHT = 58.0
_WIDEST_PLACE = 46.0
_HEADINGS: tuple[tuple[str, Align], ...] = (
    ("Lobe or\njournal", "left"),
    ("Result", "left"),
    ("Deciding\ncheck", "left"),
    ("Nominal", "right"),
    ("Measured", "right"),
    ("Error", "right"),
    ("Limit", "right"),
    ("U (95 %)", "right"),
    ("Unit", "left"),
    ("At", "right"),
)


def shaft_pages(
    record: Record, card: CamCard, units: DisplayUnits, first_pages: Mapping[str, int], stationery: Stationery
) -> list[Page]:
    """`first_pages` has the lobes that get pages of their own."""
    first, infos = record.first, [each.trace.info for each in record.lobes.values()]
    identity = [
        *identity_rows(record),
        ("Judged", f"{time_text(first.judged_at)}, camqc {first.program_version}"),
        (
            "Decision rule",
            ", ".join(
                dict.fromkeys(f"{each.rule} acceptance".capitalize() for each in record.lobes.values())
            ),
        ),
    ]
    notes = dict.fromkeys(without_flag(note) for info in infos for note in info.notes)
    imprint = record_imprint(record)
    head = [
        stationery.title("Camshaft inspection report"),
        *verdict_blocks(record.verdict, reason(record), imprint),
        *(labelled("Finding", each, WIDTH, LABEL, most_lines=3) for each in shaft_remarks(record)),
        *(labelled("In service", each, WIDTH, LABEL) for each in [record_headline(record, units)] if each),
        *rests_on_blocks([*record.rests_on, *notes]),
        space(3),
        two_columns(identity, 4, NARROW_LABEL),
        *row_blocks(remark_rows(infos)),
        Block(_STRIP_HEIGHT, partial(_draw_strip, record)),
    ]

    def layout(density: Density, *, with_reasons: bool) -> list[Block]:
        outcomes = _outcomes(record, card, units, first_pages, density, with_reasons=with_reasons)
        return [*head, *outcomes, *main_figure_blocks(card, units, density), signature(imprint, 34.0)]

    tries = ((ROOMY, True), (CLOSE, True), (TIGHT, True), (CLOSE, False), (TIGHT, False))
    layouts = (layout(density, with_reasons=with_reasons) for density, with_reasons in tries)
    after = [*story_blocks(record), *shaft_service_blocks(record, units)]
    return pages_of([*shortest(layouts, imprint, stationery), *after], imprint, stationery)


def _outcomes(
    record: Record,
    card: CamCard,
    units: DisplayUnits,
    first_pages: Mapping[str, int],
    density: Density,
    *,
    with_reasons: bool,
) -> list[Block]:
    degrees = card.request.degrees
    more = [f"Lift\n{units.length}", f"Duration, ° {degrees}\nat {height_text(card.height_mm, units)}"]
    more += ["Page"] * bool(first_pages)

    def figures(name: str) -> tuple[str, str]:
        if (lobe := card.lobes.get(name)) is None:
            return "", ""
        timing = lobe.curve.timing(card.height_mm)
        duration = f"{timing.duration_deg * per_cam_degree(degrees):.1f}" if timing else ""
        return units.number(lobe.figures.lift_mm, Quantity.LENGTH), duration

    deciding = {name: deciding_check(each) for name, each in record.lobes.items()}
    valued = {name: (check, check_values(record, name, check)) for name, check in deciding.items() if check}
    rows = [
        (
            row.name,
            row.outcome or Missing("Missing"),
            row.check,
            *(value_numbers(*valued[row.name], units) if row.name in valued else ("", "", "")),
            *row.figures[1:],
            *figures(row.name),
            *[str(first_pages.get(row.name, ""))] * bool(first_pages),
            row.reason * with_reasons,
        )
        for row in outcome_rows(record, units)
    ]
    headings = list(_HEADINGS)
    headings += [(each, "right") for each in more]
    columns, density = fitted_columns(headings, rows, WIDTH, density)
    notes = [paragraph(note, WIDTH, SMALL)] if (note := values_note(valued.values())) else []
    return [*table(columns, rows, WIDTH, density), *notes]


def _draw_strip(record: Record, canvas: Canvas, area: QRectF) -> None:
    """The shaft from the side. A lobe stands taller than a journal, and a missing one is an outline."""
    outcomes = record.outcomes
    pitch = min(area.width() / len(outcomes), _WIDEST_PLACE)
    style = Style(min(5.6, 0.3 * pitch), colour="muted")
    left, middle = area.center().x() - pitch * len(outcomes) / 2, area.top() + 20
    canvas.box(QRectF(left, middle - 4, pitch * len(outcomes), 8), "border", radius=2)
    for at, (name, outcome) in enumerate(outcomes.items()):
        x = left + (at + 0.5) * pitch
        half_width, half_height = (0.44 * pitch, 9.0) if record.is_journal(name) else (0.33 * pitch, 14.0)
        body = QRectF(x - half_width, middle - half_height, 2 * half_width, 2 * half_height)
        canvas.box(body, outcome or "surface", 0.18 if outcome is Outcome.PASS else 0.4, radius=2.5)
        if outcome:
            canvas.badge(x, middle, min(5.5, 0.27 * pitch), outcome)
        else:
            across, down = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])
            canvas.curve(
                x + half_width * across, middle + half_height * down, "inconclusive", 0.8, dashed=True
            )
            canvas.line(x - 0.4 * half_width, middle, x + 0.4 * half_width, middle, "inconclusive", 1.4)
        lines = name.replace("-", " ") if style.width(name) > pitch - 2 else name
        if pitch > 12:
            canvas.paragraph(x, middle + 15, style.wrapped(lines, pitch - 1, 2), style, "centre")

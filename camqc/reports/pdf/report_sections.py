"""What a report says about one cam, lobe or journal."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, combinations_with_replacement, repeat

from camqc.analysis.cam_card import CamCard
from camqc.files.lift_tables.question import without_flag
from camqc.inspection.record import Record
from camqc.inspection.result import Inspection, Outcome
from camqc.parts.tolerance import CheckKind
from camqc.reports.budget import budget_rows, checks_to_explain, cure
from camqc.reports.check_values import check_values
from camqc.reports.figures.cam import cam_figure
from camqc.reports.figures.curves import Curves, inspection_curves
from camqc.reports.figures.plots import MOTIONS
from camqc.reports.nominal import nominal_notes, nominal_text, swing_text
from camqc.reports.pdf.blocks import (
    ROOMY,
    Block,
    fitted_columns,
    heading,
    labelled,
    paragraph,
    side_by_side,
    space,
    table,
)
from camqc.reports.pdf.cam import draw_cam
from camqc.reports.pdf.canvas import Align
from camqc.reports.pdf.chart import Chart
from camqc.reports.pdf.heads import (
    LABEL,
    reason,
    record_imprint,
    rests_on_blocks,
    row_blocks,
    signature,
    story_blocks,
    two_columns,
    verdict_blocks,
)
from camqc.reports.pdf.inspection_charts import error_chart, motion_chart
from camqc.reports.pdf.lettering import BODY, MUTED, SMALL, STRONG
from camqc.reports.pdf.report_lobe import lobe_blocks
from camqc.reports.pdf.report_service import service_blocks, service_charts
from camqc.reports.pdf.stationery import WIDTH, Stationery
from camqc.reports.record_rows import identity_rows, remark_rows, time_text
from camqc.reports.service_rows import headline
from camqc.reports.wording import details, limit_text, unit_text, value_numbers, values_note
from camqc.units import DisplayUnits

_OF_MOTION = (CheckKind.LIFT_CHANGE, CheckKind.VELOCITY, CheckKind.ACCELERATION, CheckKind.WAVINESS)
_FIGURE = 190.0
_CHART_HEIGHTS = (118.0, 106.0, 96.0, 86.0, 78.0)  # lower ones only where they save a page
_CURVES = (
    "Raw is plain differences of the readings, Adjusted is adjustment calculus, and Auto is smoothed to suit "
    "their noise. These are for the eye; the verdict rests on the error curves."
)
_CHECK_HEADINGS: tuple[tuple[str, Align], ...] = (
    ("Check", "left"),
    ("Nominal", "right"),
    ("Measured", "right"),
    ("Worst error", "right"),
    ("U (95 %)", "right"),
    ("Limit", "right"),
    ("Unit", "left"),
    ("At", "left"),
    ("Result", "left"),
)


def inspection_layouts(
    record: Record,
    name: str,
    card: CamCard,
    units: DisplayUnits,
    stationery: Stationery,
    *,
    with_figures: bool,
) -> Iterator[list[Block]]:
    """A lobe of a shaft is headed by the shaft's verdict, and is not signed for by itself.

    Its motion is drawn only where that has limits. A part made of motion laws says what lobe figures
    would, so a lone cam of one has them only `with_figures`.
    """
    inspection, imprint = record.lobes[name], record_imprint(record)
    curves, part, rows = inspection_curves(inspection), inspection.part, _identity(record, name, units)
    identity = [
        labelled(label, text, WIDTH - _FIGURE, LABEL, style=STRONG if at < 2 else BODY, most_lines=4)
        for at, (label, text) in enumerate(rows)
    ]
    cam = cam_figure(curves)
    assert cam is not None
    method = _method(inspection, units)
    if record.is_shaft:  # whose first page says what it rests on, and when it was judged
        head, rests_on, identity, story = _lobe_head(record, name, stationery), [], identity[:-1], []
    else:
        head = [
            stationery.title("Cam inspection report"),
            *verdict_blocks(record.verdict, reason(record), imprint),
        ]
        rests_on, story = rests_on_blocks(inspection.rests_on), story_blocks(record)
        method = [*(replace(each, keep_with_next=True) for each in method), signature(imprint)]
    if in_service := headline(inspection, units):
        rests_on.insert(0, labelled("In service", in_service, WIDTH, LABEL, style=STRONG))
    has_figures = with_figures or record.is_shaft or part.master or part.is_sketch
    is_limited = any(check.kind in _OF_MOTION for check in inspection.checks)
    has_motion = is_limited or not (record.is_shaft or part.is_round or part.is_sketch)
    drawing = Block(125.0 if record.is_shaft else 140.0, partial(draw_cam, cam=cam))
    pieces: list[Block | Chart] = [
        *head,
        *rests_on,
        side_by_side((WIDTH - _FIGURE, [space(2), *identity]), (_FIGURE, [drawing])),
        *_checks(record, name, units),
        *_budgets(inspection, units),
        space(8),
        (motion_chart if part.is_sketch else error_chart)(curves, CheckKind.LIFT, units),
        *_remarks(inspection, rows),
        *story,
        *method,
        *service_blocks(inspection, units),
        *(piece for chart in service_charts(curves, units) for piece in (space(6), chart)),
        *(lobe_blocks(inspection, name, card, units, with_timing=not record.is_shaft) if has_figures else []),
        *(_motion(curves, inspection, units) if has_motion else []),
    ]
    for height, first_height in combinations_with_replacement(_CHART_HEIGHTS, 2):
        heights = chain([first_height], repeat(height))  # the first page is the fullest
        yield [_chart(each, next(heights)) if isinstance(each, Chart) else each for each in pieces]


def _lobe_head(record: Record, name: str, stationery: Stationery) -> list[Block]:
    inspection, words = record.lobes[name], record.shaft.words(name) if record.shaft else name
    own = replace(STRONG, colour="text" if inspection.verdict is Outcome.PASS else inspection.verdict)
    label = "This journal" if record.is_journal(name) else "This lobe"
    return [
        stationery.title(f"Camshaft report: {words}"),
        *verdict_blocks(record.verdict, f"The whole shaft. {reason(record)}", record_imprint(record)),
        labelled(label, f"{inspection.verdict.capitalize()}. {inspection.summary}", WIDTH, LABEL, style=own),
    ]


def _motion(curves: Curves, inspection: Inspection, units: DisplayUnits) -> list[Block | Chart]:
    checked, plots = (
        {check.kind for check in inspection.checks},
        [motion_chart(curves, CheckKind.LIFT, units)],
    )
    for kind in _OF_MOTION:
        plots += [motion_chart(curves, kind, units)] if kind in MOTIONS else []
        plots += [error_chart(curves, kind, units)] if kind in checked else []
    return [
        heading("Motion"),
        replace(labelled("Curves", _CURVES, WIDTH, LABEL, style=MUTED), keep_with_next=True),
        space(6),
        *plots,
    ]


def _identity(record: Record, name: str, units: DisplayUnits) -> list[tuple[str, str]]:
    inspection = record.lobes[name]
    info, part = inspection.trace.info, inspection.part
    whose = identity_rows(record, [info])
    rows = [
        *whose[:2],
        ("Journal" if part.is_round else "Lobe", info.lobe),
        *whose[2:],
        ("Nominal", ". ".join([nominal_text(part, units), *filter(None, [" ".join(nominal_notes(part))])])),
        ("Follower", part.follower_text(part.follower) if part.follower else ""),
        ("Swing", swing_text(part, units)),
        ("Judged", f"{time_text(inspection.judged_at)}, camqc {inspection.program_version}"),
    ]
    return [(label, text) for label, text in rows if text]


def _checks(record: Record, name: str, units: DisplayUnits) -> list[Block]:
    if not (checks := record.lobes[name].checks):
        return [labelled("Checks", "None: the part has no tolerances.", WIDTH, LABEL)]
    valued = [(check, check_values(record, name, check)) for check in checks]
    rows = [
        (
            check.name,
            *value_numbers(check, values, units),
            units.number(check.uncertainty, check.kind.quantity),
            limit_text(check, units),
            unit_text(check, units),
            check.place_text,
            check.outcome,
            check.advice,
        )
        for check, values in valued
    ]
    columns, density = fitted_columns(_CHECK_HEADINGS, rows, WIDTH, ROOMY)
    notes = [paragraph(note, WIDTH, SMALL)] if (note := values_note(valued)) else []
    return [space(4), *table(columns, rows, WIDTH, density), *notes]


def _budgets(inspection: Inspection, units: DisplayUnits) -> list[Block]:
    blocks: list[Block] = []
    for check in checks_to_explain(inspection):
        lines = "; ".join(f"{row.source} {row.number}" for row in budget_rows(check, units))
        text = f"{check.name} ({units.symbol(check.kind.quantity)}): {lines}."
        if cure(check) not in check.advice:
            text += f" For a smaller U: {cure(check)}"
        blocks.append(labelled("" if blocks else "U comes from", text, WIDTH, LABEL))
    return [space(6), *blocks] if blocks else []


def _remarks(inspection: Inspection, identity: list[tuple[str, str]]) -> list[Block]:
    rows = remark_rows([inspection.trace.info])
    rows += [("Cannot pass" if each.blocks_pass else "Finding", each.message) for each in inspection.findings]
    rows += [("Readings", without_flag(note)) for note in inspection.trace.info.notes]
    texts = [text for _, text in rows + identity] + [check.name for check in inspection.checks]
    if BODY.lacking("".join(texts)):
        rows.append(("Fonts", "Characters that no installed font has are given by their [U+…] codes."))
    return [heading("Remarks"), *row_blocks(rows)] if rows else []


def _method(inspection: Inspection, units: DisplayUnits) -> list[Block]:
    fitted = "The indicator's zero and the cam's phase were fitted."
    if inspection.part.tolerance.form_at_datum:
        fitted = "The indicator's zero was fitted, and form is judged at the datum."
    rows = [
        ("Decision rule", inspection.rule.description),
        ("Filter", inspection.filter_description),
        ("Set-up", f"{fitted} Errors are measured less nominal."),
    ]
    rows += [("Speed", f"{units.speed_rpm:g} rpm")] if units.per == "s" else []
    return [
        heading("Method"),
        *row_blocks(rows),
        two_columns(details(inspection, units)),
    ]


def _chart(chart: Chart, height: float) -> Block:
    return Block(height + 6, lambda canvas, area: chart.draw(canvas, area.adjusted(0, 0, 0, -6)))

"""What a report says about one cam, lobe or journal."""

from dataclasses import replace
from functools import partial

from camqc.analysis.cam_card import CamCard
from camqc.files.lift_tables.question import without_flag
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Inspection, Outcome
from camqc.parts.tolerance import CheckKind
from camqc.reports.budget import budget_rows, checks_to_explain, cure
from camqc.reports.figures.cam import cam_figure
from camqc.reports.figures.curves import Curves, inspection_curves
from camqc.reports.figures.plots import MOTIONS
from camqc.reports.nominal import nominal_notes, nominal_text, swing_text
from camqc.reports.pdf.blocks import Block, TableColumn, heading, labelled, side_by_side, space, table
from camqc.reports.pdf.cam import draw_cam
from camqc.reports.pdf.chart import Chart
from camqc.reports.pdf.heads import (
    LABEL,
    origin_rows,
    reason,
    rests_on_blocks,
    signature,
    time_text,
    title_block,
    two_columns,
    verdict_block,
)
from camqc.reports.pdf.inspection_charts import error_chart, motion_chart
from camqc.reports.pdf.lettering import BODY, MUTED, STRONG
from camqc.reports.pdf.pages import WIDTH
from camqc.reports.pdf.report_lobe import lobe_blocks
from camqc.reports.pdf.report_service import service_blocks, service_charts
from camqc.reports.service_rows import headline
from camqc.reports.wording import details, error_number, limit_text, unit_text
from camqc.units import DisplayUnits

_OF_MOTION = (CheckKind.LIFT_CHANGE, CheckKind.VELOCITY, CheckKind.ACCELERATION, CheckKind.WAVINESS)
_FIGURE = 190.0
_CHART_HEIGHT = 118.0
_CURVES = (
    "Raw is plain differences of the readings, Adjusted is adjustment calculus, and Auto is smoothed to suit "
    "their noise. These are for the eye; the verdict rests on the error curves."
)
_CHECK_COLUMNS = (
    TableColumn("Check", 0.235),
    TableColumn("Worst error", 0.115, "right"),
    TableColumn("U (95 %)", 0.10, "right"),
    TableColumn("Limit", 0.18, "right"),
    TableColumn("Unit", 0.105),
    TableColumn("At", 0.095),
    TableColumn("Result", 0.17),
)


def inspection_blocks(
    record: Record, name: str, card: CamCard, units: DisplayUnits, *, with_figures: bool
) -> list[Block]:
    """A lobe of a shaft is headed by the shaft's verdict, and is not signed for by itself.

    Its motion is drawn only where that has limits. A part made of motion laws says what lobe figures
    would, so a lone cam of one has them only `with_figures`.
    """
    inspection = record.lobes[name]
    curves, part = inspection_curves(inspection), inspection.part
    identity = [
        labelled(label, text, WIDTH - _FIGURE, LABEL, style=STRONG if at < 2 else BODY, most_lines=4)
        for at, (label, text) in enumerate(_identity(inspection, units))
    ]
    cam = cam_figure(curves)
    assert cam is not None
    head = [title_block("Cam inspection report"), verdict_block(record.verdict, reason(record))]
    rests_on = rests_on_blocks(inspection.rests_on, WIDTH - _FIGURE)
    if record.is_shaft:  # whose first page says what it rests on, and when it was judged
        head, rests_on, identity = _lobe_head(record, name), [], identity[:-1]
    if in_service := headline(inspection, units):
        rests_on.insert(0, labelled("In service", in_service, WIDTH - _FIGURE, LABEL, style=STRONG))
    method = _method(inspection, units)
    if not record.is_shaft:
        method = [*(replace(each, keep_with_next=True) for each in method), signature()]
    has_figures = with_figures or record.is_shaft or part.master or part.is_sketch
    is_limited = any(check.kind in _OF_MOTION for check in inspection.checks)
    has_motion = is_limited or not (record.is_shaft or part.is_round or part.is_sketch)
    return [
        *head,
        side_by_side(
            (WIDTH - _FIGURE, [*rests_on, space(4), *identity]),
            (_FIGURE, [Block(125.0 if record.is_shaft else 150.0, partial(draw_cam, cam=cam))]),
        ),
        *_checks(inspection, units),
        *_budgets(inspection, units),
        space(12),
        _chart((motion_chart if part.is_sketch else error_chart)(curves, CheckKind.LIFT, units)),
        *_remarks(inspection, units),
        *method,
        *service_blocks(inspection, units),
        *(block for chart in service_charts(curves, units) for block in (space(6), _chart(chart))),
        *(lobe_blocks(inspection, name, card, units, with_timing=not record.is_shaft) if has_figures else []),
        *(_motion(curves, inspection, units) if has_motion else []),
    ]


def _lobe_head(record: Record, name: str) -> list[Block]:
    inspection, words = record.lobes[name], record.shaft.words(name) if record.shaft else name
    own = replace(STRONG, colour="text" if inspection.verdict is Outcome.PASS else inspection.verdict)
    label = "This journal" if record.is_journal(name) else "This lobe"
    return [
        title_block(f"Camshaft report: {words}"),
        verdict_block(record.verdict, f"The whole shaft. {reason(record)}"),
        labelled(label, f"{inspection.verdict.capitalize()}. {inspection.summary}", WIDTH, LABEL, style=own),
    ]


def _motion(curves: Curves, inspection: Inspection, units: DisplayUnits) -> list[Block]:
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
        *map(_chart, plots),
    ]


def _identity(inspection: Inspection, units: DisplayUnits) -> list[tuple[str, str]]:
    info, part = inspection.trace.info, inspection.part
    rows = [
        ("Part", part.name or "no name"),
        ("Serial number", info.serial or "not recorded"),
        ("Journal" if part.is_round else "Lobe", info.lobe),
        *origin_rows([info]),
        ("Nominal", ". ".join([nominal_text(part, units), *filter(None, [" ".join(nominal_notes(part))])])),
        ("Follower", part.follower_text(part.follower) if part.follower else ""),
        ("Swing", swing_text(part, units)),
        ("Judged", f"{time_text(inspection.judged_at)}, camqc {inspection.program_version}"),
    ]
    return [(label, text) for label, text in rows if text]


def _checks(inspection: Inspection, units: DisplayUnits) -> list[Block]:
    def cells(check: Check) -> tuple[str | Outcome, ...]:
        quantity = check.kind.quantity
        return (
            check.name,
            error_number(check, units),
            units.number(check.uncertainty, quantity),
            limit_text(check, units),
            unit_text(check, units),
            check.place_text,
            check.outcome,
            check.advice,
        )

    if not inspection.checks:
        return [labelled("Checks", "None: the part has no tolerances.", WIDTH, LABEL)]
    return [space(4), *table(_CHECK_COLUMNS, map(cells, inspection.checks), WIDTH)]


def _budgets(inspection: Inspection, units: DisplayUnits) -> list[Block]:
    blocks: list[Block] = []
    for check in checks_to_explain(inspection):
        lines = "; ".join(f"{row.source} {row.number}" for row in budget_rows(check, units))
        text = f"{check.name} ({units.symbol(check.kind.quantity)}): {lines}."
        if cure(check) not in check.advice:
            text += f" For a smaller U: {cure(check)}"
        blocks.append(labelled("" if blocks else "U comes from", text, WIDTH, LABEL))
    return [space(6), *blocks] if blocks else []


def _remarks(inspection: Inspection, units: DisplayUnits) -> list[Block]:
    rows = [("Cannot pass" if each.blocks_pass else "Finding", each.message) for each in inspection.findings]
    rows += [("Readings", without_flag(note)) for note in inspection.trace.info.notes]
    texts = [text for _, text in rows + _identity(inspection, units)] + [
        check.name for check in inspection.checks
    ]
    if BODY.lacking("".join(texts)):
        rows.append(("Fonts", "Characters that no installed font has are given by their [U+…] codes."))
    blocks = [labelled(label, text, WIDTH, LABEL) for label, text in rows]
    return [heading("Remarks"), *blocks] if blocks else []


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
        *(labelled(label, text, WIDTH, LABEL) for label, text in rows),
        two_columns(details(inspection, units)),
    ]


def _chart(chart: Chart) -> Block:
    return Block(_CHART_HEIGHT + 6, lambda canvas, area: chart.draw(canvas, area.adjusted(0, 0, 0, -6)))

"""What a report says about one inspection."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from PySide6.QtCore import QRectF

from camqc.files.lift_tables.question import without_flag
from camqc.inspection.result import Check, Inspection, Outcome
from camqc.parts.tolerance import CheckKind
from camqc.reports.budget import budget_rows, checks_to_explain, cure, rests_on
from camqc.reports.figures.cam import cam_figure
from camqc.reports.figures.curves import inspection_curves
from camqc.reports.figures.plots import MOTIONS
from camqc.reports.pdf.blocks import Block, TableColumn, heading, labelled, side_by_side, space, table
from camqc.reports.pdf.cam import draw_cam
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.chart import Chart
from camqc.reports.pdf.inspection_charts import error_chart, motion_chart
from camqc.reports.pdf.lettering import BODY, MUTED, SMALL, STRONG, TITLE, Style
from camqc.reports.pdf.report_lobe import lobe_blocks
from camqc.reports.wording import details, error_number, limit_text
from camqc.units import DisplayUnits, Quantity

WIDTH = 511.0

_LABEL = 78.0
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


def subject(inspection: Inspection) -> str:
    """What tells this cam from others."""
    info = inspection.trace.info
    return ", ".join(filter(None, (info.serial or info.source, info.lobe))) or "No serial number"


def inspection_blocks(inspection: Inspection, units: DisplayUnits, caution: str) -> list[Block]:
    curves, checked = inspection_curves(inspection), {check.kind for check in inspection.checks}
    plots = [motion_chart(curves, CheckKind.LIFT, units)]
    for kind in (CheckKind.LIFT_CHANGE, CheckKind.VELOCITY, CheckKind.ACCELERATION, CheckKind.WAVINESS):
        plots += [motion_chart(curves, kind, units)] if kind in MOTIONS else []
        plots += [error_chart(curves, kind, units)] if kind in checked else []
    identity = [
        labelled(label, text, WIDTH - _FIGURE, _LABEL, style=STRONG if at < 2 else BODY, most_lines=4)
        for at, (label, text) in enumerate(_identity(inspection))
    ]
    cam = cam_figure(curves)
    assert cam is not None
    figure = Block(150.0, partial(draw_cam, cam=cam))
    simulated = " These readings are simulated, not of a real cam." if inspection.trace.info.simulated else ""
    return [
        title_block("Cam inspection report"),
        verdict_block(inspection.verdict, f"{inspection.summary}{simulated} {caution}".rstrip()),
        side_by_side(
            (WIDTH - _FIGURE, [*rests_on_blocks([inspection], WIDTH - _FIGURE), space(4), *identity]),
            (_FIGURE, [figure]),
        ),
        *_checks(inspection, units),
        *_budgets(inspection, units),
        space(12),
        _chart(error_chart(curves, CheckKind.LIFT, units)),
        *_remarks(inspection),
        *(replace(each, keep_with_next=True) for each in _method(inspection, units)),
        Block(50.0, _draw_signature),
        *lobe_blocks(inspection, units, WIDTH),
        heading("Motion"),
        replace(labelled("Curves", _CURVES, WIDTH, _LABEL, style=MUTED), keep_with_next=True),
        space(6),
        *map(_chart, plots),
    ]


def title_block(text: str) -> Block:
    return Block(30.0, lambda canvas, area: canvas.text(area.left(), area.top(), text, TITLE))


def verdict_block(verdict: Outcome, reason: str) -> Block:
    word, style, small = verdict.upper(), Style(17.0, bold=True, colour=verdict), Style(9.0)
    indent = 48 + style.width(word) + 18
    lines = small.wrapped(reason, WIDTH - indent - 12, 8)
    height = max(44.0, len(lines) * small.line_height + 16)

    def draw(canvas: Canvas, area: QRectF) -> None:
        middle = area.top() + height / 2
        canvas.box(QRectF(area.left(), area.top(), area.width(), height), verdict, 0.1, radius=4)
        canvas.badge(area.left() + 25, middle, 13, verdict)
        canvas.text(area.left() + 48, middle - style.line_height / 2, word, style)
        canvas.paragraph(area.left() + indent, middle - len(lines) * small.line_height / 2, lines, small)

    return Block(height + 10, draw)


def rests_on_blocks(inspections: Sequence[Inspection], width: float = WIDTH) -> list[Block]:
    said = " ".join(rests_on(inspections))
    return [labelled("Rests on", said, width, _LABEL, most_lines=24)] if said else []


def _identity(inspection: Inspection) -> list[tuple[str, str]]:
    info, part = inspection.trace.info, inspection.part
    if part.master:
        nominal = ", ".join(
            filter(None, ("Master", part.master.file.replace("\\", "/").split("/")[-1], part.master.lobe))
        )
    else:
        nominal = ", ".join(f"{each.law} {each.kind} {each.span_deg:g}°".strip() for each in part.segments)
    rows = [
        ("Part", part.name or "no name"),
        ("Serial number", info.serial or "not recorded"),
        ("Lobe", info.lobe),
        ("Measured", _time(info.measured_at) if info.measured_at else "not recorded"),
        ("Operator", info.operator or "not recorded"),
        ("Rig", info.rig or "not recorded"),
        ("Readings", info.source),
        ("Nominal", nominal[:1].upper() + nominal[1:]),
        ("Follower", part.follower_text(part.follower) if part.follower else ""),
        ("Judged", f"{_time(inspection.judged_at)}, camqc {inspection.program_version}"),
    ]
    return [(label, text) for label, text in rows if text]


def _time(moment: datetime) -> str:
    zone = f"{moment:%z}"
    return f"{moment:%Y-%m-%d %H:%M}" + (f" UTC{zone[:3]}:{zone[3:5]}".removesuffix("+00:00") if zone else "")


def _checks(inspection: Inspection, units: DisplayUnits) -> list[Block]:
    def cells(check: Check) -> tuple[str | Outcome, ...]:
        quantity = check.kind.quantity
        return (
            check.name,
            error_number(check, units),
            units.number(check.uncertainty, quantity),
            limit_text(check, units),
            "deg" if quantity is Quantity.ANGLE else units.symbol(quantity),
            check.place_text,
            check.outcome,
            check.advice,
        )

    if not inspection.checks:
        return [labelled("Checks", "None: the part has no tolerances.", WIDTH, _LABEL)]
    return [space(4), *table(_CHECK_COLUMNS, map(cells, inspection.checks), WIDTH)]


def _budgets(inspection: Inspection, units: DisplayUnits) -> list[Block]:
    blocks: list[Block] = []
    for check in checks_to_explain(inspection):
        lines = "; ".join(f"{row.source} {row.number}" for row in budget_rows(check, units))
        text = f"{check.name} ({units.symbol(check.kind.quantity)}): {lines}."
        if cure(check) not in check.advice:
            text += f" For a smaller U: {cure(check)}"
        blocks.append(labelled("" if blocks else "U comes from", text, WIDTH, _LABEL))
    return [space(6), *blocks] if blocks else []


def _remarks(inspection: Inspection) -> list[Block]:
    rows = [("Cannot pass" if each.blocks_pass else "Finding", each.message) for each in inspection.findings]
    rows += [("Readings", without_flag(note)) for note in inspection.trace.info.notes]
    texts = [text for _, text in rows + _identity(inspection)] + [check.name for check in inspection.checks]
    if BODY.lacking("".join(texts)):
        rows.append(("Fonts", "Characters that no installed font has are given by their [U+…] codes."))
    blocks = [labelled(label, text, WIDTH, _LABEL) for label, text in rows]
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
    figures = [labelled(label, text, WIDTH / 2, _LABEL) for label, text in details(inspection, units)]
    half = (len(figures) + 1) // 2
    return [
        heading("Method"),
        *(labelled(label, text, WIDTH, _LABEL) for label, text in rows),
        side_by_side((WIDTH / 2, figures[:half]), (WIDTH / 2, figures[half:])),
    ]


def _chart(chart: Chart) -> Block:
    return Block(_CHART_HEIGHT + 6, lambda canvas, area: chart.draw(canvas, area.adjusted(0, 0, 0, -6)))


def _draw_signature(canvas: Canvas, area: QRectF) -> None:
    y = area.bottom() - SMALL.line_height - 2
    for label, start, end in (("Approved by", 0.0, 0.55), ("Date", 0.62, 1.0)):
        canvas.line(area.left() + start * area.width(), y, area.left() + end * area.width(), y, "muted")
        canvas.text(area.left() + start * area.width(), y + 2, label, SMALL)

"""Plots of an inspection as a PNG picture."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF

from camqc.inspection.record import Record
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.curves import inspection_curves
from camqc.reports.pdf.blocks import Block, draw_down, space
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.heads import record_footer, subject
from camqc.reports.pdf.inspection_charts import error_chart, motion_chart
from camqc.reports.pdf.lettering import HEADING
from camqc.reports.pdf.paper import png_file
from camqc.units import DisplayUnits

_WIDTH, _MARGIN, _DOTS_PER_POINT = 600, 12, 3


def write_picture(record: Record, path: Path, units: DisplayUnits) -> None:
    curves = inspection_curves(record.first)
    shown = [
        motion_chart(curves, kind, units)
        for kind in (CheckKind.LIFT, CheckKind.VELOCITY, CheckKind.ACCELERATION)
    ]
    shown.insert(1, error_chart(curves, CheckKind.LIFT, units))
    plots = [block for chart in shown for block in (space(6), Block(135.0, chart.draw))]
    blocks = [Block(18.0, partial(_draw_caption, record)), *plots]
    height = round(sum(block.height for block in blocks)) + 2 * _MARGIN
    with png_file(path, _WIDTH * _DOTS_PER_POINT, height * _DOTS_PER_POINT) as painter:
        area = QRectF(0, 0, _WIDTH, height).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        draw_down(Canvas(painter, _DOTS_PER_POINT), area, blocks)


def _draw_caption(record: Record, canvas: Canvas, area: QRectF) -> None:
    footer, whose = record_footer(record), f"{record.part.name} · {subject(record.first.trace.info)}"
    room = area.width() - HEADING.width(footer.headline) - 12
    canvas.text(area.left(), area.top(), HEADING.elided(whose, room), HEADING)
    canvas.text(
        area.right(), area.top(), footer.headline, replace(HEADING, colour=footer.verdict or "text"), "right"
    )

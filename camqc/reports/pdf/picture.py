"""Plots of an inspection as a PNG picture."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF

from camqc.inspection.result import Inspection
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.curves import inspection_curves
from camqc.reports.pdf.blocks import Block, draw_down, space
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.inspection_charts import error_chart, motion_chart
from camqc.reports.pdf.lettering import HEADING
from camqc.reports.pdf.paper import png_file
from camqc.reports.pdf.report_sections import subject
from camqc.units import DisplayUnits

_WIDTH, _MARGIN, _DOTS_PER_POINT = 600, 12, 3


def write_picture(inspection: Inspection, path: Path, units: DisplayUnits) -> None:
    curves = inspection_curves(inspection)
    shown = [
        motion_chart(curves, kind, units)
        for kind in (CheckKind.LIFT, CheckKind.VELOCITY, CheckKind.ACCELERATION)
    ]
    shown.insert(1, error_chart(curves, CheckKind.LIFT, units))
    plots = [block for chart in shown for block in (space(6), Block(135.0, chart.draw))]
    blocks = [Block(18.0, partial(_draw_caption, inspection)), *plots]
    height = round(sum(block.height for block in blocks)) + 2 * _MARGIN
    with png_file(path, _WIDTH * _DOTS_PER_POINT, height * _DOTS_PER_POINT) as painter:
        area = QRectF(0, 0, _WIDTH, height).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        draw_down(Canvas(painter, _DOTS_PER_POINT), area, blocks)


def _draw_caption(inspection: Inspection, canvas: Canvas, area: QRectF) -> None:
    verdict = inspection.verdict.upper() + (", simulated" if inspection.trace.info.simulated else "")
    room = area.width() - HEADING.width(verdict) - 12
    canvas.text(
        area.left(),
        area.top(),
        HEADING.elided(f"{inspection.part.name} · {subject(inspection)}", room),
        HEADING,
    )
    canvas.text(area.right(), area.top(), verdict, replace(HEADING, colour=inspection.verdict), "right")

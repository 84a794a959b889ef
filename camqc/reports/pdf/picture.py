"""Plots of an inspection as a PNG picture, under its verdict and marks."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from camqc.inspection.record import Record
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import TraceInfo
from camqc.reports.figures.curves import inspection_curves
from camqc.reports.pdf.blocks import Block, draw_down, space
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.heads import record_imprint, unjudged_imprint
from camqc.reports.pdf.inspection_charts import error_chart, motion_chart
from camqc.reports.pdf.lettering import HEADING, SMALL
from camqc.reports.pdf.marks import mark_blocks
from camqc.reports.pdf.pages import Imprint
from camqc.reports.pdf.paper import png_file, start_drawing
from camqc.units import DisplayUnits

_INNER, _MARGIN, _DOTS_PER_POINT = 576, 12, 3


def write_picture(record: Record, path: Path, units: DisplayUnits) -> None:
    curves = inspection_curves(record.first)
    shown = [
        motion_chart(curves, kind, units)
        for kind in (CheckKind.LIFT, CheckKind.VELOCITY, CheckKind.ACCELERATION)
    ]
    shown.insert(1, error_chart(curves, CheckKind.LIFT, units))
    plots = [block for chart in shown for block in (space(6), Block(135.0, chart.draw))]
    _write(record_imprint(record), plots, path, _DOTS_PER_POINT)


def write_view(of: Record | Sequence[TraceInfo], lobe: str, view: QImage, path: Path) -> None:
    """`view` is a picture of the screen, and keeps its pixels."""
    dots_per_point = view.width() / _INNER
    shown = Block(view.height() / dots_per_point, lambda canvas, area: canvas.picture(area, view))
    _write(
        record_imprint(of, lobe * of.is_shaft) if isinstance(of, Record) else unjudged_imprint(of),
        [shown],
        path,
        dots_per_point,
    )


def _write(imprint: Imprint, content: list[Block], path: Path, dots_per_point: float) -> None:
    start_drawing()
    caption = Block(28.0, partial(_draw_caption, imprint))
    blocks = [caption, *mark_blocks(imprint.marks, imprint.stamp, _INNER), *content]
    height = sum(block.height for block in blocks)
    with png_file(
        path, *(round((each + 2 * _MARGIN) * dots_per_point) for each in (_INNER, height))
    ) as painter:
        draw_down(Canvas(painter, dots_per_point), QRectF(_MARGIN, _MARGIN, _INNER, height), blocks)


def _draw_caption(imprint: Imprint, canvas: Canvas, area: QRectF) -> None:
    room = area.width() - HEADING.width(imprint.headline) - 12
    facts = [each for each in imprint.facts[:3] if each]
    if HEADING.width(whose := " · ".join(facts)) > room:
        whose = " · ".join(HEADING.elided(each, room / len(facts) - 8) for each in facts)
    canvas.text(area.left(), area.top(), whose, HEADING)
    canvas.text(
        area.right(),
        area.top(),
        imprint.headline,
        replace(HEADING, colour=imprint.verdict or "text"),
        "right",
    )
    canvas.text(area.left(), area.top() + HEADING.line_height, imprint.reference, SMALL)

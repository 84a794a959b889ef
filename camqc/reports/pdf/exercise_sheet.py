"""A page for working adjustment calculus by hand: blank for a student, or filled in as the answer key."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import numpy as np
from PySide6.QtCore import QRectF

from camqc.files.shop import Paper
from camqc.kinematics.motion import FloatArray
from camqc.reports.figures.figure import Curve, Figure
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.chart import Chart
from camqc.reports.pdf.lettering import BODY, HEADING, MUTED, SMALL, STRONG, TITLE, Style
from camqc.reports.pdf.paper import PDF_DOTS_PER_POINT, pdf_file

_LEFT, _RIGHT = 42.0, Paper.A4.size_points[0] - 42.0
_TABLE_TOP, _ROW = 112.0, 14.8
_COLUMNS = {"Angle": 36.0, "y, mm": 44.0, "Δy": 48.0, "Δ²y": 48.0, "Strip": 42.0, "Adjusted": 54.0}
_EDGES = tuple(accumulate(_COLUMNS.values(), initial=_LEFT))
_TEXT_LEFT = _EDGES[-1] + 20
_CHART = QRectF(_LEFT - 12, 630, _RIGHT - _LEFT + 21, 180)
_ANSWER = Style(colour="auto")
_STEPS = (
    "Subtract each reading from the next, for Δy. Do the same to Δy, for Δ²y. The Δ²y of one turn add up to "
    "zero: check that they do.",
    "The turn is closed, so the grey rows repeat it. Copy your Δ²y into them.",
    "Cut out the strip and lay it beside Δ²y, with its arrow at a row. Multiply across, add the eleven "
    "products, and write the sum in that row.",
    "Plot Δ²y and the adjusted values below.",
)


@dataclass(frozen=True, eq=False)
class Solution:
    """One value a reading, in mm. `first` is from each reading to the next."""

    first: FloatArray
    second: FloatArray
    adjusted: FloatArray
    true: FloatArray
    answers: Sequence[str]


@dataclass(frozen=True, eq=False)
class Sheet:
    """One closed turn of 24 readings."""

    name: str
    angle_deg: FloatArray
    lift_mm: FloatArray
    weights: FloatArray
    questions: Sequence[str]
    plot_range_mm: float  # either side of zero
    solution: Solution | None = None


def save_sheets(sheets: Sequence[Sheet], path: Path) -> None:
    with pdf_file(path, _title(sheets[0]), Paper.A4) as (painter, writer):
        canvas = Canvas(painter, PDF_DOTS_PER_POINT)
        for index, sheet in enumerate(sheets):
            if index:
                writer.newPage()
            _draw_heading(canvas, sheet)
            _draw_table(canvas, sheet)
            _draw_tasks(canvas, sheet)
            _chart(sheet).draw(canvas, _CHART)


def _title(sheet: Sheet) -> str:
    return "The mystery cam: answer key" if sheet.solution else "The mystery cam"


def _draw_heading(canvas: Canvas, sheet: Sheet) -> None:
    canvas.text(_LEFT, 36, _title(sheet), TITLE)
    canvas.text(_RIGHT, 43, sheet.name, HEADING, "right")
    about = "One rise and one fall of 180° each, read on a worn rig."
    canvas.text(_LEFT, 62, about, MUTED)
    if not sheet.solution:
        canvas.text(_TEXT_LEFT, 62, "Name", MUTED)
        canvas.line(_TEXT_LEFT + 28, 72, _RIGHT, 72, "raw")


def _draw_table(canvas: Canvas, sheet: Sheet) -> None:
    reach, count = sheet.weights.size // 2, sheet.lift_mm.size
    lines, solution = count + 2 * reach, sheet.solution
    for heading, right in zip(_COLUMNS, _EDGES[1:], strict=True):
        canvas.text(right - 6, _TABLE_TOP - 15, heading, STRONG, "right")
    for first_line in (0, count + reach):
        repeats = QRectF(_LEFT, _TABLE_TOP + first_line * _ROW, _EDGES[-1] - _LEFT, reach * _ROW)
        canvas.box(repeats, "grid")
    for x in _EDGES:
        canvas.line(x, _TABLE_TOP, x, _TABLE_TOP + lines * _ROW, "raw")
    for line in range(lines + 1):
        y, outer = _TABLE_TOP + line * _ROW, line in (0, lines)
        for left, right in ((0, 6),) if outer else ((0, 2), (3, 4), (5, 6)):
            canvas.line(_EDGES[left], y, _EDGES[right], y, "raw")
    for line in range(lines):
        row, y = (line - reach) % count, _TABLE_TOP + line * _ROW
        in_turn = row == line - reach
        canvas.line(_EDGES[2], y + _ROW / 2, _EDGES[3], y + _ROW / 2, "raw")  # Δy lies between its two rows
        _write(canvas, 0, y, f"{sheet.angle_deg[row]:g}°", MUTED)
        _write(canvas, 1, y, f"{sheet.lift_mm[row]:.2f}", BODY if in_turn else MUTED)
        if solution:
            style = _ANSWER if in_turn else MUTED
            _write(canvas, 2, y + _ROW / 2, f"{solution.first[row]:z.2f}" * (line < lines - 1), style)
            _write(canvas, 3, y, f"{solution.second[row]:z.2f}", style)
            _write(canvas, 5, y, f"{solution.adjusted[row]:z.3f}" * in_turn, style)


def _write(canvas: Canvas, column: int, top: float, text: str, style: Style) -> None:
    if text:
        canvas.text(_EDGES[column + 1] - 6, top + 2, text.replace("-", "−"), style, "right")


def _draw_strip(canvas: Canvas, weights: FloatArray, top: float) -> None:
    """As wide as its column and with the table's rows, at the edge of the page where scissors can reach."""
    left, bottom = _RIGHT - _COLUMNS["Strip"], top + weights.size * _ROW
    for line, weight in enumerate(weights):
        style = STRONG if line == weights.size // 2 else BODY
        canvas.text(_RIGHT - 4, top + line * _ROW + 2, f"{weight:.3f}".replace("-", "−"), style, "right")
    canvas.shape(left + np.array([2.0, 8, 8]), (top + bottom) / 2 + np.array([0, -3.5, 3.5]), "text")
    corners = np.array([left, _RIGHT, _RIGHT, left, left]), np.array([top, top, bottom, bottom, top])
    canvas.curve(*corners, "muted", 0.6, dashed=True)
    canvas.text((left + _RIGHT) / 2, bottom + 2, "cut out", SMALL, "centre")


def _draw_tasks(canvas: Canvas, sheet: Sheet) -> None:
    top = _TABLE_TOP - 17
    canvas.text(_TEXT_LEFT, top, "Method", HEADING)
    _draw_strip(canvas, sheet.weights, _TABLE_TOP)
    top += 17
    for number, step in enumerate(_STEPS, start=1):
        top = _numbered(canvas, f"{number}.", step, top, _RIGHT - _COLUMNS["Strip"] - 12) + 5
    top = max(top, _TABLE_TOP + (sheet.weights.size + 1) * _ROW) + 8
    canvas.text(_TEXT_LEFT, top, "Questions", HEADING)
    top += 17
    for index, question in enumerate(sheet.questions):
        top = _numbered(canvas, f"{chr(ord('A') + index)}.", question, top, _RIGHT)
        if sheet.solution:
            _numbered(canvas, "", sheet.solution.answers[index], top + 3, _RIGHT, _ANSWER)
        else:
            canvas.line(_TEXT_LEFT + 14, top + 24, _RIGHT, top + 24, "raw")
        top += 34


def _numbered(canvas: Canvas, number: str, text: str, top: float, right: float, style: Style = BODY) -> float:
    """Returns the height at which the paragraph ends."""
    lines = style.wrapped(text, right - _TEXT_LEFT - 14)
    canvas.text(_TEXT_LEFT, top, number, STRONG)
    canvas.paragraph(_TEXT_LEFT + 14, top, lines, style)
    return top + len(lines) * style.line_height


def _chart(sheet: Sheet) -> Chart:
    reach_mm = sheet.plot_range_mm
    scale = Curve("", "text", np.zeros(3), np.array([-reach_mm, math.nan, reach_mm]))  # draws nothing
    curves = [scale]
    if solution := sheet.solution:
        curves += [
            Curve("Raw", "muted", sheet.angle_deg, solution.second, 0.5),
            Curve("Adjusted", "adjusted", sheet.angle_deg, solution.adjusted, 1.6),
            Curve("True", "theory", sheet.angle_deg, solution.true),
        ]
    return Chart(Figure("Second difference Δ²y", "mm", curves), headroom=0.0)

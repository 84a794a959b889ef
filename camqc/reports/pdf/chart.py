"""A figure on paper: title, legend, axes, its limits, curves and marks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from camqc.kinematics.motion import FloatArray
from camqc.reports.figures.figure import Figure, bars, extremes, finite_runs
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import SMALL, STRONG

_LEFT, _TOP, _RIGHT, _BOTTOM = 38.0, 14.0, 9.0, 13.0
_MOST_POINTS = 2000
_BAND_TINT = 0.11
_WIDEST_LABEL = 110.0


@dataclass(frozen=True)
class Chart:
    figure: Figure
    headroom: float = 0.12
    remark: str = ""  # beside the title
    landmarks: Sequence[tuple[float, str]] = ()  # named upright lines

    def draw(self, canvas: Canvas, area: QRectF) -> None:
        figure, title = self.figure, f"{self.figure.name}, {self.figure.unit}"
        frame = area.adjusted(_LEFT, _TOP, -_RIGHT, -_BOTTOM)
        low, high = self._y_range()

        def across(x: FloatArray | float) -> FloatArray:
            return np.asarray(
                frame.left() + frame.width() * (x - figure.x_start) / (figure.x_end - figure.x_start)
            )

        def down(y: FloatArray | float) -> FloatArray:
            return np.asarray(frame.bottom() - frame.height() * np.clip((y - low) / (high - low), -20, 20))

        if band := figure.limits:
            for run in finite_runs(band.lower + band.upper):
                x, lower, upper = _corners(
                    band.x[run].clip(figure.x_start, figure.x_end), band.lower[run], band.upper[run]
                )
                canvas.shape(across(np.r_[x, x[::-1]]), down(np.r_[lower, upper[::-1]]), "pass", _BAND_TINT)
        is_whole = figure.x_unit == "°" and figure.x_start == 0 and figure.x_end % 360 == 0
        x_ticks = np.linspace(0, figure.x_end, 13) if is_whole else ticks(figure.x_start, figure.x_end, 10)
        for tick, x_at in zip(x_ticks, across(x_ticks).tolist(), strict=True):
            canvas.line(x_at, frame.top(), x_at, frame.bottom(), "border", 0.3)
            label = f"{tick:g}°" if figure.x_unit == "°" else f"{tick:g}" if tick else figure.x_unit
            canvas.text(x_at, frame.bottom() + 2, label, SMALL, "centre")
        y_ticks = ticks(low, high, max(4, round(frame.height() / 17)))
        decimals = max(0, -math.floor(math.log10(y_ticks[1] - y_ticks[0]) + 1e-6))
        for tick, y_at in zip(y_ticks, down(y_ticks).tolist(), strict=True):
            canvas.line(
                frame.left(), y_at, frame.right(), y_at, "border" if tick else "raw", 0.3 if tick else 0.5
            )
            canvas.text(
                frame.left() - 4, y_at - SMALL.line_height / 2, f"{tick:z.{decimals}f}", SMALL, "right"
            )
        left, top, right, bottom = frame.left(), frame.top(), frame.right(), frame.bottom()
        canvas.curve(
            np.array([left, right, right, left, left]), np.array([top, top, bottom, bottom, top]), "raw", 0.5
        )
        for x_at, name in ((float(across(x)), name) for x, name in self.landmarks):
            canvas.line(x_at, top, x_at, bottom, "muted", 0.6)
            is_last = x_at > right - 1
            canvas.text(x_at + (-2 if is_last else 2), top + 1, name, SMALL, "right" if is_last else "left")
        with canvas.clipped(frame):
            for curve in figure.curves:
                kept = extremes(curve.y, _MOST_POINTS)
                x, y = bars(curve.x[kept], curve.y[kept]) if curve.bars else (curve.x[kept], curve.y[kept])
                canvas.curve(across(x), down(y), curve.role, curve.width_pt, dashed=curve.role == "theory")
        for mark in figure.marks:
            canvas.circle(float(across(mark.x)), float(down(mark.y)), 3.2, mark.role)
        canvas.text(left, area.top(), title, STRONG)
        canvas.text(left + STRONG.width(title) + 6, area.top() + 1.3, self.remark, SMALL)
        self._legend(canvas, right, area.top() + 1.5)

    def _y_range(self) -> tuple[float, float]:
        figure = self.figure
        values = np.concatenate(
            [*figure.to_fit(figure.x_start, figure.x_end), [0.0, *(mark.y for mark in figure.marks)]]
        )
        low, high = (float(pick(values[np.isfinite(values)])) for pick in (np.min, np.max))
        room = max(self.headroom * (high - low), 1e-5)
        return low - room, high + room

    def _legend(self, canvas: Canvas, right: float, top: float) -> None:
        middle = top + SMALL.line_height / 2
        if self.figure.limits and np.isfinite(self.figure.limits.upper).any():
            canvas.text(right, top, "Tolerance", SMALL, "right")
            right -= SMALL.width("Tolerance") + 3
            canvas.box(QRectF(right - 12, middle - 3, 12, 6), "pass", 2 * _BAND_TINT)
            right -= 21
        for curve in reversed(
            [curve for curve in self.figure.curves if curve.label and np.isfinite(curve.y).any()]
        ):
            label = SMALL.elided(curve.label, _WIDEST_LABEL / (1 + (len(self.figure.curves) > 2)))
            canvas.text(right, top, label, SMALL, "right")
            right -= SMALL.width(label) + 3
            canvas.curve(
                np.array([right - 12, right]),
                np.full(2, middle),
                curve.role,
                1.2,
                dashed=curve.role == "theory",
            )
            right -= 21


def ticks(low: float, high: float, most: int) -> FloatArray:
    """Round values within a range, at least two."""
    decade = 10 ** math.floor(math.log10((high - low) / most))
    spacings = [each * decade for each in (10, 5, 2, 1)]
    found = (np.arange(math.ceil(low / step), math.floor(high / step) + 1) * float(step) for step in spacings)
    enough = [each for each in found if each.size >= 2]
    return max((each for each in enough if each.size <= most + 1), key=len, default=enough[0])


def _corners(
    x: FloatArray, lower: FloatArray, upper: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Limits are level within a zone, so only the points at its ends are needed."""
    changes = (np.diff(lower) != 0) | (np.diff(upper) != 0)
    kept = np.r_[True, changes] | np.r_[changes, True]
    return x[kept], lower[kept], upper[kept]

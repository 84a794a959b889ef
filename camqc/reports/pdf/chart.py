"""One plot: title, legend, axes, a tolerance band, curves and marks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from camqc.kinematics.motion import FloatArray
from camqc.reports.pdf.canvas import Canvas, runs
from camqc.reports.pdf.lettering import SMALL, STRONG

_LEFT, _TOP, _RIGHT, _BOTTOM = 38.0, 14.0, 9.0, 13.0
_MOST_POINTS = 2000
_BAND_TINT = 0.11


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    colour: str
    x: FloatArray
    y: FloatArray
    width: float = 0.8
    dashed: bool = False
    sets_scale: bool = True  # a wild raw curve must not flatten the rest


@dataclass(frozen=True, eq=False)
class Band:
    x: FloatArray
    lower: FloatArray
    upper: FloatArray


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    colour: str


@dataclass(frozen=True)
class Chart:
    title: str
    curves: Sequence[Curve]
    band: Band | None = None
    marks: Sequence[Mark] = ()
    x_end: float = 360.0
    x_unit: str = "°"
    headroom: float = 0.12
    remark: str = ""  # beside the title

    def draw(self, canvas: Canvas, area: QRectF) -> None:
        frame = area.adjusted(_LEFT, _TOP, -_RIGHT, -_BOTTOM)
        low, high = self._y_range()

        def across(x: FloatArray | float) -> FloatArray:
            return np.asarray(frame.left() + frame.width() * x / self.x_end)

        def down(y: FloatArray | float) -> FloatArray:
            return np.asarray(frame.bottom() - frame.height() * np.clip((y - low) / (high - low), -20, 20))

        if band := self.band:
            for run in runs(np.isfinite(band.lower + band.upper)):
                x, lower, upper = _corners(band.x[run], band.lower[run], band.upper[run])
                canvas.shape(across(np.r_[x, x[::-1]]), down(np.r_[lower, upper[::-1]]), "pass", _BAND_TINT)
        x_ticks = np.arange(0, 361.0, 30) if self.x_unit == "°" else ticks(0, self.x_end, 10)
        for tick, x_at in zip(x_ticks, across(x_ticks).tolist(), strict=True):
            canvas.line(x_at, frame.top(), x_at, frame.bottom(), "border", 0.3)
            label = f"{tick:g}°" if self.x_unit == "°" else f"{tick:g}" if tick else self.x_unit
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
        with canvas.clipped(frame):
            for curve in self.curves:
                kept = extremes(curve.y)
                canvas.curve(
                    across(curve.x[kept]), down(curve.y[kept]), curve.colour, curve.width, dashed=curve.dashed
                )
        for mark in self.marks:
            canvas.circle(float(across(mark.x)), float(down(mark.y)), 3.2, mark.colour)
        canvas.text(left, area.top(), self.title, STRONG)
        canvas.text(left + STRONG.width(self.title) + 6, area.top() + 1.3, self.remark, SMALL)
        self._legend(canvas, right, area.top() + 1.5)

    def _y_range(self) -> tuple[float, float]:
        parts = [curve.y for curve in self.curves if curve.sets_scale]
        parts += [self.band.lower, self.band.upper] if self.band else []
        values = np.concatenate([*parts, [0.0, *(mark.y for mark in self.marks)]])
        low, high = (float(pick(values[np.isfinite(values)])) for pick in (np.min, np.max))
        room = max(self.headroom * (high - low), 1e-5)
        return low - room, high + room

    def _legend(self, canvas: Canvas, right: float, top: float) -> None:
        middle = top + SMALL.line_height / 2
        if self.band and np.isfinite(self.band.upper).any():
            canvas.text(right, top, "Tolerance", SMALL, "right")
            right -= SMALL.width("Tolerance") + 3
            canvas.box(QRectF(right - 12, middle - 3, 12, 6), "pass", 2 * _BAND_TINT)
            right -= 21
        for curve in reversed([curve for curve in self.curves if curve.label and np.isfinite(curve.y).any()]):
            canvas.text(right, top, curve.label, SMALL, "right")
            right -= SMALL.width(curve.label) + 3
            canvas.curve(
                np.array([right - 12, right]), np.full(2, middle), curve.colour, 1.2, dashed=curve.dashed
            )
            right -= 21


def ticks(low: float, high: float, most: int) -> FloatArray:
    """Round values within a range, at least two."""
    decade = 10 ** math.floor(math.log10((high - low) / most))
    spacings = [each * decade for each in (10, 5, 2, 1)]
    found = (np.arange(math.ceil(low / step), math.floor(high / step) + 1) * float(step) for step in spacings)
    enough = [each for each in found if each.size >= 2]
    return max((each for each in enough if each.size <= most + 1), key=len, default=enough[0])


def extremes(values: FloatArray) -> np.ndarray:
    """Indices of few enough points to draw, which keep every peak, dent and gap."""
    size = 2 * values.size // _MOST_POINTS
    if size < 3:
        return np.arange(values.size)
    whole = values.size // size * size
    groups = values[:whole].reshape(-1, size)
    gaps = np.isnan(groups)
    picks = np.where(gaps, np.inf, groups).argmin(axis=1), np.where(gaps, -np.inf, groups).argmax(axis=1)
    starts = np.arange(0, whole, size)
    chosen = [starts + pick for pick in (*picks, gaps.argmax(axis=1))]
    return np.unique(np.concatenate([*chosen, np.arange(whole - 1, values.size)]))


def _corners(
    x: FloatArray, lower: FloatArray, upper: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Limits are level within a zone, so only the points at its ends are needed."""
    changes = (np.diff(lower) != 0) | (np.diff(upper) != 0)
    kept = np.r_[True, changes] | np.r_[changes, True]
    return x[kept], lower[kept], upper[kept]

"""One themed plot: a title line with the cursor's values, two axes and a grid."""

import html
import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QGraphicsWidget

from camqc.gui.kit.series import BandSeries, CurveSeries, MarkSeries, Role, Series
from camqc.gui.theme import colour

Kind = TypeVar("Kind", bound=Series)

METHOD_LABELS = {"theory": "Theory", "raw": "Raw", "adjusted": "Adjusted", "auto": "Auto"}
_ANGLE_TICKS_DEG = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 45, 90, 180, 360)


class Plot(pg.PlotItem):  # type: ignore[misc]
    """Made by `PlotStack.add_plot`. It is a pyqtgraph PlotItem, so other items can be added to it."""

    series_changed = Signal()

    def __init__(self, title: str, *, angle_axis: bool, logarithmic: tuple[bool, bool]) -> None:
        axes = {"left": _Axis("left"), "bottom": _Axis("bottom", angles=angle_axis)}
        super().__init__(axisItems=axes, enableMenu=False)
        self.series: list[Series] = []
        self.format_value: Callable[[float], str] = self._format_for_view
        self._logarithmic = logarithmic
        self._header = _Header(title)
        self.layout.removeItem(self.titleLabel)
        self.titleLabel.setParentItem(None)  # a child outside the layout crashes Qt as the program exits
        self.layout.addItem(self._header, 0, 0, 1, 2)
        self.cursor_line = pg.InfiniteLine()
        self.cursor_line.hide()
        self.vb.addItem(self.cursor_line, ignoreBounds=True)
        self.hideButtons()
        for axis, log in zip((axes["bottom"], axes["left"]), logarithmic, strict=True):
            axis.setLogMode(log)
            axis.setZValue(-1000)  # the grid belongs under the curves
        self.vb.sigXRangeChanged.connect(self._thin_for_view)

    @property
    def title(self) -> str:
        return self._header.title

    @property
    def readout(self) -> list[tuple[Role, str]]:
        return self._header.values

    def set_title(self, title: str, unit: str = "") -> None:
        self._header.title, self._header.unit = title, unit
        self._header.update()

    def set_x_label(self, text: str) -> None:
        self.getAxis("bottom").setLabel(html.escape(text))
        self.getAxis("bottom").showLabel(bool(text))

    def add_curve(self, role: Role, label: str | None = None, *, width: float = 1.0) -> CurveSeries:
        """`role` names a colour of the theme, or counts series from 0. The four methods label themselves."""
        label = METHOD_LABELS.get(str(role), "") if label is None else label
        return self._add(CurveSeries(role, label, self._logarithmic, width))

    def add_band(self, role: Role, label: str = "") -> BandSeries:
        return self._add(BandSeries(role, label, self._logarithmic))

    def add_marks(self, role: Role, label: str = "", *, symbol: str = "o", size: int = 6) -> MarkSeries:
        return self._add(MarkSeries(role, label, self._logarithmic, symbol, size))

    def remove(self, *unwanted: Series) -> None:
        for each in unwanted:
            self.series.remove(each)
            self.vb.removeItem(each.item)
        self.show_cursor(None)
        self.series_changed.emit()

    def fit_y(self, *values: ArrayLike, margin: float = 0.12) -> None:
        """Scales to these values alone, so that a wild curve cannot flatten the rest."""
        every = np.concatenate([np.ravel(each) for each in values]).astype(np.float64)
        every = np.log10(every[every > 0]) if self._logarithmic[1] else every
        every = every[np.isfinite(every)]
        low, high = (every.min(), every.max()) if every.size else (0.0, 0.0)
        room = (high - low) * margin or 1.0
        if self.vb.viewRange()[1] != [low - room, high + room] or self.vb.autoRangeEnabled()[1]:
            self.vb.setYRange(low - room, high + room, padding=0)

    def show_cursor(self, position: float | None) -> None:
        """`position` is along the axis, so it is a logarithm on a logarithmic one."""
        self.cursor_line.setVisible(position is not None)
        self._header.values = []
        if position is not None:
            self.cursor_line.setPos(position)
            x = 10**position if self._logarithmic[0] else position
            for each in self.series:
                shown = each.label and each.item.isVisible()
                if shown and isinstance(each, CurveSeries) and math.isfinite(value := each.value_at(x)):
                    number = self.format_value(value).replace("-", "−")
                    self._header.values.append((each.role, f"{each.label} {number}"))
        self._header.update()

    def restyle(self, font: QFont) -> None:
        small = QFont(font)
        small.setPointSizeF(font.pointSizeF() * 0.88)
        metrics = QFontMetrics(small)
        self._header.setFont(font)
        self.layout.setContentsMargins(0, 0, metrics.horizontalAdvance("360°") / 2 + 2, 0)
        self.layout.setRowFixedHeight(0, QFontMetrics(font).height() + 9)
        for side in ("left", "bottom"):
            self.getAxis(side).restyle(small)
        self.getAxis("left").setWidth(metrics.horizontalAdvance("−0.00000") + 6)
        self.cursor_line.setPen(colour("muted"))
        for each in self.series:
            each.restyle()

    def _add(self, series: Kind) -> Kind:
        self.series.append(series)
        series.restyle()
        self.vb.addItem(series.item)
        self.series_changed.emit()
        return series

    def _format_for_view(self, value: float) -> str:
        if self._logarithmic[1]:
            return f"{value:.3g}"
        low, high = self.vb.viewRange()[1]
        return f"{value:z.{max(0, 3 - math.floor(math.log10(high - low)))}f}"

    def _thin_for_view(self) -> None:
        # Under automatic ranging the view follows the data, so clipping the data to it would shrink both.
        low, high = (-math.inf, math.inf) if self.vb.autoRangeEnabled()[0] else self.vb.viewRange()[0]
        for each in self.series:
            each.set_x_range(low, high)


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """One level of round ticks, each with a grid line."""

    def __init__(self, side: str, *, angles: bool = False) -> None:
        super().__init__(side)
        self.angles = angles
        self._text_height = 14
        self.enableAutoSIPrefix(False)
        self.setGrid(255)
        self.setStyle(tickAlpha=255, tickTextOffset=5)

    def restyle(self, font: QFont) -> None:
        self._text_height = QFontMetrics(font).height()
        self.setPen(colour("border"))
        self.setTickPen(colour("grid"))
        self.setTextPen(colour("muted"))
        self.setTickFont(font)
        self.label.setFont(font)
        self.setStyle(tickTextHeight=self._text_height)

    def boundingRect(self) -> QRectF:
        # Room for the labels at the very ends, such as 0° and 360°, which are otherwise left out.
        area: QRectF = super().boundingRect()
        return area.adjusted(-40, 0, 40, 0) if self.orientation == "bottom" else area

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        room = self._text_height * (1.6 if self.orientation == "left" else 4.0)
        span = abs(maxVal - minVal)
        least = span * room / max(size, room)
        if not 0 < least < math.inf:
            return []
        decade = 10.0 ** math.floor(math.log10(least))
        steps = (*(_ANGLE_TICKS_DEG if self.angles else ()), decade, 2 * decade, 5 * decade, 10 * decade)
        step = next(step for step in steps if step >= least)
        finer = max(each for each in (decade / 2, *steps) if each < step)
        if step > span / 2 and finer / span * size >= 0.85 * self._text_height:  # a lone tick gives no scale
            step = finer
        return [(step, 0.0)]

    def tickValues(self, minVal: float, maxVal: float, size: float) -> Any:
        slack = 1e-9 * (maxVal - minVal)  # a linked view may begin a rounding error past 0°
        return super().tickValues(minVal - slack, maxVal + slack, size)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.logMode:
            shown = [10**value for value in values]
            sparse = self.range[1] - self.range[0] > 3
            return [f"{each:g}" if f"{each:.0e}"[0] in ("1" if sparse else "125") else "" for each in shown]
        decimals = max(0, -math.floor(math.log10(spacing) + 1e-9))
        form = "z.3g" if spacing >= 1e6 or decimals > 5 else f"z.{decimals}f"
        return [f"{value:{form}}{'°' * self.angles}".replace("-", "−") for value in values]


class _Header(QGraphicsWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.title, self.unit = title, ""
        self.values: list[tuple[Role, str]] = []

    def paint(self, painter: QPainter, *_: Any) -> None:
        plain, strong = self.font(), self.font()
        strong.setWeight(QFont.Weight.DemiBold)
        baseline = self.size().height() - QFontMetrics(plain).descent() - 4
        left = 2
        for text, font, role in ((self.title, strong, "text"), (self.unit, plain, "muted")):
            painter.setFont(font)
            painter.setPen(colour(role))
            painter.drawText(QPointF(left, baseline), text)
            left += QFontMetrics(font).horizontalAdvance(text) + 7
        plain.setPointSizeF(plain.pointSizeF() * 0.88)
        painter.setFont(plain)
        right = self.size().width()
        for series_role, text in reversed(self.values):
            right -= QFontMetrics(plain).horizontalAdvance(text)
            if right - 10 < left:
                break
            painter.setPen(colour("text"))
            painter.drawText(QPointF(right, baseline), text)
            painter.fillRect(int(right) - 9, int(baseline) - 7, 5, 5, colour(series_role))
            right -= 20

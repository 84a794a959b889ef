"""A `Figure` on the screen, where it can be zoomed and noise can fade."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike

from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.theme import colour
from camqc.reports.figures.figure import Band, Curve, Figure, extremes, in_view

_ORDER = ("Theory", "Master", "Raw", "Adjusted", "Auto", "Error", "Uncertainty, 95 %", "Form", "Waviness")
_MOST_CROSSES = 90


class FigurePlot:
    def __init__(self, stack: PlotStack, bold: tuple[str, ...] = ("auto", "error")) -> None:
        self._bold = bold
        stack.legend.order = _ORDER
        self.plot = stack.add_plot("")
        self.figure = Figure("", "", [])
        self.series: dict[tuple[type, str], Any] = {}
        self._also: Sequence[ArrayLike] = ()
        self.flag = pg.TextItem()
        self.flag.setZValue(10)
        self.flag.textItem.document().setDocumentMargin(1)
        self.plot.addItem(self.flag, ignoreBounds=True)
        self.plot.sigXRangeChanged.connect(self._fit)
        self.plot.format_value = lambda value: f"{value:z.{self.figure.decimals}f}"

    def draw(self, figure: Figure, *also: ArrayLike) -> None:
        """`also` are further values to keep in view."""
        self.plot.set_title(figure.name, figure.unit)
        layers = (*figure.curves, figure.limits, figure.uncertainty, figure.outside)
        wanted = {(type(each), each.label): each for each in layers if each}
        if unwanted := self.series.keys() - wanted.keys():
            self.plot.remove(*map(self.series.pop, unwanted))
        for key, layer in wanted.items():
            series = self.series[key] = self.series.get(key) or self._add(layer)
            if layer is figure.outside or _is_drawn(layer, series):
                continue
            if isinstance(layer, Band):
                series.set_data(layer.x, layer.lower, layer.upper)
            else:
                (series.set_bars if layer.bars else series.set_data)(layer.x, layer.y)
        self.figure, self._also = figure, also
        self._fit()

    def _add(self, layer: Curve | Band) -> Any:
        if isinstance(layer, Band):
            return self.plot.add_band(layer.role, layer.label)
        if layer.role == "fail":
            return self.plot.add_marks(layer.role, layer.label, symbol="x", size=7)
        width = 2 if layer.bars else 1.6 if layer.role in self._bold else 1
        return self.plot.add_curve(layer.role, layer.label, width=width)

    def _fit(self) -> None:
        figure, (left, right) = self.figure, self.plot.viewRange()[0]
        values = [*figure.to_fit(left, right), *self._also]
        if right - left < figure.x_end - figure.x_start - 0.5:  # a fault that is zoomed in on must show
            values += [each.y[in_view(each.x, left, right)] for each in figure.curves if each.role == "auto"]
        self.plot.fit_y((), *values)
        low, high = self.plot.viewRange()[1]
        for curve in figure.curves:
            if curve.role in ("raw", "adjusted"):
                self.series[Curve, curve.label].item.fade_with_noise(low, high)
        if outside := figure.outside:  # a cross beyond the edge is drawn at the edge
            places, edge = np.flatnonzero(np.isfinite(outside.y)), 0.04 * (high - low)
            places = places[extremes(outside.y[places], _MOST_CROSSES)]
            heights = outside.y[places].clip(low + edge, high - edge)
            self.series[Curve, outside.label].set_data(outside.x[places], heights)
        self._place_flag(low, high)

    def _place_flag(self, low: float, high: float) -> None:
        """Beside the worst failure, on whichever edge of the plot the theory leaves free."""
        figure = self.figure
        worst = next((mark for mark in figure.marks if mark.role == "fail"), None)
        self.flag.setVisible(worst is not None)
        if worst is not None:
            width, last = figure.x_end - figure.x_start, figure.curves[-1]
            side = 1 if worst.x - figure.x_start < 0.55 * width else -1
            beside = np.interp(worst.x + side * np.arange(70), last.x, last.y) if last.role == "theory" else 0
            on_top = high - np.max(beside) > np.min(beside) - low
            self.flag.setText(worst.text, colour("fail"))
            self.flag.fill = pg.mkBrush(colour("surface", 0.88))
            self.flag.setAnchor((0 if side > 0 else 1, 0 if on_top else 1))
            self.flag.setPos(worst.x + side * width / 60, high if on_top else low)


def _is_drawn(layer: Curve | Band, series: object) -> bool:
    """During a turn only the readings change, and a frame has no time for the rest."""
    names = ("x", "lower", "upper") if isinstance(layer, Band) else ("x", "y")
    same = (getattr(layer, each).tobytes() == getattr(series, each).tobytes() for each in names)  # NaN too
    return layer.role in ("theory", "pass") and all(same)

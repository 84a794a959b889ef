"""What a plot draws: curves, bands and marks, each coloured by its role."""

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem

from camqc.gui.kit.line import Line
from camqc.gui.theme import colour
from camqc.kinematics.motion import FloatArray
from camqc.reports.figures.figure import bars, extremes, finite_runs, in_view

Role = str | int

_MOST_DRAWN = 1800  # about two points a pixel, which keeps a frame under 16 ms
_MOST_DRAWN_WIDE = 800
_MOST_IN_A_BAND = 720
_NOTHING_TO_PAINT = QGraphicsItem.GraphicsItemFlag.ItemHasNoContents
_BAND_OPACITY = 0.13
_DASHES = {"theory": (5.0, 3.0), "adjusted": (10.0, 2.0, 2.0, 2.0), "fail": (4.0, 3.0)}
_SERIES_DASHES = ((), (8.0, 2.0), (2.0, 2.0), (8.0, 2.0, 2.0, 2.0))
_LAYERS = {"raw": 1, "adjusted": 2, "theory": 4}


class Series:
    """Series with the same `label` share one entry in the legend. Those without a label have none."""

    item: QGraphicsItem

    def __init__(self, role: Role, label: str, logarithmic: tuple[bool, bool]) -> None:
        self.role, self.label = role, label
        self._logarithmic = logarithmic
        self.x: FloatArray = np.empty(0)
        self._x_range = (-np.inf, np.inf)
        self._rising = True

    def restyle(self) -> None:
        raise NotImplementedError

    def set_x_range(self, low: float, high: float) -> None:
        self._x_range = (low, high)
        if self.x.size > _MOST_IN_A_BAND:
            self._redraw()

    def _redraw(self) -> None:
        raise NotImplementedError

    def _set_x(self, x: ArrayLike) -> None:
        self.x = np.asarray(x, dtype=np.float64)
        self._rising = bool((self.x[1:] >= self.x[:-1]).all())

    def _in_view(self) -> slice:
        return in_view(self._placed(self.x, axis=0), *self._x_range)

    def _placed(self, values: FloatArray, axis: int) -> FloatArray:
        if not self._logarithmic[axis]:
            return values
        return np.log10(np.where(values > 0, values, np.nan))


class CurveSeries(Series):
    """A line, broken at NaN. `width` holds only while few points are in view, since wide pens are slow."""

    def __init__(self, role: Role, label: str, logarithmic: tuple[bool, bool], width: float) -> None:
        super().__init__(role, label, logarithmic)
        self.y: FloatArray = np.empty(0)
        self.width = width
        self._bars = self._crowded = False
        self.item: Line = Line()
        self.item.setZValue(_LAYERS.get(str(role), 3))

    def pen(self) -> QPen:
        pen = QPen(colour(self.role), self.width, c=Qt.PenCapStyle.FlatCap)
        pen.setCosmetic(True)
        role = self.role
        if (
            dashes := _SERIES_DASHES[role % len(_SERIES_DASHES)]
            if isinstance(role, int)
            else _DASHES.get(role)
        ):
            pen.setDashPattern(dashes)
        return pen

    def restyle(self) -> None:
        pen = self.pen()
        pen.setWidthF(1.0 if self._crowded else self.width)
        if self._crowded and self.role == "adjusted":  # dashes are lost in its noise, and double the cost
            pen.setStyle(Qt.PenStyle.SolidLine)
        self.item.scales_with_screen = isinstance(self.role, int) and not self._crowded
        self.item.set_pen(pen)

    def set_data(self, x: ArrayLike = (), y: ArrayLike = ()) -> None:
        self._set_x(x)
        self.y = np.asarray(y, dtype=np.float64)
        self._redraw()

    def set_bars(self, x: FloatArray, heights: FloatArray) -> None:
        """Upright lines from zero, as in a spectrum."""
        self._set_x(x)
        self.y, self._bars = heights, True
        self._redraw()

    def value_at(self, x: float) -> float:
        """NaN where the curve has no point near `x`."""
        if not (self._rising and self.x.size and self.x[0] <= x <= self.x[-1]):
            return np.nan
        return float(self.y[np.abs(self.x - x).argmin()] if self._bars else np.interp(x, self.x, self.y))

    def _redraw(self) -> None:
        x, y = self.x, self.y
        if self._rising and x.size > _MOST_IN_A_BAND:
            view = self._in_view()
            kept = extremes(y[view], _MOST_DRAWN) + view.start
            x, y = x[kept], y[kept]
        if (crowded := x.size > _MOST_DRAWN_WIDE) != self._crowded:
            self._crowded = crowded
            self.restyle()
        if self._bars:
            x, y = bars(x, y)
        self.item.set_points(self._placed(x, axis=0), self._placed(y, axis=1))


class MarkSeries(Series):
    """Separate points. `symbol` is one of pyqtgraph's: o, s, t, d, + or x."""

    def __init__(
        self, role: Role, label: str, logarithmic: tuple[bool, bool], symbol: str, size: int
    ) -> None:
        super().__init__(role, label, logarithmic)
        self.y: FloatArray = np.empty(0)
        self.symbol = symbol
        self.item: pg.ScatterPlotItem = pg.ScatterPlotItem(symbol=symbol, size=size, pen=None, antialias=True)
        self.item.setZValue(5)
        self.item.setFlag(_NOTHING_TO_PAINT)

    def restyle(self) -> None:
        self.item.setBrush(colour(self.role))

    def set_data(self, x: ArrayLike = (), y: ArrayLike = ()) -> None:
        if self.x.size == np.size(x) == 0:
            return
        self._set_x(x)
        self.y = np.asarray(y, dtype=np.float64)
        self.item.setFlag(_NOTHING_TO_PAINT, self.x.size == 0)
        self.item.setData(x=self._placed(self.x, axis=0), y=self._placed(self.y, axis=1))

    def _redraw(self) -> None:
        """Marks look the same at every zoom."""


class BandSeries(Series):
    """The area between two curves of rising x, broken at NaN."""

    def __init__(self, role: Role, label: str, logarithmic: tuple[bool, bool]) -> None:
        super().__init__(role, label, logarithmic)
        self.lower: FloatArray = np.empty(0)
        self.upper: FloatArray = np.empty(0)
        self.item: QGraphicsPathItem = QGraphicsPathItem()
        self.item.setPen(Qt.PenStyle.NoPen)

    def restyle(self) -> None:
        self.item.setBrush(colour(self.role, _BAND_OPACITY))

    def set_data(self, x: ArrayLike = (), lower: ArrayLike = (), upper: ArrayLike = ()) -> None:
        self._set_x(x)
        self.lower, self.upper = (np.asarray(edge, dtype=np.float64) for edge in (lower, upper))
        self._redraw()

    def _redraw(self) -> None:
        view = self._in_view() if self.x.size > _MOST_IN_A_BAND else slice(None)
        kept = np.arange(self.x.size)[view]
        kept = np.append(kept[:: kept.size // _MOST_IN_A_BAND + 1], kept[-1:])
        x = self._placed(self.x[kept], axis=0)
        lower, upper = (self._placed(edge[kept], axis=1) for edge in (self.lower, self.upper))
        path = QPainterPath()
        for run in finite_runs(x + lower + upper):
            round_x, round_y = np.append(x[run], x[run][::-1]), np.append(lower[run], upper[run][::-1])
            path.addPath(pg.arrayToQPath(round_x, round_y, finiteCheck=False))
        self.item.setPath(path)

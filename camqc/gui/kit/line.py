"""The item that paints a curve. pyqtgraph's own spends more on finding its bounds than on painting."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen, QPolygonF

from camqc.kinematics.motion import FloatArray
from camqc.reports.figures.figure import finite_runs

_OPACITY_BY_INK = ((60, 300, 1500), (1.0, 0.35, 0.08))  # ink is the line's length, in heights of the plot
_MOST_WIDE_INK = 40


class Line(pg.GraphicsObject):  # type: ignore[misc]
    pixels_per_point = 1  # a cosmetic pen's width is in pixels, so a finer picture must widen it

    def __init__(self) -> None:
        super().__init__()
        self.pen = QPen()
        self.scales_with_screen = False  # wide pens are too slow for curves that are drawn live
        self.points: tuple[FloatArray, FloatArray] = (np.empty(0), np.empty(0))
        self._runs: list[QPolygonF] = []
        self._view = QRectF()

    def set_pen(self, pen: QPen) -> None:
        self.pen = pen
        self.update()

    def set_points(self, x: FloatArray, y: FloatArray) -> None:
        self.points, self._runs = (x, y), []
        for run in finite_runs(x + y):
            self._runs.append(polygon := pg.functions.create_qpolygonf(run.stop - run.start))
            inside = pg.functions.ndarray_from_qpolygonf(polygon)
            inside[:, 0], inside[:, 1] = x[run], y[run]
        self.informViewBoundsChanged()
        self.update()

    def fade_with_noise(self, low: float, high: float) -> None:
        """A curve that is mostly noise would fill a plot of this height and hide everything else."""
        ink = np.nansum(np.abs(np.diff(self.points[1].clip(low, high)))) / (high - low)
        self.setOpacity(np.interp(ink, *_OPACITY_BY_INK))

    def dataBounds(self, ax: int, *_: Any, **__: Any) -> tuple[float, float] | None:
        """Asked for only by a plot that ranges itself."""
        values = self.points[ax][np.isfinite(self.points[0] + self.points[1])]
        return (values.min(), values.max()) if values.size else None

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()
        self._view = self.viewRect() or QRectF()

    def boundingRect(self) -> QRectF:
        return self._view

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        pen = QPen(self.pen)
        scaling = painter.device().devicePixelRatioF() if self.scales_with_screen else 1
        width = pen.widthF() * max(self.pixels_per_point, scaling)
        # Qt takes many seconds to stroke a wide line that keeps crossing itself.
        if width > 1 and np.nansum(np.abs(np.diff(self.points[1]))) > _MOST_WIDE_INK * self._view.height():
            width = 1
        pen.setWidthF(width)
        painter.setPen(pen)
        for run in self._runs:
            painter.drawPolyline(run)

"""Dragging the marks of a plot up and down."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from camqc.gui.kit.plot import Plot
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.series import MarkSeries

_REACH_PX = 12


class Dragger(QObject):
    """A press on one of the marks in `handles` takes hold of it. Anywhere else the plot pans as usual."""

    grabbed = Signal(float)  # the mark's x
    dragged = Signal(float)  # pixels up from where it was grabbed
    dropped = Signal()

    def __init__(self, stack: PlotStack) -> None:
        super().__init__(stack)
        self.handles: list[tuple[Plot, MarkSeries]] = []
        self._canvas = stack.canvas
        self._held_at_px: float | None = None
        self._canvas.viewport().installEventFilter(self)

    @property
    def holding(self) -> bool:
        return self._held_at_px is not None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        left = event.button() == Qt.MouseButton.LeftButton
        if self._held_at_px is not None:
            if event.type() == QEvent.Type.MouseMove:
                self.dragged.emit(self._held_at_px - event.position().y())
            elif event.type() == QEvent.Type.MouseButtonRelease and left:
                self._held_at_px = None
                self.dropped.emit()
            return True
        x = self._mark_under(event.position())
        self._canvas.viewport().setCursor(
            Qt.CursorShape.ArrowCursor if x is None else Qt.CursorShape.SizeVerCursor
        )
        if x is None or not left or event.type() == QEvent.Type.MouseButtonRelease:
            return False
        self._held_at_px = event.position().y()
        self.grabbed.emit(x)
        return True

    def _mark_under(self, position: QPointF) -> float | None:
        in_scene = self._canvas.mapToScene(position.toPoint())
        for plot, marks in self.handles:
            if marks.x.size and marks.item.isVisible() and plot.sceneBoundingRect().contains(in_scene):
                at, (per_px_x, per_px_y) = plot.vb.mapSceneToView(in_scene), plot.vb.viewPixelSize()
                away_px = np.hypot((marks.x - at.x()) / per_px_x, (marks.y - at.y()) / per_px_y)
                if away_px.min() <= _REACH_PX:
                    return float(marks.x[away_px.argmin()])
        return None

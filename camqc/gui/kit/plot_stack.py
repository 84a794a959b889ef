"""Plots one above another, with a legend, a shared cursor, zooming and saving as a picture."""

from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QImage, QKeyEvent, QPainter, QRegion
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from camqc.files.atomic import write_atomically
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import column, row
from camqc.gui.kit.legend import Legend
from camqc.gui.kit.line import Line
from camqc.gui.kit.plot import Plot
from camqc.gui.kit.text import Label
from camqc.gui.theme import colour, theme
from camqc.reports.figures.figure import turned_into

PICTURE_WARNING = "picture_warning"  # the name of a property
_PICTURE_SCALE = 2
_CURSOR_STEPS = 360  # key presses across the view


class PlotStack(QWidget):
    """With `angle_axis` the plots span one turn, or an arc of it. Otherwise they range themselves.

    The wheel or + and − zoom, dragging pans, the arrow keys move the cursor, and a double click or Home
    shows everything again.
    """

    cursor_moved = Signal(object)  # its x, or None when it has left

    def __init__(self, x_label: str = "", *, angle_axis: bool = False, linked: bool = True) -> None:
        super().__init__()
        self.plots: list[Plot] = []
        self.cursor_x: float | None = None
        self.picture_name = "plot"
        self._span_deg = (0.0, 360.0)
        self._x_label, self._angle_axis, self._linked = x_label, angle_axis, linked
        self.legend = Legend()
        self.legend.toggled.connect(self._apply_legend)
        self._position = Label(role="muted")
        self._position.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.whole_turn = button("Whole turn", self.reset_view, "link", "Or Home, or a double click")
        self.whole_turn.hide()
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setStyleSheet("border: none")
        self.canvas.ci.setContentsMargins(0, 0, 0, 0)
        self.canvas.ci.setSpacing(2)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)
        top = row(self.legend, self.whole_turn, self._position)
        top.setStretch(0, 1)
        top.setContentsMargins(0, 0, 14, 0)
        self.setLayout(column(top, self.canvas, spacing=0))
        self._position.setVisible(angle_axis)  # only now that it has a parent, or it would be a window
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Plots")
        theme().changed.connect(self._restyle)
        self._restyle()

    def add_plot(self, title: str, unit: str = "", *, log_x: bool = False, log_y: bool = False) -> Plot:
        plot = Plot(title, angle_axis=self._angle_axis, logarithmic=(log_x, log_y))
        plot.set_title(title, unit)
        plot.restyle(self.font())
        plot.set_x_label(self._x_label)
        plot.series_changed.connect(self._rebuild_legend)
        self.canvas.addItem(plot, row=len(self.plots), col=0)
        if self._angle_axis:
            plot.setMouseEnabled(x=True, y=False)
            plot.setLimits(xMin=0, xMax=360, minXRange=0.5)
            plot.setXRange(0, 360, padding=0)
            if not self.plots:
                plot.sigXRangeChanged.connect(self._offer_whole_turn)
        if self.plots and self._linked:
            plot.setXLink(self.plots[0])
            self.plots[-1].set_x_label("")
            self.plots[-1].getAxis("bottom").setStyle(showValues=False)
        self.plots.append(plot)
        return plot

    def show_plot(self, plot: Plot, shown: bool) -> None:
        """A hidden plot gives its room to the others."""
        if plot.isVisible() != shown:
            plot.setVisible(shown)
            plot.setMaximumHeight(-1 if shown else 0)
            visible = [each for each in self.plots if each.isVisible()]
            for each in visible if self._linked else ():
                each.getAxis("bottom").setStyle(showValues=each is visible[-1])

    def set_span(self, start_deg: float, end_deg: float) -> None:
        """The whole of an angle axis, where that is less than a turn."""
        if (start_deg, end_deg) != self._span_deg:
            self._span_deg = start_deg, end_deg
            self.whole_turn.setText("Whole turn" if end_deg - start_deg == 360 else "Whole lobe")
            for plot in self.plots:
                plot.setLimits(xMin=start_deg, xMax=end_deg)
            self.reset_view()

    def zoom_to(self, x: float, span: float = 40.0) -> None:
        x = turned_into(x, *self._span_deg) if self._angle_axis else x
        self.plots[0].setXRange(x - span / 2, x + span / 2, padding=0)
        self.set_cursor(x)

    def reset_view(self) -> None:
        if self._angle_axis:
            self.plots[0].setXRange(*self._span_deg, padding=0)
        else:
            for plot in self.plots:
                plot.enableAutoRange()

    def set_cursor(self, x: float | None) -> None:
        self.cursor_x = x
        self._position.setText("" if x is None else f"{x:.1f}°")
        for plot in self.plots:
            plot.show_cursor(x if self._linked and not plot.vb.state["aspectLocked"] else None)
        self.cursor_moved.emit(x)

    def picture(self) -> QImage:
        """Under any warning that a widget round it gives for pictures, since it will be seen alone."""
        owner: QWidget | None = self
        while owner and not owner.property(PICTURE_WARNING):
            owner = owner.parentWidget()
        if owner is None:
            return picture_of(self)
        warning = Label(owner.property(PICTURE_WARNING), "strong", wrap=True)
        warning.setFixedSize(self.width(), warning.heightForWidth(self.width()))
        return picture_of(warning, self)

    def ask_to_save_picture(self) -> None:
        if path := dialogs.file_to_save(
            self, "Save the plot", f"{self.picture_name}.png", "Pictures (*.png)"
        ):
            save_png(self.picture(), path)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Show everything\tHome", self.reset_view)
        menu.addAction("Copy picture", lambda: QApplication.clipboard().setImage(self.picture()))
        menu.addAction("Save as PNG…", self.ask_to_save_picture)
        menu.popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        low, high = self.plots[0].viewRange()[0]
        x = self.cursor_x if self.cursor_x is not None and low <= self.cursor_x <= high else (low + high) / 2
        if side := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key())):
            stride = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            x += side * stride * (high - low) / _CURSOR_STEPS
            self.plots[0].vb.translateBy(x=x - min(max(x, low), high))
            low, high = self.plots[0].viewRange()[0]
            self.set_cursor(min(max(x, low), high))
        elif factor := {"+": 0.5, "=": 0.5, "-": 2.0}.get(event.text()):
            self.zoom_to(x, (high - low) * factor)
        elif event.key() == Qt.Key.Key_Home:
            self.reset_view()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self.cursor_x is None and self.plots:  # the cursor shows where the keys will act
            self.set_cursor(sum(self.plots[0].viewRange()[0]) / 2)

    def leaveEvent(self, event: QEvent) -> None:
        self.set_cursor(None)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._restyle()

    def _offer_whole_turn(self) -> None:
        low, high = self.plots[0].viewRange()[0]
        self.whole_turn.setVisible(high - low < self._span_deg[1] - self._span_deg[0] - 0.5)

    def _hover(self, position: QPointF) -> None:
        for plot in self.plots:
            if plot.vb.sceneBoundingRect().contains(position):
                self.set_cursor(plot.vb.mapSceneToView(position).x())

    def _click(self, event: Any) -> None:
        if event.double():
            self.reset_view()

    def _rebuild_legend(self) -> None:
        self.legend.set_series([series for plot in self.plots for series in plot.series])
        self._apply_legend()

    def _apply_legend(self) -> None:
        for plot in self.plots:
            for series in plot.series:
                series.item.setVisible(series.label not in self.legend.switched_off)

    def _restyle(self) -> None:
        self.canvas.setBackground(colour("surface"))
        self._position.setMinimumWidth(self.fontMetrics().horizontalAdvance("360.0° "))
        for plot in self.plots:
            plot.restyle(self.font())


def picture_of(*widgets: QWidget) -> QImage:
    """As on the screen, one under another, with twice the pixels each way."""
    size = QSize(widgets[0].width(), sum(each.height() for each in widgets))
    image = QImage(size * _PICTURE_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PICTURE_SCALE)
    image.fill(colour("surface"))
    Line.pixels_per_point = _PICTURE_SCALE
    try:
        with QPainter(image) as painter:
            for widget in widgets:
                widget.render(painter, QPoint(), QRegion(), QWidget.RenderFlag.DrawChildren)
                painter.translate(0, widget.height())
    finally:
        Line.pixels_per_point = 1
    return image


def save_png(image: QImage, path: Path) -> None:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    write_atomically(path, bytes(buffer.data().data()))

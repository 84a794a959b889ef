"""In place of a lobe's curves: a journal's reading, its polar plot, runout and roundness."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.figure_plot import FigurePlot
from camqc.gui.kit.layout import STRETCH, column, panel, row, scrolling, set_width_in_digits
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.gui.theme import colour
from camqc.reports.figures.journal import journal_figure, journal_rows, polar_figure
from camqc.units import DisplayUnits, Quantity

_LEAST_SHOWN_MM = 0.002
_LABEL_RADIUS, _VIEW_RADIUS = 1.17, 1.3


class JournalTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack(angle_axis=True)
        self.reading = FigurePlot(self.plots)
        self.drawing = PlotStack(linked=False)
        polar = self._polar = self.drawing.add_plot("Polar plot")
        polar.setAspectLocked(True)
        polar.setMouseEnabled(x=False, y=False)
        for side in ("left", "bottom"):
            polar.hideAxis(side)
        self._rings, self._circle = polar.add_curve("raw", ""), polar.add_curve("theory", "")
        self.profile = polar.add_curve("error", width=1.6)
        polar.add_marks("muted", symbol="+", size=11).set_data([0], [0])
        self._labels = [pg.TextItem(f"{at}°", anchor=(0.5, 0.5)) for at in range(0, 360, 90)]
        for quarter, label in enumerate(self._labels):
            label.setPos(
                _LABEL_RADIUS * np.sin(quarter * np.pi / 2), _LABEL_RADIUS * np.cos(quarter * np.pi / 2)
            )
            polar.addItem(label)
        self.facts, self._note = Facts("This journal"), Label(role="caption", wrap=True)
        self._note.setMinimumWidth(1)
        figures = scrolling(panel(column(STRETCH, self.facts, self._note, STRETCH, spacing=10)))
        set_width_in_digits(figures, 35, 60)
        sides = row(self.drawing, figures, spacing=16)
        sides.setStretch(0, 1)
        sides.setStretch(1, 1)
        self._below = panel(sides)
        layout = column(self.plots, self._below)
        layout.setStretch(0, 4)
        layout.setStretch(1, 5)
        self.setLayout(layout)

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        room = _LEAST_SHOWN_MM * units.scale(Quantity.LENGTH)
        self.reading.draw(journal_figure(shown.curves, units), (-room, room))
        polar = polar_figure(shown.curves)
        self._below.setVisible(polar is not None)
        self.facts.set_rows(journal_rows(shown.curves, units))
        if polar is None:
            return
        for series, points in (
            (self.profile, polar.profile),
            (self._circle, polar.circle),
            (self._rings, polar.rings),
        ):
            series.set_data(points.real, points.imag)
        for label in self._labels:
            label.setColor(colour("muted"))
        span = (-_VIEW_RADIUS, _VIEW_RADIUS)
        self._polar.setRange(xRange=span, yRange=span, padding=0)
        gap = units.text(polar.ring_gap_mm, Quantity.LENGTH).replace(" ", "\u00a0")
        self._note.setText(f"The plot is magnified: its grey rings, about the axis, are {gap} apart.")

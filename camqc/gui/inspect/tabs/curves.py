"""Lift, lift error, velocity and acceleration: theory against raw, adjusted and auto."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QWidget

from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.figure_plot import FigurePlot
from camqc.gui.kit.layout import column
from camqc.gui.kit.plot_stack import PlotStack
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.curves import Curves
from camqc.reports.figures.plots import error_figure, motion_figure
from camqc.units import DisplayUnits, Quantity

_LEAST_ERROR_SHOWN_MM = 0.002


class CurvesTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack(angle_axis=True)
        self.setLayout(column(self.plots))
        lift, self.error, velocity, acceleration = (FigurePlot(self.plots) for _ in range(4))
        self.motions = {"lift": lift, "velocity": velocity, "acceleration": acceleration}
        self.missed = lift.plot.add_marks("inconclusive", symbol="t1", size=9)

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        curves = shown.curves
        self.plots.set_span(*curves.span_deg)
        for name, plot in self.motions.items():
            plot.draw(motion_figure(curves, name, units).over(*curves.span_deg))
        low, high = self.motions["lift"].plot.viewRange()[1]
        self.missed.set_data(curves.missed_deg, np.full(curves.missed_deg.size, low + 0.05 * (high - low)))
        for name in ("velocity", "acceleration"):
            self.plots.show_plot(self.motions[name].plot, bool(curves.estimates) or not curves.is_card)
        judged = Curves() if curves.is_card else curves
        error = replace(error_figure(judged, CheckKind.LIFT, units), uncertainty=None)
        room = _LEAST_ERROR_SHOWN_MM * units.scale(Quantity.LENGTH)
        if curves.trace is None and error.limits:  # in a turn the scale moves in doublings, or it trembles
            room = 1.5 * np.nanmax(np.abs([error.limits.lower, error.limits.upper]), initial=room)
            largest = np.nanmax(np.abs([each.y for each in error.curves]), initial=room)
            room *= 2 ** np.ceil(np.log2(largest / room))
        self.error.draw(error.over(*curves.span_deg), (-room, room))
        self.plots.show_plot(self.error.plot, judged.part is not None)

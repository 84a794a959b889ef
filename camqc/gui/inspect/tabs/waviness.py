"""The lift error as a spectrum, in undulations per revolution."""

import numpy as np
from PySide6.QtWidgets import QWidget

from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.figure_plot import FigurePlot
from camqc.gui.kit.layout import column
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.reports.figures.plots import waviness_figure
from camqc.units import DisplayUnits

_ORDERS_NAMED = 3


class WavinessTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack("Undulations per revolution (UPR)")
        self.spectrum = FigurePlot(self.plots)
        self.spectrum.plot.setMouseEnabled(x=True, y=False)
        self.spectrum.plot.setLimits(yMin=0)
        self.note = Label(role="muted", wrap=True)
        self.setLayout(column(self.plots, self.note))

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        inspection = shown.curves.inspection
        assert inspection is not None
        figure, tolerance = waviness_figure(inspection, units), inspection.part.tolerance
        self.spectrum.draw(figure, [0.0])
        self.spectrum.plot.setXRange(0, figure.x_end, padding=0)
        wavy = figure.curves[-1]
        largest = np.argsort(-wavy.y)[:_ORDERS_NAMED]
        named = ", ".join(
            f"{wavy.x[at]:g} UPR ({wavy.y[at]:.{figure.decimals}f} {figure.unit})" for at in largest
        )
        self.note.setText(
            (f"Largest: {named}. " if named else "")
            + f"Orders below {tolerance.waviness_from_upr} are form, which the lift check judges."
            + (" This part sets no waviness limit." if tolerance.waviness_mm is None else "")
        )

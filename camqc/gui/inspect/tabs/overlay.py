"""The lobes that are like the one on show, laid over one another."""

from PySide6.QtWidgets import QWidget

from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.layout import column
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Failed, Worker
from camqc.reports.figures.figure import Figure
from camqc.reports.figures.like_lobes import like_lobe_figures
from camqc.units import DisplayUnits

_ALIGNED = "Each lobe is turned to its own phase, so an error in its angle does not show here."


class OverlayTab(QWidget):
    def __init__(self, failed: Failed) -> None:
        super().__init__()
        self._worker = Worker(self, failed)
        self.plots = PlotStack(angle_axis=True)
        self.lift, self.error = self.plots.add_plot(""), self.plots.add_plot("")
        self._note = Label(role="caption", wrap=True)
        self.setLayout(column(self.plots, self._note))

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        whole = shown.whole
        workpiece = whole.workpiece if whole else shown.workpiece
        self._note.setText("Journals keep the rig's angles." if shown.is_journal else _ALIGNED)
        self._worker.run(lambda: like_lobe_figures(workpiece, whole, shown.lobe, units), self._show)

    def _show(self, figures: list[Figure]) -> None:
        for plot in self.plots.plots:
            plot.remove(*plot.series)
        self.plots.show_plot(self.error, len(figures) > 1)
        for plot, figure in zip(self.plots.plots, figures, strict=False):
            plot.set_title(figure.name, figure.unit)
            for layer, curve in enumerate(figure.curves):
                series = plot.add_curve(curve.role, curve.label, width=curve.width_pt)
                series.item.setZValue(len(figure.curves) - layer)
                series.set_data(curve.x, curve.y)
            edges = []
            if band := figure.limits:
                plot.add_band(band.role, band.label).set_data(band.x, band.lower, band.upper)
                edges = [band.lower, band.upper]
            plot.fit_y((), *edges, *(curve.y for curve in figure.curves))

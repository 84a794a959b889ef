"""Each error exactly as it was judged, with its uncertainty and its limits."""

from PySide6.QtWidgets import QWidget

from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.figure_plot import FigurePlot
from camqc.gui.kit.layout import column
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.plots import error_figure
from camqc.units import DisplayUnits

_KINDS = (CheckKind.LIFT, CheckKind.LIFT_CHANGE, CheckKind.VELOCITY, CheckKind.ACCELERATION)


class ErrorsTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack(angle_axis=True)
        self._filter = Label(role="caption", wrap=True)
        self.setLayout(column(self.plots, self._filter))
        self.errors = {kind: FigurePlot(self.plots) for kind in _KINDS}

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        assert shown.curves.inspection is not None
        self._filter.setText(f"Filter: {shown.curves.inspection.filter_description}")
        self.plots.set_span(*shown.curves.span_deg)
        for kind, plot in self.errors.items():
            figure = error_figure(shown.curves, kind, units).over(*shown.curves.span_deg)
            assert figure.uncertainty is not None
            plot.draw(figure, figure.uncertainty.lower, figure.uncertainty.upper)

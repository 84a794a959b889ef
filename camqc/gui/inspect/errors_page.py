"""Each error exactly as it was judged, with its uncertainty and its limits."""

from camqc.gui.inspect.judged_plot import JudgedPlot
from camqc.gui.inspect.page import Page
from camqc.gui.inspect.review import Review
from camqc.gui.kit.layout import column
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.parts.tolerance import CheckKind
from camqc.units import DisplayUnits

_TITLES = {
    CheckKind.LIFT: "Lift error",
    CheckKind.LIFT_CHANGE: "Change of lift error",
    CheckKind.VELOCITY: "Velocity error",
    CheckKind.ACCELERATION: "Acceleration error",
}


class ErrorsPage(Page):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack(angle_axis=True)
        self.plots.legend.order = ("Error", "Uncertainty, 95 %", "Tolerance", "Out of limit")
        self._filter = Label(role="caption", wrap=True)
        self.setLayout(column(self.plots, self._filter))
        self.judged = {
            kind: JudgedPlot(self.plots.add_plot(""), kind, title) for kind, title in _TITLES.items()
        }
        self.errors = {
            kind: each.plot.add_curve("error", "Error", width=1.6) for kind, each in self.judged.items()
        }
        self._doubts = {
            kind: each.plot.add_band("error", "Uncertainty, 95 %") for kind, each in self.judged.items()
        }

    def draw(self, review: Review, units: DisplayUnits) -> None:
        assert review.inspection is not None
        self._filter.setText(f"Filter: {review.inspection.filter_description}")
        for kind, judged in self.judged.items():
            deviation, scale = review.inspection.deviations[kind], units.scale(kind.quantity)
            error, doubt = deviation.error * scale, deviation.uncertainty * scale
            self.errors[kind].set_data(deviation.angle_deg, error)
            self._doubts[kind].set_data(deviation.angle_deg, error - doubt, error + doubt)
            judged.draw_limits(review, units)
            judged.plot.fit_y(error - doubt, error + doubt, judged.band.lower, judged.band.upper)
            judged.draw_violations(review, units)

"""Error against step on logarithmic axes: velocity beside acceleration, RMS above error at the peak."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtWidgets import QWidget

from camqc.gui.kit.layout import row
from camqc.gui.kit.plot import Plot
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.series import Role
from camqc.lab.study.steps import StepStudy
from camqc.lab.trials import ORDERS

_MEASURES = {"rms": "RMS error, %", "at_peak": "error at the peak, %"}


class StudyPlots(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.stacks = {quantity: PlotStack("Step, degrees") for quantity in ORDERS}
        self.plots: dict[tuple[str, str], Plot] = {
            (quantity, measure): stack.add_plot(quantity.capitalize(), unit, log_x=True, log_y=True)
            for quantity, stack in self.stacks.items()
            for measure, unit in _MEASURES.items()
        }
        self.setLayout(row(*self.stacks.values(), spacing=14))

    def show_methods(self, study: StepStudy) -> None:
        self._clear()
        for method in study.methods:
            self._add(study, method, method, None)
        for quantity in ORDERS:
            systematic = self.plots[quantity, "rms"].add_curve(2, "Adjusted, no noise", width=2)
            systematic.set_data(study.steps_deg, study.curve("adjusted", quantity, "systematic"))
            systematic.item.setZValue(0)
        self._fit([study])

    def show_effect(self, studies: Mapping[str, StepStudy]) -> None:
        self._clear()
        for index, (label, study) in enumerate(studies.items()):
            self._add(study, "adjusted", index, label)
        self._fit(list(studies.values()))

    def _clear(self) -> None:
        for plot in self.plots.values():
            plot.remove(*plot.series)

    def _add(self, study: StepStudy, method: str, role: Role, label: str | None) -> None:
        """A curve in each plot, with a dot where it is least."""
        for (quantity, measure), plot in self.plots.items():
            percent = study.curve(method, quantity, measure)
            curve = plot.add_curve(role, label, width=2)
            curve.set_data(study.steps_deg, percent)
            if percent.min() > 0:
                least = plot.add_marks(role, curve.label, size=10)
                least.set_data([study.best_step_deg(method, quantity, measure)], [percent.min()])

    def _fit(self, studies: list[StepStudy]) -> None:
        """Errors of many thousand percent would flatten the valley, which is the part that matters."""
        self.stacks["acceleration"].setVisible(studies[0].judged_by == "acceleration")
        for (quantity, measure), plot in self.plots.items():
            curves = [each.curve(method, quantity, measure) for each in studies for method in each.methods]
            shown = np.clip(curves, 1e-3, 1e4)
            plot.fit_y(shown, shown / 2.5, margin=0.04)
            plot.setXRange(*np.log10(studies[0].steps_deg)[[0, -1]], padding=0.03)

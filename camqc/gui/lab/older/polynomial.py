"""The controls of the polynomial fit, and its scatter at each degree."""

import numpy as np
from PySide6.QtWidgets import QSizePolicy

from camqc.gui.context import Context
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import column
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.lab.older.panel import ArcFields, Panel
from camqc.lab.older.comparison import Smoothed, by_polynomial
from camqc.lab.older.polynomial import HIGHEST_DEGREE, fit_polynomial
from camqc.lab.wording import short_length
from camqc.lab.worksheet.readings import Readings
from camqc.units import Quantity


class PolynomialPanel(Panel):
    name = "Polynomial"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        rules = {"significant": "Highest significant degree", "largest-drop": "Largest drop in scatter"}
        self.degree = Choice(rules | {degree: f"Degree {degree}" for degree in range(1, HIGHEST_DEGREE + 1)})
        self.degree.setAccessibleName("Degree")
        self.degree.allow_narrow()
        self.arc = ArcFields()
        self.scatter = PlotStack("Degree")
        self.scatter.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.scatter.setMinimumHeight(110)
        self._plot = self.scatter.add_plot("Scatter by degree", log_y=True)
        self._curve, self._chosen = (
            self._plot.add_curve("muted", width=2),
            self._plot.add_marks("text", size=10),
        )
        self.degree.chosen.connect(self.changed)
        self.arc.changed.connect(self.changed)
        layout = column(self.degree, self.arc, self.scatter)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def set_readings(self, readings: Readings, ours: dict[str, Smoothed]) -> None:
        self.readings = readings
        self.arc.reset(readings)

    def result(self) -> Smoothed:
        rows = self.arc.rows(self.readings)
        fit = fit_polynomial(self.readings.lift_mm[rows], self.degree.value())
        units = self.context.units
        scatter = fit.scatter * units.scale(Quantity.LENGTH)
        self._curve.set_data(np.arange(scatter.size), scatter)
        self._chosen.set_data([fit.degree], [scatter[fit.degree]] if scatter[fit.degree] else [np.nan])
        self._plot.set_title(
            f"Degree {fit.degree}", f"scatter {short_length(fit.scatter[fit.degree], units)}"
        )
        return by_polynomial(self.readings, rows, fit)

    def caption(self) -> str:
        return f"A polynomial of {self._plot.title.lower()}"

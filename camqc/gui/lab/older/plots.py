"""One older method over raw, adjusted and auto: the readings, its change to them, and second differences."""

import numpy as np

from camqc.gui.kit.plot import Plot
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.lab.widgets import draw_boldly, draw_sparsely
from camqc.kinematics.derive import METHODS
from camqc.lab.older.comparison import Smoothed
from camqc.lab.worksheet.readings import Readings
from camqc.units import DisplayUnits, Quantity

_RAW_REACH = 2.0  # times the adjusted peak; beyond it the raw curve would flatten the rest


class OlderPlots(PlotStack):
    def __init__(self) -> None:
        super().__init__(angle_axis=True)
        titles = ("Reading y", "Change to each reading", "Second difference Δ²y")
        self.lift, self.change, self.second = (self.add_plot(title) for title in titles)
        for index, stretch in enumerate((4, 3, 6)):
            self.canvas.ci.layout.setRowStretchFactor(index, stretch)
        self._as_read = self.lift.add_curve("raw")
        self._ours = {method: self.second.add_curve(method) for method in METHODS}
        self._allowed = self.change.add_band("accent")
        self.curves = {plot: plot.add_curve("theory") for plot in self.plots}  # dashed: ours show through
        self.dots = {plot: plot.add_marks("text", size=8) for plot in self.plots}

    def name_method(self, name: str) -> None:
        for curve in self.curves.values():
            curve.label = name
        self.lift.series_changed.emit()

    def draw(
        self,
        readings: Readings,
        ours: dict[str, Smoothed],
        older: Smoothed,
        units: DisplayUnits,
        bound_mm: float,
        dotted: list[Plot],
    ) -> None:
        """`bound_mm` is on the change to a reading, or NaN."""
        angle_deg, scale = readings.angle_deg, units.scale(Quantity.LENGTH)
        draw_boldly(self._as_read, angle_deg, readings.lift_mm * scale)
        for method, curve in self._ours.items():
            draw_boldly(curve, angle_deg, ours[method].second_mm * scale)
        shown_mm = (older.lift_mm, older.lift_mm - readings.lift_mm, older.second_mm)
        for plot, values_mm in zip(self.plots, shown_mm, strict=True):
            plot.set_title(plot.title, units.length)
            draw_boldly(self.curves[plot], angle_deg, values_mm * scale)
            draw_sparsely(self.dots[plot], angle_deg, values_mm * (scale if plot in dotted else np.nan))
        self._allowed.set_data([0, 360], [-bound_mm * scale] * 2, [bound_mm * scale] * 2)

    def fit(self, held: list[Plot]) -> None:
        """The scale of a plot in `held` stays as it is, since a dot is being dragged there."""
        reach = _RAW_REACH * np.abs(np.nan_to_num(self._ours["adjusted"].y)).max() or np.inf
        in_view = {
            self.lift: (self._as_read.y, self.curves[self.lift].y),
            self.change: (
                self.curves[self.change].y,
                self._allowed.lower,
                self._allowed.upper,
                [-1e-6, 1e-6],
            ),
            self.second: (self._ours["raw"].y.clip(-reach, reach), self.dots[self.second].y),
        }
        for plot in in_view.keys() - held:
            plot.fit_y(*in_view[plot])

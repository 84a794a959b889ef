"""Lift, lift error, velocity and acceleration: theory against raw, adjusted and auto."""

import numpy as np

from camqc.gui.inspect.judged_plot import JudgedPlot
from camqc.gui.inspect.page import Page
from camqc.gui.inspect.review import THEORY_DEG, Review, as_line
from camqc.gui.kit.layout import column
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.theme import theme
from camqc.kinematics.derive import METHODS
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import CheckKind
from camqc.units import DisplayUnits, Quantity

_KINDS = {"lift": CheckKind.LIFT, "velocity": CheckKind.VELOCITY, "acceleration": CheckKind.ACCELERATION}
_ORDER = ("Theory", "Raw", "Adjusted", "Auto", "Error", "Tolerance", "Out of limit")
_BOLD = 1.6
_LEAST_ERROR_SHOWN_MM = 0.002


class CurvesPage(Page):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack(angle_axis=True)
        self.plots.legend.order = _ORDER
        self.setLayout(column(self.plots))
        lift, error, velocity, acceleration = (self.plots.add_plot("") for _ in range(4))
        plots = {"lift": lift, "velocity": velocity, "acceleration": acceleration}
        self.judged = {
            name: JudgedPlot(plot, _KINDS[name], name.capitalize()) for name, plot in plots.items()
        }
        self.curves = {
            (name, role): plot.add_curve(role, width=_BOLD if role == "auto" else 1)
            for name, plot in plots.items()
            for role in ("theory", *METHODS)
        }
        self.auto_bands = {name: plot.add_band("auto", "Auto") for name, plot in plots.items()}
        self.judged_error = JudgedPlot(error, CheckKind.LIFT, "Lift error")
        self.error = error.add_curve("error", "Error", width=_BOLD)
        self.missed = lift.add_marks("inconclusive", symbol="t1", size=9)
        self._framed: tuple[object, ...] = ()
        self._review, self._units = Review(), DisplayUnits()
        self.plots.zoomed.connect(self._follow_zoom)

    def draw(self, review: Review, units: DisplayUnits) -> None:
        self._review, self._units = review, units
        # During a turn only the readings change, so the rest is not drawn again.
        frame = (review.theory, units, theme().colours, *self._view_deg())
        reframe = review.theory is None or frame != self._framed
        self._framed = frame
        angle_deg, along = as_line(review.angle_deg)
        for name, judged in self.judged.items():
            scale = units.scale(judged.kind.quantity)
            if reframe:
                self._frame(name, review, units)
            for method in METHODS:
                values = getattr(review.estimates[method], name) if review.estimates else review.lift_mm
                self.curves[name, method].set_data(angle_deg, along(values) * scale)
                if method != "auto" and name != "lift":
                    self.curves[name, method].item.fade_with_noise(*judged.plot.viewRange()[1])
            auto = review.estimates.get("auto")
            if auto is None or auto.band is None:
                self.auto_bands[name].set_data()
            else:
                middle, half = (along(getattr(each, name)) * scale for each in (auto, auto.band))
                self.auto_bands[name].set_data(angle_deg, middle - half, middle + half)
        if reframe:
            self.judged_error.draw_limits(review, units)
        if review.lift_error_mm is None:
            self.error.set_data()
        else:
            self.error.set_data(angle_deg, along(review.lift_error_mm) * units.scale(Quantity.LENGTH))
        self._scale_error(review, units)
        self.judged_error.draw_violations(review, units)
        self.plots.show_plot(self.judged_error.plot, review.part is not None)
        low, high = self.judged["lift"].plot.viewRange()[1]
        self.missed.set_data(review.missed_deg, np.full(review.missed_deg.size, low + 0.05 * (high - low)))

    def _follow_zoom(self) -> None:
        self.draw(self._review, self._units)

    def _view_deg(self) -> tuple[float, float]:
        low, high = self.plots.plots[0].viewRange()[0]
        return low, high

    def _in_view(self, angle_deg: FloatArray, values: FloatArray) -> FloatArray:
        first, last = np.searchsorted(angle_deg, self._view_deg())
        return values[max(first - 1, 0) : last + 1]

    def _frame(self, name: str, review: Review, units: DisplayUnits) -> None:
        judged = self.judged[name]
        scale = units.scale(judged.kind.quantity)
        theory = None if review.theory is None else getattr(review.theory, name)
        judged.draw_limits(review, units, theory)
        auto = getattr(review.estimates["auto"], name) * scale if review.estimates else np.zeros(0)
        auto = self._in_view(review.angle_deg, auto)
        if theory is None:
            self.curves[name, "theory"].set_data()
            judged.plot.fit_y(auto)
        else:
            self.curves[name, "theory"].set_data(THEORY_DEG, theory * scale)
            nominal = self._in_view(THEORY_DEG, theory * scale)
            band = (self._in_view(judged.band.x, edge) for edge in (judged.band.lower, judged.band.upper))
            # A lobe that is too tall must still show, and so must the fault that someone has zoomed in on.
            close_up = self.plots.whole_turn.isVisibleTo(self)
            also = auto if name == "lift" or close_up or not nominal.any() else ()
            judged.plot.fit_y(nominal, *band, also, margin=0.1)
        if name != "lift":  # the lift error has a plot of its own, on which a violation can be seen
            judged.draw_violations(review, units, theory)

    def _scale_error(self, review: Review, units: DisplayUnits) -> None:
        band, least = self.judged_error.band, _LEAST_ERROR_SHOWN_MM * units.scale(Quantity.LENGTH)
        errors = self.error.y
        if review.trace is None:  # during a turn the scale moves in doublings, so that it does not tremble
            room = 1.5 * np.nanmax(np.abs([band.lower, band.upper]), initial=least)
            room *= 2 ** np.ceil(np.log2(np.nanmax(np.abs(errors), initial=room) / room))
            errors = np.array([-room, room])
        self.judged_error.plot.fit_y((-least, least), band.lower, band.upper, errors, margin=0.15)

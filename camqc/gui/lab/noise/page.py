"""The Noise and step page: one simulated turn through every method, redrawn as the sliders move."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from camqc.errors import CamqcError, InputError
from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, STRETCH, Card, panel, row
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.series import CurveSeries
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.intake import offer_parts
from camqc.gui.lab.noise.error_bars import ErrorBars
from camqc.gui.lab.page import Page
from camqc.gui.lab.widgets import SideCard, Slider
from camqc.inspection.result import Inspection
from camqc.kinematics.derive import METHODS
from camqc.kinematics.laws import LAWS
from camqc.kinematics.motion import FloatArray
from camqc.lab.study.demonstration import (
    Setting,
    SimulatedTurn,
    balance_text,
    law_cam,
    simulate_turn,
    split_errors,
)
from camqc.lab.study.table import error_rows, turn_rows
from camqc.lab.tables import Rows
from camqc.lab.trials import THESIS_NOISE_MM, Errors, noise_before_rounding
from camqc.lab.wording import short_length
from camqc.parts.part import Part
from camqc.units import Quantity

_STEPS_DEG = (0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 18, 20, 24, 30)
_NOISES_MM = (0, 0.0005, 0.001, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.0254, 0.035, 0.05, 0.07, 0.1, 0.2)
_RESOLUTIONS_MM = (0, 0.001, 0.002, 0.00254, 0.005, 0.01, 0.0127, 0.02, 0.0254, 0.05, 0.1, 0.2)
_QUANTITIES = {"lift": Quantity.LENGTH, "velocity": Quantity.VELOCITY, "acceleration": Quantity.ACCELERATION}
_MARGINS = {"lift": 0.1, "velocity": 0.15, "acceleration": 0.45}  # the noisier, the more room round theory
_MOST_BOLD_INK = 20
_OPACITY_BY_INK = ((100, 300, 1000), (1.0, 0.45, 0.2))
_LONGEST_NAME = 22


class NoisePage(Page):
    intro = (
        "Noise too small to see in the lift is divided by the step once for velocity and twice for "
        "acceleration. A finer step makes that random error worse; a coarser one rounds off the true shape, "
        "which is systematic error. Find the step at which the two balance."
    )
    file_stem = "noise-and-step"

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self.turn: SimulatedTurn | None = None
        self._laws, self._seed = [law_cam(law) for law in LAWS], 0
        self._drawer, self._splitter = Worker(self, self._failed), Worker(self, banner.error)
        self.law = Slider("Law", self._laws, self._laws[0], _part_text)
        self.step = Slider("Step", _STEPS_DEG, 2, "{:g}°".format)
        self.noise = Slider("Noise σ", _NOISES_MM, THESIS_NOISE_MM, self._length_text)
        self.resolution = Slider("Resolution", _RESOLUTIONS_MM, 0, self._length_text)
        sliders = (self.law, self.step, self.noise, self.resolution)
        for slider in sliders:
            slider.changed.connect(self._simulate)
        again = button("Measure again", self._measure_again, tip="The same cam and gauge, with fresh noise")
        self.balance = Label(wrap=True)
        controls = SideCard(*sliders, again, self.balance, STRETCH, characters=27)
        controls.body.setSpacing(18)

        self.plots = PlotStack(angle_axis=True)
        self._plots = {name: self.plots.add_plot(name.capitalize()) for name in _QUANTITIES}
        for index, stretch in enumerate((2, 3, 5)):
            self.plots.canvas.ci.layout.setRowStretchFactor(index, stretch)
        self.curves = {
            (method, name): plot.add_curve(method)
            for name, plot in self._plots.items()
            for method in ("theory", *METHODS)
        }
        self.bars = ErrorBars()
        scale = Label(
            "RMS, as % of the true peak. Bars are logarithmic, 0.1 to 1000 %.", "caption", wrap=True
        )
        results = row(Card(self.plots), SideCard(self.bars, scale, characters=32), spacing=GAP)
        self._results = panel(results)
        self.body.addLayout(row(controls, self._results, spacing=GAP), 1)

        offer_parts(self, self._use_part, self._use_rig)
        self.offer_export("Errors as CSV…", lambda: self.export_rows(error_rows(self.bars.errors), "errors"))
        context.units_changed.connect(self._change_units)
        self.setFocusProxy(self.step.handle)
        self._simulate()

    def table(self) -> Rows:
        if self.turn is None:
            raise InputError("No turn is drawn. Move a slider, then export.")
        return turn_rows(self.turn)

    def figure(self) -> QWidget:
        return self._results

    def caption(self) -> str:
        gauge = f"noise {self.noise.text()}, resolution {self.resolution.text()}"
        return f"{self.law.text()}, {self.step.text()} steps, {gauge}"

    def _setting(self) -> Setting:
        return Setting(
            self.law.value(), self.step.value(), self.noise.value(), self.resolution.value(), self._seed
        )

    def _simulate(self) -> None:
        """A turn in progress is let finish, or nothing would be drawn until the slider stopped."""
        self._splitter.cancel()
        if not self._drawer.busy:
            setting = self._setting()
            self._drawer.run(
                lambda: (simulate_turn(setting), split_errors(setting, ("raw", "adjusted"))),
                partial(self._simulated, setting),
            )

    def _simulated(self, setting: Setting, found: tuple[SimulatedTurn, Errors]) -> None:
        self.turn, errors = found
        self.bars.set_errors(errors)
        self.balance.setText(balance_text(errors))
        self._draw()
        if setting != self._setting():
            self._simulate()
        else:
            self._splitter.run_with_progress(
                lambda progress: errors | split_errors(setting, ("auto",), progress), self.bars.set_errors
            )

    def _failed(self, error: CamqcError) -> None:
        if self.law.value() not in self._laws:  # the user's part cannot be used, so go back to a law
            self.law.set_values(self._laws, self._laws[0])
            self._simulate()
        self.banner.error(error)

    def _draw(self) -> None:
        if (turn := self.turn) is None:
            return
        for name, quantity in _QUANTITIES.items():
            scale, plot = self.context.units.scale(quantity), self._plots[name]
            theory = getattr(turn.theory, name) * scale
            plot.set_title(plot.title, self.context.units.symbol(quantity))
            # At constant velocity the theory is flat, and the spikes at the corners are what there is to see.
            plot.fit_y(
                theory if theory.any() else getattr(turn.found["adjusted"], name) * scale,
                margin=_MARGINS[name],
            )
            self.curves["theory", name].set_data(turn.theory_deg, theory)
            for method, found in turn.found.items():
                values = getattr(found, name) * scale
                _draw_legibly(self.curves[method, name], turn.angle_deg, values, plot.viewRange()[1])
        self.plots.set_cursor(self.plots.cursor_x)  # for the new values under it

    def _measure_again(self) -> None:
        self._seed += 1
        self._simulate()

    def _use_part(self, part: Part) -> None:
        self.banner.clear()
        self.law.set_values([*self._laws, part], part)
        self._simulate()

    def _use_rig(self, inspection: Inspection) -> None:
        for slider, usual_mm, found_mm in (
            (self.noise, _NOISES_MM, noise_before_rounding(inspection.noise_mm, inspection.resolution_mm)),
            (self.resolution, _RESOLUTIONS_MM, inspection.resolution_mm),
        ):
            slider.set_values(sorted({*usual_mm, found_mm}), found_mm)
        self.step.set_value(min(_STEPS_DEG, key=lambda step_deg: abs(step_deg - inspection.step_deg)))

    def _change_units(self) -> None:
        self.noise.show_value()
        self.resolution.show_value()
        self._draw()

    def _length_text(self, length_mm: float) -> str:
        return short_length(length_mm, self.context.units) if length_mm else "none"


def _draw_legibly(curve: CurveSeries, angle_deg: FloatArray, values: FloatArray, view: list[float]) -> None:
    """Bold while it is a curve, then thin, then faint as noise would make it paint over the others."""
    ink = np.abs(np.diff(values.clip(view[0], view[1]))).sum() / (view[1] - view[0])  # in heights of the plot
    curve.width = 2.0 if ink < _MOST_BOLD_INK else 1.0
    curve.restyle()
    curve.item.setOpacity(np.interp(ink, *_OPACITY_BY_INK))
    curve.set_data(angle_deg, values)


def _part_text(part: Part) -> str:
    name = (
        part.name.replace("-", " ").capitalize().replace("p1p2", "P1P2") if part.name in LAWS else part.name
    )
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"

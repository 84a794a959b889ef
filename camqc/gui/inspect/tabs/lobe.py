"""An engine builder's figures: a lone cam's lift, duration and timing, or a shaft's whole cam card."""

import numpy as np
from PySide6.QtWidgets import QStackedLayout, QWidget

from camqc.analysis.card_request import CardRequest
from camqc.analysis.lobe_figures import LobeFigures
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tabs.card import CardView
from camqc.gui.kit.controls import Choice, NumberField
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import STRETCH, captioned, column, panel, row, scrolling
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Failed, Worker
from camqc.gui.settings import Settings
from camqc.readings.turn import Turn, fold
from camqc.reports.lobe_figures import height_text, lobe_rows, per_cam_degree
from camqc.reports.measured_card import judged_curve, traced_curve
from camqc.units import DisplayUnits, Quantity


class LobeTab(QWidget):
    """The card's controls appear only for a shaft."""

    def __init__(self, settings: Settings, failed: Failed) -> None:
        super().__init__()
        self._settings, self._failed = settings, failed
        self.lone = LoneLobe(settings, failed)
        self.card: CardView | None = None
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.lone)

    @property
    def plots(self) -> PlotStack:
        return self.card.plots if self.card and self._stack.currentWidget() is self.card else self.lone.plots

    def request(self) -> CardRequest:
        """What the fields ask for, so that a report can match. Raises InputError where one is unusable."""
        is_card = self._stack.currentWidget() is self.card
        return self.card.fields.request() if self.card and is_card else self.lone.request()

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        view: LoneLobe | CardView = self.lone
        if shown.whole.is_shaft if shown.whole else len(shown.workpiece) > 1:
            if self.card is None:
                self.card = CardView(self._settings, self._failed)
                self._stack.addWidget(self.card)
            view = self.card
        self._stack.setCurrentWidget(view)
        view.draw(shown, units)


class LoneLobe(QWidget):
    """Angles here are the rig's."""

    def __init__(self, settings: Settings, failed: Failed) -> None:
        super().__init__()
        self._settings = settings
        self._worker = Worker(self, failed)
        self._shown, self._units = Shown(), DisplayUnits()
        self._height_mm = settings.get("inspect.checking_height_mm", 0.0)  # zero for the usual
        self.checking_height = NumberField(minimum=1e-6, optional=True)
        self.checking_height.changed.connect(self._choose_height)
        self._unit = Label(role="muted")
        self.degrees = Choice({"cam": "Cam", "crank": "Crank"})
        self.degrees.chosen.connect(self._choose_degrees)
        self.plots = PlotStack()
        self._plot = self.plots.add_plot("Lift")
        self._plot.getAxis("bottom").angles = True
        self._plot.setMouseEnabled(x=True, y=False)
        self.figures = Facts("This lobe")
        self.note = Label(role="muted", wrap=True)
        choices = row(
            captioned("Checking height", self.checking_height, self._unit),
            captioned("Degrees", self.degrees),
            STRETCH,
            spacing=16,
        )
        layout = column(
            choices, self.plots, scrolling(panel(column(self.note, self.figures, STRETCH))), spacing=10
        )
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        self._shown, self._units = shown, units
        self._unit.setText(units.length)
        self.degrees.set_value(self._settings.get("inspect.degrees", "cam"))
        own_mm = shown.curves.part and shown.curves.part.height_mm
        self.checking_height.setPlaceholderText(height_text(own_mm, units) if own_mm else "1 mm and 0.050 in")
        self.checking_height.set_value(round(self._height_mm * units.scale(Quantity.LENGTH), 6) or None)
        self._measure()

    def request(self) -> CardRequest:
        return CardRequest((self._height_mm,) if self._height_mm > 0 else (), self.degrees.value())

    def _choose_height(self, height: float | None) -> None:
        self._height_mm = (height or 0.0) / self._units.scale(Quantity.LENGTH)
        self._settings.set("inspect.checking_height_mm", self._height_mm)
        self._measure()

    def _choose_degrees(self, degrees: str) -> None:
        self._settings.set("inspect.degrees", degrees)
        self._measure()

    def _measure(self) -> None:
        curves, trace = self._shown.curves, self._shown.curves.trace
        assert trace is not None
        heights_mm = self.request().completed(curves.part).heights_mm

        def work() -> tuple[LobeFigures | None, Turn]:
            curve = judged_curve(curves.inspection) if curves.inspection else traced_curve(trace)
            return curve.figures(heights_mm) if curve else None, fold(trace)

        self._worker.run(work, lambda found: self._show(*found, trace.info.lobe, max(heights_mm)))

    def _show(self, lobe: LobeFigures | None, turn: Turn, name: str, highest_mm: float) -> None:
        degrees, scale = self.degrees.value(), self._units.scale(Quantity.LENGTH)
        per_cam_deg = per_cam_degree(degrees)
        self.figures.set_rows(lobe_rows(lobe, self._units, degrees) if lobe else [])
        if lobe is None:
            self.note.setText("These readings show no whole lobe: the cam is round, or a flank is missing.")
        else:
            too_high = highest_mm >= lobe.lift_mm
            self.note.setText("The lobe does not reach that checking height." if too_high else "")
        self.note.setVisible(bool(self.note.text()))
        self._plot.remove(*self._plot.series)
        base_mm = lobe.base_mm if lobe else turn.lift_mm.min()
        curve = self._plot.add_curve(0, name or "Readings", width=2)
        curve.set_data(turn.angle_deg * per_cam_deg, (turn.lift_mm - base_mm) * scale)
        timings = lobe.timings if lobe else ()
        events_deg = np.ravel([(each.opening_deg, each.closing_deg) for each in timings]) % 360
        heights = np.repeat([each.height_mm * scale for each in timings], 2)
        self._plot.add_marks("text", "Opens, closes", size=7).set_data(events_deg * per_cam_deg, heights)
        self._plot.set_title("Lift", self._units.length)
        self._plot.set_x_label(f"{degrees.capitalize()} angle on the rig")
        self._plot.setXRange(0, 360 * per_cam_deg, padding=0)

"""An engine builder's figures: lift, duration and timing at a checking height, and angles between lobes."""

import numpy as np
from PySide6.QtWidgets import QWidget

from camqc.analysis.lobe_figures import CHECKING_HEIGHTS_MM, LobeFigures, measure_lobe
from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.controls import Choice, NumberField
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import STRETCH, Abreast, captioned, column, panel, row, scrolling
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Failed, Worker
from camqc.gui.settings import Settings
from camqc.readings.turn import Turn, fold
from camqc.reports.lobe_figures import lobe_rows, separation_rows
from camqc.units import CAM_DEG_PER_UNIT, DisplayUnits, Quantity

Turns = list[tuple[str, Turn]]

_MOST_LOBES_DRAWN = 6


class LobeTab(QWidget):
    """Angles here are the rig's, so that the lobes of one shaft keep their places."""

    def __init__(self, settings: Settings, failed: Failed) -> None:
        super().__init__()
        self._settings = settings
        self._worker = Worker(self, failed)
        self._shown, self._units = Shown(), DisplayUnits()
        self._height_mm = settings.get("inspect.checking_height_mm", 0.0)  # zero for the usual two
        self.checking_height = NumberField(minimum=1e-6, optional=True)
        self.checking_height.setPlaceholderText("1 mm and 0.050 in")
        self.checking_height.changed.connect(self._choose_height)
        self._unit = Label(role="muted")
        self.degrees = Choice({"cam": "Cam", "crank": "Crank"}, settings.get("inspect.degrees", "cam"))
        self.degrees.chosen.connect(self._choose_degrees)
        self.plots = PlotStack()
        self._plot = self.plots.add_plot("Lift")
        self._plot.getAxis("bottom").angles = True
        self._plot.setMouseEnabled(x=True, y=False)
        self.figures, self.separations = Facts("This lobe"), Facts("Between centrelines")
        self.note = Label(role="muted", wrap=True)
        choices = row(
            captioned("Checking height", self.checking_height, self._unit),
            captioned("Degrees", self.degrees),
            STRETCH,
            spacing=16,
        )
        tables = Abreast(column(self.figures, STRETCH), column(self.separations, STRETCH))
        layout = column(choices, self.plots, scrolling(panel(column(self.note, tables))), spacing=10)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        self._shown, self._units = shown, units
        self._unit.setText(units.length)
        self.checking_height.set_value(round(self._height_mm * units.scale(Quantity.LENGTH), 6) or None)
        self._measure()

    def _choose_height(self, height: float | None) -> None:
        self._height_mm = (height or 0.0) / self._units.scale(Quantity.LENGTH)
        self._settings.set("inspect.checking_height_mm", self._height_mm)
        self._measure()

    def _choose_degrees(self, degrees: str) -> None:
        self._settings.set("inspect.degrees", degrees)
        self._measure()

    def _measure(self) -> None:
        shown, trace = self._shown, self._shown.curves.trace
        assert trace is not None
        heights_mm = (self._height_mm,) if self._height_mm > 0 else CHECKING_HEIGHTS_MM
        others = [each for each in shown.workpiece.values() if each is not trace]

        def work() -> tuple[LobeFigures | None, Turns, dict[str, LobeFigures]]:
            turns = [(each.info.lobe, fold(each)) for each in [trace, *others][:_MOST_LOBES_DRAWN]]
            lobe = measure_lobe(turns[0][1].angle_deg, turns[0][1].lift_mm, heights_mm)
            return lobe, turns, shown.shaft_figures

        self._worker.run(work, lambda found: self._show(*found, highest_mm=max(heights_mm)))

    def _show(
        self, lobe: LobeFigures | None, turns: Turns, shaft: dict[str, LobeFigures], highest_mm: float
    ) -> None:
        degrees, scale = self.degrees.value(), self._units.scale(Quantity.LENGTH)
        per_cam_deg = 1 / CAM_DEG_PER_UNIT["crank"] if degrees == "crank" else 1.0
        self.figures.set_rows(lobe_rows(lobe, self._units, degrees) if lobe else [])
        self.separations.set_rows(separation_rows(shaft, degrees))
        if lobe is None:
            self.note.setText("These readings show no whole lobe: the cam is round, or a flank is missing.")
        else:
            too_high = highest_mm >= lobe.lift_mm
            self.note.setText("The lobe does not reach that checking height." if too_high else "")
        self.note.setVisible(bool(self.note.text()))
        self._plot.remove(*self._plot.series)
        for index, (name, turn) in enumerate(turns):
            base_mm = lobe.base_mm if lobe and index == 0 else turn.lift_mm.min()
            curve = self._plot.add_curve(index, name or "Readings", width=2 if index == 0 else 1)
            curve.set_data(turn.angle_deg * per_cam_deg, (turn.lift_mm - base_mm) * scale)
        timings = lobe.timings if lobe else ()
        events_deg = np.ravel([(each.opening_deg, each.closing_deg) for each in timings]) % 360
        heights = np.repeat([each.height_mm * scale for each in timings], 2)
        self._plot.add_marks("text", "Opens, closes", size=7).set_data(events_deg * per_cam_deg, heights)
        self._plot.set_title("Lift", self._units.length)
        self._plot.set_x_label(f"{degrees.capitalize()} angle on the rig")
        self._plot.setXRange(0, 360 * per_cam_deg, padding=0)

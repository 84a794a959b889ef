"""The Older methods page: Johnson, a polynomial or Chen, drawn over raw, adjusted and auto."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from camqc.errors import InputError
from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.layout import GAP, Card, row, rule
from camqc.gui.kit.plot import Plot
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.older.chen import ChenPanel
from camqc.gui.lab.older.dragging import Dragger
from camqc.gui.lab.older.johnson import JohnsonPanel
from camqc.gui.lab.older.panel import Panel
from camqc.gui.lab.older.plots import OlderPlots
from camqc.gui.lab.older.polynomial import PolynomialPanel
from camqc.gui.lab.page import Page
from camqc.gui.lab.widgets import MOST_MARKS, Figures, SideCard
from camqc.gui.lab.worksheet.bar import ReadingsBar
from camqc.gui.lab.worksheet.shared import SharedReadings
from camqc.lab.older.comparison import Smoothed, by_our_methods, older_rows, score
from camqc.lab.tables import Rows
from camqc.lab.worksheet.readings import Readings
from camqc.units import Quantity

_KEY_PRESS_PX = 4  # how far ↑ and ↓ move a dot


class OlderPage(Page):
    intro = (
        "Three other ways to a smooth acceleration, on the worksheet's readings. Johnson nudges each "
        "reading a little, a polynomial replaces them all with one formula, and Chen works backwards from "
        "the acceleration wanted. The smoother the curve, the more the readings must change."
    )
    file_stem = "older-methods"

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self.shared = SharedReadings.of(self)
        self._readings = self.shared.shown
        self._ours: dict[str, Smoothed] = {}
        self._stale = True
        self._held = (0, 0.0)  # the row being dragged, and its value when it was grabbed
        self._worker = Worker(self, banner.error)
        self.johnson = JohnsonPanel(context)
        self.polynomial = PolynomialPanel(context)
        self.chen = ChenPanel(context)
        self._panels: tuple[Panel, ...] = (self.johnson, self.polynomial, self.chen)
        self.methods = QTabWidget()
        for panel in self._panels:
            panel.setContentsMargins(0, 8, 0, 0)
            panel.changed.connect(self._draw)
            self.methods.addTab(panel, panel.name)
        self.problem, self.figures = Label(wrap=True), Figures()
        self.problem.set_tone("inconclusive")
        side = SideCard(self.methods, rule(), self.problem, self.figures, characters=36)
        side.body.setStretch(0, 1)
        self.plots = OlderPlots()
        self.bar = ReadingsBar(self)
        self.body.addLayout(row(side, Card(self.bar, self.plots), spacing=GAP), 1)

        self._dragger = Dragger(self.plots)
        self._dragger.grabbed.connect(self._grab)
        self._dragger.dragged.connect(self._drag)
        self._dragger.dropped.connect(self._draw)
        for keys, rise_px in (("Up", _KEY_PRESS_PX), ("Down", -_KEY_PRESS_PX)):
            press = partial(self._move_at_cursor, rise_px)
            QShortcut(QKeySequence(keys), self.plots, press, context=Qt.ShortcutContext.WidgetShortcut)
        self.methods.currentChanged.connect(self._change_method)
        self.shared.replaced.connect(self._reload)
        self.shared.edited.connect(self._reload)
        context.units_changed.connect(self._draw)
        self._change_method()

    @property
    def panel(self) -> Panel:
        return self._panels[self.methods.currentIndex()]

    def table(self) -> Rows:
        if not self._ours:
            raise InputError("The curves are still being worked out. Export once they are drawn.")
        return older_rows(self._readings, self.panel.name.lower(), self.panel.result(), self._ours)

    def figure(self) -> QWidget:
        return self.plots

    def caption(self) -> str:
        return f"{self.bar.caption}. {self.panel.caption()}."

    def shut_down(self) -> None:
        self.shared.shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._reload()

    def _reload(self) -> None:
        """Put off while hidden, so that typing in the worksheet does not wait on it."""
        self._stale = not self.isVisible()
        if self._stale:
            return
        readings = self.shared.shown
        self._worker.run(lambda: by_our_methods(readings), partial(self._loaded, readings))

    def _loaded(self, readings: Readings, ours: dict[str, Smoothed]) -> None:
        self._readings, self._ours = readings, {}  # nothing is drawn until every panel has the new readings
        for panel in self._panels:
            panel.set_readings(readings, ours)
        self._ours = ours
        self._draw()

    def _dragged_plots(self) -> list[Plot]:
        """Those whose dots can be dragged. The first sets the scale: in lift, a nudge is too small to see."""
        plots = self.plots
        return {self.johnson: [plots.change, plots.lift], self.chen: [plots.second]}.get(self.panel, [])

    def _change_method(self) -> None:
        self._dragger.handles = [(plot, self.plots.dots[plot]) for plot in self._dragged_plots()]
        self.plots.name_method(self.panel.name)
        self._draw()

    def _draw(self) -> None:
        if not self._ours:
            return
        readings = self._readings
        try:
            if np.isnan(self._ours["raw"].second_mm).all():
                raise InputError("There are too few readings yet. Type them into the Worksheet.")
            older, problem = self.panel.result(), ""
        except InputError as error:
            older, problem = Smoothed(readings.lift_mm * np.nan, readings.lift_mm * np.nan), str(error)
        self.figures.setVisible(not problem)
        if not problem and self._dragged_plots() and len(readings) > MOST_MARKS:
            problem = f"Dots to drag appear at steps of {360 / MOST_MARKS:g}° or more."
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self._show_scores(older)
        self.plots.draw(
            readings, self._ours, older, self.context.units, self._bound_mm(), self._dragged_plots()
        )
        self.plots.fit(self._dragged_plots() if self._dragger.holding else [])
        self.plots.set_cursor(self.plots.cursor_x)  # for the new values under it

    def _bound_mm(self) -> float:
        return self.johnson.bound.value() if self.panel is self.johnson else np.nan

    def _show_scores(self, older: Smoothed) -> None:
        units = self.context.units
        rows = [[units.length, "Roughness", "Most changed"]]
        for method, smoothed in (self._ours | {self.panel.name: older}).items():
            sizes_mm = score(self._readings, smoothed, older)
            rows.append([method.capitalize(), *(units.number(size, Quantity.LENGTH) for size in sizes_mm)])
        self.figures.set_rows(rows)

    def _grab(self, angle_deg: float) -> None:
        row = self._readings.row_at(angle_deg)
        self._held = row, float(self.panel.by_hand_mm[row])

    def _drag(self, rise_px: float) -> None:
        row, start_mm = self._held
        mm_per_px = self._dragged_plots()[0].vb.viewPixelSize()[1] / self.context.units.scale(Quantity.LENGTH)
        self.panel.move_by_hand(row, start_mm + rise_px * mm_per_px)

    def _move_at_cursor(self, rise_px: float) -> None:
        if self._ours and self._dragged_plots() and self.plots.cursor_x is not None:
            self._grab(self.plots.cursor_x)
            self._drag(rise_px)

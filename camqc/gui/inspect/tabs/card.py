"""A shaft's cam card and its timing diagrams, with or without a part."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from camqc.analysis.card_request import CardRequest
from camqc.errors import InputError
from camqc.files.names import file_stem
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tabs.card_fields import CardFields
from camqc.gui.inspect.tabs.card_widgets import FigureTable, WheelView
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import button
from camqc.gui.kit.dialogs import file_to_save
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import STRETCH, Abreast, column, is_narrow, panel, row, scrolling
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Failed, Worker, run_to_end
from camqc.gui.paper.printing import confirm_output
from camqc.gui.settings import Settings
from camqc.gui.theme import colour
from camqc.reports.card_notes import card_notes, card_warnings
from camqc.reports.card_tables import Rows, Table, cylinder_table, lobe_table, shaft_rows, valve_table
from camqc.reports.figures.timing import TimingPlot, Wheel, timing_plot, timing_wheel
from camqc.reports.lobe_figures import lobe_rows
from camqc.reports.measured_card import readings_card, record_card
from camqc.reports.outputs import save_card
from camqc.units import DisplayUnits


@dataclass(frozen=True)
class _Drawn:
    """All that is worked out off the window's thread."""

    warnings: list[str]
    plot: TimingPlot
    wheel: Wheel | None
    valves: Table | None
    shaft: Rows
    notes: list[str]
    cylinders: Table | None
    lobes: Table | None
    chosen: Rows


def _work_out(shown: Shown, request: CardRequest, units: DisplayUnits) -> _Drawn:
    card = record_card(shown.record, request) if shown.record else readings_card(shown.workpiece, request)
    chosen = card.lobes.get(shown.lobe)
    return _Drawn(
        card_warnings(card, units),
        timing_plot(card, units, shown.lobe),
        timing_wheel(card),
        valve_table(card, units),
        shaft_rows(card, units),
        card_notes(card, units),
        cylinder_table(card, units),
        lobe_table(card, units),
        lobe_rows(chosen.figures, units, request.degrees) if chosen else [],
    )


class CardView(QWidget):
    def __init__(self, settings: Settings, failed: Failed) -> None:
        super().__init__()
        self._worker = Worker(self, failed)
        self._shown, self._units = Shown(), DisplayUnits()
        self._landmarks: list[pg.InfiniteLine] = []
        self.fields = CardFields(settings)
        self.fields.changed.connect(self._measure)
        self.save = button("Save card…", self._save, tip="This card on one page, as PDF")
        self.banner = Banner()
        self.warning, self.notes = Label(wrap=True), Label(role="muted", wrap=True)
        self.plots, self.wheel = PlotStack(), WheelView()
        self.plots.picture_name = "timing"
        self.plots.setMinimumHeight(150)
        self._plot = self.plots.add_plot("Lobe lift")
        self._plot.getAxis("bottom").angles = True
        self._plot.setMouseEnabled(x=True, y=False)
        self.valves, self.cylinders, self.lobes = FigureTable(), FigureTable(), FigureTable()
        self.shaft, self.chosen = Facts(), Facts("This lobe, at the rig's angles")
        self._sideways = scrolling(self.cylinders)  # the one table that a small screen cannot hold
        self._sideways.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self._sideways.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._tables = scrolling(
            panel(
                column(
                    Abreast(column(self.valves, STRETCH), column(self.shaft, self.notes, STRETCH)),
                    self._sideways,
                    Abreast(column(self.lobes, STRETCH), column(self.chosen, STRETCH)),
                    STRETCH,
                    spacing=14,
                )
            )
        )
        self._tables.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that the keys can scroll it
        self._tables.setAccessibleName("Figures of the cam card")
        head, diagrams = row(self.fields, column(STRETCH, self.save), spacing=10), row(self.plots, self.wheel)
        diagrams.setStretch(0, 1)
        layout = column(head, self.banner, self.warning, diagrams, self._tables, spacing=8)
        layout.setStretch(3, 4)
        layout.setStretch(4, 5)
        self.setLayout(layout)
        self.warning.hide()

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        if not _same_readings(shown, self._shown):  # the last shaft's figures must not stand meanwhile
            self.banner.clear()
            self._set_usable(False)
        self._shown, self._units = shown, units
        record = shown.whole
        self.fields.follow(record.part if record else None, units)
        self._measure()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_width()

    def _fit_width(self) -> None:
        self.wheel.setVisible(self.wheel.wheel is not None and not is_narrow(self))
        self.save.setText("PDF…" if is_narrow(self) else "Save card…")

    def _measure(self) -> None:
        try:
            request = self.fields.request()
        except InputError as error:
            self._worker.cancel()
            self._set_usable(False)
            self._warn(str(error), "fail")
        else:
            self._worker.run(partial(_work_out, self._shown, request, self._units), self._show)

    def _set_usable(self, usable: bool) -> None:
        """Figures that are not those of the fields are hidden, and keep their room."""
        self.save.setEnabled(usable)
        for widget in (self.plots.canvas, self._tables.viewport()):
            widget.setVisible(usable)
        if not usable:
            self.wheel.draw(None)

    def _warn(self, text: str, tone: str) -> None:
        self.warning.setText(text)
        self.warning.set_tone(tone)
        self.warning.setVisible(bool(text))

    def _show(self, drawn: _Drawn) -> None:
        self._warn(" ".join(drawn.warnings), "inconclusive")
        self.wheel.draw(drawn.wheel)
        self._fit_width()
        self.valves.set_table(drawn.valves)
        self.cylinders.set_table(drawn.cylinders)
        self._sideways.setVisible(drawn.cylinders is not None)
        bar = self._sideways.horizontalScrollBar()
        self._sideways.setFixedHeight(self.cylinders.sizeHint().height() + bar.sizeHint().height())
        self.lobes.set_table(drawn.lobes, self._shown.lobe)
        self.shaft.set_rows(drawn.shaft)
        self.chosen.set_rows(drawn.chosen)
        self.notes.setText(" ".join(drawn.notes))
        self._draw_plot(drawn.plot)
        self._set_usable(True)

    def _draw_plot(self, timing: TimingPlot) -> None:
        plot, figure = self._plot, timing.figure
        plot.remove(*plot.series)
        for curve in figure.curves:
            plot.add_curve(curve.role, curve.label, width=2 if curve.width_pt > 1 else 1).set_data(
                curve.x, curve.y
            )
        plot.add_marks("text", size=6).set_data(
            [mark.x for mark in figure.marks], [mark.y for mark in figure.marks]
        )
        while self._landmarks:
            plot.removeItem(self._landmarks.pop())
        for x, name in timing.landmarks:
            side = (1, 0) if x == figure.x_end else (0, 0)
            placing = {"position": 1.0, "anchors": [side, side], "color": colour("muted")}
            line = pg.InfiniteLine(x, pen=colour("disabled"), label=name, labelOpts=placing)
            plot.addItem(line, ignoreBounds=True)
            self._landmarks.append(line)
        plot.set_title(figure.name, figure.unit)
        plot.set_x_label(timing.axis)
        plot.setXRange(0, figure.x_end, padding=0)
        plot.fit_y([0.0], *(curve.y * 1.12 for curve in figure.curves), margin=0.06)

    def _save(self) -> None:
        shown, units, request = self._shown, self._units, self.fields.request()
        info = next(trace.info for trace in shown.workpiece.values() if len(trace))
        name = f"{file_stem(replace(info, lobe=''))}-card.pdf"

        def write(path: Path) -> str:
            return save_card(shown.for_paper() if shown.record else shown.workpiece, path, units, request)

        if path := file_to_save(self.window(), "Save the cam card", name, "PDF (*.pdf)"):
            run_to_end(
                self,
                partial(write, path),
                partial(confirm_output, self.banner, "the cam card", path),
                self.banner.error,
            )


def _same_readings(one: Shown, other: Shown) -> bool:
    """Another lobe of the same shaft has the same card."""
    return not set(one.workpiece.values()).isdisjoint(other.workpiece.values())

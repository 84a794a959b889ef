"""The control chart, histogram and capability of one check."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent

from camqc.gui.context import Context
from camqc.gui.history.link import Link
from camqc.gui.history.page import Page, Scope
from camqc.gui.history.plotting import count_axis, level
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import GAP, STRETCH, column, panel, row, scrolling
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.history.search import Entry
from camqc.reports.statistics import process_rows
from camqc.statistics.control import LIMIT_RULE, RANGE_RULE, ControlChart, histogram
from camqc.statistics.process import Process, study_process

if TYPE_CHECKING:
    from camqc.history.series import Series

Studied = dict[str, tuple["Series", Process]]

_MOST_DOTS = 300
_HINT = "Point at a value to see its cam. Ctrl+click or Enter opens it."


class Charts(Page):
    def __init__(self, context: Context, link: Link, open_entry: Callable[[Entry], None]) -> None:
        super().__init__(context, link, open_entry)
        self._part = ""
        self._studied: Studied = {}
        self.check = Choice()
        self.check.setAccessibleName("Check")
        self.check.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.check.setMaximumWidth(280)
        self.check.chosen.connect(self.draw)
        self.caption, self.pointed = ElidedLabel(role="strong"), ElidedLabel(_HINT, "muted")
        self.stack, self.spread = PlotStack("Inspection, oldest first"), PlotStack()
        self.stack.picture_name, self.spread.picture_name = "control chart", "histogram"
        self.individuals, self.ranges = (
            self.stack.add_plot("Individuals"),
            self.stack.add_plot("Moving range"),
        )
        self.stack.canvas.ci.layout.setRowStretchFactor(0, 5)
        self.stack.canvas.ci.layout.setRowStretchFactor(1, 3)
        self.bars = self.spread.add_plot("Histogram")
        self.spread.legend.hide()
        self.stack.legend.order = ("Value", "Mean", "Control limit", "Beyond a limit", "Run or trend")
        self.stack.installEventFilter(self)
        self.stack.cursor_moved.connect(self._point_at)
        self.stack.canvas.scene().sigMouseClicked.connect(self._clicked)
        self.figures, self.notes = Facts(), Label(wrap=True)
        self._arrange()

    def set_scope(self, scope: Scope) -> None:
        def study() -> tuple[str, Studied]:
            part, every = scope.series(self.link.history())
            cams = {name: series.one_for_each_cam() for name, series in every.items()}
            return part, {name: (each, study_process(each.what, each.values)) for name, each in cams.items()}

        self.worker.run(study, self._loaded, self._failed)

    def draw(self) -> None:
        if not self._studied:
            return
        series, process = self._studied[self.check.value()]
        units = self.context.units
        self.lobe.offer(series.lobes, series.lobe)
        self.caption.setText(f"{series.title(self._part)}: {series.what.caption(units)}")
        if process.chart is None:
            self.explain("\n\n".join((*process.notes, *series.notes)))
            return
        self.figures.set_rows(process_rows(process, units))
        self.notes.setText("\n".join((*process.notes, *series.notes)))
        self.notes.setVisible(bool(self.notes.text()))
        limit, scale = process.what.limit, units.scale(process.what.kind.quantity)
        limits = [each * scale for each in (limit.lower, limit.upper) if np.isfinite(each)]
        unit = units.symbol(process.what.kind.quantity)
        for plot in (self.individuals, self.ranges, self.bars):
            plot.remove(*plot.series)
            plot.set_title(
                plot.title,
                f"{'values' if series.lobe else 'cams'} against {unit}" if plot is self.bars else unit,
            )
        self._draw_chart(process.chart, limits, scale)
        self._draw_histogram(process.chart, limits, scale)
        self.show_content()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """On the chart, the arrow keys go from cam to cam."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._studied):
            return False
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._open_pointed()
            return True
        if side := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()), 0):
            count = len(self._studied[self.check.value()][0].entries)
            self.stack.set_cursor(min(max((self._pointed() or 0) + 1 + side, 1), count))
        return bool(side)

    def _arrange(self) -> None:
        left = column(self.stack, self.pointed, self.notes)
        left.setStretch(0, 1)
        right = column(self.spread, scrolling(panel(column(self.figures, STRETCH))), spacing=GAP)
        for at in (0, 1):
            right.setStretch(at, 1)
        side = panel(right)
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 44))
        self.set_content(row(left, side, spacing=GAP))
        top = row(self.check, self.lobe, self.caption, spacing=GAP)
        top.setStretch(2, 1)
        self.setLayout(whole := column(top, self.views))
        whole.setStretch(1, 1)

    def _loaded(self, loaded: tuple[str, Studied]) -> None:
        self._part, self._studied = loaded
        self.check.set_choices({name: name for name in self._studied}, self.check.value())
        self.check.show()
        self.draw()

    def _failed(self, error: Exception) -> None:
        self._studied = {}
        self.check.hide()
        self.lobe.offer()
        self.caption.setText("")
        self.explain(error)

    def _draw_chart(self, chart: ControlChart, limits: list[float], scale: float) -> None:
        x = np.arange(1.0, chart.values.size + 1)
        of_ranges = [point for point, rule in chart.signals if rule == RANGE_RULE]
        of_values = [point for point, rule in chart.signals if rule == LIMIT_RULE]
        in_runs = [point for point, rule in chart.signals if rule not in (LIMIT_RULE, RANGE_RULE)]
        for plot, values, centre, bounds, marked in (
            (self.individuals, chart.values, chart.centre, [chart.lower, chart.upper], of_values),
            (self.ranges, chart.moving_range, chart.mean_range, [0.0, chart.upper_range], of_ranges),
        ):
            y, edges = values * scale, [bound * scale for bound in bounds]
            level(plot, "fail", "Tolerance", limits if plot is self.individuals else [], x.size)
            level(plot, "inconclusive", "Control limit", edges, x.size, width=2)
            level(plot, "muted", "Mean", [centre * scale], x.size)
            # Last, so that it lies on top, and is the reading that a narrow window keeps.
            plot.add_curve("accent", "Value").set_data(x, y)
            if x.size <= _MOST_DOTS:
                plot.add_marks("accent", "Value", size=5).set_data(x, y)
            plot.add_marks("fail", "Beyond a limit", symbol="d", size=11).set_data(x[marked], y[marked])
            # A tolerance far away is left to the histogram, or it would flatten the chart.
            near = [each for each in limits if abs(each - centre * scale) < 2 * (edges[1] - edges[0])]
            plot.fit_y(y, edges, near if plot is self.individuals else [])
        runs = self.individuals.add_marks("inconclusive", "Run or trend", symbol="s", size=7)
        runs.set_data(x[in_runs], chart.values[in_runs] * scale)
        count_axis(self.stack, x.size)

    def _draw_histogram(self, chart: ControlChart, limits: list[float], scale: float) -> None:
        counts, edges = histogram(chart.values * scale)
        x, y = np.repeat(edges, 2), np.pad(np.repeat(counts, 2), 1)
        self.bars.add_band("accent").set_data(x, np.zeros_like(y), y)
        self.bars.add_curve("accent", "").set_data(x, y)
        top = 1.1 * counts.max()
        for limit in limits:
            self.bars.add_curve("fail", "").set_data([limit, limit], [0, top])
        self.bars.setRange(xRange=(min(edges[0], *limits), max(edges[-1], *limits)), padding=0.05)
        self.bars.setYRange(0, top, padding=0)

    def _pointed(self) -> int | None:
        x = self.stack.cursor_x
        if x is None or not self._studied:
            return None
        return round(x) - 1 if 1 <= round(x) <= len(self._studied[self.check.value()][0].entries) else None

    def _point_at(self) -> None:
        if (point := self._pointed()) is None:
            self.pointed.setText(_HINT)
            return
        if self.stack.cursor_x != point + 1:  # between two cams there is no value to read out
            self.stack.set_cursor(point + 1)
            return
        series, process = self._studied[self.check.value()]
        entry = series.entries[point]
        rules = [rule for at, rule in process.chart.signals if at == point] if process.chart else []
        words = (entry.label, entry.time_text, entry.operator, entry.verdict, *rules)
        self.pointed.setText(f"{point + 1}: {', '.join(filter(None, words))}")

    def _clicked(self, event: Any) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._open_pointed()

    def _open_pointed(self) -> None:
        if (point := self._pointed()) is not None:
            self.open_entry(self._studied[self.check.value()][0].entries[point])

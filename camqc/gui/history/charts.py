"""The control chart, histogram and capability of one check."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent

from camqc.gui.context import Context
from camqc.gui.history.chart_plots import ChartPlots
from camqc.gui.history.link import Link
from camqc.gui.history.narrowing_pickers import NarrowingPickers
from camqc.gui.history.page import Page, Scope
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import GAP, STRETCH, column, panel, row, scrolling
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.history.charting.one_series import Series
from camqc.history.charting.series_report import (
    all_notes,
    failure_text,
    series_notes,
    without_a_chart,
    yield_rows,
)
from camqc.history.search import Entry
from camqc.reports.statistics import process_rows

Studied = dict[str, Series]

_HINT = "Point at a value to see its cam. Ctrl+click or Enter opens it."


class Charts(Page):
    def __init__(self, context: Context, link: Link, open_entry: Callable[[Entry], None]) -> None:
        super().__init__(context, link, open_entry)
        self._part = ""
        self._scope: Scope | None = None
        self.narrowing = NarrowingPickers(self, self._study)
        self._studied: Studied = {}
        self.check = Choice()
        self.check.setAccessibleName("Check")
        self.check.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.check.setMaximumWidth(280)
        self.check.chosen.connect(self.draw)
        self.caption, self.pointed = ElidedLabel(role="strong"), ElidedLabel(_HINT, "muted")
        self.plots = ChartPlots()
        self.stack = self.plots.stack
        self.stack.installEventFilter(self)
        self.stack.cursor_moved.connect(self._point_at)
        self.stack.canvas.scene().sigMouseClicked.connect(self._clicked)
        self.figures, self.notes = Facts(), Label(wrap=True)
        self._arrange()

    def set_scope(self, scope: Scope) -> None:
        self._scope = scope
        self._study()

    def _study(self) -> None:
        scope, narrowing, check = self._scope, self.narrowing.value(), self.check.value()
        assert scope

        def study() -> tuple[str, Studied]:
            part, every = scope.series(self.link.history(), narrowing)
            cams = {name: series.one_for_each_cam() for name, series in every.items()}
            all_notes(cams.get(check) or next(iter(cams.values())))  # works its figures out on this thread
            return part, cams

        self.worker.run(study, self._loaded, self._failed)

    def draw(self) -> None:
        if not self._studied:
            return
        series, process = self._series, self._series.process
        units, quantity = self.context.units, series.what.kind.quantity
        self.lobe.offer(series.lobes, series.lobe)
        self.narrowing.offer(series)
        self.caption.setText(f"{series.title(self._part)}: {series.what.caption(units)}")
        if process.chart is None:
            self.explain("\n\n".join(without_a_chart(series)))
            return
        self.figures.set_rows([*yield_rows(series), *process_rows(process, units)])
        paragraphs = (f"Part: {series.issue.text}.", *series_notes(series)), process.notes
        self.notes.setText("\n".join(" ".join(each) for each in paragraphs if each))
        scale, unit = units.scale(quantity), units.symbol(quantity)
        self.plots.draw(series.points, process.chart, scale, unit, simulated=series.is_simulated)
        self.show_content()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """On the chart, the arrow keys go from cam to cam."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._studied):
            return False
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._open_pointed()
            return True
        if side := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()), 0):
            count = self._series.values.size
            self.stack.set_cursor(min(max((self._pointed() or 0) + 1 + side, 1), count))
        return bool(side)

    @property
    def _series(self) -> Series:
        return self._studied[self.check.value()]

    def _arrange(self) -> None:
        left = column(self.stack, self.pointed, self.notes)
        left.setStretch(0, 1)
        right = column(self.plots.spread, scrolling(panel(column(self.figures, STRETCH))), spacing=GAP)
        right.setStretch(0, 2)
        right.setStretch(1, 3)
        side = panel(right)
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 44))
        self.set_content(row(left, side, spacing=GAP))
        top = row(self.check, self.lobe, *self.narrowing.widgets, self.caption, spacing=GAP)
        top.setStretchFactor(self.caption, 1)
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
        self.narrowing.offer(None)
        self.caption.setText("")
        self.explain(error)

    def _pointed(self) -> int | None:
        x = self.stack.cursor_x
        if x is None or not self._studied:
            return None
        return round(x) - 1 if 1 <= round(x) <= self._series.values.size else None

    def _point_at(self) -> None:
        if (point := self._pointed()) is None:
            self.pointed.setText(_HINT)
            return
        if self.stack.cursor_x != point + 1:  # between two cams there is no value to read out
            self.stack.set_cursor(point + 1)
            return
        series, process = self._series, self._series.process
        entry = series.entry(turn := series.points.turns[point])
        rules = [rule for at, rule in process.chart.signals if at == point] if process.chart else []
        failures = {
            each.turn.judgement.id: failure_text(series, each, self.context.units)
            for each in series.points.failures
            if abs(each.position - point) <= 0.5
        }
        words = (entry.label, entry.time_text, entry.operator, failures.pop(entry.id, turn.verdict), *rules)
        others = "".join(f". {series.known[each].entry.label}: {text}" for each, text in failures.items())
        self.pointed.setText(f"{point + 1}: {', '.join(filter(None, words))}{others}")

    def _clicked(self, event: Any) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._open_pointed()

    def _open_pointed(self) -> None:
        if (point := self._pointed()) is not None:
            self.open_entry(self._series.entry(self._series.points.turns[point]))

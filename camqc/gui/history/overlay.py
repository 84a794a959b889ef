"""Several runs on one set of plots, each as it was judged."""

from collections.abc import Callable, Sequence

from camqc.gui.context import Context
from camqc.gui.history.link import Link
from camqc.gui.history.page import Page, Scope
from camqc.gui.kit.layout import GAP, column, row
from camqc.gui.kit.plot import Plot
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import ElidedLabel
from camqc.history.charting.overlaid import MOST_RUNS, overlaid
from camqc.history.search import Entry
from camqc.inspection.record import Record
from camqc.inspection.result import Inspection
from camqc.parts.tolerance import CheckKind
from camqc.units import Quantity

_UNASKED_RUNS = 4
_ERRORS = (CheckKind.LIFT, CheckKind.VELOCITY, CheckKind.ACCELERATION)


class Overlay(Page):
    def __init__(self, context: Context, link: Link, open_entry: Callable[[Entry], None]) -> None:
        super().__init__(context, link, open_entry)
        self._runs: dict[str, Inspection] = {}
        self._opened: tuple[Sequence[Entry], list[Record]] = (), []
        self.caption = ElidedLabel(role="muted")
        self.stack = PlotStack(angle_axis=True)
        self.stack.picture_name = "overlay"
        self.lift = self.stack.add_plot("Lift")
        self.errors = {kind: self.stack.add_plot(f"{kind.label} error") for kind in _ERRORS}
        top = row(self.lobe, self.caption, spacing=GAP)
        top.setStretch(1, 1)
        self.set_content(content := column(top, self.stack))
        content.setStretch(1, 1)
        self.setLayout(self.views)

    def set_scope(self, scope: Scope) -> None:
        entries = scope.selected[:MOST_RUNS]
        if not entries:
            self.worker.cancel()
            self.explain("Select inspections in the list to lay them over one another.")
            return
        caption = f"The {len(entries)} selected inspections."
        if len(scope.selected) > MOST_RUNS:
            caption = f"The first {MOST_RUNS} of {len(scope.selected)} selected inspections."
        elif len(entries) == 1:
            start = scope.listed.index(entries[0])
            entries = tuple(each for each in scope.listed[start:] if each.part == entries[0].part)[
                :_UNASKED_RUNS
            ]
            caption = (
                "The selected inspection and the next of its part. Ctrl+click in the list to pick others."
            )
        before, records = self._opened
        self.worker.run(
            lambda: records if before == entries else list(self.link.history().open_all(entries)),
            lambda runs: self._loaded(entries, runs, scope.lobe, caption),
        )

    def draw(self) -> None:
        if not self._runs:
            return
        units = self.context.units
        for plot in self.stack.plots:
            plot.remove(*plot.series)
        scale = units.scale(Quantity.LENGTH)
        simulated = sum(run.trace.info.simulated for run in self._runs.values())
        self.lift.set_title("Lift" + f", {simulated} simulated" * bool(simulated), units.length)
        for number, (label, run) in enumerate(self._runs.items()):
            self.lift.add_curve(number, label).set_data(run.angle_deg, run.lift_mm * scale)
        self.lift.fit_y(*(run.lift_mm * scale for run in self._runs.values()))
        for kind, plot in self.errors.items():
            plot.set_title(plot.title, units.symbol(kind.quantity))
            self._draw_errors(plot, kind, units.scale(kind.quantity))

    def _draw_errors(self, plot: Plot, kind: CheckKind, scale: float) -> None:
        curves = {label: run.deviations[kind] for label, run in self._runs.items()}
        first = next(iter(curves.values()))
        limits = first.lower * scale, first.upper * scale
        plot.add_band("pass", "Tolerance").set_data(first.angle_deg, *limits)
        for number, (label, curve) in enumerate(curves.items()):
            plot.add_curve(number, label).set_data(curve.angle_deg, curve.error * scale)
        plot.fit_y(*limits, *(curve.error * scale for curve in curves.values()))

    def _loaded(
        self, entries: Sequence[Entry], records: list[Record], lobe: str | None, caption: str
    ) -> None:
        self._opened = entries, records
        found = overlaid(entries, records, lobe)
        self._runs = found.runs
        self.lobe.offer(found.lobes, found.lobe)
        self.caption.setText(" ".join((caption, *found.notes)))
        self.draw()
        self.show_content()

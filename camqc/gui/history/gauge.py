"""A gauge study of inspections in history, or of a file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from camqc.errors import InputError
from camqc.files.gauge_study import ColumnNeeded, read_gauge_study
from camqc.files.lift_tables.question import without_flag
from camqc.gui.context import Context
from camqc.gui.history.link import Link
from camqc.gui.history.narrowing_pickers import NarrowingPickers
from camqc.gui.history.page import Page, Scope
from camqc.gui.history.study_view import StudyView
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import Choice, NumberField, button
from camqc.gui.kit.layout import GAP, column, row
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.history.search import Entry
from camqc.statistics.gauge_study import Study, gauge_study
from camqc.units import DisplayUnits

if TYPE_CHECKING:
    from camqc.history.charting.narrowing import Narrowing
    from camqc.history.charting.one_series import Series
    from camqc.history.history import History

_HOW = (
    "For gauge R&R, have 3 operators each measure the same 10 cams 2 or 3 times, with serial number and "
    "operator filled in. For a type-1 study, measure one cam 25 times. Then search for those inspections or "
    "select them in the list, or open a table with the columns part, operator and value."
)


class _Request(NamedTuple):
    name: str | None  # of the check, or of the file's column
    tolerance: float | None
    reference: float | None


class _Answer(NamedTuple):
    source: str
    names: Sequence[str]
    study: Study | str  # or why there is none
    notes: Sequence[str] = ()
    unit: str = ""
    series: "Series | None" = None


class Gauge(Page):
    def __init__(self, context: Context, link: Link, open_entry: Callable[[Entry], None]) -> None:
        super().__init__(context, link, open_entry)
        self._scope: Scope | None = None
        self._path: Path | None = None
        self.source, self.name = ElidedLabel(role="strong"), Choice()
        self.name.setAccessibleName("Check or column")
        self.name.setFixedWidth(170)
        self.tolerance = NumberField(minimum=1e-12, maximum=1e12, optional=True)
        self.reference = NumberField(minimum=-1e12, maximum=1e12, optional=True)
        fields = []
        for caption, field in (("Tolerance width", self.tolerance), ("Reference", self.reference)):
            field.setAccessibleName(caption)
            field.setFixedWidth(90)
            field.textEdited.connect(self.draw)
            fields += [Label(caption, "muted"), field]
        self.reference.setPlaceholderText("type 1 only")
        self.name.chosen.connect(self._start_afresh)
        self.back = button("Use history", lambda: self.use_file(None), "quiet")
        self.view, self.narrowing = StudyView(), NarrowingPickers(self, self.draw)
        self.set_content(column(self.view))
        top = row(
            self.name,
            self.lobe,
            *self.narrowing.widgets,
            self.source,
            *fields,
            self.back,
            button("Open a file…", self.open_file),
            spacing=GAP,
        )
        top.setStretchFactor(self.source, 1)
        self.setLayout(whole := column(top, self.views, spacing=GAP))
        whole.setStretch(1, 1)
        self.back.hide()
        context.units_changed.connect(self._units_changed)

    def set_scope(self, scope: Scope) -> None:
        before, self._scope = self._scope, scope
        if self._path is None:
            (self._start_afresh if before and before.lobe != scope.lobe else self.draw)()

    def open_file(self) -> None:
        if path := dialogs.file_to_open(
            self, "Open a gauge study", "Tables (*.csv *.txt *.xlsx *.xls *.ods)"
        ):
            self.use_file(path)

    def use_file(self, path: Path | None) -> None:
        self._path = path
        self.back.setVisible(path is not None)
        self.name.set_choices({})
        self._start_afresh()

    def draw(self) -> None:
        path, scope, units = self._path, self._scope, self.context.units
        self.tolerance.setPlaceholderText("" if path else "the check's")
        try:
            request = _Request(self.name.value(), self.tolerance.value(), self.reference.value())
        except InputError as error:
            self.worker.cancel()
            self.explain(error)
            return
        if path:
            self.worker.run(lambda: _of_file(path, request), self._show)
        elif scope:
            narrowing = self.narrowing.value()
            self.worker.run(
                lambda: _of_history(self.link.history(), scope, narrowing, request, units), self._show
            )

    def _units_changed(self) -> None:
        if self._path is None:
            self._start_afresh()

    def _start_afresh(self) -> None:
        """What was typed belongs to another quantity or unit now."""
        for field in (self.tolerance, self.reference):
            field.set_value(None)
        self.draw()

    def _show(self, answer: _Answer) -> None:
        self.source.setText(answer.source)
        self.name.set_choices({name: name for name in answer.names}, self.name.value())
        series = answer.series
        self.lobe.offer(series.lobes if series else (), series.lobe if series else "")
        self.narrowing.offer(series)
        self.name.setVisible(bool(answer.names))
        if isinstance(answer.study, str):
            self.explain(answer.study)
        else:
            self.view.show_study(
                answer.study, answer.notes, answer.unit, simulated=bool(series and series.is_simulated)
            )
            self.show_content()


def _of_history(
    history: "History", scope: Scope, narrowing: "Narrowing", request: _Request, units: DisplayUnits
) -> _Answer:
    answer = _Answer("", (), "")
    picked = len(scope.selected) > 1
    if picked:
        scope = replace(scope, search=replace(scope.search, ids=tuple(each.id for each in scope.selected)))
    try:
        part, every = scope.series(history, narrowing)
        series = every.get(request.name or "") or next(iter(every.values()))
        source = f"{part}: {len(series.entries):,} {'selected' if picked else 'found'}"
        answer = _Answer(source, list(every), "", series=series)
        study, notes = series.gauge_study(units, request.tolerance, request.reference)
        return answer._replace(study=study, notes=notes, unit=units.symbol(series.what.kind.quantity))
    except InputError as error:
        return answer._replace(study=f"{error}\n\n{_HOW}")


def _of_file(path: Path, request: _Request) -> _Answer:
    names: list[str] = []
    try:
        try:
            read = read_gauge_study(path)
        except ColumnNeeded as needed:
            names = needed.headings
            read = read_gauge_study(path, request.name if request.name in names else names[0])
        return _Answer(
            path.name, names, gauge_study(read.trials, request.tolerance, request.reference), read.notes
        )
    except InputError as error:
        return _Answer(path.name, names, without_flag(str(error)))

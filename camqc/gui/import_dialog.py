"""Shows how a file or pasted cells were understood, and lets the user correct each guess."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QWidget

from camqc.errors import CamqcError
from camqc.files.lift_tables.angle_kind import ANGLE_NAMES
from camqc.files.lift_tables.convert import Imported, convert
from camqc.files.lift_tables.lift_unit import UNIT_NAMES
from camqc.files.lift_tables.question import AmbiguityError, without_flag
from camqc.files.lift_tables.series import Series
from camqc.files.traces import Source
from camqc.gui.import_dialog_cells import CellsView
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import GAP, STRETCH, Card, captioned, column, panel, row
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.gui.kit.worker import Worker
from camqc.inspection.record import listed
from camqc.parts.shaft import Shaft
from camqc.readings.trace import Trace, measured_lobes
from camqc.readings.turn import Turn, fold
from camqc.units import MM_PER_UNIT


class Preview(NamedTuple):
    traces: dict[str, Trace]  # empty lobes too, which must be seen to be missing
    turns: dict[str, Turn]
    first: Imported  # for the unit and the kind of angle that were taken


_SIZE = QSize(1060, 620)
_MOST_PLOTTED = 12
_QUESTIONS = {"unit": "Choose what lift is in.", "angle": "Choose what the angles are."}


def ask_how_to_read(
    source: Path | Source, parent: QWidget | None, usual_unit: str = "mm", shaft: Shaft | None = None
) -> dict[str, Trace] | None:
    """The lobes that the user chose, by name, or None if they gave up."""
    if isinstance(source, Source) and source.drawing:
        from camqc.gui.drawing_dialog import ask_for_readings

        trace = ask_for_readings(source.drawing, source.rotation, parent, usual_unit)
        return None if trace is None else {trace.info.lobe: trace}
    dialog = ImportDialog(source, parent, usual_unit, shaft)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog.traces if accepted else None


class ImportDialog(QDialog):
    def __init__(
        self,
        source: Path | Source,
        parent: QWidget | None = None,
        usual_unit: str = "mm",
        shaft: Shaft | None = None,
    ) -> None:
        super().__init__(parent)
        self.traces: dict[str, Trace] = {}
        self._source = source if isinstance(source, Source) else None
        self._usual_unit, self._shaft = usual_unit, shaft
        self._lobes: list[str] = []
        self._worker = Worker(self, self._refuse)
        self.banner, self.cells, self.summary = Banner(), CellsView(), Label(role="muted")
        self.lobe, self.angle_column, self.lift_column = Choice(), Choice(), Choice()
        self.angle = Choice(
            {None: "Automatic"} | {kind: name.capitalize() for kind, name in ANGLE_NAMES.items()}
        )
        self.unit = Choice(
            {None: "Automatic"} | {unit: UNIT_NAMES[unit].capitalize() for unit in MM_PER_UNIT}
        )
        self.use = button("Use these readings", self.accept, "primary")
        self.use.setDefault(True)
        self._no_curve = Label("The curve is drawn once the table can be read.", "muted", wrap=True)
        self._no_curve.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._plots = PlotStack(angle_axis=True)
        self._plot = self._plots.add_plot("Lift", "mm")
        self._lay_out(source.name)

        self.lobe.chosen.connect(self._choose_lobe)
        for choice in (self.angle_column, self.lift_column, self.angle, self.unit):
            choice.chosen.connect(self._read)
        self.use.setEnabled(False)
        self.cells.hide()
        self._show_curve(shown=False)
        self.summary.setText("Reading…")
        self._worker.run(
            lambda: source if isinstance(source, Source) else Source.from_file(source), self._start
        )

    def _lay_out(self, name: str) -> None:
        self.setWindowTitle("Check the readings")
        choices = {
            "Lobe": self.lobe,
            "Angle column": self.angle_column,
            "Angles are": self.angle,
            "Lift column": self.lift_column,
            "Lift is in": self.unit,
        }
        settings = row(spacing=GAP)
        self._panels = {choice: panel(captioned(caption, choice)) for caption, choice in choices.items()}
        for choice, holder in self._panels.items():
            choice.allow_narrow()
            holder.hide()
            settings.addWidget(holder, 1)
        views = row(spacing=GAP)
        views.addWidget(self.cells, 1)
        views.addWidget(Card(self._plots, self._no_curve), 1)
        buttons = row(self.summary, STRETCH, button("Cancel", self.reject), self.use)
        layout = column(ElidedLabel(name, "heading"), settings, views, self.banner, buttons, spacing=GAP)
        layout.setStretch(2, 1)
        layout.setContentsMargins(16, 14, 16, 14)
        self.setLayout(layout)
        self.resize(self.screen().availableSize().boundedTo(_SIZE) * 0.92)

    def _start(self, source: Source) -> None:
        self._source = source
        self._lobes = source.lobes_for(self._shaft)
        lobes = self._lobes or list(source.series)
        is_shaft = len(self._lobes) > 1 or bool(self._lobes and source.is_shaft)
        every: dict[str | None, str] = {None: "The whole shaft"} if is_shaft else {}
        self.lobe.set_choices(every | {name: name for name in lobes})
        for choice, holder in self._panels.items():  # a format that fixes its units has nothing to correct
            holder.setVisible(self.lobe.count() > 1 if choice is self.lobe else bool(source.series))
        self.cells.setVisible(bool(source.series))
        self._choose_lobe()

    def _choose_lobe(self) -> None:
        assert self._source is not None
        series = self._source.series.get(self.lobe.value())
        columns = (
            {each.index: each.name for each in series.table.columns if each.is_numeric} if series else {}
        )
        if series and not series.x:
            self.angle_column.set_choices(
                {None: "None"} | columns, series.angle.index if series.angle else None
            )
            self.lift_column.set_choices(columns, series.lift.index)
        for choice in (self.angle_column, self.lift_column):
            choice.setEnabled(bool(series and not series.x and columns))
            if not choice.isEnabled():
                choice.set_choices({None: "Outline" if series and series.x else "As found"})
        self._read()

    def _read(self) -> None:
        source = self._source
        assert source is not None
        lobe = self.lobe.value()
        names = self._lobes if lobe is None else [lobe]
        corrected = self._corrected(source.series.get(self.lobe.value()))
        if source.series:
            self.cells.show_series([corrected] if corrected else [source.series[name] for name in names])
        settings = self.unit.value(), self.angle.value(), self._usual_unit, self._shaft
        self.use.setEnabled(False)
        self._worker.run(partial(_preview, source, lobe, corrected, *settings), self._show)

    def _corrected(self, series: Series | None) -> Series | None:
        """The columns that the user chose, if they are not those that were found."""
        chosen = self.angle_column.value(), self.lift_column.value()
        if series is None or not self.lift_column.isEnabled():
            return None
        found = series.angle.index if series.angle else None, series.lift.index
        return None if chosen == found else series.with_columns(*chosen)

    def _show(self, preview: Preview) -> None:
        self._clear()
        self._show_curve(shown=True)
        self.traces, turns, first = preview
        for count, (name, turn) in enumerate(list(turns.items())[:_MOST_PLOTTED]):
            curve = self._plot.add_curve(count, label=name if len(turns) > 1 else "")
            curve.set_data(turn.angle_deg, np.where(turn.gap_follows, np.nan, turn.lift_mm))
        self._plot.fit_y(*(turn.lift_mm for turn in turns.values()))
        turn = next(iter(turns.values()))
        for choice, name in ((self.angle, ANGLE_NAMES[first.angle]), (self.unit, UNIT_NAMES[first.unit])):
            if choice.value() is None:
                choice.setItemText(0, f"Automatic: {name}")
        travel_mm = max(each.lift_mm.max() - each.lift_mm.min() for each in turns.values())
        self.summary.setText(
            f"{turn.angle_deg.size} stations at {turn.step_deg:.4g}°, lifting {travel_mm:.5g} mm"
        )
        notes = dict.fromkeys(
            without_flag(note) for trace in self.traces.values() for note in trace.info.notes
        )
        if empty := [name for name in self.traces if name not in turns]:
            self.banner.warn(
                " ".join([f"There are no readings of {listed(empty)}, so the shaft cannot pass.", *notes])
            )
        elif notes:
            self.banner.inform(" ".join(notes))
        self.use.setEnabled(True)

    def _refuse(self, error: CamqcError) -> None:
        self._clear()
        self._show_curve(shown=False)
        if not isinstance(error, AmbiguityError) or error.setting not in _QUESTIONS:
            self.banner.error(error)
            return
        self.banner.warn(f"{error.cause[0].upper()}{error.cause[1:]} {_QUESTIONS[error.setting]}")
        wanted = self.unit if error.setting == "unit" else self.angle
        wanted.setItemText(0, "Choose…")
        wanted.setFocus()

    def _show_curve(self, *, shown: bool) -> None:
        self._plots.setVisible(shown)
        self._no_curve.setVisible(not shown)

    def _clear(self) -> None:
        self.traces = {}
        self.banner.clear()
        self.summary.clear()
        self._plot.remove(*self._plot.series)
        for choice in (self.angle, self.unit):
            choice.setItemText(0, "Automatic")


def _preview(
    source: Source,
    lobe: str | None,
    corrected: Series | None,
    unit: str | None,
    angle: str | None,
    usual_unit: str,
    shaft: Shaft | None,
) -> Preview:
    if lobe is None:
        traces = dict(source.read_workpiece(unit, angle, usual_unit=usual_unit, shaft=shaft))
        measured = measured_lobes(traces) or traces
        highest = max(measured, key=lambda name: np.ptp(measured[name].lift_mm) if len(measured[name]) else 0)
        first = source.read(unit, angle, highest, usual_unit=usual_unit)
        return Preview(traces, {name: fold(trace) for name, trace in measured.items()}, first)
    if corrected:
        lobe, first = corrected.lift.name, convert(corrected, unit, angle, usual_unit)
    else:
        first = source.read(unit, angle, lobe, usual_unit=usual_unit)
    # Its name is what keeps one lobe from being taken for the whole.
    trace = first.trace.with_info(lobe=lobe) if source.is_shaft else first.trace
    return Preview({lobe: trace}, {lobe: fold(trace)}, first)

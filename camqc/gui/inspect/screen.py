"""The three columns of Inspect, or its welcome, kept in step with one another."""

from PySide6.QtWidgets import QWidget

from camqc.bench.job import Job
from camqc.bench.shaft.steps import Mark, Step
from camqc.gui.context import Context
from camqc.gui.inspect.controls.panel import Controls
from camqc.gui.inspect.places import places_in_hand
from camqc.gui.inspect.shaft.row import ShaftRow
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tabs.panel import Tabs
from camqc.gui.inspect.verdict.panel import VerdictPanel
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, Card, panel, row
from camqc.gui.kit.worker import Failed
from camqc.parts.control import designation
from camqc.parts.shaft import Shaft
from camqc.reports.figures.cam import cam_figure
from camqc.reports.figures.curves import Curves
from camqc.rig.sheet import Progress

_NARROWEST_PLOTS = 380


class Screen(QWidget):
    def __init__(self, context: Context, failed: Failed, welcome: QWidget) -> None:
        super().__init__()
        self._context = context
        self.curves = Curves()
        self._name_in_hand = self._lobe_in_hand = ""  # the second as an operator says it
        self.open = button("Open", look="quiet", tip="Open readings: Ctrl+O")
        self.save = button("Save  ▾", look="quiet", tip="Print or save a report, the readings or an export")
        self.controls = Controls(context, failed)
        self.tabs, self.verdict = Tabs(context, failed, self.open, self.save), VerdictPanel(context)
        self.row = ShaftRow()
        middle = Card(self.row, self.tabs)
        middle.body.setSpacing(0)
        middle.body.setContentsMargins(12, 4, 10, 6)
        middle.setMinimumWidth(_NARROWEST_PLOTS)
        loaded = row(middle, self.verdict, spacing=GAP)
        loaded.setStretch(0, 12)
        loaded.setStretch(1, 5)
        self._loaded, self._empty = panel(loaded), Card(welcome)
        self._loaded.hide()
        self.setLayout(columns := row(self.controls, self._loaded, self._empty, spacing=GAP))
        for place, stretch in enumerate((1, 4, 4)):
            columns.setStretch(place, stretch)
        self.verdict.checks.check_chosen.connect(self.tabs.go_to_check)
        self.verdict.checks.angle_chosen.connect(self.tabs.go_to_angle)
        self.tabs.cursor_moved.connect(self._turn_cam)

    def draw(self, shown: Shown) -> None:
        """A part waiting for its first cam, or readings with or without a verdict."""
        part, trace = shown.part, shown.curves.trace
        if trace is not self.curves.trace:
            self.tabs.reset_zoom()
        self.plot(shown)
        self.row.draw(shown.places, shown.lobe)
        or_open = "" if self._context.operator_mode else ", or open readings"
        if shown.workpiece:
            self.verdict.draw(shown)
        elif part is not None:
            what = "the shaft" if shown.places else "a cam"
            caption = designation(part.name, part.number, part.revision)
            self.verdict.show_state("Ready", f"Mount {what} and press Start{or_open}.", caption)
        else:
            self.verdict.show_state("No readings", f"Choose a part{or_open}.")

    def plot(self, shown: Shown) -> None:
        self._reveal()
        self.curves = shown.curves
        self.tabs.draw(shown)
        self.controls.cam.draw(cam_figure(shown.curves))

    def await_verdict(self) -> None:
        self._reveal()
        self.row.withdraw_verdicts()
        self.verdict.show_state("Judging…")

    def show_refusal(self) -> None:
        self.plot(Shown())
        self.row.draw([])
        self.verdict.show_state("Not judged", "The message above says why.")

    def begin_turn(self, job: Job, typed_unit: str) -> None:
        self.plot(Shown())
        self.row.draw([])
        self.tabs.reset_zoom()
        self.verdict.begin_turn(typed_unit)
        self.controls.serial.setText(job.serial)
        self.controls.set_measuring(True)
        self._lobe_in_hand = ""

    def ask(self, step: Step, shaft: Shaft) -> None:
        self._mark(step, shaft)
        self.verdict.ask(step, f"{self.controls.serial.text()}\n{shaft.name}".strip())

    def begin_lobe(self, step: Step, shaft: Shaft, typed_unit: str) -> None:
        self._mark(step, shaft)
        self.verdict.begin_turn(typed_unit)

    def mark_lobe_in_hand(self) -> None:
        """A click chooses another only once the job has agreed."""
        self.row.draw(self.row.places, self._name_in_hand)

    def leave_shaft(self, shaft: Shaft, marks: dict[str, Mark]) -> None:
        self.row.draw(places_in_hand(shaft, marks))

    def _mark(self, step: Step, shaft: Shaft) -> None:
        words, self._name_in_hand = step.words, step.name
        self._lobe_in_hand = f"{words[0].upper()}{words[1:]}" + ": check" * step.is_check
        self.row.draw(places_in_hand(shaft, step.marks, step.name), step.name)
        self.controls.progress.setValue(0)

    def show_progress(self, progress: Progress, can_finish: bool) -> None:
        self.controls.progress.setMaximum(progress.total)
        self.controls.progress.setValue(progress.done)
        self.controls.show_reading(progress.live, self.curves.phase_deg)
        caption = f"{self._lobe_in_hand}\n{progress.done} of {progress.total} readings"
        self.verdict.tile.show_state("Measuring", caption.strip())
        self.verdict.guide.draw(progress, self._context.units)
        self.verdict.guide.finish.setEnabled(can_finish)

    def _reveal(self) -> None:
        self._empty.hide()
        self._loaded.show()

    def _turn_cam(self, angle_deg: float | None) -> None:
        if angle_deg is not None:
            self.controls.cam.set_angle(angle_deg)

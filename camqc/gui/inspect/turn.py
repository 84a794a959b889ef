"""One turn from Start to its end, on a rig or typed in."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from camqc.errors import CamqcError
from camqc.gui.inspect.bench import Bench
from camqc.gui.inspect.controls import Controls
from camqc.gui.inspect.display import Display
from camqc.gui.inspect.live_curves import LiveCurves
from camqc.gui.inspect.rigs import Typed
from camqc.gui.workspace import Workspace

if TYPE_CHECKING:
    from camqc.bench.job import Job
    from camqc.bench.journalled_sheet import TurnEnd
    from camqc.bench.typed import TypedEntry
    from camqc.bench.unfinished import Unfinished
    from camqc.rig.sheet import Progress


class TurnTaker(QObject):
    began = Signal(object)  # its Job
    ended = Signal(object)  # an TurnEnd, or None where the turn could not begin
    refused = Signal()  # the fields do not make a job, so nothing began

    def __init__(self, workspace: Workspace, controls: Controls, display: Display) -> None:
        super().__init__(workspace)
        context, failed = workspace.context, workspace.banner.error
        self._context, self._controls, self._display, self._failed = context, controls, display, failed
        self.job: Job | None = None  # None between turns
        self.progress: Progress | None = None
        self._typed: TypedEntry | None = None
        self.bench = Bench(self, failed)
        self.bench.progressed.connect(self._show_progress)
        self.bench.ended.connect(self._end)
        self.bench.reading_changed.connect(controls.show_reading)
        context.closing.connect(self.bench.stop_turn)
        self.curves = LiveCurves(self, display, failed)
        guide = display.guide
        guide.confirmed.connect(self.bench.confirm)
        guide.undone.connect(self._undo)
        guide.typed.connect(self._enter)
        guide.pasted.connect(self._paste)
        guide.finished.connect(self.stop)

    def start(self) -> None:
        from camqc.bench.job import Job
        from camqc.bench.typed import TypedEntry

        controls, rig = self._controls, self._controls.rig.rig
        try:
            job = Job(
                controls.step.number(),
                turns=controls.turns.value(),
                part=self._context.part,
                serial=controls.serial.text().strip(),
                operator=controls.operator.text().strip(),
            )
            if isinstance(rig, Typed):
                self._begin(job, TypedEntry(job, unit=self._context.units.length))
            else:
                self._begin(job, None)
                self.bench.measure(rig, job)
        except CamqcError as error:
            self._failed(error)
            self.refused.emit()

    def resume(self, unfinished: "Unfinished") -> None:
        from camqc.bench.typed import TypedEntry

        self._controls.serial.setText(unfinished.job.serial)
        if unfinished.rig is None:
            try:
                self._begin(unfinished.job, TypedEntry.resuming(unfinished))
            except CamqcError as error:
                self._failed(error)
        else:
            chosen = self._controls.rig.rig
            self._begin(unfinished.job, None)
            self.bench.resume(unfinished, chosen if isinstance(chosen, Path) else None)

    def stop(self) -> None:
        if self._typed is not None:
            self._end(self._typed.finish())
        else:
            self.bench.stop_turn()

    def shut_down(self) -> None:
        if self._typed is not None:
            self._typed.finish()  # closes the journal, which the next start offers
        self.job = self._typed = None
        self.curves.cancel()
        self.bench.shut_down()

    def _begin(self, job: "Job", typed: "TypedEntry | None") -> None:
        self.job, self._typed, self.progress = job, typed, None
        self.began.emit(job)
        self._display.begin_turn(typed.unit if typed else "")
        self._controls.set_measuring(True)
        self.curves.begin(job.part)
        if typed is not None:
            self._show_progress(typed.progress)

    def _end(self, outcome: "TurnEnd | None") -> None:
        self.job = self._typed = None
        self._controls.set_measuring(False)
        if outcome is None or outcome.trace is None or outcome.trace.info.complete:  # else they stay on show
            self.curves.cancel()
        self.ended.emit(outcome)

    def _show_progress(self, progress: "Progress") -> None:
        self.progress = progress
        display, controls = self._display, self._controls
        controls.progress.setMaximum(progress.total)
        controls.progress.setValue(progress.done)
        controls.show_reading(progress.live, display.review.phase_deg)
        display.verdict.show_state("Measuring", f"{progress.done} of {progress.total} readings")
        display.guide.draw(progress, self._context.units)
        display.guide.finish.setEnabled(self._typed is not None and self._typed.can_finish)
        self.curves.update(progress, self.bench.probe)

    def _enter(self, text: str) -> None:
        if text.strip():
            self._edit(lambda typed: typed.enter(text))
        elif self._typed is not None and self._typed.next_angle_deg is None:
            self.stop()  # only now, so that the closing reading can be undone like any other

    def _paste(self, text: str) -> None:
        self._edit(lambda typed: typed.paste(text))

    def _undo(self) -> None:
        self.bench.undo()
        self._edit(lambda typed: typed.undo())

    def _edit(self, change: Callable[["TypedEntry"], object]) -> None:
        typed, guide = self._typed, self._display.guide
        if typed is None:
            return
        try:
            change(typed)
        except CamqcError as error:
            guide.complain(str(error))
            guide.entry.selectAll()
            return
        guide.complain("")
        guide.entry.clear()
        self._show_progress(typed.progress)

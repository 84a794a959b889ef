"""One turn from Start to its end, on a rig or typed in."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from camqc.bench.job import Job
from camqc.bench.rig_choice import RigChoice, Typed, measurement_on
from camqc.errors import CamqcError
from camqc.gui.context import Context
from camqc.gui.inspect.tasks.plot_live import LivePlotter
from camqc.gui.inspect.tasks.rig_thread import RigThread
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit.banner import Banner
from camqc.rig.sheet import Progress

if TYPE_CHECKING:
    from camqc.bench.journalled_sheet import TurnEnd
    from camqc.bench.typed import TypedEntry
    from camqc.bench.unfinished import Unfinished


class TurnTaker(Task):
    began = Signal(object, str)  # its Job, and the unit if it is typed in
    progressed = Signal(object, bool)  # and whether a typed turn may be finished
    answered = Signal(str)  # why what was typed is refused
    listed = Signal(object, str)  # a typed turn's rows, and the query about the last of them
    ended = Signal(object)  # a TurnEnd, or None where the rig could not be reached

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self.job: Job | None = None  # None between turns
        self.progress: Progress | None = None
        self._typed: TypedEntry | None = None
        self.plotter, self.rig = LivePlotter(context, banner), RigThread(self, banner.error)
        self.rig.progressed.connect(self._take_progress)
        self.rig.ended.connect(self._end)
        context.closing.connect(self.rig.stop_turn)

    def start(self, job: Job, rig: RigChoice, earlier: "Unfinished | None") -> None:
        """Raises CamqcError where nothing can begin."""
        from camqc.bench.typed import TypedEntry

        if earlier:
            typed = None if earlier.rig else TypedEntry.resuming(earlier)
        else:
            typed = TypedEntry(job, self._context.units.length) if isinstance(rig, Typed) else None
        self.job, self._typed, self.progress = job, typed, None
        self.began.emit(job, typed.unit if typed else "")
        self.plotter.begin(job.part)
        if typed is None:
            self.rig.measure(measurement_on(rig, job, earlier))
        else:
            self._tell_progress(typed.progress)

    def stop(self) -> None:
        if self._typed is not None:
            self.finish_typed()
        else:
            self.rig.stop_turn()

    def finish_typed(self) -> None:
        if self._typed is not None:
            self._end(self._typed.finish())

    def enter(self, text: str) -> None:
        if self._typed is None:
            return
        if text.strip() or self._typed.query:
            self._edit(lambda typed: typed.enter_or_query(text))
        elif self._typed.next_angle_deg is None:
            self.finish_typed()  # only now, so that the closing reading can be corrected like any other

    def correct(self, row: int, text: str) -> None:
        self._edit(lambda typed: typed.correct(row, text))

    def insert(self, row: int, text: str) -> None:
        self._edit(lambda typed: typed.insert(row, text))

    def delete(self, row: int) -> None:
        self._edit(lambda typed: typed.delete(row))

    def paste(self, text: str) -> None:
        self._edit(lambda typed: typed.paste(text))

    def undo(self) -> None:
        self.rig.undo()
        self._edit(lambda typed: typed.undo())

    def shut_down(self) -> None:
        if self._typed is not None:
            self._typed.finish()  # closes the journal, which the next start offers
        self.job = self._typed = None
        self.plotter.cancel()
        self.rig.shut_down()

    def _end(self, end: "TurnEnd | None") -> None:
        self.job = self._typed = None
        if end is None or end.trace is None or end.trace.info.complete:  # else they stay on show
            self.plotter.cancel()
        self.ended.emit(end)

    def _take_progress(self, progress: Progress) -> None:
        self._tell_progress(progress)

    def _tell_progress(self, progress: Progress) -> None:
        self.progress = progress
        self.progressed.emit(progress, self._typed is not None and self._typed.can_finish)
        if self._typed is not None:
            self.listed.emit(self._typed.rows, self._typed.query)
        self.plotter.update(progress, self.rig.probe)

    def _edit(self, change: Callable[["TypedEntry"], object]) -> None:
        if (typed := self._typed) is None:
            return
        before = typed.progress.lift_mm.tolist()
        try:
            change(typed)
        except CamqcError as error:
            if typed.progress.lift_mm.tolist() != before:  # an Undo holds even on a full disk
                self._tell_progress(typed.progress)
            self.answered.emit(str(error))
        else:
            self._tell_progress(typed.progress)

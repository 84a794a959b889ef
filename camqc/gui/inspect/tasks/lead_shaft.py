"""A whole shaft from Start to its end, on a rig or typed in."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal

from camqc.bench.job import Job
from camqc.bench.rig_choice import RigChoice, Simulated, Typed, shaft_measurement_on
from camqc.errors import CamqcError, InputError
from camqc.gui.context import Context
from camqc.gui.inspect.tasks.measure import TurnTaker
from camqc.gui.kit.banner import Banner
from camqc.parts.shaft import Shaft
from camqc.readings.trace import Workpiece

if TYPE_CHECKING:
    from camqc.bench.shaft.answers import Answers, Word
    from camqc.bench.shaft.job import ShaftJob
    from camqc.bench.shaft.measurement import ShaftEnd
    from camqc.bench.shaft.steps import Step


class ShaftTaker(TurnTaker):
    """Takes one cam's turn as ever, or a shaft's turns one after another; `job` is set throughout."""

    PAUSE_S = 0.4  # in which the demo's operator moves the gauge

    shaft_began = Signal(object)  # the Job of its first lobe
    asked = Signal(object, object)  # a Step that awaits its answer, and the Shaft
    turning = Signal(object, object, str)  # the same once its turn is under way, and the unit if it is typed
    shaft_ended = Signal(object)

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self._shaft: ShaftJob | None = None  # on a rig, only the rig's thread may touch it
        self._answers: Answers | None = None  # None where it is typed
        self._step: Step | None = None
        self._is_turning = False
        self._bench: RigChoice = Typed()

    def begin_shaft(
        self,
        shaft: Shaft,
        job: Job,
        rig: RigChoice,
        *,
        saved: Workpiece | None = None,
        names: Sequence[str] = (),
        by_itself: bool = False,
    ) -> None:
        """All of it, or only `names` of one that is `saved`. Raises CamqcError where nothing can begin."""
        from camqc.bench.shaft.job import ShaftJob

        shaft_job = ShaftJob(shaft, job, None, self._context.units.length)
        if saved:
            if isinstance(rig, Simulated) and not any(each.info.simulated for each in saved.values()):
                raise InputError("A real shaft cannot take a lobe from the simulated rig. Choose its rig.")
            shaft_job.retake(saved, names)
        self._lead(
            shaft_job,
            rig,
            is_typed=isinstance(rig, Typed),
            by_itself=by_itself and isinstance(rig, Simulated),
        )

    def resume_shaft(self, job: "ShaftJob", rig: RigChoice) -> None:
        """One that has no folder was on a simulated bench, and is only in memory."""
        self._lead(job, rig if job.folder else self._bench, is_typed=job.rig is None, by_itself=False)

    def _lead(self, job: "ShaftJob", rig: RigChoice, *, is_typed: bool, by_itself: bool) -> None:
        from camqc.bench.shaft.answers import Answers

        if is_typed:
            job.start()
        self.job, self._shaft, self._bench, self._step, self.progress = job.job, job, rig, None, None
        self._answers = None if is_typed else Answers(self.PAUSE_S if by_itself else None)
        self.shaft_began.emit(replace(job.job, part=next(iter(job.shaft.lobes.values())).part))
        if self._answers:
            self.rig.measure(shaft_measurement_on(rig, job, self._answers))
        else:
            self._ask_next(job)

    def answer(self, word: "Word", lobe: str = "") -> None:
        from camqc.bench.shaft.answers import Answer, obey

        job, step = self._shaft, self._step
        if job is None or step is None or self._is_turning:
            return
        if self._answers:
            self._answers.give(step, Answer(word, lobe))
            return
        try:
            if word == "go":
                self._typed = job.begin_typed()
                self._show(job, step, is_turning=True)
                self._tell_progress(self._typed.progress)
            else:
                obey(job, Answer(word, lobe))
                self._ask_next(job)
        except CamqcError as error:
            self._close(job, str(error))

    def stop(self) -> None:
        if (job := self._shaft) and not self._answers:
            self._close(job)
        else:
            super().stop()

    def shut_down(self) -> None:
        if (job := self._shaft) and not self._answers:
            self._put_away(job)
        self._shaft = None
        super().shut_down()

    def _ask_next(self, job: "ShaftJob") -> None:
        if step := job.step:
            self._show(job, step, is_turning=False)
        else:
            self._close(job, finished=True)

    def _show(self, job: "ShaftJob", step: "Step", *, is_turning: bool) -> None:
        if (step, is_turning) == (self._step, self._is_turning):
            return
        if step is not self._step:
            self.plotter.begin(job.shaft.parts[step.name])
        self._step, self._is_turning = step, is_turning
        if is_turning:
            self.turning.emit(step, job.shaft, self._typed.unit if self._typed else "")
        else:
            self.asked.emit(step, job.shaft)

    def _take_progress(self, progress: Any) -> None:
        if self._shaft is None:
            super()._take_progress(progress)
            return
        self._show(self._shaft, progress.step, is_turning=not progress.waits)
        if progress.turn:
            self._tell_progress(progress.turn)
        elif progress.live:
            self.rig.reading_changed.emit(progress.live)

    def _end(self, end: Any) -> None:
        """Of one typed turn, or of the whole run on a rig."""
        from camqc.bench.shaft.measurement import ShaftEnd

        if (job := self._shaft) is None:
            super()._end(end)
        elif self._answers:
            self._announce(end or ShaftEnd(job, False))
        else:
            self._typed = None
            try:
                job.took(end)
            except CamqcError as error:
                self._close(job, str(error))
            else:
                self._ask_next(job)

    def _close(self, job: "ShaftJob", problem: str = "", *, finished: bool = False) -> None:
        from camqc.bench.shaft.measurement import ShaftEnd

        remark = job.remark
        self._announce(ShaftEnd(job, finished, self._put_away(job) or problem, remark))

    def _put_away(self, job: "ShaftJob") -> str:
        """For a typed shaft. Gives what went wrong, or ""."""
        typed, self._typed = self._typed, None
        try:
            if typed:
                job.took(typed.finish())
        except CamqcError as error:
            return str(error)
        finally:
            job.close()
        return ""

    def _announce(self, end: "ShaftEnd") -> None:
        self.job = self._shaft = self._step = None
        self._is_turning = False
        self.plotter.cancel()
        self.shaft_ended.emit(end)

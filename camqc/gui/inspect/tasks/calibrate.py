"""From Inspect to the guided calibration or the daily check, and back with its outcome."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from camqc.bench.job import Job
from camqc.bench.rig_choice import RigChoice, Simulated, Typed
from camqc.errors import CamqcError
from camqc.gui.context import Context
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.inspect.tasks.watch_rig import RigWatch
from camqc.gui.kit.banner import Banner
from camqc.parts.shaft import Shaft

if TYPE_CHECKING:
    from camqc.bench.calibration_visit import Visit
    from camqc.gui.calibration.visit_dialog import VisitDialog


class Calibrator(Task):
    bench_changed = Signal(object)  # a simulated one, with its calibration
    stored = Signal()
    start_wanted = Signal()

    def __init__(
        self, context: Context, banner: Banner, watch: RigWatch, chosen: Callable[[], tuple[RigChoice, Job]]
    ) -> None:
        super().__init__(context, banner)
        self._watch, self._chosen = watch, chosen
        self._scratch: TemporaryDirectory[str] | None = None
        self._visits: list[Visit] = []

    def begin(self, daily: bool = False) -> None:
        try:
            rig, job = self._chosen()
        except CamqcError as error:
            self._banner.error(error)
            return
        if isinstance(rig, Typed):
            offer = {"Connect a rig": partial(self._watch.set_up, new=True)}
            self._banner.inform("A calibration belongs to a rig. Choose one, or a simulated bench.", offer)
        elif job.part is None:
            self._banner.inform("Choose the part of the cam that you will use. Any cam will do, good or bad.")
        elif isinstance(self._context.part, Shaft):
            self._banner.inform(
                "This needs one cam, and the part is a whole shaft. Choose the part of one cam."
            )
        else:
            self._scratch = self._scratch or TemporaryDirectory(ignore_cleanup_errors=True)
            part = replace(job.part, unit=self._context.units.length)  # which the results are then given in
            self._banner.inform("Getting ready…")
            work = partial(_visit, rig, replace(job, part=part), Path(self._scratch.name), daily)
            self._worker.run(work, partial(self._open, daily), self._refuse)

    def shut_down(self) -> None:
        for visit in self._visits:
            visit.remove_simulated_turns()
        if self._scratch:
            self._scratch.cleanup()

    def _open(self, daily: bool, visit: "Visit") -> None:
        from camqc.gui.calibration.daily_dialog import DailyDialog
        from camqc.gui.calibration.guided_dialog import GuidedDialog

        def make() -> "VisitDialog":
            dialog = (DailyDialog if daily else GuidedDialog)(self._banner.window(), visit)
            dialog.rig_changed.connect(partial(self._take, daily))
            if isinstance(dialog, DailyDialog):
                dialog.calibration_wanted.connect(self.begin)
            return dialog

        self._banner.clear()
        self._visits.append(visit)
        self._watch.lend(make)

    def _take(self, daily: bool, rig: RigChoice) -> None:
        if isinstance(rig, Simulated):
            self.bench_changed.emit(rig)
        if not daily:
            self.stored.emit()
            until = " until the window is closed" if isinstance(rig, Simulated) else ""
            message = f"The rig is calibrated, and its turns are corrected from now on{until}."
            self._banner.confirm(message, {"Measure a cam": self.start_wanted.emit})

    def _refuse(self, error: CamqcError) -> None:
        from camqc.bench.calibration_visit import NoZero

        offer = {"Set up the rig": partial(self._watch.set_up, accuracy=True)}
        self._banner.warn(str(error), offer if isinstance(error, NoZero) else None)


def _visit(rig: Path | Simulated, job: Job, scratch: Path, daily: bool) -> "Visit":
    from camqc.bench.calibration_visit import Visit

    visit = Visit(rig, job, scratch)
    if daily:
        visit.require_check_cam()
    return visit

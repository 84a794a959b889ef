"""The curves of a turn in progress."""

from dataclasses import replace
from time import monotonic

import numpy as np
from PySide6.QtCore import QTimer, Signal

from camqc.gui.context import Context
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit.banner import Banner
from camqc.kinematics.follower import Follower
from camqc.parts.part import Part
from camqc.reports.figures.curves import Curves, arc_curves, part_curves
from camqc.rig.sheet import Progress

_LONGEST_REST_MS = 500


class LivePlotter(Task):
    """Always works on the newest readings, and rests as long as it worked, to leave time for the rig."""

    plotted = Signal(object)

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._work)
        self._part: Part | None = None
        self._probe: Follower | None = None
        self._waiting: Progress | None = None
        self._last: Progress | None = None

    def begin(self, part: Part | None) -> None:
        self.cancel()
        self._part = part
        self._worker.run(lambda: part_curves(part), self._show)

    def update(self, progress: Progress, probe: Follower | None) -> None:
        self._probe = probe
        last = self._last
        if last is None or not (
            np.array_equal(last.lift_mm, progress.lift_mm)
            and last.missed_deg.size == progress.missed_deg.size
        ):
            self._waiting = self._last = progress
            self._work()

    def cancel(self) -> None:
        super().cancel()
        self._waiting = self._last = None

    def _work(self) -> None:
        progress, part, probe, began = self._waiting, self._part, self._probe, monotonic()
        if progress is None or self._worker.busy or self._rest.isActive():
            return
        self._waiting = None

        def show(curves: Curves) -> None:
            self._show(replace(curves, missed_deg=(progress.missed_deg - curves.phase_deg) % 360))
            self._rest.start(min(round(1000 * (monotonic() - began)), _LONGEST_REST_MS))

        self._worker.run(lambda: arc_curves(progress.angle_deg, progress.lift_mm, part, probe), show)

    def _show(self, curves: Curves) -> None:
        self.plotted.emit(Shown(curves))
        self._rest.start(0)

"""The curves of a turn in progress."""

from dataclasses import replace
from time import monotonic
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QTimer

from camqc.gui.inspect.display import Display
from camqc.gui.inspect.review import Review, review_arc, review_part
from camqc.gui.kit.worker import Failed, Worker
from camqc.kinematics.geometry import Follower
from camqc.parts.part import Part

if TYPE_CHECKING:
    from camqc.rig.sheet import Progress

_LONGEST_REST_MS = 500


class LiveCurves(QObject):
    """Always works on the newest readings, and rests as long as it worked, to leave time for the rig."""

    def __init__(self, parent: QObject, display: Display, failed: Failed) -> None:
        super().__init__(parent)
        self._display = display
        self._worker = Worker(self, failed)
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._work)
        self._part: Part | None = None
        self._probe: Follower | None = None
        self._waiting: Progress | None = None
        self._last: Progress | None = None

    def begin(self, part: Part | None) -> None:
        self.cancel()
        self._part = part
        self._worker.run(lambda: review_part(part), self._show)

    def update(self, progress: "Progress", probe: Follower | None) -> None:
        self._probe = probe
        last = self._last
        if last is None or not (
            np.array_equal(last.lift_mm, progress.lift_mm)
            and last.missed_deg.size == progress.missed_deg.size
        ):
            self._waiting = self._last = progress
            self._work()

    def cancel(self) -> None:
        self._worker.cancel()
        self._waiting = self._last = None

    def _work(self) -> None:
        progress, part, probe, began = self._waiting, self._part, self._probe, monotonic()
        if progress is None or self._worker.busy or self._rest.isActive():
            return
        self._waiting = None

        def show(review: Review) -> None:
            self._show(replace(review, missed_deg=(progress.missed_deg - review.phase_deg) % 360))
            self._rest.start(min(round(1000 * (monotonic() - began)), _LONGEST_REST_MS))

        self._worker.run(lambda: review_arc(progress.angle_deg, progress.lift_mm, part, probe), show)

    def _show(self, review: Review) -> None:
        self._display.draw(review)
        self._rest.start(0)

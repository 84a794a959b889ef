"""A port can be open only once, so the search, the live values and the rig check take turns."""

import threading
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from camqc.errors import CamqcError
from camqc.gui.kit.worker import Failed, Worker

Result = TypeVar("Result")
_RELEASE_S = 10.0  # enough to halt a motor that answers slowly


class PortUser(QObject):
    """`job` is whatever has the ports, or None. A job that is stopped or replaced delivers nothing."""

    changed = Signal()

    def __init__(self, parent: QObject, failed: Failed) -> None:
        super().__init__(parent)
        self.job: object = None
        self._failed = failed
        self._worker = Worker(self, self._fail)
        self._stop: Callable[[], None] = lambda: None
        self._working = threading.Lock()

    def start(
        self,
        job: object,
        work: Callable[[], Result],
        stop: Callable[[], None],
        done: Callable[[Result], None],
    ) -> None:
        def locked_work() -> Result:
            with self._working:
                return work()

        def finish(result: Result) -> None:
            self.stop()
            done(result)

        self._stop()
        self.job, self._stop = job, stop
        self._worker.run(locked_work, finish)
        self.changed.emit()

    def stop(self) -> None:
        self._stop()
        self._worker.cancel()
        self.job = None
        self.changed.emit()

    def release(self) -> None:
        """Returns once the motor is halted and the ports are closed."""
        self.stop()
        if self._working.acquire(timeout=_RELEASE_S):
            self._working.release()

    def _fail(self, error: CamqcError) -> None:
        self.stop()
        self._failed(error)

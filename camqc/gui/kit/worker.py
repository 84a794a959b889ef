"""Slow work on another thread, with its result handed back on the window's."""

import sys
import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from shiboken6 import isValid

from camqc.errors import CamqcError

Result = TypeVar("Result")
Failed = Callable[[CamqcError], object]
Progress = Callable[[float], None]


class _Cancelled(Exception):
    pass


class _Relay(QObject):
    """Outlives every widget, so that a thread never signals through a deleted one."""

    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, function: Callable[[], object]) -> None:
        function()


_relay = cache(_Relay)


class Worker(QObject):
    """Runs one job at a time. A new job supersedes the last, whose result is dropped.

    The work must not touch widgets. Its CamqcError goes to `failed`, which is usually `banner.error`; any
    other exception is a bug, and is logged and shown as one.
    """

    busy_changed = Signal(bool)
    progressed = Signal(float)
    crashed = Signal()  # the job ended in a bug, so neither `done` nor `failed` was called

    def __init__(self, parent: QObject, failed: Failed, *, daemon: bool = True) -> None:
        super().__init__(parent)
        self._failed, self._daemon = failed, daemon
        self._post = _relay().posted.emit
        self._latest: object | None = None  # the job whose result is still wanted
        self._waiting: threading.Thread | None = None
        self._running: threading.Thread | None = None

    @property
    def busy(self) -> bool:
        return self._running is not None

    def run(
        self, work: Callable[[], Result], done: Callable[[Result], object], failed: Failed | None = None
    ) -> None:
        self.run_with_progress(lambda _: work(), done, failed)

    def run_with_progress(
        self,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object],
        failed: Failed | None = None,
    ) -> None:
        """`work` is given a function to call with the fraction done. That call ends it once cancelled."""
        self._latest = job = object()
        self._waiting = threading.Thread(
            target=self._work, args=(job, work, done, failed or self._failed), daemon=self._daemon
        )
        if not self.busy:
            self._start_waiting()

    def cancel(self) -> None:
        self._latest = self._waiting = None

    def wait(self, longest_s: float) -> None:
        """Blocks until the running job has ended: for closing the window, and nothing else."""
        if self._running is not None:
            self._running.join(longest_s)

    def _start_waiting(self) -> None:
        thread, self._waiting = self._waiting, None
        was_busy, self._running = self.busy, thread
        if thread is not None:
            thread.start()
        if was_busy != self.busy:
            self.busy_changed.emit(self.busy)

    def _work(
        self, job: object, work: Callable[[Progress], Any], done: Callable[[Any], object], failed: Failed
    ) -> None:
        def progress(fraction: float) -> None:
            if job is not self._latest:
                raise _Cancelled
            self._post(partial(self._report, job, fraction))

        deliver: Callable[[], object]
        try:
            deliver = partial(done, work(progress))
        except CamqcError as error:
            deliver = partial(failed, error)
        except Exception as error:
            deliver = partial(self._crash, error)
        self._post(partial(self._finish, job, deliver))

    def _crash(self, error: Exception) -> None:
        self.crashed.emit()
        sys.excepthook(type(error), error, error.__traceback__)

    def _report(self, job: object, fraction: float) -> None:
        if isValid(self) and job is self._latest:
            self.progressed.emit(fraction)

    def _finish(self, job: object, deliver: Callable[[], object]) -> None:
        if isValid(self):
            self._start_waiting()
            if job is self._latest:
                deliver()


def run_to_end(
    parent: QObject, work: Callable[[], Result], done: Callable[[Result], object], failed: Failed
) -> Worker:
    """For writing something: no later job supersedes it, and the program does not end before it has."""
    worker = Worker(parent, failed, daemon=False)
    worker.run(work, done)
    worker.busy_changed.connect(worker.deleteLater)
    return worker

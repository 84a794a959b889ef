"""The thread that holds the rig's ports: watching it while idle, and taking a turn on request."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Protocol, cast

from PySide6.QtCore import QObject, QTimer, Signal

from camqc.errors import CamqcError
from camqc.gui.kit.worker import Failed, Worker
from camqc.kinematics.follower import Follower

if TYPE_CHECKING:
    from camqc.bench.measurement import Measurement
    from camqc.bench.shaft.measurement import ShaftMeasurement

_FRAME_MS = 33
_LONGEST_HALT_S = 15.0


class _Stoppable(Protocol):
    def stop(self) -> None: ...


class _Use:
    """One use of the ports. It can be stopped before its thread has got as far as opening them."""

    def __init__(self) -> None:
        self.device: _Stoppable | None = None
        self.latest: object = None  # a Reading, or the progress of a turn or a shaft
        self._stopped = Event()

    def hold(self, device: _Stoppable) -> None:
        self.device = device
        if self._stopped.is_set():
            device.stop()

    def stop(self) -> None:
        self._stopped.set()
        if self.device is not None:
            self.device.stop()

    def post(self, latest: object) -> None:
        self.latest = latest


class RigThread(QObject):
    """One worker runs each use of the ports in turn, so two never hold a port at once.

    The rig's thread only leaves its newest state, which a timer picks up. A fast rig therefore cannot
    queue up work for the window, and a slow window cannot hold up the rig.
    """

    reading_changed = Signal(object)  # while idle; None when the rig is not being read
    progressed = Signal(object)
    ended = Signal(object)  # a TurnEnd or a ShaftEnd, or None where it could not begin

    def __init__(self, parent: QObject, failed: Failed) -> None:
        super().__init__(parent)
        self._failed = failed
        self._worker = Worker(self, failed)
        self._worker.busy_changed.connect(self._follow_worker)
        self._worker.crashed.connect(self._abandon)
        self._use = _Use()
        self._shown: object = None
        self.measuring = False
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._pick_up)

    def watch(self, rig_file: Path, lost: Callable[[str], object]) -> None:
        """Shows live values until something else is asked for. Nothing moves."""
        use = self._next_use()

        def work() -> str:
            from camqc.bench.live import LiveView
            from camqc.files.rig_file import load_rig

            use.hold(view := LiveView(load_rig(rig_file)))
            return view.run(use.post)

        self._worker.run(work, lambda problem: problem and lost(problem), lambda error: lost(str(error)))

    def release(self, then: Callable[[], object] = lambda: None) -> None:
        """Lets go of the ports, and calls `then` once they are free."""
        self._next_use()
        self._worker.run(lambda: None, lambda _: then())

    def measure(self, connecting: AbstractContextManager["Measurement | ShaftMeasurement"]) -> None:
        use = self._next_use()
        self.measuring = True

        def work() -> object:
            with connecting as measurement:
                use.hold(measurement)
                return measurement.run(use.post)

        self._worker.run(work, self._end, self._refuse)

    @property
    def probe(self) -> Follower | None:
        """Of the rig that is measuring."""
        measurement = self._measurement()
        return measurement.rig.probe if measurement else None

    def stop_turn(self) -> None:
        if self.measuring:
            self._use.stop()

    def confirm(self) -> None:
        if measurement := self._measurement():
            measurement.confirm()

    def undo(self) -> None:
        if measurement := self._measurement():
            measurement.undo()

    def shut_down(self) -> None:
        """Returns once the motor has been halted and the ports are closed."""
        self.measuring = False
        self._timer.stop()
        self._worker.cancel()
        self._use.stop()
        self._worker.wait(_LONGEST_HALT_S)

    def _measurement(self) -> "Measurement | ShaftMeasurement | None":
        return cast("Measurement | ShaftMeasurement | None", self._use.device) if self.measuring else None

    def _next_use(self) -> _Use:
        self._use.stop()
        self._use = _Use()
        self.reading_changed.emit(None)
        return self._use

    def _end(self, end: object) -> None:
        self._pick_up()
        self.measuring = False
        self.ended.emit(end)

    def _abandon(self) -> None:
        if self.measuring:
            self._end(None)

    def _refuse(self, error: CamqcError) -> None:
        self._abandon()
        self._failed(error)

    def _follow_worker(self, busy: bool) -> None:
        if busy:
            self._timer.start()
        else:
            self._timer.stop()
            if not self.measuring:
                self.reading_changed.emit(None)

    def _pick_up(self) -> None:
        latest = self._use.latest
        if latest is not self._shown and latest is not None:
            self._shown = latest
            (self.progressed if self.measuring else self.reading_changed).emit(latest)

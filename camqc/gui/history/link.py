"""The workspace's hold on history: opened on a worker, and kept in step with the shared server."""

import threading
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from camqc.gui.kit.worker import Failed, Worker

if TYPE_CHECKING:
    from camqc.history.history import History

_SYNC_EVERY_MS = 20_000


class Link(QObject):
    """`collected` carries warnings once this bench's records can be listed; `synced` then a SyncState."""

    collected = Signal(object)
    synced = Signal(object)

    def __init__(self, parent: QObject, failed: Failed) -> None:
        super().__init__(parent)
        self._history: History | None = None
        self._opening = threading.Lock()
        # Two workers, so that waiting for an absent server never holds up this bench's own list.
        self._collector, self._sender = Worker(self, failed), Worker(self, failed)
        self._timer = QTimer(self, interval=_SYNC_EVERY_MS)
        self._timer.timeout.connect(self._catch_up)
        self._timer.start()

    def history(self) -> "History":
        """For workers only: the first call imports SQLAlchemy."""
        from camqc.history.history import History

        with self._opening:
            self._history = self._history or History()
            return self._history

    def refresh(self) -> None:
        self._collector.run(lambda: self.history().collect(), self._collected)

    def close(self) -> None:
        self._timer.stop()
        self._collector.cancel()
        self._sender.cancel()
        if self._history:
            self._history.close()

    def _catch_up(self) -> None:
        if not (self._collector.busy or self._sender.busy):
            self._sync()

    def _collected(self, warnings: list[str]) -> None:
        self.collected.emit(warnings)
        self._sync()

    def _sync(self) -> None:
        self._sender.run(lambda: self.history().sync(), self.synced.emit)

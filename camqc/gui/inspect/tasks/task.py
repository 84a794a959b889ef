"""What every task is given."""

from PySide6.QtCore import QObject

from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.worker import Worker


class Task(QObject):
    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(banner)
        self._context, self._banner = context, banner
        self._worker = Worker(self, banner.error)

    def cancel(self) -> None:
        self._worker.cancel()

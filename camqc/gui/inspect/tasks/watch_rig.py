"""The chosen rig between turns: its live values, and the dialog that sets it up."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal

from camqc.bench.rig_choice import RigChoice
from camqc.gui.context import Context
from camqc.gui.inspect.tasks.measure import TurnTaker
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit.banner import Banner

if TYPE_CHECKING:
    from camqc.gui.calibration.visit_dialog import VisitDialog
    from camqc.gui.rig_dialog.dialog import RigDialog
    from camqc.rig.config import RigConfig


class RigWatch(Task):
    problem_changed = Signal(str)  # why the rig does not answer, or ""
    rig_read = Signal(object)  # what the chosen rig's file holds, or None
    rig_saved = Signal(object)
    calibration_wanted = Signal(bool)  # True for the daily check
    dialog_closed = Signal()

    def __init__(
        self, context: Context, banner: Banner, turn: TurnTaker, rig: Callable[[], RigChoice]
    ) -> None:
        super().__init__(context, banner)
        self._turn, self._chosen = turn, rig
        self.dialog: RigDialog | VisitDialog | None = None  # which has the ports
        self._problem = ""
        self.config: RigConfig | None = None

    def watch(self, *, quietly: bool = False) -> None:
        """Quietly, a rig that does not answer is only noted beside the read-outs: it may be switched off."""
        if self._turn.job is not None or self.dialog:
            return
        self.problem_changed.emit("")
        if not quietly and self._banner.text() == self._problem:
            self._banner.clear()

        def lost(problem: str) -> None:
            self._problem = problem
            self.problem_changed.emit(problem)
            if not quietly:
                self._banner.error(problem, {"Try again": self.watch, "Set up the rig": self.set_up})

        if isinstance(rig := self._chosen(), Path):
            self._turn.rig.watch(rig, lost)
            self._worker.run(lambda: _load(rig), self._take, lambda _: self._take(None))
        else:
            self._turn.rig.release()
            self.cancel()
            self._take(None)

    def set_up(self, *, new: bool = False, accuracy: bool = False) -> None:
        path = rig if isinstance(rig := self._chosen(), Path) and not new else None

        def make() -> "RigDialog":
            from camqc.gui.rig_dialog.dialog import RigDialog

            dialog = RigDialog(self._banner.window(), self._context, path)
            dialog.saved.connect(self.rig_saved)
            dialog.calibration_wanted.connect(self.calibration_wanted)
            dialog.tabs.setCurrentIndex(int(accuracy))
            return dialog

        self.lend(make)

    def lend(self, make: Callable[[], "RigDialog | VisitDialog"]) -> None:
        """Opens a dialog once the ports are free, and leaves them to it."""
        if self._turn.job is None and self.dialog is None:
            self._turn.rig.release(lambda: self._open_dialog(make()))

    def shut_down(self) -> None:
        if self.dialog:
            self.dialog.shut_down()
            self.dialog.hide()  # or its question on closing would keep the program running

    def _take(self, config: "RigConfig | None") -> None:
        self.config = config
        self.rig_read.emit(config)

    def _open_dialog(self, dialog: "RigDialog | VisitDialog") -> None:
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.finished.connect(self._close_dialog)
        self.dialog = dialog
        dialog.open()

    def _close_dialog(self) -> None:
        self.dialog = None
        self.watch(quietly=True)
        self.dialog_closed.emit()


def _load(path: Path) -> "RigConfig":
    from camqc.files.rig_file import load_rig

    return load_rig(path)

"""The chosen rig between turns: its live values, and the dialog that sets it up."""

from pathlib import Path

from PySide6.QtCore import QObject, Qt

from camqc.gui.inspect.controls import Controls
from camqc.gui.inspect.turn import TurnTaker
from camqc.gui.workspace import Workspace


class RigLink(QObject):
    def __init__(self, workspace: Workspace, controls: Controls, turn: TurnTaker) -> None:
        super().__init__(workspace)
        self._workspace, self._controls, self._turn = workspace, controls, turn
        self._in_dialog = False
        self._problem = ""
        controls.rig.chosen.connect(self._watch_chosen)
        controls.set_up_rig.clicked.connect(self.edit)

    def watch(self, *, quietly: bool) -> None:
        """Quietly, a rig that does not answer is only noted beside the read-outs: it may be switched off."""
        if self._turn.job is not None or self._in_dialog:
            return
        rig, banner = self._controls.rig.rig, self._workspace.banner
        self._controls.show_rig_problem("")
        if not quietly and banner.text() == self._problem:
            banner.clear()

        def lost(problem: str) -> None:
            self._problem = problem
            self._controls.show_rig_problem(problem)
            if not quietly:
                banner.error(problem, {"Try again": self._watch_chosen, "Set up the rig": self.edit})

        if isinstance(rig, Path):
            self._turn.bench.watch(rig, lost)
        else:
            self._turn.bench.release()

    def connect_new(self) -> None:
        self._release_for(None)

    def edit(self) -> None:
        rig = self._controls.rig.rig
        self._release_for(rig if isinstance(rig, Path) else None)

    def _watch_chosen(self) -> None:
        self.watch(quietly=False)

    def _release_for(self, path: Path | None) -> None:
        if self._turn.job is None:
            self._turn.bench.release(lambda: self._open_dialog(path))

    def _open_dialog(self, path: Path | None) -> None:
        from camqc.gui.rig_dialog.dialog import RigDialog

        dialog = RigDialog(self._workspace, self._workspace.context, path)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.saved.connect(self._controls.rig.choose)
        dialog.finished.connect(self._dialog_closed)
        self._in_dialog = True
        dialog.open()

    def _dialog_closed(self) -> None:
        self._in_dialog = False
        self.watch(quietly=True)
        self._workspace.activated()

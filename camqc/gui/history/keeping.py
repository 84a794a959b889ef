"""The workspace's commands to verify, back up and restore History, and its alarm."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from camqc.gui.history.link import Link
from camqc.gui.kit.controls import button
from camqc.gui.workspace import Workspace

if TYPE_CHECKING:
    from camqc.gui.history.keeping_dialog import KeepingDialog
    from camqc.history.history import SyncState


class Keeping(QObject):
    """Make it after the workspace has connected to `link.synced`, so that an alarm has the last word."""

    def __init__(self, workspace: Workspace, link: Link) -> None:
        super().__init__(workspace)
        self._workspace, self._link = workspace, link
        self._alarm = ""
        workspace.separate_commands()
        self._verify = workspace.command("Verify history…", self.verify)
        workspace.command("Back up history…", lambda: self._dialog().back_up())
        workspace.command("Restore history…", self.restore)
        self.button = button("Verify…", self.verify, "quiet", "Whether all is as stored; backup and restore")
        link.synced.connect(self._synced)

    def verify(self) -> None:
        self._dialog().verify()

    def restore(self) -> None:
        self._dialog().restore()

    def _dialog(self) -> "KeepingDialog":
        from camqc.gui.history.keeping_dialog import KeepingDialog

        dialog = KeepingDialog(self._workspace)
        dialog.finished.connect(self._link.refresh)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
        return dialog

    def _synced(self, state: "SyncState") -> None:
        banner, before, self._alarm = self._workspace.banner, self._alarm, state.alarm
        if state.alarm == before:  # said once, so that it stays dismissed
            return
        if state.alarm and self._verify.isVisible():
            banner.error(state.alarm, {"Verify…": self.verify})
        elif state.alarm:
            banner.error(f"{state.alarm} Tell whoever looks after this bench.")
        elif banner.text().startswith(before):
            banner.clear()

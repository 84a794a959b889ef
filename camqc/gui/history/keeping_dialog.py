"""Verifying History, with what can be done about a fault."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from types import ModuleType
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QLineEdit, QPlainTextEdit, QProgressBar, QWidget

from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, PADDING, STRETCH, captioned, column, fit_screen, panel, row
from camqc.gui.kit.worker import Progress, Worker
from camqc.history.keeping.faults import Verification

_SUFFIX = "camqc-backup"
_MOST_LINES = 2000


class KeepingDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Verify, back up and restore")
        self.banner = Banner()
        self.findings = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.findings.setAccessibleName("Findings")
        self.findings.setPlaceholderText(
            "Verify holds every record against what was sealed when it was stored."
        )
        self.who, self.why = QLineEdit(), QLineEdit()
        self.accept_button = button("Accept the loss", self.accept_loss)
        fields = row(
            captioned("Who accepts what cannot be mended", self.who),
            captioned("Why", self.why, self.accept_button),
            spacing=GAP,
        )
        fields.setStretch(1, 1)
        self._acceptance = panel(fields)
        self.verify_button = button("Verify", self.verify)
        self.backup_button = button("Back up…", self.back_up)
        self.restore_button = button("Restore from a backup…", self.restore)
        self.mend_button = button(
            "Mend", lambda: self._restore(None), tip="From the records themselves and the server"
        )
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setFixedWidth(110)
        self._tasks = (self.verify_button, self.backup_button, self.restore_button, self.mend_button)
        close = button("Close", self.reject, "primary")
        content = column(
            self.banner,
            self.findings,
            self._acceptance,
            row(*self._tasks, STRETCH, self._bar, close),
            spacing=GAP,
        )
        content.setContentsMargins(*[PADDING + 4] * 4)
        self.setLayout(content)
        close.setDefault(True)
        fit_screen(self, QSize(860, 480))
        self._worker = Worker(self, self.banner.error)
        self._worker.progressed.connect(lambda fraction: self._bar.setValue(round(1000 * fraction)))
        self._worker.busy_changed.connect(self._enable)
        self._is_writing = False
        for each in (self._acceptance, self.mend_button, self._bar):
            each.hide()

    def verify(self) -> None:
        self._run("Verifying…", lambda keeping, progress: keeping.verify(progress), self._show, writes=False)

    def back_up(self) -> None:
        name = f"history {date.today()}.{_SUFFIX}"
        if path := dialogs.file_to_save(self, "Back up History", name, f"Backups (*.{_SUFFIX})"):
            self._run("Backing up…", lambda keeping, _: keeping.back_up(path), self._backed_up)

    def restore(self) -> None:
        if path := dialogs.file_to_open(self, "Restore History", f"Backups (*.{_SUFFIX} *.sqlite)"):
            self._restore(path)

    def accept_loss(self) -> None:
        who, why = self.who.text(), self.why.text()
        self._run("Verifying…", lambda keeping, _: keeping.accept_loss(who, why), self._show)

    def reject(self) -> None:
        if self._worker.busy and self._is_writing:
            self.banner.inform("History is still being written. Close this when that is done.")
            return
        self._worker.cancel()
        super().reject()

    def _restore(self, path: Path | None) -> None:
        self._run(
            "Restoring…",
            lambda keeping, progress: keeping.restore(path, progress),
            lambda outcome: self._show(outcome[1], outcome[0]),
        )

    def _run(
        self,
        doing: str,
        task: Callable[[ModuleType, Progress], Any],
        done: Callable[[Any], object],
        *,
        writes: bool = True,
    ) -> None:
        def work(progress: Progress) -> Any:
            from camqc.history import safekeeping  # it loads SQLAlchemy

            return task(safekeeping, progress)

        self._is_writing = writes
        self._bar.setValue(0)
        self.banner.inform(doing)
        self._worker.run_with_progress(work, done)

    def _backed_up(self, outcome: tuple[str, str]) -> None:
        (self.banner.warn if outcome[1] else self.banner.confirm)(" ".join(outcome).strip())

    def _show(self, found: Verification, done: str = "") -> None:
        self.findings.setPlainText("\n".join(found.lines(_MOST_LINES)))
        say = (
            self.banner.error if found.faults else self.banner.warn if found.problem else self.banner.confirm
        )
        say(" ".join(filter(None, (done, *(each.summary for each in found.audits), found.problem))))
        for each in (self._acceptance, self.mend_button):
            each.setVisible(bool(found.faults))

    def _enable(self, busy: bool) -> None:
        self._bar.setVisible(busy)
        for each in (*self._tasks, self._acceptance):
            each.setEnabled(not busy)

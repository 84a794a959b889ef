"""What the calibration and the daily check share: one turn at a time, and keys that suit a motor."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QLayout, QPushButton, QWidget

from camqc.bench.calibration_visit import Visit
from camqc.gui.calibration.turn_card import TurnCard
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.layout import GAP, column, fit_screen
from camqc.gui.kit.text import ElidedLabel
from camqc.readings.trace import Trace


class VisitDialog(QDialog):
    rig_changed = Signal(object)  # the rig choice, with its calibration as that now stands

    def __init__(self, parent: QWidget | None, visit: Visit, use: Callable[[int | None, Trace], Any]) -> None:
        super().__init__(parent)
        self.visit = visit
        self.banner = Banner()
        self.card = TurnCard(visit, self.banner, use)

    def shut_down(self) -> None:
        self.card.shut_down()

    def done(self, result: int) -> None:
        self.shut_down()
        self.card.drop_broken_turn()
        super().done(result)

    def reject(self) -> None:
        """Closing during a turn only halts it, so that nothing moves behind a question."""
        if self.card.busy and self.isVisible():
            self.card.stop()
        elif not self.isVisible() or self._may_close():
            super().reject()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():  # a foot resting on the switch must not fill the turn
            focused = self.focusWidget()
            if isinstance(focused, QPushButton) and focused is not self.card.start and not self.card.busy:
                focused.click()
            elif self.card.isVisible():
                self.card.advance()

    def _may_close(self) -> bool:
        if (journal := self.card.broken_off) is None:
            return True
        detail = f"Its {len(journal.trace)} readings will be deleted."
        return bool(dialogs.ask(self, "Leave the turn unfinished?", detail, "Discard"))

    def _lay_out(self, title: str, body: QWidget, foot: QLayout, size: QSize) -> None:
        visit = self.visit
        rig = visit.config.name or visit.rig_path.stem
        subject = f'{rig}  ·  a cam of "{visit.part.name}"  ·  {visit.turn_job.step_deg:g}° steps'
        # The banner is below, as in the rig dialog.
        self.setLayout(whole := column(ElidedLabel(subject, "muted"), body, self.banner, foot, spacing=GAP))
        whole.setStretch(1, 1)
        whole.setContentsMargins(GAP, GAP, GAP, GAP)
        self.setWindowTitle(title)
        fit_screen(self, size)
        self.card.start.setFocus()

"""The daily check: one turn that shows whether the calibration still holds."""

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QWidget

from camqc.bench.calibration import DailyCheck
from camqc.bench.calibration_visit import Visit
from camqc.gui.calibration.visit_dialog import VisitDialog
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, row

_HOW = "Wipe the very cam that calibrated the rig, and clamp it at any angle, with the tip on the same track."


class DailyDialog(VisitDialog):
    calibration_wanted = Signal()

    def __init__(self, parent: QWidget | None, visit: Visit) -> None:
        super().__init__(parent, visit, lambda _, trace: (visit.check(trace), visit.rig_now()))
        self.calibrate = button("Calibrate again…", self._calibrate)
        self.close_button = button("Close", self.reject)
        foot = row(STRETCH, self.calibrate, self.close_button)
        self._lay_out("Daily check", self.card, foot, QSize(680, 400))
        self.card.picture.hide()  # any clamping will do
        self.card.used.connect(lambda used: self._show(*used))
        self.card.busy_changed.connect(self._clear)
        self._clear()

    def _clear(self) -> None:
        self.calibrate.hide()
        self.card.title.set_tone("")
        self.card.ask_for(None, "Does the calibration still hold?", _HOW, "Take the turn")

    def _show(self, check: DailyCheck, rig: object) -> None:
        title = "✓ It holds" if check.holds else "✗ It no longer holds"
        self.card.ask_for(None, title, "\n\n".join((check.summary, *check.warnings)), "Check again")
        self.card.title.set_tone("pass" if check.holds else "fail")
        self.calibrate.setVisible(not check.holds)
        self.close_button.setFocus()
        self.rig_changed.emit(rig)

    def _calibrate(self) -> None:
        self.accept()
        self.calibration_wanted.emit()

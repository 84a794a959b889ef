"""What records say of the rig: its name, the shop's number for it, and when its calibration is due."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from camqc.errors import InputError
from camqc.gui.kit.layout import GAP, row, set_width_in_digits
from camqc.gui.kit.text import Label
from camqc.rig.config import RigConfig


class Identity(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.name, self.id, self.due = QLineEdit(), QLineEdit(), QLineEdit()
        self.setLayout(line := row())
        for field, caption, example, tip in (
            (self.name, "Name", "Such as Bench 1", "Reports show it"),
            (self.id, "ID", "Such as G-0417", "The shop's own number for this rig. Every record names it."),
            (self.due, "Calibration due", "YYYY-MM-DD", "Records of turns after this day are marked"),
        ):
            field.setAccessibleName(caption)
            field.setPlaceholderText(example)
            field.setToolTip(tip)
            field.textEdited.connect(self.edited)
            line.addWidget(Label(caption))
            line.addWidget(field)
            line.addSpacing(GAP)
        set_width_in_digits(self.id, 10, 20)
        set_width_in_digits(self.due, 13, 14)

    def set_rig(self, rig: RigConfig) -> None:
        self.name.setText(rig.name)
        self.id.setText(rig.id)
        self.due.setText(str(rig.calibration_due or ""))

    def due_date(self) -> date | None:
        try:
            return date.fromisoformat(text) if (text := self.due.text().strip()) else None
        except ValueError as error:
            raise InputError(
                "Write the day on which calibration is due like 2026-03-14, or leave it empty."
            ) from error

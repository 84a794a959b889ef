"""What the controls of the older methods have in common."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from camqc.gui.context import Context
from camqc.gui.kit.controls import NumberField
from camqc.gui.kit.layout import captioned, row
from camqc.kinematics.motion import FloatArray
from camqc.lab.older.comparison import Smoothed
from camqc.lab.worksheet.readings import PUBLISHED, Readings


class Panel(QWidget):
    """`by_hand_mm` has a value for each row, where the method lets the user drag them."""

    changed = Signal()
    name = ""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.readings = PUBLISHED
        self.by_hand_mm: FloatArray = np.empty(0)

    def set_readings(self, readings: Readings, ours: dict[str, Smoothed]) -> None:
        raise NotImplementedError

    def result(self) -> Smoothed:
        """Raises InputError where the method cannot be used as it is set."""
        raise NotImplementedError

    def caption(self) -> str:
        raise NotImplementedError

    def move_by_hand(self, row: int, value_mm: float) -> None:
        self.by_hand_mm[row] = value_mm
        self.changed.emit()


class ArcFields(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.start, self.end = (NumberField(minimum=-360, maximum=720) for _ in range(2))
        self.setLayout(row(captioned("From, °", self.start), captioned("To, °", self.end), spacing=10))
        for field in (self.start, self.end):
            field.changed.connect(self.changed)

    def reset(self, readings: Readings) -> None:
        for field, angle_deg in zip(
            (self.start, self.end), readings.angle_deg[readings.usual_arc()[[0, -1]]], strict=True
        ):
            field.set_value(round(angle_deg, 3))

    def rows(self, readings: Readings) -> np.ndarray:
        return readings.arc(self.start.number(), self.end.number())

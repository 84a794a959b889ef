"""The controls of Johnson's method."""

import numpy as np

from camqc.gui.context import Context
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, column, row
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.older.panel import Panel
from camqc.gui.lab.widgets import Slider
from camqc.kinematics.motion import FloatArray
from camqc.lab.older.comparison import Smoothed, by_nudges, usual_bound_mm
from camqc.lab.older.johnson import johnson_nudges
from camqc.lab.wording import short_length
from camqc.lab.worksheet.readings import Readings

_BOUNDS_MM = [round(times * 10.0**power, 6) for power in range(-3, 1) for times in (1, 2, 3, 5)]


class JohnsonPanel(Panel):
    name = "Johnson"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._solver = Worker(self, lambda _: self.clear())  # too few readings leave nothing to nudge
        self._automatic = True
        self.bound = Slider(
            "Largest nudge", _BOUNDS_MM, _BOUNDS_MM[0], lambda mm: short_length(mm, context.units)
        )
        self.bound.changed.connect(self._change_bound)
        context.units_changed.connect(self.bound.show_value)
        about = (
            "Nudge a reading by k and three second differences move by +k, −2k, +k. "
            "Drag the dots until the curve is smooth."
        )
        buttons = row(button("Start by hand", self.clear), button("Automatic", self.solve))
        self.setLayout(column(Label(about, "muted", wrap=True), self.bound, buttons, STRETCH, spacing=10))

    def set_readings(self, readings: Readings, ours: dict[str, Smoothed]) -> None:
        self.readings, self.by_hand_mm = readings, np.zeros(len(readings))
        usual_mm = usual_bound_mm(readings)
        self.bound.set_values(sorted({*_BOUNDS_MM, usual_mm}), usual_mm)
        self.solve()

    def result(self) -> Smoothed:
        return by_nudges(self.readings, self.by_hand_mm)

    def caption(self) -> str:
        return f"Johnson's method, with nudges of up to {self.bound.text()}"

    def move_by_hand(self, row: int, value_mm: float) -> None:
        self._solver.cancel()
        self._automatic = False
        super().move_by_hand(row, min(max(value_mm, -self.bound.value()), self.bound.value()))

    def solve(self) -> None:
        self._automatic = True
        lift_mm, bound_mm = self.readings.lift_mm, self.bound.value()
        self._solver.run(lambda: johnson_nudges(lift_mm, bound_mm), self._set_nudges)

    def clear(self) -> None:
        self._solver.cancel()
        self._automatic = False
        self._set_nudges(np.zeros(len(self.readings)))

    def _change_bound(self, bound_mm: float) -> None:
        if self._automatic:
            self.solve()
        else:
            self._set_nudges(self.by_hand_mm.clip(-bound_mm, bound_mm))

    def _set_nudges(self, nudges_mm: FloatArray) -> None:
        self.by_hand_mm = nudges_mm
        self.changed.emit()

"""The controls of each older method, and what it makes of the readings."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from camqc.gui.context import Context
from camqc.gui.kit.controls import Choice, NumberField, button
from camqc.gui.kit.layout import STRETCH, captioned, column, row
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.widgets import Slider
from camqc.kinematics.motion import FloatArray
from camqc.lab.older.comparison import Smoothed, by_nudges, by_polynomial, by_synthesis, usual_bound_mm
from camqc.lab.older.johnson import johnson_nudges
from camqc.lab.older.polynomial import HIGHEST_DEGREE, fit_polynomial
from camqc.lab.wording import short_length
from camqc.lab.worksheet.readings import PUBLISHED, Readings
from camqc.units import Quantity

_BOUNDS_MM = [round(times * 10.0**power, 6) for power in range(-3, 1) for times in (1, 2, 3, 5)]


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


class PolynomialPanel(Panel):
    name = "Polynomial"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        rules = {"significant": "Highest significant degree", "largest-drop": "Largest drop in scatter"}
        self.degree = Choice(rules | {degree: f"Degree {degree}" for degree in range(1, HIGHEST_DEGREE + 1)})
        self.degree.setAccessibleName("Degree")
        self.degree.allow_narrow()
        self.arc = ArcFields()
        self.scatter = PlotStack("Degree")
        self.scatter.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.scatter.setMinimumHeight(110)
        self._plot = self.scatter.add_plot("Scatter by degree", log_y=True)
        self._curve, self._chosen = (
            self._plot.add_curve("muted", width=2),
            self._plot.add_marks("text", size=10),
        )
        self.degree.chosen.connect(self.changed)
        self.arc.changed.connect(self.changed)
        layout = column(self.degree, self.arc, self.scatter)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def set_readings(self, readings: Readings, ours: dict[str, Smoothed]) -> None:
        self.readings = readings
        self.arc.reset(readings)

    def result(self) -> Smoothed:
        rows = self.arc.rows(self.readings)
        fit = fit_polynomial(self.readings.lift_mm[rows], self.degree.value())
        units = self.context.units
        scatter = fit.scatter * units.scale(Quantity.LENGTH)
        self._curve.set_data(np.arange(scatter.size), scatter)
        self._chosen.set_data([fit.degree], [scatter[fit.degree]] if scatter[fit.degree] else [np.nan])
        self._plot.set_title(
            f"Degree {fit.degree}", f"scatter {short_length(fit.scatter[fit.degree], units)}"
        )
        return by_polynomial(self.readings, rows, fit)

    def caption(self) -> str:
        return f"A polynomial of {self._plot.title.lower()}"


class ChenPanel(Panel):
    name = "Chen"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._ours: dict[str, Smoothed] = {}
        self.source = Choice(
            {"adjusted": "The adjusted values", "auto": "Auto's values", "raw": "The raw values", "": "Zero"}
        )
        self.arc = ArcFields()
        self.source.chosen.connect(self._prescribe)
        self.arc.changed.connect(self.changed)
        about = (
            "Prescribe the second differences by dragging their dots. The lift between the two ends follows."
        )
        self.setLayout(
            column(
                Label(about, "muted", wrap=True),
                captioned("Start from", self.source),
                self.arc,
                STRETCH,
                spacing=8,
            )
        )

    def set_readings(self, readings: Readings, ours: dict[str, Smoothed]) -> None:
        self.readings, self._ours = readings, ours
        self.arc.reset(readings)
        self._prescribe()

    def result(self) -> Smoothed:
        return by_synthesis(self.readings, self.arc.rows(self.readings), self.by_hand_mm)

    def caption(self) -> str:
        return "Chen's synthesis"

    def _prescribe(self) -> None:
        source = self._ours.get(self.source.value())
        self.by_hand_mm = source.second_mm.copy() if source else np.zeros(len(self.readings))
        self.changed.emit()

"""The size of the cam, lobe or journal on show, typed in from a micrometer."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from camqc.errors import InputError
from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.controls import NumberField, button
from camqc.gui.kit.layout import column, row
from camqc.gui.kit.text import Label
from camqc.parts.tolerance import CheckKind
from camqc.units import DisplayUnits, Quantity

SIZES = {CheckKind.BASE_RADIUS: "heel to nose", CheckKind.DIAMETER: "diameter"}

_LEAST_MM, _MOST_MM = 0.254, 2540.0


class Micrometer(QWidget):
    """Shows only where size is checked. Whatever it holds is dropped when other readings are drawn."""

    entered = Signal(object, str)  # in mm, or None to take the reading back; and a lobe to show next

    def __init__(self) -> None:
        super().__init__()
        self._scale, self._known = 1.0, ""
        self._caption, self.problem = Label(role="caption", wrap=True), Label(role="caption", wrap=True)
        self.problem.set_tone("fail")
        self.field = NumberField(optional=True)
        self.field.setAccessibleName("Micrometer")
        self.field.setPlaceholderText("Type it, then Enter")
        self.field.returnPressed.connect(self.enter)
        self.use = button("Judge", self.enter, tip="Judge again with this size, and store that verdict")
        self.setLayout(layout := column(self._caption, row(self.field, self.use), self.problem, spacing=2))
        layout.setContentsMargins(6, 0, 6, 0)
        self.clear()

    def clear(self) -> None:
        self.field.set_value(None)
        self.problem.hide()
        self.hide()

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        inspection = shown.curves.inspection
        sizes = [SIZES[each.kind] for each in inspection.checks if each.kind in SIZES] if inspection else []
        if not (inspection and sizes):
            self.clear()
            return
        self._scale = scale = units.scale(Quantity.LENGTH)
        self.field.minimum, self.field.maximum = _LEAST_MM * scale, _MOST_MM * scale
        size_mm = inspection.trace.info.micrometer_mm
        self.field.set_value(size_mm and round(size_mm * scale, 6))
        self._known = self.field.text()
        whose = f" on {shown.lobe}" * bool(shown.places)
        self._caption.setText(f"Micrometer{whose}: {sizes[0]}, {units.length}")
        self.problem.hide()
        self.show()

    def enter(self, *, next_lobe: str = "") -> bool:
        """Whether there was a new reading to enter."""
        try:
            size = self.field.value()
        except InputError as error:
            self.problem.setText(str(error))
            self.problem.show()
            return False
        if is_new := not self.isHidden() and self.field.text().strip() != self._known:
            self.entered.emit(size and size / self._scale, next_lobe)
        return is_new

"""The ± bounds that a rig's data sheets give."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu

from camqc.bench.rig_accuracy import typical_accuracies
from camqc.gui.kit.controls import NumberField, button
from camqc.gui.kit.layout import STRETCH, Card, column, panel, row, scrolling
from camqc.gui.kit.text import Label
from camqc.readings.accuracy import Accuracy
from camqc.units import DisplayUnits, Quantity

_FIELDS = {
    "gauge_mm": ("Gauge", "its error over the whole travel"),
    "angle_deg": ("Angle", "of the encoder, belt or wheel and its coupling, together"),
    "runout_mm": ("Runout", "of the spindle"),
    "alignment_mm": ("Alignment", "how far the line of the stem may miss the axis"),
    "play_deg": ("Play", "backlash between the angle source and the cam"),
    "traverse_mm": ("Traverse", "on a shaft, how far the gauge may stray as it is moved from lobe to lobe"),
}
_FIELD_WIDTH = 110
_INVITATION = "They go into the U of every verdict. What is left empty is taken on trust."
_TYPICAL = (
    "These are typical of that kind of bench, and no maker's claim. Put in your own where you have them."
)


class AccuracyCard(Card):
    edited = Signal()

    def __init__(self, units: DisplayUnits) -> None:
        super().__init__()
        self._scales = {key: units.scale(Quantity.LENGTH) if key.endswith("mm") else 1.0 for key in _FIELDS}
        self._shown: dict[str, tuple[str, float | None]] = {}
        self.fields = {key: NumberField(minimum=0, optional=True) for key in _FIELDS}
        self.typical = button("Typical  ▾", tip="Fills in figures that are typical of a kind of bench")
        self.typical.setMenu(menu := QMenu(self.typical))
        for kind, accuracy in typical_accuracies().items():
            menu.addAction(kind, partial(self._use_typical, accuracy))
        self.note = Label(_INVITATION, "muted", wrap=True)
        lines = column(self.note, spacing=10)
        for key, (name, hint) in _FIELDS.items():
            field = self.fields[key]
            field.setAccessibleName(name)
            field.setPlaceholderText("not stated")
            field.setFixedWidth(_FIELD_WIDTH)
            field.textEdited.connect(self.edited)
            caption = Label(f"{name}, ± {units.length if key.endswith('mm') else '°'}")
            lines.addLayout(column(row(caption, field), Label(hint, "caption", wrap=True), spacing=1))
        lines.addStretch(1)
        self.body.addLayout(row(Label("Data sheets", "heading"), STRETCH, self.typical))
        self.body.addWidget(scrolling(panel(lines)))

    def accuracy(self) -> Accuracy | None:
        """Raises InputError while a figure is wrong."""
        bounds = {key: self._bound(key) for key in _FIELDS}
        return Accuracy(**bounds) if any(each is not None for each in bounds.values()) else None

    def set_accuracy(self, accuracy: Accuracy | None) -> None:
        for key, field in self.fields.items():
            bound = getattr(accuracy, key, None)
            field.set_value(None if bound is None else float(f"{bound * self._scales[key]:.4g}"))
            self._shown[key] = field.text(), bound

    def _bound(self, key: str) -> float | None:
        text, bound = self._shown.get(key, ("", None))
        if self.fields[key].text() == text:  # a figure that is only looked at in inches must not change
            return bound
        value = self.fields[key].value()
        return None if value is None else round(value / self._scales[key], 7)

    def _use_typical(self, accuracy: Accuracy) -> None:
        self.set_accuracy(accuracy)
        self.note.setText(_TYPICAL)
        self.edited.emit()

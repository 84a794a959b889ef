"""Shows how a DXF drawing was understood, and lets the user settle what it leaves in doubt."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QLayout, QWidget

from camqc.errors import InputError
from camqc.files.drawings.as_readings import as_trace, table_choices
from camqc.files.drawings.choose import Chooser
from camqc.files.drawings.doubt import DrawingDoubt, place_text
from camqc.files.drawings.loop import Loop
from camqc.files.drawings.master_table import choice_values
from camqc.files.drawings.preview import Preview, lines_of, picked, preview, with_outline, with_shaft
from camqc.files.drawings.reading import Reading
from camqc.files.drawings.shafts import Shaft
from camqc.files.lift_tables.lift_unit import UNIT_NAMES
from camqc.files.toml_writer import toml_text
from camqc.gui.drawing_view import DrawingView
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, NumberField, button
from camqc.gui.kit.layout import GAP, STRETCH, Card, captioned, column, panel, row, set_width_in_digits
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.gui.kit.worker import Worker
from camqc.parts.drawing import Choices, Drawing
from camqc.readings.trace import Trace
from camqc.units import MM_PER_UNIT, DisplayUnits, Quantity

_SIZE = QSize(1150, 700)
_ROTATIONS = {"anticlockwise": "Anticlockwise", "clockwise": "Clockwise"}
_CURVES = {"surface": "The cam's surface", "pitch": "The path of the roller's centre"}
_UNITS = {unit: UNIT_NAMES[unit].capitalize() for unit in MM_PER_UNIT}
_CURES = {
    "outline": "Click the cam's outline.",
    "centre": "Click the shaft's place, or type it.",
    "rotation": "Choose which.",
    "curve": "Choose which it is.",
    "unit": "Choose its unit.",
    "scale": "Type the scale of the view that shows the cam.",
}


def ask_for_master(
    chooser: Chooser, file: str, choices: Choices, parent: QWidget | None, part_unit: str
) -> Drawing | None:
    dialog = _answered(DrawingDialog(chooser, choices, parent, part_unit, file))
    return dialog.reading.drawing if dialog and dialog.reading else None


def ask_for_readings(
    chooser: Chooser, rotation: str | None, parent: QWidget | None, usual_unit: str
) -> Trace | None:
    dialog = _answered(DrawingDialog(chooser, table_choices(chooser, rotation), parent, usual_unit))
    return dialog.trace if dialog else None


def _answered(dialog: "DrawingDialog") -> "DrawingDialog | None":
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog if accepted else None


class DrawingDialog(QDialog):
    """With a `file` it gives a part's master, and without one, readings."""

    def __init__(
        self, chooser: Chooser, choices: Choices, parent: QWidget | None, usual_unit: str, file: str = ""
    ) -> None:
        super().__init__(parent)
        self.reading: Reading | None = None
        self.trace: Trace | None = None
        self._chooser, self._choices, self._usual_unit, self._file = chooser, choices, usual_unit, file
        self._shown = Preview({}, [])
        self.banner, self.view, self.summary = Banner(), DrawingView(), Label("Reading…", "muted")
        self._worker = Worker(self, self.banner.error)
        self.outline, self.shaft, self.rotation, self.curve, self.unit = (Choice() for _ in range(5))
        self.centre_x, self.centre_y = NumberField(optional=True), NumberField(optional=True)
        self.zero = NumberField(choices.zero_deg, minimum=-360, maximum=360, optional=True)
        self.scale = NumberField(choices.scale, minimum=1e-3, maximum=1e3, optional=True)
        self.keys = Label(role="muted")
        self.use = button("Use as the master" if file else "Use as readings", self.accept, "primary")
        self.use.setDefault(True)
        self._lay_out()

        self.view.clicked.connect(self._click)
        self.outline.chosen.connect(self._choose_outline)
        self.shaft.chosen.connect(self._choose_shaft)
        for key, choice in (("rotation", self.rotation), ("curve", self.curve), ("unit", self.unit)):
            choice.chosen.connect(partial(self._set, key))
        for field in (self.centre_x, self.centre_y, self.zero, self.scale):
            field.textEdited.connect(partial(self._type, field))
        self.use.setEnabled(False)
        self._worker.run(
            lambda: [lines_of(chooser.sheet, dashed=each) for each in (False, True)], self._start
        )

    def _lay_out(self) -> None:
        self.setWindowTitle("Check the drawing")
        for choice in (self.outline, self.shaft, self.rotation, self.curve, self.unit):
            choice.allow_narrow()
        self.zero.setPlaceholderText("90" if self._chooser.sheet.is_own else "0")
        self.scale.setPlaceholderText("1")
        self.keys.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        settings = column(
            captioned("Outline", self.outline),
            captioned("Shaft", self.shaft),
            _pair(captioned("Shaft's x", self.centre_x), captioned("Shaft's y", self.centre_y)),
            _pair(captioned("Turns, as drawn", self.rotation), captioned("0° at, degrees from x", self.zero)),
            curve := panel(captioned("The outline is", self.curve)),
            _pair(captioned("Unit", self.unit), captioned("Drawn at, times true size", self.scale)),
            keys := panel(column(Label("For the part file", "caption"), self.keys, spacing=2)),
            STRETCH,
            spacing=8,
        )
        set_width_in_digits(side := panel(settings), 44, 44)
        if not self._file:
            curve.hide()
            keys.hide()
        hint = ElidedLabel(
            "Click the outline and the shaft. Drag to move; the wheel, + and − zoom.", "caption"
        )
        foot = row(hint, button("Show all", self.view.fit_all, "quiet"))
        foot.setStretch(0, 1)
        views = row(Card(self.view, foot), side, spacing=GAP)
        views.setStretch(0, 1)
        buttons = row(self.summary, STRETCH, button("Cancel", self.reject), self.use)
        layout = column(
            ElidedLabel(self._chooser.sheet.name, "heading"), views, self.banner, buttons, spacing=GAP
        )
        layout.setStretch(1, 1)
        layout.setContentsMargins(16, 14, 16, 14)
        self.setLayout(layout)
        self.resize(self.screen().availableSize().boundedTo(_SIZE) * 0.92)

    def _start(self, lines: list[Any]) -> None:
        self.view.draw(*lines)
        self._revise(lambda: self._choices)

    def _click(self, point: complex, within: float) -> None:
        self._revise(picked, self._chooser, self._shown, self._choices, point, within)

    def _choose_outline(self, outline: Loop | None) -> None:
        if outline:
            self._revise(with_outline, self._chooser, self._choices, outline)

    def _choose_shaft(self, shaft: Shaft | None) -> None:
        if shaft:
            self._revise(with_shaft, self._choices, shaft)

    def _set(self, key: str, value: Any) -> None:
        self._choices = replace(self._choices, **{key: value})
        self._revise(lambda: self._choices)

    def _type(self, field: NumberField, _text: str) -> None:
        self._worker.cancel()
        self.use.setEnabled(False)
        with suppress(InputError):  # the field marks itself
            x, y, zero_deg, scale = (
                each.value() for each in (self.centre_x, self.centre_y, self.zero, self.scale)
            )
            self._choices = replace(self._choices, zero_deg=zero_deg, scale=scale)
            if field in (self.zero, self.scale):
                self._set("centre", self._choices.centre)
            elif (x is None) == (y is None):
                self._set("centre", None if x is None or y is None else complex(x, y))

    def _revise(self, revised: Callable[..., Choices | None], *arguments: object) -> None:
        was, chooser, unit, file = self._choices, self._chooser, self._usual_unit, self._file

        def work() -> tuple[Choices, Preview, Trace | None]:
            choices = revised(*arguments) or was
            shown = preview(chooser, choices, unit, file, as_master=bool(file))
            return choices, shown, as_trace(shown.reading) if shown.reading and not file else None

        self.use.setEnabled(False)
        self._worker.run(work, lambda found: self._show(*found))

    def _show(self, choices: Choices, shown: Preview, trace: Trace | None) -> None:
        self._choices, self._shown, self.reading, self.trace = choices, shown, shown.reading, trace
        wanted = shown.problem.key if isinstance(shown.problem, DrawingDoubt) else ""
        self.view.mark(shown)
        self._show_choices(shown, wanted)
        stated = shown.reading.drawing.choices if shown.reading else choices
        self.keys.setText(
            toml_text({"master": {"file": self._chooser.sheet.name} | choice_values(stated)}).strip()
        )
        self.banner.clear()
        self.summary.clear()
        if isinstance(doubt := shown.problem, DrawingDoubt):
            self.banner.warn(f"{doubt.cause[0].upper()}{doubt.cause[1:]} {_CURES[wanted]}")
            fields = {"centre": self.shaft, "scale": self.scale}
            if not isinstance(self.focusWidget(), NumberField):
                (fields.get(wanted) or getattr(self, wanted)).setFocus()
        elif shown.problem:
            self.banner.error(shown.problem)
        elif reading := shown.reading:
            least, most = (
                DisplayUnits("in" if self._usual_unit == "in" else "mm").text(each, Quantity.LENGTH)
                for each in reading.radii_mm
            )
            self.summary.setText(f"Radius from {least} to {most}")
            if reading.drawing.notes:
                self.banner.inform(" ".join(reading.drawing.notes))
            self.use.setEnabled(True)

    def _show_choices(self, shown: Preview, wanted: str) -> None:
        def offer(choice: Choice, captions: dict[Any, str], value: object, unset: str = "Choose…") -> None:
            choice.set_choices(({None: unset} if value is None else {}) | captions, value)

        choices, reading = self._choices, shown.reading
        offer(self.outline, shown.outlines, shown.outline)
        shafts = {
            each: f"{each.reason.capitalize()} at {place_text(each.centre, 3)}" for each in shown.shafts
        }
        shaft = next((each for each in shafts if each.centre == shown.centre), None)
        offer(self.shaft, shafts, shaft, "Choose…" if shown.centre is None else "As typed")
        if not (self.centre_x.hasFocus() or self.centre_y.hasFocus()):
            self.centre_x.set_value(None if shown.centre is None else round(shown.centre.real, 6) + 0.0)
            self.centre_y.set_value(None if shown.centre is None else round(shown.centre.imag, 6) + 0.0)
        is_either = reading and reading.is_symmetrical and not choices.rotation
        rotation = None if is_either else (reading.taken if reading else choices).rotation
        offer(self.rotation, _ROTATIONS, rotation, "Either way" if is_either else "Choose…")
        curve = (reading.taken if reading else choices).curve
        offer(self.curve, _CURVES, None if wanted == "curve" else curve or "surface")
        automatic = "Choose…" if wanted == "unit" else "As in the file"
        self.unit.set_choices({None: automatic} | _UNITS, choices.unit or (reading and reading.taken.unit))


def _pair(first: QLayout, second: QLayout) -> QLayout:
    line = row(first, second, spacing=8)
    line.setStretch(0, 1)
    line.setStretch(1, 1)
    return line

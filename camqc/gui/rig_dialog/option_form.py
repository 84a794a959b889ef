"""A field for each key of a driver, built from the driver's own description of them."""

import re
from collections.abc import Iterable, Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from camqc.gui.kit.controls import Choice, NumberField
from camqc.gui.kit.layout import column, row
from camqc.gui.kit.text import Label
from camqc.rig.options import Option, Value
from camqc.rig.parsing import escaped

Field = QCheckBox | Choice | QLineEdit

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f]")
_FIELD_WIDTH = 130


class OptionForm(QWidget):
    edited = Signal()

    def __init__(self, options: Iterable[Option], given: Mapping[str, Value]) -> None:
        super().__init__()
        self._options = {option.key: option for option in options}
        self._given = set(given)
        self.fields: dict[str, Field] = {}
        self.setLayout(lines := column(spacing=8))
        for key, option in self._options.items():
            name = key.upper() if key in ("dtr", "rts") else key.replace("_", " ").capitalize()
            self.fields[key] = field = self._field(option, given.get(key, option.default))
            field.setAccessibleName(name)
            caption = Label(name)
            hint = Label(option.help, "caption", wrap=True)
            if type(field) is QLineEdit:  # a pattern needs the whole width
                lines.addLayout(column(caption, field, hint, spacing=2))
            elif isinstance(field, QCheckBox):
                field.setText(name)
                lines.addLayout(column(field, hint, spacing=1))
            else:
                field.setFixedWidth(_FIELD_WIDTH)
                lines.addLayout(column(row(caption, field), hint, spacing=1))

    def values(self) -> dict[str, Value]:
        """What the rig file should hold: defaults are left out, unless the file spelt them out."""
        return {
            key: value
            for key, option in self._options.items()
            if (value := self._value(key)) != option.default or option.required or key in self._given
        }

    def set_values(self, values: Mapping[str, Value]) -> None:
        for key in self.fields.keys() & values.keys():
            _show(self.fields[key], values[key])

    def _field(self, option: Option, value: Value) -> Field:
        field: Field
        if isinstance(option.default, bool):
            field = QCheckBox()
            field.clicked.connect(self.edited)
        elif option.choices:
            field = Choice({choice: choice for choice in option.choices})
            field.activated.connect(self.edited)
        else:
            field = QLineEdit() if isinstance(option.default, str) else NumberField()
            field.textEdited.connect(self.edited)
        _show(field, value)
        return field

    def _value(self, key: str) -> Value:
        field = self.fields[key]
        if isinstance(field, QCheckBox):
            return field.isChecked()
        if isinstance(field, Choice):
            return str(field.value())
        if isinstance(field, NumberField):
            number = field.number()
            return int(number) if number.is_integer() else number
        return field.text()


def _show(field: Field, value: Value) -> None:
    if isinstance(field, QCheckBox):
        field.setChecked(bool(value))
    elif isinstance(field, Choice):
        field.set_value(value)
    elif isinstance(field, NumberField):
        field.set_value(float(value))
    else:
        field.setText(_CONTROL_CHARACTER.sub(lambda found: escaped(found[0].encode()), str(value)))
        field.setCursorPosition(0)

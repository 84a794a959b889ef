"""What the window remembers from one run to the next."""

import json
from contextlib import suppress
from typing import Any, TypeVar

from camqc.errors import InputError
from camqc.files.atomic import write_atomically
from camqc.places import data_folder

FORMAT = 1

Value = TypeVar("Value", bool, int, float, str, list[str])


class Settings:
    """Values by dotted name, such as "inspect.step_deg". `problem` says why none could be read."""

    def __init__(self, *, remembered: bool = True) -> None:
        self.path = data_folder() / "window.json"
        self.problem = ""
        self._values: dict[str, Any] = {}
        self._changed, self._remembered = False, remembered
        if not remembered:
            return
        # Settings are a convenience: a missing or damaged file just gives the defaults.
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads(self.path.read_text(encoding="utf-8-sig"))
            if stored["format"] > FORMAT:
                self.problem = (
                    f"{self.path} was written by a newer camqc, so settings are neither read nor saved. "
                    "Update camqc, or delete that file."
                )
            else:
                self._values = dict(stored["values"])

    def get(self, name: str, default: Value) -> Value:
        """The stored value, if it is of the default's type."""
        value = self._values.get(name)
        if type(value) is int and isinstance(default, float):
            value = float(value)
        if isinstance(value, list):
            value = [each for each in value if isinstance(each, str)]
        return value if type(value) is type(default) else default

    def set(self, name: str, value: Value) -> None:
        self._changed |= self._values.get(name) != value
        self._values[name] = value

    def save(self) -> None:
        if not self._changed or self.problem or not self._remembered:
            return
        self._changed = False
        with suppress(OSError, InputError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            stored = {"format": FORMAT, "values": self._values}
            write_atomically(self.path, json.dumps(stored, indent=2, sort_keys=True) + "\n")

"""The keys a rig file may hold, described once for the file, the dialog and the manual."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from camqc.errors import InputError, suggest

Role = Literal["indicator", "angle"]
ROLES: tuple[Role, ...] = ("indicator", "angle")
Value = str | float | bool


@dataclass(frozen=True)
class Option:
    """A key, of its default's type. A number must be above zero, unless `least` says otherwise."""

    key: str
    default: Value
    help: str
    choices: tuple[str, ...] = ()
    required: bool = False  # the default is then only what the simulator and the dialog start from
    least: float | None = None
    most: float = 1e9
    whole: bool = False
    check: Callable[[str], object] | None = None  # of text; raises InputError

    def checked(self, value: object) -> Value:
        if isinstance(self.default, bool):
            if not isinstance(value, bool):
                raise InputError(f"{self.key} must be true or false, without quotes.")
            return value
        if isinstance(self.default, str):
            if not isinstance(value, str):
                raise InputError(f"{self.key} must be text in quotes: {self.help}.")
            if self.choices and value not in self.choices:
                raise InputError(f'{self.key} cannot be "{value}". {suggest(value, self.choices)}')
            if self.check:
                self.check(value)
            return value
        if isinstance(value, bool) or not isinstance(value, int | float) or not -math.inf < value < math.inf:
            raise InputError(f"{self.key} must be a number, without quotes: {self.help}.")
        if value > self.most or (value <= 0 if self.least is None else value < self.least):
            lowest = "above zero" if self.least is None else f"from {self.least:g}"
            raise InputError(f"{self.key} is {value}. Give a number {lowest} up to {self.most:g}.")
        if self.whole and value % 1:
            raise InputError(f"{self.key} is {value}. Give a whole number.")
        return value


@dataclass(frozen=True)
class Settings:
    """Checked values for one role of one device, with defaults filled in. Empty if it lacks that role."""

    values: Mapping[str, Value] = field(default_factory=dict)

    @classmethod
    def checked(cls, given: Mapping[str, object], options: Iterable[Option]) -> "Settings":
        known = {option.key: option for option in options}
        for key in given:
            if key not in known:
                raise InputError(f'"{key}" is not a key of this driver. {suggest(key, known)}')
        for key, option in known.items():
            if option.required and key not in given:
                raise InputError(f"{key} is missing: {option.help}.")
        return cls(
            {key: each.checked(given[key]) if key in given else each.default for key, each in known.items()}
        )

    def __bool__(self) -> bool:
        return bool(self.values)

    def text(self, key: str) -> str:
        return str(self.values[key])

    def number(self, key: str) -> float:
        return float(self.values[key])

    def flag(self, key: str) -> bool:
        return bool(self.values[key])


UNIT = Option("unit", "mm", "the unit the gauge is set to, which it does not send", choices=("mm", "in"))
COUNTS_PER_TURN = Option(
    "counts_per_turn", 14400, "encoder counts in one turn of the cam, four to a line", required=True
)

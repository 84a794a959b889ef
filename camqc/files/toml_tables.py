"""Strict reading of TOML files: every key is known, and every error says where it is."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from camqc.errors import InputError, suggest
from camqc.files.text import read_text
from camqc.units import parse_number

Choice = TypeVar("Choice", bound=str)

_THOUSANDS = re.compile(r"[1-9]\d?[,. ]\d{3}")
_QUOTED_OR_NO_BREAK_SPACE = re.compile(r'("""[\s\S]*?"""|"[^"\n]*"|\'[^\'\n]*\')|[\u00a0\u202f]')


class Table:
    """One table of a file. Getters return None for an absent key unless they are given a default."""

    def __init__(self, values: dict[str, Any], source: str, place: str = "") -> None:
        self.values, self.source, self.place = values, source, place

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def fail(self, problem: str) -> NoReturn:
        message = ": ".join(filter(None, (", ".join(filter(None, (self.source, self.place))), problem)))
        raise InputError(message if self.source else message[0].upper() + message[1:])

    @contextmanager
    def located(self) -> Iterator[None]:
        """Adds this place to the complaint of a record that refuses its values."""
        try:
            yield
        except ValueError as error:
            self.fail(str(error) if str(error).endswith((".", "?")) else f"{error}.")

    def allow_only(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                self.fail(f'unknown key "{key}". {suggest(key, keys)}')

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self.values:
                self.fail(f'"{key}" is missing. Add it.')

    def check_format(self, newest: int) -> int:
        version = self.number("format")
        if version is not None and version not in range(1, newest + 1):
            cure = "Update camqc to read it." if version > newest else f"Write format = {newest}."
            self.fail(f"this is format {version:g}, and this camqc reads up to format {newest}. {cure}")
        return int(version or 1)

    def number(self, key: str) -> float | None:
        return self._as_number(key, self.values[key]) if key in self.values else None

    def rpm(self, key: str) -> float | None:
        """Speeds are printed as 3,500, and must not come back as three and a half."""
        if isinstance(text := self.values.get(key), str) and _THOUSANDS.fullmatch(text.strip()):
            return float(re.sub(r"\D", "", text))
        return self.number(key)

    def length_mm(self, key: str, mm_per_unit: float) -> float | None:
        return None if (length := self.number(key)) is None else length * mm_per_unit

    def label(self, key: str) -> str:
        """Text, which may be written without quotes where it is a whole number."""
        return str(value) if type(value := self.values.get(key)) is int else self.text(key).strip()

    def texts(self, key: str) -> tuple[str, ...]:
        values = self.values.get(key, [])
        if not (isinstance(values, list) and all(isinstance(each, str) for each in values)):
            self.fail(f'{key} must be a list of names in quotes, as in {key} = ["A", "B"].')
        return tuple(values)

    def numbers(self, key: str) -> tuple[float, ...]:
        values = self.values.get(key, [])
        if not isinstance(values, list):
            self.fail(f"{key} must be a list of numbers, as in {key} = [0, 1].")
        return tuple(self._as_number(key, value) for value in values)

    def text(self, key: str, default: str = "") -> str:
        value = self.values.get(key, default)
        if not isinstance(value, str):
            self.fail(f'{key} must be text in quotes, as in {key} = "{value}".')
        return value

    def choice(self, key: str, choices: Collection[Choice], default: Choice | None = None) -> Choice:
        """One of `choices`, in any case. Required unless there is a default."""
        if default is None:
            self.require(key)
        word = self.text(key, default or "")
        matches = [choice for choice in choices if choice.lower() == word.strip().lower()]
        if not matches:
            self.fail(f'{key} cannot be "{word}". {suggest(word, choices)}')
        return matches[0]

    def flag(self, key: str, default: bool = False) -> bool:
        value = self.values.get(key, default)
        if not isinstance(value, bool):
            self.fail(f"{key} must be true or false, without quotes.")
        return value

    def table(self, key: str) -> "Table":
        """Empty where the file has none."""
        values = self.values.get(key, {})
        if not isinstance(values, dict):
            self.fail(f"{key} must be one table, headed [{key}] with single brackets.")
        return Table(values, self.source, f"{self.place} [{key}]".strip())

    def tables(self, key: str) -> list["Table"]:
        rows = self.values.get(key, [])
        if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
            self.fail(f"each {key} must be headed [[{key}]], with double brackets.")
        return [Table(row, self.source, f"{key} {number}") for number, row in enumerate(rows, 1)]

    def _as_number(self, key: str, value: object) -> float:
        try:
            return parse_number(str(value))
        except InputError:
            self.fail(f"{key} must be a number, not {str(value)[:40]!r}.")


def read_toml(path: Path) -> Table:
    return parse_toml(read_text(path), str(path))


def parse_toml(text: str, source: str) -> Table:
    text = re.sub(r"\r\n?", "\n", text)
    # Mail and web pages turn spaces into no-break ones. Quoted text keeps its own.
    text = _QUOTED_OR_NO_BREAK_SPACE.sub(lambda found: found[1] or " ", text)
    try:
        return Table(tomllib.loads(text), source)
    except RecursionError:
        raise InputError(f"{source}: brackets are nested too deeply. This is not a camqc file.") from None
    except ValueError as error:
        raise InputError(_syntax_message(str(error), text, source)) from error


def _syntax_message(complaint: str, text: str, source: str) -> str:
    lines = text.split("\n")
    found = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", complaint)
    number = int(found[1]) if found and found[1] else len(lines)
    line = lines[number - 1].strip()
    problem = complaint[: found.start()] if found else complaint
    if re.search(r"=\s*[+-]?\d+,\d", line):
        cure = "Write decimals with a point, as in 0.05."
    elif re.search(r"=\s*[+-]?\.\d", line):
        cure = "Put a zero before the point, as in 0.05."
    elif "\\" in line:
        cure = "Write a Windows path with / or in single quotes."
    elif re.search("[“”„‘’]", line):
        cure = 'Use straight quotes (").'
    elif "twice" in problem or "overwrite" in problem:
        cure = "It is given twice; keep one."
    else:
        cure = 'Each line is a [heading] or key = value, with text in "quotes" and numbers without units.'
    return f"{source}, line {number}: cannot read `{line[:60]}` ({problem}). {cure}"

"""Writing TOML, and keeping the comments of the file that it replaces."""

from collections.abc import MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from camqc.errors import InputError
from camqc.files.text import read_text

Values = dict[str, Any]


def toml_text(values: Values) -> str:
    """Plain keys, then [tables] and [[lists of tables]]. History stores a part at every inspection, and
    this spares it the import of a TOML library."""
    lines = []
    for key, value in sorted(values.items(), key=lambda item: bool(_tables_in(item[1]))):
        for table in _tables_in(value):
            lines += ["", f"[{key}]" if table is value else f"[[{key}]]"]
            lines += [f"{name} = {_toml_value(each)}" for name, each in table.items()]
        if not _tables_in(value):
            lines.append(f"{key} = {_toml_value(value)}")
    return "\n".join(lines) + "\n"


def _tables_in(value: Any) -> list[Values]:
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)]


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml_value(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml_value, value)) + "]"
    if isinstance(value, str):
        escapes = {code: f"\\u{code:04x}" for code in (*range(32), 127) if code != 10} | {
            34: '\\"',
            92: "\\\\",
        }
        return f'"""\n{value.translate(escapes)}"""' if "\n" in value else f'"{value.translate(escapes)}"'
    return str(value).lower()


def present(**values: Any) -> Values:
    return {key: value for key, value in values.items() if value not in (None, "", [], {})}


def tidy(number: float) -> float | int:
    """As the user would write it, without the dust that converting inches leaves."""
    rounded = float(f"{number:.14g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


def merged_with_old_file(values: Values, path: Path) -> str | None:
    import tomllib

    import tomlkit

    with suppress(InputError, ValueError, tomlkit.exceptions.TOMLKitError):
        old_text = read_text(path).replace("\r\n", "\n")
        if "#" in old_text:
            document = tomlkit.parse(old_text)
            _update(document, values)
            text = tomlkit.dumps(document)
            if tomllib.loads(text) == values:  # the values matter more than the comments
                return text
    return None


def _update(old: MutableMapping[str, Any], new: Values) -> None:
    for key in [key for key in old if key not in new]:
        del old[key]
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            _update(old[key], value)
        elif _tables_in(value) and isinstance(old.get(key), list):
            rows = old[key]
            del rows[len(value) :]
            for row, new_row in zip(rows, value, strict=False):
                _update(row, new_row)
            for new_row in value[len(rows) :]:
                rows.append(new_row)
        elif key not in old or old[key] != value:
            old[key] = value

"""The rows of a shaft's draft, and the parts that its lobes hold. No Qt here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from camqc.files.toml_writer import Values
from camqc.parts.engine import name_key
from camqc.parts.part import Part


@dataclass(frozen=True, eq=False)
class LobePart:
    """Read once and shared by its lobes, so that no key stroke waits for a file."""

    part: Part
    file: str = ""  # with none, it is kept inside the shaft's file

    @property
    def caption(self) -> str:
        return Path(self.file).name if self.file else f"{self.part.name} (kept inside)"


@dataclass
class Rows:
    """Lobes or journals: those that the file lists, then those that a master or a card only implies."""

    listed: list[Values] = field(default_factory=list)
    _implied: dict[str, Values] = field(default_factory=dict)

    @property
    def keys(self) -> set[str]:
        return {key_of(row) for row in self.listed}

    def implied(self, names: Sequence[str]) -> list[Values]:
        keys = self.keys
        return [
            self._implied.setdefault(name, {"name": name}) for name in names if name_key(name) not in keys
        ]

    def implied_to_write(self, names: Sequence[str]) -> list[Values]:
        """Up to the last that says anything. A file puts listed ones first, and the order must hold."""
        rows = self.implied(names)
        return rows[: max((number for number, row in enumerate(rows, 1) if len(row) > 1), default=0)]

    @property
    def every(self) -> list[Values]:
        return [*self.listed, *self._implied.values()]

    def unused_name(self, stem: str) -> str:
        keys, first = set(map(key_of, self.every)), len(self.every) + 1
        names = (f"{stem} {number}" for number in range(first, 2 * first + 1))
        return next(name for name in names if name_key(name) not in keys)


def key_of(row: Values) -> str:
    return name_key(row.get("name", ""))

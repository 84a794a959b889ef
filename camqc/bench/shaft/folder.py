"""A shaft on disk while it is being measured: a folder of turns, and a `.resume` file that ties them.

Each turn is an ordinary journal. The state is JSON lines, of which later ones add to earlier ones.
"""

import itertools
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from camqc.bench.shaft.ledger import Entry, Standing
from camqc.bench.unfinished import Unfinished, find_unfinished, journal_beside, load_unfinished
from camqc.files.atomic import write_error
from camqc.files.journal import STATE_SUFFIX, StateFile, is_in_use, read_state
from camqc.files.readings import readings_grid, save_readings, shaft_readings_from_grid
from camqc.files.text import read_text
from camqc.readings.trace import Trace, Workpiece

FORMAT = 1
SAVED_FILE = "saved.csv"  # the shaft as it was, where only some lobes are taken again

_STATE = f"shaft{STATE_SUFFIX}"
_OWN_FILES = ("turn-*", "check*", SAVED_FILE, ".*.tmp")


class ShaftFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._state: StateFile | None = None
        self._saved: Workpiece | None = None

    @classmethod
    def create(cls, wanted: Path, state: dict[str, Any], saved: Workpiece) -> "ShaftFolder":
        """At `wanted`, or with a number added: an earlier attempt is never written over."""
        for number in itertools.count(1):
            path = wanted if number == 1 else wanted.with_name(f"{wanted.name}-{number}")
            try:
                path.mkdir()
            except FileExistsError:
                continue
            except OSError as error:
                raise write_error(path, error) from error
            break
        folder = cls(path)
        if saved:
            save_readings(saved, path / SAVED_FILE)
        folder.remember(format=FORMAT, **state)
        return folder

    @classmethod
    def idle_ones(cls, parent: Path, start: str = "") -> list["ShaftFolder"]:
        """Newest first."""
        found = [each for each in parent.glob(f"*/{_STATE}") if each.parent.name.startswith(start)]
        found.sort(key=lambda each: -each.stat().st_mtime_ns)
        return [cls(each.parent) for each in found if not is_in_use(each)]

    def state(self) -> dict[str, Any]:
        return read_state(self.path / _STATE, FORMAT)

    def remember(self, **state: Any) -> None:
        """It is locked from the first call until `close`."""
        self._state = self._state or StateFile(self.path / _STATE)
        self._state.remember(**state)

    def new_turn(self) -> str:
        """A name for `Measurement`'s `beside`, which no journal here has."""
        names = (f"turn-{number:03}.csv" for number in itertools.count(1))
        return next(name for name in names if not journal_beside(self.path / name).exists())

    def journal_of(self, turn: str) -> Unfinished | None:
        return next(iter(find_unfinished(beside=self.path / Path(turn).name)), None)

    def entry(self, values: dict[str, Any]) -> Entry:
        if values["standing"] not in get_args(Standing):
            raise ValueError(values["standing"])
        entry = Entry(trace=self._trace(values["file"], values["name"]), **values)
        doubt_deg = None if entry.doubt_deg is None else float(entry.doubt_deg)
        return replace(entry, zero_deg=float(entry.zero_deg), doubt_deg=doubt_deg, note=str(entry.note))

    def close(self) -> None:
        if self._state:
            self._state.close()
        self._state = None

    def discard(self) -> None:
        """The state goes first, so that a crash cannot leave a job that lacks turns."""
        self.close()
        for path in (self.path / _STATE, *(each for own in _OWN_FILES for each in self.path.glob(own))):
            with suppress(OSError):
                path.unlink()
        with suppress(OSError):
            self.path.rmdir()

    def _trace(self, file: str, name: str) -> Trace:
        if file != SAVED_FILE:
            return load_unfinished(self.path / Path(file).name).trace
        self._saved = self._saved or read_saved_shaft(self.path / file)
        return self._saved[name]


def read_saved_shaft(path: Path) -> Workpiece:
    """Just as it was saved. Empty where that is not camqc's own file of a shaft."""
    grid = readings_grid(read_text(path), str(path)) if path.exists() else None
    return (shaft_readings_from_grid(grid) if grid else None) or {}


def entry_values(entry: Entry) -> dict[str, Any]:
    return {key: getattr(entry, key) for key in ("name", "file", "zero_deg", "standing", "doubt_deg", "note")}

"""This bench's own copy of each ledger that it has seen, kept outside the databases.

A chain shows a change in its middle, but not that its end was cut off. The witness does, and it can name and
put back what went. It needs no SQLAlchemy.
"""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from camqc.errors import HistoryError
from camqc.history.ledger import LedgerEntry, Place
from camqc.history.server import Server
from camqc.places import database_file, witness_file

FORMAT = 1
_TABLES = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS seen (
    source TEXT, id TEXT, number INTEGER, first_row INTEGER, row_count INTEGER, seal TEXT, label TEXT,
    entry TEXT, UNIQUE (source, id, seal)
);
CREATE TABLE IF NOT EXISTS notes (source TEXT, name TEXT, value TEXT, PRIMARY KEY (source, name));
PRAGMA user_version = {FORMAT};
COMMIT;
"""
# Row numbers that are sealed but not in use. It grows only when a record is removed.
UNUSED_ROWS = """SELECT coalesce(
    (SELECT first_row + row_count - 1 FROM ledger WHERE first_row > 0 ORDER BY first_row DESC LIMIT 1), 0
) - (SELECT count(*) FROM inspections)"""
_PATIENCE_S = 30.0
_GLANCE_S = 0.05


class Seen(NamedTuple):
    id: str
    entry: LedgerEntry
    place: Place
    label: str  # the record's serial number and verdict, to name it by once it has gone


class Witness:
    """Of this bench's database, or of a server. Every failure comes out as a HistoryError."""

    def __init__(self, server: Server | None = None, path: Path | None = None) -> None:
        self._source = server.address if server else ""
        self._path = path or witness_file()

    def notes(self, patience_s: float = _PATIENCE_S) -> dict[str, Any]:
        with self._opened(patience_s) as kept:
            rows = kept.execute("SELECT name, value FROM notes WHERE source = ?", (self._source,))
            return {name: json.loads(value) for name, value in rows}

    def keep(self, seen: Iterable[Seen] = (), **notes: Any) -> None:
        """All of it or nothing."""
        rows = [
            (self._source, each.id, *each.place, each.label, json.dumps(each.entry.plain())) for each in seen
        ]
        values = [(self._source, name, json.dumps(value)) for name, value in notes.items()]
        with self._opened() as kept, kept:
            kept.executemany("INSERT OR IGNORE INTO seen VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)
            kept.executemany("INSERT OR REPLACE INTO notes VALUES (?, ?, ?)", values)

    def ids(self) -> set[str]:
        with self._opened() as kept:
            return {each for (each,) in kept.execute("SELECT id FROM seen WHERE source = ?", (self._source,))}

    def places(self, entry_id: str) -> list[Place]:
        return [each.place for each in self.seen([entry_id])]

    def seen(self, ids: Iterable[str]) -> list[Seen]:
        """Oldest first. An entry that was once put back has several places."""
        query = "SELECT rowid, * FROM seen WHERE source = ? AND id = ?"
        with self._opened() as kept:
            rows = sorted(row for each in ids for row in kept.execute(query, (self._source, each)))
            found = [
                Seen(entry_id, LedgerEntry.from_plain(json.loads(entry)), Place(*place), label)
                for _, _, entry_id, *place, label, entry in rows
            ]
        return [each for each in found if each.entry.id == each.id]

    def forget_deliveries(self) -> None:
        """So that each server is next offered everything."""
        with self._opened() as kept, kept:
            kept.execute("DELETE FROM notes WHERE name = 'sent'")

    @contextmanager
    def _opened(self, patience_s: float = _PATIENCE_S) -> Iterator[sqlite3.Connection]:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self._path, patience_s, isolation_level="IMMEDIATE")) as kept:
                (version,) = kept.execute("PRAGMA user_version").fetchone()
                if version > FORMAT:
                    raise HistoryError(f"{self._path} was written by a newer camqc. Update camqc.")
                if not version:
                    kept.executescript(_TABLES)
                yield kept
        except (sqlite3.Error, OSError, ValueError, KeyError) as error:
            raise HistoryError(
                f"{self._path}, which shows removals from History, cannot be used: {error}. Check that you "
                "may write there, or if it is damaged, move it away."
            ) from error


def seems_wrong() -> bool:
    """A glance at this bench's database that costs an inspection a few milliseconds. In doubt it says no."""
    try:
        files = [(each, each.stat()) for each in (witness_file(), database_file()) if each.exists()]
    except OSError:
        return False
    return witness_file().exists() and _glance(*((path, its.st_mtime_ns, its.st_size) for path, its in files))


@lru_cache(maxsize=1)  # an export asks once for each record
def _glance(*_stamps: object) -> bool:
    try:
        notes = Witness().notes(_GLANCE_S)
        if notes.get("is_wrong") or not notes.get("head"):
            return bool(notes.get("is_wrong"))
        if not database_file().exists():
            return True
        query = "SELECT 1 FROM ledger WHERE number = ? AND seal = ?"
        with closing(sqlite3.connect(database_file(), _GLANCE_S)) as raw:
            found = raw.execute(query, notes["head"]).fetchone()
            (unused,) = raw.execute(UNUSED_ROWS).fetchone()
        return found is None or unused > notes.get("unused_rows", unused)
    except sqlite3.Error as error:
        return error.sqlite_errorcode in (sqlite3.SQLITE_ERROR, sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
    except (HistoryError, OSError):
        return False

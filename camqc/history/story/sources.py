"""The outbox, this bench's database and the shared server, asked as one and without SQLAlchemy.

`camqc inspect` comes this way, so nothing here waits long, and a source that fails only leaves a gap.
"""

import sqlite3
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from datetime import datetime
from typing import Any

from camqc.errors import HistoryError
from camqc.history import outbox
from camqc.history.document import Document, unpack
from camqc.history.judging import judging
from camqc.history.keeping.witness import seems_wrong
from camqc.history.ledger import LedgerEntry
from camqc.history.rows import Row, record_rows
from camqc.history.server import chosen_server
from camqc.inspection.story import serial_key
from camqc.places import database_file

Ask = Callable[[str, Mapping[str, Any]], list[Row]]  # SQL with :names, and their values

COLUMNS = (
    *("id", "shaft", "taken_at", "judged_at", "verdict", "summary", "lobe", "simulated", "departed"),
    *("part", "part_number", "revision", "fingerprint", "serial", "serial_key", "readings_key", "step_deg"),
)
BENCH_GAP = "This bench's History could not be read, so an earlier failure of this cam may be missing."
LOSS_GAP = "Records were changed or removed in History, so an earlier failure of this cam may be missing."
SERVER_GAP = "The shared History could not be asked, so other benches' results for this cam are missing."

_LOCKED_S = 1.0
_MOST_UNMIGRATED = 200


class Sources(ExitStack):
    """`shared` asks the server, where the caller is connected to it already."""

    def __init__(self, shared: Ask | None = None) -> None:
        super().__init__()
        self.gaps: list[str] = []
        self._asks: dict[str, Ask] = {}  # by the gap that each would leave
        self._unmigrated: sqlite3.Connection | None = None
        self._waiting = self.enter_context(closing(sqlite3.connect(":memory:")))
        self._waiting.execute(f"CREATE TABLE inspections ({', '.join(COLUMNS)})")
        self._waiting.execute(f"CREATE TABLE ledger ({', '.join(LedgerEntry._fields)})")
        # In the order that records travel, so that none on its way is missed.
        for entry, document in outbox.skim():
            self._hold(entry, document)
        self.gaps += [LOSS_GAP] * seems_wrong()
        try:
            self._open_bench()
        except (sqlite3.Error, OSError):
            self.gaps.append(BENCH_GAP)
        try:
            if shared := shared or self._server():
                self._asks[SERVER_GAP] = shared
        except HistoryError:
            self.gaps.append(SERVER_GAP)

    def ask(self, sql: str, **values: Any) -> list[Row]:
        """The rows from every source, so some twice. A list stands for its items, as in `IN (:name)`."""
        for name, items in list(values.items()):
            if isinstance(items, list):
                each = {f"{name}_{at}": item for at, item in enumerate(items)}
                sql = sql.replace(f"(:{name})", f"({', '.join(f':{key}' for key in each) or 'NULL'})")
                values |= each
                del values[name]
        values = {name: _plain(value) for name, value in values.items()}
        rows = _asking(self._waiting)(sql, values)
        for gap, ask in list(self._asks.items()):
            try:
                rows += ask(sql, values)
            except (sqlite3.Error, HistoryError):
                del self._asks[gap]
                self.gaps.append(gap)
        return rows

    def take_in_unmigrated(self, serial_keys: Sequence[str], readings_keys: Sequence[str]) -> None:
        """A database that nobody has opened since the update lacks columns, which its documents supply."""
        if self._unmigrated is None:
            return
        try:
            for content in _old_documents(self._unmigrated, serial_keys, readings_keys):
                document = unpack(zlib.decompress(content), "")
                self._hold(judging(document), document)
        except (sqlite3.Error, zlib.error, HistoryError):
            self.gaps.append(BENCH_GAP)

    def _hold(self, entry: LedgerEntry, document: Document | None) -> None:
        def insert(table: str, values: Sequence[Any]) -> None:
            places = ", ".join("?" * len(values))
            self._waiting.execute(f"INSERT INTO {table} VALUES ({places})", [*map(_plain, values)])

        with suppress(LookupError, TypeError, ValueError):  # History names a damaged file when it collects
            insert("ledger", entry)
            for row, _ in record_rows(document, entry) if document else ():
                insert("inspections", [row[name] for name in COLUMNS])

    def _open_bench(self) -> None:
        path = database_file()
        if not path.exists():
            return
        here = self.enter_context(closing(sqlite3.connect(path, timeout=_LOCKED_S, isolation_level=None)))
        tables = {name for (name,) in here.execute("SELECT name FROM sqlite_master")}
        if "ledger" in tables:
            self._asks[BENCH_GAP] = _asking(here)
        elif "inspections" in tables:
            self._unmigrated = here

    def _server(self) -> Ask | None:
        if (server := chosen_server()) is None:
            return None
        from camqc.history.story.quick_server import QuickServer

        return self.enter_context(closing(QuickServer(server))).ask


def _asking(connection: sqlite3.Connection) -> Ask:
    connection.row_factory = sqlite3.Row
    return lambda sql, values: [dict(row) for row in connection.execute(sql, values)]


def _plain(value: Any) -> Any:
    """A time as SQLAlchemy writes it into SQLite. PostgreSQL reads that too."""
    if isinstance(value, datetime):
        return value.isoformat(" ", "microseconds")
    return str(value) if isinstance(value, str) else value


def _old_documents(
    here: sqlite3.Connection, serial_keys: Sequence[str], readings_keys: Sequence[str]
) -> Iterable[bytes]:
    columns = {name for _, name, *_ in here.execute("PRAGMA table_info(inspections)")}
    record_id = "coalesce(shaft, id)" if "shaft" in columns else "id"
    found = [f"SELECT {record_id} FROM inspections WHERE readings_key = ?"] * len(readings_keys)
    # The search text is case-folded, and spares most rows the call into Python.
    found += [
        f"SELECT {record_id} FROM inspections WHERE search_text LIKE ? AND serial_key(serial) = ?"
    ] * len(serial_keys)
    here.create_function("serial_key", 1, serial_key)
    values = [*readings_keys, *(each for key in serial_keys for each in (f"%{key.replace(' ', '%')}%", key))]
    query = (
        "SELECT content FROM inspections JOIN documents ON inspection = number "
        f"WHERE id IN ({' UNION '.join(found) or 'NULL'}) "
        f"ORDER BY verdict <> 'fail', number DESC LIMIT {_MOST_UNMIGRATED}"
    )
    return [content for (content,) in here.execute(query, values)]

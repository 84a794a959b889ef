"""A connection to either kind of database, brought up to date on first use."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, NullPool, column, create_engine, event, inspect, select, table
from sqlalchemy.exc import SQLAlchemyError

from camqc.errors import HistoryError
from camqc.history.schema import REVISIONS, VERSION_TABLE
from camqc.history.server import VARIABLE, Server

_LOCK_KEY = int.from_bytes(b"camqc")
_SQLITE_PATIENCE_S = 30
_OLDEST_SQLITE = (3, 25)
_NOT_ALLOWED, _LOCKED = "42501", "55P03"  # PostgreSQL's codes
_DAMAGE = (
    "malformed",
    "not a database",
    "no such table",
    "no such column",
    "no column named",
    "already exists",
    "duplicate column",
)
_one_migration = threading.Lock()  # Alembic keeps its context in a global


class DamagedDatabase(HistoryError):
    pass


class Database:
    """Safe to share between threads. Every failure comes out as a HistoryError."""

    def __init__(self, place: Path | Server) -> None:
        self.place = place
        self.name = str(place) if isinstance(place, Path) else f"The shared database {place.name}"
        self._engine = _sqlite(place) if isinstance(place, Path) else _postgresql(place)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._connected() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction, which waits for any other writer and is committed if the block ends well."""
        with self._connected() as connection:
            _lock(connection)
            yield connection
            connection.commit()

    def close(self) -> None:
        self._engine.dispose()

    def damaged(self, cause: str) -> DamagedDatabase:
        return DamagedDatabase(
            f"{self.name} cannot be used: {cause}. Restore it from a backup, in History or with "
            "`camqc history --restore FILE`, or move it away to start a new one."
        )

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            if isinstance(self.place, Path):
                _refuse_old_sqlite()
                self.place.parent.mkdir(parents=True, exist_ok=True)
            with self._engine.connect() as connection:
                # At every use, since a newer bench may upgrade the server while this one is running.
                if not self._is_current(connection):
                    self._migrate(connection)
                yield connection
        except (SQLAlchemyError, OSError, UnicodeError) as error:
            raise self._explained(error) from None  # the cause may quote the password

    def _is_current(self, connection: Connection) -> bool:
        if not inspect(connection).has_table(VERSION_TABLE):
            return False
        revision = connection.scalar(select(column("version_num")).select_from(table(VERSION_TABLE)))
        if revision is not None and revision not in REVISIONS:
            raise HistoryError(
                f"{self.name} was set up by a newer camqc (revision {revision}). Update camqc on this bench."
            )
        return revision == REVISIONS[-1]

    def _migrate(self, connection: Connection) -> None:
        from alembic import command
        from alembic.config import Config

        if isinstance(self.place, Server):
            encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
            if encoding not in ("UTF8", "SQL_ASCII"):
                raise HistoryError(
                    f"{self.name} is in {encoding}, which cannot hold every name. "
                    "Create it again with ENCODING 'UTF8'."
                )
        connection.rollback()
        config = Config(attributes={"connection": connection})
        folder = Path(__file__).with_name("migrations")
        config.set_main_option("script_location", str(folder).replace("%", "%%"))
        with _one_migration:
            _lock(connection)
            if not self._is_current(connection):  # another bench may have got the lock first
                try:
                    command.upgrade(config, "head")
                except SQLAlchemyError as error:
                    if _code(error) != _NOT_ALLOWED:
                        raise
                    raise HistoryError(
                        f"{self.name} needs its tables made or upgraded, which only its owner may do. Run "
                        f"`camqc history --sync` once with the owner's URL in {VARIABLE}."
                    ) from None
            connection.commit()

    def _explained(self, error: Exception) -> HistoryError:
        cause = str(getattr(error, "orig", None) or getattr(error, "strerror", None) or error)
        cause = cause.strip().partition("\n")[0].rpartition("failed: ")[2].removeprefix("FATAL:").strip(" .")
        if isinstance(self.place, Path):
            if any(words in cause for words in _DAMAGE):
                return self.damaged(cause)
            if "locked" in cause:
                cure = "Close the other program that holds it."
            else:
                cure = "Check that its disk has room and that you may write there."
            return HistoryError(f"{self.name} cannot be used: {cause}. {cure}")
        if self.place.password:
            cause = cause.replace(self.place.password, "***")
        if _code(error) == _LOCKED:
            cause, cure = (
                "another session holds it locked",
                "Try again, or ask its administrator to end that.",
            )
        elif _code(error) == _NOT_ALLOWED:
            cure = "Ask its administrator to grant this user SELECT and INSERT on all its tables."
        else:
            cure = "Check the server, the network and the URL."
        return HistoryError(f"{self.name} cannot be used: {cause}. {cure}")


def _code(error: Exception) -> str | None:
    return getattr(getattr(error, "orig", None), "sqlstate", None)


def _refuse_old_sqlite() -> None:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise HistoryError(
            f"History needs SQLite {'.'.join(map(str, _OLDEST_SQLITE))} or later, and this Python has "
            f"{sqlite3.sqlite_version}. Install a newer Python. Until then, inspections wait in the outbox."
        )


def _lock(connection: Connection) -> None:
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        # A bench that loses its network in mid-write must not hold up the others for long.
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '60s'")
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_LOCK_KEY})")


def _sqlite(path: Path) -> Engine:
    # The driver's own transactions leave out CREATE TABLE and take the lock too late, so `_lock` begins them.
    options: dict[str, Any] = {"timeout": _SQLITE_PATIENCE_S, "isolation_level": None}
    # No connection is kept, so the file may be moved, restored or deleted under a running window.
    engine = create_engine(URL.create("sqlite", database=str(path)), connect_args=options, poolclass=NullPool)
    event.listen(engine, "connect", _make_durable)
    return engine


def _make_durable(connection: sqlite3.Connection, _: object) -> None:
    """A commit is the removal of the journal. Unless that is flushed too, a power cut can undo it."""
    connection.execute("PRAGMA synchronous = EXTRA")
    connection.execute("PRAGMA fullfsync = ON")  # macOS's fsync stops at the drive's cache


def _postgresql(server: Server) -> Engine:
    def connect() -> Any:
        from camqc.history import postgres

        return postgres.connect(server)

    try:
        return create_engine("postgresql+psycopg://", creator=connect, pool_pre_ping=True)
    except ImportError:
        raise HistoryError(
            'A shared database needs the PostgreSQL driver. Install camqc with its "postgres" extra.'
        ) from None

"""A connection to either kind of database, brought up to date on first use."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, column, create_engine, inspect, select, table
from sqlalchemy.exc import SQLAlchemyError

from camqc.errors import HistoryError
from camqc.history.schema import REVISIONS, VERSION_TABLE
from camqc.history.server import Server

_LOCK_KEY = int.from_bytes(b"camqc")
_SQLITE_PATIENCE_S = 30
# A pulled cable gives no refusal, only silence. These end the wait; the URL may override them.
_NETWORK_DEFAULTS = {
    "connect_timeout": "3",
    "tcp_user_timeout": "10000",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "3",
    "application_name": "camqc",
    "client_encoding": "utf8",
}
_one_migration = threading.Lock()  # Alembic keeps its context in a global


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

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            if isinstance(self.place, Path):
                self.place.parent.mkdir(parents=True, exist_ok=True)
            with self._engine.connect() as connection:
                # At every use, since a newer bench may upgrade the server while this one is running.
                if not self._is_current(connection):
                    self._migrate(connection)
                yield connection
        except (SQLAlchemyError, OSError, UnicodeError) as error:
            if isinstance(self.place, Path):
                self.close()  # Windows lets nobody move or restore a file that is held open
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
                command.upgrade(config, "head")
            connection.commit()

    def _explained(self, error: Exception) -> HistoryError:
        cause = str(getattr(error, "orig", None) or getattr(error, "strerror", None) or error)
        cause = cause.strip().partition("\n")[0].rpartition("failed: ")[2].removeprefix("FATAL:").strip(" .")
        if isinstance(self.place, Path):
            if "malformed" in cause or "not a database" in cause:
                cure = "Restore it from a backup, or move it away to start a new one."
            else:
                cure = "Check that its disk has room and that you may write there."
            return HistoryError(f"{self.name} cannot be used: {cause}. {cure}")
        if self.place.password:
            cause = cause.replace(self.place.password, "***")
        return HistoryError(
            f"{self.name} cannot be used: {cause}. Check the server, the network and the URL."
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
    return create_engine(URL.create("sqlite", database=str(path)), connect_args=options)


def _postgresql(server: Server) -> Engine:
    url = URL.create(
        "postgresql+psycopg",
        server.user or None,
        server.password or None,
        server.host or None,
        server.port,
        server.database,
        _NETWORK_DEFAULTS | dict(server.options),
    )
    try:
        return create_engine(url, pool_pre_ping=True)
    except ImportError:
        raise HistoryError(
            'A shared database needs the PostgreSQL driver. Install camqc with its "postgres" extra.'
        ) from None
    except SQLAlchemyError:
        raise HistoryError("The database URL has a host or a port that cannot be read. Correct it.") from None

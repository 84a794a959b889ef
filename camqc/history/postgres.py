"""A connection to PostgreSQL on which nothing waits for ever. It needs no SQLAlchemy."""

import time
from collections.abc import Generator
from typing import Any

import psycopg

from camqc.history.server import Server

_LOCK_PATIENCE_S = 5.0
_SILENCE_S = 20.0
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


class _Connection(psycopg.Connection[Any]):
    """A frozen server's system still answers keepalives, so only the client can end that wait."""

    def wait(self, gen: Generator[Any, Any, Any], *arguments: Any, **options: Any) -> Any:
        return super().wait(self._until_silent(gen), *arguments, **options)

    def _until_silent(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        heard_at = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > _SILENCE_S:
                    self.pgconn.finish()
                    raise psycopg.OperationalError(f"it has said nothing for {_SILENCE_S:g} s")
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value


def libpq_options(server: Server) -> dict[str, Any]:
    """This may ask the keyring."""
    named = {
        "user": server.user,
        "password": server.with_password().password,
        "host": server.host,
        "port": server.port,
        "dbname": server.database,
    }
    return _NETWORK_DEFAULTS | {key: each for key, each in named.items() if each} | dict(server.options)


def connect(server: Server) -> psycopg.Connection[Any]:
    """Raises psycopg.Error or HistoryError."""
    connection = _Connection.connect(psycopg.conninfo.make_conninfo("", **libpq_options(server)))
    try:
        connection.execute(f"SET lock_timeout = {round(1000 * _LOCK_PATIENCE_S)}")
        connection.commit()
    except psycopg.Error:
        connection.close()
        raise
    return connection

"""A few questions to the shared server, for which a verdict waits only briefly."""

import re
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from camqc.errors import HistoryError
from camqc.history.rows import Row
from camqc.history.server import Server

PATIENCE_S = 2.0  # for all the questions together
_REST_S = 20.0  # after a silence, or each file of a batch would wait for it again

_silent_since: dict[Server, float] = {}


class QuickServer:
    """Every failure comes out as a HistoryError, after which it must not be asked again."""

    def __init__(self, server: Server) -> None:
        self._server, self._left_s = server, PATIENCE_S
        self._connection: Any = None
        self._is_empty = False
        self._asking: threading.Thread | None = None
        if time.monotonic() - _silent_since.get(server, -_REST_S) < _REST_S:
            raise self._error()
        try:
            import psycopg  # here, so that the time it takes is not counted against the server
        except ImportError:
            raise self._error() from None
        self._driver = psycopg

    def ask(self, sql: str, values: Mapping[str, Any]) -> list[Row]:
        """On a thread, since the driver's own timeouts are long, and none covers a name server."""
        answers: list[list[Row]] = []

        def work() -> None:
            with suppress(self._driver.Error, OSError, UnicodeError, HistoryError):
                answers.append(self._execute(re.sub(r":(\w+)", r"%(\1)s", sql), values))

        self._asking, start = threading.Thread(target=work, daemon=True), time.monotonic()
        self._asking.start()
        self._asking.join(self._left_s)
        self._left_s -= time.monotonic() - start
        if answers:
            return answers[0]
        if self._asking.is_alive():
            _silent_since[self._server] = time.monotonic()
        raise self._error()

    def close(self) -> None:
        if self._asking and self._asking.is_alive():
            threading.Thread(target=self._close_when_idle, daemon=True).start()
        else:
            self._close_when_idle()

    def _close_when_idle(self) -> None:
        if self._asking:
            self._asking.join()
        if self._connection:
            self._connection.close()

    def _execute(self, sql: str, values: Mapping[str, Any]) -> list[Row]:
        if self._connection is None:
            from camqc.history.postgres import connect

            self._connection = connect(self._server)
            self._connection.row_factory = self._driver.rows.dict_row
            tables = self._connection.execute("SELECT to_regclass('inspections') AS found").fetchone()
            self._is_empty = tables["found"] is None
        return [] if self._is_empty else list(self._connection.execute(sql, values))

    def _error(self) -> HistoryError:
        return HistoryError(f"The shared database {self._server.name} does not answer.")

"""History as its users see it: one list, from the shared server while it answers and else from this bench."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from sqlalchemy import Connection

from camqc.errors import HistoryError, InputError
from camqc.history import outbox, queries, transfer
from camqc.history.check_rows import CheckRow, check_rows
from camqc.history.codec import from_document
from camqc.history.database import Database
from camqc.history.document import lobe_id
from camqc.history.last_problem import note_problem
from camqc.history.search import SHORT_ID, Entry, Search, Tally, count_text
from camqc.history.server import Server, chosen_server
from camqc.history.writing import fetch
from camqc.inspection.record import Record
from camqc.places import data_folder

Result = TypeVar("Result")


@dataclass(frozen=True)
class SyncState:
    server: Server | None = None
    problem: str = ""  # why the server cannot be used
    waiting: int = 0  # records that it has not received
    warnings: tuple[str, ...] = ()  # about single records

    @property
    def summary(self) -> str:
        if not self.problem:
            return f"Shared: {self.server.name}" if self.server else "Kept on this bench"
        count = f"{self.waiting:,} {'inspection waits' if self.waiting == 1 else 'inspections wait'}"
        return f"This bench only{f': {count} to be sent' if self.waiting else ''}"


class History:
    """Call `sync` first, and again to catch up. Any thread may call any method."""

    def __init__(self) -> None:
        self.state = SyncState()
        self._local = Database(data_folder() / "history.sqlite")
        self._shared: Database | None = None
        self._online: Database | None = None

    def collect(self) -> list[str]:
        """The part of `sync` that needs no network. Returns warnings about single records."""
        return self._collect()[0]

    def sync(self) -> SyncState:
        """Raises HistoryError only if this bench's own database cannot be used."""
        server, problem = None, ""
        try:
            server = chosen_server()
        except HistoryError as error:
            problem = str(error)
        try:
            warnings, stuck = self._collect()
        except HistoryError as error:
            note_problem(server, str(error))
            raise
        try:
            warnings += self._deliver(server)
        except HistoryError as error:
            problem, self._online = str(error), None
        note_problem(server, stuck or (problem if server else ""))
        return self._set_state(server, problem, warnings)

    def close(self) -> None:
        for database in filter(None, (self._local, self._shared)):
            database.close()

    def entries(self, search: Search, limit: int | None = None, offset: int = 0) -> list[Entry]:
        return self._read(partial(queries.entries, search=search, limit=limit, offset=offset))

    def tally(self, search: Search) -> Tally:
        return self._read(partial(queries.tally, search=search))

    def part_names(self) -> list[str]:
        return self._read(queries.part_names)

    def check_rows(
        self, search: Search, most_inspections: int, lobes: Sequence[str] = ()
    ) -> Sequence[CheckRow]:
        return self._read(partial(check_rows, search=search, most_inspections=most_inspections, lobes=lobes))

    def open(self, record_id: str) -> Record:
        """With the very result it was stored with. The id of a shaft's lobe gives that lobe alone."""
        with self._local.reading() as here:
            document = fetch(here, record_id)
        document = document or self._read(partial(fetch, record_id=record_id))
        if document is None:
            raise HistoryError(
                f"Record {record_id[:SHORT_ID]} is not on this bench. {self.state.problem}".strip()
            )
        try:
            record = from_document(document)
        except (InputError, LookupError, TypeError, ValueError) as error:
            version = next(iter(document.lobes.values()))["result"]["program_version"]
            raise HistoryError(
                f"Record {record_id[:SHORT_ID]} was stored by camqc {version}, and this one cannot read it "
                f"({error}). Update camqc."
            ) from error
        return next(
            (record.only(lobe) for lobe in record.lobes if lobe_id(document.id, lobe) == record_id), record
        )

    def open_all(
        self, entries: Sequence[Entry], progress: Callable[[float], None] = lambda _: None
    ) -> Iterator[Record]:
        for done, entry in enumerate(entries):
            progress(done / len(entries))
            yield self.open(entry.id)

    def _collect(self) -> tuple[list[str], str]:
        """Warnings, and why the outbox cannot be emptied. A full or read-only disk still allows reading."""
        try:
            return transfer.collect(self._local), ""
        except HistoryError as error:
            with self._local.reading():
                waiting = count_text(len(outbox.waiting()))
            return [f"{error} Kept, but not listed yet: {waiting}."], str(error)

    def _deliver(self, server: Server | None) -> list[str]:
        shared = self._shared
        if shared and shared.place != server:
            shared.close()
            shared = self._shared = self._online = None
        if server is None:
            return []
        shared = self._shared = shared or Database(server)
        warnings = transfer.deliver(self._local, shared, server)
        self._online = shared
        return warnings

    def _read(self, query: Callable[[Connection], Result]) -> Result:
        if shared := self._online:
            try:
                with shared.reading() as there:
                    return query(there)
            except HistoryError as error:
                self._online = None
                self._set_state(self.state.server, str(error), [])
        with self._local.reading() as here:
            return query(here)

    def _set_state(self, server: Server | None, problem: str, warnings: list[str]) -> SyncState:
        waiting = transfer.undelivered(self._local, server) if server and problem else 0
        self.state = state = SyncState(server, problem, waiting, tuple(warnings))
        return state


def try_server(server: Server) -> int:
    """Connects, makes the tables if need be, and returns how many inspections are there."""
    database = Database(server)
    try:
        with database.reading() as there:
            return sum(queries.tally(there, Search()).values())
    finally:
        database.close()

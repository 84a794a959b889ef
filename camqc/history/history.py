"""History as its users see it: one list, from the shared server while it answers and else from this bench."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from sqlalchemy import Connection, text

from camqc.errors import HistoryError, InputError
from camqc.history import collecting, delivering, outbox, queries
from camqc.history.check_rows import CheckRow, check_rows
from camqc.history.codec import from_document
from camqc.history.database import Database
from camqc.history.document import DamagedRecord, Document, NewerFormat, lobe_id
from camqc.history.keeping.faults import ALARM, SERVER, THIS_BENCH
from camqc.history.keeping.watch import look
from camqc.history.keeping.witness import Witness
from camqc.history.last_problem import note_problem
from camqc.history.search import Entry, Search, Tally, count_text
from camqc.history.server import Server, chosen_server
from camqc.history.story.lookup import told
from camqc.history.writing import fetch, last_asked
from camqc.inspection.record import Record
from camqc.inspection.story import SHORT_ID
from camqc.places import database_file

Result = TypeVar("Result")


@dataclass(frozen=True)
class SyncState:
    server: Server | None = None
    problem: str = ""  # why the server cannot be used
    waiting: int = 0  # records that it has not received
    warnings: tuple[str, ...] = ()  # about single records
    alarm: str = ""  # that a database is known to be wrong
    is_stuck: bool = False  # the outbox cannot be emptied

    @property
    def place(self) -> str:
        return f"Shared: {self.server.name}" if self.server else "Kept on this bench"

    @property
    def summary(self) -> str:
        if not self.problem:
            return "Records were changed or removed" if self.alarm else self.place
        count = f"{self.waiting:,} {'inspection waits' if self.waiting == 1 else 'inspections wait'}"
        return f"This bench only{f': {count} to be sent' if self.waiting else ''}"


class History:
    """Call `sync` first, and again to catch up. Any thread may call any method."""

    def __init__(self) -> None:
        self.state = SyncState()
        self._local = Database(database_file())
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
        alarms = []
        try:
            alarms += [ALARM[THIS_BENCH]] * look(self._local, Witness()).is_wrong
        except HistoryError as error:
            warnings.append(str(error))
        try:
            alarms += [ALARM[SERVER]] * self._deliver(server, warnings)
        except HistoryError as error:
            problem, self._online = str(error), None
        note_problem(server, stuck or (problem if server else ""))
        return self._set_state(SyncState(server, problem, 0, tuple(warnings), " ".join(alarms), bool(stuck)))

    def close(self) -> None:
        for database in filter(None, (self._local, self._shared)):
            database.close()

    def entries(self, search: Search, limit: int | None = None, offset: int = 0) -> list[Entry]:
        return self.read(partial(queries.entries, search=search, limit=limit, offset=offset))

    def tally(self, search: Search) -> Tally:
        return self.read(partial(queries.tally, search=search))

    def part_names(self) -> list[str]:
        return self.read(queries.part_names)

    def check_rows(
        self, search: Search, most_inspections: int, lobes: Sequence[str] = ()
    ) -> Sequence[CheckRow]:
        return self.read(partial(check_rows, search=search, most_inspections=most_inspections, lobes=lobes))

    def open(self, record_id: str) -> Record:
        """With the very result it was stored with. The id of a shaft's lobe gives that lobe alone."""
        document = self._document(record_id)
        try:
            record = from_document(document)
        except (InputError, LookupError, TypeError, ValueError) as error:
            version = next(iter(document.lobes.values()))["result"]["program_version"]
            raise HistoryError(
                f"Record {record_id[:SHORT_ID]} was stored by camqc {version}, and this one cannot read it "
                f"({error}). Update camqc."
            ) from error
        record = told(record, document, self._ask_server if self._online or self.state.problem else None)
        return next(
            (record.only(lobe) for lobe in record.lobes if lobe_id(document.id, lobe) == record_id), record
        )

    def open_all(
        self,
        entries: Sequence[Entry],
        progress: Callable[[float], None] = lambda _: None,
        skipped: list[str] | None = None,
    ) -> Iterator[Record]:
        """Given `skipped`, it notes there each record that cannot be opened, and fails only if none can."""
        missed = 0
        for done, entry in enumerate(entries):
            progress(done / len(entries))
            try:
                yield self.open(entry.id)
            except HistoryError as error:
                if skipped is None or (missed := missed + 1) == len(entries):
                    raise
                skipped.append(f"Left out {entry.label}: {error}")

    def asked(self, record_id: str) -> dict[str, Any]:
        """The file and the card's options of the latest `camqc inspect` that gave this record."""
        query = partial(last_asked, record_id=record_id)
        return _ask(self._local, query) or self.read(query)

    def read(self, query: Callable[[Connection], Result]) -> Result:
        """Asks the server while it answers, and else this bench."""
        if shared := self._online:
            try:
                return _ask(shared, query)
            except (DamagedRecord, NewerFormat):
                raise  # the server itself is well
            except HistoryError as error:
                self._online = None
                self._set_state(replace(self.state, problem=str(error), warnings=()))
        return _ask(self._local, query)

    def _document(self, record_id: str) -> Document:
        """This bench's copy, or the server's if that is damaged or absent."""
        query = partial(fetch, record_id=record_id)
        try:
            document = _ask(self._local, query)
        except HistoryError:
            if not (document := self.read(query)):
                raise
        if document := document or self.read(query):
            return document
        raise HistoryError(
            f"Record {record_id[:SHORT_ID]} is not on this bench. {self.state.problem}".strip()
        )

    def _collect(self) -> tuple[list[str], str]:
        """Warnings, and why the outbox cannot be emptied. A full or read-only disk still allows reading."""
        try:
            return collecting.collect(self._local), ""
        except HistoryError as error:
            with self._local.reading():
                waiting = count_text(len(outbox.waiting()))
            return [f"{error} Kept, but not listed yet: {waiting}."], str(error)

    def _deliver(self, server: Server | None, warnings: list[str]) -> bool:
        """Whether the server is known to be wrong."""
        shared = self._shared
        if shared and shared.place != server:
            shared.close()
            shared = self._shared = self._online = None
        if server is None:
            return False
        shared = self._shared = shared or Database(server)
        sighting = delivering.deliver(self._local, shared, Witness(server), warnings)
        self._online = shared
        return sighting.is_wrong

    def _ask_server(self, sql: str, values: Mapping[str, Any]) -> list[dict[str, Any]]:
        if (shared := self._online) is None:
            raise HistoryError(self.state.problem)
        with shared.reading() as there:
            return [dict(row) for row in there.execute(text(sql), values).mappings()]

    def _set_state(self, state: SyncState) -> SyncState:
        if state.server:
            with suppress(HistoryError):  # the list matters more than this count
                state = replace(state, waiting=delivering.undelivered(self._local, Witness(state.server)))
        self.state = state
        return state


def _ask(database: Database, query: Callable[[Connection], Result]) -> Result:
    with database.reading() as connection:
        try:
            return query(connection)
        except InputError:
            raise
        except (ValueError, TypeError) as error:
            raise HistoryError(
                f"{database.name} holds a value that camqc did not write ({error}). Verify History."
            ) from error


def try_server(server: Server) -> int:
    """Connects, makes the tables if need be, and returns how many inspections are there."""
    database = Database(server)
    try:
        with database.reading() as there:
            return sum(queries.tally(there, Search()).values())
    finally:
        database.close()

"""Reading a ledger as it lies in the database, trusting nothing in it."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, TableClause, column, select, table

from camqc.history.database import Database
from camqc.history.keeping.witness import Seen, Witness
from camqc.history.ledger import Kind, LedgerEntry, Place, seal
from camqc.history.schema import inspections, ledger

_AT_ONCE = 900  # SQLite before 3.32 takes 999 values in a statement


class Link(NamedTuple):
    """A row of the ledger."""

    row: Mapping[str, Any]
    seen: Seen | None  # None if it is not as it was sealed
    missing_before: range


def untyped(typed: Table) -> TableClause:
    """Gives values as the driver does: a type would stop at a bad date, and take any number for True."""
    return table(typed.name, *(column(each.name) for each in typed.columns))


@contextmanager
def lenient(connection: Connection) -> Iterator[Connection]:
    """SQLite stores any bytes as text, and Python refuses those that are no UTF-8."""
    driver: Any = connection.connection.driver_connection
    if connection.dialect.name != "sqlite":
        yield connection
        return
    driver.text_factory = lambda text: text.decode(errors="backslashreplace")
    try:
        yield connection
    finally:
        driver.text_factory = str


def links(database: Database, witness: Witness, after: tuple[int, str] = (0, "")) -> Iterator[Link]:
    """From a number and its seal on. It reads in short turns, so that no writer waits for it."""
    entries, rows = untyped(ledger), untyped(inspections)
    query = select(entries, rows.c.serial, rows.c.verdict).outerjoin(rows, rows.c.id == entries.c.record)
    query = query.order_by(entries.c.number).limit(_AT_ONCE)
    number, before = after
    later = query.where(entries.c.number > number) if number else query
    while True:
        with database.reading() as connection, lenient(connection):
            batch = [dict(row) for row in connection.execute(later).mappings()]
        for row in batch:
            missing = range(number + 1, row["number"])
            yield Link(row, _as_sealed(row, None if missing else before, witness), missing)
            if row["number"] > 0:
                number, before = row["number"], row["seal"]
        if len(batch) < _AT_ONCE:
            return
        later = query.where(entries.c.number > batch[-1]["number"])


def accepted_keys(entry: LedgerEntry) -> list[str]:
    return list(json.loads(entry.value)["keys"]) if entry.kind == Kind.ACCEPTED else []


def _as_sealed(row: Mapping[str, Any], before: str | None, witness: Witness) -> Seen | None:
    """`before` is None after a hole in the chain."""
    entry = LedgerEntry(*(row[name] for name in LedgerEntry._fields))
    place = Place(*(row[name] for name in Place._fields))
    try:
        if isinstance(text := row["made_at"], str):
            entry = entry._replace(made_at=datetime.fromisoformat(text))
            if entry.made_at.isoformat(" ", "microseconds") != text:
                return None
        if entry.id != row["id"]:
            return None
    except (ValueError, TypeError, AttributeError):
        return None
    if before is None or not follows(place, row["id"], before):
        # The entry before it may be the faulty one.
        places = witness.places(row["id"])
        if place not in places and (places or before is not None):
            return None
    return Seen(row["id"], entry, place, label(row))


def follows(place: Place, entry_id: str, before: str) -> bool:
    return place.seal == seal(before, entry_id, place.number, place.first_row, place.row_count)


def label(row: Mapping[str, Any]) -> str:
    return ", ".join(str(row[name]) for name in ("serial", "verdict") if row[name])

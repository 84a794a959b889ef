"""The quick look at a database that every sync takes. It sees removals, but only `audit` sees edits."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select

from camqc.history.database import Database
from camqc.history.keeping.chain import accepted_keys, links
from camqc.history.keeping.witness import UNUSED_ROWS, Witness
from camqc.history.ledger import Kind
from camqc.history.schema import documents, inspections, ledger


class Census(NamedTuple):
    """All are zero in a database that is whole."""

    holes: int  # in the ledger
    rows: int  # fewer than were sealed
    documents: int
    old_faults: int  # found when the ledger began


class Sighting(NamedTuple):
    gone: list[str]  # ids of entries, even those whose loss was accepted
    census: Census
    is_wrong: bool


def look(database: Database, witness: Witness) -> Sighting:
    """The witness takes in what is new."""
    notes = witness.notes()  # first, so that another process cannot put them ahead of what is read here
    head = tuple(notes.get("head") or (0, ""))
    with database.reading() as connection:
        count, unused_rows, census = _count(connection)
        goes_on = (
            not head[0]
            or connection.scalar(select(ledger.c.seal).where(ledger.c.number == head[0])) == head[1]
        )
    is_changed = count != notes.get("count", 0)
    is_in_doubt = not goes_on or census.holes != notes.get("holes", 0) or (notes.get("lost") and is_changed)
    if is_in_doubt or is_changed:
        counts = {"count": count, "holes": census.holes}
        notes |= _take_in(database, witness, None if is_in_doubt else head, **counts)
    is_odd = any(census) and list(census) != notes.get("settled")
    is_wrong = bool(is_odd or notes.get("lost") or notes.get("faults"))
    if (is_wrong, unused_rows) != (notes.get("is_wrong"), notes.get("unused_rows")):
        witness.keep(is_wrong=is_wrong, unused_rows=unused_rows)
    return Sighting(notes.get("gone", []), census, is_wrong)


def _take_in(
    database: Database, witness: Witness, after: tuple[int, str] | None, **notes: Any
) -> dict[str, Any]:
    """With no `after` it reads the whole ledger, and notes what that has lost."""
    expected = witness.ids() if after is None else set()
    seen = [link.seen for link in links(database, witness, after or (0, "")) if link.seen]
    if after is None:
        gone = expected - {each.id for each in seen}
        accepted = {key for each in seen for key in accepted_keys(each.entry)}
        notes |= {"head": None, "gone": sorted(gone), "lost": len(gone - accepted)}
    if seen:
        notes["head"] = (seen[-1].place.number, seen[-1].place.seal)
    witness.keep(seen, **notes)
    return notes


def _count(connection: Connection) -> tuple[int, int, Census]:
    """In one statement, so that another process's write falls wholly before it or after."""
    figures = [
        select(func.count()).select_from(ledger),
        select(func.max(ledger.c.number)),
        select(func.sum(ledger.c.row_count)),
        select(func.count()).select_from(inspections),
        select(func.count()).where(ledger.c.kind.in_((str(Kind.GAP), str(Kind.UNREADABLE)))),
    ]
    if connection.dialect.name != "sqlite":  # which would read a page of the disk for each document
        figures += [select(func.count(ledger.c.first_row)), select(func.count()).select_from(documents)]
    row = connection.execute(select(*(each.scalar_subquery() for each in figures))).one()
    count, last, sealed_rows, rows, old_faults, *records = (int(each or 0) for each in row)
    absent = records[0] - records[1] if records else 0
    return (
        count,
        connection.exec_driver_sql(UNUSED_ROWS).scalar_one(),
        Census(last - count, sealed_rows - rows, absent, old_faults),
    )

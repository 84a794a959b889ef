"""Putting back what a database has lost. Each mending, and each loss that is accepted, leaves an entry."""

import json
import platform
from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime

from sqlalchemy import Column, ColumnElement, Connection, delete, func, select

from camqc.history.chunks import chunks
from camqc.history.database import Database
from camqc.history.document import Document
from camqc.history.keeping.chain import follows
from camqc.history.keeping.copies import Documents
from camqc.history.keeping.faults import Fault
from camqc.history.keeping.witness import Seen
from camqc.history.ledger import Kind, LedgerEntry, Place, storable
from camqc.history.rows import row_ids
from camqc.history.schema import checks, documents, inspections, ledger
from camqc.history.writing import PLACE, Stored, add, append, fill, known_entries, put, storing_entries


def put_back(
    database: Database,
    lost: Sequence[Seen],
    find: Documents,
    progress: Callable[[float], None] = lambda _: None,
) -> list[Seen]:
    """Only inserts. An entry returns to its own place in the chain if that is free, and else to the end."""
    back: dict[str, Seen] = {}
    for done, batch in enumerate(parts := list(chunks(lost))):
        progress(done / len(parts))
        records = {each.entry.record for each in batch if each.entry.kind == Kind.JUDGED}
        carried = {record: document for record in records if (document := find(record))}
        with database.writing() as connection:
            known = known_entries(connection, [each.id for each in batch])
            for each in batch:
                record = each.entry.record
                if each.id in known:
                    continue
                if _fits_hole(connection, each):
                    put(connection, each.entry, each.place)
                    if each.place.first_row and record in carried:
                        fill(connection, carried[record], Stored(each.entry, each.place.first_row))
                elif not each.place.rows or record in carried or storing_entries(connection, [record]):
                    add(connection, [each.entry], carried)
                else:
                    continue
                known.add(each.id)
                back[each.id] = each
    return list(back.values())


def refill(database: Database, records: Collection[str], find: Documents) -> list[str]:
    """Only inserts. Returns the records that lacked rows."""
    filled = []
    for record in records:
        if document := find(record):
            with database.writing() as connection:
                stored = storing_entries(connection, [record]).get(record)
                if stored and fill(connection, document, stored):
                    filled.append(record)
    return filled


def rewrite(connection: Connection, document: Document) -> None:
    """Makes a record's rows again. It deletes, which a bench may not do on the server."""
    if not (stored := storing_entries(connection, [document.id]).get(document.id)):
        return
    numbers = {*range(stored.first_row, stored.first_row + document.row_count)}
    strays = select(inspections.c.number).where(inspections.c.id.in_(row_ids(document)))
    numbers.update(connection.scalars(strays.where(~is_sealed(inspections.c.number))))
    for key in (checks.c.inspection, documents.c.inspection, inspections.c.number):
        connection.execute(delete(key.table).where(key.in_(numbers)))
    connection.execute(delete(inspections).where(inspections.c.id.in_(row_ids(document))))
    fill(connection, document, stored)


def is_sealed(number: Column[int]) -> ColumnElement[bool]:
    """Whether an entry claims that row."""
    end = select(ledger.c.first_row + ledger.c.row_count).where(ledger.c.first_row <= number)
    nearest = end.order_by(ledger.c.first_row.desc()).limit(1).correlate(number.table).scalar_subquery()
    return func.coalesce(nearest, number) > number


def note_mending(connection: Connection, why: str, faults: Sequence[str]) -> None:
    _note(connection, Kind.MENDED, f"camqc on {platform.node()}", why, faults=faults)


def note_acceptance(connection: Connection, who: str, why: str, faults: Sequence[Fault]) -> None:
    said = list(dict.fromkeys(each.sentence for each in faults))
    _note(connection, Kind.ACCEPTED, who, why, faults=said, keys=[each.key for each in faults])


def _note(connection: Connection, kind: Kind, who: str, why: str, **value: Sequence[str]) -> None:
    now = datetime.now(UTC).replace(tzinfo=None)
    append(connection, LedgerEntry(str(kind), "", now, json.dumps(value), "", storable(who), storable(why)))


def _fits_hole(connection: Connection, lost: Seen) -> bool:
    number = lost.place.number
    near = select(*PLACE, ledger.c.id).where(ledger.c.number >= number - 1).order_by(ledger.c.number).limit(2)
    rows = {row.number: row for row in connection.execute(near)}
    if number in rows or max(rows, default=0) < number:
        return False
    if (after := rows.get(number + 1)) and not follows(Place(*after[:4]), after.id, lost.place.seal):
        return False
    return follows(lost.place, lost.id, rows[number - 1].seal if number - 1 in rows else "")

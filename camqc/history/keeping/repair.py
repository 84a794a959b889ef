"""Making a whole database right again. Unlike a sync, this deletes what is wrong."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from sqlalchemy import Connection, delete, func, select

from camqc.errors import HistoryError
from camqc.history.chunks import chunks
from camqc.history.database import Database
from camqc.history.keeping.audit import Progress, audit
from camqc.history.keeping.chain import links
from camqc.history.keeping.copies import Documents, unlisted_documents
from camqc.history.keeping.faults import Audit
from camqc.history.keeping.mending import is_sealed, note_mending, put_back, rewrite
from camqc.history.keeping.witness import Seen, Witness
from camqc.history.schema import checks, documents, inspections, ledger
from camqc.history.writing import fetch


class Repaired(NamedTuple):
    added: set[str]
    mended: set[str]
    after: Audit


def repair(
    database: Database, witness: Witness, before: Audit, find: Documents, why: str, progress: Progress
) -> Repaired:
    expected = witness.ids()
    lost = witness.seen(expected - {link.seen.id for link in links(database, witness) if link.seen})
    if not (lost or before.faults or before.accepted):
        return Repaired(set(), set(), before)
    taken_out = _remove_unsound_entries(database, witness, lost)
    back = put_back(database, lost, find, progress)
    # Rows are held against their entries, so only now can every faulty one be found.
    found = audit(database, witness, progress)
    if faulty := (*found.faults, *found.accepted):
        for record in {each.record for each in faulty if each.record}:
            if document := find(record):
                with database.writing() as connection:
                    rewrite(connection, document)
        _remove_leftovers(database)
        found = audit(database, witness, progress)
    left = (*found.faults, *found.accepted)
    keys, records = {each.key for each in left}, {each.record for each in left} - {""}
    cured = [
        each
        for each in (*before.faults, *before.accepted)
        if each.key not in keys and each.record not in records
    ]
    if cured or taken_out:
        with database.writing() as connection:
            note_mending(connection, why, [*dict.fromkeys(each.sentence for each in cured), *taken_out])
        found = audit(database, witness, progress)
    removed = {each.record for each in cured if each.kind == "removed"}
    changed = {each.record for each in cured} - removed - {""}
    added = {each.entry.record for each in back if each.place.rows} | removed
    return Repaired(added - changed - records - {""}, changed, found)


def may_repair(shared: Database) -> bool:
    with shared.reading() as there:
        return bool(there.scalar(select(func.has_table_privilege(inspections.name, "DELETE"))))


def _remove_unsound_entries(database: Database, witness: Witness, lost: Sequence[Seen]) -> list[str]:
    """Makes room for the true ones. One that stored a record stays unless the witness has it."""
    known = {value for each in lost for value in (each.id, each.place.seal)}
    rows = [
        link.row
        for link in links(database, witness)
        if not link.seen and (link.row["first_row"] is None or {link.row["id"], link.row["seal"]} & known)
    ]
    for batch in chunks(rows):
        with database.writing() as connection:
            connection.execute(delete(ledger).where(ledger.c.number.in_([row["number"] for row in batch])))
    return [f"Taken out of the ledger: {json.dumps(row, default=str)}." for row in rows]


def _remove_leftovers(database: Database) -> None:
    """Second copies of a document, and checks that belong to nothing."""
    unlisted = unlisted_documents(database)
    with database.writing() as connection:
        for record, number in unlisted.items():
            if _opens(connection, record):
                connection.execute(delete(documents).where(documents.c.inspection == number))
        number_column = checks.c.inspection
        is_stray = number_column.not_in(select(inspections.c.number)) & ~is_sealed(number_column)
        connection.execute(delete(checks).where(is_stray))


def _opens(connection: Connection, record: str) -> bool:
    with suppress(HistoryError):
        return fetch(connection, record) is not None
    return False

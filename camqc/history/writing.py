"""Putting entries and their documents into a database, and getting them out again."""

import json
import zlib
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from sqlalchemy import Connection, Text, cast, func, insert, select

from camqc.history.document import Document, damaged, dated, unpack
from camqc.history.ledger import Kind, LedgerEntry, Place, seal
from camqc.history.rows import record_rows, row_ids
from camqc.history.schema import RECORD_ID, checks, documents, inspections, ledger
from camqc.inspection.story import SHORT_ID

PLACE = [ledger.c[name] for name in Place._fields]


class Stored(NamedTuple):
    """The entry that stored a record, and where."""

    entry: LedgerEntry
    first_row: int


def add(connection: Connection, entries: Sequence[LedgerEntry], carried: Mapping[str, Document]) -> None:
    """Skips entries that are there already. The connection must be one for `writing`."""
    known = known_entries(connection, [entry.id for entry in entries])
    stored = set(storing_entries(connection, {entry.record for entry in entries}))
    for entry in entries:
        if entry.id in known:
            continue
        known.add(entry.id)
        document = carried.get(entry.record)
        if entry.kind != Kind.JUDGED or document is None or entry.record in stored:
            append(connection, entry)
            continue
        stored.add(entry.record)
        first_row = _first_row(connection, document)
        append(connection, entry, first_row, document.row_count)
        fill(connection, document, Stored(entry, first_row))


def append(
    connection: Connection, entry: LedgerEntry, first_row: int | None = None, row_count: int | None = None
) -> None:
    newest = select(ledger.c.number, ledger.c.seal).order_by(ledger.c.number.desc()).limit(1)
    number, before = connection.execute(newest).first() or (0, "")
    where = (number + 1, first_row, row_count)
    put(connection, entry, Place(*where, seal(before, entry.id, *where)))


def put(connection: Connection, entry: LedgerEntry, place: Place) -> None:
    connection.execute(insert(ledger), entry._asdict() | place._asdict() | {"id": entry.id})


def fill(connection: Connection, document: Document, stored: Stored) -> bool:
    """Inserts whichever of a record's rows are absent, and says whether any was."""
    entry, first_row = stored
    numbers = range(first_row, first_row + document.row_count)
    if any(first_row != each for each in _first_rows(connection, document)):
        return False  # a row was renumbered, which only deleting it can mend
    rows, check_rows = [], []
    for number, (row, own_checks) in zip(numbers, record_rows(document, entry), strict=True):
        rows.append(row | {"number": number})
        check_rows += [each | {"inspection": number} for each in own_checks]
    content = zlib.compress(dated(document, json.loads(entry.value)["judged_at"]), 1)
    was_absent = False
    for table, wanted in (
        (inspections, rows),
        (checks, check_rows),
        (documents, [{"inspection": numbers[-1], "content": content}]),
    ):
        key = list(table.primary_key)
        there = {tuple(row) for row in connection.execute(select(*key).where(key[0].in_(numbers)))}
        if absent := [row for row in wanted if tuple(row[each.name] for each in key) not in there]:
            connection.execute(insert(table), absent)
            was_absent = True
    return was_absent


def known_entries(connection: Connection, ids: Sequence[str]) -> set[str]:
    return set(connection.scalars(select(ledger.c.id).where(ledger.c.id.in_(ids))))


def storing_entries(connection: Connection, records: Collection[str]) -> dict[str, Stored]:
    """For those of these records that have one which is as it was written."""
    made_at = cast(ledger.c.made_at, Text).label("made_at")  # a date that was edited may be none
    columns = [made_at if each.name == "made_at" else each for each in ledger.columns]
    query = select(*columns).where(ledger.c.record.in_(records), ledger.c.first_row.is_not(None))
    found = {}
    for row in connection.execute(query).mappings().all():
        with suppress(ValueError, TypeError):
            if (entry := LedgerEntry.from_plain(dict(row))).id == row["id"]:
                found[entry.record] = Stored(entry, int(row["first_row"]))
    return found


def fetch(connection: Connection, record_id: str) -> Document | None:
    """A lobe's id gives the document of its shaft."""
    owner = connection.scalar(select(RECORD_ID).where(inspections.c.id == record_id))
    query = select(documents.c.content).join(inspections).where(inspections.c.id == owner)
    content = connection.scalar(query)
    return None if content is None else opened(content, str(owner))


def last_asked(connection: Connection, record_id: str) -> dict[str, Any]:
    owner = select(RECORD_ID).where(inspections.c.id == record_id).scalar_subquery()
    query = select(ledger.c.value).where(ledger.c.kind == str(Kind.JUDGED), ledger.c.record == owner)
    values = connection.scalars(query.order_by(ledger.c.made_at.desc(), ledger.c.number.desc())).all()
    return next((facts["asked"] for facts in map(json.loads, values) if "asked" in facts), {})


def opened(content: bytes, record_id: str | None) -> Document:
    source = f"Record {record_id[:SHORT_ID]}" if record_id else "A record"
    try:
        document = unpack(zlib.decompress(content), source)
    except (zlib.error, TypeError) as error:
        raise damaged(source) from error
    if record_id not in (None, document.id):
        raise damaged(source)
    return document


def _first_row(connection: Connection, document: Document) -> int:
    """Numbers are given here, under the lock, so a bench needs no right to a sequence."""
    if found := _first_rows(connection, document):
        return found[0]
    # Those of a removed record stay free for its return.
    sealed = select(ledger.c.first_row + ledger.c.row_count).where(ledger.c.first_row.is_not(None))
    after_sealed = connection.scalar(sealed.order_by(ledger.c.first_row.desc()).limit(1))
    return max(after_sealed or 1, (connection.scalar(select(func.max(inspections.c.number))) or 0) + 1)


def _first_rows(connection: Connection, document: Document) -> list[int]:
    """Where the record begins, by each of its rows that is there."""
    ids = row_ids(document)
    query = select(inspections.c.number, inspections.c.id).where(inspections.c.id.in_(ids))
    return [row.number - ids.index(row.id) for row in connection.execute(query)]

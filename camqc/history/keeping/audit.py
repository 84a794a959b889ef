"""Verifying a whole database: its ledger, each record's rows, and rows that nothing sealed."""

import json
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from datetime import UTC
from pathlib import Path

from sqlalchemy import select

from camqc.errors import HistoryError
from camqc.history import outbox
from camqc.history.chunks import chunks
from camqc.history.database import DamagedDatabase, Database
from camqc.history.keeping.chain import Link, accepted_keys, label, lenient, links, untyped
from camqc.history.keeping.comparing import digest, record_faults, rows_at
from camqc.history.keeping.faults import SERVER, THIS_BENCH, Audit, Fault
from camqc.history.keeping.watch import look
from camqc.history.keeping.witness import Seen, Witness
from camqc.history.ledger import Kind, LedgerEntry
from camqc.history.schema import checks, documents, inspections

Progress = Callable[[float], None]

_ROWS_AT_ONCE = 200


def audit(database: Database, witness: Witness, progress: Progress = lambda _: None) -> Audit:
    """Others may write meanwhile. The witness remembers the outcome, so that later syncs tell it."""
    where = THIS_BENCH if isinstance(database.place, Path) else SERVER
    try:
        found = _audit(database, witness, where, progress)
    except DamagedDatabase as error:
        found = Audit(where, faults=(Fault("changed", "", "", str(error), ""),), is_unreadable=True)
    with suppress(HistoryError):  # a read-only copy can still be verified
        settled = None if found.faults else look(database, witness).census
        witness.keep(
            faults=[each.record for each in found.faults],
            settled=settled,
            is_wrong=bool(found.faults),
            written_off=[each.record for each in found.accepted],
        )
    return found


def _audit(database: Database, witness: Witness, where: str, progress: Progress) -> Audit:
    # Each is read before the place that things move on to, so that nothing in transit seems lost or added.
    posted = outbox.posted() if where == THIS_BENCH else {}
    waiting = {entry.id for entry, _ in outbox.skim()}
    expected = witness.ids()
    numbers = _row_numbers(database)
    chain = list(links(database, witness))
    sound = [link.seen for link in chain if link.seen]
    present = {each.id for each in sound}
    stored = [each for each in sound if each.place.rows]
    lost = witness.seen(expected - present)
    records = {each.entry.record for each in stored}
    faults = [
        *_ledger_faults(chain, lost, witness, present),
        *_old_faults(sound, records),
        *(
            Fault("removed", record, "", "what was stored is in neither ledger nor outbox.", entry_id)
            for entry_id, (record, kind) in posted.items()
            if not (entry_id in present or entry_id in waiting or entry_id in expected)
            and not (kind == Kind.JUDGED and record in records)  # it was inspected again
        ),
        *_stored_faults(database, witness, stored, progress),
    ]
    unsealed = numbers - {number for each in stored for number in each.place.rows}
    faults += _added_rows(database, unsealed, faults)
    accepted = {key for each in sound for key in accepted_keys(each.entry)}
    return Audit(
        where,
        len(stored),
        tuple({each.key: each for each in faults if each.key not in accepted}.values()),
        tuple(note for each in sound if (note := _note(each.entry))),
        f"{sound[-1].place.number}:{sound[-1].place.seal}" if sound else "",
        tuple(each for each in faults if each.key in accepted),
    )


def _row_numbers(database: Database) -> set[object]:
    with database.reading() as connection, lenient(connection):
        # An index that disagrees with its table would hide a record from every search.
        check = "PRAGMA integrity_check(1)" if connection.dialect.name == "sqlite" else "SELECT 'ok'"
        if (said := connection.exec_driver_sql(check).scalar()) != "ok":
            raise database.damaged(" ".join(str(said).split()))
        keys = [
            untyped(table).c[next(iter(table.primary_key)).name] for table in (inspections, checks, documents)
        ]
        return {number for key in keys for number in connection.scalars(select(key).distinct())}


def _ledger_faults(
    chain: Sequence[Link], lost: Sequence[Seen], witness: Witness, present: set[str]
) -> Iterator[Fault]:
    unsound = {link.row["number"]: link.row for link in chain if not link.seen}
    taken = {link.row["number"] for link in chain}
    for each in lost:
        row = unsound.get(each.place.number)
        if row and (
            row["id"] == each.id or row["seal"] == each.place.seal or row["record"] == each.entry.record
        ):
            del unsound[each.place.number]
            detail = f"{_called(each)} in the ledger was edited."
            yield Fault("changed", each.entry.record, each.label, detail, each.id)
        elif each.place.rows:
            yield Fault(
                "removed", each.entry.record, each.label, "its entry is gone from the ledger.", each.id
            )
        else:
            detail = f"{_called(each)} is gone from the ledger."
            yield Fault(
                "changed" if each.entry.record else "removed", each.entry.record, each.label, detail, each.id
            )
    for number, row in unsound.items():
        detail = f"Entry {number} of the ledger ({row['kind']}) was edited or forged."
        yield Fault("changed", str(row["record"]), label(row), detail, digest(row))
    if holes := [link.missing_before for link in chain if link.missing_before]:
        # The witness has named what stood there, or it is back in another place.
        named = {each.place.number for each in (*lost, *witness.seen(present))} - taken
        for hole in holes:
            if len(hole) > len(named) or not named.issuperset(hole):
                detail = f"The ledger lacks its entries {_span(hole[0], hole[-1])}."
                yield Fault("removed", "", "", detail, digest(hole))


def _old_faults(sound: Sequence[Seen], records: Collection[str]) -> Iterator[Fault]:
    for _, entry, _, name in sound:
        if entry.kind == Kind.GAP:
            span = _span(*map(int, entry.value.split()))
            detail = f"Rows were removed before the ledger began: the numbering lacks {span}."
            yield Fault("removed", "", "", detail, digest(entry.value))
        elif entry.kind == Kind.UNREADABLE and entry.record not in records:
            detail = "its document was damaged or gone before the ledger began."
            yield Fault("changed", entry.record, name, detail, digest(entry.record))


def _stored_faults(
    database: Database, witness: Witness, stored: Sequence[Seen], progress: Progress
) -> Iterator[Fault]:
    done, by_record = 0, {each.entry.record: each.id for each in stored}
    for batch in chunks(stored, _ROWS_AT_ONCE, lambda each: len(each.place.rows)):
        progress(done / len(stored))
        done += len(batch)
        with database.reading() as connection:
            found = list(record_faults(connection, batch))
        for fault in found:  # the row's own serial number and verdict may be the very things edited
            seen = witness.seen([by_record[fault.record]])
            yield fault._replace(label=seen[0].label if seen else fault.label)


def _added_rows(database: Database, numbers: Collection[object], named: Sequence[Fault]) -> list[Fault]:
    known, faults = {each.record: each for each in named}, []
    for batch in chunks(sorted(numbers, key=str), _ROWS_AT_ONCE):
        with database.reading() as connection:
            found = rows_at(connection, batch)
        for number in batch:
            key = digest(number, [rows[number] for rows in found.values()])
            if not found[inspections.name][number]:
                detail = (
                    f"Checks or a document were left or added under number {number}, which no record has."
                )
                faults.append(Fault("added", "", "", detail, key))
                continue
            (row,) = found[inspections.name][number]
            record = str(row["shaft"] or row["id"])
            if record in known:  # said once, but accepted only as these rows now stand
                faults.append(known[record]._replace(key=key))
            else:
                faults.append(Fault("added", record, label(row), "no entry of the ledger seals it.", key))
    return faults


def _called(seen: Seen) -> str:
    entry = seen.entry
    if entry.kind == Kind.JUDGED:
        return f"its judging of {_day(entry)}"
    return f"{'its' if entry.record else 'An'} entry of {_day(entry)} ({entry.kind})"


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first} to {last}"


def _note(entry: LedgerEntry) -> str:
    if entry.kind not in (Kind.MENDED, Kind.ACCEPTED):
        return ""
    said = json.loads(entry.value)["faults"]
    more = f" And {len(said) - 3:,} more." * (len(said) > 3)
    return (
        f"{entry.kind.capitalize()} on {_day(entry)} by {entry.who} ({entry.why}). {' '.join(said[:3])}{more}"
    )


def _day(entry: LedgerEntry) -> str:
    return f"{entry.made_at.replace(tzinfo=UTC):%Y-%m-%d %H:%M %Z}"

"""From this bench's database to the server. It only inserts there, and sending twice is harmless."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select

from camqc.errors import HistoryError
from camqc.history.chunks import chunks
from camqc.history.database import Database
from camqc.history.keeping.chain import links
from camqc.history.keeping.copies import documents_in
from camqc.history.keeping.mending import note_mending, put_back, refill
from camqc.history.keeping.watch import Sighting, look
from camqc.history.keeping.witness import Witness
from camqc.history.ledger import TRAVELLING, Kind, LedgerEntry
from camqc.history.schema import documents, inspections, ledger
from camqc.history.search import count_text
from camqc.history.writing import add, fetch, known_entries, storing_entries
from camqc.inspection.story import SHORT_ID


class _Mark(NamedTuple):
    """How far this bench's ledger has been sent. The witness sees to it that the server keeps that."""

    number: int = 0
    seal: str = ""
    entries: int = 0  # up to there, which shows one that has come back into a hole
    unsent: Sequence[dict[str, Any]] = ()  # entries whose records are damaged here


def deliver(local: Database, shared: Database, witness: Witness, warnings: list[str]) -> Sighting:
    """Sends what the server lacks. Adds to `warnings`, and returns how the server then stands."""
    sighting, notes = look(shared, witness), witness.notes()
    is_written = False
    # A loss that was accepted is tried once, and again after a restore.
    is_untried = sighting.gone != notes.get("tried", []) or not notes.get("sent")
    if sighting.is_wrong or (is_untried and (sighting.gone or any(sighting.census))):
        warnings += _send_again(local, shared, witness, sighting.gone, notes.get("faults", []))
        witness.keep(tried=sighting.gone)
        is_written = True
    with local.reading() as here:
        mark = _mark(here, witness)
    own, written_off = Witness(), Witness().notes().get("written_off", ())
    unsent = _send(local, shared, list(map(LedgerEntry.from_plain, mark.unsent)), written_off, warnings)
    sent = mark
    for batch in chunks(links(local, own, (mark.number, mark.seal))):
        # An entry that was edited here goes as the witness has it.
        seen = [link.seen or next(iter(own.seen([link.row["id"]])), None) for link in batch]
        entries = [each.entry for each in seen if each and each.entry.kind in TRAVELLING]
        unsent += _send(local, shared, entries, written_off, warnings)
        sent = _Mark(batch[-1].row["number"], str(batch[-1].row["seal"]), sent.entries + len(batch))
    sent = sent._replace(unsent=[each.plain() for each in unsent])
    if is_written or list(sent) != notes.get("sent"):
        sighting = look(shared, witness)
        witness.keep(sent=sent)
    return sighting


def undelivered(local: Database, witness: Witness) -> int:
    with local.reading() as here:
        mark = _mark(here, witness)
        later = select(func.count(ledger.c.first_row)).where(ledger.c.number > mark.number)
        return len({each["record"] for each in mark.unsent}) + here.execute(later).scalar_one()


def _send(
    local: Database,
    shared: Database,
    entries: Sequence[LedgerEntry],
    written_off: Collection[str],
    warnings: list[str],
) -> list[LedgerEntry]:
    """Returns those that must wait until their record is restored, unless its loss has been accepted."""
    unsent = []
    for batch in chunks(entries):
        with shared.reading() as there:
            known = known_entries(there, [each.id for each in batch])
            lacking = [each for each in batch if each.id not in known]
            judged = {each.record for each in lacking if each.kind == Kind.JUDGED}
            wanted = judged - set(storing_entries(there, judged))
        carried = {}
        with local.reading() as here:
            for record in wanted:
                try:
                    if document := fetch(here, record):
                        carried[record] = document
                except HistoryError as error:
                    warnings += [str(error)] * (record not in written_off)
        held = [each for each in lacking if each.kind == Kind.JUDGED and each.record in wanted - set(carried)]
        if ready := [each for each in lacking if each not in held]:
            with shared.writing() as there:
                add(there, ready, carried)
        unsent += [each for each in held if each.record not in written_off]
    return unsent


def _send_again(
    local: Database, shared: Database, witness: Witness, lost: Sequence[str], faulty: Sequence[str]
) -> list[str]:
    find = documents_in(local)
    back = put_back(shared, witness.seen(lost), find)
    own = inspections.c.number.between(ledger.c.first_row, ledger.c.first_row + ledger.c.row_count - 1)
    rows = select(func.count()).where(own).correlate(ledger).scalar_subquery()
    document = select(documents.c.inspection).where(
        documents.c.inspection == ledger.c.first_row + ledger.c.row_count - 1
    )
    short = select(ledger.c.record).where(
        ledger.c.first_row.is_not(None), ~document.exists() | (rows < ledger.c.row_count)
    )
    with shared.reading() as there:
        lacking = there.scalars(short).all()
    records = dict.fromkeys(
        [*(each.entry.record for each in back), *refill(shared, {*lacking, *faulty}, find)]
    )
    if not records:
        return []
    said = [f"Record {each[:SHORT_ID]} was put back." if each else "A note was put back." for each in records]
    with shared.writing() as there:
        note_mending(there, "sent again", said)
    return [
        f"{shared.name} had lost all or part of {count_text(len(records))}. This bench has sent that again."
    ]


def _mark(here: Connection, witness: Witness) -> _Mark:
    """None of it counts if this bench's ledger is no longer the one that was sent."""
    mark = _Mark(*witness.notes().get("sent") or ())
    is_same = here.scalar(select(ledger.c.seal).where(ledger.c.number == mark.number)) == mark.seal
    return mark if is_same and _count_to(here, mark.number) == mark.entries else _Mark()


def _count_to(here: Connection, number: int) -> int:
    later = select(func.count()).where(ledger.c.number > number).scalar_subquery()
    return int(
        here.execute(select(select(func.count()).select_from(ledger).scalar_subquery() - later)).scalar_one()
    )

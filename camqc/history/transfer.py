"""Moving entries and their records on: from the outbox to this bench's database, and from that to the server.

Each step adds before it removes or marks, and adding twice is harmless, so a crash at any point loses
nothing and doubles nothing.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from camqc.errors import HistoryError
from camqc.history import outbox
from camqc.history.batches import batches
from camqc.history.chain import links
from camqc.history.copies import documents_in
from camqc.history.database import Database
from camqc.history.document import Document, NewerFormat
from camqc.history.ledger import TRAVELLING, Kind, LedgerEntry
from camqc.history.mending import note_mending, put_back, refill, rewrite
from camqc.history.schema import documents, inspections, ledger
from camqc.history.search import SHORT_ID, count_text
from camqc.history.watch import Sighting, look
from camqc.history.witness import Seen, Witness
from camqc.history.writing import add, fetch, known_entries, storing_entries


class _Mark(NamedTuple):
    """How far this bench's ledger has been sent. The witness sees to it that the server keeps that."""

    number: int = 0
    seal: str = ""
    entries: int = 0  # up to there, which shows one that has come back into a hole
    unsent: int = 0  # the number of the first that could not be sent
    unsent_records: int = 0


def collect(local: Database) -> list[str]:
    """Empties the outbox. Returns what is wrong with any file that could not be taken."""
    problems: list[str] = []
    for paths in batches(outbox.waiting()):
        taken = list(_read(paths, problems))
        carried = {document.id: document for _, _, document in taken if document}
        with local.writing() as connection:
            repeats = storing_entries(connection, carried)
            add(
                connection, sorted((entry for _, entry, _ in taken), key=lambda entry: entry.made_at), carried
            )
            for record in repeats:
                _replace_if_lost(connection, carried[record])
        for path, _, _ in taken:
            with suppress(OSError):  # it is taken again next time, to no effect
                path.unlink()
    return problems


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
        start = mark.unsent - 1 if mark.unsent else mark.number
        before = here.scalar(select(ledger.c.seal).where(ledger.c.number == start)) or ""
        count = _count_to(here, start)
    sent, unsent = mark, list[Seen]()
    for batch in batches(links(local, Witness(), (start, before))):
        count += len(batch)
        travelling = [link.seen for link in batch if link.seen and link.seen.entry.kind in TRAVELLING]
        unsent += _send(local, shared, travelling, warnings)
        first = unsent[0].place.number if unsent else 0
        records = len({each.entry.record for each in unsent})
        sent, is_written = (
            _Mark(batch[-1].row["number"], str(batch[-1].row["seal"]), count, first, records),
            True,
        )
    if is_written:
        sighting = look(shared, witness)
    if list(sent) != notes.get("sent"):
        witness.keep(sent=sent)
    return sighting


def undelivered(local: Database, witness: Witness) -> int:
    with local.reading() as here:
        mark = _mark(here, witness)
        later = select(func.count(ledger.c.first_row)).where(ledger.c.number > mark.number)
        return mark.unsent_records + here.execute(later).scalar_one()


def _send(local: Database, shared: Database, batch: Sequence[Seen], warnings: list[str]) -> list[Seen]:
    """Returns those that must wait until their record is restored."""
    with shared.reading() as there:
        known = known_entries(there, [each.id for each in batch])
        lacking = [each for each in batch if each.id not in known]
        judged = {each.entry.record for each in lacking if each.entry.kind == Kind.JUDGED}
        wanted = judged - set(storing_entries(there, judged))
    carried = {}
    with local.reading() as here:
        for record in wanted:
            try:
                if document := fetch(here, record):
                    carried[record] = document
            except HistoryError as error:
                warnings.append(str(error))
    absent = wanted - set(carried)
    unsent = [each for each in lacking if each.entry.kind == Kind.JUDGED and each.entry.record in absent]
    if entries := [each.entry for each in lacking if each not in unsent]:
        with shared.writing() as there:
            add(there, entries, carried)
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


def _replace_if_lost(connection: Connection, document: Document) -> None:
    with suppress(HistoryError):
        if fetch(connection, document.id):
            return
    rewrite(connection, document)
    note_mending(connection, "inspected again", [f"Record {document.id[:SHORT_ID]} was damaged or gone."])


def _read(paths: Sequence[Path], problems: list[str]) -> Iterator[tuple[Path, LedgerEntry, Document | None]]:
    for path in paths:
        try:
            yield path, *outbox.read(path)
        except FileNotFoundError:
            continue  # another process has just taken it
        except OSError as error:
            problems.append(f"{path} cannot be read: {error.strerror}.")
        except NewerFormat as error:
            problems.append(str(error))
        except HistoryError:
            aside = path.with_suffix(".damaged")
            problems.append(
                f"A stored inspection is damaged, and was set aside as {aside}. Inspect it again."
            )
            with suppress(OSError):
                path.replace(aside)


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

"""Verifying History, backing it up, restoring it, and going on after a loss."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from datetime import datetime
from pathlib import Path

from sqlalchemy import select

from camqc.errors import HistoryError, InputError
from camqc.files.atomic import flush_folder, write_error
from camqc.history import collecting, delivering
from camqc.history.database import Database
from camqc.history.keeping.audit import Progress, audit
from camqc.history.keeping.backup import opened_backup, save_backup
from camqc.history.keeping.chain import links
from camqc.history.keeping.copies import documents_in
from camqc.history.keeping.faults import ALARM, THIS_BENCH, Verification
from camqc.history.keeping.mending import (
    note_acceptance,
)
from camqc.history.keeping.repair import Repaired, may_repair, repair
from camqc.history.keeping.watch import look
from camqc.history.keeping.witness import Seen, Witness
from camqc.history.schema import ledger
from camqc.history.search import count_text
from camqc.history.server import Server, chosen_server
from camqc.places import database_file


def verify(progress: Progress = lambda _: None, *, with_server: bool = True) -> Verification:
    """Nothing is sent first, since that would mend the server before anyone had seen the fault."""
    with closing(Database(database_file())) as local:
        with suppress(HistoryError):  # the audit says what is wrong
            collecting.collect(local)
        here = audit(local, Witness(), progress)
    try:
        if not with_server or (server := chosen_server()) is None:
            return Verification((here,))
        with closing(Database(server)) as shared:
            return Verification((here, audit(shared, Witness(server), progress)))
    except HistoryError as error:
        return Verification((here,), f"The shared database was NOT verified. {error}")


def back_up(path: Path) -> tuple[str, str]:
    """What was done, and a warning or ""."""
    with closing(Database(database_file())) as local:
        with suppress(HistoryError):  # the backup takes the outbox too
            collecting.collect(local)
        sighting = look(local, Witness())
        is_only_copy = (
            path.is_file() and path.stat().st_size and not _records_in_backup(path) <= _records(local)
        )
    alarm = ALARM[THIS_BENCH] if sighting.is_wrong else ""
    if is_only_copy or (alarm and path.exists()):
        problem = alarm or "This bench's History lacks records that are in that file."
        raise InputError(
            f"{problem} {path} may hold the only copy, so it was not replaced. "
            "Restore from it, or choose another name."
        )
    return f"Backed up {count_text(save_backup(path, sighting.gone))} to {path}.", alarm


def restore(path: Path | None, progress: Progress = lambda _: None) -> tuple[str, Verification]:
    """Adds and mends, from the records themselves, the backup and the server. Returns what it did."""
    witness, said, why = Witness(), [], f"restored from {path.name}" if path else "restored"
    with ExitStack() as stack:
        local = stack.enter_context(closing(Database(database_file())))
        sources, offered = [local], list[Seen]()
        if path:
            backup, its_witness = stack.enter_context(opened_backup(path))
            offered += [*_sound_entries(backup, its_witness), *its_witness.seen(its_witness.ids())]
            sources.append(backup)
        before = audit(local, witness, progress)
        if before.is_unreadable:
            sources.append(aside := stack.enter_context(closing(Database(_set_aside(database_file())))))
            said.append(f"The damaged database was set aside as {aside.name}.")
            with suppress(HistoryError):
                offered.extend(_sound_entries(aside, witness))
        # From here on these count as lost until they are back, so a restore that is cut short shows.
        witness.keep(offered, holes=None)
        witness.forget_deliveries()
        shared = _answering_server(stack)
        find = documents_in(*sources, *filter(None, [shared]))
        done = [repair(local, witness, before, find, why, progress)]
        collecting.collect(local)
        if shared and isinstance(shared.place, Server):
            its_witness = Witness(shared.place)
            delivering.deliver(local, shared, its_witness, said)
            there = audit(shared, its_witness, progress)
            is_owner = may_repair(shared)
            done.append(
                repair(shared, its_witness, there, find, why, progress)
                if is_owner
                else Repaired(set(), set(), there)
            )
    added = len({record for each in done for record in each.added})
    mended = len({record for each in done for record in each.mended})
    said.append(f"Put back {count_text(added)}, and mended {mended:,}.")
    return " ".join(said), Verification(tuple(each.after for each in done))


def accept_loss(who: str, why: str) -> Verification:
    """The faults that stand now no longer fail verifying, which names them in a note for ever."""
    if not (who.strip() and why.strip()):
        raise InputError("Accepting a loss needs a name and a reason, which are kept with it.")
    found = verify()
    if found.problem or not found.faults:
        raise InputError(found.problem or "History is as it was stored, so there is no loss to accept.")
    for each in found.audits:
        if mendable := [fault for fault in each.faults if fault.has_document or each.is_unreadable]:
            raise InputError(
                f"{mendable[0].sentence} That can be mended, so it was not accepted. {each.cure}"
            )
    for each, place in zip(found.audits, (database_file(), chosen_server()), strict=False):
        if each.faults and place:
            with closing(Database(place)) as database, database.writing() as connection:
                note_acceptance(connection, who.strip(), why.strip(), each.faults)
    return verify()


def _answering_server(stack: ExitStack) -> Database | None:
    with suppress(HistoryError):
        if server := chosen_server():
            shared = stack.enter_context(closing(Database(server)))
            with shared.reading():
                return shared
    return None


def _records_in_backup(path: Path) -> set[str]:
    with opened_backup(path) as (backup, _):
        return _records(backup)


def _records(database: Database) -> set[str]:
    with database.reading() as connection:
        return set(connection.scalars(select(ledger.c.record).where(ledger.c.first_row.is_not(None))))


def _sound_entries(database: Database, witness: Witness) -> Iterator[Seen]:
    return (link.seen for link in links(database, witness) if link.seen)


def _set_aside(path: Path) -> Path:
    aside = path.with_name(f"history-damaged-{datetime.now():%Y%m%d-%H%M%S-%f}.sqlite")
    try:
        with suppress(FileNotFoundError):  # or SQLite would play it into the new database
            path.with_name(f"{path.name}-journal").replace(aside.with_name(f"{aside.name}-journal"))
        path.replace(aside)
    except OSError as error:
        raise write_error(aside, error) from error
    flush_folder(path.parent)
    return aside

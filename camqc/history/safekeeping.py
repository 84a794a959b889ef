"""Verifying History, backing it up, restoring it, and going on after a loss."""

from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from datetime import datetime
from pathlib import Path

from camqc.errors import HistoryError, InputError
from camqc.files.atomic import flush_folder, write_error
from camqc.history import transfer
from camqc.history.audit import Progress, audit
from camqc.history.backup import opened_backup, save_backup
from camqc.history.chain import links
from camqc.history.database import Database
from camqc.history.faults import ALARM, THIS_BENCH, Audit, Verification
from camqc.history.mending import (
    documents_in,
    note_acceptance,
    note_mending,
    put_back,
    remove_unsound_entries,
    rewrite,
)
from camqc.history.places import database_file
from camqc.history.search import count_text
from camqc.history.server import chosen_server
from camqc.history.watch import look
from camqc.history.witness import Seen, Witness


def verify(progress: Progress = lambda _: None) -> Verification:
    """Nothing is sent first, since that would mend the server before anyone had seen the fault."""
    with closing(Database(database_file())) as local:
        with suppress(HistoryError):  # the audit says what is wrong
            transfer.collect(local)
        here = audit(local, Witness(), progress)
    try:
        if (server := chosen_server()) is None:
            return Verification((here,))
        with closing(Database(server)) as shared:
            return Verification((here, audit(shared, Witness(server), progress)))
    except HistoryError as error:
        return Verification((here,), f"The shared database was NOT verified. {error}")


def back_up(path: Path) -> tuple[str, str]:
    """What was done, and a warning or ""."""
    with closing(Database(database_file())) as local:
        sighting = look(local, Witness())
    alarm = ALARM[THIS_BENCH] if sighting.is_wrong else ""
    if alarm and path.exists():
        raise InputError(
            f"{alarm} {path} may hold the only copy, so it was not replaced. "
            "Restore from it, or choose another name."
        )
    return f"Backed up {count_text(save_backup(path, sighting.lost))} to {path}.", alarm


def restore(path: Path | None, progress: Progress = lambda _: None) -> tuple[str, Verification]:
    """Adds and mends, from the records themselves, the backup and the server. Returns what it did."""
    witness, said = Witness(), []
    with ExitStack() as stack:
        local = stack.enter_context(closing(Database(database_file())))
        sources, offered = [local], list[Seen]()
        if path:
            database_file().parent.mkdir(parents=True, exist_ok=True)
            backup, its_witness = stack.enter_context(opened_backup(path))
            offered = [link.seen for link in links(backup, its_witness) if link.seen]
            offered += its_witness.seen(its_witness.ids())
            sources.append(backup)
        before = audit(local, witness)
        if before.is_unreadable:
            aside = stack.enter_context(closing(Database(_set_aside(database_file()))))
            said.append(f"The damaged database was set aside as {aside.name}.")
            sources.append(aside)
            with suppress(HistoryError):
                offered.extend(link.seen for link in links(aside, witness) if link.seen)
        with suppress(HistoryError):
            if server := chosen_server():
                shared = stack.enter_context(closing(Database(server)))
                with shared.reading():
                    sources.append(shared)
        # From here on these count as lost until they are back, so a restore that is cut short shows.
        witness.keep(offered, holes=None)
        transfer.collect(local)
        added, mended = _mend(
            local, witness, sources, before, f"restored from {path.name}" if path else "restored", progress
        )
        witness.forget_deliveries()
        look(local, witness)
        after = audit(local, witness)
    return " ".join([*said, f"Put back {count_text(added)}, and mended {mended:,}."]), Verification((after,))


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


def _mend(
    local: Database,
    witness: Witness,
    sources: Sequence[Database],
    before: Audit,
    why: str,
    progress: Progress,
) -> tuple[int, int]:
    find = documents_in(*sources)
    expected = witness.ids()
    lost = witness.seen(expected - {link.seen.id for link in links(local, witness) if link.seen})
    taken_out = remove_unsound_entries(local, witness, lost)
    back = put_back(local, lost, find, progress)
    # Rows are held against their entries, so only now can every faulty one be found.
    found = audit(local, witness)
    faulty = {each.record: each for each in (*found.faults, *found.accepted) if each.record}
    old = [each.entry.record for each in back if each.place.rows]
    for record in faulty:
        if document := find(record):
            with local.writing() as connection:
                rewrite(connection, document)
    after = audit(local, witness) if faulty else found
    left = {each.key for each in (*after.faults, *after.accepted)}
    cured = [each for each in (*before.faults, *faulty.values()) if each.key not in left]
    if cured or taken_out:
        with local.writing() as connection:
            note_mending(connection, why, [*dict.fromkeys(each.sentence for each in cured), *taken_out])
    added = {*old} | {each.record for each in cured if each.kind == "removed" and each.record}
    return len(added), len({each.record for each in cured if each.record} - added)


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

"""Storing a record. This is on the path of `camqc inspect`, so it opens no database."""

from collections.abc import Mapping
from typing import Any

from camqc.errors import HistoryError, InputError
from camqc.history import outbox, sender
from camqc.history.codec import to_document
from camqc.history.judging import judging
from camqc.history.last_problem import last_problem
from camqc.history.ledger import LedgerEntry
from camqc.history.server import chosen_server
from camqc.inspection.record import Record
from camqc.inspection.story import Amendment
from camqc.places import witness_file

_MOST_WAITING = 25  # few enough that History opens at once


def store(record: Record, asked: Mapping[str, Any] | None = None) -> str:
    """Raises InputError if the record is not safe on disk. What it returns warns only of a delay.

    `asked` is what shaped the command's JSON besides the record. It is sealed, but is no part of the id.
    """
    document = to_document(record)
    try:
        outbox.post(document, judging(document, record, asked))
    except InputError as error:
        raise InputError(f"This inspection is NOT stored in history. {error}") from error
    return " ".join(filter(None, (_alarm(), _send_on())))


def amend(amendment: Amendment) -> str:
    """As `store`. The id must be a whole one, and a shaft's rather than its lobe's."""
    try:
        outbox.post_entry(LedgerEntry.of(amendment))
    except InputError as error:
        raise InputError(f"This change is NOT stored in history. {error}") from error
    return _send_on()


def _alarm() -> str:
    if not witness_file().exists():
        return ""
    from camqc.history.keeping.faults import ALARM, THIS_BENCH
    from camqc.history.keeping.witness import seems_wrong

    return f"This inspection is stored. {ALARM[THIS_BENCH]} Verify History to see which." * seems_wrong()


def _send_on() -> str:
    try:
        server = chosen_server()
    except HistoryError as error:
        return f"Stored on this bench only. {error}"
    if server is None and len(outbox.waiting()) < _MOST_WAITING:
        return ""
    problem = last_problem(server)
    try:
        sender.start()
    except OSError as error:
        problem = f"The sender cannot start ({error.strerror}). Run: camqc history --sync"
    return problem and f"Stored on this bench, and waiting to go on. The last try ended with: {problem}"

"""Storing a record. This is on the path of `camqc inspect`, so it opens no database."""

from camqc.errors import HistoryError, InputError
from camqc.history import outbox, sender
from camqc.history.codec import to_document
from camqc.history.last_problem import last_problem
from camqc.history.server import chosen_server
from camqc.inspection.record import Record

_MOST_WAITING = 25  # few enough that History opens at once


def store(record: Record) -> str:
    """Raises InputError if the record is not safe on disk. What it returns warns only of a delay."""
    try:
        outbox.post(to_document(record))
    except InputError as error:
        raise InputError(f"This inspection is NOT stored in history. {error}") from error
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

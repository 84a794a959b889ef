"""Storing an inspection. This is on the path of `camqc inspect`, so it opens no database."""

from camqc.errors import CamqcError, HistoryError, InputError
from camqc.history import outbox, sender
from camqc.history.codec import to_document
from camqc.history.last_problem import last_problem
from camqc.history.server import chosen_server
from camqc.inspection.result import Inspection

_MOST_WAITING = 25  # few enough that History opens at once


def store(inspection: Inspection) -> str:
    """Returns a warning to show beside the verdict, or "" if all is well."""
    try:
        return keep(inspection)
    except CamqcError as error:
        return str(error)


def keep(inspection: Inspection) -> str:
    """As `store`, but raises InputError if the inspection is not safe on disk. A warning is only a delay."""
    try:
        outbox.post(to_document(inspection))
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

"""From the outbox to this bench's database.

A file goes only after its commit, and adding twice is harmless, so a crash loses nothing and doubles nothing.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from sqlalchemy import Connection

from camqc.errors import HistoryError
from camqc.history import outbox
from camqc.history.chunks import chunks
from camqc.history.database import Database
from camqc.history.document import Document, NewerFormat
from camqc.history.keeping.mending import note_mending, rewrite
from camqc.history.ledger import LedgerEntry
from camqc.history.writing import add, fetch, storing_entries
from camqc.inspection.story import SHORT_ID


def collect(local: Database) -> list[str]:
    """Empties the outbox. Returns what is wrong with any file that could not be taken."""
    problems: list[str] = []
    for paths in chunks(outbox.waiting()):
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

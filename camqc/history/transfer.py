"""Moving records on: from the outbox to this bench's database, and from that to the server.

Each step adds before it removes or marks, and adding twice is harmless, so a crash at any point loses
nothing and doubles nothing.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from sqlalchemy import func, select

from camqc.errors import HistoryError
from camqc.history import outbox
from camqc.history.database import Database
from camqc.history.document import Document, NewerFormat
from camqc.history.ledger import TRAVELLING, Kind, LedgerEntry
from camqc.history.schema import ledger
from camqc.history.server import Server
from camqc.history.writing import ENTRY, add, fetch

_AT_ONCE = 50


def collect(local: Database) -> list[str]:
    """Empties the outbox. Returns what is wrong with any file that could not be taken."""
    problems: list[str] = []
    paths = outbox.waiting()
    for start in range(0, len(paths), _AT_ONCE):
        records = dict(_read(paths[start : start + _AT_ONCE], problems))
        with local.writing() as connection:
            entries = sorted((entry for entry, _ in records.values()), key=lambda entry: entry.made_at)
            add(connection, entries, {each.id: each for _, each in records.values() if each})
        for path in records:
            with suppress(OSError):  # it is taken again next time, to no effect
                path.unlink()
    return problems


def deliver(local: Database, shared: Database, server: Server) -> list[str]:
    """Sends what the server lacks. Returns what is wrong with any record that could not be sent."""
    problems: list[str] = []
    with shared.reading() as there:
        known = set(there.scalars(select(ledger.c.id)))
    with local.reading() as here:
        rows = here.execute(select(*ENTRY).where(ledger.c.kind.in_(TRAVELLING)).order_by(ledger.c.number))
        lacking = [entry for row in rows if (entry := LedgerEntry(*row)).id not in known]
    for start in range(0, len(lacking), _AT_ONCE):
        batch = lacking[start : start + _AT_ONCE]
        records = _fetch_all(local, [each.record for each in batch if each.kind == Kind.JUDGED], problems)
        with shared.writing() as there:
            add(there, batch, {each.id: each for each in records})
    return problems


def undelivered(local: Database, server: Server) -> int:
    with local.reading() as here:
        return here.scalar(select(func.count(ledger.c.first_row))) or 0


def _read(
    paths: Sequence[Path], problems: list[str]
) -> Iterator[tuple[Path, tuple[LedgerEntry, Document | None]]]:
    for path in paths:
        try:
            yield path, outbox.read(path)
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


def _fetch_all(local: Database, ids: Sequence[str], problems: list[str]) -> list[Document]:
    records = []
    with local.reading() as here:
        for record_id in ids:
            try:
                records.append(fetch(here, record_id))
            except NewerFormat:
                raise  # a newer camqc will send it, so the mark must not move past it
            except HistoryError as error:
                problems.append(str(error))
    return [record for record in records if record]

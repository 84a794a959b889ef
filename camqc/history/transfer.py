"""Moving records on: from the outbox to this bench's database, and from that to the server.

Each step adds before it removes or marks, and adding twice is harmless, so a crash at any point loses
nothing and doubles nothing.
"""

import platform
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, func, insert, select

from camqc.errors import HistoryError
from camqc.history import outbox
from camqc.history.database import Database
from camqc.history.document import Document, NewerFormat, fingerprint, unpack
from camqc.history.schema import IS_RECORD, deliveries, inspections
from camqc.history.server import Server
from camqc.history.writing import add, fetch, known_ids

_AT_ONCE = 50


class _Mark(NamedTuple):
    id: str
    judged_at: datetime  # tells the record from the same one stored again in a new database


def collect(local: Database) -> list[str]:
    """Empties the outbox. Returns what is wrong with any file that could not be taken."""
    problems: list[str] = []
    paths = outbox.waiting()
    for start in range(0, len(paths), _AT_ONCE):
        records = dict(_read(paths[start : start + _AT_ONCE], problems))
        with local.writing() as connection:
            add(connection, sorted(records.values(), key=lambda record: record.judged_at))
        for path in records:
            with suppress(OSError):  # it is taken again next time, to no effect
                path.unlink()
    return problems


def deliver(local: Database, shared: Database, server: Server) -> list[str]:
    """Sends what the server lacks. Returns what is wrong with any record that could not be sent.

    The server itself says how far it has got, so one restored from a backup is filled up again.
    """
    route, problems = _route(local, server), list[str]()
    with shared.reading() as there:
        mark = _read_mark(there, route)
    while True:
        with local.writing() as here:
            _write_mark(here, route, mark)
            later = select(inspections.c.id, inspections.c.judged_at).where(_after(here, mark))
            batch = [_Mark(*row) for row in here.execute(later.order_by("number").limit(_AT_ONCE))]
        if not batch:
            return problems
        with shared.reading() as there:
            known = known_ids(there, [each.id for each in batch])
        records = _fetch_all(local, [each.id for each in batch if each.id not in known], problems)
        with shared.writing() as there:
            add(there, records)
            _write_mark(there, route, mark := batch[-1])


def undelivered(local: Database, server: Server) -> int:
    with local.reading() as here:
        later = _after(here, _read_mark(here, _route(local, server)))
        return here.execute(select(func.count()).select_from(inspections).where(later)).scalar_one()


def _read(paths: Sequence[Path], problems: list[str]) -> Iterator[tuple[Path, Document]]:
    for path in paths:
        try:
            yield path, unpack(path.read_bytes(), str(path))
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


def _route(local: Database, server: Server) -> str:
    return fingerprint(ascii((platform.node(), local.name, server.url)).encode())


def _after(here: Connection, mark: _Mark | None) -> ColumnElement[bool]:
    """Every record, if this bench no longer has the marked one, as after a restore from a backup."""
    number = None
    if mark:
        marked = (inspections.c.id == mark.id) & (inspections.c.judged_at == mark.judged_at)
        number = here.scalar(select(inspections.c.number).where(marked))
    return IS_RECORD & (inspections.c.number > (number or 0))


def _read_mark(connection: Connection, route: str) -> _Mark | None:
    query = select(deliveries.c.last_id, deliveries.c.last_judged_at).where(deliveries.c.route == route)
    return next((_Mark(*row) for row in connection.execute(query).all()), None)


def _write_mark(connection: Connection, route: str, mark: _Mark | None) -> None:
    if _read_mark(connection, route) != mark:
        connection.execute(delete(deliveries).where(deliveries.c.route == route))
        if mark:
            row = {"route": route, "last_id": mark.id, "last_judged_at": mark.judged_at}
            connection.execute(insert(deliveries), row)

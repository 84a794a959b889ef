"""Searching, in SQL that both databases share."""

from collections.abc import Sequence
from datetime import UTC, datetime, time
from typing import Any

from sqlalchemy import ColumnElement, Connection, func, or_, select

from camqc.history.ledger import column_time, storable
from camqc.history.schema import IS_RECORD, inspections
from camqc.history.search import Entry, Search
from camqc.inspection.result import Outcome

_ID_LENGTH = 32
_ENTRY = [inspections.c[name] for name in Entry._fields]


def entries(connection: Connection, search: Search, limit: int | None, offset: int) -> list[Entry]:
    order = [inspections.c[name] for name in dict.fromkeys((search.order, "taken_at", "number"))]
    query = select(*_ENTRY).where(*_listed(search))
    query = query.order_by(*(each.desc() if search.descending else each for each in order))
    return [to_entry(row) for row in connection.execute(query.limit(limit).offset(offset))]


def tally(connection: Connection, search: Search) -> dict[Outcome, int]:
    counts = [func.count().filter(inspections.c.verdict == str(each)) for each in Outcome]
    return dict(zip(Outcome, connection.execute(select(*counts).where(*_listed(search))).one(), strict=True))


def part_names(connection: Connection) -> list[str]:
    return sorted(connection.scalars(select(inspections.c.part).distinct()), key=str.casefold)


def to_entry(row: Sequence[Any]) -> Entry:
    entry = Entry(*row[: len(_ENTRY)])
    return entry._replace(taken_at=_local_time(entry.taken_at), verdict=Outcome(entry.verdict))


def _local_time(stored: datetime) -> datetime:
    try:
        return stored.replace(tzinfo=UTC).astimezone()
    except (OverflowError, OSError, ValueError):  # as in `column_time`
        return stored.replace(tzinfo=UTC)


def _listed(search: Search) -> list[ColumnElement[bool]]:
    """A shaft is listed once. Its lobes are found only by their ids."""
    whole = [each for each in search.ids if len(each) == _ID_LENGTH]
    starts = [
        inspections.c.id.startswith(storable(each), autoescape=True) for each in {*search.ids} - {*whole}
    ]
    return [*conditions(search), or_(inspections.c.id.in_(whole), *starts) if search.ids else IS_RECORD]


def conditions(search: Search) -> list[ColumnElement[bool]]:
    columns = inspections.c
    words = storable(search.text).casefold().split()
    found = [columns.search_text.contains(word, autoescape=True) for word in words]
    if search.part is not None:
        found.append(columns.part == storable(search.part))
    if search.verdict:
        found.append(columns.verdict == str(search.verdict))
    if search.since:
        found.append(columns.taken_at >= column_time(datetime.combine(search.since, time.min)))
    if search.until:
        found.append(columns.taken_at <= column_time(datetime.combine(search.until, time.max)))
    if search.simulated is not None:
        found.append(columns.simulated == search.simulated)
    return found

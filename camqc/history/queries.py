"""Searching, in SQL that both databases share."""

from collections.abc import Sequence
from datetime import UTC, datetime, time
from typing import Any

from sqlalchemy import ColumnElement, Connection, func, or_, select

from camqc.history.schema import IS_RECORD, checks, inspections
from camqc.history.search import Entry, Search
from camqc.history.writing import column_time, storable
from camqc.inspection.result import Outcome

CheckRow = Any  # a row of `check_rows`, with its columns as attributes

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


def check_rows(
    connection: Connection, search: Search, most_inspections: int, lobes: Sequence[str] = ()
) -> Sequence[CheckRow]:
    """An entry's columns and then a check's, for each check of the newest cams and lobes, oldest first."""
    columns = inspections.c
    newest = select(inspections).where(*_conditions(search), columns.shaft.is_distinct_from(columns.id))
    if search.ids:
        newest = newest.where(columns.id.in_(search.ids) | columns.shaft.in_(search.ids))
    if lobes:
        newest = newest.where(columns.lobe.in_(lobes))
    newest = newest.order_by(columns.taken_at.desc(), columns.number.desc())
    found, later = newest.limit(most_inspections).subquery(), inspections.alias()
    judged_again = select(later.c.number).where(
        later.c.readings_key == found.c.readings_key,
        later.c.part.concat("") == found.c.part,  # as an expression, or SQLite may take the index by part
        found.c.shaft.is_(None)
        | later.c.shaft.is_distinct_from(found.c.shaft),  # two journals may read alike
        or_(
            later.c.judged_at > found.c.judged_at,
            (later.c.judged_at == found.c.judged_at) & (later.c.number > found.c.number),
        ),
    )
    query = select(
        *(found.c[name] for name in (*Entry._fields, "judged_at", "sound", "shaft")),
        judged_again.exists().label("judged_again"),
        *(checks.c[name] for name in ("name", "kind", "lower", "upper", "charted", "basis")),
    ).join(checks, checks.c.inspection == found.c.number)
    return connection.execute(query.order_by(found.c.taken_at, found.c.number, checks.c.position)).all()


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
    return [*_conditions(search), or_(inspections.c.id.in_(whole), *starts) if search.ids else IS_RECORD]


def _conditions(search: Search) -> list[ColumnElement[bool]]:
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

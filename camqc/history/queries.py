"""Searching, in SQL that both databases share."""

import operator
from collections.abc import Sequence
from datetime import UTC, datetime, time
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, FromClause, Select, case, func, or_, select

from camqc.history import amended
from camqc.history.ledger import column_time, storable
from camqc.history.schema import IS_RECORD, RECORD_ID, inspections, ledger
from camqc.history.search import IRREGULAR, VOID, Entry, Search, Tally
from camqc.inspection.result import Outcome
from camqc.inspection.story import Change

_ID_LENGTH = 32


def entries(connection: Connection, search: Search, limit: int | None, offset: int) -> list[Entry]:
    def order(rows: FromClause) -> list[ColumnElement[Any]]:
        names = dict.fromkeys((search.order, "taken_at", "number"))
        return [_column(rows, name).desc() if search.descending else _column(rows, name) for name in names]

    # The page is chosen first, so that the ledger is asked about its rows alone.
    numbers = select(inspections.c.number).where(*_listed(search)).order_by(*order(inspections))
    page, query = _page()
    query = query.where(page.c.number.in_(numbers.limit(limit).offset(offset)))
    return [to_entry(row) for row in connection.execute(query.order_by(*order(page)))]


def entry_columns(rows: FromClause) -> list[ColumnElement[Any]]:
    """For `to_entry`, from `inspections` or an alias or a subquery of it."""
    return [_column(rows, name).label(name) for name in Entry._fields]


def tally(connection: Connection, search: Search) -> Tally:
    """The void are found from the ledger and taken off, which costs less than asking it of every row."""
    columns = inspections.c
    kinds = {
        str(each): (columns.verdict == str(each)) & ~columns.departed
        for each in (Outcome.FAIL, Outcome.INCONCLUSIVE)
    }
    counts = [func.count(case((each, 1))) for each in (*kinds.values(), columns.departed)]
    query = select(func.count(), *counts).where(*_listed(search))
    voided = select(ledger.c.record).where(ledger.c.kind == str(Change.VOID))
    void = connection.execute(query.where((RECORD_ID if search.ids else columns.id).in_(voided))).one()
    total, *verdicts, irregular = map(operator.sub, connection.execute(query).one(), void)
    found = {str(Outcome.PASS): total - sum(verdicts) - irregular, **dict(zip(kinds, verdicts, strict=True))}
    return found | {name: count for name, count in ((VOID, void[0]), (IRREGULAR, irregular)) if count}


def part_names(connection: Connection) -> list[str]:
    """It steps through the index from each name to the next, where DISTINCT would read all of it."""
    part = inspections.c.part
    names = select(func.min(part).label("name")).cte(recursive=True)
    following = select(func.min(part)).where(part > names.c.name).scalar_subquery()
    names = names.union_all(select(following).where(names.c.name.is_not(None)))
    return sorted(connection.scalars(select(names.c.name).where(names.c.name.is_not(None))), key=str.casefold)


def to_entry(row: Sequence[Any]) -> Entry:
    entry = Entry(*row[: len(Entry._fields)])
    return entry._replace(taken_at=_local_time(entry.taken_at), verdict=Outcome(entry.verdict))


@cache
def _page() -> tuple[FromClause, Select[Any]]:
    """Building it takes longer than running it."""
    page = inspections.alias()
    return page, select(*entry_columns(page))


def _column(rows: FromClause, name: str) -> ColumnElement[Any]:
    def if_amended(change: Change, value: ColumnElement[str], otherwise: Any) -> ColumnElement[str]:
        return case((amended.is_amended(change, rows), value), else_=otherwise)

    match name:
        case "serial":
            return if_amended(Change.SERIAL, amended.corrected_serial(rows), rows.c.serial)
        case "batch":
            return if_amended(Change.BATCH, amended.corrected_batch(rows), rows.c.batch)
        case "disposition":
            return if_amended(Change.DISPOSITION, amended.disposition(rows), "")
        case "void":
            return amended.is_void(rows)
        case "first_serial":
            return rows.c.serial
        case "record_id":
            return func.coalesce(rows.c.shaft, rows.c.id)
    return rows.c[name]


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
    found = [_has_word(word) for word in storable(search.text).split()]
    if search.revision is not None:
        found.append(_is_named(columns.revision, search.revision))
    if search.batch is not None:
        found.append(_is_named(_column(inspections, "batch"), search.batch))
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


def _has_word(word: str) -> ColumnElement[bool]:
    """In its names as they were stored, or in any correction of them."""
    entries, spellings = ledger.alias().c, {word, word.casefold(), word.upper()}  # SQLite folds only ASCII
    corrected = select(entries.record).where(
        entries.kind.in_((str(Change.SERIAL), str(Change.BATCH))),
        or_(
            entries.serial_key.contains(word.casefold(), autoescape=True),
            *(entries.value.icontains(each, autoescape=True) for each in sorted(spellings)),
        ),
    )
    is_corrected = corrected.exists() & RECORD_ID.in_(corrected)  # the first is asked once, and is mostly no
    return inspections.c.search_text.contains(word.casefold(), autoescape=True) | is_corrected


def _is_named(column: ColumnElement[str], name: str) -> ColumnElement[bool]:
    return func.lower(column) == func.lower(storable(name.strip()))

"""The checks that statistics are drawn from, in SQL that both databases share."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, or_, select

from camqc.history.queries import conditions, entry_columns
from camqc.history.schema import checks, inspections
from camqc.history.search import Search

CheckRow = Any  # a row of `check_rows`, with its columns as attributes


def check_rows(
    connection: Connection, search: Search, most_inspections: int, lobes: Sequence[str] = ()
) -> Sequence[CheckRow]:
    """An entry's columns and then a check's, for each check of the newest cams and lobes, oldest first."""
    columns = inspections.c
    newest = select(inspections).where(*conditions(search), columns.shaft.is_distinct_from(columns.id))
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
        *entry_columns(found),
        *(found.c[name] for name in ("judged_at", "sound", "shaft")),
        judged_again.exists().label("judged_again"),
        *(checks.c[name] for name in ("name", "kind", "lower", "upper", "charted", "basis")),
    ).join(checks, checks.c.inspection == found.c.number)
    return connection.execute(query.order_by(found.c.taken_at, found.c.number, checks.c.position)).all()

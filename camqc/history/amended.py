"""SQL for what the ledger adds to a row of `inspections`, or of an alias or a subquery of it.

Each is one look-up in an index for each row, so narrow a search first. A shaft's entries hold for its lobes.
"""

from typing import Any

from sqlalchemy import ColumnElement, FromClause, func, select

from camqc.history.ledger import Kind
from camqc.history.schema import inspections, ledger
from camqc.inspection.story import Change


def last_judged_at(rows: FromClause = inspections) -> ColumnElement[Any]:
    return func.coalesce(_latest(rows, Kind.JUDGED, "made_at"), rows.c.judged_at)


def corrected_serial(rows: FromClause = inspections) -> ColumnElement[str]:
    return func.coalesce(_latest(rows, Change.SERIAL, "value"), rows.c.serial)


def corrected_serial_key(rows: FromClause = inspections) -> ColumnElement[str]:
    return func.coalesce(_latest(rows, Change.SERIAL, "serial_key"), rows.c.serial_key)


def corrected_batch(rows: FromClause = inspections) -> ColumnElement[str]:
    return func.coalesce(_latest(rows, Change.BATCH, "value"), rows.c.batch)


def disposition(rows: FromClause = inspections) -> ColumnElement[str]:
    return func.coalesce(_latest(rows, Change.DISPOSITION, "value"), "")


def is_void(rows: FromClause = inspections) -> ColumnElement[bool]:
    return is_amended(Change.VOID, rows)


def is_amended(change: Change, rows: FromClause = inspections) -> ColumnElement[bool]:
    """The ledger is asked once for the whole query, so this is cheap on any number of rows."""
    entries = ledger.alias()
    return _record_id(rows).in_(select(entries.c.record).where(entries.c.kind == str(change)))


def _latest(rows: FromClause, kind: Kind | Change, column: str) -> ColumnElement[Any]:
    entries = ledger.alias()
    query = select(entries.c[column]).where(entries.c.kind == str(kind), entries.c.record == _record_id(rows))
    query = query.order_by(entries.c.made_at.desc(), entries.c.number.desc()).limit(1)
    return query.correlate_except(entries).scalar_subquery()


def _record_id(rows: FromClause) -> ColumnElement[str]:
    return func.coalesce(rows.c.shaft, rows.c.id)

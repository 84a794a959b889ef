"""The ledger, and columns for controlled parts and a cam's story.

Each record is sealed as its document has it. No old column is rewritten, so an earlier edit still shows.
"""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

import sqlalchemy as sa
from alembic import op

from camqc.errors import HistoryError
from camqc.history.document import Document, lobe_id
from camqc.history.judging import judging, zoneless_times
from camqc.history.ledger import Kind, LedgerEntry, Place, seal
from camqc.history.rows import record_rows
from camqc.history.writing import opened

revision = "0003"
down_revision = "0002"

_TEXTS = ("part_number", "revision", "fingerprint", "batch", "serial_key", "rig_id")
_NEW = (*_TEXTS, "step_deg", "departed", "earlier_turns", "unfiltered_rpm")
_AT_ONCE = 100

_inspections = sa.table(
    "inspections", *map(sa.column, ("number", "id", "shaft", *_NEW)), sa.column("taken_at", sa.DateTime)
)
_documents = sa.table("documents", sa.column("inspection"), sa.column("content"))


def upgrade() -> None:
    for name in _TEXTS:
        op.add_column("inspections", sa.Column(name, sa.Text, nullable=False, server_default=""))
    op.add_column("inspections", sa.Column("step_deg", sa.Double, nullable=False, server_default="0"))
    op.add_column("inspections", sa.Column("departed", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("inspections", sa.Column("earlier_turns", sa.Integer, nullable=False, server_default="0"))
    op.add_column("inspections", sa.Column("unfiltered_rpm", sa.Double))
    ledger = op.create_table(
        "ledger",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("id", sa.String(32), nullable=False, unique=True),
        sa.Column("kind", sa.String(12), nullable=False),
        sa.Column("record", sa.String(32), nullable=False),
        sa.Column("made_at", sa.DateTime, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("value", "serial_key", "who", "why")),
        *(sa.Column(name, sa.Integer) for name in ("first_row", "row_count")),
        sa.Column("seal", sa.String(32), nullable=False),
    )
    op.drop_table("deliveries")
    connection, before = op.get_bind(), ""
    for number, (entry, first_row, row_count) in enumerate(_entries(connection), 1):
        before = seal(before, entry.id, number, first_row, row_count)
        place = Place(number, first_row, row_count, before)
        connection.execute(sa.insert(ledger), entry._asdict() | place._asdict() | {"id": entry.id})
    op.create_index("inspections_by_serial", "inspections", ["serial_key"])
    op.create_index("inspections_by_revision", "inspections", ["part", "revision", "judged_at"])
    op.create_index("inspections_by_number", "inspections", ["part_number", "revision", "judged_at"])
    if connection.dialect.name == "sqlite":
        op.create_index(
            "inspections_counted", "inspections", ["search_text", "verdict", "departed", "shaft", "id"]
        )
    op.create_index("ledger_by_kind", "ledger", ["kind", "record", "made_at"])
    op.create_index("ledger_by_record", "ledger", ["record"])
    op.create_index("ledger_by_row", "ledger", ["first_row", "row_count"])


def _entries(connection: sa.Connection) -> Iterator[tuple[LedgerEntry, int | None, int | None]]:
    columns, now = _inspections.c, datetime.now(UTC).replace(tzinfo=None)
    rows = connection.execute(
        sa.select(columns.number, columns.id, columns.shaft).order_by(columns.number)
    ).all()
    if connection.dialect.name == "sqlite":  # PostgreSQL skips numbers whenever a write is abandoned
        for last, row in zip([0, *(each.number for each in rows)], rows, strict=False):
            if row.number > last + 1:
                yield LedgerEntry(str(Kind.GAP), "", now, f"{last + 1} {row.number - 1}"), None, None
    own = [row for row in rows if row.shaft in (None, row.id)]
    for start in range(0, len(own), _AT_ONCE):
        batch = own[start : start + _AT_ONCE]
        query = sa.select(_documents).where(_documents.c.inspection.in_([row.number for row in batch]))
        contents: dict[int, Any] = {row.inspection: row.content for row in connection.execute(query)}
        for row in batch:
            try:
                document = opened(contents.get(row.number, b""), row.id)
            except HistoryError:
                yield LedgerEntry(str(Kind.UNREADABLE), row.id, now), None, None
                continue
            entry = judging(document, taken_at=_zoned_times(connection, document))
            for derived, _ in record_rows(document, entry):
                values = {name: derived[name] for name in _NEW}
                connection.execute(sa.update(_inspections).where(columns.id == derived["id"]), values)
            yield entry, row.number + 1 - document.row_count, document.row_count


def _zoned_times(connection: sa.Connection, document: Document) -> dict[str, datetime]:
    """The zone in which these were stored is unknown, so a row is believed if any zone explains it."""
    found = {}
    for lobe, time in zoneless_times(document).items():
        row_id = lobe_id(document.id, lobe) if document.is_shaft else document.id
        try:
            stored = connection.scalar(sa.select(_inspections.c.taken_at).where(_inspections.c.id == row_id))
        except (ValueError, TypeError):
            continue
        if (
            stored
            and abs(time - stored) <= timedelta(hours=14)
            and not (time - stored) % timedelta(minutes=15)
        ):
            found[lobe] = stored
    return found

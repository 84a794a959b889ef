"""The tables, the same in SQLite and PostgreSQL. A change here needs a migration, and a new `REVISIONS`."""

from sqlalchemy import (
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
    false,
    func,
)

REVISIONS = ("0001", "0002", "0003")
VERSION_TABLE = "camqc_version"

metadata = MetaData()

# What is listed and searched. It is kept narrow, so that a search reads little.
inspections = Table(
    "inspections",
    metadata,
    Column("number", Integer, primary_key=True),  # order of arrival in this database
    Column("id", String(32), nullable=False, unique=True),
    Column("taken_at", DateTime, nullable=False),  # UTC: when measured, or failing that when judged
    Column("judged_at", DateTime, nullable=False),  # UTC
    Column("part", Text, nullable=False),
    Column("serial", Text, nullable=False),
    Column("lobe", Text, nullable=False),
    Column("operator", Text, nullable=False),
    Column("rig", Text, nullable=False),
    Column("source", Text, nullable=False),
    Column("verdict", String(12), nullable=False),
    Column("summary", Text, nullable=False),
    Column("program_version", Text, nullable=False),
    Column("simulated", Boolean, nullable=False),
    Column("sound", Boolean, nullable=False),  # no finding says that the readings cannot be trusted
    Column("readings_key", String(32), nullable=False),
    Column("search_text", Text, nullable=False),  # case-folded here, as SQLite folds only ASCII
    # A shaft has one row, with its document, and one for each lobe, with its checks. All hold the first's id.
    Column("shaft", String(32)),
    Column("part_number", Text, nullable=False, server_default=""),
    Column("revision", Text, nullable=False, server_default=""),
    Column("fingerprint", Text, nullable=False, server_default=""),  # the shaft's, in the row of a lobe
    Column("batch", Text, nullable=False, server_default=""),
    Column("serial_key", Text, nullable=False, server_default=""),
    Column("rig_id", Text, nullable=False, server_default=""),
    Column("step_deg", Double, nullable=False, server_default="0"),
    Column("departed", Boolean, nullable=False, server_default=false()),  # the record has departures
    Column("earlier_turns", Integer, nullable=False, server_default="0"),
    Column("unfiltered_rpm", Double),  # the jump speed that the readings give without a filter
    Index("inspections_by_number", "part_number", "revision", "judged_at"),
    Index("inspections_by_serial", "serial_key"),
    Index("inspections_by_revision", "part", "revision", "judged_at"),
    # All that counting a search reads, in a third of the table's bytes. PostgreSQL limits an entry's size.
    Index("inspections_counted", "search_text", "verdict", "departed", "shaft", "id").ddl_if(
        dialect="sqlite"
    ),
    Index("inspections_by_time", "taken_at", "number"),
    Index("inspections_by_part", "part", "taken_at", "number"),
    Index("inspections_by_readings", "readings_key"),
)
RECORD_ID = func.coalesce(inspections.c.shaft, inspections.c.id)
IS_RECORD = inspections.c.shaft.is_(None) | (inspections.c.shaft == inspections.c.id)

# Numbers are mm, per radian or degrees. NULL is a limit that does not exist or a value not measured.
checks = Table(
    "checks",
    metadata,
    Column("inspection", Integer, ForeignKey("inspections.number"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("outcome", String(12), nullable=False),
    Column("error", Double),
    Column("lower", Double),
    Column("upper", Double, nullable=False),
    Column("uncertainty", Double),
    Column("angle_deg", Double),
    Column("charted", Double),
    Column("basis", String(12), nullable=False),
)

# The whole record, compressed with zlib. The two tables above are drawn from it.
documents = Table(
    "documents",
    metadata,
    Column("inspection", Integer, ForeignKey("inspections.number"), primary_key=True, autoincrement=False),
    Column("content", LargeBinary, nullable=False),
)

# A `LedgerEntry`, its id and its `Place`. Rows are only ever added.
ledger = Table(
    "ledger",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("id", String(32), nullable=False, unique=True),
    Column("kind", String(12), nullable=False),
    Column("record", String(32), nullable=False),
    Column("made_at", DateTime, nullable=False),  # UTC
    Column("value", Text, nullable=False),
    Column("serial_key", Text, nullable=False),
    Column("who", Text, nullable=False),
    Column("why", Text, nullable=False),
    Column("first_row", Integer),
    Column("row_count", Integer),
    Column("seal", String(32), nullable=False),
    Index("ledger_by_kind", "kind", "record", "made_at"),
    Index("ledger_by_record", "record"),
    Index("ledger_by_row", "first_row", "row_count"),
)

"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "inspections",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("id", sa.String(32), nullable=False, unique=True),
        *(sa.Column(name, sa.DateTime, nullable=False) for name in ("taken_at", "judged_at")),
        *(
            sa.Column(name, sa.Text, nullable=False)
            for name in ("part", "serial", "lobe", "operator", "rig", "source")
        ),
        sa.Column("verdict", sa.String(12), nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("summary", "program_version")),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("simulated", "sound")),
        sa.Column("readings_key", sa.String(32), nullable=False),
        sa.Column("search_text", sa.Text, nullable=False),
    )
    op.create_index("inspections_by_time", "inspections", ["taken_at", "number"])
    op.create_index("inspections_by_part", "inspections", ["part", "taken_at", "number"])
    op.create_index("inspections_by_readings", "inspections", ["readings_key"])
    op.create_table(
        "checks",
        sa.Column("inspection", sa.Integer, sa.ForeignKey("inspections.number"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("name", "kind")),
        sa.Column("outcome", sa.String(12), nullable=False),
        *(
            sa.Column(name, sa.Double, nullable=name != "upper")
            for name in ("error", "lower", "upper", "uncertainty", "angle_deg", "charted")
        ),
        sa.Column("basis", sa.String(12), nullable=False),
    )
    op.create_table(
        "documents",
        sa.Column(
            "inspection",
            sa.Integer,
            sa.ForeignKey("inspections.number"),
            primary_key=True,
            autoincrement=False,
        ),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "deliveries",
        sa.Column("route", sa.String(32), primary_key=True),
        sa.Column("last_id", sa.String(32), nullable=False),
        sa.Column("last_judged_at", sa.DateTime, nullable=False),
    )

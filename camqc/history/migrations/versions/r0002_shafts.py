"""A shaft as one record. Lobes that were stored one by one stay records of their own."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("inspections", sa.Column("shaft", sa.String(32)))

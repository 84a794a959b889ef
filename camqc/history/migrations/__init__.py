"""Alembic migrations. `camqc.history.database` runs them."""

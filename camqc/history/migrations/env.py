"""Alembic runs this, inside the transaction and the lock of `Database`."""

from alembic import context

from camqc.history.schema import VERSION_TABLE

context.configure(
    connection=context.config.attributes["connection"], version_table=VERSION_TABLE, transactional_ddl=True
)
context.run_migrations()

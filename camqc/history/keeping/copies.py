"""Finding an intact copy of a record's document, even where the rows that led to it are wrong."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from sqlalchemy import Connection, select

from camqc.errors import HistoryError
from camqc.history.database import Database
from camqc.history.document import Document
from camqc.history.schema import documents, inspections, ledger
from camqc.history.writing import fetch, opened

Documents = Callable[[str], Document | None]


def documents_in(*databases: Database) -> Documents:
    unlisted = cache(unlisted_documents)

    def intact(record: str) -> Document | None:
        for database in databases:
            with suppress(HistoryError), database.reading() as connection:
                if document := fetch(connection, record):
                    return document
            with suppress(HistoryError), database.reading() as connection:
                if document := _at(connection, unlisted(database).get(record), record):
                    return document
            with suppress(HistoryError), database.reading() as connection:
                sealed = select(ledger.c.first_row + ledger.c.row_count - 1).where(ledger.c.record == record)
                number = connection.scalar(sealed.where(ledger.c.first_row.is_not(None)))
                if document := _at(connection, number, record):
                    return document
        return None

    return intact


def unlisted_documents(database: Database) -> dict[str, int]:
    """The number of each intact document that has no row in `inspections`, by its id."""
    found = {}
    query = select(documents.c.inspection).where(documents.c.inspection.not_in(select(inspections.c.number)))
    with database.reading() as connection:
        for number in connection.scalars(query).all():
            with suppress(HistoryError):
                if document := _at(connection, number):
                    found[document.id] = number
    return found


def _at(connection: Connection, number: int | None, record: str | None = None) -> Document | None:
    content = connection.scalar(select(documents.c.content).where(documents.c.inspection == number))
    return None if content is None else opened(content, record)

"""Inspections on their way to the database, one file each."""

from contextlib import suppress
from pathlib import Path

from camqc.errors import HistoryError
from camqc.files.atomic import write_atomically, write_error
from camqc.history.document import Document, unpack
from camqc.places import data_folder

_SUFFIX = ".record"


def outbox_folder() -> Path:
    return data_folder() / "outbox"


def post(document: Document) -> None:
    folder = outbox_folder()
    path = folder / f"{document.id}{_SUFFIX}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(path, error) from error
    try:
        unpack(path.read_bytes(), str(path))  # if it is waiting already, its earlier date is the one to keep
    except (OSError, HistoryError):
        write_atomically(path, document.data)


def waiting() -> list[Path]:
    with suppress(OSError):
        return [path for path in outbox_folder().iterdir() if path.suffix == _SUFFIX]
    return []

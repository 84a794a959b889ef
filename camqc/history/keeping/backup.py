"""A backup: one SQLite file, with this bench's database, its outbox and the entries that it has lost."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from camqc.errors import HistoryError, InputError
from camqc.files.atomic import replacing, write_error
from camqc.history import outbox
from camqc.history.database import Database
from camqc.history.keeping.witness import Witness
from camqc.history.schema import REVISIONS, VERSION_TABLE
from camqc.history.writing import add
from camqc.places import database_file, refuse_history_file

_PATIENCE_S = 30


def save_backup(path: Path, lost: list[str]) -> int:
    """Returns how many records it holds. `lost` are entries that the database lacks."""
    with replacing(path) as temporary:
        waiting = []
        for file in outbox.waiting():  # before the database, which is where they go next
            with suppress(OSError, HistoryError):
                waiting.append(outbox.read(file))
        try:
            _copy(database_file(), temporary)
        except sqlite3.Error as error:
            raise HistoryError(f"History cannot be copied to {path}: {error}. Check both disks.") from error
        with closing(Database(temporary)) as copy:
            for entry, document in waiting:
                with copy.writing() as connection:
                    add(connection, [entry], {document.id: document} if document else {})
            with copy.reading() as connection:
                count = connection.exec_driver_sql("SELECT count(first_row) FROM ledger").scalar_one()
        Witness(path=temporary).keep(Witness().seen(lost))
    return int(count)


@contextmanager
def opened_backup(path: Path) -> Iterator[tuple[Database, Witness]]:
    """A plain copy of history.sqlite from any release will do too. The file is never changed."""
    refuse_history_file(path)
    if not path.is_file():
        raise InputError(f"There is no file {path}. Give the name of a backup.")
    try:
        with closing(_read_only(path)) as raw:
            (revision,) = raw.execute(f"SELECT max(version_num) FROM {VERSION_TABLE}").fetchone()
            (has_witness,) = raw.execute("PRAGMA user_version").fetchone()
    except sqlite3.Error as error:
        raise InputError(
            f"{path} is not a backup of History, or is damaged ({error}). Choose another file."
        ) from error
    try:
        database_file().parent.mkdir(parents=True, exist_ok=True)
        scratch = TemporaryDirectory(dir=database_file().parent)
    except OSError as error:
        raise write_error(database_file(), error) from error
    with scratch as folder:
        readable = path
        if revision != REVISIONS[-1]:  # opening it upgrades it
            readable = Path(folder, "upgraded.sqlite")
            try:
                _copy(path, readable)
            except sqlite3.Error as error:
                raise InputError(f"{path} cannot be copied to upgrade it: {error}.") from error
        with closing(Database(readable)) as database:
            database.name = str(path)
            yield database, Witness(path=readable if has_witness else Path(folder, "witness.db"))


def _copy(source: Path, target: Path) -> None:
    """In one step, so it is the database as it stood at one moment."""
    with closing(_read_only(source)) as old, closing(sqlite3.connect(target)) as new:
        old.execute("BEGIN")
        old.execute("SELECT count(*) FROM sqlite_master").fetchone()  # `backup` itself would wait for ever
        old.backup(new)


def _read_only(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, _PATIENCE_S, isolation_level=None)
    connection.execute("PRAGMA query_only = ON")
    return connection

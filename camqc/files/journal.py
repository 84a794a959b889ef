"""A turn on disk while it is being taken.

The readings are an ordinary readings file, marked incomplete. Beside it, a `.resume` file of JSON lines holds
what is needed to go on; later lines add to earlier ones. It is locked for as long as the turn is in hand.
"""

import itertools
import json
import os
import sys
import time
from contextlib import suppress
from dataclasses import replace
from io import FileIO
from pathlib import Path
from typing import Any

from camqc.errors import InputError
from camqc.files.atomic import write_atomically, write_error
from camqc.files.readings import journal_header, journal_row
from camqc.files.text import read_text
from camqc.readings.trace import Reading, TraceInfo

FORMAT = 1
STATE_SUFFIX = ".resume"


class StateFile:
    """The `.resume` file beside `path`, locked until it is closed."""

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            self._file = FileIO(path.with_suffix(STATE_SUFFIX), "a")
        except OSError as error:
            raise write_error(path, error) from error
        if not (_lock(self._file) or _lock_after_a_look(self._file)):
            self._file.close()
            raise InputError(f"Another camqc is taking the turn in {path}. Stop that one first.")

    def remember(self, **state: Any) -> None:
        # The line end comes first, so that a line torn by a crash cannot spoil this one.
        _append(self._file, "\n" + json.dumps(state), self._path)

    def close(self) -> None:
        self._file.close()


class Journal:
    """Holds the files of an existing journal. `create` makes a new one."""

    def __init__(self, path: Path, info: TraceInfo) -> None:
        self.path = path
        self.info = info
        self._rows: FileIO | None = None
        self._state = StateFile(path)

    @classmethod
    def create(cls, wanted: Path, info: TraceInfo, state: dict[str, Any]) -> "Journal":
        """At `wanted`, or with a number added: the readings of an earlier attempt are never written over."""
        for number in itertools.count(1):
            path = wanted if number == 1 else wanted.with_stem(f"{wanted.stem}-{number}")
            try:
                path.touch(exist_ok=False)
            except FileExistsError:
                continue
            except OSError as error:
                raise write_error(path, error) from error
            break
        with suppress(OSError):  # Windows keeps one that is in use, and then the lock is refused
            path.with_suffix(STATE_SUFFIX).unlink()
        try:
            journal = cls(path, info)
            try:
                journal.remember(format=FORMAT, **state)
                journal.rewrite([], [])
            except InputError:
                journal.close()
                raise
        except InputError:
            delete_journal(path)
            raise
        return journal

    def remember(self, **state: Any) -> None:
        self._state.remember(**state)

    def append(self, readings: list[Reading]) -> None:
        try:
            self._rows = self._rows or FileIO(self.path, "a")
        except OSError as error:
            raise write_error(self.path, error) from error
        _append(self._rows, "".join(journal_row(*reading) for reading in readings), self.path)

    def rewrite(self, readings: list[Reading], notes: list[str]) -> None:
        self.close_rows()
        header = journal_header(replace(self.info, notes=tuple(notes)))
        write_atomically(self.path, header + "".join(journal_row(*reading) for reading in readings))

    def close(self) -> None:
        self.close_rows()
        self._state.close()

    def close_rows(self) -> None:
        if self._rows:
            self._rows.close()
        self._rows = None


def _append(file: FileIO, text: str, path: Path) -> None:
    size, rest = os.fstat(file.fileno()).st_size, text.encode()
    try:
        while rest:
            rest = rest[file.write(rest) :]
        os.fsync(file.fileno())
    except OSError as error:
        with suppress(OSError):
            file.truncate(size)  # half a row would be a wrong reading to any other program
        raise write_error(path, error) from error


def read_state(path: Path, known_format: int = FORMAT) -> dict[str, Any]:
    state_path = path.with_suffix(STATE_SUFFIX)
    state: dict[str, Any] = {}
    for line in read_text(state_path).split("\n"):
        with suppress(ValueError, TypeError, RecursionError):
            state |= json.loads(line)
    if isinstance(version := state.get("format"), int) and version > known_format:
        raise InputError(f"{state_path} was written by a newer camqc (format {version}). Update camqc.")
    if version != known_format:
        raise InputError(
            f"{state_path} is damaged, so that turn cannot be resumed. Its readings are in {path}."
        )
    return state


def is_in_use(path: Path) -> bool:
    try:
        with FileIO(path.with_suffix(STATE_SUFFIX), "r") as state:
            return not _lock(state)
    except OSError:
        return False


def delete_journal(path: Path) -> None:
    for each in (path, path.with_suffix(STATE_SUFFIX)):
        with suppress(OSError):
            each.unlink()


def _lock_after_a_look(file: FileIO) -> bool:
    """`is_in_use` holds the lock for a moment."""
    time.sleep(0.05)
    return _lock(file)


def _lock(file: FileIO) -> bool:
    """The system releases it when the file is closed or its owner dies."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(1 << 30)  # a locked byte cannot be read, so take one far past the end
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError | PermissionError)  # some network drives have no locks
    return True

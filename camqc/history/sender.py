"""A short background process that empties the outbox, so that no verdict ever waits for a database."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from camqc.errors import CamqcError
from camqc.history import outbox
from camqc.places import data_folder

_LONGEST_START_S = 20


def start() -> None:
    """Unless one is starting or running: that one looks in the outbox again before it ends."""
    with suppress(OSError):
        if abs(time.time() - _starting_file().stat().st_mtime) < _LONGEST_START_S:
            return
    with _only_sender() as free:
        if not free:
            return
    import subprocess
    import threading

    _starting_file().touch()  # or a batch would start a dozen before the first of them has the lock
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    process = subprocess.Popen(
        [sys.executable, "-m", __name__],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=Path(__file__).resolve().parents[2],  # so that it runs this very camqc, wherever the user stands
        env=os.environ | {"CAMQC_HOME": str(data_folder().absolute())},
        start_new_session=True,  # it outlives Ctrl+C and a closed terminal
        creationflags=flags,
    )
    threading.Thread(target=process.wait, name="history sender", daemon=True).start()


def send() -> None:
    with suppress(OSError):
        _starting_file().unlink()
    tried: set[Path] = set()
    # Looked at with the lock released, so that a record posted while it was held is never left behind.
    while not tried.issuperset(posted := outbox.waiting()):
        with _only_sender() as free:
            if not free:
                return
            from camqc.history.history import History

            tried.update(posted)
            with suppress(CamqcError), closing(History()) as history:
                history.sync()


@contextmanager
def _only_sender() -> Iterator[bool]:
    """SQLite's lock works alike on every system, and ends with its process."""
    import sqlite3

    lock = None
    try:
        lock = sqlite3.connect(data_folder() / "sender.lock", timeout=0.005, isolation_level=None)
        lock.execute("BEGIN EXCLUSIVE")
        free = True
    except sqlite3.Error as error:
        free = error.sqlite_errorcode != sqlite3.SQLITE_BUSY  # two senders are wasteful, but safe
    try:
        yield free
    finally:
        if lock:
            lock.close()


def _starting_file() -> Path:
    return data_folder() / "sender.starting"


if __name__ == "__main__":
    send()

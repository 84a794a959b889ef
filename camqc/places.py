"""Where the user's own data lives."""

import os
from pathlib import Path

from camqc.errors import InputError


def data_folder() -> Path:
    """Holds history, settings, unsaved readings and the log. `CAMQC_HOME` moves it. It may not exist yet."""
    if chosen := os.environ.get("CAMQC_HOME"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    return user_data_path("camqc", appauthor=False)


def database_file() -> Path:
    return data_folder() / "history.sqlite"


def witness_file() -> Path:
    return data_folder() / "witness.db"


def posted_file() -> Path:
    return data_folder() / "posted.log"


def refuse_history_file(path: Path) -> None:
    if os.path.realpath(path) in map(os.path.realpath, (database_file(), witness_file(), posted_file())):
        raise InputError(f"{path} is part of History itself. Choose another name.")

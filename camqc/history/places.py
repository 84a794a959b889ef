"""History's files in the data folder."""

from pathlib import Path

from camqc.places import data_folder


def database_file() -> Path:
    return data_folder() / "history.sqlite"


def witness_file() -> Path:
    return data_folder() / "witness.db"


def posted_file() -> Path:
    return data_folder() / "posted.log"

import os
import sqlite3
from contextlib import closing
from importlib.util import find_spec

import pytest

from camqc.history.history import History
from tests.history.postgres import Postgres, find_programs


@pytest.fixture(scope="session")
def postgres():
    programs = find_programs()
    if not (programs and find_spec("psycopg")):
        missing = "PostgreSQL (Debian's package postgresql) or psycopg is not installed"
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(missing)
    server = Postgres(programs)
    yield server
    server.remove()


@pytest.fixture
def shared_url(postgres, monkeypatch):
    """An empty database, set as this bench's shared one."""
    postgres.start()
    url = postgres.new_database()
    monkeypatch.setenv("CAMQC_DATABASE_URL", url)
    return url


@pytest.fixture
def history():
    with closing(History()) as opened:
        yield opened


@pytest.fixture(params=["sqlite", "postgresql"])
def either(request, history):
    """History on each kind of database in turn."""
    if request.param == "postgresql":
        request.getfixturevalue("shared_url")
    yield history
    assert not history.state.problem  # or the answers came from SQLite after all


@pytest.fixture
def on_bench(camqc_home):
    """Runs SQL on this bench's database, as another program would."""

    def run(script):
        with closing(sqlite3.connect(camqc_home / "history.sqlite")) as raw:
            raw.executescript(script)

    return run

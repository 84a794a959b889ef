import json
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from operator import methodcaller
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from camqc.errors import HistoryError
from camqc.history import migrations
from camqc.history.database import Database
from camqc.history.history import History
from camqc.history.last_problem import last_problem
from camqc.history.schema import REVISIONS, VERSION_TABLE, metadata
from camqc.history.search import Search
from camqc.history.server import Server, choose_server, chosen_server
from tests.history.records import inspected, listed, post


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    local = request.param == "sqlite"
    place = (
        tmp_path / "50% ü?#" / "a.sqlite" if local else Server.from_url(request.getfixturevalue("shared_url"))
    )
    with closing(Database(place)) as opened:
        yield opened


def test_the_migrations_build_the_schema(database):
    with database.reading() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        absent = [each[1].name for each in compare_metadata(context, metadata)]
        assert absent == ["inspections_counted"] * (connection.dialect.name != "sqlite")
    scripts = ScriptDirectory(Path(migrations.__file__).parent).walk_revisions()
    assert tuple(each.revision for each in scripts)[::-1] == REVISIONS


def test_a_database_from_a_newer_camqc_is_refused(database):
    with database.writing() as connection:
        connection.exec_driver_sql(f"UPDATE {VERSION_TABLE} SET version_num = '0999'")
    with pytest.raises(HistoryError, match=r"newer camqc .* Update camqc"), database.reading():
        pass


def test_a_failed_write_leaves_nothing(database):
    with pytest.raises(HistoryError), database.writing() as connection:
        connection.exec_driver_sql(f"INSERT INTO {VERSION_TABLE} VALUES ('twice')")
        connection.exec_driver_sql(f"INSERT INTO {VERSION_TABLE} VALUES ('twice')")
    with database.reading() as connection:
        assert connection.exec_driver_sql(f"SELECT count(*) FROM {VERSION_TABLE}").scalar() == 1


def test_several_may_open_a_new_history_at_once():
    post(*map(inspected, range(8)))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: len(listed()), range(4))) == [8] * 4


@pytest.mark.parametrize(
    ("url", "password"),
    [
        ("postgresql://bench:a%40b@db:5433/shop", "a@b"),
        ("postgres://bench:a@b/c?d#e:f@db:5433/shop", "a@b/c?d#e:f"),
        (" postgresql+psycopg://bench@db:5433/shop?password=a@b/c\n", "a@b/c"),
    ],
)
def test_no_part_of_a_password_is_ever_shown(url, password):
    server = Server.from_url(url)
    assert (server.password, server.url) == (password, "postgresql://bench@db:5433/shop")
    assert password not in f"{server} {server.name}"


@pytest.mark.parametrize(
    "url", ["postgresql:///shop?host=/run/postgresql", "postgresql://a%40b@[::1]:1/my%20shop?sslmode=require"]
)
def test_other_forms_of_url_are_kept(url):
    assert Server.from_url(url).url == url


@pytest.mark.parametrize(
    "url", ["hunter2", "postgresql://bench:hunter2", "postgresql://bench:hunter2/shop", "sqlite:///hunter2"]
)
def test_a_bad_url_is_not_quoted(url):
    with pytest.raises(HistoryError, match="Write it like") as caught:
        Server.from_url(url)
    assert "hunter2" not in str(caught.value)


def test_the_setting_is_private_and_the_environment_overrides_it(camqc_home, monkeypatch):
    sample = (Path(__file__).parents[1] / "formats" / "database-1.json").read_text(encoding="utf-8")
    (path := camqc_home / "database.json").write_text(sample, encoding="utf-8")
    server = chosen_server()
    assert server == Server("bench", "db.example", 5433, "camqc", (("sslmode", "require"),), "an example")
    choose_server(server)
    assert json.loads(path.read_text(encoding="utf-8")) == json.loads(sample)
    assert sys.platform == "win32" or path.stat().st_mode & 0o077 == 0
    with monkeypatch.context() as patch:
        patch.setenv("CAMQC_DATABASE_URL", "postgresql://other/shop")
        assert chosen_server().host == "other"
    path.write_text(sample.replace('"format": 1', '"format": 2'), encoding="utf-8")
    with pytest.raises(HistoryError, match="newer camqc"):
        chosen_server()
    choose_server(None)
    assert chosen_server() is None


def test_a_database_that_cannot_be_written_is_still_listed(monkeypatch):
    post(inspected(1))
    listed()
    post(inspected(2))
    read_only = methodcaller("exec_driver_sql", "PRAGMA query_only = ON")  # permissions would not stop root
    monkeypatch.setattr("camqc.history.database._lock", read_only)
    with closing(History()) as history:
        (warning,) = history.sync().warnings
        assert [each.serial for each in history.entries(Search())] == ["S001"]
    assert warning.endswith("may write there. Kept, but not listed yet: 1 inspection.")
    assert "readonly" in last_problem(None)

"""Benches that share a real PostgreSQL."""

import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from camqc.history import outbox, sender
from camqc.history.search import Search
from camqc.history.store import store
from tests.cams import lone
from tests.history.postgres import PASSWORD
from tests.history.records import assert_same, inspected, listed, post

BENCH = """
import sys
from camqc.history.history import History
from tests.history.records import inspected, post
import alembic.command, psycopg
history, first = History(), int(sys.argv[1])
history.collect()
print("ready", flush=True)
sys.stdin.read()
for number in range(first, first + 12):
    post(inspected(number))
    state = history.sync()
    assert not (state.problem or state.warnings), state
"""


@pytest.fixture
def on_server(postgres, shared_url):
    def serials():
        if not postgres.sql(shared_url, "SELECT to_regclass('inspections')")[0][0]:
            return []
        return [row[0] for row in postgres.sql(shared_url, "SELECT serial FROM inspections ORDER BY serial")]

    return serials


def serials(*numbers):
    return [f"S{number:03}" for number in numbers]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.long
def test_two_benches_start_and_write_at_once(on_server, tmp_path, history):
    benches = [
        subprocess.Popen(
            [sys.executable, "-c", BENCH, str(first)],
            env=os.environ | {"CAMQC_HOME": str(tmp_path / f"bench{first}")},
            cwd=Path(__file__).parents[2],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        for first in (0, 8)  # four cams are stored by both
    ]
    with benches[0], benches[1]:
        assert [each.stdout.readline().strip() for each in benches] == [b"ready"] * 2
        for each in benches:
            each.stdin.close()
        assert [each.wait(180) for each in benches] == [0, 0]
    assert on_server() == serials(*range(20))
    history.sync()  # a third bench, which stored none of them
    assert_same(history.open(history.entries(Search())[0].id).first, inspected(19))


def test_a_bench_works_on_while_the_server_is_away_and_catches_up(postgres, on_server, history, cli):
    post(inspected(0))
    assert history.sync().summary.startswith("Shared")
    postgres.stop()
    assert len(history.entries(Search())) == 1
    assert "cannot be used" in history.state.problem
    post(inspected(1), inspected(2))
    assert history.sync().summary == "This bench only: 2 inspections wait to be sent"
    assert len(list(history.open_all(history.entries(Search())))) == 3
    ran = cli("history")
    assert (ran.status, "S002" in ran.out, "2 inspections wait" in ran.err) == (0, True, True)
    assert cli("history", "--sync").status == 2
    postgres.start()
    assert cli("history", "--sync").status == 0
    assert history.sync().problem == ""
    assert on_server() == serials(0, 1, 2)


@pytest.mark.long
def test_storing_alone_gets_records_to_the_server(postgres, on_server, camqc_home):
    postgres.stop()
    assert store(lone(inspected(0))) == ""
    wait_until((camqc_home / "last-problem.txt").exists)
    postgres.start()
    assert "waiting to go on" in store(lone(inspected(1)))
    wait_until(lambda: on_server() == serials(0, 1) and not (camqc_home / "last-problem.txt").exists())
    assert outbox.waiting() == []


def test_a_server_restored_from_an_old_backup_is_filled_up(postgres, shared_url, on_server, history):
    post(inspected(0), inspected(1))
    history.sync()
    postgres.sql(shared_url, "DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    history.sync()
    assert on_server() == serials(0, 1)


def test_a_bench_that_lost_its_own_database_sends_all_it_stores_next(on_server, camqc_home):
    post(inspected(5, measured_at=None))
    listed()
    (camqc_home / "history.sqlite").unlink()
    post(inspected(0), replace(inspected(5, measured_at=None), judged_at=inspected(9).judged_at))
    listed()
    assert on_server() == serials(0, 5)


def test_a_connection_lost_in_mid_write_doubles_nothing(postgres, shared_url, on_server, history):
    history.sync()
    postgres.sql(
        shared_url,
        """CREATE FUNCTION cut() RETURNS trigger LANGUAGE plpgsql AS
           'BEGIN PERFORM pg_terminate_backend(pg_backend_pid()); RETURN NEW; END';
           CREATE TRIGGER cut BEFORE INSERT ON documents FOR EACH ROW EXECUTE FUNCTION cut()""",
    )
    post(inspected(0), inspected(1))
    assert (history.sync().waiting, on_server()) == (2, [])
    postgres.sql(shared_url, "DROP FUNCTION cut CASCADE")
    assert (history.sync().waiting, on_server()) == (0, serials(0, 1))


def test_a_newer_server_is_refused_and_nothing_is_lost(postgres, shared_url, on_server, history):
    history.sync()
    postgres.sql(shared_url, "UPDATE camqc_version SET version_num = '0999'")
    post(inspected(0))
    state = history.sync()
    assert ("newer camqc" in state.problem, state.waiting, on_server()) == (True, 1, [])


def test_a_refusal_is_explained_without_the_password(postgres, monkeypatch, cli, camqc_home):
    postgres.start()
    for url, words in (
        (postgres.url("postgres", "wrong-" + PASSWORD), "password authentication failed"),
        (postgres.url("nowhere"), "does not exist"),
        (postgres.url("postgres") + "?sslmod=require", "sslmod"),
        (postgres.new_database("ENCODING 'LATIN1' TEMPLATE template0"), "UTF8"),
    ):
        monkeypatch.setenv("CAMQC_DATABASE_URL", url)
        post(inspected())
        sender.send()
        ran = cli("history", "--sync")
        assert ran.status == 2 and words in ran.err
        assert "s3cr" not in ran.err
        assert not any(b"s3cr" in path.read_bytes() for path in camqc_home.iterdir() if path.is_file())


def test_a_missing_driver_is_named(monkeypatch, history, shared_url):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert '"postgres" extra' in history.sync().problem

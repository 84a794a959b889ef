"""A real PostgreSQL, set up as the manual says."""

import re
import socket
import threading
from contextlib import closing, suppress
from pathlib import Path
from select import select

import pytest

from camqc.history.safekeeping import accept_loss, back_up, restore, verify
from camqc.history.search import Search
from camqc.history.store import amend
from camqc.inspection.story import Amendment, Change
from tests.history.records import START, column_edits, drifting_shafts, inspected, listed, post, removal

MANUAL = Path(__file__).parents[2] / "docs" / "history.md"


@pytest.fixture(autouse=True)
def no_sender(monkeypatch):
    monkeypatch.setattr("camqc.history.sender.start", lambda: None)


@pytest.fixture
def as_owner(postgres, shared_url):
    return lambda script: postgres.sql(shared_url, script)


def cams(*numbers):
    post(*(inspected(each, step=15) for each in numbers))
    return listed()[::-1]


def test_a_bench_needs_only_the_rights_in_the_manual(postgres, monkeypatch, cli):
    postgres.start()
    script = re.search(r"```sql\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]
    database = "postgres"
    for statement in script.replace("…", "pw").replace("bench", "turner").splitlines():
        if statement.startswith("\\connect"):
            database = statement.split()[1]
        else:
            postgres.sql(postgres.url(database), statement)
    url = f"postgresql://{{}}:pw@127.0.0.1:{postgres.port}/camqc"
    monkeypatch.setenv("CAMQC_DATABASE_URL", url.format("turner"))
    assert "only its owner may do" in cli("history", "--sync").err
    with monkeypatch.context() as patch:
        patch.setenv("CAMQC_DATABASE_URL", url.format("camqc_owner"))
        assert cli("history", "--sync").status == 0
    first, _ = cams(0, 1)
    amend(Amendment(first.id, Change.VOID, "", "Ann", "dirt", START))
    postgres.sql(url.format("camqc_owner"), removal(2))
    assert cli("history", "--sync").status == 0
    assert [each.records for each in verify().audits if not each.faults] == [2, 2]
    for statement in ("DELETE FROM checks", "UPDATE inspections SET verdict = 'pass'", "TRUNCATE ledger"):
        with pytest.raises(Exception, match="permission denied"):
            postgres.sql(url.format("turner"), statement)


@pytest.mark.long
def test_what_the_server_loses_is_named_and_sent_again(as_owner, history):
    entries = cams(0, 1, 2)
    for edit, at in (
        (removal(2), 1),
        (removal(2, with_entry=True), 1),
        ("DELETE FROM checks WHERE inspection = 1 AND position = 0", 0),
        ("DELETE FROM documents WHERE inspection = 3", 2),
    ):
        as_owner(edit)
        assert {each.record for each in verify().faults} == {entries[at].id}, edit
        assert "sent that again" in history.sync().warnings[0]
        assert verify().is_whole
    assert len(verify().audits[1].notes) == 4


@pytest.mark.long
def test_another_benchs_newest_record_is_missed(as_owner, history, tmp_path, monkeypatch, cli):
    with monkeypatch.context() as patch:
        patch.setenv("CAMQC_HOME", str(tmp_path))
        theirs = cams(0, 1)[1]
    assert history.sync().alarm == ""
    as_owner(removal(2, with_entry=True))
    ran = cli("history", "--sync")
    assert (ran.status, theirs.id[:10] in ran.out) == (2, True)
    assert accept_loss("Ann", "the bench is gone").is_whole
    assert history.sync().alarm == ""
    with monkeypatch.context() as patch:  # but it comes back
        patch.setenv("CAMQC_HOME", str(tmp_path))
        assert len(listed()) == 2
        assert verify().is_whole


def test_a_record_that_was_damaged_and_restored_is_sent(shared_url, on_bench, history, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delenv("CAMQC_DATABASE_URL")
        cams(0, 1)
        back_up(tmp_path / "copy")
    on_bench("UPDATE documents SET content = x'00' WHERE inspection = 1")
    state = history.sync()
    assert (state.waiting, "damaged" in state.warnings[0], len(history.entries(Search()))) == (1, True, 1)
    restore(tmp_path / "copy")
    assert (history.sync().waiting, len(history.entries(Search()))) == (0, 2)


@pytest.mark.long
def test_a_record_that_is_lost_for_good_holds_up_no_sync(shared_url, on_bench, cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delenv("CAMQC_DATABASE_URL")
        cams(0, 1)
    on_bench("UPDATE documents SET content = x'00' WHERE inspection = 1")
    assert "Not sent: 1 inspection" in cli("history", "--sync").err
    accept_loss("Ann", "no backup")
    ran = cli("history", "--sync")
    assert (ran.status, ran.err) == (0, "")


@pytest.mark.long
def test_the_owner_mends_an_edit_on_the_server(as_owner, history):
    before = cams(0, 1)
    as_owner(
        "UPDATE inspections SET serial = 'X' WHERE number = 1; UPDATE ledger SET who = 'X' WHERE number = 2"
    )
    assert len(verify().audits[1].sentences) == 2
    assert history.sync().alarm.startswith("The shared database is not as it was stored")
    assert (restore(None)[1].is_whole, listed()[::-1], history.sync().alarm) == (True, before, "")


@pytest.mark.long
def test_a_bench_is_restored_from_the_server(shared_url, camqc_home):
    cams(0, 1)
    (camqc_home / "history.sqlite").unlink()
    done, found = restore(None)
    assert (done, found.is_whole) == ("Put back 2 inspections, and mended 0.", True)


def test_a_sync_with_nothing_to_send_reads_no_record_and_writes_nothing(shared_url, history):
    from sqlalchemy import Engine, event

    cams(0, 1)
    history.sync()
    asked = []

    def note(_connection, _cursor, statement, *_):
        asked.append(statement)

    event.listen(Engine, "before_cursor_execute", note)
    try:
        history.sync()
    finally:
        event.remove(Engine, "before_cursor_execute", note)
    assert not [each for each in asked if re.search("INSERT|content|advisory|IMMEDIATE", each)]


@pytest.mark.long
def test_an_edit_of_any_column_on_the_server_is_named(as_owner):
    post(drifting_shafts()[0])
    tables = ("ledger", "inspections", "checks", "documents")
    first = listed()[0]
    cams(5)
    assert verify().is_whole
    as_owner("".join(f"CREATE TABLE kept_{each} AS TABLE {each};" for each in tables))
    put_back = "".join(f"INSERT INTO {each} TABLE kept_{each};" for each in tables)
    for edit in column_edits():
        edit = re.sub(r"replace\((\w+), .*?\)", r"\1 + interval '1 second'", edit)
        edit = re.sub(r"coalesce\((\w+), ''\) \|\| 'x'", r"left('x' || coalesce(\1, ''), 12)", edit)
        edit = edit.replace("inspection = 2", "inspection IN (2, 7)")
        edit = edit.replace("number = 2", "number = 1") if "UPDATE ledger" in edit else edit
        as_owner(f"SET session_replication_role = replica; {edit}")  # which lifts the foreign keys
        assert first.id in {each.record for each in verify().faults}, edit
        as_owner(f"TRUNCATE {', '.join(tables)}; {put_back}")
    assert verify().is_whole


@pytest.mark.parametrize("lock", ["LOCK inspections", "SELECT pg_advisory_xact_lock({key})"])
def test_a_locked_server_is_given_up_on(shared_url, history, monkeypatch, lock):
    import psycopg

    monkeypatch.setattr("camqc.history.postgres._LOCK_PATIENCE_S", 0.05)
    history.sync()
    post(inspected(step=15))
    with psycopg.connect(shared_url) as other:
        other.execute(lock.format(key=int.from_bytes(b"camqc")))
        state = history.sync()
        assert ("holds it locked" in state.problem, state.waiting) == (True, 1)
        assert len(history.entries(Search())) == 1
    assert history.sync().waiting == 0


@pytest.mark.long
def test_a_server_that_falls_silent_is_given_up_on(postgres, shared_url, history, monkeypatch):
    def relay():
        near, _ = listener.accept()
        with suppress(OSError), near, socket.create_connection(("127.0.0.1", postgres.port)) as far:
            while data := (ready := select([near, far], [], [])[0][0]).recv(65536):
                if b"camqc_version" not in data:
                    (far if ready is near else near).sendall(data)

    monkeypatch.setattr("camqc.history.postgres._SILENCE_S", 1)
    with closing(socket.create_server(("127.0.0.1", 0))) as listener:
        threading.Thread(target=relay, daemon=True).start()
        url = shared_url.replace(f":{postgres.port}/", f":{listener.getsockname()[1]}/")
        monkeypatch.setenv("CAMQC_DATABASE_URL", url)
        assert "said nothing" in history.sync().problem

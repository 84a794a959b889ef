import os
import sqlite3
import stat
from contextlib import closing
from dataclasses import replace

import pytest

from camqc.history import outbox
from camqc.history.database import Database
from camqc.history.safekeeping import back_up, restore, verify
from camqc.history.store import amend
from camqc.inspection.story import Amendment, Change
from tests.history.records import START, inspected, listed, post, removal


def stored(*numbers):
    post(*(inspected(each, step=15) for each in numbers))
    return listed()


def serials():
    return sorted(each.serial for each in listed())


def test_a_backup_has_the_outbox_and_sets_up_a_new_bench(cli, tmp_path, monkeypatch):
    amend(Amendment(stored(0)[0].id, Change.SERIAL, "A17", "Ann", "mistyped", START))
    post(inspected(1, step=15))
    assert "Backed up 2 inspections" in cli("history", "--backup", tmp_path / "copy").err
    data = (tmp_path / "copy").read_bytes()
    monkeypatch.setenv("CAMQC_HOME", str(tmp_path / "new"))
    ran = cli("history", "--restore", tmp_path / "copy")
    assert (ran.status, "Put back 2 inspections" in ran.err, serials()) == (0, True, ["A17", "S001"])
    assert "Put back 0 inspections, and mended 0" in cli("history", "--restore", tmp_path / "copy").err
    assert (tmp_path / "copy").read_bytes() == data


def test_a_restore_keeps_newer_records_and_names_those_it_cannot_bring_back(camqc_home, tmp_path, cli):
    stored(0)
    back_up(tmp_path / "copy")
    lost = stored(1)[0]
    (camqc_home / "history.sqlite").unlink()
    stored(2)
    assert "may hold the only copy" in cli("history", "--backup", tmp_path / "copy").err
    assert [each.record for each in restore(tmp_path / "copy")[1].faults] == [lost.id]
    assert serials() == ["S000", "S002"]


def test_a_backup_does_not_launder_a_removal(on_bench, tmp_path, monkeypatch):
    newest = stored(0, 1)[0]
    on_bench(removal(2, with_entry=True))
    assert "not as it was stored" in back_up(tmp_path / "copy")[1]
    monkeypatch.setenv("CAMQC_HOME", str(tmp_path / "new"))
    assert [each.record for each in restore(tmp_path / "copy")[1].faults] == [newest.id]


@pytest.mark.parametrize("damage", ["rubbish", "a table dropped"])
@pytest.mark.long
def test_an_unusable_database_is_set_aside_and_salvaged(camqc_home, on_bench, tmp_path, cli, damage):
    stored(0)
    back_up(tmp_path / "copy")
    if damage == "rubbish":
        (camqc_home / "history.sqlite").write_bytes(b"rubbish" * 999)
        post(inspected(1, step=15))
    else:
        stored(1)
        on_bench("DROP TABLE ledger")
    assert cli("history", "--verify").status == 1
    assert cli("history", "--restore", tmp_path / "copy").status == 0
    assert (serials(), len(list(camqc_home.glob("history-damaged-*")))) == (["S000", "S001"], 1)


def test_what_is_no_backup_is_refused(camqc_home, tmp_path, cli):
    (tmp_path / "text").write_text("angle,lift\n" * 99, encoding="utf-8")
    (tmp_path / "empty").touch()
    for name in ("text", "empty", "absent", "."):
        ran = cli("history", "--restore", tmp_path / name)
        assert (ran.status, "backup" in ran.err) == (2, True)
    assert "part of History itself" in cli("history", "--backup", camqc_home / "history.sqlite").err
    assert "all of History" in cli("history", "--backup", tmp_path / "copy", "--part", "A").err


def test_inspecting_again_replaces_a_damaged_record(on_bench, history):
    (entry,) = stored(0)
    on_bench("UPDATE documents SET content = x'00'")
    post(replace(inspected(0, step=15), judged_at=START.replace(hour=15)))
    assert verify().is_whole
    assert history.open(entry.id).first.judged_at == START


def test_one_damaged_record_is_left_out_of_many(on_bench, history):
    entries, skipped = stored(0, 1, 2), []
    on_bench("UPDATE documents SET content = x'00' WHERE inspection = 2")
    assert [each.serial for each in history.open_all(entries, skipped=skipped)] == ["S002", "S000"]
    assert entries[1].id[:10] in skipped[0]


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot flush a folder")
def test_a_posted_record_is_flushed_and_then_its_name(monkeypatch):
    outbox.outbox_folder().mkdir()
    flushed = []
    monkeypatch.setattr(
        os,
        "fsync",
        lambda handle: flushed.append((stat.S_ISDIR(os.fstat(handle).st_mode), len(outbox.waiting()))),
    )
    post(inspected(step=15))
    assert flushed == [(False, 0), (True, 1)]


def test_sqlite_flushes_the_removal_of_its_journal(tmp_path):
    with closing(Database(tmp_path / "a.sqlite")) as database, database.reading() as connection:
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 3  # EXTRA


def test_too_old_an_sqlite_is_named_and_nothing_is_lost(monkeypatch, cli):
    post(inspected(step=15))
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 7, 17))
    ran = cli("history")
    assert (ran.status, ran.out, "needs SQLite 3.25" in ran.err, len(outbox.waiting())) == (2, "", True, 1)


def test_a_backup_never_takes_the_place_of_the_only_copy(cli, tmp_path, monkeypatch):
    stored(0)
    for _ in range(2):
        assert cli("history", "--backup", tmp_path / "copy").status == 0
    (tmp_path / "cam.csv").write_text("0,0")
    monkeypatch.setenv("CAMQC_HOME", str(tmp_path / "new"))
    for path in (tmp_path / "copy", tmp_path / "cam.csv"):
        data = path.read_bytes()
        assert (cli("history", "--backup", path).status, path.read_bytes()) == (2, data)


def test_no_output_takes_the_place_of_history(cli, camqc_home, qapp):
    stored(0)
    assert "part of History" in cli("history", "--report", camqc_home / "history.sqlite").err
    assert serials() == ["S000"]

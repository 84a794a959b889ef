"""Edits made behind camqc's back, in this bench's database."""

import json
import shutil
import sqlite3
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from functools import cache

import pytest

from camqc.history import outbox
from camqc.history.codec import to_document
from camqc.history.safekeeping import back_up, restore, verify
from camqc.history.store import amend, store
from camqc.inspection.story import Amendment, Change
from tests.cams import bump, lone
from tests.history.records import START, column_edits, inspected, listed, post, removal


@cache
def cams():
    """The second and the newest fail."""
    return [inspected(n, bump(-0.08, 130, 20) if n in (1, 3) else None) for n in range(4)]


def id_of(number):
    return to_document(lone(cams()[number])).id


_made = {}


@pytest.fixture
def shift(camqc_home, tmp_path):
    """Rows 1 to 4. The ledger's third entry is a note on row 2. Gives a backup of it all."""
    if not _made:
        post(*cams()[:2])
        amend(Amendment(id_of(1), Change.NOTE, "Dropped.", "Ann", "", START.replace(minute=31, second=30)))
        post(*cams()[2:])
        listed()
        back_up(camqc_home / "backup")
        _made.update({path.name: path.read_bytes() for path in camqc_home.iterdir() if path.is_file()})
    lay_out(camqc_home)
    return camqc_home / "backup"


def lay_out(home):
    for name, data in _made.items():
        (home / name).write_bytes(data)


def named():
    return {each.record for each in verify().faults} - {""}


def test_an_edit_of_any_column_of_any_table_names_its_record(shift, on_bench, camqc_home):
    assert verify().is_whole
    for edit in column_edits():
        lay_out(camqc_home)
        on_bench(edit)
        assert id_of(1) in named(), edit


@pytest.mark.long
def test_an_edit_of_any_column_is_mended(shift, on_bench, camqc_home):
    before = listed()
    for edit in column_edits():
        lay_out(camqc_home)
        on_bench(edit)
        assert restore(shift)[1].faults == [], edit
        assert listed() == before, edit


@pytest.mark.parametrize(
    ("edit", "records"),
    [
        (removal(2), [1]),
        (removal(2, with_entry=True), [1]),
        (removal(4, with_entry=True), [3]),
        ("DELETE FROM checks WHERE inspection = 2 AND outcome = 'fail'", [1]),
        ("DELETE FROM ledger WHERE kind = 'note'", [1]),
        ("UPDATE ledger SET kind = 'void' WHERE kind = 'note'", [1]),
        ("UPDATE documents SET content = (SELECT content FROM documents WHERE inspection = 2)", [0, 2, 3]),
        ("UPDATE inspections SET taken_at = 'noon', serial = CAST(x'ff' AS TEXT) WHERE number = 3", [2]),
        ("UPDATE inspections SET sound = 7 WHERE number = 3", [2]),
        ("DELETE FROM checks; DELETE FROM documents; DELETE FROM inspections; DELETE FROM ledger", range(4)),
    ],
)
@pytest.mark.long
def test_other_tampering_is_named_and_mended_with_a_trace(shift, on_bench, edit, records):
    before = listed()
    on_bench(edit)
    assert named() == set(map(id_of, records))
    (after,) = restore(shift)[1].audits
    assert (after.faults, listed()) == ((), before)
    assert id_of(records[0])[:10] in after.notes[0]


def test_the_date_in_a_document_is_sealed(shift, camqc_home):
    with closing(sqlite3.connect(camqc_home / "history.sqlite")) as raw, raw:
        (content,) = raw.execute("SELECT content FROM documents WHERE inspection = 1").fetchone()
        earlier = zlib.compress(zlib.decompress(content).replace(b"2026-03-14", b"2026-03-01", 1))
        raw.execute("UPDATE documents SET content = ? WHERE inspection = 1", (earlier,))
        raw.execute("UPDATE inspections SET judged_at = replace(judged_at, '-14', '-01') WHERE number = 1")
    assert "the date in its document" in verify().faults[0].sentence
    assert restore(None)[1].is_whole  # no backup is needed for that


@pytest.mark.parametrize(
    "edit",
    ["DELETE FROM inspections WHERE verdict = 'fail'", "UPDATE inspections SET id = 'x' WHERE number = 2"],
)
def test_a_record_whose_document_is_left_needs_no_backup(shift, on_bench, edit):
    before = listed()
    on_bench(edit)
    assert (restore(None)[1].is_whole, listed()) == (True, before)


def test_a_value_that_cannot_be_listed_is_explained(shift, on_bench, cli):
    on_bench("UPDATE inspections SET taken_at = 'noon' WHERE number = 2")
    ran = cli("history")
    assert (ran.status, "Verify History" in ran.err) == (2, True)


def test_forged_rows_are_found(shift, on_bench):
    on_bench(
        f"""CREATE TEMP TABLE copy AS SELECT * FROM inspections WHERE number = 1;
        UPDATE copy SET number = 9, id = '{"f" * 32}'; INSERT INTO inspections SELECT * FROM copy;
        CREATE TEMP TABLE void AS SELECT * FROM ledger WHERE kind = 'note';
        UPDATE void SET number = 6, id = 'x', kind = 'void', record = '{id_of(3)}';
        INSERT INTO ledger SELECT * FROM void"""
    )
    assert named() == {"f" * 32, id_of(3)}
    assert [each.kind for each in restore(None)[1].faults] == ["added"]


def test_the_chain_shows_a_removal_without_the_witness(shift, on_bench, camqc_home):
    (camqc_home / "witness.db").unlink()
    on_bench(removal(3, with_entry=True))
    assert named() == {id_of(2)}
    (camqc_home / "posted.log").unlink()
    assert [each.sentence for each in verify().faults] == ["The ledger lacks its entries 4."]
    assert restore(shift)[1].is_whole


def test_a_file_deleted_from_the_outbox_is_missed():
    post(cams()[1])
    outbox.waiting()[0].unlink()
    assert named() == {id_of(1)}
    post(replace(cams()[1], judged_at=START.replace(hour=12)))
    assert verify().is_whole


def test_the_command_names_a_fault_and_goes_on_only_with_a_trace(shift, on_bench, cli):
    assert cli("history", "--verify").out.startswith("This bench: 4 inspections, as stored.")
    on_bench("UPDATE inspections SET verdict = 'pass' WHERE number = 2;" + removal(4, with_entry=True))
    ran = cli("history", "--verify")
    assert ran.status == 1
    assert f'{id_of(1)[:10]} (S001, fail) was changed: verdict is "pass", and was "fail"' in ran.out
    assert f"{id_of(3)[:10]} (S003, fail) was removed" in ran.out
    faults = json.loads(cli("history", "--verify", "--json").out)["faults"]
    assert {(each["id"], each["kind"]) for each in faults} == {(id_of(1), "changed"), (id_of(3), "removed")}
    ran = cli("history", "--sync")
    assert (ran.status, "Up to date" in ran.out) == (2, False)

    accept = ("history", "--accept-loss", "--who", "Ann", "--why", "disk fault")
    assert "needs --who" in cli(*accept[:2]).err
    assert "can be mended" in cli(*accept).err
    assert cli("history", "--restore").status == 1
    ran = cli(*accept)
    assert (ran.status, "by Ann (disk fault)" in ran.out, id_of(3)[:10] in ran.out) == (0, True, True)
    assert cli("history", "--sync").out.startswith("Up to date")
    assert store(lone(inspected(9, step=15))) == ""
    on_bench(removal(1))
    assert named() == {id_of(0)}


@pytest.mark.parametrize("loss", ["deleted", "rows deleted", "rolled back"])
def test_a_lost_database_is_noticed_unasked(shift, on_bench, camqc_home, cli, loss):
    database = camqc_home / "history.sqlite"
    if loss == "deleted":
        database.unlink()
    elif loss == "rows deleted":
        on_bench("DELETE FROM checks; DELETE FROM documents; DELETE FROM inspections")
    else:
        post(inspected(8, step=15))
        listed()
        database.write_bytes(_made[database.name])
    assert "not as it was stored" in store(lone(inspected(9, step=15)))
    for _ in range(2):  # new records do not paper over it
        assert "not as it was stored" in cli("history").err


def test_a_folder_moved_to_another_zone_is_whole(camqc_home, tmp_path, monkeypatch):
    if not hasattr(time, "tzset"):
        pytest.skip("the zone cannot be set here")
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", "NZST-12")
            time.tzset()
            post(inspected(step=15, measured_at=datetime(2026, 3, 1, 20)))
            listed()
    finally:
        time.tzset()
    monkeypatch.setenv("CAMQC_HOME", str(shutil.copytree(camqc_home, tmp_path / "elsewhere")))
    assert verify().is_whole
    assert listed()[0].taken_at == datetime.fromisoformat("2026-03-01T08:00Z")


@pytest.mark.long
def test_verifying_while_others_store_raises_no_alarm(history):
    def work(first):
        for number in range(first, first + 12):
            post(replace(cams()[0], summary=str(number)))
            assert not history.sync().alarm
            assert verify().faults == []

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, (0, 8, 16)))
    assert verify().audits[0].records == 28


def test_an_edit_that_nobody_has_looked_for_is_not_up_to_date(shift, on_bench, cli):
    on_bench("UPDATE checks SET error = 0 WHERE inspection = 2")
    ran = cli("history", "--sync")
    assert (ran.status, "Up to date" in ran.out, id_of(1)[:10] in ran.out) == (2, False, True)

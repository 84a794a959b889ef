"""Stored formats: the first release's history through its migration, and today's samples."""

import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, create_engine, insert, select

from camqc.history import migrations, outbox
from camqc.history.codec import to_document
from camqc.history.safekeeping import accept_loss, restore, verify
from camqc.history.search import Search
from camqc.parts.control import fingerprint
from tests.cams import lone
from tests.history.records import inspected, listed, post, removal

FORMATS = Path(__file__).parents[1] / "formats"
# Written by the first release, in New Zealand: a pass, a fail, and a pass whose time names no zone.
RELEASED = "history-1-shift.sql"


def load(sample, path):
    with closing(sqlite3.connect(path)) as raw:
        raw.executescript((FORMATS / sample).read_text(encoding="utf-8"))
    return path


def copy_to_server(path, url):
    here, there = create_engine(f"sqlite:///{path}"), create_engine(url.replace(":", "+psycopg:", 1))
    (tables := MetaData()).reflect(here, only=("inspections", "checks", "documents"))
    with here.connect() as old, there.begin() as new:
        config = Config(attributes={"connection": new})
        config.set_main_option("script_location", str(Path(migrations.__file__).parent))
        command.upgrade(config, "0001")
        for table in tables.sorted_tables:
            new.execute(insert(table), old.execute(select(table)).mappings().all())
    here.dispose()
    there.dispose()


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_the_first_release_opens_whole_and_is_sealed(kind, request, history, camqc_home, tmp_path):
    path = load(RELEASED, (camqc_home if kind == "sqlite" else tmp_path) / "history.sqlite")
    with closing(sqlite3.connect(path)) as raw:
        before = raw.execute("SELECT id, serial, verdict FROM inspections").fetchall()
    if kind == "postgresql":
        copy_to_server(path, request.getfixturevalue("shared_url"))
    assert (history.sync().problem, history.state.alarm) == ("", "")
    entries = history.entries(Search(descending=False))
    assert [(each.id, each.serial, each.verdict) for each in entries] == before
    assert entries[2].taken_at == datetime(2026, 3, 14, 10, tzinfo=UTC)
    rows = history.read(
        lambda connection: connection.exec_driver_sql(
            "SELECT fingerprint, serial_key, step_deg FROM inspections ORDER BY number"
        ).all()
    )
    for entry, row in zip(entries, rows, strict=True):
        record = history.open(entry.id)
        assert tuple(row) == (fingerprint(record.part), entry.serial.lower(), 15)
        assert (record.verdict, record.serial, len(record.first.trace)) == (entry.verdict, entry.serial, 24)
    post(inspected(step=15))
    history.sync()
    assert (verify().is_whole, verify().audits[-1].records) == (True, 4)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ("UPDATE inspections SET verdict = 'pass'", 'verdict is "pass", and was "fail"'),
        ("UPDATE inspections SET taken_at = replace(taken_at, '-14', '-11') WHERE number = 3", "taken_at is"),
        ("UPDATE documents SET content = x'00' WHERE inspection = 2", "damaged or gone before the ledger"),
        (removal(2), "the numbering lacks 2"),
    ],
)
def test_the_migration_blesses_no_earlier_edit(camqc_home, on_bench, tmp_path, edit, words):
    shutil.copy(load(RELEASED, camqc_home / "history.sqlite"), tmp_path / "old.sqlite")
    on_bench(edit)
    assert [words in each for each in verify().audits[0].sentences] == [True]
    found = restore(tmp_path / "old.sqlite")[1]
    assert [each.verdict for each in listed()] == ["pass", "fail", "pass"]
    assert (accept_loss("Ann", "found again") if "numbering" in words else found).is_whole


def test_a_record_that_an_earlier_camqc_left_in_the_outbox_is_taken():
    document = to_document(lone(inspected(step=15)))
    outbox.outbox_folder().mkdir()
    (outbox.outbox_folder() / f"{document.id}.record").write_bytes(document.data)
    assert ([each.id for each in listed()], verify().is_whole) == ([document.id], True)


def test_the_samples_of_a_data_folder_are_read(camqc_home, on_bench, history):
    shutil.copytree(FORMATS / "ledger-1", camqc_home, dirs_exist_ok=True)
    load("history-3.sql", camqc_home / "history.sqlite")
    load("witness-1.sql", camqc_home / "witness.db")
    assert len(outbox.posted()) == 4
    assert (verify().is_whole, outbox.waiting()) == (True, [])
    assert [(each.serial, each.void) for each in listed()] == [("S002", False), ("A17", True)]
    on_bench("DELETE FROM ledger WHERE kind = 'serial'")
    assert [each.label for each in verify().faults] == ["S001, pass"]


def test_the_sample_backup_is_restored(tmp_path):
    assert restore(load("backup-1.sql", tmp_path / "backup"))[1].is_whole
    assert [each.serial for each in listed()] == ["A17"]

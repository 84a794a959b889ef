"""A shaft is one record, and statistics still count its lobes."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, insert, select

from camqc import evaluate, load_part
from camqc.files.traces import read_trace
from camqc.history import migrations
from camqc.history.charting.series import part_series
from camqc.history.database import Database
from camqc.history.search import Search
from camqc.history.server import Server
from camqc.inspection.record import Record
from tests.cams import bump
from tests.history.records import assert_same, inspected, judged_again, listed, post

FORMATS = Path(__file__).parents[1] / "formats"


def shaft(number=0):
    """Its inlet lobe is good, and its exhaust lobe dented."""
    inlet = inspected(2 * number, lobe="Inlet", serial=f"S{number}", step=2)
    exhaust = inspected(2 * number + 1, bump(-0.08, 135, 9), lobe="Exhaust", serial=f"S{number}", step=2)
    return Record({"Inlet": inlet, "Exhaust": replace(exhaust, judged_at=inlet.judged_at)})


def test_a_shaft_is_listed_once_and_reopens_unchanged(either):
    post(stored := shaft())
    either.sync()
    (entry,) = either.entries(Search())
    assert (entry.verdict, entry.serial, entry.lobe, entry.summary) == ("fail", "S0", "", stored.summary)
    assert either.tally(Search()) == {"pass": 0, "fail": 1, "inconclusive": 0}
    assert either.entries(Search(text="exhaust")) == [entry] and either.entries(Search(verdict="pass")) == []
    assert_same(either.open(entry.id).lobes, stored.lobes)


def test_charts_count_lobes_and_can_follow_one(either):
    post(*(shafts := [shaft(number) for number in range(3)]))
    either.sync()

    def charted(newest=None, **search):
        return part_series(either, Search(**search), newest)["Lift"]

    assert charted().values.size == 6 and charted(newest=2).values.size == 4
    assert charted(text="exhaust").values == pytest.approx([0.08] * 3, abs=0.01)
    assert [each.label for each in charted(ids=(listed()[0].id,)).entries] == ["S2 Inlet", "S2 Exhaust"]
    point = either.open(charted().entries[0].id)
    assert (list(point.lobes), point.verdict, point.whole.verdict) == (["Inlet"], "pass", "fail")
    post(shafts[0].only("Inlet"), judged_again(shafts[1].lobes["Exhaust"], operator="Operator B"))
    either.sync()
    assert charted().values.size == 6, "a lobe that is then judged alone is not counted twice"


def test_a_shaft_waits_as_one_record(history, monkeypatch, tmp_path):
    monkeypatch.setenv("CAMQC_DATABASE_URL", f"postgresql:///absent?host={tmp_path}")
    post(shaft())
    assert history.sync().waiting == 1


def test_the_command_shows_a_shaft_and_gives_each_lobes_readings(cli, tmp_path):
    post(stored := shaft())
    (entry,) = listed()
    shown = json.loads(cli("history", entry.id, "--json").out)
    assert (shown["verdict"], [each["verdict"] for each in shown["inspections"]]) == (
        "fail",
        ["pass", "fail"],
    )
    inlet_id = shown["inspections"][0]["id"]
    assert cli("history", entry.id).out.startswith("FAIL")
    assert cli("history", inlet_id, "--readings", tmp_path / "lobe.csv").status == 0
    assert read_trace(tmp_path / "lobe.csv").lift_mm == pytest.approx(stored.first.trace.lift_mm)
    alone = cli("history", entry.id, "--lobe", "inlet").out
    assert inlet_id in alone and "The whole shaft: FAIL" in alone
    assert 'Did you mean "Inlet"' in cli("history", entry.id, "--lobe", "inlte").err


def load(sample, path):
    with closing(sqlite3.connect(path)) as raw:
        raw.executescript((FORMATS / sample).read_text(encoding="utf-8"))


def test_the_second_format_opens_whole(history, camqc_home):
    load("history-2.sql", camqc_home / "history.sqlite")
    (entry,) = history.entries(Search())
    record = history.open(entry.id)
    assert (entry.verdict, entry.summary) == (record.verdict, "1 of 2 lobes fails: Exhaust.")
    assert [(name, len(each.trace)) for name, each in record.lobes.items()] == [
        ("Inlet", 24),
        ("Exhaust", 24),
    ]
    assert record.lobes["Exhaust"].checks[0].error == pytest.approx(-0.08, abs=0.01)


def test_a_cam_in_its_machine_opens_whole_and_is_judged_alike_from_its_files(history, camqc_home):
    load("history-2-machine.sql", camqc_home / "history.sqlite")
    (entry,) = history.entries(Search())
    stored = history.open(entry.id).first
    fresh = evaluate(
        read_trace(FORMATS / "readings-1-on-arm.csv"), load_part(FORMATS / "part-1-machine.toml")
    )
    assert (stored.part, stored.trace.info.probe) == (fresh.part, fresh.trace.info.probe)
    for each in (stored, fresh):
        assert each.verdict == "pass" and each.checks[-1].limit.lower == 800
        assert each.service.measured.jump_rpm.value == pytest.approx(1075, abs=2)
        assert each.valve.measured.peak_mm.value == pytest.approx(27.653, abs=0.002)


def test_a_server_of_the_first_release_is_upgraded_with_its_rows(history, shared_url, tmp_path):
    load("history-1.sql", tmp_path / "old.sqlite")
    old, server, tables = Database(tmp_path / "old.sqlite"), Database(Server.from_url(shared_url)), MetaData()
    with closing(old), closing(server), old._engine.connect() as here, server._engine.begin() as there:
        config = Config(attributes={"connection": there})
        config.set_main_option("script_location", str(Path(migrations.__file__).parent))
        command.upgrade(config, "0001")
        tables.reflect(here, only=["inspections", "checks", "documents"])
        for table in tables.sorted_tables:
            there.execute(insert(table), [row._asdict() for row in here.execute(select(table))])
        there.exec_driver_sql("SELECT setval('inspections_number_seq', 1)")
    post(shaft())
    assert history.sync().problem == ""
    first, second = history.entries(Search())
    assert (first.serial, history.open(first.id).first.checks[0].outcome, second.serial) == (
        "S007",
        "fail",
        "S0",
    )

import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from camqc import InputError, evaluate, load_part
from camqc.bundled import resource
from camqc.errors import HistoryError
from camqc.files.part_writer import part_to_text
from camqc.history import outbox, sender
from camqc.history.codec import to_document
from camqc.history.search import Search
from camqc.history.store import store
from camqc.kinematics.follower import Follower
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.tolerance import Limit, LocalLimits, Zone
from tests.cams import bump, cam, lone, readings, tolerance
from tests.history.records import LIMITS, PART, assert_same, inspected, listed, post

FORMATS = Path(__file__).parents[1] / "formats"
EVERY_LIMIT = LIMITS | {"lift_change_mm_per_deg": 0.01, "timing_deg": 0.5, "waviness_mm": 0.004}
UNMEASURED = Zone("tiny", 1, 2, LocalLimits(lift_mm=Limit(-0.01, 0.03)))


def test_every_kind_of_inspection_reopens_unchanged(either):
    master = Part("Master", master=Master(readings(PART, step=2)), tolerance=tolerance(lift_mm=0.03))
    cams = [
        inspected(
            0, bump(-0.05, 130, 9), step=1, probe=Follower("roller", 2), notes=("A note.",), simulated=True
        ),
        inspected(1, part=cam(limits=EVERY_LIMIT, datum_deg=0.1, zones=(UNMEASURED,))),
        inspected(2, part=cam(limits={})),
        inspected(3, part=master),
        inspected(4, at=np.arange(0, 721, 5)),
        inspected(5, at=np.arange(0, 200, 5), complete=False, filled_deg=((200.0, 360.0),)),
        inspected(6, serial="'; DROP TABLE checks; --\x00\udce9凸轮" * 400, measured_at=None),
        inspected(7, measured_at=datetime(2027, 1, 1, 12)),
        inspected(8, measured_at=datetime.min),  # what some programs write for no time
        inspected(9, part=load_part(resource("parts", "four-laws-inch.toml"))),
    ]
    post(*cams)
    either.sync()
    opened = sorted(
        (each.first for each in either.open_all(either.entries(Search()))), key=lambda each: each.judged_at
    )
    for got, wanted in zip(opened, cams, strict=True):
        assert part_to_text(got.part) == part_to_text(wanted.part)
        assert_same(replace(got, part=None), replace(wanted, part=None))


def test_a_record_is_not_judged_again(history):
    then = replace(inspected(), summary="As an older camqc saw it.", program_version="0.0.7", noise_mm=9.0)
    assert store(lone(then)) == ""
    assert_same(history.open(listed()[0].id).first, then)


def test_the_same_inspection_twice_is_one_record_with_the_first_date():
    first = inspected(measured_at=None)
    store(lone(first))
    store(lone(evaluate(first.trace, PART)))
    assert [each.taken_at for each in listed()] == [first.judged_at]
    store(lone(evaluate(first.trace, PART)))
    assert [each.taken_at for each in listed()] == [first.judged_at]
    assert outbox.waiting() == []


def test_storing_loads_no_database_library():
    script = (
        "import sys, camqc.history.store as s, tests.cams as c, camqc\n"
        "assert s.store(c.lone(camqc.evaluate(c.readings(c.cam()), c.cam()))) == ''\n"
        "print({'sqlalchemy', 'alembic', 'psycopg', 'sqlite3', 'scipy', 'tomlkit'} & set(sys.modules))"
    )
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=FORMATS.parents[1]
    )
    assert ran.stdout == "set()\n", ran.stderr
    assert len(listed()) == 1


def test_a_failure_to_store_is_told(camqc_home):
    (camqc_home / "outbox").write_text("in the way", encoding="utf-8")
    with pytest.raises(InputError, match=r"NOT stored.*outbox"):
        store(lone(inspected()))


def test_a_bad_url_is_told_and_loses_nothing(monkeypatch, history):
    monkeypatch.setenv("CAMQC_DATABASE_URL", "mysql://bench:hunter2@db/shop")
    warning = store(lone(inspected()))
    assert "CAMQC_DATABASE_URL" in warning and "hunter2" not in warning
    assert "cannot be read" in history.sync().problem
    assert len(history.entries(Search())) == 1


def test_a_long_batch_starts_one_sender_which_empties_the_outbox(monkeypatch):
    started = []
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: started.append(1) or SimpleNamespace(wait=int))
    first = inspected()
    for number in range(30):
        store(lone(replace(first, summary=str(number))))
    assert started == [1]
    sender.send()
    assert outbox.waiting() == []
    assert len(listed()) == 30


def test_a_damaged_or_newer_file_does_not_stop_the_rest(history):
    post(*map(inspected, range(3)))
    torn, newer, _ = outbox.waiting()
    torn.write_bytes(torn.read_bytes()[:-9])
    newer.write_bytes(newer.read_bytes().replace(b'{"format":1', b'{"format":3', 1))
    warnings = " ".join(history.sync().warnings)
    assert "set aside" in warnings and "newer camqc" in warnings
    assert (len(history.entries(Search())), outbox.waiting()) == (1, [newer])
    assert torn.with_suffix(".damaged").exists()


def test_a_damaged_database_is_left_alone_and_the_outbox_kept(history, camqc_home):
    (camqc_home / "history.sqlite").write_bytes(b"rubbish" * 100)
    store(lone(inspected()))
    with pytest.raises(HistoryError, match=r"history\.sqlite.*Restore it"):
        history.sync()
    assert len(outbox.waiting()) == 1


def test_a_damaged_record_is_refused(history, camqc_home):
    store(lone(inspected()))
    (entry,) = listed()
    with closing(sqlite3.connect(camqc_home / "history.sqlite")) as raw, raw:
        raw.execute("UPDATE documents SET content = substr(content, 1, 500)")
    with pytest.raises(HistoryError, match="damaged"):
        history.open(entry.id)


def test_the_first_released_database_opens_whole(history, camqc_home):
    with closing(sqlite3.connect(camqc_home / "history.sqlite")) as raw:
        raw.executescript((FORMATS / "history-1.sql").read_text(encoding="utf-8"))
    (entry,) = history.entries(Search(text="S007"))
    got = history.open(entry.id).first
    info, lift = got.trace.info, got.checks[0]
    assert (got.verdict, got.part.name, got.program_version) == ("fail", "Test cam", "0.1.0")
    assert (info.operator, info.rig, info.probe) == ("Operator A", "Bench 1", Follower("roller", 2))
    assert got.judged_at == info.measured_at == entry.taken_at == datetime.fromisoformat("2026-03-14T09:37Z")
    assert (lift.name, lift.angle_deg, lift.limit) == (
        "Lift",
        pytest.approx(135, abs=0.1),
        Limit(-0.025, 0.025),
    )
    assert lift.error == got.deviations["lift"].error.min() == pytest.approx(-0.08, abs=0.01)
    assert (len(got.trace), got.trace.closing.angle_deg, len(got.deviations)) == (24, 360, 4)
    # That release had been given the radius as a whole number, which it stored so.
    as_given = replace(got, trace=got.trace.with_info(probe=Follower("roller", 2)))
    assert to_document(lone(as_given)).id == entry.id, "stored again, it would be listed twice"
    assert got.findings and got.spectrum.amplitude_mm.size and got.nominal.lift.max() == 10

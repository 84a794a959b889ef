"""Whose readings they are, and that none is lost: resuming, a reused --out, a rig's due date, a kill."""

import io
import json
import signal
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from camqc.bench import owed, turn_info
from camqc.bench.rig_due import due_notice
from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.files.part_writer import save_part
from camqc.files.readings import save_readings
from camqc.files.rig_file import load_rig, save_rig
from camqc.files.traces import Source, read_trace
from camqc.kinematics.follower import Follower
from tests.bench.shaft.visits import FIRST, THIRD, TWIN
from tests.cli.test_measure import PART_FILE, in_empty_folder, measuring, posix, start  # noqa: F401
from tests.rig.benches import PATIENCE_S, at, simulated
from tests.shafts import shaft_readings

PART = load_part(PART_FILE)
TYPED = ("measure", "--typed", "--step", "10", "--out", "cam.csv", "--part", PART_FILE)
SHAFT = ("measure", "--typed", "--step", "10", "--out", "shaft.csv", "--part", "twin.toml")
LIFTS = [f"{mm:.3f}\n" for mm in PART.motion(np.arange(0, 361, 10)).lift]
TODAY = date.today()


def lobe(name, step_deg=10):
    listed = TWIN.lobes[name]
    lift_mm = listed.part.motion(np.arange(0, 361, step_deg) - listed.angle_deg).lift
    return ["\n", *(f"{mm:.3f}\n" for mm in lift_mm)]


@pytest.fixture
def typing(cli, monkeypatch):
    save_part(TWIN, Path("twin.toml"))

    def run(lines, *arguments):
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(lines)))
        return cli(*arguments)

    return run


@pytest.fixture
def history(cli):
    return lambda: sorted(each["serial"] for each in json.loads(cli("history", "--json").out)["inspections"])


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def names():
    return sorted(path.name for path in Path().iterdir() if path.suffix != ".toml")


@pytest.mark.parametrize(
    ("command", "lines"), [(TYPED, LIFTS[:9]), (SHAFT, lobe(FIRST))], ids=["cam", "shaft"]
)
@pytest.mark.parametrize(
    ("first", "then", "words"),
    [
        (("--serial", "A 1"), ("--serial", "B2"), 'number "A 1", not "B2"'),
        ((), ("--serial", "B2"), 'no serial number, so it may not be "B2"'),
        (("--batch", "W1"), ("--batch", "W2"), 'batch "W1", not "W2"'),
    ],
)
def test_resuming_refuses_another_and_changes_nothing(typing, command, lines, first, then, words):
    typing(lines, *command, *first)
    before = files()
    ran = typing(LIFTS[9:], *command, "--resume", *then)
    assert ran.status == 2 and words in ran.err and "leave out --resume" in ran.err
    assert files() == before


@pytest.mark.parametrize("serial", [(), ("--serial", " a  1")])
def test_a_resumed_turn_keeps_its_labels_and_says_where_and_by_whom(typing, serial):
    typing(LIFTS[:9], *TYPED, "--serial", "A 1", "--operator", "Ann", "--batch", "W1", "--note", "burr")
    ran = typing(LIFTS[9:], *TYPED, "--resume", "--operator", "Bob", "--note", "stoned", *serial)
    assert "Going on with Demo cycloidal A 1" in ran.err
    info = read_trace("cam.csv").info
    assert (info.serial, info.operator, info.batch, info.remark) == ("A 1", "Ann", "W1", "burr / stoned")
    assert "after 9 readings, and resumed at 90° on" in info.notes[0] and info.notes[0].endswith("by Bob.")


def test_a_serial_chooses_among_interrupted_turns(typing):
    typing(LIFTS[:9], *TYPED, "--serial", "A1")
    assert "stay in cam.incomplete.csv" in typing(LIFTS[:5], *TYPED, "--serial", "B2").err
    typing(LIFTS[9:], *TYPED, "--resume", "--serial", "A1")
    assert [read_trace(name).info.serial for name in ("cam.csv", "cam.incomplete-2.csv")] == ["A1", "B2"]


def test_another_part_is_refused_and_a_changed_one_is_recorded(typing):
    save_part(part := replace(PART, number="P-1"), path := Path("part.toml"))
    typing(LIFTS[:9], *TYPED, "--part", path)
    for other in (replace(part, name="Other"), replace(part, number="P-2")):
        save_part(other, path)
        assert "Resume with their own part" in typing(LIFTS[9:], *TYPED, "--part", path, "--resume").err
    save_part(part, path)
    path.write_text(path.read_text().replace("lift = 0.025", "lift = 0.5"))
    assert "±0.5" in typing(LIFTS[9:], *TYPED, "--part", path, "--resume").out
    assert "The part was changed in between" in read_trace("cam.csv").info.notes[0]


def test_another_rig_is_refused_and_one_that_fell_due_meanwhile_is_flagged(cli, tmp_path, monkeypatch):
    with simulated() as sim:
        command = (*measuring(sim, tmp_path), "--part", PART_FILE)
        save_rig(rig := replace(sim.rig, id="G-1", calibration_due=TODAY - timedelta(1)), Path("rig.toml"))
        at(sim, 100, sim.unplug)
        with monkeypatch.context() as earlier:
            earlier.setattr(turn_info, "now", lambda: datetime.now().astimezone() - timedelta(2))
            cli(*command)
        sim.replug()
        rig = replace(rig, indicator=sim.rig.indicator, angle=sim.rig.angle)
        for change in ({"id": "G-2"}, {"name": "Other"}, {"probe": Follower("flat")}):
            save_rig(replace(rig, **change), Path("rig.toml"))
            assert "Resume on their own rig" in cli(*command, "--resume").err
        save_rig(rig, Path("rig.toml"))
        ran = cli(*command, "--resume")
    assert ran.err.startswith("camqc: The rig G-1 is overdue") and "was overdue for calibration" in ran.out
    assert read_trace("cam.csv").info.rig_id == "G-1"


@pytest.mark.parametrize(
    ("days", "brief"), [(15, None), (14, "due in 14 days"), (0, "due today"), (-1, "overdue: 2027-03-14")]
)
def test_the_notice_of_a_due_date(days, brief):
    rig = load_rig(Path(__file__).parents[1] / "formats" / "rig-1-identified.toml")
    notice = due_notice(rig, date(2027, 3, 14) - timedelta(days))
    assert (notice and notice.brief) == (brief and f"Calibration {brief}")


def test_a_resumed_shaft_keeps_its_labels_and_says_so(typing):
    typing(lobe(FIRST), *SHAFT, "--serial", "S1", "--batch", "W1", "--note", "burr")
    lines = [*lobe(FIRST, 20), *lobe(list(TWIN.lobes)[1]), "f\n", "f\n"]
    assert typing(lines, *SHAFT, "--resume", "--serial", "s1", "--operator", "Bob").status == 3
    infos = [each.info for each in Source.from_file("shaft.csv").read_workpiece().values()]
    assert {(each.serial, each.batch, each.remark) for each in infos} == {("S1", "W1", "burr")}
    assert (
        "The shaft was interrupted with 1 of 4 measured" in infos[1].notes[-1] and infos[1].operator == "Bob"
    )


def test_a_retake_refuses_another_serial_and_keeps_the_shaft_as_it_was(typing):
    save_readings(shaft_readings(TWIN, step=10, step_deg=10, serial="S7", batch="W1"), "shaft.csv")
    before, retake = Path("shaft.csv").read_bytes(), (*SHAFT, "--lobe", THIRD, "--serial")
    assert 'number "S7", not "S8"' in typing([], *retake, "S8").err
    assert typing([*lobe(FIRST, 20), *lobe(THIRD), *lobe(FIRST, 20)], *retake, "s7").status != 2
    assert [each.read_bytes() for each in Path().glob("shaft.earlier_S7_*.csv")] == [before]
    info = Source.from_file("shaft.csv").read_workpiece()[THIRD].info
    assert (info.serial, info.batch) == ("S7", "W1")


def test_a_reused_name_loses_no_file(typing):
    Path("cam.csv").write_bytes(foreign := b"\xff\x00not readings")
    held, statuses = [foreign], set()
    for serial in ("../A/1", "B", "B", "C"):
        ran = typing(LIFTS, *TYPED, "--serial", serial, "--note", len(held))
        assert "What it held is now in cam.earlier_" in ran.err
        held.append(Path("cam.csv").read_bytes())
        statuses.add(ran.status)
    assert sorted(Path(name).read_bytes() for name in names()) == sorted(held) and statuses == {3}
    assert any(name.startswith("cam.earlier_A-1_") for name in names())


def test_the_journal_stays_until_history_takes_the_verdict(typing, history, monkeypatch):
    def full(*_):
        raise InputError("The disk is full.")

    with monkeypatch.context() as broken:
        broken.setattr("camqc.history.outbox.post", full)
        for serial in "AB":
            ran = typing(LIFTS, *TYPED, "--serial", serial)
            assert ran.status == 3 and "NOT stored" in ran.err and "It waits in cam.incomplete" in ran.err
    assert typing(LIFTS, *TYPED, "--serial", "C", "--out", "other.csv").err.count("is now in History") == 2
    assert history() == ["A", "B", "C"]
    assert [read_trace(name).info.serial for name in names()] == ["B", "A", "C"]


KILL = """
import os, signal, {module} as module
def kill(*given, real=module.{name}, **named):
    if {after}:
        real(*given, **named)
    os.kill(os.getpid(), signal.SIGKILL)
module.{name} = kill
"""
STEPS = [
    ("camqc.files.aside", "_put_beside", False),
    ("camqc.files.aside", "_put_beside", True),
    ("camqc.history.outbox", "post", False),
    ("camqc.history.outbox", "post", True),
]


@posix
@pytest.mark.long
@pytest.mark.parametrize(("module", "name", "after"), STEPS)
@pytest.mark.parametrize("then", ["resume", "next"])
@pytest.mark.parametrize("kind", ["cam", "shaft"])
def test_a_kill_at_any_step_loses_no_file_and_stores_once(
    start,  # noqa: F811
    typing,
    history,
    module,
    name,
    after,
    then,
    kind,
):
    command, lines, size = (
        (TYPED, LIFTS, "50") if kind == "cam" else (SHAFT, [*lobe(FIRST), "f\n", "f\n"], f"{FIRST}=40")
    )
    Path(f"{kind}.csv").write_text("an earlier one")
    before = KILL.format(module=module, name=name, after=after)
    program = start(*command, "--serial", "A", "--micrometer", size, before=before, stdin=-1)
    program.communicate("".join(lines), PATIENCE_S)
    assert program.returncode == -signal.SIGKILL
    flags = ["--resume"] if then == "resume" else ["--serial", "B"]
    assert typing(lines * (then == "next"), *command, *flags).status != 2
    assert history() == ["A", "B"][: 1 + (then == "next")]
    kept = [Path(each).read_text() for each in names() if not each.endswith(".tmp")]
    assert len(kept) == len(history()) + 1 and "an earlier one" in kept
    assert sum("# serial,A\n" in each and "# micrometer_mm" in each for each in kept) == 1


def test_a_pointer_of_format_1_is_followed_and_one_of_a_later_format_is_left(
    camqc_home, tmp_path, monkeypatch
):
    text = (Path(__file__).parents[1] / "formats" / "owed-1.resume").read_text()
    (folder := camqc_home / "owed").mkdir()
    (folder / "a.resume").write_text(text)
    (folder / "b.resume").write_text(text.replace("1", "2"))
    monkeypatch.chdir(tmp_path)  # where nothing is owed
    assert owed.settle() == []
    assert [path.name for path in folder.iterdir()] == ["b.resume"]

"""Correcting typed readings at the terminal, and afterwards with --retype."""

import io
import os
import sys

import numpy as np
import pytest

from camqc.bundled import resource
from camqc.files.readings import save_readings
from camqc.files.traces import read_trace
from camqc.readings.trace import Retyped, Trace, TraceInfo
from tests.bench.test_typed_corrections import GOOD

MEASURE = ("measure", "--typed", "--step", "10", "--out", "cam.csv")
JUDGE = (*MEASURE, "--part", resource("parts", "eccentric.toml"))
SLIPPED = [*GOOD[:14], "10.69", *GOOD[15:]]


class Keyboard(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def feed(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    return lambda lines, kind=io.StringIO: monkeypatch.setattr("sys.stdin", kind("\n".join(lines) + "\n"))


def saved():
    return [f"{each:.2f}" for each in read_trace("cam.csv").as_taken()[1]]


def test_a_person_is_queried_and_can_correct_any_reading(cli, feed):
    feed([*SLIPPED[:15], "", *GOOD[15:20], "145=1", "l", "140=10,96", *GOOD[20:]], Keyboard)
    ran = cli(*JUDGE)
    assert ran.status == 0 and saved() == GOOD
    assert ran.err.count("10.69 is unlikely") == 1 and "10.69  ▲ unlikely" in ran.err
    assert "No reading was typed at 145°" in ran.err
    assert "140°: 10.69 mm changed to 10.96 during the turn." in ran.out


def test_a_station_can_be_put_in_or_taken_out(cli, feed):
    feed(["1", "3", "3", "delete 180", "insert 90=2", "2", "1"], Keyboard)
    assert cli("measure", "--typed", "--step", "90", "--out", "cam.csv").status == 0
    assert saved() == ["1.00", "2.00", "3.00", "2.00", "1.00"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_column_pasted_into_a_terminal_answers_no_query(cli, feed, monkeypatch):
    keys, terminal = os.openpty()
    os.write(keys, "\n".join([*SLIPPED, "", ""]).encode())
    with os.fdopen(keys, "wb"), os.fdopen(terminal, encoding="utf-8") as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        ran = cli(*JUDGE)
    assert ran.status == 1 and saved() == SLIPPED
    assert "▲ Unlikely: 140°" in ran.err


def test_piped_lines_are_never_queried_and_one_is_corrected_afterwards(cli, feed):
    feed([*SLIPPED, "left over"])
    ran = cli(*JUDGE)
    assert ran.status == 1 and saved() == SLIPPED and sys.stdin.read() == "left over\n"
    assert "typed at 140°" in ran.out
    before = read_trace("cam.csv").info
    ran = cli(*JUDGE, "--retype", "140=10.96")
    assert ran.status == 0 and saved() == GOOD
    assert "1 typed reading was changed after the turn." in ran.out
    after = read_trace("cam.csv").info
    assert (after.retyped, after.measured_at) == ((Retyped(140, 10.69, True),), before.measured_at)
    listing = cli("history").out.upper()
    assert "PASS" in listing and "FAIL" in listing


@pytest.mark.parametrize(
    ("rig", "flags", "words"),
    [
        ("Bench 2", ["--retype", "90=1"], "not typed"),
        ("typed entry", ["--retype", "90=1", "--retype", "95=1"], "nearest is at 90°"),
        ("typed entry", ["--retype", "90"], "like 140=9.87"),
        ("typed entry", ["--retype", "90=1", "--serial", "S8"], 'serial number "S7"'),
        ("typed entry", ["--retype", "90=1", "--lobe", "A"], "one cam"),
    ],
)
def test_what_cannot_be_retyped_leaves_the_file_alone(cli, feed, tmp_path, rig, flags, words):
    save_readings(Trace([0, 90, 180, 270], [0, 5, 10, 5], info=TraceInfo(rig=rig, serial="S7")), "cam.csv")
    before = (tmp_path / "cam.csv").read_bytes()
    ran = cli(*MEASURE, *flags)
    assert ran.status == 2 and words in ran.err
    assert (tmp_path / "cam.csv").read_bytes() == before


def test_one_lobe_of_a_shaft_is_retyped(cli, feed):
    lobe = Trace(np.arange(0, 360, 90), [0, 5, 10, 5], info=TraceInfo(rig="typed entry"))
    save_readings({"A": lobe, "B": lobe}, "cam.csv")
    assert "one of A, B" in cli(*MEASURE, "--retype", "90=6").err
    assert "B, 90°: 5 mm changed to 6 after" in cli(*MEASURE, "--retype", "90=6", "--lobe", "b").err
    assert [read_trace("cam.csv", lobe=name).lift_mm[1] for name in "AB"] == [5, 6]

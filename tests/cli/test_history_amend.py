import json
import subprocess
import sys

import pytest

from camqc import read_trace
from camqc.bundled import DEMO_PART, resource
from camqc.files.readings import save_readings

BY = ("--who", "Ann", "--why", "Read off the wrong tag")


@pytest.fixture
def inspect(cli, tmp_path):
    for name in ("good", "dented"):
        trace = read_trace(resource("readings", f"{name}.csv"))
        save_readings(trace.with_info(serial=""), tmp_path / f"{name}.csv")
    return lambda name, *more: cli("inspect", tmp_path / f"{name}.csv", "--part", DEMO_PART, *more)


@pytest.fixture
def listed(cli):
    return lambda *more: json.loads(cli("history", "--json", *more).out)["inspections"]


def test_each_change_is_added_and_shown(cli, inspect, listed):
    inspect("dented", "--serial", "S3", "--batch", "WO-1")
    (stored,) = listed()
    for change in (
        ("--correct-serial", "S4", *BY),
        ("--correct-batch", "WO-2", *BY),
        ("--disposition", "use-as-is", *BY),
        ("--note", "Burr at the nose", "--who", "Bo"),
        ("--void", *BY),
    ):
        assert cli("history", stored["id"][:8], *change).status == 0
    amended = {"serial": "S4", "batch": "WO-2", "disposition": "use as is", "void": True}
    assert listed("--batch", "WO-2") == [stored | amended]
    assert "fail (void)" in cli("history").out
    shown = " ".join(cli("history", stored["id"]).out.split())
    assert all(
        each in shown for each in ("Serial number corrected to S4 by Ann", "Burr at the nose", "! Voided")
    )
    assert "void already" in cli("history", stored["id"], "--void", *BY).err

    again = inspect("good", "--serial", "s4", "--no-history")
    assert again.status == 0
    assert "! This cam failed before" in again.out
    assert len(listed()) == 1


@pytest.mark.long
@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        (("ID", "--void", "--who", "Ann"), "needs --who and --why"),
        (("ID", "--void", "--who", "Ann", "--why", " "), "Say why"),
        (("ID", "--note", "Burr"), "--who"),
        (("ID", "--correct-serial", "", *BY), "void the record"),
        (("ID", "--batch", "WO-2"), "--correct-batch"),
        (("ID", *BY), "go with --void"),
        (("--void", *BY), "needs the id"),
    ],
)
def test_half_a_change_is_refused(cli, inspect, listed, flags, cure):
    inspect("good", "--serial", "S4")
    before = listed()
    ran = cli("history", *(before[0]["id"] if each == "ID" else each for each in flags))
    assert (ran.status, cure in ran.err) == (2, True), ran.err
    assert listed() == before


@pytest.mark.long
def test_the_story_is_read_from_the_database_without_sqlalchemy(inspect, listed, tmp_path):
    inspect("dented", "--serial", "S4")
    listed()
    script = "import sys, camqc.cli.main as m; m.main(sys.argv[1:]); print('sqlalchemy' in sys.modules)"
    flags = ("inspect", tmp_path / "good.csv", "--part", DEMO_PART, "--serial", "S4")
    out = subprocess.run([sys.executable, "-c", script, *flags], capture_output=True, encoding="utf-8").stdout
    assert "failed before" in out
    assert out.split()[-1] == "False"

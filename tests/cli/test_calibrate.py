import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from camqc.files.part_writer import save_part
from camqc.files.readings import save_readings
from camqc.files.rig_file import load_rig
from tests.files.test_rig_file import PLAIN
from tests.rig.calibration.benches import EVEN, PART, encoder_bench

FILES = ("--rig", "rig.toml", "--part", "cam.toml")


def write(name, trace):
    rows = np.column_stack(trace.as_taken())
    np.savetxt(name, rows, "%.4f", ",", header="angle_deg,lift_mm", comments="")


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rig.toml").write_text(f"# By the window.\n{PLAIN}[accuracy]\ngauge = 0.003\n", encoding="utf-8")
    save_part(PART, Path("cam.toml"))
    bench = encoder_bench(1)
    for each in bench.turns(clampings=EVEN, step=5):
        write(each.name, each.trace)
    return bench


def test_calibrate_then_inspect_and_check(cli, bench):
    ran = cli("calibrate", "turn[123].cs?", "--flipped", "turn4.csv", "turn5.csv", "turn6.csv", *FILES)
    assert ran.status == 0 and "move the stem" in ran.out and "rig's own zero" in ran.err
    assert Path("rig.toml").read_text(encoding="utf-8").startswith("# By the window.")

    write("later.csv", replace(bench, mounting_mm=0.0).turn(PART, 77, step=2))

    def lift_error_mm(*more):
        ran = cli("inspect", "later.csv", "--part", "cam.toml", "--json", "--no-history", *more)
        return abs(json.loads(ran.out)["checks"][0]["error"])

    assert lift_error_mm("--rig", "rig.toml") < 0.01 < 0.015 < lift_error_mm()

    write("moved.csv", replace(bench, stem_mm=bench.stem_mm + 0.4).turn(PART, 200, step=3))
    for file, status in (("moved.csv", 3), ("later.csv", 0)):
        assert cli("calibrate", file, "--check", *FILES).status == status
        checked = load_rig("rig.toml").calibration
        assert checked.lapsed == bool(status) and checked.checked_at >= checked.made_at
    save_part(replace(PART, name="Another"), Path("cam.toml"))
    assert 'with a cam of "Test cam"' in cli("calibrate", "later.csv", "--check", *FILES).err


def test_few_turns_say_what_they_cost_and_a_loose_zero_is_named(cli, bench):
    save_readings(bench.turn(PART, 0, step=10).with_info(angle_zero="start"), "a.csv")
    write("b.csv", bench.turn(PART, 100, step=10))
    ran = cli("calibrate", "a.csv", "b.csv", *FILES)
    assert ran.status == 0 and "With 4 more, 3 end for end, it should leave about ±" in ran.out
    assert "a.csv: the angles count from wherever the turn began" in ran.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("turn1.csv", "needs two turns"),
        ("turn1.csv turn1.csv", "was not re-clamped"),
        ("turn1.csv absent.csv", "absent.csv"),
        ("turn1.csv turn2.csv --check", "takes one turn"),
        ("turn1.csv --check", "no calibration to check"),
    ],
)
def test_mistakes_leave_the_rig_file_alone(cli, bench, arguments, words):
    before = Path("rig.toml").read_bytes()
    ran = cli("calibrate", *arguments.split(), *FILES)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1) and words in ran.err
    assert Path("rig.toml").read_bytes() == before

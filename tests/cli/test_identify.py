import json

import numpy as np
import pytest

from camqc.files.part_file import load_part
from camqc.files.readings import save_readings
from tests.cams import bump, cam, readings

PART = cam("polynomial-345", (100, 20, 80, 160))


@pytest.fixture
def turn(tmp_path):
    save_readings(readings(PART, phase=30), tmp_path / "turn.csv")
    return tmp_path / "turn.csv"


@pytest.fixture
def shaft(tmp_path):
    angle_deg = np.arange(360.0)
    table = np.column_stack([angle_deg, *(PART.motion(angle_deg - phase).lift for phase in (0, 112))])
    np.savetxt(
        tmp_path / "shaft.csv", table, "%.4f", ",", header="angle_deg,intake (mm),exhaust (mm)", comments=""
    )
    return tmp_path / "shaft.csv"


def test_it_prints_segments_and_lobe_figures(cli, turn):
    ran = cli("identify", turn, "--crank", "--height", "5")
    rows = [line.split() for line in ran.out.splitlines()]
    assert ran.status == 0
    assert ["rise", "30.0°", "100°", "10.0000", "polynomial-345"] in [row[:5] for row in rows]
    assert ["Duration", "at", "5", "mm", "220.0°", "crank"] in rows


def test_json_holds_every_lobe_and_the_angle_between(cli, shaft):
    record = json.loads(cli("identify", shaft, "--json").out)
    assert [lobe["fits"] for lobe in record["lobes"]] == [True, True]
    assert [each["span_deg"] for each in record["lobes"][1]["segments"]] == [100, 20, 80, 160]
    assert len(record["lobes"][1]["segments"][0]["ranking"]) == 9
    assert record["lobes"][0]["lobe_figures"]["lift_mm"] == pytest.approx(10, abs=1e-3)
    assert record["separations"][0]["angle_deg"] == pytest.approx(112, abs=0.01)


def test_out_saves_the_segments_and_never_replaces_a_file(cli, turn, tmp_path):
    out = tmp_path / "new.toml"
    assert "tolerances" in cli("identify", turn, "--out", out).err
    assert load_part(out).segments == PART.segments
    again = cli("identify", turn, "--out", turn)
    assert (again.status, again.out) == (2, "")
    assert "already exists" in again.err


def test_out_saves_a_master_where_no_law_fits(cli, tmp_path):
    trace = readings(PART, bump(0.3, 50, 20))
    save_readings(trace, tmp_path / "odd.csv")
    assert "master" in cli("identify", tmp_path / "odd.csv", "--out", tmp_path / "odd.toml").err
    np.testing.assert_array_equal(load_part(tmp_path / "odd.toml").master.trace.lift_mm, trace.lift_mm)


def test_out_saves_a_whole_shaft_as_master(cli, shaft, tmp_path):
    assert "whole shaft" in cli("identify", shaft, "--out", tmp_path / "new.toml").err
    shaft.rename(moved := tmp_path / "moved.csv")
    text = (tmp_path / "new.toml").read_text(encoding="utf-8")
    (tmp_path / "new.toml").write_text(
        text.replace("[tolerance]", "[tolerance]\nlift = 0.02"), encoding="utf-8"
    )
    assert cli("inspect", moved, "--part", tmp_path / "new.toml").out.startswith("PASS  All 2 lobes pass.")

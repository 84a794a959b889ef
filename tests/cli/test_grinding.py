import csv
import json

import numpy as np
import pytest

from camqc import load_part, read_trace
from camqc.bundled import resource
from camqc.files.part_writer import save_part
from camqc.files.readings import save_readings
from tests.cams import readings, wave
from tests.grinder import FLAT, lobe, machine_fault_mm
from tests.shafts import shaft_readings, twin

PART = resource("grinding", "lobe.toml")
CAMS = sorted(resource("grinding").glob("*.csv"))
WHEEL = ("--wheel-radius", 150)


def table(path):
    rows = list(csv.reader(path.read_text(encoding="ascii").splitlines()))
    header = {row[0][2:]: row[1] for row in rows if row[0].startswith("#")}
    names, *numbers = (row for row in rows if not row[0].startswith("#"))
    return header, dict(zip(names, np.array(numbers, float).T, strict=True))


def test_the_example_gives_back_its_grinders_fault(cli, tmp_path):
    ran = cli("correct", *CAMS, "--part", PART, *WHEEL, "--out", tmp_path / "table.csv")
    assert ran.status == 0 and "the mean of 3 inspections" in ran.out
    header, columns = table(tmp_path / "table.csv")
    assert "table last used" in header["Use"] and "simulated" in header["Warning"]
    assert header["Wheel radius"] == "150 mm" and "nose is at 120 deg" in header["Zero"]
    base = columns["work_angle_deg"] >= 240  # elsewhere the fitted phase keeps some of the fault
    left_mm = columns["correction_mm"] + machine_fault_mm(columns["work_angle_deg"])
    assert np.ptp(left_mm[base]) < 0.003
    whole_mm = columns["nominal_distance_mm"] + columns["correction_mm"]
    assert columns["corrected_distance_mm"] == pytest.approx(whole_mm, abs=1.1e-5)


@pytest.mark.long
def test_history_gives_what_the_files_do(cli):
    cli("inspect", *CAMS, "--part", PART)
    ids = [each["id"][:10] for each in json.loads(cli("history", "--json").out)["inspections"]]
    wanted = json.loads(cli("correct", *CAMS, "--part", PART, *WHEEL, "--json").out)
    for chosen in (("--id", *ids), ("--last", 3, "--part", "Ground lobe")):
        found = json.loads(cli("correct", *chosen, *WHEEL, "--json").out)
        assert found["correction_mm"] == pytest.approx(wanted["correction_mm"], abs=1e-6)
    assert json.loads(cli("outline", "--id", ids[0], "--json").out)["base_radius_mm"] == 25
    assert "only 3 inspections" in cli("correct", "--last", 4, "--part", PART, *WHEEL).err


def test_a_part_in_inches_takes_and_gives_inches_and_names_stay_text(cli, tmp_path):
    save_part(part := lobe(FLAT, unit="in"), tmp_path / "part.toml")
    save_readings(readings(part, wave(0.0254, 6, 120), step=1, noise=0, serial="=1+1"), tmp_path / "cam.csv")
    given = (tmp_path / "cam.csv", "--part", tmp_path / "part.toml", "--wheel-radius", 6)
    cli("correct", *given, "--share", 0.5, "--step", 2, "--out", tmp_path / "table.csv")
    header, columns = table(tmp_path / "table.csv")
    assert columns["nominal_distance_in"][0] == pytest.approx(6 + 25 / 25.4, abs=1e-6)
    assert columns["correction_in"][60] == pytest.approx(-0.0005, abs=2e-5)
    assert header["From"] == "'=1+1"


def test_a_lobe_of_a_shaft_or_a_group_of_them(cli, tmp_path):
    save_part(lobe(FLAT), tmp_path / "lobe.toml")
    lobes = "".join(
        f'[[lobe]]\nname = "{name}"\npart = "lobe.toml"\nangle = {each.angle_deg}\n'
        for name, each in twin().lobes.items()
    )
    (tmp_path / "shaft.toml").write_text(f'format = 1\nname = "Twin"\n{lobes}')
    turns = shaft_readings(twin(lobe(FLAT)), {"CYL2-EXH1": wave(0.02, 6, 120)}, step=2)
    save_readings(turns, tmp_path / "shaft.csv")
    given = ("correct", tmp_path / "shaft.csv", "--part", tmp_path / "shaft.toml", *WHEEL, "--json")
    assert "Choose a lobe" in cli(*given).err
    one, group = (json.loads(cli(*given, "--lobe", each).out) for each in ("cyl2-exh1", "intakes"))
    assert one["correction_mm"][120] == pytest.approx(-0.02, abs=0.002)
    assert len(group["used"]) == 2 and np.abs(group["correction_mm"]).max() < 0.002
    ran = cli("outline", tmp_path / "shaft.csv", "--lobe", "intakes", "--probe", "flat", "--base-radius", 25)
    assert "the mean of 2 cams" in ran.out


def test_the_outlines_table_is_read_back_as_the_same_cam(cli, tmp_path):
    save_readings(readings(lobe(), step=1, noise=0.001), tmp_path / "cam.csv")
    ran = cli("outline", tmp_path / "cam.csv", "--probe", 8, "--micrometer", 60, "--out", tmp_path / "xy.csv")
    assert ran.status == 0 and "from a micrometer reading of 60 mm" in ran.out
    back, drawn_mm = read_trace(tmp_path / "xy.csv"), lobe().outline(7200).point_mm
    drawn_deg = np.angle(1j / drawn_mm, deg=True)
    assert back.lift_mm[::7] == pytest.approx(
        np.interp(back.angle_deg[::7], drawn_deg, abs(drawn_mm), period=360), abs=0.003
    )


@pytest.mark.long
def test_the_outlines_drawing_is_a_nominal_that_its_own_cam_passes(cli, tmp_path):
    save_readings(readings(lobe(), step=1, noise=0.001, phase=30), tmp_path / "cam.csv")
    cli("outline", tmp_path / "cam.csv", "--probe", 8, "--base-radius", 25, "--out", tmp_path / "cam.dxf")
    (tmp_path / "copy.toml").write_text(
        'format = 1\nname = "Copy"\n[master]\nfile = "cam.dxf"\n[follower]\nkind = "roller"\nradius = 8\n'
        "[tolerance]\nlift = 0.01\n"
    )
    copy, angle_deg = load_part(tmp_path / "copy.toml"), np.arange(360)
    assert copy.base_radius_mm == pytest.approx(25, abs=0.001)
    assert copy.motion(angle_deg).lift == pytest.approx(lobe().motion(angle_deg - 30).lift, abs=0.002)
    found = json.loads(
        cli("correct", tmp_path / "cam.csv", "--part", tmp_path / "copy.toml", *WHEEL, "--json").out
    )
    assert np.abs(found["correction_mm"]).max() < 0.002 and found["nose_deg"] == pytest.approx(150, abs=0.2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("correct", *WHEEL), "either files"),
        (("correct", CAMS[0], *WHEEL), "need --part"),
        (("correct", CAMS[0], "--part", PART, *WHEEL, "--out", CAMS[0]), "is being read"),
        (("correct", CAMS[0], "--part", PART, *WHEEL, "--share", 70), "at most 1"),
        (("correct", "--id", "ab", *WHEEL, "--remove-eccentricity"), "stays as it was judged"),
        (("correct", "--last", 2, *WHEEL), "needs --part"),
        (("outline", CAMS[0]), "Give its base radius"),
        (("outline", CAMS[0], "--base-radius", 25, "--out", "cam.pdf"), ".dxf or .csv"),
    ],
)
def test_mistakes(cli, arguments, words):
    ran = cli(*arguments)
    assert ran.status == 2 and words in ran.err

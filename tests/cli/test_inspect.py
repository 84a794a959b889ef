import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

import camqc
from camqc.bundled import resource
from camqc.cli.main import COMMANDS, main
from camqc.files.readings import save_readings
from tests.cams import FOLLOWERS, bump, circle_lift, readings, wave

PART_FILE = resource("parts", "cycloidal.toml")
PART = camqc.load_part(PART_FILE)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_readings(readings(PART, phase=20, serial="A1"), "good.csv")
    save_readings(readings(PART, bump(-0.06, 135), phase=20), "dented.csv")
    save_readings(readings(PART, step=10), "coarse.csv")
    (tmp_path / "words.csv").write_text("no numbers\nat all\n", encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize(
    ("file", "status", "word"), [("good", 0, "PASS"), ("dented", 1, "FAIL"), ("coarse", 3, "INCONCLUSIVE")]
)
def test_the_verdict_comes_first_and_sets_the_status(cli, file, status, word):
    ran = cli("inspect", f"{file}.csv", "--part", PART_FILE)
    assert (ran.status, ran.out.split()[0], ran.err) == (status, word, "")
    assert (
        json.loads(cli("inspect", f"{file}.csv", "--part", PART_FILE, "--json").out)["verdict"]
        == word.lower()
    )


def test_json_says_where_and_how_sure(cli):
    record = json.loads(cli("inspect", "dented.csv", "--part", PART_FILE, "--json", "--height", "5").out)
    lift = record["checks"][0]
    assert (lift["name"], lift["outcome"], lift["lower"], lift["upper"], lift["unit"]) == (
        "Lift",
        "fail",
        -0.025,
        0.025,
        "mm",
    )
    assert (lift["error"], lift["uncertainty"]) == pytest.approx((-0.06, 0.008), abs=0.006)
    assert (lift["angle_deg"], record["phase_deg"]) == pytest.approx((135, 20), abs=0.01)
    assert record["lobe_figures"]["timings"][0]["duration_deg"] == pytest.approx(180, abs=0.05)
    assert record["shape"]["undercut_deg"] is None and len(record["spectrum_mm"]) == 360


def test_one_bad_file_does_not_stop_the_rest(cli):
    ran = cli("inspect", "good.csv", "words.csv", "dented.csv", "--part", PART_FILE)
    assert ran.status == 2 and ran.err.count("\n") == 1
    assert [line.split()[1] for line in ran.out.splitlines()[:3]] == ["PASS", "UNREADABLE", "FAIL"]
    assert ran.out.endswith("1 pass, 1 fail, 0 inconclusive, 1 unreadable\n")
    record = json.loads(cli("inspect", "good.csv", "words.csv", "--part", PART_FILE, "--json").out)
    assert (record["verdict"], len(record["inspections"]), record["errors"][0]["file"]) == (
        "inconclusive",
        1,
        "words.csv",
    )


@pytest.mark.parametrize(
    ("pattern", "status"), [("g*.csv", 0), ("*o??.csv", 0), ("*o*s*.csv", 2), ("*e*.csv", 1), ("z*", 2)]
)
def test_patterns_that_a_windows_shell_leaves_alone(cli, pattern, status):
    assert cli("inspect", pattern, "--part", PART_FILE).status == status


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["words.csv", "--part", PART_FILE], "words.csv"),
        (["absent.csv", "--part", PART_FILE], "absent.csv"),
        (["good.csv", "--part", "absent.toml"], "absent.toml"),
        (["good.csv", "--part", "good.csv"], "good.csv, line"),
        (["good.csv", "--part", "short.toml"], "add up to 350°"),
        (["good.csv", "--part", "misspelt.toml"], 'Did you mean "span"'),
        (["good.csv", "--part", PART_FILE, "--probe", "round"], "flat, knife"),
        (["good.csv", "--part", PART_FILE, "--export", "good.csv"], "being read"),
        (["good.csv", "--part", PART_FILE, "--export", "out.doc"], ".dfq"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, folder, arguments, words):
    text = PART_FILE.read_text(encoding="utf-8")
    (folder / "short.toml").write_text(text.replace("span = 90", "span = 80", 1), encoding="utf-8")
    (folder / "misspelt.toml").write_text(text.replace("span =", "sapn =", 1), encoding="utf-8")
    ran = cli("inspect", *arguments)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1) and words in ran.err


def test_the_probe_can_be_named_for_a_plain_table(cli, folder):
    text = resource("parts", "sine.toml").read_text(encoding="utf-8").replace("lift = 20", "lift = 10")
    (folder / "circle.toml").write_text(text, encoding="utf-8")
    np.savetxt("ball.txt", np.c_[range(360), circle_lift(FOLLOWERS[2], np.arange(360))])
    assert cli("inspect", "ball.txt", "--part", "circle.toml").status == 1
    assert cli("inspect", "ball.txt", "--part", "circle.toml", "--probe", "8").status == 0


def test_eccentricity_is_removed_on_request(cli):
    def off_centre(at):
        return 0.06 * camqc.parts.reference.reference_for(PART).offset_wave(at).real

    save_readings(readings(PART, off_centre, noise=0.0005), "off.csv")
    kept = cli("inspect", "off.csv", "--part", PART_FILE)
    assert kept.status == 1 and "off centre" in kept.out
    assert cli("inspect", "off.csv", "--part", PART_FILE, "--remove-eccentricity").status == 0


def test_a_serial_number_cannot_forge_a_line(cli):
    save_readings(readings(PART, wave(0.1, 5), serial="x\x1b[2J\rPASS"), "odd.csv")
    out = cli("inspect", "odd.csv", "--part", PART_FILE).out
    assert "\x1b" not in out and not any(line.startswith("PASS") for line in out.splitlines())


def test_every_output_is_written(cli, folder):
    exports = [word for name in ("c.csv", "q.dfq", "o.dxf", "p.png") for word in ("--export", name)]
    command = [sys.executable, "-m", "camqc", "inspect", "good.csv", "--part", PART_FILE]
    subprocess.run(
        [*command, "--report", "r.pdf", "--curves", "k.csv", *exports], check=True, capture_output=True
    )
    marks = {
        "r.pdf": b"%PDF",
        "k.csv": b"angle",
        "c.csv": b"A1",
        "q.dfq": b"K0100",
        "o.dxf": b"ENTITIES",
        "p.png": b"PNG",
    }
    assert [name for name, mark in marks.items() if mark not in (folder / name).read_bytes()] == []


@pytest.fixture
def vw_part(samples, folder):
    shutil.copy(samples / "camwerks_r280_run1.cam", folder)
    text = (
        'format = 1\n[master]\nfile = "camwerks_r280_run1.cam"\nlobe = "CYL2-EXH1"\n[tolerance]\nlift = 0.2\n'
    )
    (folder / "vw.toml").write_text(text, encoding="utf-8")
    return "vw.toml"


def test_the_measured_vw_camshaft(cli, samples, vw_part):
    def run(number):
        ran = cli(
            "inspect",
            samples / f"camwerks_r280_run{number}.cam",
            "--part",
            vw_part,
            "--lobe",
            "CYL2-EXH1",
            "--json",
        )
        return ran.status, json.loads(ran.out)

    (passed, third), (failed, second) = run(3), run(2)
    assert (passed, failed) == (0, 1)
    assert third["phase_deg"] == pytest.approx(-2.3, abs=0.05) and abs(third["checks"][0]["error"]) < 0.07
    assert second["checks"][0]["error"] == pytest.approx(-2, abs=0.1)


def test_a_shaft_gets_a_verdict_for_each_lobe_and_the_angles_between(cli, samples, vw_part):
    record = json.loads(cli("inspect", samples / "camwerks_r280_run3.cam", "--part", vw_part, "--json").out)
    assert {each["lobe"]: each["verdict"] for each in record["inspections"]}["CYL2-EXH1"] == "pass"
    assert (len(record["inspections"]), len(record["separations"])) == (4, 6)


@pytest.mark.parametrize(("method", "tolerance"), [("raw", 0.3), ("adjusted", 0.6), ("auto", 0.3)])
def test_derive_prints_the_contract_s_csv(cli, method, tolerance):
    angle_deg = np.arange(361)
    np.savetxt("table.txt", np.c_[angle_deg, PART.motion(angle_deg).lift])
    heading, *rows = cli("derive", "table.txt", "--method", method).out.splitlines()
    table, truth = np.loadtxt(rows, delimiter=","), PART.motion(angle_deg[:-1])
    assert heading == "angle_deg,lift_mm,velocity_mm_per_rad,acceleration_mm_per_rad2"
    np.testing.assert_allclose(table[:, :3], np.c_[angle_deg[:-1], truth.lift, truth.velocity], atol=0.01)
    np.testing.assert_allclose(table[:, 3], truth.acceleration, atol=2 * tolerance)


def test_derive_does_not_join_the_ends_of_a_part_turn(cli):
    save_readings(readings(PART, at=np.arange(300, 420) % 360, noise=0), "arc.csv")
    table = np.loadtxt(cli("derive", "arc.csv", "--method", "adjusted").out.splitlines()[1:], delimiter=",")
    assert table[[0, -1], 0].tolist() == [300, 59]
    assert np.flatnonzero(np.isnan(table[:, 3])).tolist() == [*range(6), *range(114, 120)]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, command):
    ran = cli(command, "--help")
    assert ran.status == 0 and f"camqc {command}" in ran.out


def test_a_mistyped_command(cli):
    ran = cli("inspekt", "good.csv")
    assert ran.status == 2 and 'Did you mean "inspect"' in ran.err


def test_inspecting_loads_nothing_heavy():
    code = (
        "import sys; from camqc.cli.main import main; main(['inspect', 'good.csv', '--part', "
        f"{str(PART_FILE)!r}]);"
        "heavy = {'PySide6', 'scipy', 'sqlalchemy', 'serial', 'tomlkit', 'ezdxf'}\n"
        "sys.exit(', '.join(heavy & set(sys.modules)) or 0)"
    )
    ran = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, encoding="utf-8", errors="replace"
    )
    assert (ran.returncode, ran.stderr) == (0, "")


def test_an_error_of_our_own_is_logged_and_is_not_a_failed_cam(cli, monkeypatch, camqc_home):
    monkeypatch.setattr("camqc.bench.flow.judge", lambda *_: 1 / 0)
    ran = cli("inspect", "good.csv", "--part", PART_FILE)
    assert (ran.status, ran.err.count("\n")) == (2, 1) and str(camqc_home / "camqc.log") in ran.err
    assert "Traceback" in (camqc_home / "camqc.log").read_text(encoding="utf-8")


def test_it_runs_with_no_console_at_all(monkeypatch):
    for stream in ("stdin", "stdout", "stderr"):
        monkeypatch.setattr(sys, stream, None)
    assert [main(["inspect", file, "--part", str(PART_FILE)]) for file in ("dented.csv", "absent.csv")] == [
        1,
        2,
    ]


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_legacy_console_gets_the_verdict_in_symbols_that_it_has(encoding):
    command = [sys.executable, "-m", "camqc", "inspect", "dented.csv", "--part", PART_FILE]
    ran = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding})
    assert (ran.returncode, ran.stderr) == (1, b"")
    assert ran.stdout.startswith(b"FAIL") and b"?" not in ran.stdout

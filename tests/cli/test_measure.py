"""`camqc measure` and `camqc simulate`, in this process and as programs that can be killed."""

import io
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from camqc.bundled import resource
from camqc.files.rig_file import load_rig, save_rig
from camqc.files.traces import read_trace
from tests.rig.benches import PATIENCE_S, assert_true, at, simulated, wait_until

PART_FILE = resource("parts", "cycloidal.toml")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and limits")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start():
    programs = []

    def launch(*arguments, before="", **pipes):
        code = f"{before}\nimport sys; from camqc.cli.main import main; sys.exit(main())"
        command = [sys.executable, "-c", code, *map(str, arguments)]
        programs.append(subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", **pipes))
        return programs[-1]

    yield launch
    for program in programs:
        with program:
            program.kill()


def measuring(sim, tmp_path, step=10):
    save_rig(sim.rig, tmp_path / "rig.toml")
    return "measure", "--rig", "rig.toml", "--step", step, "--out", "cam.csv"


@pytest.mark.parametrize(
    ("flags", "words"), [(["--at-mark"], 'zero = "mark"'), (["--second-look", "-5"], "Allow 0 to 600")]
)
def test_flags_that_cannot_hold_are_refused_before_anything_moves(cli, tmp_path, flags, words):
    with simulated() as sim:
        refused = cli(*measuring(sim, tmp_path), *flags)
    assert (refused.status, sim.stand.reads) == (2, 0) and words in refused.err


@pytest.mark.parametrize(("defect", "status"), [((), 0), (("--defect", "dent", "--at", "0"), 1)])
@pytest.mark.long
def test_simulate_serves_measure(cli, start, tmp_path, defect, status):
    simulator = start("simulate", "--part", PART_FILE, "--start", "77.7", *defect, stdout=subprocess.PIPE)
    (tmp_path / "rig.toml").write_bytes(os.read(simulator.stdout.fileno(), 4096))
    ran = cli("measure", "--rig", "rig.toml", "--step", "2", "--out", "cam.csv", "--part", PART_FILE)
    assert ran.status == status
    assert ("FAIL" if status else "PASS") in ran.out and "181 of 181 readings" in ran.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cam.csv", "rig.toml"]
    info = read_trace("cam.csv").info
    assert (info.part, info.complete, info.simulated, info.probe.radius_mm) == (
        "Demo cycloidal",
        True,
        True,
        8,
    )


def test_fault_leaves_earlier_readings_alone_and_can_be_resumed(cli, tmp_path):
    (tmp_path / "cam.csv").write_text("an earlier cam")
    (tmp_path / "cam.incomplete.csv").write_text("an earlier attempt")
    with simulated() as sim:
        at(sim, 100, sim.unplug)
        ran = cli(*measuring(sim, tmp_path))
        assert ran.status == 2 and "in cam.incomplete-2.csv, marked incomplete" in ran.err
        assert_true(read_trace("cam.incomplete-2.csv"), complete=False)
        assert (tmp_path / "cam.csv").read_text() == "an earlier cam"
        sim.replug()
        assert "--step 10" in cli(*measuring(sim, tmp_path, step=5), "--resume").err
        assert cli(*measuring(sim, tmp_path), "--resume").status == 0
    assert_true(read_trace("cam.csv"))
    assert (tmp_path / "cam.incomplete.csv").read_text() == "an earlier attempt"


@posix
def test_kill_9_loses_nothing(cli, start, tmp_path):
    with simulated() as sim:
        program = start(*measuring(sim, tmp_path))
        at(sim, 100, program.kill)
        assert program.wait(PATIENCE_S) == -signal.SIGKILL
        kept = read_trace("cam.incomplete.csv")
        assert len(kept) == 10
        assert_true(kept, complete=False)
        assert cli(*measuring(sim, tmp_path), "--resume").status == 0
    assert_true(read_trace("cam.csv"))


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_signal_halts_the_motor(start, tmp_path, name):
    with simulated(indicator="mitutoyo", angle="grbl") as sim:
        program = start(*measuring(sim, tmp_path))
        at(sim, 100, motor_deg_per_s=0.01)
        wait_until(lambda: sim.stand.moving)
        program.send_signal(getattr(signal, name))
        error = program.communicate(timeout=PATIENCE_S)[1]
        assert not sim.stand.moving
    assert program.returncode == 2 and "Stopped." in error and "Traceback" not in error
    assert len(read_trace("cam.incomplete.csv")) == 11


@posix
@pytest.mark.long
def test_full_disk_ends_the_turn_with_whole_rows(start, tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    with simulated() as sim:
        program = start(*measuring(sim, tmp_path, step=1), before=limit)
        error = program.communicate(timeout=PATIENCE_S)[1]
        stopped_deg = sim.stand.shaft_deg
    assert program.returncode == 2 and "Free some space" in error and "Traceback" not in error
    kept = read_trace("cam.incomplete.csv")
    assert len(kept) == stopped_deg > 20
    assert_true(kept, complete=False)


def test_enter_takes_a_station_of_the_degree_wheel(start, tmp_path):
    with simulated(indicator="mitutoyo", angle="manual", operator=False) as sim:
        program = start(*measuring(sim, tmp_path, step=90), stdin=subprocess.PIPE)
        for angle_deg in range(0, 361, 90):
            while f"wheel to {angle_deg % 360}°" not in (line := program.stderr.readline()):
                assert line
            sim.stand.move_to(angle_deg)
            print(file=program.stdin, flush=True)
        assert program.wait(PATIENCE_S) == 0
    assert_true(read_trace("cam.csv"))


def test_typed_readings(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("0\n0,2\n9\nu\n0.4\n\n0.2\n0\n"))
    assert cli("measure", "--typed", "--unit", "in", "--step", "90", "--out", "cam.csv").status == 0
    assert read_trace("cam.csv").lift_mm.tolist() == [0, 5.08, 10.16, 5.08]


def test_bad_piped_line_does_not_shift_the_rest(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("0\n1\nERR3\n1\n0\n"))
    ran = cli("measure", "--typed", "--step", "90", "--out", "cam.csv")
    assert ran.status == 2 and "ERR3" in ran.err and "incomplete" in ran.err


def test_rig_check_is_stored_and_reaches_later_turns(cli, tmp_path):
    with simulated(noise_mm=0.002) as sim:
        cam, sim.stand.cam = sim.stand.cam, lambda deg: 3 + 0.004 * np.cos(np.radians(deg))
        command = measuring(sim, tmp_path)
        assert cli("measure", "--rig", "rig.toml", "--check").status == 0
        check = load_rig("rig.toml").check
        assert (check.noise_mm, check.runout_mm) == (
            pytest.approx(0.002, rel=0.2),
            pytest.approx(0.008, abs=0.002),
        )
        sim.stand.cam = cam
        assert "no plain cylinder" in cli("measure", "--rig", "rig.toml", "--check", "--step", "10").err
        cli(*command)
    info = read_trace("cam.csv").info
    assert (info.rig_noise_mm, info.rig_runout_mm) == (check.noise_mm, check.runout_mm)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("--out", "nowhere/cam.csv"), "there is no folder"),
        (("--out", "."), "not an ordinary file"),
        (("--out", "rig.toml"), "would overwrite"),
        (("--step", "7"), "does not divide"),
        (("--turns", "0"), "1 to 100"),
        (("--part", "rig.toml"), "this is a rig file"),
        (("--resume",), "no interrupted turn"),
    ],
)
def test_bad_request_moves_nothing(cli, tmp_path, change, words):
    with simulated() as sim:
        ran = cli(*measuring(sim, tmp_path), *change)
        assert sim.stand.shaft_deg == 0
    assert ran.status == 2 and words in ran.err and ran.err.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["rig.toml"]


def test_missing_port_is_one_message(cli, tmp_path):
    (tmp_path / "rig.toml").write_text('[indicator]\ndriver="sylvac"\nport="gone"\n[angle]\ndriver="manual"')
    ran = cli("measure", "--rig", "rig.toml", "--step", "1", "--out", "cam.csv")
    assert ran.status == 2 and ran.err.count("\n") == 1 and "There is no port gone" in ran.err
    assert [path.name for path in tmp_path.iterdir()] == ["rig.toml"]

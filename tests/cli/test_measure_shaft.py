"""`camqc measure` and `camqc simulate` on a whole shaft."""

import io
import os
import signal

import numpy as np
import pytest

from camqc.bundled import resource
from camqc.files.part_writer import save_part
from camqc.files.readings import save_readings
from camqc.files.rig_file import save_rig
from camqc.files.traces import Source, read_trace
from camqc.rig.simulator.simulation import Simulation
from tests.bench.shaft.visits import FIRST, SECOND, THIRD, TWIN
from tests.cli.test_measure import in_empty_folder, posix, start  # noqa: F401
from tests.rig.benches import PATIENCE_S, simulated
from tests.shafts import shaft_readings

V8_FILE = resource("shafts", "v8.toml")
MEASURE = ("measure", "--out", "shaft.csv", "--second-look", "0")
TWIN_ON_RIG = (*MEASURE, "--rig", "rig.toml", "--part", "twin.toml")
PIPE = -1


@pytest.fixture
def piped(monkeypatch, tmp_path):
    save_part(TWIN, tmp_path / "twin.toml")
    files = []

    def pipe(text):
        read, write = os.pipe()
        os.write(write, text.encode())
        os.close(write)
        files.append(os.fdopen(read))
        monkeypatch.setattr("sys.stdin", files[-1])

    yield pipe
    for file in files:
        file.close()


def saved():
    return Source.from_file("shaft.csv").read_workpiece()


def read_until(program, words):
    while words not in (line := program.stderr.readline()):
        assert line


@posix
@pytest.mark.long
def test_a_v8_is_measured_killed_resumed_and_judged(cli, start, piped, tmp_path):  # noqa: F811
    wear = ("--defect", "wear", "--lobe", "CYL6-EXH1")
    simulator = start("simulate", "--part", V8_FILE, "--start", "77", *wear, stdin=PIPE, stdout=PIPE)
    (tmp_path / "rig.toml").write_bytes(os.read(simulator.stdout.fileno(), 4096))
    command = (*MEASURE, "--rig", "rig.toml")
    program = start(*command, "--part", V8_FILE, "--step", "15", "--serial", "V8-1", stdin=PIPE)
    print("\n" * 6, file=program.stdin, flush=True)
    read_until(program, "7 of 19 measured")
    program.kill()
    assert program.wait(PATIENCE_S) == -signal.SIGKILL
    print("off\nslip 40\non", file=simulator.stdin, flush=True)
    read_until(simulator, "Done: on")

    piped("\n" * 14)
    ran = cli(*command, "--resume", "--micrometer", "Front=47.49")
    assert ran.status == 1 and "1 of 16 lobes fails: CYL6-EXH1." in ran.out
    assert "Put the gauge back on cylinder 3 exhaust" in ran.err and "The angle zero held" in ran.err
    traces = saved()
    assert [len(each) for each in traces.values()] == [24] * 19
    assert {each.info.serial for each in traces.values()} == {"V8-1"}
    assert traces["Front"].info.micrometer_mm == 47.49
    assert sorted(path.name for path in tmp_path.iterdir()) == ["rig.toml", "shaft.csv", "twin.toml"]
    assert cli("history").out.count("V8-1") == 1


def test_the_end_of_input_never_passes_and_finishing_early_neither(cli, piped, tmp_path):
    with Simulation(TWIN) as sim:
        save_rig(sim.rig, tmp_path / "rig.toml")
        piped("\ns\n\n")
        ran = cli(*TWIN_ON_RIG, "--step", "15")
        assert ran.status == 2 and "add --resume" in ran.err and not (tmp_path / "shaft.csv").exists()
        piped("cylinder 9 intake\n")
        assert "no lobe or journal" in cli(*TWIN_ON_RIG, "--resume").err
        piped("f\n\n\n")
        ran = cli(*TWIN_ON_RIG, "--resume")
    assert ran.status == 3 and "There are no readings of CYL1-EXH1, CYL2-EXH1" in ran.out
    assert [len(each) for each in saved().values()] == [24, 0, 24, 0]


def test_one_lobe_of_a_saved_shaft_is_taken_again(cli, piped, tmp_path):
    before = shaft_readings(TWIN, late={THIRD: 3.0}, step=10, step_deg=10, serial="S7")
    save_readings(before, "shaft.csv")
    assert cli("inspect", "shaft.csv", "--part", "twin.toml").status == 1
    with Simulation(TWIN, start_deg=200.0) as sim:
        save_rig(sim.rig, tmp_path / "rig.toml")
        piped("\n" * 3)
        ran = cli(*TWIN_ON_RIG, "--lobe", "cylinder 2 intake")
    assert ran.status == 0, ran
    assert np.array_equal(saved()[SECOND].lift_mm, before[SECOND].lift_mm)
    assert saved()[THIRD].info.serial == "S7" and len(saved()[THIRD]) == 36


def test_a_shaft_can_be_typed(cli, piped, monkeypatch):
    def typed(name, step_deg):
        lobe, angle_deg = TWIN.lobes[name], np.arange(0, 361, step_deg)
        return "\n" + "".join(f"{mm:.3f}\n" for mm in lobe.part.motion(angle_deg - lobe.angle_deg).lift)

    lines = "".join(typed(name, 10) for name in TWIN.lobes) + typed(FIRST, 20)
    monkeypatch.setattr("sys.stdin", io.StringIO(lines))
    ran = cli(*MEASURE, "--typed", "--step", "10", "--part", "twin.toml")
    assert ran.status == 0 and "missed by 0.000°" in ran.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--lobe", FIRST), "saved no shaft"),
        (("--resume",), "no interrupted shaft"),
        (("--micrometer", "40"), "does not name a lobe"),
        (("--out", "nowhere/shaft.csv"), "there is no folder"),
    ],
)
def test_a_bad_request_is_one_message(cli, piped, tmp_path, flags, words):
    ran = cli(*MEASURE, "--typed", "--part", "twin.toml", *flags)
    assert ran.status == 2 and words in ran.err and ran.err.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["twin.toml"]


def test_one_cam_takes_a_micrometer_reading(cli, tmp_path):
    with simulated() as sim:
        save_rig(sim.rig, tmp_path / "rig.toml")
        assert cli(*MEASURE, "--rig", "rig.toml", "--step", "30", "--micrometer", "50.02").status == 0
    assert read_trace("shaft.csv").info.micrometer_mm == 50.02

"""Going back to doubtful arcs after a whole turn. The arcs are chosen here, except in the last test."""

import time
from dataclasses import replace

import numpy as np
import pytest

from camqc.bench import measurement
from camqc.bench.job import Job
from camqc.bench.measurement import Measurement
from camqc.bench.unfinished import load_unfinished, unfinished_folder
from camqc.bundled import resource
from camqc.errors import InputError
from camqc.files.rig_file import save_rig
from camqc.files.traces import read_trace
from tests.rig.benches import PART, assert_true, finish, simulated

RUNS = [np.arange(350.0, 372.0, 2.0), np.arange(170.0, 175.0, 0.5)]
JOB = Job(30, part=PART)


@pytest.fixture
def asked(monkeypatch):
    """The readings allowed at each request for a plan."""
    allowed = []

    def plan(trace, part, most_readings, finest_deg):
        assert trace.info.complete and not trace.info.second_look and 0 < finest_deg <= 0.01
        allowed.append(most_readings)
        return RUNS if most_readings >= sum(run.size for run in RUNS) else RUNS[1:] * (most_readings >= 10)

    monkeypatch.setattr(measurement, "plan_second_look", plan)
    return allowed


def once_looking(sim, turn, action):
    sim.when(
        lambda: turn.progress and "doubtful" in turn.progress.prompt and sim.stand.shaft_deg < 300, action
    )


@pytest.mark.parametrize("rig", [{"zero": "index"}, {"indicator": "mitutoyo", "angle": "grbl"}])
def test_arcs_are_read_from_the_usual_side_and_the_motor_ends_on_a_whole_turn(asked, rig):
    prompts = []
    with simulated(**rig) as sim:
        sim.stand.backlash_deg = 0.5
        end = finish(Measurement(sim.rig, JOB), lambda progress: prompts.append(progress.prompt))
        assert sim.stand.shaft_deg % 360 == pytest.approx(0)
    assert_true(end.trace)
    angle_deg, lift_mm = np.array(end.trace.info.second_look).T
    assert angle_deg == pytest.approx(np.concatenate(RUNS[::-1]))
    assert lift_mm == pytest.approx(PART.motion(angle_deg + 30).lift, abs=0.008)
    assert (len(end.trace), end.trace.info.notes) == (12, ())
    assert any("at most 30 s more" in prompt for prompt in prompts)
    assert load_unfinished(end.unfinished.path).trace.info.second_look == end.trace.info.second_look


@pytest.mark.parametrize(("mishap", "words"), [("stop", "on Stop"), ("unplug", "was lost")])
def test_the_turn_is_on_disk_first_and_survives_whatever_ends_the_look(asked, mishap, words):
    on_disk = []
    with simulated() as sim:
        turn = Measurement(sim.rig, JOB)
        once_looking(sim, turn, lambda: on_disk.append(load_unfinished(*unfinished_folder().glob("*.csv"))))
        once_looking(sim, turn, turn.stop if mishap == "stop" else sim.unplug)
        end = finish(turn)
    for trace in (on_disk[0].trace, end.trace):
        assert_true(trace)
        assert trace.info.second_look == ()
    assert (end.problem, end.stopped) == (end.trace.info.notes[-1], False)
    assert "second look was dropped" in end.trace.info.notes[0] and words in end.trace.info.notes[0]
    asked.clear()
    again = Measurement(sim.rig, JOB, earlier=end.unfinished).run()
    assert again.trace is end.trace and not asked


def test_a_look_that_overruns_is_dropped_and_the_motor_still_returns(asked, monkeypatch):
    late_s, clock = [0.0], time.monotonic
    monkeypatch.setattr("camqc.rig.acquisition.second_look.monotonic", lambda: clock() + late_s[0])
    with simulated() as sim:
        turn = Measurement(sim.rig, JOB)
        sim.when(lambda: asked and 172 <= sim.stand.shaft_deg < 175, lambda: late_s.insert(0, 30.0))
        info = finish(turn).trace.info
        assert sim.stand.shaft_deg % 360 == pytest.approx(0)
    assert (info.complete, info.second_look) == (True, ()) and "more than 30 s" in info.notes[0]


def test_a_motor_too_slow_to_get_there_and_back_does_not_set_out(asked, monkeypatch):
    with simulated() as sim:  # a clock that runs only as the spindle moves: 0.1 s a degree
        monkeypatch.setattr("camqc.rig.acquisition.second_look.monotonic", lambda: -sim.stand.shaft_deg / 10)
        info = finish(Measurement(sim.rig, JOB)).trace.info
        assert sim.stand.shaft_deg == pytest.approx(360)
    assert info.second_look == () and "Raise second_look" in info.notes[0]


def test_it_needs_a_motor_a_part_and_some_time(asked):
    with simulated() as sim:
        off = replace(sim.rig, angle=sim.rig.angle.with_keys(second_look=0))
        for rig, job in [(sim.rig, Job(90)), (off, JOB), (sim.rig, replace(JOB, second_look_s=0))]:
            assert finish(Measurement(rig, job)).trace.info.complete and not asked
        assert finish(Measurement(off, replace(JOB, second_look_s=600))).trace.info.second_look
    with pytest.raises(InputError, match="Allow 0 to 600"):
        Job(1, second_look_s=-1)


@pytest.mark.parametrize(("seconds", "status"), [(0, 3), (600, 0)])
def test_measure_settles_a_step_that_was_too_coarse(cli, tmp_path, seconds, status):
    rig, out, part = tmp_path / "rig.toml", tmp_path / "cam.csv", resource("parts", "cycloidal.toml")
    with simulated(zero="mark") as sim:
        save_rig(sim.rig, rig)
        flags = "--step", 10, "--at-mark", "--second-look", seconds
        measured = cli("measure", "--rig", rig, "--out", out, "--part", part, *flags)
    assert measured.status == cli("inspect", out, "--part", part).status == status, measured.out
    trace = read_trace(out)
    assert (len(trace), bool(trace.info.second_look), trace.info.angle_zero) == (36, bool(seconds), "rig")

"""Angles that count from an index, a home switch or a mark, through pseudo-terminals."""

from dataclasses import replace
from datetime import datetime

import pytest

from camqc.bench.job import Job
from camqc.bench.measurement import Measurement
from camqc.bench.rig_choice import Simulated, measurement_on
from camqc.bench.unfinished import load_unfinished
from camqc.errors import InputError
from camqc.files.rig_file import rig_from_text, rig_to_text
from camqc.kinematics.follower import Follower
from camqc.readings.accuracy import Calibration
from camqc.rig.config import Connection, RigConfig
from camqc.rig.drivers.camqc import emulated
from camqc.rig.simulator.benches import draw_bench
from tests.rig.benches import PART, assert_true, at, finish, impatient, measure, now, simulated

CALIBRATION = Calibration(datetime(2026, 3, 14), stem_offset_mm=0.2)
STEP_DEG = 30
SOURCES = {
    "index by motor": {"zero": "index"},
    "home by motor": {"zero": "home"},
    "index by hand": {"zero": "index", "by_hand": True},
    "qsb": {"zero": "index", "angle": "qsb", "indicator": "mitutoyo"},
    "grbl": {"zero": "home", "angle": "grbl", "indicator": "mitutoyo"},
}


def bench(source):
    sim = simulated(step_deg=STEP_DEG, calibration=CALIBRATION, **SOURCES[source])
    if source == "home by motor":  # with no encoder, whose index would be watched as well
        sim.rig = replace(sim.rig, angle=sim.rig.angle.with_keys(counts_per_turn=0))
    return sim


@pytest.mark.parametrize("source", SOURCES)
def test_angles_count_from_the_reference_wherever_the_spindle_stood(source):
    with bench(source) as sim:
        now(sim, lambda: sim.stand.move_to(120))
        end = measure(sim.rig, STEP_DEG)
    assert_true(end.trace)
    assert (end.trace.info.correction, end.trace.info.notes) == (CALIBRATION, ())


@pytest.mark.parametrize(  # from 7°, it backs off to where the switch is still closed
    ("source", "past_deg"), [("index by motor", 0), ("home by motor", 0), ("home by motor", 7), ("grbl", 7)]
)
def test_the_next_turn_finds_it_again(source, past_deg):
    with bench(source) as sim:
        measure(sim.rig, 90)
        assert sim.stand.shaft_deg == pytest.approx(360)
        now(sim, lambda: sim.stand.move_to(360 + past_deg))
        end = measure(sim.rig, 90)
        assert past_deg or sim.stand.shaft_deg == pytest.approx(720)  # with no lap wasted
    assert_true(end.trace)
    assert end.trace.info.angle_zero == "rig"


@pytest.mark.parametrize("source", ["home by motor", "qsb", "grbl"])
def test_a_turn_whose_zero_cannot_be_found_goes_ahead_and_says_so(source):
    with bench(source) as sim:
        sim.stand.reference_deg = None
        info = measure(sim.rig, STEP_DEG).trace.info
    assert (info.complete, info.angle_zero, info.correction) == (True, "start", None)
    assert info.calibration == CALIBRATION and "was not found" in info.notes[0]


def test_firmware_from_before_the_home_switch_still_measures(monkeypatch):
    monkeypatch.setattr(emulated, "HOME", "old")
    with bench("home by motor") as sim:
        info = measure(sim.rig, 90).trace.info
    assert (info.complete, info.angle_zero) == (True, "start") and "Flash" in info.notes[0]


@pytest.mark.parametrize("source", ["home by motor", "qsb"])
def test_a_reference_that_does_not_come_round_again_no_longer_counts(source):
    with bench(source) as sim:
        at(sim, 100, reference_deg=None)
        end = measure(sim.rig, STEP_DEG)
    assert (end.trace.info.complete, end.trace.info.angle_zero) == (True, "start")
    assert "did not come round" in end.trace.info.notes[0]
    assert load_unfinished(end.unfinished.path).trace.info.angle_zero == "start"


@pytest.mark.parametrize(
    ("source", "moved_deg", "complete"),
    [
        ("qsb", 1, False),
        ("index by motor", 0.2, False),
        ("home by motor", 1, False),
        ("home by motor", 0.4, True),
    ],
)
def test_a_reference_out_of_place_shows_lost_counts(source, moved_deg, complete):
    with bench(source) as sim:
        at(sim, 100, reference_deg=-10 + moved_deg)
        end = measure(sim.rig, STEP_DEG)
    assert (end.trace.info.complete, end.trace.info.angle_zero) == (complete, "start")
    assert complete or ("lost" in end.problem and not end.unfinished.resumable)


def test_an_index_that_comes_twice_a_turn_is_no_zero():
    with bench("qsb") as sim:
        at(sim, 100, reference_deg=170)
        at(sim, 300, reference_deg=-10)
        end = measure(sim.rig, STEP_DEG)
    assert "once in each turn" in end.problem and end.trace.info.angle_zero == "start"


def test_stop_ends_grbls_homing_at_once():
    with simulated(turn_s=60, **SOURCES["grbl"]) as sim:
        now(sim, lambda: sim.stand.move_to(20, float("inf")))
        sim.stand.motor_deg_per_s = 300
        turn = Measurement(impatient(sim.rig, 2), Job(90))
        at(sim, 40, turn.stop)
        assert finish(turn).stopped and not sim.stand.moving and sim.stand.shaft_deg < 340


def test_a_mark_is_never_assumed_but_a_degree_wheel_is_its_own():
    with simulated(zero="mark") as sim:
        unasked, asked = (
            finish(Measurement(sim.rig, Job(90, at_mark=at))).trace.info for at in (False, True)
        )
        assert sim.rig.asks_for_mark
    assert (unasked.angle_zero, asked.angle_zero, asked.notes) == ("start", "rig", ())
    assert "not confirmed" in unasked.notes[0]
    with simulated(zero="mark", angle="manual", operator=False) as sim:
        wheel = Measurement(sim.rig, Job(90))
        for _ in range(wheel.job.readings):
            wheel.confirm()
        assert finish(wheel).trace.info.angle_zero == "rig" and not sim.rig.asks_for_mark
        assert rig_from_text(rig_to_text(sim.rig)) == sim.rig
    with simulated() as sim:
        assert finish(Measurement(sim.rig, Job(90, at_mark=True))).trace.info.angle_zero == "start"


@pytest.mark.parametrize(
    ("zero", "between", "after"),
    [
        ("mark", "nothing", "rig"),
        ("mark", "reset", "start"),
        ("mark", "new zero", "start"),
        ("index", "reset", "rig"),  # since the index then comes where it should
        ("index", "reset, and the spindle slipped", "start"),
    ],
)
def test_a_resumed_turn_keeps_its_zero_only_if_that_still_holds(zero, between, after):
    with simulated(zero=zero) as sim:
        turn = Measurement(sim.rig, Job(10, at_mark=True))
        at(sim, 100, turn.stop)
        earlier, rig = load_unfinished(finish(turn).unfinished.path), sim.rig
        assert earlier.trace.info.angle_zero == "rig"
        now(sim, lambda: sim.stand.move_to(earlier.trace.angle_deg[-1]))
        if "reset" in between:
            now(sim, sim.angle_wire.emulator.reset)
        if "slipped" in between:
            sim.stand.reference_deg += 2
        if between == "new zero":
            rig = replace(rig, angle=rig.angle.with_keys(zero="index"))
        end = finish(Measurement(rig, earlier.job, earlier=earlier))
    assert_true(end.trace)
    assert end.trace.info.angle_zero == after
    assert any("zero" in note for note in end.trace.info.notes) == (after == "start")


@pytest.mark.parametrize(
    ("driver", "zero", "cure"),
    [
        ("touchdro", "index", '"mark"'),
        ("qsb", "home", '"index"'),
        ("grbl", "index", '"home"'),
        ("manual", "home", "mark"),
    ],
)
def test_a_zero_that_the_driver_cannot_read_is_refused(driver, zero, cure):
    with pytest.raises(InputError, match=f"{driver} cannot read .*{cure}"):
        Connection("angle", driver, "" if driver == "manual" else "COM3", {"zero": zero})


def test_a_calibration_lapses_when_what_it_rests_on_changes():
    angle = Connection("angle", "qsb", "COM4", {"counts_per_turn": 3600, "zero": "index"})
    gauge, ball = Connection("indicator", "mitutoyo", "COM3"), Follower("roller", 1.5)
    rig = RigConfig(gauge, angle, probe=ball, calibration=CALIBRATION)
    harmless = [rig.zeroed(1), rig.fitted_to_turn(360), rig.revised(angle=replace(angle, port="COM5"))]
    harmful = [rig.reversed("angle"), rig.fitted_to_turn(300), rig.revised(probe=Follower("flat"))]
    harmful.append(rig.revised(angle=angle.with_keys(zero="mark")))
    assert [each.calibration.lapsed for each in harmless + harmful] == [False] * 3 + [True] * 4


@pytest.mark.parametrize("name", ["motor", "hand", "belt"])
def test_the_windows_benches_read_as_their_model_does(name, monkeypatch):
    monkeypatch.setattr(Simulated, "TURN_S", 0.0)
    monkeypatch.setattr("camqc.bench.rig_choice.randrange", lambda _: 0)
    choice = Simulated(bench=name, clamped_deg=50, flipped=True, calibration=CALIBRATION)
    with measurement_on(choice, Job(10, part=PART, second_look_s=0), None) as turn:
        trace = finish(turn).trace
    model = draw_bench(name, Simulated.BENCH_SEED)
    expected = model.turn(lambda deg: PART.motion(deg).lift, 10, clamped_deg=50, flipped=True)
    assert trace.lift_mm == pytest.approx(expected.lift_mm, abs=0.035 if name == "hand" else 0.012)
    assert abs(trace.lift_mm - PART.motion(50 - trace.angle_deg).lift).max() > 0.025
    assert (trace.info.accuracy, trace.info.correction) == (model.accuracy, CALIBRATION)

"""Each counter's and indexer's own faults, through a real port."""

from dataclasses import replace

import pytest

from camqc.bench.job import Job
from camqc.bench.measurement import Measurement
from camqc.errors import RigError
from camqc.inspection.evaluate import evaluate
from camqc.rig.rig import open_rig
from camqc.rig.simulator.cam import Defect
from tests.rig.benches import PART, assert_true, at, finish, impatient, measure, now, simulated


def turned_to(sim, rig, angle_deg):
    now(sim, lambda: sim.stand.move_to(angle_deg))
    for _ in range(1000):  # a stream may still hold counts from before
        if (read_deg := rig.read_angle_deg()) == pytest.approx(angle_deg, abs=1e-5):
            break
    return read_deg


@pytest.mark.parametrize("source", ["qsb", "touchdro"])
@pytest.mark.parametrize(("defect", "verdict"), [(None, "pass"), (Defect("dent", 0.08), "fail")])
def test_verdict(source, defect, verdict):
    with simulated(
        indicator="touchdro" if source == "touchdro" else "sylvac", angle=source, defect=defect, step_deg=3
    ) as sim:
        assert evaluate(measure(sim.rig, step=3).trace, PART).verdict == verdict


@pytest.mark.parametrize("source", ["qsb", "touchdro"])
@pytest.mark.parametrize("first_count", [2**31 - 100, -100])
def test_the_angle_runs_on_through_a_counter_wrap(source, first_count):
    with simulated(indicator="mitutoyo", angle=source, operator=False) as sim:
        now(sim, lambda: vars(sim.stand).update(first_count=first_count))
        with open_rig(sim.rig) as rig:
            rig.origin_deg = first_count / 40
            for angle_deg in (0, 30, 400, -5):  # 30° is past the 500 counts at which a new QSB wraps
                assert turned_to(sim, rig, angle_deg) == pytest.approx(angle_deg, abs=1e-5)


@pytest.mark.parametrize("mishaps", [[], ["drop"]], ids=["announced", "silent"])
def test_qsb_reset_is_noticed_and_never_forgotten(mishaps):
    with simulated(indicator="mitutoyo", angle="qsb", operator=False) as sim, open_rig(sim.rig) as rig:
        assert turned_to(sim, rig, 90) == 90
        now(sim, lambda: (sim.angle_wire.mishaps.extend(mishaps), sim.angle_wire.emulator.reset()))
        for _ in range(2):
            with pytest.raises(RigError, match="was reset"):
                rig.read_angle_deg()


def grbl(**options):
    return simulated(indicator="mitutoyo", angle="grbl", **options)


@pytest.mark.parametrize("mishaps", [[], ["drop"]], ids=["announced", "silent"])
@pytest.mark.parametrize("fault", ["alarm", "reset"])
def test_grbl_alarm_or_reset_in_a_move_ends_the_turn(fault, mishaps):
    with grbl(turn_s=3) as sim:

        def strike():
            sim.angle_wire.mishaps.extend(mishaps)
            if fault == "alarm":
                sim.stand.alarm = True
            else:
                sim.angle_wire.emulator.reset()

        at(sim, 33, strike)
        outcome = measure(impatient(sim.rig))
        assert not sim.stand.moving
    assert ("alarm" if fault == "alarm" else "was sent to" if mishaps else "was reset") in outcome.problem
    assert_true(outcome.trace, complete=False)


@pytest.mark.parametrize("mishap", ["drop", "corrupt", "truncate", "late", "noise"])
def test_grbl_never_repeats_a_move_whose_ok_went_astray(mishap):
    with grbl() as sim:
        sim.angle_wire.late_s = 0.3
        for angle_deg in (10, 20):
            at(sim, angle_deg, lambda: sim.angle_wire.mishaps.extend([mishap] * 2))
        assert_true(measure(impatient(sim.rig)).trace)
        assert sim.stand.shaft_deg == 360


def test_grbl_is_halted_in_mid_move_and_left_without_an_alarm():
    with grbl(turn_s=600) as sim:
        turn = Measurement(sim.rig, Job(10))
        sim.when(lambda: sim.stand.moving, turn.stop)
        assert finish(turn).stopped
        assert not sim.stand.moving
        with open_rig(sim.rig) as rig:
            assert rig.read_angle_deg() == pytest.approx(sim.stand.shaft_deg, abs=0.001)


def test_grbl_is_unlocked_only_when_the_rig_file_says_so():
    with grbl() as sim:
        now(sim, lambda: vars(sim.stand).update(alarm=True))
        now(sim, lambda: vars(sim.stand).update(alarm=False))
        assert "unlock = true" in measure(sim.rig).problem
        assert sim.stand.shaft_deg == 0
        assert_true(measure(replace(sim.rig, angle=sim.rig.angle.with_keys(unlock=True))).trace)

import math
import time
from dataclasses import replace

import numpy as np
import pytest

from camqc.bench.job import Job
from camqc.bench.live import LiveView
from camqc.bench.measurement import Measurement
from camqc.inspection.evaluate import evaluate
from camqc.readings.turn import fold
from camqc.rig.drivers.camqc.frames import frame
from camqc.rig.port import LineSettings, Port
from camqc.rig.simulator.cam import DEFECTS, Defect
from tests.rig.benches import PART, assert_true, at, finish, measure, simulated, wait_until


@pytest.mark.parametrize("defect", [None, *DEFECTS])
def test_good_cam_passes_and_each_defect_fails(defect):
    with simulated(defect=defect and Defect(defect), start_deg=211.3) as sim:
        trace = measure(sim.rig, step=2).trace
    assert evaluate(trace, PART).verdict == ("fail" if defect else "pass")


def test_trace_says_where_it_came_from():
    with simulated(resolution_mm=0.005) as sim:
        job = Job(5, part=PART, serial="S-7", operator="Operator A")
        info = finish(Measurement(sim.rig, job)).trace.info
    assert (info.part, info.serial, info.operator) == ("Test cam", "S-7", "Operator A")
    assert (info.rig, info.simulated) == ("Simulated rig (camqc)", True)
    assert (info.step_deg, info.resolution_mm, info.angle_resolution_deg) == (5, 0.005, 0.01)
    assert info.measured_at.utcoffset() is not None


def test_simulator_is_known_by_its_identity_when_the_rig_file_does_not_say():
    with simulated() as sim:
        assert measure(replace(sim.rig, simulated=False), step=90).trace.info.simulated


def test_several_turns_end_with_one_closing_reading():
    with simulated() as sim:
        trace = measure(sim.rig, step=20, turns=3).trace
    assert (fold(trace).turns, len(trace), trace.closing.angle_deg) == (3, 54, 1080)


def test_every_station_is_reached_forwards_so_play_does_not_show():
    with simulated(indicator="mitutoyo", angle="grbl") as sim:
        sim.stand.backlash_deg = 0.8
        sim.stand.move_to(5.0)
        sim.stand.move_to(0.0)  # leaves the cam at the far side of the play
        assert_true(measure(sim.rig).trace)


def test_actual_angle_is_kept():
    with simulated(indicator="mitutoyo", angle="grbl") as sim:  # whose steps are 0.005°
        trace = measure(sim.rig, step=360 / 7).trace
    assert trace.angle_deg[1:3].tolist() == [51.43, 102.855]


def test_waits_for_a_creeping_stem():
    with simulated(noise_mm=0) as sim:
        true_lift, state = sim.stand.cam, {"deg": 0.0, "since": -math.inf}

        def creeping(shaft_deg):
            if shaft_deg != state["deg"]:
                state.update(deg=shaft_deg, since=time.monotonic())
            return true_lift(shaft_deg) + 0.3 * math.exp((state["since"] - time.monotonic()) / 0.02)

        sim.stand.cam = creeping
        rig = replace(sim.rig, indicator=sim.rig.indicator.with_keys(settle=0.05))
        assert_true(measure(rig, step=90).trace, within_mm=0.002)


def test_noisy_gauge_settles_within_its_own_noise():
    with simulated(noise_mm=0.025) as sim:
        assert_true(measure(sim.rig).trace, within_mm=0.12)


def test_zero_and_directions_are_applied():
    with simulated() as sim:
        rig = sim.rig.zeroed(1.5).reversed("indicator").reversed("angle")
        trace = measure(rig, step=30).trace
    np.testing.assert_allclose(trace.lift_mm, 1.5 - PART.motion(30 - trace.angle_deg).lift, atol=0.008)


def test_step_finer_than_the_rig_is_refused_before_anything_moves():
    with simulated() as sim:
        rig = replace(sim.rig, angle=sim.rig.angle.with_keys(steps_per_turn=200))
        outcome = measure(rig, step=1)
        assert sim.stand.shaft_deg == 0
    assert (outcome.trace, outcome.unfinished) == (None, None)
    assert "below 1.8°" in outcome.problem


@pytest.mark.parametrize("angle", ["camqc", "grbl"])
@pytest.mark.parametrize("cause", ["stop", "interrupt", "bug"])
def test_motor_is_halted_in_mid_move(angle, cause):
    sent = []

    def spy(traffic):
        sent.append(traffic.data)
        if cause != "stop" and not traffic.sent and sim.stand.moving and not raised:
            raised.append(True)
            raise KeyboardInterrupt if cause == "interrupt" else ZeroDivisionError

    raised = []
    with simulated(angle=angle, turn_s=1e5) as sim:
        measurement = Measurement(sim.rig, Job(10), log=spy)
        if cause == "stop":
            sim.when(lambda: sim.stand.moving, measurement.stop)
        if cause == "bug":
            with pytest.raises(ZeroDivisionError):
                finish(measurement)
        else:
            assert finish(measurement).stopped
        wait_until(lambda: not sim.stand.moving)
        assert -1 < sim.stand.shaft_deg < 0
    assert any(b"HALT" in data or data == b"!" for data in sent)


def test_watchdog_halts_the_motor_of_a_dead_host():
    with simulated(turn_s=1e5) as sim:
        port = Port(sim.rig.angle.port, LineSettings(500_000))
        port.write(frame("1 MOVE 36000 100"))
        wait_until(lambda: sim.stand.shaft_deg > 0 and not sim.stand.moving)
        port.close()
        assert sim.stand.shaft_deg < 1


def test_stop_keeps_the_readings_so_far():
    with simulated() as sim:
        measurement = Measurement(sim.rig, Job(10))
        at(sim, 100, measurement.stop)
        outcome = finish(measurement)
    assert outcome.stopped and len(outcome.trace) == 10
    assert_true(outcome.trace, complete=False)
    assert evaluate(outcome.trace, PART).verdict != "pass"


@pytest.mark.parametrize("angle", ["camqc", "grbl", "manual"])
def test_live_values_move_nothing(angle):
    with simulated(angle=angle, operator=False) as sim:
        view = LiveView(sim.rig)
        assert view.run(lambda reading: view.stop()) == ""
        assert sim.stand.shaft_deg == 0
    assert view.reading.lift_mm == pytest.approx(PART.motion([30]).lift[0], abs=0.006)
    assert math.isnan(view.reading.angle_deg) if angle == "manual" else view.reading.angle_deg == 0

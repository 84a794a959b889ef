"""What goes wrong on a bench, through real ports. No wrong reading is kept, and no right one is lost."""

import pytest

from benchmarks.soak import FAULTS, faulted_turn
from camqc.bench.unfinished import find_unfinished
from camqc.rig.simulator.wire import BOOT_NOISE
from tests.rig.benches import assert_true, at, impatient, measure, simulated

PLAIN = {"indicator": "mitutoyo", "angle": "grbl"}  # no checksums and no tags
both_rigs = pytest.mark.parametrize("rig", [{}, PLAIN], ids=["camqc", "mitutoyo+grbl"])


def assert_ended(outcome, words):
    """At the station at 100°, with all before it true and on disk."""
    assert words in outcome.problem
    assert len(outcome.trace) == 10
    assert_true(outcome.trace, complete=False)
    assert [turn.trace.lift_mm.tolist() for turn in find_unfinished()] == [outcome.trace.lift_mm.tolist()]


@both_rigs
def test_unplugging(rig):
    with simulated(**rig) as sim:
        at(sim, 100, sim.unplug)
        assert_ended(measure(sim.rig), "was lost. Check the cable")


@both_rigs
def test_silence(rig):
    with simulated(**rig) as sim:
        at(sim, 100, lambda: setattr(sim.gauge_wire, "silent", True))
        assert_ended(measure(impatient(sim.rig)), "does not answer")


@both_rigs
def test_error_replies(rig):
    with simulated(**rig) as sim:
        at(sim, 100, gauge_error=True)
        assert_ended(measure(impatient(sim.rig)), "reports")


@both_rigs
def test_reset(rig):
    with simulated(**rig) as sim:
        at(sim, 100, sim.angle_wire.emulator.reset)
        assert_ended(measure(sim.rig), "was reset")


def test_grbl_alarm():
    with simulated(**PLAIN) as sim:
        at(sim, 100, alarm=True)
        assert_ended(measure(sim.rig), "alarm 1")


def test_lost_counts_show_against_the_motor():
    with simulated() as sim:
        at(sim, 100, lost_deg=1.0)
        assert_ended(measure(sim.rig), "sent to 100° but reads 99.00°")


def test_unit_switched_on_a_gauge_that_names_none():
    with simulated(**PLAIN) as sim:
        at(sim, 100, unit="in")
        assert_ended(measure(sim.rig), "unit or range was switched")


def test_unit_switched_on_a_gauge_that_names_it():
    with simulated() as sim:
        at(sim, 100, unit="in")
        trace = measure(sim.rig).trace
    assert_true(trace)
    assert "switched between mm and inches" in trace.info.notes[0]


@both_rigs
def test_damaged_frames_are_ridden_out(rig):
    with simulated(**rig) as sim:
        for number, mishap in enumerate(["split", "corrupt", "truncate", "noise", "drop", "corrupt"]):
            at(sim, 10 * number + 10, lambda mishap=mishap: sim.gauge_wire.mishaps.append(mishap))
        assert_true(measure(impatient(sim.rig)).trace)


@both_rigs
def test_late_replies_do_not_land_on_the_next_station(rig):
    with simulated(**rig) as sim:
        sim.gauge_wire.late_s = 0.5  # so that two more requests are sent meanwhile
        at(sim, 20, lambda: sim.gauge_wire.mishaps.extend(["late"] * 3))
        assert_true(measure(impatient(sim.rig)).trace)


def test_replies_that_were_given_up_do_not_vouch_for_each_other():
    with simulated(**PLAIN) as sim:
        emulator, held = sim.gauge_wire.emulator, []
        send = emulator.send

        def hold_back(frame):
            if sim.stand.shaft_deg == 10 and len(held) < 2:
                held.append(frame)
            else:
                send(held.pop() if sim.stand.shaft_deg == 20 and held else frame)

        emulator.send = hold_back
        assert_true(measure(impatient(sim.rig)).trace)
    assert not held


@both_rigs
def test_boot_noise_and_a_lost_first_command(rig):
    with simulated(**rig) as sim:
        for wire in {sim.gauge_wire, sim.angle_wire}:
            wire.mishaps.extend(["drop", "noise"])
            wire.emulator.send(BOOT_NOISE)
        assert_true(measure(impatient(sim.rig), step=45).trace)


def test_two_replies_that_lose_the_same_digit_do_not_vouch_for_each_other():
    with simulated(indicator="sylvac", start_deg=90, noise_mm=0) as sim:
        emulator = sim.gauge_wire.emulator
        damaged = [b"+01.000\r"] * 2
        send = emulator.send
        emulator.send = lambda frame: send(damaged.pop() if damaged and sim.stand.shaft_deg == 30 else frame)
        assert_true(measure(sim.rig, step=30).trace, 90)
    assert not damaged


def test_gauge_without_leading_zeros_may_grow_a_digit():
    with simulated(indicator="sylvac") as sim:
        send = sim.gauge_wire.emulator.send
        sim.gauge_wire.emulator.send = lambda frame: send(b"%+.3f\r" % float(frame))
        assert_true(measure(sim.rig).trace)


def test_stuck_stem_is_read_again_and_reported():
    with simulated(start_deg=0) as sim:
        at(sim, 35, stuck_mm=sim.stand.cam(30))
        at(sim, 50, stuck_mm=None)
        trace = measure(sim.rig, step=5).trace
    assert_true(trace, 0)
    assert "from 30° to 45° and then jumped" in trace.info.notes[0]


def test_stem_that_never_comes_free_is_a_fault_and_no_verdict_on_the_cam():
    with simulated() as sim:
        at(sim, 160, stuck_mm=sim.stand.cam(160))
        outcome = measure(sim.rig)
    assert "since 160°" in outcome.problem and outcome.unfinished.resumable
    assert_true(outcome.trace, complete=False)


def test_wrong_baud_rate_is_not_called_silence():
    with simulated(**PLAIN) as sim:
        send = sim.gauge_wire.emulator.send
        sim.gauge_wire.emulator.send = lambda frame: send(b"\xf8\x80" * 4)  # never a line end
        assert "the baud rate" in measure(impatient(sim.rig)).problem


def test_cam_that_really_has_a_step_is_kept_as_it_is():
    with simulated(start_deg=0) as sim:
        sim.stand.cam = lambda deg, cam=sim.stand.cam: cam(30 if 30 <= deg < 49 else deg)
        trace = measure(sim.rig, step=5).trace
    assert trace.info.complete
    assert trace.lift_mm[9] == pytest.approx(trace.lift_mm[6], abs=0.008)


def test_loose_input_that_gives_random_numbers_is_refused():
    with simulated(noise_mm=3.0) as sim:
        outcome = measure(sim.rig)
        assert sim.stand.shaft_deg == 0
    assert outcome.trace is None and "does not settle" in outcome.problem


def test_random_numbers_in_mid_turn_are_not_polled_until_two_agree(monkeypatch):
    monkeypatch.setattr("camqc.rig.acquisition.gauge._SETTLING_S", 0.5)
    with simulated() as sim:
        at(sim, 100, noise_mm=0.3)
        assert_ended(measure(sim.rig), "does not settle")


@pytest.mark.long
@pytest.mark.parametrize("seed", range(len(FAULTS)), ids=FAULTS)
def test_slice_of_the_soak(seed):
    result = faulted_turn(seed)
    assert result.failures == [], result

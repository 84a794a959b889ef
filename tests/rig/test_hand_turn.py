"""Turning by hand past an encoder, and by degree wheel."""

import re

import numpy as np
import pytest

from camqc.bench.job import Job
from camqc.bench.measurement import Measurement
from camqc.rig.acquisition.sample_filter import MovingSample, SampleFilter
from camqc.rig.sheet import Mode
from tests.rig.benches import assert_true, at, finish, simulated, turn_through

STATIONS = list(range(0, 361, 30))


def by_hand(route, prepare=lambda sim: None, turns=1, patience_s=None, **rig):
    seen = []
    with simulated(by_hand=True, operator=False, **rig) as sim:
        measurement = Measurement(sim.rig, Job(30, turns), patience_s=patience_s)
        turn_through(sim, route, measurement)
        prepare(sim)
        return finish(measurement, seen.append), seen


@pytest.mark.parametrize("rig", [{}, {"indicator": "starrett", "angle": "qsb"}], ids=["streamed", "polled"])
def test_missed_station_is_shown_and_caught_after_backing_up(rig):
    outcome, seen = by_hand([0, 30, 90, 120, 105, 61, 45, 60, *STATIONS[3:]], **rig)
    assert_true(outcome.trace)
    assert outcome.trace.angle_deg.tolist() == STATIONS[:-1]  # 61° was passed going backwards
    assert any(each.missed_deg.tolist() == [60] and "60° was missed" in each.prompt for each in seen)
    assert (seen[-1].mode, seen[-1].missed_deg.size) == (Mode.HAND, 0)


def test_missed_station_is_caught_as_it_comes_round_again():
    outcome, _ = by_hand([0, 30, *STATIONS[3:], 390, 420])
    assert outcome.trace.angle_deg.tolist() == STATIONS[:-1]
    assert_true(outcome.trace)


def test_stuck_stem_is_noticed_once_a_missed_station_before_it_is_caught():
    with simulated(by_hand=True, operator=False, start_deg=0) as sim:
        measurement = Measurement(sim.rig, Job(10))
        at(sim, 30, stuck_mm=sim.stand.cam(30))

        def route():
            yield from (0, 10, 30, 40, 50)
            sim.stand.stuck_mm = None  # on the way: freed at rest, it would be another fault
            yield from range(60, 1081, 10)

        turn_through(sim, route(), measurement)
        trace = finish(measurement).trace
    assert_true(trace, 0)
    assert "sticking stem" in trace.info.notes[0]


def test_nearest_sample_is_kept_with_its_actual_angle():
    outcome, _ = by_hand([0, 25, 29.5, 32, *STATIONS[2:]])
    assert outcome.trace.angle_deg[1] == 29.5
    assert_true(outcome.trace)


def test_wrong_way_is_pointed_out():
    _, seen = by_hand([0, -10, -20, *STATIONS])
    assert any("backwards" in each.prompt for each in seen)


def test_unattended_turn_gives_up_when_the_cam_stands_still():
    outcome, _ = by_hand([0, 30, 60], patience_s=1.0)
    assert "has stood at 60.0°" in outcome.problem
    assert_true(outcome.trace, complete=False)


def test_slipped_coupling_is_noticed():
    def slip(sim):
        at(sim, 60, lambda: setattr(sim.stand, "cam", lambda deg, cam=sim.stand.cam: cam(deg + 150)))
        sim.stand.count = lambda per_turn: round(min(sim.stand.shaft_deg, 30) * per_turn / 360)

    outcome, _ = by_hand([0, 30, 60], slip)
    assert "while the angle stood still" in outcome.problem


def test_index_shows_lost_counts_and_forbids_resuming():
    outcome, _ = by_hand(range(0, 721, 30), lambda sim: at(sim, 100, lost_deg=0.5), turns=2)
    assert "index pulses came 35950 counts apart" in outcome.problem
    assert not outcome.trace.info.complete and not outcome.unfinished.resumable


@pytest.mark.parametrize("start_deg", [30, 120], ids=["begun on a flank", "begun on a dwell"])
def test_flank_met_again_shows_lost_counts(start_deg):
    def slip(sim):
        at(sim, 200, lost_deg=2.0)

    outcome, _ = by_hand(range(0, 541, 30), slip, start_deg=start_deg, indicator="mitutoyo", angle="qsb")
    assert "counts were lost" in outcome.problem
    assert not outcome.trace.info.complete and not outcome.unfinished.resumable


@pytest.mark.parametrize("last_deg", [360, 540])
def test_turn_begun_on_a_dwell_is_whole_whether_or_not_it_is_checked(last_deg, monkeypatch):
    if last_deg == 360:
        monkeypatch.setattr("camqc.rig.acquisition.hand._LET_GO_S", 0.1)
    outcome, seen = by_hand(range(0, last_deg + 1, 30), start_deg=120)
    assert any("turn on past 90°" in each.prompt for each in seen)
    assert_true(outcome.trace, 120)


def test_counter_that_restarts_without_a_word_is_noticed():
    def restart(sim):
        at(sim, 210, lost_deg=210)

    outcome, _ = by_hand(STATIONS, restart, indicator="touchdro", angle="touchdro")
    assert "slipped or restarted" in outcome.problem
    assert not outcome.unfinished.resumable


@pytest.mark.parametrize("seed", range(6))
def test_noisy_gauge_is_followed_and_its_noise_is_not_taken_for_lost_counts(seed):
    end, _ = by_hand([*STATIONS, *range(390, 721, 30)], noise_mm=0.025, seed=seed)
    assert_true(end.trace, within_mm=0.12)


def test_loose_input_that_gives_random_numbers_ends_the_turn():
    outcome, _ = by_hand([], noise_mm=0.25)
    assert "readings scatter" in outcome.problem


def test_counter_wrap_does_not_show():
    with simulated(by_hand=True, operator=False) as sim:
        sim.stand.first_count = 2**31 - 9000
        measurement = Measurement(sim.rig, Job(30))
        turn_through(sim, STATIONS, measurement)
        assert_true(finish(measurement).trace)


@pytest.mark.parametrize(
    "damaged", [MovingSample(2.0, 0.7, 0), MovingSample(72.0, 0.4, 0)], ids=["lift", "angle"]
)
def test_sample_out_of_line_with_its_neighbours_is_not_believed(damaged):
    samples = [MovingSample(n / 2, n / 10, 0) for n in range(9)]
    sample_filter = SampleFilter(0.01)
    passed = [sample_filter.sift(each, 0.005) for each in [*samples[:4], damaged, *samples[5:]]]
    assert damaged not in passed
    assert samples[1] in passed and samples[7] in passed


def test_noise_alone_costs_no_sample():
    sample_filter, noise_mm = SampleFilter(0.01), np.random.default_rng(0).normal(0, 0.001, 20_000).round(3)
    passed = [
        sample_filter.sift(MovingSample(n / 20, lift, 0), 0.007) for n, lift in enumerate(noise_mm.tolist())
    ]
    assert None not in passed[2:]


def test_degree_wheel_takes_keys_and_undo():
    asked = []

    def operate(progress):
        if (match := re.search(r"wheel to (\d+)°", progress.prompt)) and asked[-1:] != [int(match[1])]:
            asked.append(int(match[1]))
            if asked == [0, 90, 180]:
                return measurement.undo()
            wheel_deg = 45 if asked == [0, 90] else asked[-1]  # the mistake that is undone
            sim.when(lambda: True, lambda: (sim.stand.move_to(wheel_deg), measurement.confirm()))
        return None

    with simulated(indicator="sylvac", angle="manual", operator=False) as sim:
        measurement = Measurement(sim.rig, Job(90))
        trace = finish(measurement, operate).trace
    assert asked == [0, 90, 180, 90, 180, 270, 0]
    np.testing.assert_array_equal(trace.as_taken()[0], [0, 90, 180, 270, 360])
    assert_true(trace)

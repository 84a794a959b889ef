"""What a measured cam does in its machine, and the check on its jump speed."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import camqc
from camqc.analysis.card_request import CardRequest
from camqc.bundled import resource
from camqc.files.part_file import part_from_text
from camqc.kinematics.follower import Follower, Lever
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.tolerance import Rule
from camqc.reports.measured_card import record_card
from tests.cams import bump, check, codes, lone, readings, wave
from tests.shafts import shaft_readings, twin
from tests.sprung import SPRING, finger, flight_rpm, sprung

UNFILTERED = {"cutoff_upr": 170}


def judged(part, error=None, **how):
    return camqc.evaluate(readings(part, error, **{"noise": 0.0} | how), part)


@pytest.mark.parametrize(
    ("amplitude_mm", "order", "speed_rpm"),
    [(0, 1, 3868), (0.02, 3, 3870), (0.002, 30, 3668), (0.005, 30, 3385), (0.002, 60, 3158)],
)
def test_a_wave_lowers_the_jump_speed_as_it_does_in_free_flight(amplitude_mm, order, speed_rpm):
    part, error = sprung(limits=UNFILTERED), wave(amplitude_mm, order)
    service = judged(part, error, phase=33.3, zero=2.0).service
    assert service.drawn.jump_rpm.value == approx(3868, abs=1)
    assert service.measured.jump_rpm.value == approx(speed_rpm, abs=3)
    assert flight_rpm(lambda deg: part.motion(deg).lift + error(deg), SPRING) == approx(speed_rpm, abs=1)
    assert service.unfiltered is None


@pytest.mark.parametrize(("order", "stress_mpa"), [(30, 358.1), (60, 479.0)])
def test_a_wave_sharpens_the_cam_and_raises_its_stress(order, stress_mpa):
    service = judged(sprung(limits=UNFILTERED), wave(0.002, order)).service
    assert service.drawn.slow_stress_mpa.value == approx(342.9, abs=0.1)
    assert service.measured.slow_stress_mpa.value == approx(stress_mpa, rel=2e-3)


@pytest.mark.parametrize(("least_rpm", "outcome"), [(3200, "pass"), (3450, "inconclusive"), (3700, "fail")])
def test_a_least_jump_speed_has_three_outcomes(least_rpm, outcome):
    inspection = judged(sprung(least_rpm), wave(0.01, 20), noise=0.002)
    found = check(inspection, "Jump speed")
    assert found.outcome == inspection.verdict == outcome
    assert bool(found.advice) == (outcome == "inconclusive")
    assert math.hypot(*(line.uncertainty for line in found.budget)) == approx(found.uncertainty, rel=1e-3)


def test_simple_acceptance_drops_the_checks_u_but_takes_no_noise_for_waviness():
    inspection = judged(sprung(3700, limits={"rule": Rule.SIMPLE}), noise=0.003)
    assert (inspection.verdict, check(inspection, "Jump speed").uncertainty) == ("pass", 0)
    assert inspection.service.unfiltered is None and inspection.service.measured.jump_rpm.uncertainty > 20


@pytest.mark.parametrize("amplitude_mm", [0, 0.02])
def test_the_range_holds_the_truth_and_noise_does_not_drag_the_figure_down(amplitude_mm):
    part, error = sprung(), wave(amplitude_mm, 14, 5)
    true_rpm = flight_rpm(lambda deg: part.motion(deg).lift + error(deg), SPRING)
    found = [judged(part, error, step=1, noise=0.002, gauge=0.001, seed=seed).service for seed in range(12)]
    jumps = [each.measured.jump_rpm for each in found]
    assert sum(each.low <= true_rpm <= each.high for each in jumps) >= 11
    assert np.mean([each.value for each in jumps]) == approx(true_rpm, rel=0.02)
    assert max(each.uncertainty for each in jumps) < 0.06 * true_rpm
    assert not any(each.unfiltered for each in found)


def test_noise_on_the_base_circle_does_not_set_the_figure_of_a_spring_without_preload():
    part = sprung(service=replace(SPRING, preload_n=0.5, least_jump_rpm=2500))
    inspection = judged(part, noise=0.002)
    assert inspection.service.measured.jump_rpm.value == approx(
        inspection.service.drawn.jump_rpm.value, rel=0.03
    )
    assert inspection.verdict == "inconclusive"


def test_with_no_stated_cut_off_a_wave_that_stands_out_counts_whole():
    found = [judged(sprung(3500), wave(0.002, 60), noise=0.001, seed=seed) for seed in range(10)]
    speeds = [each.service.measured.jump_rpm for each in found]
    assert {each.verdict for each in found} == {"fail"}
    assert np.mean([each.value for each in speeds]) == approx(3158, rel=0.015)
    assert sum(each.low <= 3158 <= each.high for each in speeds) >= 9


def test_waviness_above_the_cut_off_is_named_and_never_passed():
    inspection = judged(sprung(3500, limits={"cutoff_upr": 30}), wave(0.002, 60), noise=0.001)
    hidden = inspection.service.unfiltered
    assert (hidden.order_upr, hidden.jump_rpm) == (60, approx(3158, rel=0.02))
    assert inspection.service.measured.jump_rpm.value > 3800
    assert inspection.verdict == "inconclusive" and "jump_filtered" in codes(inspection)
    assert "cutoff_upr = 90" in inspection.summary
    assert judged(sprung(3500, limits={"cutoff_upr": 90}), wave(0.002, 60), noise=0.0005).verdict == "fail"


def test_a_ripple_on_one_flank_is_not_passed_either():
    inspection = judged(
        sprung(3500, limits={"cutoff_upr": 30}),
        lambda deg: bump(0.006, 88, 24)(deg) * wave(1, 60)(deg),
        noise=0.0005,
    )
    assert inspection.verdict == "inconclusive"
    assert inspection.service.unfiltered.angle_deg == approx(88, abs=6)


def stuck_mm(angle_deg):
    return sprung().motion(np.where((angle_deg > 160) & (angle_deg < 190), 160, angle_deg)).lift


@pytest.mark.parametrize(
    ("how", "has_figure"),
    [
        ({"at": np.r_[0:70, 100:360]}, False),
        ({"at": np.r_[0:280, 320:360]}, True),
        ({"step": 5}, True),
        ({"complete": False}, True),
        ({"error": lambda deg: stuck_mm(deg) - sprung().motion(deg).lift, "noise": 0.0}, False),
    ],
)
def test_an_unsound_turn_never_passes_the_check(how, has_figure):
    inspection = judged(sprung(1000), **{"noise": 0.001} | how)
    assert check(inspection, "Jump speed").outcome != "pass"
    assert (inspection.service.measured is not None) == has_figure


def test_readings_in_the_wrong_unit_give_no_jump_speed():
    part = sprung(1000)
    trace = readings(part)
    inspection = camqc.evaluate(camqc.Trace(trace.angle_deg, trace.lift_mm / 25.4), part)
    assert inspection.service.measured is None and check(inspection, "Jump speed").outcome == "inconclusive"


def test_a_round_cam_passes_and_straight_ramps_fail_at_any_speed():
    service = replace(SPRING, least_jump_rpm=3000)
    inspection = judged(Part("Round", (Segment("dwell", 360),), service=service), noise=0.001)
    assert (inspection.verdict, inspection.service.measured.jump_rpm.high) == ("pass", math.inf)
    ramps = judged(sprung(100, "constant-velocity"), noise=0.001)
    assert (ramps.verdict, check(ramps, "Jump speed").error) == ("fail", 0)


def test_a_noisy_master_serves_as_the_drawing_does():
    drawn, error = sprung(), wave(0.01, 20)
    master = Master(readings(drawn, noise=0.001, seed=5))
    part = Part("M", master=master, service=replace(SPRING, least_jump_rpm=3700))
    inspection = camqc.evaluate(readings(drawn, error, noise=0.001), part)
    jump = inspection.service.measured.jump_rpm
    assert jump.low < flight_rpm(lambda deg: drawn.motion(deg).lift + error(deg), SPRING) < jump.high
    assert inspection.service.drawn.jump_rpm.value == approx(3868, rel=0.02)
    assert inspection.verdict == "fail"


def test_a_master_jumps_as_itself_though_its_acceleration_steps():
    trace = readings(sprung(law="constant-acceleration"), step=1, noise=0.0005)
    service = camqc.evaluate(trace, Part("M", master=Master(trace), service=SPRING)).service
    assert service.measured.jump_rpm.value == approx(service.drawn.jump_rpm.value, rel=0.02)
    exact = judged(sprung(law="constant-acceleration"), step=3).service.drawn.jump_rpm
    assert service.drawn.jump_rpm.low < exact.value < service.drawn.jump_rpm.high


def test_a_worn_lobe_lowers_its_valve_by_the_ratio_at_the_nose_and_the_card_agrees():
    part, probe = finger(), Follower("roller", 8)
    inspection = judged(part, bump(-0.1, 70, 100), noise=0.001, phase=40, probe=probe)
    valve = inspection.valve.measured
    # At the nose the roller's centre lies 28.9 mm from the shaft, which fixes the arm's angle.
    swing = math.acos((31**2 + 20**2 - 28.9**2) / 1240) - math.acos((31**2 + 20**2 - 24**2) / 1240)
    wanted_mm = 36 * (math.sin(swing - math.radians(8)) + math.sin(math.radians(8))) - 0.2
    assert valve.peak_mm.low < wanted_mm < valve.peak_mm.high < wanted_mm + 0.005

    request = CardRequest((1.0,), rocker_ratio={"intake": 1.5})
    on_card = record_card(lone(inspection), request).lobes[""].valve
    assert on_card.lift_mm == valve.peak_mm.value
    assert on_card.durations_deg[0] == approx(2 * valve.openings[1].duration_deg, abs=0.01)


def test_lash_may_take_all_the_lift():
    part = replace(finger(), valve=Lever(36, -8, 20))
    valve = judged(part, probe=Follower("roller", 8)).valve.measured
    assert (valve.peak_mm.value, valve.openings) == (0, ())


def test_a_limit_that_lost_its_thousands_is_refused():
    text = resource("parts", "jump-speed.toml").read_text(encoding="utf-8")
    with pytest.raises(camqc.InputError, match="no separator"):
        part_from_text(text.replace("= 3500", "= 3.500"))


def test_a_lobes_own_spring_does_not_take_the_shafts_limit_away():
    shaft = twin(sprung(), service=replace(SPRING, mass_kg=0.1, least_jump_rpm=4000))
    record = camqc.evaluate(shaft_readings(shaft, step=2), shaft)
    assert {check(lobe, "Jump speed").outcome for lobe in record.lobes.values()} == {"fail"}


def test_a_small_bump_that_the_filter_halves_is_not_passed_over():
    part, error = sprung(3600, limits={"cutoff_upr": 30}), bump(0.004, 88, 8)
    assert flight_rpm(lambda deg: part.motion(deg).lift + error(deg), SPRING) < 3550
    assert all(judged(part, error, noise=0.0007, step=1, seed=seed).verdict != "pass" for seed in range(4))

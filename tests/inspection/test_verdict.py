"""The six rules of a verdict."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from camqc.errors import InputError
from camqc.inspection.decision import coverage_factor
from camqc.inspection.evaluate import evaluate
from camqc.kinematics.laws import LAWS
from camqc.parts.tolerance import CheckKind, Rule
from camqc.readings.trace import Trace
from tests.cams import USUAL_LIMITS, bump, cam, check, codes, readings, wave

PART = cam()
LIFT_ONLY = cam(limits={"lift_mm": 0.025})
LOPSIDED = cam(spans=(60, 30, 120, 150))


def apart_deg(first, second):
    return abs((first - second + 180) % 360 - 180)


# Set-up is not form


@given(st.floats(-360, 360), st.floats(-50, 50))
def test_a_good_cam_passes_from_any_start_angle_and_zero(phase_deg, zero_mm):
    result = evaluate(readings(PART, phase=phase_deg, zero=zero_mm), PART)
    assert result.verdict == "pass"
    assert apart_deg(result.phase_deg, phase_deg) < 0.004
    assert result.zero_mm == pytest.approx(zero_mm, abs=0.0006)
    assert result.findings == ()


def test_the_zero_rests_on_the_base_circle_so_a_tall_lobe_cannot_hide():
    result = evaluate(readings(LIFT_ONLY, lambda at: 0.004 * PART.motion(at).lift, noise=0.0005), LIFT_ONLY)
    assert result.verdict == "fail"
    assert check(result, "Lift").error == pytest.approx(0.04, abs=0.002)


@pytest.mark.parametrize(
    ("direction", "scale", "code", "words"),
    [
        (-1, 1, "backwards", "backwards"),
        (1, -1, "upside_down", "upside down"),
        (-1, -1, "upside_down", "backwards and read upside down"),
        (1, 1 / 25.4, "wrong_unit", "--unit in"),
        (1, 25.4, "wrong_unit", "--unit mm"),
        (1, 1e-3, "wrong_unit", "--unit m)"),
        (1, 1e3, "wrong_unit", "--unit um"),
    ],
)
def test_a_set_up_mistake_is_named_and_not_fixed(direction, scale, code, words):
    good = readings(LOPSIDED, phase=33)
    result = evaluate(Trace(direction * good.angle_deg, scale * good.lift_mm), LOPSIDED)
    assert result.verdict != "pass"
    assert codes(result)[0] == code and words in result.summary


def test_the_order_of_the_rows_does_not_matter():
    good = readings(LOPSIDED, phase=33)
    for order in (np.arange(720)[::-1], np.random.default_rng(0).permutation(720)):
        result = evaluate(Trace(good.angle_deg[order] - 180, good.lift_mm[order]), LOPSIDED)
        assert (result.verdict, round(result.phase_deg, 2)) == ("pass", -147)


# Like with like


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("step_deg", [0.1, 1, 7, 15])
def test_a_perfect_cam_shows_no_error_at_any_step(law, step_deg):
    part = cam(law, limits=USUAL_LIMITS | {"cutoff_upr": None})
    result = evaluate(readings(part, step=step_deg, noise=0, phase=12.3456), part)
    assert result.verdict == "pass"
    assert [each.error for each in result.checks] == pytest.approx([0, 0, 0], abs=1e-4)


def test_waviness_inside_the_lift_limit_fails_acceleration_by_its_closed_form():
    result = evaluate(readings(PART, wave(0.018, 20), noise=0), PART)
    acceleration = check(result, "Acceleration")
    assert (check(result, "Lift").outcome, acceleration.outcome) == ("pass", "fail")
    assert abs(acceleration.error) == pytest.approx(0.018 * 20**2 / (1 + (20 / 30) ** 8), rel=0.002)
    assert acceleration.limit.upper == pytest.approx(0.15 * 2 * np.pi * 10 / (np.pi / 2) ** 2)


@pytest.mark.parametrize("height_mm", [-0.05, 0.05])
@pytest.mark.parametrize("at_deg", [0, 359.8, 0.3, 45, 135, 300])
@pytest.mark.parametrize("phase_deg", [0, 201.25])
def test_a_narrow_dent_or_bump_fails_at_its_angle_even_across_the_seam(height_mm, at_deg, phase_deg):
    result = evaluate(readings(PART, bump(height_mm, at_deg), phase=phase_deg), PART)
    lift = check(result, "Lift")
    assert (result.verdict, lift.outcome) == ("fail", "fail")
    assert apart_deg(lift.angle_deg, at_deg) <= 0.5
    assert lift.error == pytest.approx(height_mm, abs=0.012)


# Three outcomes


@pytest.mark.parametrize(("error_mm", "verdict"), [(0.015, "pass"), (0.024, "inconclusive"), (0.04, "fail")])
def test_outcomes_follow_from_the_reported_figures(error_mm, verdict):
    result = evaluate(readings(LIFT_ONLY, bump(error_mm, 135, 6)), LIFT_ONLY)
    (lift,) = result.checks
    assert result.verdict == verdict
    assert (abs(lift.error) + lift.uncertainty <= 0.025) == (verdict == "pass")
    assert (abs(lift.error) - lift.uncertainty > 0.025) == (verdict == "fail")
    assert bool(lift.advice) == (verdict == "inconclusive")


@pytest.mark.parametrize("step_deg", [3, 1, 0.1, 0.01])
@pytest.mark.parametrize("noise_mm", [0.008, 0.0254])
def test_noise_alone_never_fails_a_good_cam(step_deg, noise_mm):
    for seed in range(4):
        result = evaluate(readings(PART, step=step_deg, noise=noise_mm, seed=seed), PART)
        assert result.verdict != "fail"
        assert result.noise_mm == pytest.approx(noise_mm, rel=0.25)


def test_following_the_advice_settles_the_check():
    part = cam(limits={"acceleration_percent": 5, "cutoff_upr": 30})
    result = evaluate(readings(part, step=3), part)
    assert result.verdict == "inconclusive"
    step_deg = float(result.summary.split("Use a ")[1].split("°")[0])
    assert evaluate(readings(part, step=step_deg), part).verdict == "pass"


def test_a_coarse_gauge_that_never_flickers_still_has_its_resolution_in_u():
    part = cam(limits={"lift_mm": 0.008})
    result = evaluate(readings(part, noise=0, gauge=0.01, zero=0.1234), part)
    assert (result.verdict, result.resolution_mm) == ("inconclusive", 0.01)
    assert check(result, "Lift").uncertainty >= 0.005
    assert "finer than 0.01 mm" in result.summary


def test_angle_error_is_found_and_widens_u_on_the_flanks_alone():
    angle_deg = np.arange(0, 360, 0.5)
    true_deg = angle_deg + np.random.default_rng(3).normal(0, 0.05, 720)
    result = evaluate(Trace(angle_deg, readings(PART, at=true_deg, noise=0.001).lift_mm), LIFT_ONLY)
    lift = result.deviations[CheckKind.LIFT]
    assert result.verdict != "fail"
    assert result.angle_noise_deg == pytest.approx(0.05, rel=0.2)
    assert np.interp(45, lift.angle_deg, lift.uncertainty) == pytest.approx(1.96 * 0.05 * 20 / 90, rel=0.2)
    assert np.interp(135, lift.angle_deg, lift.uncertainty) < 0.003


def test_every_fourth_angle_being_out_does_not_fail_a_good_cam():
    angle_deg = np.arange(0, 360, 0.5)
    lift_mm = readings(PART, at=angle_deg + 0.2 * (np.arange(720) % 4 == 0)).lift_mm
    assert evaluate(Trace(angle_deg, lift_mm), PART).verdict == "inconclusive"


def test_what_a_rig_check_found_widens_u():
    def uncertainty_mm(**known):
        return check(evaluate(readings(PART, noise=0.0005, **known), PART), "Lift").uncertainty

    assert uncertainty_mm() < 0.0015
    assert uncertainty_mm(rig_noise_mm=0.003) == pytest.approx(0.006, rel=0.05)
    # Runout of 0.01 peak to peak, high on the base circle, can make the top read up to 0.01 low.
    lift = evaluate(readings(PART, noise=0.0005, rig_runout_mm=0.01), PART).deviations[CheckKind.LIFT]
    assert np.interp(135, lift.angle_deg, lift.uncertainty) == pytest.approx(0.01, rel=0.1)


def test_simple_acceptance_has_no_guard_band():
    part = cam(limits={"lift_mm": 0.025, "rule": Rule.SIMPLE})
    for error_mm, verdict in ((0.0249, "pass"), (0.0251, "fail")):
        result = evaluate(readings(part, bump(error_mm, 135), noise=0, rig_noise_mm=0.005), part)
        assert (result.verdict, result.checks[0].uncertainty, result.rule) == (verdict, 0, "simple")


@pytest.mark.parametrize(("freedom", "places"), [(9, 1), (9, 24), (270, 720), (14_000, 36_000)])
def test_coverage_factor_is_students_t(freedom, places):
    assert coverage_factor(freedom, places) == pytest.approx(stats.t.isf(0.025 / places, freedom), rel=0.015)


# No pass by default


@pytest.fixture(params=Rule)
def part(request):
    return cam(limits=USUAL_LIMITS | {"rule": request.param})


def blocked_by(trace, part):
    result = evaluate(trace, part)
    assert result.verdict == "inconclusive"
    return [finding.code for finding in result.findings if finding.blocks_pass]


def test_no_limits():
    assert blocked_by(readings(PART), cam(limits={})) == ["no_limits"]


@pytest.mark.parametrize("missing", [[0], [719], [300], [300, 302, 304], range(600, 640), range(400, 720)])
def test_a_gap(part, missing):
    assert blocked_by(readings(part, at=np.delete(np.arange(0, 360, 0.5), missing)), part) == ["gap"]


def test_every_other_station_missing_on_a_stretch_is_held_to_the_cut_off(part):
    angle_deg = np.r_[np.arange(0, 200, 2.0), np.arange(200, 360, 8.0)]
    assert blocked_by(readings(part, at=angle_deg, noise=0), part) == ["coarse_step"]


def test_a_rig_that_took_only_every_other_station_for_a_while_left_gaps(part):
    angle_deg = np.r_[np.arange(0, 200, 0.5), np.arange(200, 360, 1.0)]
    assert blocked_by(readings(part, at=angle_deg, step_deg=0.5), part) == ["gap"]


def test_a_change_of_step_and_an_unsteady_hand_are_not_gaps(part):
    changing = np.r_[np.arange(0, 270, 0.5), np.arange(270, 360, 2.0)]
    unsteady = np.arange(0, 360, 0.5) + np.random.default_rng(0).uniform(-0.12, 0.12, 720)
    assert [evaluate(readings(part, at=at), part).verdict for at in (changing, unsteady)] == ["pass", "pass"]


def test_a_gap_does_not_excuse_a_dent_elsewhere():
    at = np.delete(np.arange(0, 360, 0.5), range(600, 640))
    assert evaluate(readings(PART, bump(-0.06, 120), at=at), PART).verdict == "fail"


def test_a_stopped_turn(part):
    assert blocked_by(readings(part, complete=False), part) == ["incomplete"]


@pytest.mark.parametrize("flicker_mm", [0, 0.001])
def test_a_stuck_gauge(part, flicker_mm):
    trace = Trace(np.arange(360), 3.2 + flicker_mm * (np.arange(360) % 3 == 0))
    assert blocked_by(trace, part) == ["stuck_gauge"]


def test_a_stuck_gauge_on_a_cylinder():
    assert blocked_by(Trace(np.arange(360), np.zeros(360)), cam(spans=(0, 360, 0, 0))) == ["stuck_gauge"]


@pytest.mark.parametrize("miss_mm", [-0.03, 0.03, 0.1])
def test_a_turn_that_does_not_close(part, miss_mm):
    good = readings(part, noise=0)
    trace = Trace([*good.angle_deg, 360], [*good.lift_mm, miss_mm])
    assert blocked_by(trace, part) == ["not_closed"]
    assert evaluate(trace, part).closure_mm == pytest.approx(miss_mm)


def test_drift_is_not_blamed_on_the_cam():
    angle_deg = np.arange(0, 360.1, 0.5)
    lift_mm = readings(PART, at=angle_deg).as_taken()[1] + 0.1 * angle_deg / 360
    assert blocked_by(Trace(angle_deg, lift_mm), PART) == ["not_closed"]


def test_drift_shows_at_the_seam_without_a_closing_reading():
    trace = readings(LIFT_ONLY, noise=0.0005, phase=225)
    drifted = Trace(trace.angle_deg, trace.lift_mm + 0.033 * trace.angle_deg / 360)
    assert blocked_by(drifted, LIFT_ONLY) == ["not_closed"]


def test_a_closing_reading_is_not_a_station():
    result = evaluate(readings(PART, at=np.arange(0, 361), phase=-45), PART)
    assert (result.verdict, result.angle_deg.size, len(result.trace)) == ("pass", 360, 360)
    assert abs(result.closure_mm) < 0.01


def test_a_step_too_coarse_for_the_stated_cut_off(part):
    trace = readings(part, step=10, noise=0)
    assert blocked_by(trace, part) == ["coarse_step"]
    assert "Use a step of 3° or less" in evaluate(trace, part).summary


def test_without_a_stated_cut_off_the_step_chooses_one():
    part = cam(limits=USUAL_LIMITS | {"cutoff_upr": None})
    assert [evaluate(readings(part, step=step), part).cutoff_upr for step in (0.5, 5, 15)] == [30, 18, 6]


def test_a_handful_of_stations():
    assert blocked_by(readings(LIFT_ONLY, step=45, noise=0), LIFT_ONLY) == ["coarse_step"]
    with pytest.raises(InputError, match="only 3 angles"):
        evaluate(readings(PART, step=120), PART)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_readings_that_are_not_numbers_are_refused(bad):
    with pytest.raises(InputError, match="reading 2"):
        Trace([0, 1, 2], [0, bad, 0])


@given(st.lists(st.tuples(st.floats(-1e4, 1e4), st.floats(-1e3, 1e3)), max_size=40))
def test_rubbish_never_passes_and_never_crashes(rows):
    everything = replace(PART.tolerance, runout_mm=PART.tolerance.lift_mm, waviness_mm=PART.tolerance.lift_mm)
    try:
        verdict = evaluate(Trace(*np.reshape(rows, (-1, 2)).T), replace(PART, tolerance=everything)).verdict
    except InputError:
        verdict = "refused"
    assert verdict != "pass"


# Readings are evidence


def test_readings_are_kept_as_taken_and_cannot_be_changed():
    lift_mm = readings(PART).lift_mm.copy()
    lift_mm[100] += 0.08
    result = evaluate(Trace(np.arange(0, 360, 0.5), lift_mm), PART)
    assert (result.verdict, codes(result), round(result.findings[0].angle_deg)) == ("fail", ["spike"], 50)
    np.testing.assert_array_equal(result.trace.lift_mm, lift_mm)
    with pytest.raises(ValueError, match="read-only"):
        result.trace.lift_mm[100] = 0

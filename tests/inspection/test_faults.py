"""A fault of the measuring neither passes a bad cam nor fails a good one."""

import numpy as np
import pytest

from camqc.inspection.evaluate import evaluate
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.tolerance import Limit
from camqc.readings.trace import Trace
from tests.cams import USUAL_LIMITS, bump, cam, check, codes, readings, tolerance, wave

PART = cam()
LIFT_ONLY = cam(limits={"lift_mm": 0.025})
ONE_TURN, TWO_TURNS = np.arange(0, 360, 0.5), np.arange(0, 720, 0.5)


def judged(spoil, error=None, part=PART, **how):
    """`spoil` makes what the gauge gave of the angles and the true readings."""
    trace = readings(part, error, **how)
    return evaluate(Trace(trace.angle_deg, spoil(*trace.as_taken())), part)


def outcome(result):
    return result.verdict, [finding.code for finding in result.findings if finding.blocks_pass]


def held(start_deg, end_deg):
    return lambda at, lift: np.where((at > start_deg) & (at < end_deg), lift[at == start_deg], lift)


@pytest.mark.parametrize(
    ("spoil", "hidden"),
    [
        (held(280, 350), bump(-0.1, 315, 10)),
        (lambda _, lift: np.maximum(lift, 0.008), bump(-0.1, 315, 30)),
        (lambda _, lift: np.minimum(lift, 9.992), bump(0.1, 135, 30)),
    ],
    ids=["stuck on the base circle", "lifted off", "out of travel"],
)
def test_a_gauge_that_stops_flickering_cannot_hide_a_defect(spoil, hidden):
    assert outcome(judged(spoil, hidden, gauge=0.001)) == ("inconclusive", ["sticking"])


@pytest.mark.parametrize("phase_deg", [0, 3, 92, 200])
def test_a_gauge_that_lifts_off_does_not_fail_the_cam(phase_deg):
    result = judged(lambda _, lift: np.maximum(lift, 0.5), phase=phase_deg)
    assert outcome(result) == ("inconclusive", ["sticking"])


@pytest.mark.parametrize("noise_mm", [0, 0.002])
@pytest.mark.parametrize("arc_deg", [(40, 42), (60, 150), (150, 210)])
def test_a_stem_that_sticks_does_not_fail_a_good_cam_nor_excuse_a_dent(arc_deg, noise_mm):
    assert outcome(judged(held(*arc_deg), noise=noise_mm)) == ("inconclusive", ["sticking"])
    assert judged(held(*arc_deg), bump(-0.06, 300), noise=noise_mm).verdict == "fail"


@pytest.mark.parametrize("noise_mm", [0, 0.002])
def test_a_nose_worn_flat_is_the_cam_s_fault(noise_mm):
    worn = readings(PART, lambda at: np.minimum(9.9 - PART.motion(at).lift, 0), noise=noise_mm)
    assert outcome(evaluate(worn, PART)) == ("fail", [])


@pytest.mark.parametrize("zero_mm", np.linspace(0, 0.01, 5))
@pytest.mark.parametrize("noise_mm", [0.001, 0.003, 0.006])
def test_a_last_digit_that_flickers_on_one_dwell_only_is_not_sticking(noise_mm, zero_mm):
    trace = readings(PART, bump(0.005, 135, 180), step=0.2, noise=noise_mm, gauge=0.01, zero=zero_mm)
    assert "sticking" not in codes(evaluate(trace, PART))


@pytest.mark.parametrize("drift_mm", [-0.04, 0.2])
def test_drift_without_a_closing_reading_does_not_fail_the_cam(drift_mm):
    result = judged(lambda at, lift: lift + drift_mm * at / 360, phase=77)
    assert outcome(result) == ("inconclusive", ["not_closed"])


@pytest.mark.parametrize("depth_mm", [-0.05, 0.05])
@pytest.mark.parametrize("arc_deg", [(0, 3), (357, 360)])
def test_a_notch_with_its_edge_at_the_start_is_not_drift(arc_deg, depth_mm):
    result = judged(lambda at, lift: lift + depth_mm * ((at >= arc_deg[0]) & (at < arc_deg[1])), phase=45)
    assert result.verdict == "fail"


@pytest.mark.parametrize("order", [180, 200])
def test_deep_chatter_is_not_blamed_on_the_rig(order):
    for crest_deg in np.linspace(0, 1, 5):
        assert codes(evaluate(readings(PART, wave(0.05, order, crest_deg)), PART)) == ["chatter"]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda at, lift: lift + 0.04 * (at >= 360),
        lambda at, lift: lift + 0.2 * at / 360,
        lambda at, lift: lift + 0.3 * (at == 500),
    ],
    ids=["gauge moved", "drift", "speck"],
)
def test_turns_that_disagree_are_named_and_do_not_fail_the_cam(spoil):
    assert outcome(judged(spoil, at=TWO_TURNS)) == ("inconclusive", ["turns_disagree"])


def test_noisy_turns_do_not_disagree():
    assert codes(evaluate(readings(PART, at=TWO_TURNS, noise=0.01), PART)) == []


def test_crank_degrees_read_as_two_turns_are_named():
    assert "--angle crank" in evaluate(Trace(2 * ONE_TURN, readings(PART).lift_mm), PART).summary


def test_a_short_arc_cannot_fail():
    result = evaluate(Trace(np.radians(ONE_TURN), readings(PART).lift_mm), PART)
    assert outcome(result) == ("inconclusive", ["gap"])


def test_a_missing_lobe_cannot_pass_between_two_stations():
    narrow = cam(spans=(10, 5, 10, 335), limits={"lift_mm": 0.025})
    trace = Trace(np.arange(0, 360, 30), np.random.default_rng(0).normal(0, 0.002, 12))
    assert outcome(evaluate(trace, narrow)) == ("inconclusive", ["coarse_step"])


@pytest.mark.parametrize(("at_deg", "width_deg"), [(45, 20), (45, 30), (225, 30), (315, 40)])
def test_zero_and_phase_do_not_give_way_to_a_wide_dent(at_deg, width_deg):
    result = evaluate(readings(LIFT_ONLY, bump(-0.034, at_deg, width_deg), noise=0.001), LIFT_ONLY)
    assert (result.verdict, codes(result)) == ("fail", [])
    assert check(result, "Lift").error == pytest.approx(-0.034, abs=0.003)


@pytest.mark.parametrize("law", ["harmonic", "cycloidal", "constant-velocity"])
@pytest.mark.parametrize("step_deg", [0.1, 1])
def test_the_stairs_of_a_coarse_gauge_neither_fail_a_good_cam_nor_pass_for_chatter(law, step_deg):
    part = cam(law, (180, 0, 180, 0))
    for zero_mm in np.linspace(0, 0.0254, 6):
        result = evaluate(readings(part, step=step_deg, noise=0, gauge=0.0254, zero=zero_mm), part)
        assert (result.verdict, codes(result)) == ("inconclusive", [])


@pytest.mark.parametrize(
    "at",
    [
        np.repeat(np.arange(360.0), 3),
        (np.arange(360.0)[:, None] + [0, 0.001]).ravel(),
        np.arange(360.0) + np.random.default_rng(0).uniform(-0.45, 0.45, 360),
        np.sort(np.random.default_rng(0).uniform(0, 360, 3000)),
    ],
    ids=["each station thrice", "near-duplicates", "very unsteady", "anywhere"],
)
def test_odd_angles_make_one_turn_with_no_gap_until_an_arc_is_missing(at):
    result = evaluate(readings(PART, at=at), PART)
    assert (result.verdict, result.turns, result.repeatability_mm) == ("pass", 1, None)
    assert outcome(evaluate(readings(PART, at=at[np.abs(at - 100) > 3]), PART)) == ("inconclusive", ["gap"])


def test_a_limit_of_zero_is_named_as_the_reason():
    part = cam(limits={"lift_mm": Limit(0, 0.05)})
    assert "The limit is zero" in evaluate(readings(part), part).summary


def against(master, trace):
    return evaluate(trace, Part("Master", master=Master(master), tolerance=tolerance(**USUAL_LIMITS)))


def test_readings_close_together_do_not_bend_a_master():
    at = np.sort(np.r_[0:360:1.0, np.arange(0, 360, 7.0) + 0.001, np.arange(3, 360, 7.0) + 0.03])
    assert against(readings(PART, at=at, seed=1), readings(PART, phase=10.3)).verdict == "pass"


@pytest.mark.parametrize("phase_deg", [0, 1.3, 2.5])
@pytest.mark.parametrize(
    ("drawn", "step_deg"), [(cam("constant-velocity"), 5), (cam("modified-trapezoid", (50, 40, 50, 220)), 10)]
)
def test_a_master_too_coarse_for_its_cam_fails_only_a_gross_error(drawn, step_deg, phase_deg):
    master = readings(drawn, step=step_deg, noise=0, phase=phase_deg)
    result = against(master, readings(drawn))
    assert result.verdict == "inconclusive" and "finer step" in result.summary
    assert against(master, readings(drawn, bump(-1, 315, 10))).verdict == "fail"


def test_a_speck_on_the_master_is_not_the_cam_s():
    result = against(readings(PART, bump(0.3, 300, 0.5), seed=1), readings(PART, phase=0.2))
    assert outcome(result) == ("inconclusive", ["master_unsure"])


def test_a_master_that_does_not_close_is_named():
    angle_deg, lift_mm = readings(PART, at=np.arange(361.0), seed=1).as_taken()
    result = against(Trace(angle_deg, lift_mm + 0.1 * angle_deg / 360), readings(PART, phase=50))
    assert outcome(result) == ("inconclusive", ["master_unsure"])

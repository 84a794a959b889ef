"""One budget: what each source adds to U, and what a calibration or a master takes away."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.signal import lfilter

from benchmarks.benches import run
from camqc.inspection.capability import provable_lift_mm, what_it_can_prove
from camqc.inspection.evaluate import evaluate
from camqc.kinematics.follower import Follower
from camqc.parts.master import Master
from camqc.parts.tolerance import CheckKind, Rule
from camqc.readings.accuracy import Accuracy, Calibration, Wave
from camqc.readings.trace import Trace, TraceInfo
from camqc.rig.simulator.benches import draw_bench
from tests.cams import USUAL_LIMITS, bump, cam, check, codes, readings, tolerance

EVERY_LIMIT = USUAL_LIMITS | {
    "lift_change_mm_per_deg": 0.02,
    "peak_lift_mm": 0.025,
    "runout_mm": 0.03,
    "waviness_mm": 0.005,
    "timing_deg": 0.5,
}
PART = cam(base_radius_mm=23.5, follower=Follower("roller", 1.5))
SHEET = Accuracy(gauge_mm=0.003, angle_deg=0.2, runout_mm=0.008, alignment_mm=0.5)
RIG_DEG = np.arange(361.0)
TRUE_ERRORS = Calibration(
    datetime(2026, 3, 14, tzinfo=UTC),
    angle_deg=(Wave(1, 0.12, -0.08, 0.003), Wave(2, 0.05, 0.0, 0.003)),
    runout_mm=(Wave(1, 0.0, 0.005, 0.0004),),
    stem_offset_mm=0.4,
    stem_uncertainty_mm=0.01,
    radius_mm=25,
)


def on_a_crooked_rig(phase_deg, error=None, seed=0, **info):
    """TRUE_ERRORS, by the exact geometry."""
    phi = np.radians(RIG_DEG)
    at_deg = RIG_DEG - phase_deg + 0.12 * np.cos(phi) - 0.08 * np.sin(phi) + 0.05 * np.cos(2 * phi)
    at_deg += np.degrees(np.arcsin(0.4 / (25 + PART.motion(at_deg).lift)) - np.arcsin(0.4 / 25))
    lift_mm = readings(PART, error, at=at_deg, noise=0.001, seed=seed).as_taken()[1] + 0.005 * np.sin(phi)
    return Trace(RIG_DEG, lift_mm.round(3), info=TraceInfo(**{"accuracy": SHEET, "angle_zero": "rig"} | info))


def u_at(result, angle_deg, kind=CheckKind.LIFT):
    return np.interp(angle_deg, result.deviations[kind].angle_deg, result.deviations[kind].uncertainty)


def test_every_check_has_a_budget_that_adds_up_to_its_u_with_the_largest_first():
    limits = tolerance(**EVERY_LIMIT, duration_deg=2, base_radius_mm=0.05)
    result = evaluate(
        on_a_crooked_rig(0, micrometer_mm=57), replace(PART, tolerance=limits, datum_deg=0, height_mm=1)
    )
    assert len(result.checks) == 10
    for each in result.checks:
        sizes = [line.uncertainty for line in each.budget]
        assert sizes == sorted(sizes, reverse=True) and all(line.cure for line in each.budget)
        assert np.linalg.norm(sizes) == pytest.approx(each.uncertainty, rel=0.002)
    assert check(result, "Lift").budget[0].source == "Angle"
    assert result.summary.endswith("Calibrate the rig.")


@pytest.mark.parametrize(
    ("bound", "worst", "where_deg"),
    [
        ({"gauge_mm": 0.02}, lambda at, motion: 0.002 * motion.lift, 135),
        ({"runout_mm": 0.02}, lambda at, motion: 0.02 * np.cos(np.radians(at - 135)), 135),
        (
            {"angle_deg": 0.3},
            lambda at, motion: np.radians(0.27) * np.cos(np.radians(at - 45)) * motion.velocity,
            45,
        ),
        ({"play_deg": 0.3}, lambda at, motion: np.radians(0.3) * np.minimum(motion.velocity, 0), 45),
        ({"alignment_mm": 1}, lambda at, motion: motion.velocity * (1 / (25 + motion.lift) - 1 / 25), 60),
    ],
)
def test_a_source_at_its_bound_shows_about_its_u_and_does_not_fail_a_good_cam(bound, worst, where_deg):
    part = replace(PART, tolerance=tolerance(lift_mm=0.005))
    trace = readings(part, lambda at: worst(at, part.motion(at)), noise=0.0003, accuracy=Accuracy(**bound))
    result = evaluate(trace, part)
    lift = result.deviations[CheckKind.LIFT]
    assert result.verdict == "inconclusive"
    assert 0.6 < abs(np.interp(where_deg, lift.angle_deg, lift.error)) / u_at(result, where_deg) < 1.1


def test_a_gauge_s_bound_counts_on_the_base_circle_too():
    result = evaluate(readings(PART, bump(-0.012, 315, 10), accuracy=Accuracy(gauge_mm=0.02)), PART)
    assert result.verdict == "inconclusive" and "more accurate gauge" in result.summary


def test_an_angle_s_error_is_none_on_a_dwell_and_a_stem_s_none_on_a_flat_tip():
    assert u_at(evaluate(readings(PART, noise=0.0005, accuracy=Accuracy(angle_deg=0.2)), PART), 135) < 0.0012
    flat = replace(PART, base_radius_mm=40, follower=Follower("flat"))
    assert u_at(evaluate(readings(flat, noise=0.0005, accuracy=Accuracy(alignment_mm=1)), flat), 60) < 0.0012


def test_a_rig_that_states_nothing_passes_a_good_cam_and_says_what_u_covers():
    result = evaluate(readings(PART, step=2), PART)
    assert result.verdict == "pass"
    assert result.rests_on == (
        "The rig states no accuracy: U covers scatter only.",
        "A 2° step may miss dents under 8° wide.",
        "Size is not measured.",
    )
    partly = evaluate(readings(PART, accuracy=Accuracy(gauge_mm=0.003, runout_mm=0)), PART)
    assert "angle and alignment" in partly.rests_on[0]


def test_simple_acceptance_ignores_the_rig():
    part = replace(PART, tolerance=tolerance(lift_mm=0.025, rule=Rule.SIMPLE))
    (lift,) = evaluate(readings(part, accuracy=SHEET), part).checks
    assert (lift.outcome, lift.uncertainty, lift.budget) == ("pass", 0, ())


@pytest.mark.parametrize("step_deg", [1, 0.25])
def test_u_covers_noise_that_wanders(step_deg):
    kept, within = (
        0.9**step_deg,
        {kind: [] for kind in CheckKind if kind.value in ("lift", "velocity", "acceleration")},
    )
    for seed in range(12):
        trace = readings(PART, step=step_deg, noise=0.001, seed=seed)
        fresh = np.random.default_rng([seed, 1]).normal(0, 0.003 * np.sqrt(1 - kept**2), 2 * len(trace))
        result = evaluate(
            Trace(trace.angle_deg, trace.lift_mm + lfilter([1], [1, -kept], fresh)[len(trace) :]), PART
        )
        assert result.verdict != "fail"
        for kind, shares in within.items():
            shares.append(
                np.mean(np.abs(result.deviations[kind].error) <= result.deviations[kind].uncertainty)
            )
    assert all(0.9 < np.mean(shares) < 0.995 for shares in within.values())


def test_a_rough_cam_cannot_excuse_itself_as_wander():
    random = np.random.default_rng(1)
    phases = random.uniform(0, 7, 30)
    result = evaluate(
        readings(
            PART, lambda at: 0.004 * np.cos(np.outer(np.radians(at), np.arange(8, 38)) + phases).sum(axis=1)
        ),
        PART,
    )
    assert result.verdict == "fail"


@pytest.mark.parametrize("phase_deg", [0, 100, 230])
def test_a_calibration_corrects_a_turn_and_leaves_its_readings_as_taken(phase_deg):
    trace = on_a_crooked_rig(phase_deg, calibration=TRUE_ERRORS)
    result = evaluate(trace, PART)
    assert evaluate(trace.with_info(calibration=None), PART).verdict == "inconclusive"
    assert result.verdict == "pass" and abs(check(result, "Lift").error) < 0.005
    assert result.trace is trace and "calibration of 2026-03-14 (not checked since)" in result.rests_on[0]
    assert (
        evaluate(on_a_crooked_rig(phase_deg, bump(-0.04, 45, 8), calibration=TRUE_ERRORS), PART).verdict
        == "fail"
    )


@pytest.mark.parametrize(
    "lost", [{"angle_zero": "start"}, {"angle_zero": ""}, {"calibration": replace(TRUE_ERRORS, lapsed=True)}]
)
def test_a_calibration_that_cannot_be_applied_is_named_and_still_counts_in_u(lost):
    result = evaluate(on_a_crooked_rig(0, **{"calibration": TRUE_ERRORS, "accuracy": None} | lost), PART)
    assert (result.verdict, codes(result)) == ("inconclusive", ["not_calibrated"])
    assert "was not applied" in result.findings[0].message and u_at(result, 45) > 0.03


def test_a_part_may_demand_a_calibrated_rig():
    part = replace(PART, tolerance=tolerance(lift_mm=0.5, calibrated_rig=True))
    verdicts = [evaluate(on_a_crooked_rig(0, calibration=each), part).verdict for each in (None, TRUE_ERRORS)]
    assert verdicts == ["inconclusive", "pass"]


def mastered(same_rig=False, **info):
    return replace(PART, segments=(), master=Master(on_a_crooked_rig(30, seed=9, **info), same_rig=same_rig))


@pytest.mark.parametrize("zero", ["rig", "start"])
def test_errors_cancel_against_a_master_on_the_same_rig_at_the_same_clamping(zero):
    part = mastered(rig="Bench 1", angle_zero=zero)
    good = evaluate(on_a_crooked_rig(30.3, rig="Bench 1", angle_zero=zero), part)
    assert good.verdict == "pass" and u_at(good, 75) < 0.008
    assert (
        evaluate(on_a_crooked_rig(30, bump(0.04, 135, 10), rig="Bench 1", angle_zero=zero), part).verdict
        == "fail"
    )
    for elsewhere in (
        on_a_crooked_rig(210, rig="Bench 1", angle_zero=zero),
        on_a_crooked_rig(30, rig="Bench 2"),
    ):
        assert evaluate(elsewhere, part).verdict == "inconclusive"


def test_a_cam_that_starts_like_its_master_on_a_spindle_that_does_not_is_not_failed():
    turned = on_a_crooked_rig(210, rig="Bench 1", angle_zero="start")
    from_half_way = Trace(RIG_DEG[:-1], np.roll(turned.lift_mm, -180), info=turned.info)
    assert evaluate(from_half_way, mastered(rig="Bench 1", angle_zero="start")).verdict == "inconclusive"


def test_a_master_of_unknown_origin_cancels_only_on_the_part_s_word():
    verdicts = [
        evaluate(on_a_crooked_rig(30), mastered(word, accuracy=None, angle_zero="")).verdict
        for word in (False, True)
    ]
    assert verdicts == ["inconclusive", "pass"]


def test_nothing_cancels_once_the_rig_is_known_to_have_changed_or_may_be_another():
    lapsed = on_a_crooked_rig(30, rig="Bench 1", calibration=replace(TRUE_ERRORS, lapsed=True))
    assert evaluate(lapsed, mastered(rig="Bench 1")).verdict == "inconclusive"
    true_rig = readings(PART, step=1, noise=0.001, phase=30, rig="camqc", accuracy=SHEET, angle_zero="rig")
    unnamed = mastered(rig="camqc")
    assert [evaluate(each, unnamed).verdict for each in (true_rig, on_a_crooked_rig(30, rig="camqc"))] == [
        "inconclusive",
        "pass",
    ]


def test_a_calibrated_master_is_corrected_too():
    known = {"rig": "Bench 1", "calibration": TRUE_ERRORS}
    checked = known | {"calibration": replace(TRUE_ERRORS, checked_at=datetime(2026, 3, 15, tzinfo=UTC))}
    result = evaluate(on_a_crooked_rig(210, **checked), mastered(**known))
    assert not any("in the master" in line.source for line in check(result, "Lift").budget)
    assert result.verdict == "pass" and abs(check(result, "Lift").error) < 0.007


def test_what_a_rig_can_prove_is_a_limit_at_which_it_mostly_passes_a_perfect_cam():
    rig = TraceInfo(accuracy=SHEET, angle_zero="rig")
    assert what_it_can_prove(PART, rig).endswith("±0.08 mm; calibrate to judge ±0.025.")
    assert "which is enough to judge ±0.025" in what_it_can_prove(PART, replace(rig, calibration=TRUE_ERRORS))
    assert "more accurate gauge" in what_it_can_prove(
        PART, replace(rig, accuracy=replace(SHEET, gauge_mm=0.02))
    )
    wide = replace(PART, tolerance=tolerance(lift_mm=provable_lift_mm(PART, rig)[0]))
    turns = [draw_bench("motor", seed).turn(lambda at: PART.motion(at).lift) for seed in range(10)]
    assert sum(evaluate(each.with_info(accuracy=SHEET), wide).verdict == "pass" for each in turns) >= 8


@pytest.mark.long
def test_modelled_benches_get_no_wrong_verdict():
    tallies = run("motor", 2)
    for known in ("stated", "calibrated"):
        verdicts = tallies[known].verdicts
        assert verdicts[0.0]["fail"] == verdicts[1.2]["pass"] == 0 and np.mean(tallies[known].within_u) > 0.95
    assert tallies["calibrated"].verdicts[0.0] == {"pass": 2} and max(tallies["calibrated"].u_mm) < 0.01

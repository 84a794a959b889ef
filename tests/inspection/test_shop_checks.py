"""Zones, the further checks, repeated turns and likely causes."""

from dataclasses import replace

import numpy as np
import pytest

from camqc.inspection.evaluate import evaluate
from camqc.parts.tolerance import CheckKind, Limit, LocalLimits, Zone
from camqc.readings.trace import Trace
from tests.cams import USUAL_LIMITS, bump, cam, check, codes, readings, wave

PART = cam()


def judged(error=None, limits=USUAL_LIMITS, part=None, **how):
    part = part or cam(limits=limits)
    return evaluate(readings(part, error, **{"noise": 0.0005, "phase": 77.7} | how), part)


def test_a_zone_across_the_seam_has_its_own_limit_and_row():
    zone = Zone("ramp", 350, 10, LocalLimits(lift_mm=Limit.either_side(0.01)))
    part = cam(limits={"lift_mm": 0.05}, zones=(zone,))
    inside, outside = judged(bump(0.02, 355, 4), part=part), judged(bump(0.02, 340, 4), part=part)
    assert [(each.name, each.outcome) for each in inside.checks] == [("Lift", "pass"), ("Lift, ramp", "fail")]
    assert outside.verdict == "pass"
    band = inside.deviations[CheckKind.LIFT]
    assert np.interp([5, 100], band.angle_deg, band.upper).tolist() == [0.01, 0.05]


def test_a_segment_may_loosen_a_limit():
    nose = replace(PART.segments[1], name="nose", limits=LocalLimits(lift_mm=Limit.either_side(0.1)))
    part = replace(cam(limits={"lift_mm": 0.025}), segments=(PART.segments[0], nose, *PART.segments[2:]))
    assert judged(bump(0.06, 135, 10), part=part).verdict == "pass"
    assert judged(bump(0.06, 225, 4), part=part).verdict == "fail"


def test_a_zone_with_no_station_in_it_cannot_pass():
    zone = Zone("notch", 101, 102, LocalLimits(lift_mm=Limit.either_side(0.01)))
    result = judged(part=cam(limits={"lift_mm": 0.05}, zones=(zone,)), step=5, phase=0)
    assert (result.verdict, check(result, "Lift, notch").outcome) == ("inconclusive", "inconclusive")


@pytest.mark.parametrize(("error_mm", "verdict"), [(0.03, "pass"), (-0.02, "fail"), (0.05, "fail")])
def test_unequal_limits(error_mm, verdict):
    assert judged(bump(error_mm, 135, 8), {"lift_mm": Limit(-0.01, 0.04)}).verdict == verdict


def test_change_per_degree_tells_a_sharp_error_from_a_spread_one():
    limits = {"lift_mm": 0.025, "lift_change_mm_per_deg": 0.005}
    assert judged(bump(0.02, 135, 40), limits).verdict == "pass"
    sharp = check(judged(bump(0.02, 135, 6), limits, noise=0), "Lift change")
    assert sharp.outcome == "fail"
    assert abs(sharp.error) == pytest.approx(0.02 * np.sin(np.pi / 6), rel=0.04)
    assert "1°" in check(judged(None, limits, step=3), "Lift change").advice


@pytest.mark.parametrize(("share", "verdict"), [(-0.001, "pass"), (-0.004, "fail"), (0.004, "fail")])
def test_peak_lift(share, verdict):
    result = judged(lambda at: share * PART.motion(at).lift, {"peak_lift_mm": 0.02})
    assert result.verdict == verdict
    assert result.checks[0].error == pytest.approx(10 * share, abs=0.001)


def test_runout_is_judged_on_the_base_circle_alone():
    limits = {"runout_mm": 0.02}
    assert judged(bump(0.05, 135, 20), limits).verdict == "pass"
    (runout,) = judged(bump(0.05, 315, 20), limits).checks
    assert (runout.outcome, round(runout.error, 2), round(runout.angle_deg / 5) * 5) == ("fail", 0.05, 315)
    no_base = cam("harmonic", (180, 0, 180, 0), limits)
    assert judged(part=no_base).verdict == "inconclusive"


@pytest.mark.parametrize(("phase_deg", "verdict"), [(359.9, "pass"), (0.4, "fail"), (359.2, "fail")])
def test_timing_against_a_datum(phase_deg, verdict):
    part = cam(limits={"lift_mm": 0.025, "timing_deg": 0.25}, datum_deg=359.8)
    result = judged(part=part, phase=phase_deg)
    assert (result.verdict, check(result, "Lift").outcome) == (verdict, "pass")
    assert check(result, "Timing").error == pytest.approx((phase_deg - 359.8 + 180) % 360 - 180, abs=0.002)


def test_of_identical_lobes_the_one_nearest_the_datum_is_taken():
    half = [replace(segment, span_deg=45) for segment in PART.segments]
    part = replace(cam(limits={"timing_deg": 0.25}, datum_deg=200), segments=(*half, *half))
    assert judged(part=part, phase=200.1).verdict == "pass"


@pytest.mark.parametrize("order", [12, 47, 250])
def test_chatter_is_measured_limited_and_named(order):
    result = judged(wave(0.004, order, 3), {"waviness_mm": 0.002}, noise=0.002)
    (waviness,) = result.checks
    assert (waviness.outcome, waviness.order_upr) == ("fail", order)
    assert waviness.error == pytest.approx(0.004, abs=0.0004)
    assert codes(result) == ["chatter"] and f"order {order}," in result.findings[0].message
    assert result.noise_mm == pytest.approx(0.002, rel=0.15)


def test_low_orders_are_form_not_waviness():
    assert judged(wave(0.01, 4), {"waviness_mm": 0.002}).verdict == "pass"


def test_eccentricity_is_reported_and_removed_only_on_request():
    kept = judged(wave(0.05, 1, 130))
    assert (kept.verdict, codes(kept), kept.eccentricity.removed) == ("fail", ["off_centre"], False)
    removed = judged(wave(0.05, 1, 130), USUAL_LIMITS | {"remove_eccentricity": True})
    assert (removed.verdict, removed.eccentricity.removed) == ("pass", True)
    for found in (kept.eccentricity, removed.eccentricity):
        assert (found.amount_mm, found.angle_deg) == (
            pytest.approx(0.05, abs=0.002),
            pytest.approx(130, abs=2),
        )
    assert removed.phase_deg == pytest.approx(77.7, abs=0.01)


def test_removing_eccentricity_leaves_a_dent():
    def error(at):
        return wave(0.05, 1, 130)(at) + bump(-0.05, 100)(at)

    assert judged(error, USUAL_LIMITS | {"remove_eccentricity": True}).verdict == "fail"


def test_repeated_turns_are_averaged_and_give_the_repeatability():
    one = judged(noise=0.004)
    four = judged(noise=0.004, at=np.arange(0, 1440.1, 0.5))
    assert (one.turns, one.repeatability_mm) == (1, None)
    assert (four.turns, four.angle_deg.size, four.verdict) == (4, 720, "pass")
    assert (four.repeatability_mm, four.noise_mm) == pytest.approx((0.004, 0.002), rel=0.1)


def test_turns_that_land_beside_their_stations_do_not_inflate_repeatability():
    at = np.arange(0, 1080, 1.0) + np.random.default_rng(1).uniform(0, 0.1, 1080)
    result = judged(noise=0.001, at=at)
    assert (result.turns, result.verdict) == (3, "pass")
    assert result.repeatability_mm == pytest.approx(0.001, rel=0.1)


def test_a_few_repeated_stations_give_no_repeatability():
    assert judged(at=np.arange(0, 400, 0.5)).repeatability_mm is None


def test_averaging_cannot_hide_a_fault_in_one_turn():
    trace = readings(PART, at=np.arange(0, 1440, 0.5), noise=0.001)
    result = evaluate(Trace(trace.angle_deg, trace.lift_mm + 0.05 * (trace.angle_deg == 500)), PART)
    assert result.verdict == "inconclusive" and "turns_disagree" in codes(result)


def test_a_speck_at_fine_steps():
    result = judged(bump(0.03, 200, 0.2), step=0.2, phase=0)
    assert codes(result) == ["spike"] and "speck" in result.findings[0].message


def test_a_sticking_stem_never_passes_even_within_the_limit():
    part = cam(limits={"lift_mm": 0.5})
    lift_mm = readings(part, gauge=0.001).lift_mm.copy()
    lift_mm[81:84] = lift_mm[80]
    result = evaluate(Trace(np.arange(0, 360, 0.5), lift_mm), part)
    assert (result.verdict, codes(result)[0]) == ("inconclusive", "sticking")
    assert result.findings[0].angle_deg == pytest.approx(41.5, abs=0.1)


def test_a_slipped_drive():
    angle_deg = np.arange(0, 360, 0.5)
    result = evaluate(Trace(angle_deg, readings(PART, at=angle_deg - 0.8 * (angle_deg > 140)).lift_mm), PART)
    assert result.verdict == "fail"
    assert codes(result) == ["slip"] and "0.80°" in result.findings[0].message


def test_a_worn_lobe():
    result = judged(lambda at: -0.02 * PART.motion(at).lift)
    assert codes(result) == ["wrong_lift"] and "2 % low" in result.findings[0].message


@pytest.mark.parametrize(("step_deg", "gauge_mm"), [(0.1, 0.001), (0.5, 0.01), (1, 0.005), (3, 0.001)])
def test_a_good_cam_is_given_no_cause(step_deg, gauge_mm):
    for seed in range(8):
        assert (
            codes(
                judged(step=step_deg, gauge=gauge_mm, noise=0.001 * (seed % 4), seed=seed, phase=41.3 * seed)
            )
            == []
        )

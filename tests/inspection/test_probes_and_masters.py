from dataclasses import replace

import numpy as np
import pytest

from camqc.analysis.shape import cam_shape
from camqc.errors import InputError
from camqc.inspection.evaluate import evaluate
from camqc.kinematics.ride import follower_lift
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.readings.trace import Trace, TraceInfo
from camqc.reports.surface import measured_outline
from tests.cams import (
    CIRCLE_BASE_MM,
    CIRCLE_MM,
    ECCENTRICITY_MM,
    FOLLOWERS,
    USUAL_LIMITS,
    bump,
    cam,
    check,
    circle_lift,
    codes,
    readings,
    tolerance,
)

ANGLE_DEG = np.arange(0, 360, 0.5)
FLAT, KNIFE, ROLLER = FOLLOWERS[:3]
CIRCLE = cam("harmonic", (180, 0, 180, 0), {"lift_mm": 0.025}, base_radius_mm=CIRCLE_BASE_MM, follower=FLAT)


def circle_trace(probe):
    return Trace(ANGLE_DEG, circle_lift(probe, ANGLE_DEG - 40) + 2, info=TraceInfo(probe=probe))


def with_master(trace, limits=USUAL_LIMITS, **more):
    return Part("Master", master=Master(trace), tolerance=tolerance(**limits), **more)


@pytest.mark.parametrize("probe", FOLLOWERS[1:])
def test_any_probe_is_converted_to_the_follower_within_a_micrometre(probe):
    result = evaluate(circle_trace(probe), CIRCLE)
    assert (result.verdict, codes(result)) == ("pass", ["probe_converted"])
    assert result.phase_deg == pytest.approx(40, abs=1e-3)
    np.testing.assert_allclose(result.lift_mm, circle_lift(FLAT, result.angle_deg), atol=1e-3)
    np.testing.assert_allclose(
        np.abs(measured_outline(CIRCLE.outline(7200), result) + 1j * ECCENTRICITY_MM), CIRCLE_MM, atol=1e-3
    )


def test_a_probe_that_cannot_be_converted_never_passes():
    loose = replace(CIRCLE, base_radius_mm=None, tolerance=tolerance(lift_mm=5))
    result = evaluate(circle_trace(KNIFE), loose)
    assert result.verdict == "inconclusive" and "base_radius" in result.summary


def test_a_master_measured_with_one_probe_serves_for_another():
    part = with_master(circle_trace(ROLLER), {"lift_mm": 0.002}, base_radius_mm=CIRCLE_BASE_MM)
    assert evaluate(circle_trace(FLAT), part).verdict == "pass"


def test_a_dent_is_reported_as_the_follower_would_meet_it():
    part = cam(limits={"lift_mm": 0.025}, base_radius_mm=25, follower=KNIFE)
    surface = part.outline(7200)
    depth_mm = bump(-0.05, 45, 20)(surface.angle_deg)
    dented = replace(surface, point_mm=surface.point_mm * (1 + depth_mm / np.abs(surface.point_mm)))
    trace = Trace(ANGLE_DEG, follower_lift(dented, 25, ROLLER, ANGLE_DEG), info=TraceInfo(probe=ROLLER))
    lift = check(evaluate(trace, part), "Lift")
    assert (lift.outcome, round(lift.angle_deg)) == ("fail", 45)
    assert lift.error == pytest.approx(-0.05, abs=0.012)  # the phase fit takes up a little of a wide dent


def test_a_flat_probe_cannot_pass_a_hollow_that_it_never_touches():
    part = cam(spans=(45, 45, 45, 225), limits={"lift_mm": 0.025}, base_radius_mm=25, follower=ROLLER)
    lift_mm = follower_lift(part.outline(7200), 25, FLAT, ANGLE_DEG)
    result = evaluate(Trace(ANGLE_DEG, lift_mm, info=TraceInfo(probe=FLAT)), part)
    assert (result.verdict, codes(result)) == ("inconclusive", ["probe_bridges"])


def test_an_off_centre_mounting_is_removed_with_the_roller_s_geometry():
    part = cam(limits={"lift_mm": 0.003, "remove_eccentricity": True}, base_radius_mm=25, follower=ROLLER)
    surface = part.outline(7200)
    lift_mm = follower_lift(replace(surface, point_mm=surface.point_mm + 0.05), 25, ROLLER, ANGLE_DEG)
    result = evaluate(Trace(ANGLE_DEG, lift_mm), part)
    assert result.verdict == "pass"
    assert (result.eccentricity.amount_mm, result.eccentricity.angle_deg) == pytest.approx(
        (0.05, 90), rel=0.01
    )


def test_shape_of_the_circle_for_a_roller_from_a_flat_probe_s_master():
    shape = cam_shape(with_master(circle_trace(FLAT), base_radius_mm=CIRCLE_BASE_MM, follower=ROLLER))
    steepest_deg = np.degrees(np.arcsin(ECCENTRICITY_MM / (CIRCLE_MM + 8)))
    assert shape.pressure_angle_deg.value == pytest.approx(steepest_deg, abs=1e-3)
    assert shape.sharpest_nose_mm.value == pytest.approx(CIRCLE_MM, abs=1e-3)
    assert (shape.sharpest_hollow_mm, shape.undercut_deg) == (None, None)


def test_undercut_is_reported():
    assert 45 < cam_shape(cam(base_radius_mm=10, follower=FLAT)).undercut_deg < 90
    assert cam_shape(cam("constant-velocity", base_radius_mm=50, follower=ROLLER)).undercut_deg == 90
    assert cam_shape(cam()) is None


@pytest.mark.parametrize("law", ["cycloidal", "harmonic", "modified-trapezoid"])
@pytest.mark.parametrize(("step_deg", "noise_mm"), [(1, 0), (0.5, 0.002), (0.1, 0.001)])
def test_a_master_gives_the_verdicts_and_limits_of_its_segments(law, step_deg, noise_mm):
    drawn = cam(law)
    part = with_master(readings(drawn, step=step_deg, noise=noise_mm, zero=4, seed=9))
    good, exact = (evaluate(readings(drawn, phase=100.2), each) for each in (part, drawn))
    assert (good.verdict, codes(good)) == ("pass", [])
    assert good.phase_deg == pytest.approx(100.2, abs=0.01)
    assert [each.limit.upper for each in good.checks] == pytest.approx(
        [each.limit.upper for each in exact.checks], rel=0.15
    )
    assert evaluate(readings(drawn, bump(-0.06, 0), phase=100.2), part).verdict == "fail"


def test_a_burr_on_the_master_hardly_loosens_the_percentage_limits():
    part = with_master(readings(cam(), bump(0.05, 70, 4)))
    drawn_limit = check(evaluate(readings(cam()), cam()), "Acceleration").limit.upper
    assert check(evaluate(readings(cam()), part), "Acceleration").limit.upper < 1.25 * drawn_limit


def test_a_noisy_master_does_not_fail_a_perfect_cam():
    part = with_master(readings(cam(), step=2, noise=0.015))
    assert evaluate(readings(cam(), noise=0), part).verdict == "inconclusive"


def test_a_master_needs_the_whole_turn():
    with pytest.raises(InputError, match="between 199° and 0°"):
        Master(readings(cam(), at=np.arange(200)))

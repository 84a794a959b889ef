"""No fit may hide a fault, or make one."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.awkward import cases, is_wrong
from camqc.files.part_file import part_from_text
from camqc.files.part_writer import part_to_text
from camqc.files.traces import Source
from camqc.inspection.evaluate import evaluate
from camqc.inspection.judge import judge
from camqc.kinematics.follower import Follower
from camqc.kinematics.lowpass import Filter
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.tolerance import CheckKind, Limit, LocalLimits, Zone
from camqc.readings.trace import Trace, TraceInfo
from tests.cams import USUAL_LIMITS, bump, cam, check, codes, readings, tolerance, wave

LIFT = {"lift_mm": 0.025}
CLOSED = np.arange(361.0)


def zone(start_deg, end_deg, limit_mm):
    return (Zone("zone", start_deg, end_deg, LocalLimits(lift_mm=Limit.either_side(limit_mm))),)


def lobes(count, limits, **more):
    span = 120 / count
    lobe = (
        Segment("rise", span, 5, "cycloidal"),
        Segment("fall", span, 5, "cycloidal"),
        Segment("dwell", span),
    )
    return Part("Lobes", lobe * count, tolerance=tolerance(**limits), **more)


def judged(part, error=None, drawn=None, **how):
    return evaluate(
        readings(drawn or part, error, **{"step": 1, "noise": 0.0005, "gauge": 0.001} | how), part
    )


@pytest.mark.parametrize(
    ("step_deg", "order", "size_mm"), [(5, 24, 0.02), (10, 15, 0.022), (6, 26, 0.012), (1, 50, 0.004)]
)
def test_a_cut_off_that_nobody_stated_does_not_pass_over_waviness(step_deg, order, size_mm):
    part = cam(limits={"lift_mm": 0.025, "acceleration_percent": 15})
    assert judged(part, wave(size_mm, order, 3), step=step_deg).verdict == "inconclusive"
    assert judged(part, step=step_deg).verdict == "pass"


def test_a_stated_cut_off_does():
    assert judged(cam(), wave(0.004, 50)).verdict == "pass"


@pytest.mark.parametrize("count", [2, 3, 14])
@pytest.mark.parametrize("phase_deg", [0, 140.3])
def test_like_lobes_with_unlike_limits_need_a_datum(count, phase_deg):
    part = lobes(count, {"lift_mm": 0.1}, zones=zone(0, 240 / count, 0.02))
    dent = bump(-0.08, 120 / count, 4)
    result = judged(part, dent, phase=phase_deg)
    assert result.verdict == "inconclusive" and "Give a datum" in result.summary
    keyed = replace(part, datum_deg=phase_deg, tolerance=tolerance(lift_mm=0.1, timing_deg=1))
    assert judged(keyed, dent, phase=phase_deg).verdict == "fail"


def test_like_lobes_that_agree_need_none():
    part = lobes(2, {"lift_mm": 0.1}, zones=zone(0, 120, 0.02))
    assert [judged(part, bump(size_mm, 60, 6)).verdict for size_mm in (-0.01, -0.2)] == ["pass", "fail"]


def test_a_round_part_with_a_zone_needs_a_datum():
    part = cam(spans=(0, 360, 0, 0), limits={"lift_mm": 0.1}, zones=zone(0, 90, 0.02))
    assert judged(part, bump(0.06, 200, 10)).verdict == "inconclusive"


@pytest.mark.parametrize("seed", range(6))
def test_noise_does_not_pick_the_lobe_of_a_measured_master(seed):
    drawn = lobes(2, LIFT)
    master = Master(readings(drawn, step=1, seed=100 + seed))
    part = Part("Pump", master=master, tolerance=tolerance(lift_mm=0.025, timing_deg=0.5), datum_deg=0)
    assert judged(part, drawn=drawn, seed=seed, noise=0.001).verdict == "pass"


@pytest.mark.parametrize(("base_deg", "oval_mm"), [(90, 0.004), (60, 0.003), (120, 0.005)])
def test_ovality_on_a_short_base_circle_is_not_removed_as_an_offset(base_deg, oval_mm):
    flank_deg = 180 - base_deg / 2
    part = cam(spans=(flank_deg, 0, flank_deg, base_deg), limits=LIFT | {"remove_eccentricity": True})
    for sign in (1, -1):
        result = judged(
            part, lambda at, sign=sign: 0.0039 * part.motion(at).lift + wave(sign * oval_mm, 2, flank_deg)(at)
        )
        assert result.verdict != "pass"
    assert judged(part, wave(0.08, 1, 40), noise=0.0002, gauge=0).verdict == "pass"


@pytest.mark.parametrize(
    "course", [lambda share: share, lambda share: (1 - np.exp(-3 * share)) / (1 - np.exp(-3))]
)
@pytest.mark.parametrize("phase_deg", [0, -45, -200, -280])
@pytest.mark.parametrize("miss_mm", [-0.024, -0.015, 0.024])
def test_a_miss_in_closing_counts_in_u_however_small(miss_mm, phase_deg, course):
    part = cam(limits=LIFT)
    lift_mm = 1.003 * part.motion(CLOSED - phase_deg).lift + miss_mm * course(CLOSED / 360)
    assert evaluate(Trace(CLOSED, lift_mm.round(3)), part).verdict != "pass"


def test_a_cam_that_follows_a_coarse_master_s_curve_does_not_pass():
    master = Master(readings(cam("constant-velocity", (92.5, 85, 92.5, 90)), step=5, noise=0))
    part = Part("Table", master=master, tolerance=tolerance(**LIFT))
    assert codes(judged(part)) == ["master_unsure"]


@pytest.mark.parametrize("law", ["cycloidal", "harmonic", "modified-sine"])
def test_a_smooth_table_at_5_degrees_still_passes_a_good_cam(law):
    part = Part("Table", master=Master(readings(cam(law), step=5, noise=0)), tolerance=tolerance(**LIFT))
    assert judged(part, drawn=cam(law), phase=12.3).verdict == "pass"


@pytest.mark.parametrize(
    ("at_deg", "zones", "general_mm"),
    [
        (101.5, zone(101, 170, 0.02), 0.1),
        (168.5, zone(101, 169, 0.02), 0.1),
        (98.5, zone(99, 170, 0.1), 0.02),
    ],
)
def test_a_station_beside_a_border_answers_for_both_sides(at_deg, zones, general_mm):
    part = cam(limits={"lift_mm": general_mm}, zones=zones)
    result = judged(part, bump(-0.06, at_deg, 7), step=5)
    assert result.verdict == "inconclusive" and "finer step" in result.summary


def test_form_at_the_datum_shows_a_hollow_that_a_fitted_phase_takes_up():
    fitted = cam(spans=(40, 20, 200, 100), limits=LIFT | {"timing_deg": 0.25}, datum_deg=0)
    keyed = replace(fitted, tolerance=replace(fitted.tolerance, form_at_datum=True))
    hollow = bump(-0.1, 20, 40)  # the very shape of the rise's velocity
    assert judged(fitted, hollow).verdict == "pass"
    assert any("out against each other" in each for each in judged(fitted, hollow).rests_on)
    assert check(judged(keyed, hollow), "Lift").error == pytest.approx(-0.1, abs=0.003)
    assert (judged(keyed, hollow).verdict, judged(keyed).verdict) == ("fail", "pass")
    assert check(judged(keyed, phase=0.02), "Timing").error == pytest.approx(0.02, abs=0.002)


@pytest.mark.parametrize("drop_deg", [0.01, 0.1, 2])
@pytest.mark.parametrize("phase_deg", [0, 200.4, 77.77, 300.95])
def test_a_snail_is_found_at_any_phase(drop_deg, phase_deg):
    part = cam("constant-velocity", (300, 0, drop_deg, 60 - drop_deg), LIFT)
    result = judged(part, phase=phase_deg + 0.33)
    assert result.verdict == "pass"
    assert judged(part, bump(-0.06, 100, 8), phase=phase_deg + 0.33).verdict == "fail"


@pytest.mark.parametrize("error", [bump(0.05, 225, 90), bump(-0.06, 210, 50), bump(0.05, 315, 90)])
def test_an_error_that_a_loose_limit_allows_does_not_fail_a_tight_zone(error):
    assert judged(cam(limits={"lift_mm": 0.1}, zones=zone(0, 180, 0.015)), error).verdict == "pass"


def test_a_tight_zone_does_not_pull_the_fit_into_its_own_dent():
    assert (
        judged(cam(limits={"lift_mm": 0.1}, zones=zone(0, 180, 0.015)), bump(-0.022, 45, 20)).verdict
        == "fail"
    )


@pytest.mark.parametrize(
    ("part", "depth_mm"),
    [(cam(limits={"lift_mm": 0.1}, zones=zone(0, 180, 0.015)), 0.04), (cam(limits=LIFT), 0.036)],
)
@pytest.mark.parametrize("width_deg", [45, 60, 70])
def test_a_wide_hollow_on_one_flank_does_not_pass_while_the_other_flank_is_true(part, depth_mm, width_deg):
    assert judged(part, bump(-depth_mm, 45, width_deg)).verdict != "pass"


@pytest.mark.parametrize(
    ("limit", "size_mm", "verdict"), [(0.025, -0.032, "fail"), (Limit(-0.01, 0.04), 0.032, "pass")]
)
def test_the_zero_does_not_follow_a_wide_fault_of_the_base_circle(limit, size_mm, verdict):
    result = judged(cam(limits={"lift_mm": limit}), bump(size_mm, 315, 70))
    assert (result.verdict, result.zero_mm) == (verdict, pytest.approx(0, abs=0.003))


def test_a_hump_on_the_base_circle_that_is_taken_for_an_offset_does_not_fail_the_cam():
    part = cam(limits=LIFT | {"remove_eccentricity": True})
    assert (
        judged(part, lambda at: np.maximum(0.012 - 0.012 * ((at - 315) / 45) ** 2, 0)).verdict
        == "inconclusive"
    )
    assert judged(part, lambda at: 0.005 * part.motion(at).lift + wave(0.05, 1, 20)(at)).verdict != "pass"


def test_a_removed_offset_that_misleads_is_not_blamed_on_the_way_of_turning():
    part = cam(limits=LIFT | {"remove_eccentricity": True})
    assert "backwards" not in codes(judged(part, wave(0.02, 2, 315)))


def test_the_fit_heeds_the_tight_side_of_unequal_limits():
    part = cam(limits={"lift_mm": Limit(-0.005, 0.06)})
    assert judged(part, lambda at: bump(0.045, 40, 50)(at) + wave(0.001, 5)(at)).verdict == "pass"


@pytest.mark.parametrize("noise_mm", [0, 0.003])
@pytest.mark.parametrize("width_deg", [4, 12])
def test_peak_lift_neither_overshoots_beside_a_dent_nor_misses_a_high_spot(width_deg, noise_mm):
    part = cam(limits={"peak_lift_mm": 0.025})
    (peak,) = judged(part, bump(-1, 135, width_deg), noise=noise_mm).checks
    assert peak.outcome == "pass" and abs(peak.error) <= peak.uncertainty
    assert judged(part, bump(0.06, 135, width_deg), noise=noise_mm).verdict == "fail"


@pytest.mark.parametrize("probe", [Follower("flat"), Follower("roller", 30)])
def test_a_blunt_probe_does_not_pass_a_dent_that_it_bridges(probe):
    part = cam(limits=LIFT, base_radius_mm=40, follower=Follower("roller", 3))
    surface = part.outline(3600)

    def read(depth_mm):
        """By contact with every point of the surface."""
        points = surface.point_mm + surface.normal * bump(-depth_mm, 315, 3.5)(surface.angle_deg)
        turned = points * np.exp(1j * np.radians(np.arange(360.0)))[:, None]
        reach = np.sqrt(np.maximum(probe.radius_mm**2 - turned.real**2, 0))
        touches = np.abs(turned.real) < (probe.radius_mm or np.inf)
        lift_mm = np.where(touches, turned.imag + reach, -np.inf).max(axis=1)
        return evaluate(Trace(np.arange(360), lift_mm.round(3), info=TraceInfo(probe=probe)), part)

    assert read(0).verdict == "pass" and any("blunter" in each for each in read(0).rests_on)
    assert read(0.1).verdict != "pass"


def test_a_zone_that_ends_where_it_starts_is_named():
    assert codes(judged(cam(limits=LIFT, zones=zone(40, 40, 0.5)), bump(0.1, 200, 10))) == ["empty_zone"]
    assert judged(cam(limits=LIFT, zones=zone(0, 360, 0.5)), bump(0.1, 200, 10)).verdict == "pass"


@pytest.mark.parametrize(
    "text",
    [
        "nbSteps=36\nCYL1-INT1=" + "".join(f"{at} {at % 7}.0;" for at in range(36)) + "\nCYL1-EXH1=\n",
        "angle_deg,CYL1-INT1,CYL1-EXH1,Notes\n" + "".join(f"{10 * at},{at % 7}.5,,\n" for at in range(36)),
    ],
    ids=["cam", "table"],
)
def test_a_shaft_with_an_empty_lobe_is_not_judged_as_whole(text):
    source = Source.from_text(text, "shaft")
    record = judge(source.read_workpiece(), cam(limits={"lift_mm": 50}))
    assert (record.verdict, record.missing) == ("inconclusive", ("CYL1-EXH1",))
    assert len(source.read_workpiece(lobe="CYL1-INT1")) == 1


def test_a_part_may_set_its_widest_step():
    part = cam(limits=LIFT | {"widest_step_deg": 1})
    assert [judged(part, bump(-0.1, 135, 4), step=step).verdict for step in (1, 10)] == [
        "fail",
        "inconclusive",
    ]
    assert "Use a step of 1° or less" in judged(part, step=2).summary


@pytest.mark.parametrize(
    ("order", "share"), [(15, 0.939523), (25, 0.840896), (50, 0.5), (75, 0.210224), (100, 0.0625)]
)
def test_the_gaussian_filter_passes_its_published_share(order, share):
    part = cam(limits=USUAL_LIMITS | {"cutoff_upr": 50, "filter": Filter.GAUSSIAN})
    result = judged(part, wave(0.01, order), step=0.1, noise=0, gauge=0)
    error = result.deviations[CheckKind.ACCELERATION].error
    assert np.abs(error).max() == pytest.approx(0.01 * order**2 * share, rel=0.002)
    assert result.filter_description.startswith("Gaussian, 50 % at 50 UPR")
    assert "Use a step of 1° or less" in judged(part, step=1.5).summary


def test_the_part_s_demands_survive_its_file():
    demands = {
        "widest_step_deg": 0.5,
        "calibrated_rig": True,
        "form_at_datum": True,
        "filter": Filter.GAUSSIAN,
    }
    master = Master(readings(cam(), step=5), same_rig=True)
    part = Part("Keyed", master=master, tolerance=tolerance(**LIFT, **demands), datum_deg=12)
    again = part_from_text(part_to_text(part))
    assert (again.tolerance, again.master.same_rig) == (part.tolerance, True)


@pytest.mark.long
def test_awkward_parts_get_no_wrong_verdict():
    seen = list(cases(range(36), seed=5))
    assert not [case.inspection.summary for case in seen if is_wrong(case)]
    assert {case.inspection.verdict for case in seen} == {"pass", "fail", "inconclusive"}

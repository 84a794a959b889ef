from dataclasses import replace

import numpy as np
import pytest

from camqc.files.part_file import part_from_text
from camqc.files.traces import Source
from camqc.inspection.judge import judge
from camqc.kinematics.follower import Follower
from camqc.readings.trace import Trace
from tests.cams import CIRCLE_BASE_MM, bump, cam, check, circle_lift, codes, readings

HEIGHT_MM = 1.27
CARD = """
[card]
height = 1.27
lobe_separation = 110
intake = { duration = 224, lift = 8.2, centreline = 106 }
exhaust = { duration = 230, lift = 8.4 }
[tolerance]
"""
LIMITS = "duration = 2\npeak_lift = 0.05\nlobe_angle = 0.5\n"


def lobe(lift_mm, duration_deg, centre_deg, *, step=1.0, gauge=0.001, error=None, seed=0):
    """Lopsided, of two cos² flanks, so that its crossings have a closed form. It is no card's sketch."""
    angle_deg = np.arange(0, 360 + step / 2, step)
    above = 2 / np.pi * np.arccos(np.sqrt(HEIGHT_MM / lift_mm))
    up_deg, down_deg = np.array([0.45, 0.55]) * duration_deg / 2 / above
    from_nose = (angle_deg - centre_deg + (down_deg - up_deg) * above / 2 + 180) % 360 - 180
    along = np.clip(from_nose / np.where(from_nose < 0, up_deg, down_deg), -1, 1)
    lift = lift_mm * np.cos(np.pi / 2 * along) ** 2 + 3.0 + (error(from_nose) if error else 0)
    return Trace(
        angle_deg, np.round((lift + np.random.default_rng(seed).normal(0, 0.001, lift.size)) / gauge) * gauge
    )


def judged(limits=LIMITS, *, top="", lift=8.4, duration=230, late=0.0, turned=40.0, error=None, **more):
    traces = {
        "CYL1-INT1": lobe(8.2, 224, turned, **more),
        "CYL1-EXH1": lobe(lift, duration, turned - 110 + late, error=error, seed=1, **more),
    }
    return judge(traces, part_from_text(top + CARD + limits))


@pytest.mark.parametrize(("step", "gauge"), [(0.1, 0.001), (1, 0.001), (2, 0.01), (5, 0.01)])
def test_a_lobe_of_any_shape_passes_if_it_has_the_cards_figures(step, gauge):
    record = judged(step=step, gauge=gauge)
    assert record.verdict == "pass"
    exhaust = record.lobes["CYL1-EXH1"]
    for name, within in (("Duration", 0.15), ("Lobe angle", 0.05), ("Peak lift", 0.012)):
        assert abs(check(exhaust, name).error) < within


@pytest.mark.parametrize(
    ("fault", "name", "error"),
    [
        ({"lift": 8.3}, "Peak lift", -0.1),
        ({"duration": 233}, "Duration", 3),
        ({"late": -1.0}, "Lobe angle", -1),
    ],
)
def test_each_figure_fails_alone_and_by_its_own_error(fault, name, error):
    exhaust = judged(**fault).lobes["CYL1-EXH1"]
    assert [each.name for each in exhaust.checks if each.outcome != "pass"] == [name]
    assert check(exhaust, name).error == pytest.approx(error, rel=0.02)
    assert exhaust.verdict == "fail"


def test_u_holds_the_scatter_of_a_duration():
    shaft = part_from_text(CARD + LIMITS)
    found = [
        check(
            judge({"CYL1-INT1": lobe(8.2, 224, 7.3 * seed, step=2, gauge=0.01, seed=seed)}, shaft).first,
            "Duration",
        )
        for seed in range(30)
    ]
    assert np.mean([abs(each.error) <= each.uncertainty for each in found]) >= 0.9
    assert max(each.uncertainty for each in found) < 0.4


@pytest.mark.parametrize("fault", [{"lift": 7.9}, {"duration": 240}, {"late": 5}])
def test_a_figure_with_no_limit_cannot_be_grossly_out_and_pass(fault):
    assert judged("runout = 0.02\n").verdict == "pass"
    record = judged("runout = 0.02\n", **fault)
    assert record.verdict == "inconclusive"
    assert "no_limit_on_error" in codes(record.lobes["CYL1-EXH1"])


def test_a_card_with_no_limits_passes_nothing():
    assert judged("").verdict == "inconclusive"


def test_events_are_late_or_early_in_crank_degrees():
    exhaust = judged("events = 1.5\npeak_lift = 0.05\n", duration=232, late=0.5).lobes["CYL1-EXH1"]
    assert [check(exhaust, name).error for name in ("Opening", "Closing")] == pytest.approx([0, 2], abs=0.05)
    assert [check(exhaust, name).outcome for name in ("Opening", "Closing")] == ["pass", "fail"]


def test_with_a_datum_the_centrelines_count_from_top_dead_centre():
    """Cylinder 1 fires at rig angle 20°, and its intake's centreline is 360 + 106 crank degrees on."""
    limits = "centreline = 1\nduration = 2\npeak_lift = 0.05\n"
    assert judged(limits, top="datum = 20\n", turned=253).verdict == "pass"
    late = judged(limits, top="datum = 20\n", turned=254)
    assert [check(each, "Centreline").error for each in late.lobes.values()] == pytest.approx(
        [2, 2], abs=0.05
    )


def test_the_base_circle_of_a_card_can_have_a_limit():
    record = judged(LIMITS + "runout = 0.02\n", error=bump(0.04, 170, 30))
    assert check(record.lobes["CYL1-EXH1"], "Runout").error == pytest.approx(0.04, abs=0.005)
    assert record.verdict == "fail"


@pytest.mark.parametrize(
    "error",
    [bump(-1.5, 20, 14), bump(0.8, 180, 40), bump(-0.5, 30, 14)],
    ids=["hollow", "second hump", "dent"],
)
def test_a_card_does_not_pass_what_is_not_one_lobe(error):
    record = judged(error=error)
    assert record.verdict != "pass"
    assert "not_one_lobe" in codes(record.lobes["CYL1-EXH1"])


@pytest.mark.parametrize(("lift_mm", "verdict"), [(1.0, "fail"), (0.0, "inconclusive")])
def test_a_lobe_worn_below_the_height_fails_and_a_dead_gauge_decides_nothing(lift_mm, verdict):
    shaft, whole = part_from_text(CARD + LIMITS), lobe(8.4, 230, 290)
    wiped = Trace(whole.angle_deg, whole.lift_mm * lift_mm / 8.4)
    assert judge({"CYL1-INT1": lobe(8.2, 224, 40), "CYL1-EXH1": wiped}, shaft).verdict == verdict


@pytest.mark.parametrize(("scale", "code"), [(-1, "upside_down"), (1 / 25.4, "wrong_unit")])
def test_a_set_up_mistake_is_named(scale, code):
    traces = {name: Trace(each.angle_deg, scale * each.lift_mm) for name, each in judged().workpiece.items()}
    record = judge(traces, part_from_text(CARD + LIMITS))
    assert (record.verdict != "pass", codes(record.first)[0]) == (True, code)


def test_a_card_for_a_flat_tappet_is_met_through_a_ball():
    """On an eccentric circle a flat face is above h for 2 acos(h / e − 1)."""
    duration_deg = 4 * np.degrees(np.arccos(8 / 5 - 1))
    text = f"[card]\nheight = 8\nintake = {{ duration = {duration_deg}, lift = 10 }}\n"
    text += "[tolerance]\nduration = 0.5\npeak_lift = 0.02\n"
    ball, angle_deg = Follower("roller", 1.5), np.arange(361.0)
    trace = Trace(angle_deg, circle_lift(ball, angle_deg).round(3)).with_info(probe=ball)
    flat = "[follower]\nkind = 'flat'\n"
    for top, verdict in ((f"base_radius = {CIRCLE_BASE_MM}\n{flat}", "pass"), ("", "fail")):
        assert judge({"CYL1-INT1": trace}, part_from_text(top + text)).verdict == verdict


def test_any_cam_can_have_a_limit_on_its_duration():
    """An 8 mm 3-4-5 lobe lasts 210.99 crank degrees at 1.27 mm, in proportion to its 150° of flanks."""
    part = cam("polynomial-345", (75, 0, 75, 210), {"duration_deg": 2}, height_mm=HEIGHT_MM)
    part = replace(part, segments=tuple(replace(each, lift_mm=each.lift_mm * 0.8) for each in part.segments))
    rise, fall, dwell = part.segments
    longer = replace(part, segments=(replace(rise, span_deg=77), fall, replace(dwell, span_deg=208)))
    found = check(judge({"": readings(longer)}, part).first, "Duration")
    assert (found.error, found.outcome) == (pytest.approx(2 * 210.99 / 150, abs=0.05), "fail")


SPOILT = {
    "gap": lambda angle, lift: (np.delete(angle, slice(20, 60)), np.delete(lift, slice(20, 60))),
    "sticking": lambda angle, lift: (angle, np.minimum(lift, 10)),
    "erratic": lambda angle, lift: (angle, np.random.default_rng(0).normal(0, 3, lift.size)),
}


@pytest.mark.parametrize("code", SPOILT)
def test_a_fault_of_the_measuring_fails_no_lobe_of_a_card(code):
    traces = judged().workpiece
    traces["CYL1-INT1"] = Trace(*SPOILT[code](*traces["CYL1-INT1"].as_taken()))
    record = judge(traces, part_from_text(CARD + LIMITS))
    assert (record.verdict, code in codes(record.first)) == ("inconclusive", True)


def test_a_gauge_that_sticks_on_the_nose_fails_no_duration():
    part = cam(limits={"duration_deg": 2, "lift_mm": 0.025}, height_mm=HEIGHT_MM)
    trace = readings(part, at=np.arange(361.0))
    angle_deg, lift_mm = trace.as_taken()
    assert (
        judge({"": Trace(angle_deg, np.where(angle_deg > 200, lift_mm[200], lift_mm))}, part).verdict
        == "inconclusive"
    )


def test_a_real_shaft_passes_a_card_of_its_own_figures(samples):
    card = "[card]\nheight = 1.27\nfiring_order = [1, 4, 3, 2]\ncylinders = [1, 2]\nlobe_separation = 107\n"
    card += "intake = { duration = 245, lift = 9.25 }\nexhaust = { duration = 244, lift = 9.25 }\n"
    shaft = part_from_text(card + "[tolerance]\nduration = 5\npeak_lift = 0.25\nlobe_angle = 2.5\n")
    runs = [Source.from_file(samples / f"camwerks_r280_run{run}.cam").read_workpiece() for run in (1, 2, 3)]
    assert [judge(each, shaft).verdict for each in runs] == ["pass", "fail", "pass"]

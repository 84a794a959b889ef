from dataclasses import replace

import numpy as np
import pytest

import camqc
from camqc.files.traces import Source
from camqc.inspection.judge import judge
from camqc.kinematics.follower import Follower
from camqc.parts.master import MasterShaft
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.shaft import Shaft
from camqc.readings.accuracy import Accuracy
from camqc.readings.trace import ZERO_LOST_DEG, Trace
from tests.cams import cam, check, codes, tolerance
from tests.shafts import TWIN_DEG, shaft_limits, shaft_readings, twin, worn

TWIN = twin()
LATE = "CYL2-EXH1"


def judged(shaft=TWIN, errors=None, **more):
    return judge(shaft_readings(shaft, errors, **more), shaft)


@pytest.mark.parametrize("turned", [0, 17, 179.9, 300])
def test_a_good_shaft_passes_however_it_is_clamped(turned):
    record = judged(turned=turned)
    assert (record.verdict, record.summary) == ("pass", "All 4 lobes pass.")


@pytest.mark.parametrize("late_deg", [30, -30, 0.6, 180])
def test_a_lobe_out_of_place_fails_by_that_angle(late_deg):
    record = judged(late={LATE: late_deg})
    assert record.summary == f"1 of 4 lobes fails: {LATE}."
    assert abs(check(record.lobes[LATE], "Lobe angle").error) == pytest.approx(abs(late_deg), abs=0.01)
    assert check(record.lobes[LATE], "Lift").outcome == "pass"


def test_an_angle_at_its_limit_is_undecided():
    record = judged(late={LATE: 0.5})
    assert (record.verdict, record.deciding_lobes) == ("inconclusive", [LATE])


def test_the_first_lobe_takes_the_blame_where_all_the_others_agree():
    record = judged(late={"CYL1-INT1": 2})
    assert record.summary == "1 of 4 lobes fails: CYL1-INT1."
    assert check(record.first, "Lobe angle").error == pytest.approx(2, abs=0.01)
    assert "first_lobe_out" in codes(record.first)


def test_without_a_limit_a_gross_angle_neither_passes_nor_fails():
    free = twin(limits={})
    assert judged(free, late={LATE: 1}).verdict == "pass"
    assert "Lobe angles have no limit; only an error over 2° would be noticed." in judged(free).rests_on
    record = judged(free, late={LATE: 30})
    assert record.verdict == "inconclusive"
    assert record.lobes[LATE].summary.startswith(
        "Lobe angle is +30.00° out, and the part sets no limit on it."
    )


def test_from_a_keyway_the_whole_shaft_can_be_late():
    keyed = twin(datum_deg=17.0)
    assert judged(keyed, turned=17.3).verdict == "pass"
    record = judged(keyed, turned=18)
    assert record.summary.startswith("4 of 4 lobes fail")
    assert check(record.first, "Lobe angle").error == pytest.approx(1, abs=0.01)


def test_a_lobe_with_its_own_datum_has_it_at_its_own_angle():
    lobe = cam(limits={"lift_mm": 0.025, "timing_deg": 0.3}, datum_deg=10.0)
    assert [judged(twin(lobe), turned=turned).verdict for turned in (10, 11)] == ["pass", "fail"]


def test_separation_can_fail_where_each_angle_passes():
    shaft = twin(limits={"lobe_angle_deg": 0.5, "separation_deg": 0.5})
    record = judged(shaft, late={"CYL2-INT1": 0.4, LATE: -0.4})
    assert record.deciding_lobes == [LATE]
    assert check(record.lobes[LATE], "Lobe separation").error == pytest.approx(0.8, abs=0.01)


def test_like_lobes_on_one_cam_may_be_counted_from_either():
    half = (Segment("rise", 60, 3, "cycloidal"), Segment("fall", 60, 3, "cycloidal"), Segment("dwell", 60))
    pump = Part("Pump", half * 2, tolerance=tolerance(lift_mm=0.025))
    shaft = twin(pump, {"A": 0, "B": 100, "C": 250})
    assert [judged(shaft, late={"B": late}).verdict for late in (0, 180, 90)] == ["pass", "pass", "fail"]


def test_a_shaft_turned_backwards_says_so():
    record = judge(
        {name: Trace(-each.angle_deg, each.lift_mm) for name, each in shaft_readings(TWIN).items()}, TWIN
    )
    assert record.verdict != "pass"
    assert record.summary.startswith("The lobes come in reverse order")


def test_a_zero_that_was_found_again_is_allowed_for_and_one_that_was_lost_decides_nothing():
    traces = shaft_readings(TWIN, late={LATE: 40})
    for changes, verdict in (
        ({}, "fail"),
        ({"shaft_zero_deg": 40.0, "shaft_zero_doubt_deg": 0.05}, "pass"),
        ({"shaft_zero_deg": 40.0, "shaft_zero_doubt_deg": 0.6}, "inconclusive"),
        ({"shaft_zero_doubt_deg": ZERO_LOST_DEG}, "inconclusive"),
    ):
        assert judge(traces | {LATE: traces[LATE].with_info(**changes)}, TWIN).verdict == verdict


def test_a_lost_zero_does_not_pass_where_angles_have_no_limit():
    free = twin(limits={})
    record = judged(free, late={LATE: 30}, shaft_zero_doubt_deg=ZERO_LOST_DEG)
    assert record.verdict == "inconclusive"
    assert "angle zero was not kept" in record.lobes[LATE].summary


def test_a_first_lobe_in_doubt_fails_no_other():
    traces = shaft_readings(TWIN, late={LATE: 5})
    record = judge(traces | {"CYL1-INT1": traces["CYL1-INT1"].with_info(complete=False)}, TWIN)
    assert record.verdict == "inconclusive"
    assert (
        check(record.lobes[LATE], "Lobe angle").advice
        == "The angle rests on CYL1-INT1, whose readings are in doubt."
    )


@pytest.mark.long
def test_u_of_an_angle_holds_the_errors_of_an_eccentric_encoder():
    """The encoder is off centre and oval, within its stated 0.2°. Lobes at the same angle feel none of it."""
    shaft = twin(
        cam("polynomial-345", (75, 0, 75, 210), {"lift_mm": 0.1}), TWIN_DEG | {"Twin of the first": 0}
    )
    rng, inside, accuracy = np.random.default_rng(1), [], Accuracy(angle_deg=0.2)
    for _ in range(12):
        once, twice = rng.uniform(0, 2 * np.pi, 2)
        traces = {}
        for name, each in shaft_readings(shaft, step=2).items():
            angle = np.radians(each.angle_deg)
            true_deg = each.angle_deg + 0.13 * np.cos(angle + once) + 0.07 * np.cos(2 * angle + twice)
            lift_mm = shaft.lobes[name].part.motion(true_deg - shaft.lobes[name].angle_deg).lift
            traces[name] = Trace(each.angle_deg, lift_mm + rng.normal(0, 0.001, angle.size)).with_info(
                accuracy=accuracy
            )
        angles = [check(each, "Lobe angle") for each in list(judge(traces, shaft).lobes.values())[1:]]
        inside += [abs(each.error) <= each.uncertainty for each in angles]
    assert np.mean(inside) >= 0.95
    assert angles[-1].uncertainty < 0.06 < angles[0].uncertainty < 0.35


def test_a_round_tip_that_is_set_up_anew_at_each_lobe_leaves_angles_open():
    """A stem 0.5 mm off the axis, at 25 mm from it, meets the lobe 1.15° early."""
    ball, flat = Follower("roller", 5), Follower("flat")
    for tip, traverse_mm, verdict in (
        (ball, None, "inconclusive"),
        (ball, 0.02, "pass"),
        (flat, None, "pass"),
    ):
        shaft = twin(cam(limits={"lift_mm": 0.1}), base_radius_mm=20.0, follower=tip)
        record = judged(shaft, probe=tip, accuracy=Accuracy(alignment_mm=0.5, traverse_mm=traverse_mm))
        assert record.verdict == verdict


@pytest.mark.parametrize("gone", ["absent", "empty"])
@pytest.mark.parametrize("name", ["CYL1-INT1", LATE])
def test_a_missing_lobe_never_passes(name, gone):
    traces = shaft_readings(TWIN) | {name: Trace([], [])}
    if gone == "absent":
        del traces[name]
    record = judge(traces, TWIN)
    assert (record.verdict, record.missing, record.outcomes[name]) == ("inconclusive", (name,), None)
    assert record.summary.startswith(f"There are no readings of {name}.")
    assert judge(record.workpiece, TWIN).summary == record.summary


def test_a_bad_lobe_fails_a_shaft_that_lacks_another():
    traces = shaft_readings(TWIN, worn(TWIN, LATE))
    del traces["CYL2-INT1"]
    assert (
        judge(traces, TWIN).summary
        == f"1 of 4 lobes fails: {LATE}. There are no readings of CYL2-INT1. Measure it."
    )


def test_readings_that_the_part_does_not_list_are_kept_and_pass_only_if_round():
    traces = shaft_readings(TWIN)
    journal = Trace(traces[LATE].angle_deg, 0.001 * traces[LATE].lift_mm)
    for extra, verdict in ((traces[LATE], "inconclusive"), (journal, "pass")):
        record = judge(traces | {"Extra": extra}, TWIN)
        assert (record.verdict, list(record.unjudged), record.findings[0].code) == (
            verdict,
            ["Extra"],
            "unlisted_lobe",
        )


def test_readings_of_another_shaft_are_refused_with_both_sets_of_names():
    with pytest.raises(camqc.InputError, match=r'are of A, but the shaft "Twin" has CYL1-INT1, CYL1-EXH1'):
        judge({"A": shaft_readings(TWIN)[LATE]}, TWIN)


def test_a_script_can_judge_a_shaft_or_one_of_its_lobes():
    traces = shaft_readings(TWIN, worn(TWIN, LATE))
    assert camqc.evaluate(traces, TWIN).verdict == "fail"
    assert [camqc.evaluate(traces[name], TWIN).verdict for name in ("CYL1-INT1", LATE)] == ["pass", "fail"]


def test_a_master_shaft_holds_each_lobe_against_its_namesake():
    good = shaft_readings(TWIN, step=0.5)
    shaft = Shaft(
        "Like it",
        master=MasterShaft(good),
        tolerance=tolerance(lift_mm=0.025),
        limits=shaft_limits(lobe_angle_deg=0.5),
    )
    assert judge(shaft_readings(TWIN, turned=200), shaft).verdict == "pass"
    assert judge(shaft_readings(TWIN, late={LATE: 1}), shaft).deciding_lobes == [LATE]
    moved = replace(shaft, master=MasterShaft(good | {LATE: good[LATE].with_info(shaft_zero_deg=-1.0)}))
    assert judge(shaft_readings(TWIN, late={LATE: 1}), moved).verdict == "pass"


def test_the_vw_shaft_against_its_own_first_run(samples, tmp_path):
    part = tmp_path / "vw.toml"
    part.write_text(f"[master]\nfile = '{samples / 'camwerks_r280_run1.cam'}'\n[tolerance]\nlift = 0.3\n")
    runs = [Source.from_file(samples / f"camwerks_r280_run{run}.cam").read_workpiece() for run in (1, 2, 3)]
    shaft = camqc.load_part(part)
    assert [judge(each, shaft).summary for each in runs] == [
        "All 4 lobes pass.",
        "2 of 4 lobes fail: CYL2-EXH1, CYL2-INT1.",
        "All 4 lobes pass.",
    ]


@pytest.mark.parametrize("asked", [{"timing_deg": 0.3}, {"form_at_datum": True}])
def test_a_lobes_own_datum_follows_the_zero_that_was_found_again(asked):
    shaft = twin(cam(limits={"lift_mm": 0.025} | asked, datum_deg=10.0))
    for doubt_deg, turned, verdict in (
        (0.01, 147, "pass"),
        (0.01, 148, "fail"),
        (ZERO_LOST_DEG, 148, "inconclusive"),
    ):
        assert (
            judged(shaft, turned=turned, shaft_zero_deg=137.0, shaft_zero_doubt_deg=doubt_deg).verdict
            == verdict
        )


def test_a_turn_in_which_the_shaft_slipped_fails_nothing():
    lost = {"shaft_zero_doubt_deg": ZERO_LOST_DEG}
    assert judged(TWIN, worn(TWIN, LATE), **lost).verdict == "fail"
    record = judged(TWIN, worn(TWIN, LATE), complete=False, **lost)
    assert (record.verdict, codes(record.first)[0]) == ("inconclusive", "slipped")


def test_a_lobe_worn_flat_is_no_journal_in_a_master_or_beside_a_part():
    traces = shaft_readings(TWIN)
    wiped = Trace(traces[LATE].angle_deg, 0.001 * traces[LATE].lift_mm)
    assert judge(traces | {"CYL3-INT1": wiped}, TWIN).verdict == "inconclusive"
    with pytest.raises(camqc.InputError, match=f'"{LATE}" is worn flat'):
        Shaft("Like it", master=MasterShaft(traces | {LATE: wiped}))


def test_no_lobe_of_a_master_is_lost_to_a_like_name():
    traces = shaft_readings(TWIN, step=10)
    with pytest.raises(camqc.InputError, match="differ only in case, punctuation or unit"):
        Shaft("Like it", master=MasterShaft({"A+": traces[LATE], "A-": traces["CYL1-INT1"]}))


def test_a_pass_against_a_worn_master_says_so():
    traces = shaft_readings(TWIN, worn(TWIN, LATE, 0.2))
    named = {f"{name} (mm)": each for name, each in traces.items()}
    record = judge(traces, Shaft("Like it", master=MasterShaft(named), tolerance=tolerance(lift_mm=0.05)))
    assert (record.verdict, list(record.lobes)) == ("pass", list(traces))
    assert any(each.endswith("lifts 20 % less than CYL1-EXH1, as if worn.") for each in record.rests_on)


def test_twin_lobes_are_taken_on_trust_unless_one_is_a_copy():
    shaft = twin(angles=TWIN_DEG | {"CYL1-INT2": 0})
    traces = shaft_readings(shaft)
    assert (
        "2 lobes have a twin at their angle, and are taken to be the ones named."
        in judge(traces, shaft).rests_on
    )
    assert judge(traces | {"CYL1-INT2": traces["CYL1-INT1"]}, shaft).summary == (
        "CYL1-INT2 has the very readings of CYL1-INT1, as if copied. Measure it."
    )
    assert judged(shaft, noise=0, gauge=0.001).verdict == "pass"  # a design table may well repeat itself

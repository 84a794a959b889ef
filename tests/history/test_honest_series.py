"""Neither a looser part nor measuring again may flatter a chart, its capability or the yield."""

import json
from dataclasses import replace
from datetime import timedelta
from functools import cache
from itertools import permutations

import aqdefreader
import numpy as np
import pytest

from camqc.files.part_writer import part_to_text
from camqc.history.charting.narrowing import Narrowing
from camqc.history.charting.series import part_series
from camqc.history.search import Search
from camqc.history.store import amend
from camqc.inspection.evaluate import evaluate
from camqc.inspection.judge import judge
from camqc.inspection.story import Amendment, Change
from camqc.parts.control import departing, fingerprint
from camqc.parts.departure import Departure
from camqc.statistics.judgement import judgements
from camqc.statistics.points import Points
from camqc.statistics.right_part import candidates, in_use
from camqc.statistics.turns import settle
from camqc.statistics.yields import yield_of_records, yield_of_turns
from tests.cams import bump, cam, lone, readings, wave
from tests.history.records import SHAFT, START, listed, post, shaft_turns
from tests.sprung import sprung

RIGHT = cam(limits={"lift_mm": 0.025})
LOOSE = cam(limits={"lift_mm": 0.2})
ALL, BAD = range(12), 7
DENT = bump(-0.08, 130, 12)


@cache
def _judged(part, number, dented):
    return evaluate(readings(part, DENT if dented else None, step=5, seed=number), part)


def turn(number, part=RIGHT, *, hour=0, dented=None, **info):
    """The n-th turn of a shift, judged so many hours later."""
    found, taken = _judged(part, number, number == BAD if dented is None else dented), at(0, number)
    trace = found.trace.with_info(**{"serial": f"S{number}", "measured_at": taken} | info)
    return replace(found, trace=trace, judged_at=at(hour, number))


def at(hour, minute):
    return START + timedelta(hours=hour, minutes=minute)


def true_ppk():
    sizes = np.array([abs(turn(n).checks[0].error) for n in ALL])
    return (0.025 - sizes.mean()) / (3 * sizes.std(ddof=1))


def lift(history, *inspections, search=None, **more):
    post(*inspections)
    history.sync()
    return part_series(history, search or Search(), **more)["Lift"].one_for_each_cam()


def marked(series):
    return [
        (series.entry(each.turn).serial, each.fault.name, bool(each.left_out))
        for each in series.points.failures
    ]


def yields(series):
    return series.cam_yield.first["pass"], series.cam_yield.final["pass"], series.cam_yield.cams


def change(serial, kind, value=""):
    record_id = next(each.id for each in listed() if each.serial == serial)
    amend(Amendment(record_id, kind, value, "Operator A", "A slip", at(9, 0)))


STORIES = {
    "all again": [(RIGHT, ALL), (LOOSE, [BAD]), (RIGHT, ALL)],
    "the bad one only loosely": [(RIGHT, set(ALL) - {BAD}), (LOOSE, [BAD])],
    "all loosely too": [(RIGHT, ALL), (LOOSE, ALL)],
    "a tight stray": [(RIGHT, ALL), (cam(limits={"lift_mm": 0.01}), [2])],
    "a stray revision": [(RIGHT, ALL), (replace(LOOSE, revision="X"), [BAD])],
    "unsaved": [(RIGHT, ALL), (departing(LOOSE, Departure.UNSAVED), ALL)],
}


@pytest.mark.parametrize("names", [{}, {"serial": ""}, {"serial": "", "measured_at": None}])
@pytest.mark.parametrize("story", STORIES)
def test_the_right_part_wins_in_every_order(story, names):
    steps = [
        [next(judgements(lone(turn(n, part, **names)), f"{step} {n}")) for n in numbers]
        for step, (part, numbers) in enumerate(STORIES[story])
    ]
    for order in permutations(steps):
        judged = [
            each._replace(first_judged_at=(time := each.judged_at + timedelta(hours=hour)), judged_at=time)
            for hour, step in enumerate(order)
            for each in step
        ]
        right = in_use(candidates(judged))
        turns, _ = settle(judged, right)
        points = Points.of("Lift", turns, right, "").one_for_each_cam()
        assert (points.what.limit.upper, points.values.size) == (0.025, 12)
        assert [each.value for each in points.failures] == [pytest.approx(0.08, abs=0.01)]
        assert yield_of_turns(turns).first == {"pass": 11, "fail": 1}


def test_the_twelve_cams_by_the_command(cli):
    post(*map(turn, ALL), turn(BAD, LOOSE, hour=1), *(turn(n, hour=2) for n in ALL))
    found = json.loads(cli("history", "--check", "lift", "--json").out)
    assert (found["ppk"], found["fingerprint"]) == (pytest.approx(true_ppk()), fingerprint(RIGHT))
    assert [(each["serial"], each["fault"]) for each in found["failures"]] == [("S7", "this_check")]
    assert found["yield"]["first_pass"] == found["yield"]["final"] == 11 / 12
    assert f"1 judged by fingerprint {fingerprint(LOOSE)}" in found["notes"][-1]
    text = cli("history", "--check", "lift").out
    assert "11 of 12 (91.6 %)" in text and "S7  failed this check" in text


@pytest.mark.long
def test_two_benches_agree_whichever_sends_first(shared_url, cli, monkeypatch, tmp_path):
    benches = {
        "one": [*(turn(n, hour=2) for n in ALL)],
        "two": [turn(BAD, LOOSE, hour=3), turn(20, serial="S7a")],
    }
    for name, own in benches.items():
        monkeypatch.setenv("CAMQC_HOME", str(tmp_path / name))
        post(*own)
        listed()
    change("S7a", Change.SERIAL, "s7")
    for name in reversed(benches):
        monkeypatch.setenv("CAMQC_HOME", str(tmp_path / name))
        found = json.loads(cli("history", "--check", "lift", "--json").out)
        assert (found["upper"], found["yield"]["first_pass"], found["yield"]["final"]) == (0.025, 11 / 12, 1)


def test_a_repeat_is_the_latest_judgement(history):
    series = lift(history, turn(0), turn(0, hour=1, serial="slip"), turn(0, hour=2))
    assert [each.serial for each in series.entries] == ["S0"]


def test_a_part_file_settles_it_even_if_it_has_judged_none(cli, tmp_path):
    def chart(*arguments):
        return json.loads(cli("history", "--check", "lift", "--json", *arguments).out)

    (file := tmp_path / "right.toml").write_text(part_to_text(RIGHT))
    post(*(turn(n, LOOSE) for n in ALL))
    assert chart()["upper"] == 0.2
    for _ in range(2):
        found = chart("--part", file)
        assert (found["ppk"], found["yield"]["final"]) == (pytest.approx(true_ppk()), 11 / 12)
        post(turn(0, hour=1))
    assert chart("--fingerprint", fingerprint(RIGHT)[:6])["upper"] == 0.025
    assert fingerprint(LOOSE) in cli("history", "--check", "lift", "--fingerprint", "none").err


def test_a_new_revision_starts_afresh_and_a_first_one_does_not(history):
    first, second = replace(RIGHT, revision="A"), replace(LOOSE, revision="B")
    series = lift(history, *map(turn, range(6)), turn(6, first))
    assert (series.issue.revision, series.values.size) == ("A", 7) and "6 judged alike" in series.notes[0]
    series = lift(history, turn(7, first), turn(8, second), turn(9, second), turn(10, first))
    assert (series.issue.revision, series.values.size, series.what.limit.upper) == ("B", 2, 0.2)
    assert f"3 judged by rev. A, fingerprint {fingerprint(first)} (1 failed)" in " ".join(series.notes)
    assert lift(history, search=Search(revision="A")).values.size == 3


def test_a_retake_hides_nothing_even_from_outside_the_search(history):
    post(*map(turn, ALL), turn(20, serial="s7", operator="Night"), turn(21, serial="S7a", operator="Night"))
    change("S7a", Change.SERIAL, "S7")
    series = lift(history)
    assert (series.values.size, yields(series), marked(series)) == (
        12,
        (11, 12, 12),
        [("S7", "THIS_CHECK", True)],
    )
    series = lift(history, search=Search(text="night"))
    assert (yields(series), len(marked(series))) == ((0, 1, 1), 1)
    change("s7", Change.VOID)
    assert "1 voided" in " ".join(lift(history).notes)


def test_only_a_real_turn_is_an_attempt(history):
    spoilt = evaluate(readings(RIGHT, at=np.arange(0, 300, 5), serial="S1", measured_at=at(-1, 0)), RIGHT)
    series = lift(history, spoilt, turn(0), turn(0, hour=1, micrometer_mm=50.0), turn(1), turn(BAD))
    assert (yields(series), series.cam_yield.measured_again) == ((2, 2, 3), 0)
    series = lift(history, turn(30, LOOSE, serial="S7"))
    assert yields(series) == (2, 2, 3) and series.values[-1] > 0.07


def test_a_voided_judgement_leaves_the_other_of_its_readings(history):
    post(turn(BAD), turn(BAD, hour=1, serial="slip"))
    change("slip", Change.VOID)
    assert marked(lift(history)) == [("S7", "THIS_CHECK", False)]


def test_a_failure_of_another_check_or_of_an_unsound_turn_is_marked(history):
    part = cam(limits={"lift_mm": 0.1, "runout_mm": 0.02})
    gap = evaluate(readings(part, bump(1, 130, 12), at=np.arange(0, 300, 5), serial="gap"), part)
    off_base = evaluate(readings(part, bump(0.06, 315, 30), step=5, serial="base", measured_at=START), part)
    series = lift(history, turn(1, part), gap, off_base)
    assert marked(series) == [("base", "OTHER_CHECK", False), ("gap", "THIS_CHECK", True)]


@pytest.mark.parametrize("serial", ["S1", ""])
def test_a_shaft_with_a_retaken_lobe_is_no_first_pass(history, serial):
    good = shaft_turns(1, serial=serial)
    bad = shaft_turns(1, serial=serial, measured_at=START, errors={"CYL1-INT1": bump(-0.2, 40, 12)})
    failed = judge(good | {"CYL1-INT1": bad["CYL1-INT1"]}, SHAFT)
    mended = judge(good | {"CYL1-INT1": good["CYL1-INT1"].with_info(earlier_turns=1)}, SHAFT)
    assert (failed.verdict, mended.verdict) == ("fail", "pass")
    assert yields(lift(history, mended)) == (0, 1, 1)
    series = lift(history, failed, lobe="CYL1-INT1")
    assert series.cam_yield.first == yield_of_records([failed, mended]).first == {"fail": 1}


def test_a_corrected_shaft_is_a_first_turn_from_outside_the_search(history):
    post(judge(shaft_turns(0, serial="", errors={"CYL1-INT1": bump(-0.2, 40, 12)}), SHAFT))
    change("", Change.SERIAL, "S1")
    assert yields(
        lift(history, judge(shaft_turns(1, operator="Night"), SHAFT), search=Search(text="night"))
    ) == (0, 1, 1)


def test_rigs_and_steps_are_pooled_aloud_and_can_be_chosen(history, cli):
    fine = evaluate(readings(RIGHT, step=2, rig="Bench 2", serial="fine"), RIGHT)
    series = lift(history, *(turn(n, rig="Bench 1", rig_id="R-1") for n in range(5)), fine)
    assert series.notes == ("Pooled: 2 rigs, R-1 (5), Bench 2 (1).", "Pooled: 2 steps, 2° (1), 5° (5).")
    assert lift(history, narrowing=Narrowing(step_deg=2)).values.size == 1
    assert len(json.loads(cli("history", "--check", "lift", "--rig", "r-1", "--json").out)["values"]) == 5
    assert "Choose from: 2°, 5°" in cli("history", "--check", "lift", "--step", 1).err
    assert "needs --check" in cli("history", "--rig", "R-1").err


def test_a_gauge_study_knows_one_cam_by_two_spellings(cli):
    post(*(turn(n, serial=f"{'Ss'[n // 3]}{n % 3}") for n in range(6)))
    found = json.loads(cli("gauge-study", "--check", "lift", "--json").out)
    assert (found["parts"], found["trials"], found["simulated"]) == (3, 2, False)


def test_a_jump_speed_is_charted_with_what_the_filter_hides(history):
    part = sprung(3500, limits={"cutoff_upr": 30})
    post(wavy := evaluate(readings(part, wave(0.002, 60), noise=0.001), part))
    history.sync()
    series = part_series(history, Search())["Jump speed"]
    assert wavy.checks[0].error > 3800 and series.values == pytest.approx([3158], rel=0.02)
    assert [each.fault.name for each in series.points.failures] == ["UNDECIDED"]


@pytest.mark.long
def test_q_das_gives_camqcs_ppk(cli, tmp_path):
    post(*(turn(n, dented=False) for n in range(40)))
    post(turn(41, dented=True, serial="S3", measured_at=at(-1, 0)), turn(5, LOOSE, hour=1))
    cli("history", "--export", tmp_path / "cams.dfq")
    own = json.loads(cli("history", "--check", "lift", "--json").out)
    found = aqdefreader.read_dfq_file(str(tmp_path / "cams.dfq")).get_part(0).get_characteristics()
    assert [each.get_data("K2002") for each in found] == ["Lift", "Lift", "Lift, charted"]
    values = np.array([float(each.value) for each in found[-1].get_measurements() if each.attribute == 0])
    ppk = (float(found[-1].get_data("K2111")) - values.mean()) / (3 * values.std(ddof=1))
    assert (values.size, ppk) == (40, pytest.approx(own["ppk"], rel=1e-5))
    assert (float(found[-1].get_data("K2110")), found[-1].get_data("K2120")) == (0, 2)

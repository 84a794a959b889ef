"""Charts and gauge studies follow one lobe, and pool only lobes that are alike."""

import json
from dataclasses import replace

import numpy as np
import pytest

from camqc.history.charting import series
from camqc.history.charting.series import part_series
from camqc.history.codec import to_document
from camqc.history.search import Search
from camqc.inspection.judge import judge
from camqc.parts.bearings import BearingJournal, Mounting
from camqc.parts.tolerance import Limit
from camqc.readings.trace import ZERO_LOST_DEG
from camqc.statistics.characteristic import Characteristic
from camqc.units import DisplayUnits
from tests.cams import tolerance
from tests.history.records import SHAFT, drifting_shafts, inspected, post, shaft_turns
from tests.shafts import shaft_limits, twin

LOBES = ("CYL1-EXH1", "CYL1-INT1", "CYL2-EXH1", "CYL2-INT1")
DRIFT_DEG = 0.12 * np.arange(6)
EVERY_LIMIT = replace(
    SHAFT,
    base_radius_mm=20.0,
    height_mm=1.0,
    listed_journals=tuple(BearingJournal(name, diameter_mm=40.0) for name in ("Front", "Middle", "Rear")),
    tolerance=tolerance(duration_deg=2, base_radius_mm=0.1),
    limits=shaft_limits(
        **dict.fromkeys(("lobe_angle_deg", "separation_deg", "centreline_deg", "events_deg"), 1),
        **dict.fromkeys(("journal_runout_mm", "roundness_mm", "bend_mm", "diameter_mm"), 0.02),
    ),
)


def charted(history, *records, **choice):
    post(*records)
    history.sync()
    return part_series(history, Search(), **choice)


def test_a_drifting_lobe_is_followed_past_the_most_that_one_query_takes(either, monkeypatch):
    monkeypatch.setattr(series, "MOST_INSPECTIONS", 12)  # two shafts' worth
    angle = charted(either, *drifting_shafts(), lobe="cylinder 2 exhaust")["Lobe angle"]
    assert (angle.lobe, angle.notes) == ("CYL2-EXH1", ())
    assert angle.values == pytest.approx(DRIFT_DEG, abs=0.02)


def test_only_like_lobes_are_offered_together(history):
    every = charted(history, *drifting_shafts())
    assert {name: (each.lobe, each.lobes) for name, each in every.items()} == {
        "Lift": ("CYL1-EXH1", ("all intakes", "all exhausts", *LOBES)),
        "Lobe angle": ("CYL1-EXH1", ("CYL1-EXH1", "CYL2-EXH1", "CYL2-INT1")),
        "Lobe separation": ("all", ("all", "all exhausts", "CYL1-EXH1", "CYL2-EXH1")),
        "Roundness": ("all", ("all", "Front", "Rear")),
    }
    intakes = charted(history, newest=2, lobe="intakes")["Lift"].one_for_each_cam()
    assert [each.label for each in intakes.entries] == [f"S{n} CYL{c}-INT1" for n in (4, 5) for c in (1, 2)]
    assert "tend to be alike" in intakes.notes[0]


def test_a_tighter_limit_on_one_lobe_keeps_it_apart(history):
    first, *others = twin().listed
    tight = replace(first, part=replace(first.part, tolerance=tolerance(lift_mm=0.02)))
    shaft = replace(twin(), listed=(tight, *others))
    assert charted(history, judge(shaft_turns(0, shaft), shaft))["Lift"].lobes == ("all exhausts", *LOBES)


def test_plain_cams_have_no_lobe_to_choose(history):
    lift = charted(history, inspected(0), inspected(1, lobe="Column B"), lobe="CYL1-INT1")["Lift"]
    assert (lift.lobe, lift.lobes, lift.values.size) == ("", (), 2)


def test_journals_that_read_alike_are_not_taken_for_one_judged_twice(history):
    turns = shaft_turns()
    roundness = charted(history, judge(turns | {"Rear": turns["Front"]}, SHAFT))["Roundness"]
    assert (roundness.values.size, roundness.notes) == (2, ())


def test_values_that_rest_on_something_missing_are_left_out(history):
    def without(number, name):
        return judge({key: each for key, each in shaft_turns(number).items() if key != name}, SHAFT)

    lost = judge(shaft_turns(3, shaft_zero_doubt_deg=ZERO_LOST_DEG), SHAFT)
    every = charted(history, drifting_shafts()[0], without(1, "CYL1-INT1"), without(2, "Rear"), lost)
    assert [each.serial for each in every["Lobe angle"].entries] == ["S0"]
    assert [each.serial for each in every["Lift"].entries] == ["S0", "S1", "S3"]
    assert "2 in which this check could not be measured" in every["Lobe angle"].notes[0]


@pytest.fixture(scope="module")
def usual():
    return judge(shaft_turns(0, EVERY_LIMIT, micrometer_mm=40.0), EVERY_LIMIT)


def test_each_new_check_has_its_unit_and_its_sides(usual):
    checks = [*usual.lobes["CYL2-EXH1"].checks[1:], *usual.lobes["Middle"].checks]
    assert {
        Characteristic.of(each.name, each.kind, each.limit).caption(DisplayUnits("in")) for each in checks
    } == {
        *(f"{name}, signed error (° crank)" for name in ("Duration", "Centreline", "Opening", "Closing")),
        *(f"{name}, signed error (°)" for name in ("Lobe angle", "Lobe separation")),
        *(f"{name}, signed error (in)" for name in ("Base radius", "Diameter")),
        *(f"{name}, size (in)" for name in ("Runout", "Roundness", "Bend")),
    }


ANGLES = {"Lobe angle", "Lobe separation", "Centreline", "Opening", "Closing"}
MOVED = tuple(replace(each, angle_deg=163) if each.name == "CYL2-EXH1" else each for each in SHAFT.listed)
LARGER = tuple(replace(each, diameter_mm=41.0) for each in EVERY_LIMIT.listed_journals)
OF_A_JOURNAL = {"Runout", "Roundness", "Bend"}


@pytest.mark.parametrize(
    ("change", "restarted"),
    [
        ({"listed": MOVED}, ANGLES),
        ({"height_mm": 1.27}, {"Duration", "Opening", "Closing"}),
        ({"base_radius_mm": 21.0}, {"Base radius"}),
        ({"listed_journals": LARGER}, {"Diameter", *OF_A_JOURNAL}),
        (
            {"mounting": Mounting(v_angle_deg=90.0)},
            {"Lift", "Duration", "Base radius", *ANGLES, *OF_A_JOURNAL},
        ),
        (
            {"mounting": Mounting(datum_journals=("Front", "Middle"))},
            {"Lift", "Duration", "Base radius", *ANGLES, *OF_A_JOURNAL},
        ),
        ({"limits": replace(EVERY_LIMIT.limits, lobe_angle_deg=Limit.either_side(2))}, set()),
    ],
)
def test_a_change_of_the_drawing_restarts_the_charts_that_it_touches(usual, change, restarted):
    def bases(record):
        lobes = to_document(record).lobes
        return {
            (each["name"], each["basis"])
            for name in ("CYL2-EXH1", "Middle")
            for each in lobes[name]["index"]["checks"]
        }

    shaft = replace(EVERY_LIMIT, **change)
    lobes = {name: replace(each, part=shaft.parts[name]) for name, each in usual.lobes.items()}
    assert {name for name, _ in bases(replace(usual, lobes=lobes, shaft=shaft)) - bases(usual)} == restarted


def test_the_command_follows_a_lobe_and_never_picks_one(cli):
    post(*drifting_shafts())
    found = json.loads(cli("history", "--check", "lobe_angle", "--lobe", "cyl2 exh1", "--json").out)
    assert (found["lobe"], found["unit"]) == ("CYL2-EXH1", "deg")
    assert found["values"] == pytest.approx(DRIFT_DEG, abs=0.02)
    assert cli("history", "--check", "lift", "--lobe", "intakes").out.startswith("Twin, all intakes: Lift")
    for arguments, words in (
        (["--check", "lift"], "Give --lobe with one of: all intakes, all exhausts, CYL1-EXH1"),
        (["--check", "lift", "--lobe", "all"], "nor a group with one nominal"),
        (["--lobe", "Front"], "needs --check"),
    ):
        ran = cli("history", *arguments)
        assert (ran.status, ran.out) == (2, "") and words in ran.err


def test_in_a_gauge_study_each_like_lobe_is_a_part(cli):
    for n in range(4):
        turns = shaft_turns(n, serial="GRR", operator=f"Operator {'AB'[n // 2]}", late={"CYL2-EXH1": 0.3})
        post(judge(turns, SHAFT))
    study = json.loads(cli("gauge-study", "--check", "lobe separation", "--lobe", "exhausts", "--json").out)
    assert (study["parts"], study["operators"], study["trials"], study["tolerance"]) == (2, 2, 2, 1.0)
    sigmas = {each["name"]: each["sigma"] for each in study["components"]}
    assert sigmas["Part to part"] == pytest.approx(0.3 / 2**0.5, abs=0.02)
    assert "cannot be pooled" in cli("gauge-study", "--check", "lift").err

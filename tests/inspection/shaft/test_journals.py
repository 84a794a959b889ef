"""The readings here come from contact between polygons, and share no formula with the verdict."""

from dataclasses import replace

import numpy as np
import pytest

from camqc.inspection.judge import judge
from camqc.inspection.shaft.datum_axis import unseen_orders, v_block_gains
from camqc.kinematics.follower import Follower
from camqc.parts.bearings import BearingJournal, Mounting
from camqc.parts.master import MasterShaft
from camqc.parts.shaft import ListedLobe, Shaft
from camqc.readings.trace import Trace
from tests.cams import cam, check, tolerance
from tests.shafts import shaft_limits

ROLLER, FLAT = Follower("roller", 8), Follower("flat")
LOBE = cam(spans=(90, 0, 90, 180), limits={"lift_mm": 0.01}, base_radius_mm=20.0, follower=ROLLER)
ANGLE_DEG = np.arange(0.0, 361.0, 2.0)
TURNED = np.exp(1j * np.radians(ANGLE_DEG))[:, None]
AROUND = np.exp(2j * np.pi * np.arange(2880) / 2880)
PLACES_MM = {"Front": 0.0, "Lobe": 50.0, "Middle": 100.0, "Rear": 200.0}
JOURNALS = tuple(
    BearingJournal(name, diameter_mm=50.0, position_mm=PLACES_MM[name])
    for name in ("Front", "Middle", "Rear")
)


def shaft(lobe=LOBE, mounting=None, journals=JOURNALS, position_mm=50.0, **limits):
    listed = (ListedLobe("Lobe", lobe, position_mm=position_mm),)
    return Shaft(
        "Test",
        listed,
        listed_journals=journals,
        mounting=Mounting(**mounting or {}),
        limits=shaft_limits(**limits),
    )


def journal(radius_mm=25.0, **orders):
    """`o3=(0.002, 40)` is 2 µm of order 3 at 40°."""
    waves = [
        size * np.cos(int(key[1:]) * (np.angle(AROUND) - np.radians(at)))
        for key, (size, at) in orders.items()
    ]
    return (radius_mm + sum(waves)) * AROUND


def read(points, centre=0.0, tip=ROLLER, seed=0, noise=0.0002):
    """The highest place at which the tip touches. `centre` is where the shaft is at each station."""
    moved = points * TURNED + np.reshape(centre, (-1, 1))
    if tip is FLAT:
        height = moved.imag.max(axis=1)
    else:
        across = tip.radius_mm**2 - moved.real**2
        height = np.where(across > 0, moved.imag + np.sqrt(np.abs(across)), -np.inf).max(axis=1)
    return Trace(ANGLE_DEG, height + np.random.default_rng(seed).normal(0, noise, height.size)).with_info(
        probe=tip
    )


def seated(points, included_deg):
    """Where the centre of a journal comes to rest in a V."""
    walls = np.exp(1j * np.radians([-90 - (90 - included_deg / 2), -90 + (90 - included_deg / 2)]))
    reach = np.array([(points * TURNED / wall).real.max(axis=1) for wall in walls])
    x, y = np.linalg.solve(np.column_stack([walls.real, walls.imag]), 25.0 - reach)
    return x + 1j * y


def between_centres(front, rear, *, lobe=LOBE, bend=0.0, forms=None, tip=ROLLER):
    """`front` and `rear` are where the end journals' centres lie on the shaft."""
    shapes = dict.fromkeys(PLACES_MM, journal()) | {"Lobe": lobe.outline(7200).point_mm} | (forms or {})
    return {
        name: read(
            shapes[name] + front + (rear - front) * at / 200 + bend * (name == "Middle"),
            tip=tip,
            seed=int(at),
        )
        for name, at in PLACES_MM.items()
    }


def on_blocks(included_deg, front, rear, bend=0.0):
    shapes = {"Front": front, "Lobe": LOBE.outline(7200).point_mm, "Middle": journal() + bend, "Rear": rear}
    first, last = seated(front, included_deg), seated(rear, included_deg)
    return {
        name: read(shapes[name], first + (last - first) * at / 200, seed=int(at))
        for name, at in PLACES_MM.items()
    }


def worst_um(record):
    return 1000 * abs(check(record.lobes["Lobe"], "Lift").error)


def test_between_centres_a_lobe_is_taken_about_the_journals_axis():
    """A 50 µm offset reads as up to 52.04 µm; taking off the journal's wave alone would leave 19.49."""
    offset = 0.05j * np.exp(-1j * np.radians(135))
    traces = between_centres(offset, offset)
    centred = read(LOBE.outline(7200).point_mm, seed=50)
    assert 1000 * np.abs(traces["Lobe"].lift_mm - centred.lift_mm).max() == pytest.approx(52.04, abs=0.1)
    record = judge(traces, shaft())
    assert (record.verdict, worst_um(record) < 1) == ("pass", True)
    assert judge(traces, shaft(mounting={"datum_journals": ()})).verdict == "fail"


def test_the_axis_is_a_line_from_one_datum_to_the_other():
    traces = between_centres(0.06, -0.04j)
    assert worst_um(judge(traces, shaft())) < 1
    assert judge(traces, shaft(position_mm=None)).verdict == "inconclusive"


def test_a_flat_probe_needs_only_the_wave():
    lobe = replace(LOBE, follower=FLAT, base_radius_mm=30.0)
    assert worst_um(judge(between_centres(0.05, 0.05j, lobe=lobe, tip=FLAT), shaft(lobe))) < 1


def test_a_lobe_that_is_off_the_journals_axis_still_fails():
    forms = {"Lobe": LOBE.outline(7200).point_mm + 0.03j}
    assert judge(between_centres(0.05, 0.05, forms=forms), shaft()).deciding_lobes == ["Lobe"]


def test_a_journals_lobing_does_not_move_a_shaft_on_centres():
    record = judge(
        between_centres(0.02, 0.02, forms={"Front": journal(o3=(0.02, 0))}), shaft(roundness_mm=0.01)
    )
    assert record.summary == "1 of 3 journals fails: Front."
    assert check(record.lobes["Front"], "Roundness").error == pytest.approx(0.04, abs=0.001)
    assert worst_um(record) < 1


def test_bend_is_the_middle_journals_distance_from_that_axis():
    record = judge(between_centres(0.05, -0.03, bend=0.015j), shaft(bend_mm=0.01, journal_runout_mm=0.04))
    bend, runout = (check(record.lobes["Middle"], name) for name in ("Bend", "Runout"))
    assert (bend.error, runout.error) == pytest.approx((0.015, 0.03), abs=0.001)
    assert (bend.outcome, runout.outcome, (bend.angle_deg + 180) % 360) == (
        "fail",
        "pass",
        pytest.approx(180, abs=1),
    )


def test_without_a_datum_journal_a_good_lobe_is_not_failed():
    traces = between_centres(0.04, 0.04)
    del traces["Rear"]
    record = judge(traces, shaft(journal_runout_mm=0.02))
    assert set(record.outcomes.values()) == {"inconclusive", None}


def test_a_master_is_taken_about_its_own_journals_too():
    master = MasterShaft(between_centres(0.05, 0.03j))
    like_it = Shaft(
        "Like it",
        (ListedLobe("Lobe", position_mm=50.0),),
        master=master,
        listed_journals=JOURNALS,
        tolerance=tolerance(lift_mm=0.01),
        base_radius_mm=20.0,
    )
    turned = {
        name: Trace(each.angle_deg + 70, each.lift_mm, info=each.info)
        for name, each in between_centres(-0.04j, 0.02).items()
    }
    assert worst_um(judge(turned, like_it)) < 1.5
    assert list(Shaft("Unlisted", master=master).journals) == ["Front", "Middle", "Rear"]


@pytest.mark.parametrize(
    ("included_deg", "shown"),
    [
        (90, [1, 2, -0.414, 2, 1, 0, 2.414, 0]),
        (120, [1.577, 1, 0.423, 2, -0.155, 2, 0.423, 1]),
        (60, [0, 3, 0, 0, 3, 0, 0, 3]),
    ],
)
def test_the_published_factors_of_a_v_block(included_deg, shown):
    assert 1 + v_block_gains(np.arange(2.0, 10.0), included_deg)[0] == pytest.approx(shown, abs=5e-4)
    assert [each for each in unseen_orders(included_deg) if each < 10] == [
        order for order, factor in enumerate(shown, 2) if abs(factor) < 0.2
    ]


@pytest.mark.parametrize("included_deg", [90, 120])
def test_on_v_blocks_the_journals_lobing_is_taken_out_of_the_lobes(included_deg):
    front, rear = journal(o2=(0.01, 10), o3=(0.012, 50)), journal(o2=(0.008, 70), o5=(0.004, 0))
    traces = on_blocks(included_deg, front, rear, bend=0.01)
    record = judge(traces, shaft(mounting={"v_angle_deg": included_deg}, roundness_mm=0.05, bend_mm=0.02))
    assert worst_um(record) < 1.2 < 8 < worst_um(judge(traces, shaft()))
    assert check(record.lobes["Middle"], "Bend").error == pytest.approx(0.01, abs=0.0005)
    assert check(record.lobes["Middle"], "Roundness").error < 0.002


def test_a_journal_in_its_v_is_judged_by_its_own_form():
    """A 90° V shows three lobes doubled."""
    traces = on_blocks(90, journal(o3=(0.004, 0)), journal())
    assert np.ptp(traces["Front"].lift_mm) == pytest.approx(0.016, abs=0.001)
    record = judge(traces, shaft(mounting={"v_angle_deg": 90}, roundness_mm=0.015))
    assert check(record.lobes["Front"], "Roundness").error == pytest.approx(0.008, abs=0.001)
    assert record.verdict == "pass"
    assert "In a 90° V, a journal's lobing of order 7, 9 does not show." in record.rests_on


def test_an_oval_journal_cannot_pass_in_a_v_that_hides_it():
    record = judge(
        on_blocks(60, journal(o2=(0.02, 0)), journal()),
        shaft(mounting={"v_angle_deg": 60}, roundness_mm=0.01),
    )
    assert check(record.lobes["Front"], "Roundness").outcome == "inconclusive"
    assert record.lobes["Lobe"].verdict == "inconclusive"


def test_a_gauge_that_never_moves_shows_no_journal_to_be_good():
    traces = between_centres(0, 0) | {"Middle": Trace(ANGLE_DEG, 0 * ANGLE_DEG)}
    assert judge(traces, shaft(journal_runout_mm=0.02)).summary == "1 of 3 journals is undecided: Middle."


@pytest.mark.parametrize(("under_mm", "verdict"), [(0.0, "pass"), (1.0, "fail"), (0.06, "fail")])
def test_a_journal_of_known_size_gives_the_base_radius(under_mm, verdict):
    lobe = replace(LOBE, tolerance=tolerance(lift_mm=0.01, base_radius_mm=0.05))
    traces = between_centres(0.03, 0.01j, lobe=replace(lobe, base_radius_mm=20 - under_mm))
    record = judge(traces, shaft(lobe, {"size_from": "Front"}))
    assert check(record.first, "Base radius").error == pytest.approx(-under_mm, abs=0.001)
    assert record.verdict == verdict


def test_a_journals_micrometer_reading_replaces_its_drawn_size_and_is_checked():
    lobe = replace(LOBE, tolerance=tolerance(lift_mm=0.01, base_radius_mm=0.05))
    traces = between_centres(0, 0, forms={"Front": journal(24.9)})
    traces["Front"] = traces["Front"].with_info(micrometer_mm=49.8)
    record = judge(traces, shaft(lobe, {"size_from": "Front"}, diameter_mm=0.02))
    assert check(record.first, "Base radius").error == pytest.approx(0, abs=0.001)
    assert [record.outcomes[name] for name in ("Front", "Rear")] == ["fail", "inconclusive"]


def test_a_speck_on_a_datum_journal_fails_only_that_journal():
    traces = between_centres(0.02, 0.02)
    angle_deg, lift_mm = traces["Front"].as_taken()
    traces["Front"] = Trace(angle_deg, lift_mm + 2.0 * (angle_deg == 100), info=traces["Front"].info)
    assert judge(traces, shaft(journal_runout_mm=0.02)).summary == "1 of 3 journals fails: Front."


def test_journals_with_no_limits_are_not_said_to_pass_and_cannot_be_grossly_out():
    record = judge(between_centres(0, 0, bend=0.02), shaft())
    assert record.summary == "The lobe passes."
    assert "Journals have no limit on runout; only over 0.1 mm would be noticed." in record.rests_on
    bent = judge(between_centres(0, 0, bend=0.15), shaft())
    assert bent.lobes["Middle"].summary.endswith("no limit on it. Add journal_runout under [tolerance].")
    undersize = between_centres(0, 0)
    undersize["Middle"] = undersize["Middle"].with_info(micrometer_mm=49.0)
    assert [bent.verdict, judge(undersize, shaft()).verdict] == ["inconclusive"] * 2

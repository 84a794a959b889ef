from dataclasses import replace

import numpy as np
import pytest

from camqc.analysis.card_request import CardRequest
from camqc.analysis.cylinders import firing_order
from camqc.errors import InputError
from camqc.files.traces import Source
from camqc.inspection.judge import judge
from camqc.parts.card import Card, CardAngle, CardValve
from camqc.parts.engine import Engine
from camqc.parts.shaft import Shaft, ShaftLimits
from camqc.parts.tolerance import CheckKind, Limit
from camqc.readings.trace import Trace
from camqc.reports.card_notes import card_notes, card_warnings
from camqc.reports.measured_card import readings_card, record_card
from camqc.units import DisplayUnits
from tests.cams import cam, readings, tolerance
from tests.published_cards import CARDS, HEIGHT_MM, ground_to
from tests.shafts import CARD, shaft_readings, twin

WEB_CAM, BP285 = CARDS["Web Cam 81-651"], CARDS["Piper BP285"]
TWIN = ground_to(BP285, (0, 270), step=2)


def figures(card, *lobes):
    return {angle.replace(" ", "_"): deg for angle, deg in card.angles_deg(*lobes).items()}


def said(card):
    return " ".join(card_warnings(card, DisplayUnits()) + card_notes(card, DisplayUnits()))


def as_part(published, **more):
    valves = {
        "intake": CardValve(
            opens_deg=published.intake_opens, closes_deg=published.intake_closes, lift_mm=9.144
        ),
        "exhaust": CardValve(
            opens_deg=published.exhaust_opens, closes_deg=published.exhaust_closes, lift_mm=9.144
        ),
    }
    card = Card(height_mm=HEIGHT_MM, keyway_deg=more.pop("keyway_deg", 0.0), **valves)
    return Shaft("Card", card=card, tolerance=tolerance(duration_deg=2, peak_lift_mm=0.05), **more)


@pytest.mark.parametrize("name", CARDS)
def test_a_published_card_is_reproduced_with_and_without_a_part(name):
    published = CARDS[name]
    traces = ground_to(published)
    for card in (
        readings_card(traces, CardRequest(intake_centreline_deg=published.intake_centreline)),
        readings_card(traces, CardRequest(advance_deg=published.advance)),
        record_card(judge(traces, as_part(published))),
        record_card(judge(traces, as_part(published, datum_deg=71.0, keyway_deg=30.0))),
    ):
        assert figures(card) == pytest.approx(published._asdict(), abs=0.5)


def test_a_keyway_measures_the_advance_that_a_card_only_states():
    early = ground_to(WEB_CAM, fires_deg=38.0)
    keyed, unkeyed = (record_card(judge(early, as_part(WEB_CAM, datum_deg=each))) for each in (41.0, None))
    assert (figures(keyed)["advance"], figures(unkeyed)["advance"]) == pytest.approx((3.5, -2.5), abs=0.2)
    assert "keyway" in said(keyed) and "not measured" in said(unkeyed)


def test_with_nothing_stated_the_cam_is_straight_up():
    card = readings_card(TWIN)
    found = figures(card, card.cylinders[1])
    assert (found["intake_centreline"], found["advance"]) == pytest.approx((109, 0), abs=0.2)
    assert "straight up" in said(card)


def test_the_peak_of_a_lopsided_lobe_is_not_its_centreline():
    card = readings_card(TWIN, CardRequest(intake_centreline_deg=105))
    assert card.peak_deg(card.lobes["CYL1-INT1"]) == pytest.approx(105 - 0.04 * 276, abs=1.5)


def test_through_a_rocker():
    lobe = cam("polynomial-345", (75, 0, 75, 210))
    trace = readings(lobe, noise=0, step=1)
    request = CardRequest((1.27,), rocker_ratio={"intake": 1.5}, lash_mm={"intake": 0.4})
    (found,) = readings_card({"": Trace(trace.angle_deg, 0.8 * trace.lift_mm)}, request).lobes.values()
    assert found.valve.lift_mm == pytest.approx(11.6, abs=0.001)
    durations = found.duration_deg(1.27), *found.valve.durations_deg, found.valve.seat_duration_deg
    assert durations == pytest.approx((210.99, 215.63, 251.14), abs=0.02)


def test_the_ford_z303_s_valve_lift():
    trace = readings(cam(spans=(75, 0, 75, 210)), noise=0, step=2)
    lobe = {"intake": Trace(trace.angle_deg, trace.lift_mm * 0.345 * 2.54)}
    card = readings_card(lobe, CardRequest(rocker_ratio={"intake": 1.6}))
    assert card.lobes["intake"].valve.lift_mm / 25.4 == pytest.approx(0.552, abs=1e-4)


@pytest.mark.parametrize(
    ("peaks_deg", "order", "lifters_deg"),
    [
        ((0, 270, 90, 180), (1, 3, 4, 2), 0),
        ((0, 240, 120, 300, 60, 180), (1, 5, 3, 6, 2, 4), 0),
        ((0, 45, 135, 180, 225, 270, 270, 135), (1, 8, 4, 3, 6, 5, 7, 2), 90),
        ((0, 225, 315, 0, 225, 270, 90, 135), (1, 8, 7, 2, 6, 5, 4, 3), 90),
    ],
)
def test_lobes_show_their_firing_order_and_each_cylinder_its_events(peaks_deg, order, lifters_deg):
    card = readings_card(ground_to(BP285, peaks_deg, step=3), CardRequest(advance_deg=4))
    assert card.firing_order == (order, lifters_deg)
    assert figures(card, card.cylinders[len(order)]) == pytest.approx(BP285._asdict(), abs=0.5)


@pytest.mark.parametrize("peaks_deg", [(0, 270), (0, 300, 90, 180), (0, 45, 135, 180)])
def test_no_firing_order_is_made_up(peaks_deg):
    assert firing_order(dict(enumerate(peaks_deg, 1))) is None


def test_unevenly_spaced_cylinders_are_each_timed_by_themselves():
    card = readings_card(ground_to(BP285, (0, 157.5), step=2), CardRequest(intake_centreline_deg=105))
    assert card.spacing_deg[2] == pytest.approx(157.5, abs=0.1)
    assert figures(card, card.cylinders[2])["intake_centreline"] == pytest.approx(105)
    assert "each cylinder" in said(card)


def test_a_part_shows_a_misplaced_cylinder_in_its_events():
    shaft = twin()
    card = record_card(judge(shaft_readings(shaft, late={"CYL2-INT1": 15, "CYL2-EXH1": 15}, step=2), shaft))
    assert figures(card, card.cylinders[2])["advance"] == pytest.approx(-30, abs=0.1)


def test_a_shaft_turned_backwards_gets_no_events():
    card = readings_card({name: Trace(-each.angle_deg, each.lift_mm) for name, each in TWIN.items()})
    assert "turned backwards" in said(card)
    assert set(figures(card)) == {"intake_duration", "exhaust_duration", "lobe_separation", "overlap"}
    assert figures(card)["lobe_separation"] == pytest.approx(109, abs=0.1)


def test_a_zero_that_was_found_again_is_allowed_for_and_a_lost_one_gives_no_angle():
    slipped, lost = TWIN["CYL1-EXH1"], TWIN["CYL2-EXH1"]
    traces = TWIN | {
        "CYL1-EXH1": Trace(slipped.angle_deg + 20, slipped.lift_mm).with_info(shaft_zero_deg=20.0),
        "CYL2-EXH1": lost.with_info(shaft_zero_doubt_deg=180.0),
    }
    card = readings_card(traces)
    assert figures(card, card.cylinders[1])["lobe_separation"] == pytest.approx(109, abs=0.1)
    assert not {"lobe_separation", "exhaust_opens"} & set(figures(card, card.cylinders[2]))
    assert not any("CYL2-EXH1" in pair for pair in card.separations_deg(traces))
    assert "zero was lost before CYL2-EXH1" in said(card)


def test_a_lone_lobe_has_events_only_with_its_centreline():
    lone = {"": TWIN["CYL1-INT1"]}
    assert figures(readings_card(lone)) == {}
    timed = figures(readings_card(lone, CardRequest(intake_centreline_deg=105)))
    assert (timed["intake_opens"], timed["intake_closes"]) == pytest.approx((33, 63), abs=0.3)


def test_a_journal_is_no_lobe_but_a_wiped_lobe_is_named():
    flat = Trace(np.arange(0, 360, 2), np.random.default_rng(0).normal(0, 0.002, 180))
    card = readings_card(TWIN | {"Front": flat, "CYL2-INT1": flat, "CYL3-INT1": Trace([], [])})
    assert (len(card.lobes), card.shapeless, card.empty) == (3, ("CYL2-INT1",), ("CYL3-INT1",))


def test_a_mean_does_not_hide_a_worn_lobe():
    whole = TWIN["CYL2-INT1"]
    card = readings_card(TWIN | {"CYL2-INT1": Trace(whole.angle_deg, 0.8 * whole.lift_mm)})
    assert "CYL2-INT1 lifts 1.8" in said(card) and "differ" not in said(readings_card(TWIN))


def test_the_card_agrees_with_the_checks():
    limits = ShaftLimits(separation_deg=Limit.either_side(1), events_deg=Limit.either_side(3))
    ground = WEB_CAM._replace(exhaust_opens=50.0, exhaust_closes=17.7)
    record = judge(ground_to(ground), as_part(WEB_CAM, limits=limits))
    errors = {check.kind: check.error for check in record.lobes["CYL1-EXH1"].checks}
    card = record_card(record)
    assert card.lobes["CYL1-EXH1"].figures.lift_mm == pytest.approx(9.144 + errors[CheckKind.PEAK_LIFT])
    for angle, kind, sign in (
        (CardAngle.EXHAUST_DURATION, CheckKind.DURATION, 1),
        (CardAngle.SEPARATION, CheckKind.SEPARATION, 1),
        (CardAngle.EXHAUST_OPENS, CheckKind.OPENING, -1),
        (CardAngle.EXHAUST_CLOSES, CheckKind.CLOSING, 1),
    ):
        meant = getattr(WEB_CAM, angle.replace(" ", "_"))
        assert card.angles_deg()[angle] == pytest.approx(meant + sign * errors[kind], abs=0.005)


def test_the_wrong_part_does_not_change_what_was_measured():
    card = record_card(judge(ground_to(WEB_CAM), cam()), CardRequest(advance_deg=-2.5))
    assert figures(card) == pytest.approx(WEB_CAM._asdict(), abs=0.5)


def test_two_runs_of_a_measured_shaft_agree_on_its_card(samples):
    first, third = (
        readings_card(Source.from_file(samples / f"camwerks_r280_run{run}.cam").read_workpiece())
        for run in (1, 3)
    )
    assert figures(first) == pytest.approx(figures(third), abs=2.5)
    assert first.spacing_deg[2] == pytest.approx(270, abs=1.5)


@pytest.mark.parametrize(
    "wrong",
    [
        {"heights_mm": (0.0,)},
        {"intake_centreline_deg": 470},
        {"rocker_ratio": {"intake": 0}},
        {"lash_mm": {"intake": -1}},
    ],
)
def test_a_request_that_makes_no_sense_is_refused(wrong):
    with pytest.raises(InputError):
        CardRequest(**wrong)


def test_a_shaft_held_against_another_engine_still_shows_its_own_separation():
    four = shaft_readings(CARD, step=3)
    card = record_card(judge(four, replace(CARD, card=replace(CARD.card, engine=Engine((1, 2, 4, 3))))))
    assert card.angles_deg()[CardAngle.SEPARATION] == pytest.approx(110, abs=0.1)

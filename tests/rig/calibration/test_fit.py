import re
from dataclasses import replace

import numpy as np
import pytest

from camqc.errors import InputError
from camqc.kinematics.follower import Follower
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.readings.accuracy import Accuracy
from camqc.readings.trace import Trace
from camqc.rig.calibration import advice
from camqc.rig.calibration.cam import Cam, Taken
from camqc.rig.calibration.check import change_since
from tests.cams import cam, readings
from tests.rig.calibration.benches import (
    BALL,
    EVEN,
    PART,
    UNEVEN,
    angle_left_deg,
    bad_form,
    belt_bench,
    encoder_bench,
    fitted,
    hand_bench,
    later_turn,
)

LOPSIDED = cam("harmonic", (70, 20, 130, 140), base_radius_mm=23.5, follower=BALL)


def lobed(count):
    lobe = [Segment(kind, 120 / count, 8 / count, "cycloidal") for kind in ("rise", "fall")]
    return Part("Lobed", (*lobe, Segment("dwell", 120 / count)) * count, base_radius_mm=23.5, follower=BALL)


def covered(bench, calibration):
    return np.mean(
        [np.abs(error) <= doubt for error, doubt in (later_turn(bench, calibration) for _ in "abc")]
    )


def warnings(found):
    return " ".join(advice.warnings(found))


@pytest.fixture(scope="module")
def usual():
    bench = encoder_bench(1)
    return bench, fitted(bench.turns(form=bad_form))


def test_six_turns_of_a_bad_cam_find_the_rig(usual):
    bench, found = usual
    made = found.calibration
    assert angle_left_deg(bench, made).std() < 0.011
    assert abs(made.stem_offset_mm - bench.stem_mm) < 2 * made.stem_uncertainty_mm < 0.03
    assert (made.radius_mm, made.play_deg, len(made.angle_deg)) == (25, 0, 4)
    assert 0.0018 < made.leftover_mm < 0.003 and found.doubt_mm < 0.007
    assert warnings(found).startswith("This cam is symmetrical") and warnings(found).endswith("may pass.")


def test_uncertainties_are_neither_short_nor_inflated_with_even_clampings():
    scores, shares = [], []
    for seed in range(4):
        bench = encoder_bench(seed)
        found = fitted(bench.turns(clampings=EVEN, step=5))
        stated_deg = np.linalg.norm([wave.uncertainty for wave in found.calibration.angle_deg])
        scores.append(angle_left_deg(bench, found.calibration).std() / stated_deg)
        shares.append(covered(bench, found.calibration))
        assert "hide part of the angle's error of order 3" in warnings(found)
    assert 0.65 < np.sqrt(np.mean(np.square(scores))) < 1.35 and np.mean(shares) > 0.88


def test_a_belt_and_a_stepper_show_their_orders_and_their_play():
    bench = belt_bench(0)
    taken = bench.turns(step=2)  # where order 200 reads like order 20
    found = fitted(taken)
    assert [wave.order for wave in found.calibration.angle_deg[4:]] == [50, 60, 100, 200]
    assert found.backlash_deg == pytest.approx(bench.backlash_deg, rel=0.3)
    true_deg = bench.backlash_deg + 2 * np.degrees(bench.force_n * 12.7 / bench.stiffness_nmm)
    assert 0.9 * true_deg < found.calibration.play_deg < 1.4 * true_deg
    assert abs(found.calibration.stem_offset_mm - bench.stem_mm) < 0.04
    assert "calibrate at that step" in warnings(found)
    understated = fitted(taken[1:5], accuracy=Accuracy(play_deg=0.0))
    assert understated.calibration.play_deg > 0.7 * bench.backlash_deg


def test_a_stated_play_stands_and_turns_that_are_not_flipped_leave_the_stem_in_doubt():
    taken = encoder_bench(2).turns(clampings=UNEVEN[:2], step=5)
    found = fitted(taken, accuracy=Accuracy(play_deg=0.07, alignment_mm=0.6))
    made = found.calibration
    assert (made.play_deg, made.stem_offset_mm, made.flipped) == (0.07, None, 0)
    assert made.stem_uncertainty_mm == pytest.approx(0.6 / 3**0.5, abs=1e-3)


def test_errors_that_do_not_repeat_widen_the_leftover():
    bench = replace(hand_bench(3), unsteady_deg=0.06)
    made = fitted(bench.turns(step=2)).calibration
    assert 0.035 < made.leftover_deg < 0.08 and covered(bench, made) > 0.88


def test_a_turn_that_lost_its_zero_is_named_and_widens_the_leftover():
    bench = encoder_bench(4)
    lost = [180 * (number == 1) for number in range(6)]
    taken = [
        Taken(f"turn{number}.csv", bench.turn(PART, at - by, way, step=4, lost_deg=by), way)
        for number, (at, way), by in zip(range(1, 7), UNEVEN, lost, strict=True)
    ]
    found = fitted(taken)
    assert "turn2.csv disagrees" in warnings(found) and found.calibration.leftover_deg > 0.015
    assert angle_left_deg(bench, found.calibration).std() < found.calibration.leftover_deg


@pytest.mark.parametrize("kind", ["like lobes", "master", "no radius"])
def test_other_cams_serve(kind):
    bench, true = encoder_bench(5), lobed(2) if kind == "like lobes" else LOPSIDED
    taken = bench.turns(true, step=5, form=bad_form)
    if kind == "master":
        true = replace(true, segments=(), master=Master(readings(true, step=2, noise=0.001)))
    if kind == "no radius":
        true = replace(true, base_radius_mm=None, follower=None)
    found = fitted(taken, true, None)
    made = found.calibration
    assert angle_left_deg(bench, made).std() < 0.018 and made.leftover_mm < 0.0035
    assert made.stem_offset_mm == pytest.approx(bench.stem_mm, rel=0.4 if kind == "no radius" else 0.15)
    assert (made.radius_mm is None) == ("base_radius" in warnings(found)) == (kind == "no radius")


def test_a_flat_probe_has_no_stem_term():
    flat = Follower("flat")
    part = replace(PART, base_radius_mm=60, follower=flat)
    found = fitted(encoder_bench(6).turns(part, UNEVEN[2:4], step=10, radius_mm=np.inf), part, flat)
    assert (found.calibration.stem_offset_mm, found.calibration.radius_mm) == (None, None)
    assert "stem" not in warnings(found) + str(advice.rows(found)).lower()


@pytest.mark.parametrize(("meant_mm", "miss_mm", "way"), [(0, 0.3, "towards"), (4, -0.3, "away from")])
def test_the_advice_agrees_with_a_ball_lowered_onto_the_outline(meant_mm, miss_mm, way):
    """The cam turns anticlockwise under a tip at its top, so its surface comes towards someone at -x."""
    outline = LOPSIDED.outline(3600).point_mm
    rig_deg = np.arange(0.0, 360.0, 6.0)
    taken = []
    for at, flipped in UNEVEN:
        points = (-outline.conj() if flipped else outline) * np.exp(1j * np.radians(rig_deg + at))[:, None]
        reach = BALL.radius_mm**2 - (points.real - meant_mm - miss_mm) ** 2
        heights = np.where(reach > 0, points.imag + np.sqrt(np.abs(reach)), -np.inf)
        taken.append(Taken(str(at), Trace(rig_deg, heights.max(axis=1)), flipped))
    found = fitted(taken, LOPSIDED, replace(BALL, offset_mm=meant_mm))
    assert found.calibration.stem_offset_mm == pytest.approx(miss_mm, rel=0.1 if meant_mm else 0.02)
    assert re.search(rf"move the stem 0\.3\d mm {way} you", advice.advice(found)[0])
    # Moved from 4 mm to 3.7 mm aside, the ball rises 13 µm less, and no flip can show that.
    assert 0 < 2 * found.calibration.leftover_mm - (0.013 if meant_mm else 0) < 0.004


@pytest.mark.parametrize(
    ("part", "truly", "words"),
    [
        (PART, [(0, False), (105, False), (106, False)], "turn3.csv was not re-clamped.*turn2.csv"),
        (lobed(3), EVEN[:2], "whole number of its 3 like lobes.*20° or more"),
        (LOPSIDED, [*UNEVEN[:3], (60, False)], "turn4.csv: the cam was not end for end"),
        (LOPSIDED, [(0, False), (105, True)], "turn2.csv: the cam was end for end"),
        (PART, [*UNEVEN[:4], (165, False)], "turn5.csv: the cam was not end for end"),
        (PART, [(at, False) for at, _ in UNEVEN], "turn4.csv, turn5.csv, turn6.csv: the cam was not end"),
    ],
)
def test_clampings_that_are_not_as_given_are_refused(part, truly, words):
    taken = encoder_bench(7).turns(part, truly, step=5, form=bad_form if part is PART else None)
    with pytest.raises(InputError, match=words):
        fitted([each._replace(flipped=way) for each, (_, way) in zip(taken, UNEVEN, strict=False)], part)


def test_turns_that_cannot_serve_are_refused():
    first, second = encoder_bench(8).turns(clampings=UNEVEN[:2], step=5)
    trace = second.trace
    for bad, words in (
        (trace.with_info(complete=False), "not a whole turn"),
        (Trace(trace.angle_deg[:60], trace.lift_mm[:60]), "no readings between 295° and 0°"),
        (Trace(trace.angle_deg[::9], trace.lift_mm[::9]), "too few readings"),
        (readings(LOPSIDED, step=5), 'not a turn of "Test cam"'),
        (Trace(trace.angle_deg, trace.lift_mm / 25.4), "check the unit"),
    ):
        with pytest.raises(InputError, match=f"^turn2.csv.*{words}"):
            fitted([first, second._replace(trace=bad)])
    with pytest.raises(InputError, match="very readings"):
        fitted([first, first._replace(flipped=True)])
    with pytest.raises(InputError, match="no lift"):
        Cam(Part("Pin", (Segment("dwell", 360),)), None)


def test_the_daily_check_passes_the_same_rig_and_names_a_change(usual):
    bench, found = usual

    def cause(bench, at, **how):
        turn = Taken("today.csv", bench.turn(PART, at, **{"form": bad_form, "step": 2} | how))
        return change_since(found.calibration, found.check_cam, found.cam, turn).cause

    bench = replace(bench, rng=np.random.default_rng(0))
    assert [cause(bench, 17), cause(bench, 222, flipped=True), cause(bench, 301, step=5)] == [None] * 3
    assert cause(replace(bench, stem_mm=bench.stem_mm + 0.3), 80) == "stem"
    assert cause(bench.with_waves(o2=(0.15, 0.15)), 80) == "angle"
    assert cause(bench, 80, lost_deg=100) and cause(bench, 80, form=None)

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from camqc import evaluate
from camqc.errors import InputError
from camqc.inspection.grinding.correction import Grinder, correct
from camqc.inspection.grinding.path import WORK_DEG, nominal_path
from camqc.kinematics.follower import Follower
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.standard_shape import StandardShape
from camqc.readings.accuracy import Accuracy
from tests.cams import bump, cam, readings, wave
from tests.grinder import ARM, FLAT, ROLLER, WHEEL, grind, lobe, machine_fault_mm, measure, swinging
from tests.shafts import CARD

PART, FLAT_PART = lobe(), lobe(FLAT)
DEG = np.arange(360.0)


def inspected(error=None, part=FLAT_PART, **how):
    return evaluate(readings(part, error, **{"step": 1, "noise": 0.0005} | how), part)


@cache
def like_cams():
    return tuple(inspected(wave(0.02, 3), seed=n, serial=f"S{n}") for n in range(3))


def table_mm(part, wheel_mm=150):
    return np.interp(DEG, WORK_DEG, nominal_path(part, wheel_mm).distance_mm)


def worst_um(inspection):
    return 1000 * np.abs(inspection.lift_mm - inspection.nominal.lift).max()


def said(found, words):
    return any(words in each for each in found.warnings)


@pytest.mark.parametrize(
    ("part", "cam_deg", "work_deg", "distance_mm", "feed_um"),
    [
        (FLAT_PART, 30, 31.5548, 175.9732, -10.004),
        (FLAT_PART, 60, 63.0368, 180.2531, -10.014),
        (PART, 30, 23.5274, 175.6409, -9.906),
        (PART, 60, 48.8580, 179.0938, -9.712),
    ],
)
def test_reference_values(part, cam_deg, work_deg, distance_mm, feed_um):
    path = nominal_path(part, 150)
    assert np.interp(cam_deg, path.part_deg[1:], WORK_DEG[1:]) == pytest.approx(work_deg, abs=1e-4)
    assert np.interp(work_deg, WORK_DEG, path.distance_mm) == pytest.approx(distance_mm, abs=1e-4)
    assert -10 * np.interp(work_deg, WORK_DEG, path.feed_per_lift) == pytest.approx(feed_um, abs=1e-3)


@pytest.mark.parametrize(
    ("part", "probe", "most_um"),
    [
        (FLAT_PART, None, 0.1),
        (PART, None, 0.3),
        (swinging(), None, 0.2),
        (swinging(ARM.other_hand), Follower("roller", 3), 1.0),
        (
            Part(
                "Arcs", profile=StandardShape("circular-arc", 10, 75, 8), base_radius_mm=25, follower=ROLLER
            ),
            FLAT,
            1.0,
        ),
    ],
    ids=["flat", "roller", "swinging roller", "other hand, read by a ball", "arcs, read flat"],
)
def test_a_regrind_takes_30_um_below_1(part, probe, most_um):
    first_mm = grind(DEG, table_mm(part) + machine_fault_mm(DEG))
    assert worst_um(evaluate(measure(first_mm, part), part)) > 30
    found = correct([evaluate(measure(first_mm, part, probe), part)], WHEEL)
    second_mm = grind(found.work_deg, found.corrected_mm + machine_fault_mm(found.work_deg))
    assert worst_um(evaluate(measure(second_mm, part), part)) < most_um


def test_five_cams_on_a_noisy_gauge_do_it_too_and_know_their_doubt():
    first_mm = grind(DEG, table_mm(PART) + machine_fault_mm(DEG))
    turns = [measure(first_mm, PART, noise=0.001, gauge=0.001, seed=n, turned=11.1 * n) for n in range(5)]
    found = correct([evaluate(each, PART) for each in turns], WHEEL)
    second_mm = grind(DEG, found.corrected_mm + machine_fault_mm(DEG))
    assert worst_um(evaluate(measure(second_mm, PART), PART)) < 1
    missed_mm = found.correction_mm - correct([evaluate(measure(first_mm, PART), PART)], WHEEL).correction_mm
    assert np.mean(np.abs(missed_mm) < found.doubt_mm) > 0.9 and found.doubt_mm.max() < 0.001
    assert found.warnings == ()


@pytest.mark.parametrize(("follower", "left_um", "misplaced_um"), [(FLAT, 0.06, 7.2), (ROLLER, 0.23, 26.0)])
def test_reference_regrind_and_what_the_cam_angle_would_leave(follower, left_um, misplaced_um):
    part = lobe(follower, datum_deg=0, limits={"lift_mm": 0.01, "form_at_datum": True})

    def off_um(feed_mm):
        turn = measure(grind(DEG, table_mm(part) + machine_fault_mm(DEG) + feed_mm), part, turned=0)
        error_mm = turn.lift_mm - part.motion(DEG).lift - 1.234
        return turn, error_mm, 1000 * np.abs(error_mm).max()

    turn, error_mm, _ = off_um(0.0)
    inspection = evaluate(turn, part)
    found = correct([inspection], replace(WHEEL, cutoff_upr=60))
    size_mm = (inspection.zero_mm - 1.234) * np.interp(DEG, WORK_DEG, nominal_path(part, 150).feed_per_lift)
    assert off_um(found.correction_mm - size_mm)[2] == pytest.approx(left_um, abs=0.03)
    assert off_um(-error_mm)[2] == pytest.approx(misplaced_um, rel=0.05)
    assert "Corrected with the form" in found.timing_note


def test_a_worn_wheel_leaves_stock_on_the_flanks_and_is_corrected():
    worn_mm = grind(DEG, table_mm(FLAT_PART) - 5, wheel_mm=145)
    inspection = evaluate(measure(worn_mm, FLAT_PART, turned=0), FLAT_PART)
    assert 1000 * (inspection.lift_mm - inspection.nominal.lift)[60] == pytest.approx(7.2, abs=0.1)
    assert 1000 * correct([inspection], WHEEL).correction_mm[63] == pytest.approx(-7.2, abs=0.1)


def test_an_offset_follower_starts_from_its_own_point_of_the_base_circle():
    part = lobe(Follower("roller", 8, 6))
    ground_mm = grind(DEG, table_mm(part)) * np.exp(-1j * np.arcsin(6 / 33))
    turn = measure(np.roll(ground_mm, 42), part, turned=0)
    assert turn.lift_mm - 1.234 == pytest.approx(part.motion(DEG).lift, abs=1e-4)


def test_a_master_gives_the_table_of_the_cam_it_was_read_from():
    master = Master(readings(PART, step=1, noise=0.0005, probe=ROLLER))
    part = Part("Copy", master=master, base_radius_mm=25, follower=FLAT)
    found = correct([evaluate(readings(PART, wave(0.02, 5), step=1, noise=0, probe=ROLLER), part)], WHEEL)
    drawn = correct([inspected(wave(0.02, 5), PART, noise=0)], WHEEL)
    assert found.nominal_mm == pytest.approx(drawn.nominal_mm, abs=0.003)
    assert found.correction_mm == pytest.approx(drawn.correction_mm, abs=0.002)


def test_step_share_origin_and_direction():
    plain = correct(like_cams(), WHEEL)
    other = correct(like_cams(), Grinder(150, step_deg=0.5, share=0.6, origin_deg=30, reverse=True))
    rows = (60 - 2 * np.arange(360)) % 720
    assert other.correction_mm[rows] == pytest.approx(0.6 * plain.correction_mm)
    assert other.nominal_mm[rows] == pytest.approx(plain.nominal_mm)
    assert (plain.nose_deg, other.nose_deg) == (120, 270)


def test_the_cut_off_follows_the_steps_and_leaves_chatter_alone():
    found = correct([inspected(wave(0.004, 60))], WHEEL)
    assert np.abs(found.correction_mm).max() < 0.001
    assert said(found, "at 60 UPR is too fine") and said(found, "hardly stands out")
    assert correct([inspected(step=5)], WHEEL).cutoff_upr == 18
    with pytest.raises(InputError, match=r"table's step of 5° is too coarse.*18 UPR or less"):
        correct(like_cams(), Grinder(150, step_deg=5, cutoff_upr=30))


def test_the_doubt_holds_the_scatter_between_cams_and_all_of_the_rig():
    cams = [inspected(wave(size, 6, 120), seed=n) for n, size in enumerate((0.016, 0.018, 0.022, 0.024))]
    assert correct(cams, WHEEL).doubt_mm[120] == pytest.approx(3.18 * 0.00365 / 2, rel=0.25)
    on_a_rig = [inspected(seed=n, accuracy=Accuracy(gauge_mm=0.01)) for n in range(4)]
    assert correct(on_a_rig, WHEEL).doubt_mm[120] > 0.9 * correct(on_a_rig[:1], WHEEL).doubt_mm[120] > 0.005


def test_a_spike_an_odd_cam_and_a_copy_are_left_out():
    def spiked(angle_deg):
        return wave(0.02, 3)(angle_deg) + bump(0.08, 200, 1)(angle_deg)

    more = [inspected(spiked, seed=7, serial="DIRTY"), inspected(wave(0.05, 4), serial="ODD"), like_cams()[0]]
    found = correct([*like_cams(), *more], WHEEL)
    assert found.correction_mm == pytest.approx(correct(like_cams(), WHEEL).correction_mm, abs=0.0005)
    assert len(found.used) == 4
    assert said(found, "DIRTY: a lone spike at 200.0°") and said(found, "ODD is left out")
    assert said(found, "count once: S0")


def test_what_may_not_be_the_grinders_doing_is_named():
    assert said(correct([inspected(wave(0.03, 1, 50))], WHEEL), "off centre")
    centred = correct([inspected(wave(0.03, 1, 50), FLAT_PART.removing_eccentricity(True))], WHEEL)
    assert np.abs(centred.correction_mm).max() < 0.003 and said(centred, "put down to the mounting")
    assert said(correct([inspected(simulated=True)], WHEEL), "simulated")
    twin = replace(
        FLAT_PART, segments=tuple(replace(each, span_deg=60) for each in PART.segments) * 2, base_radius_mm=80
    )
    assert said(correct([inspected(part=twin)], WHEEL), "repeats 2 times")
    assert said(correct([inspected(wave(0.06, 25))], WHEEL), "bends more tightly than the wheel")


def test_size_and_timing_are_reported_and_not_corrected():
    part = lobe(FLAT, datum_deg=0, limits={"lift_mm": 0.01, "timing_deg": 0.2, "base_radius_mm": 0.01})
    found = correct([inspected(part=part, phase=0.5, noise=0, micrometer_mm=60.04)], WHEEL)
    assert np.abs(found.correction_mm).max() < 1e-5
    assert "0.0200 mm too large" in found.size_note and "0.50° late" in found.timing_note


def _backwards():
    part = cam(spans=(100, 0, 160, 100), base_radius_mm=40, follower=FLAT)
    turn = readings(part, step=1)
    return [evaluate(type(turn)(-turn.angle_deg, turn.lift_mm), part)]


@pytest.mark.parametrize(
    ("cams", "words"),
    [
        (lambda: [inspected(part=cam())], r"Add base_radius and \[follower\]"),
        (lambda: [inspected(part=next(iter(CARD.lobes.values())).part)], "cam card"),
        (lambda: [inspected(part=cam(base_radius_mm=12, follower=FLAT))], "undercut"),
        (
            lambda: [inspected(part=cam("constant-velocity", base_radius_mm=25, follower=ROLLER))],
            "inside corner",
        ),
        (lambda: [inspected(at=np.arange(340))], "missing between"),
        (lambda: [inspected(complete=False)], "Measure the whole turn"),
        (lambda: [inspected(step=15)], "every 15°"),
        (lambda: [inspected(lambda deg: deg / 3600, at=np.arange(360))], "misses closing"),
        (_backwards, "backwards"),
        (lambda: [inspected(wave(0.8, 2))], "too much to be the grinder's"),
        (lambda: [inspected(lambda deg: 0.05 * (deg % 50 == 7))], "many lone spikes"),
        (lambda: [inspected(), inspected(part=lobe(FLAT, base_radius_mm=26))], "different nominals"),
        (lambda: [inspected(), inspected(simulated=True, seed=1)], "mixed with real"),
    ],
)
def test_what_would_spoil_the_next_cam_is_refused(cams, words):
    with pytest.raises(InputError, match=words):
        correct(cams(), WHEEL)


def test_a_hollow_names_the_wheel_that_enters_it():
    shape = StandardShape("circular-arc", 10, None, 10, -60)
    part = Part("Concave", profile=shape, base_radius_mm=25, follower=ROLLER)
    with pytest.raises(InputError, match=r"cannot enter the hollow.*radius under 60 mm"):
        nominal_path(part, 150)
    assert np.ptp(nominal_path(part, 55).distance_mm) == pytest.approx(10)


@pytest.mark.parametrize("wrong", [{"step_deg": 0.7}, {"step_deg": 0}, {"share": 70}, {"cutoff_upr": 0.5}])
def test_settings_that_make_no_table(wrong):
    with pytest.raises(InputError):
        Grinder(150, **wrong)


def test_form_that_was_taken_for_eccentricity_is_not_ground_in():
    part = FLAT_PART.removing_eccentricity(True)
    with pytest.raises(InputError, match="remove none"):
        correct([inspected(wave(0.02, 3), part)], Grinder(150))
    assert np.abs(correct([inspected(wave(0.02, 1), part)], Grinder(150)).correction_mm).max() < 0.002


def test_an_unrecorded_probe_and_a_tiny_wheel_are_warned_of():
    said = " ".join(correct([inspected()], Grinder(0.15)).warnings)
    assert "No probe is recorded" in said and "small for a wheel" in said

"""Verdicts on cams for swinging followers, whose readings come from brute-force contact."""

import json
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

import numpy as np
import pytest

from camqc import Trace, evaluate, load_part, read_trace
from camqc.analysis.design_warnings import design_warnings
from camqc.bench.flow import Flow
from camqc.bundled import resource
from camqc.cli.main import main
from camqc.errors import InputError
from camqc.files.part_file import part_from_text
from camqc.files.part_writer import part_to_text
from camqc.files.readings import save_readings
from camqc.kinematics.follower import Follower, Lever
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.parts.segment import Segment
from camqc.readings.trace import TraceInfo
from camqc.rig.calibration.cam import Cam, Taken
from camqc.rig.calibration.fit import fit
from camqc.rig.simulator.benches import IDEAL, draw_bench
from camqc.rig.simulator.cam import simulated_cam
from tests.contact import cut_cam, flat_cam, roller_cam

ANGLE_DEG = np.arange(0.0, 360, 4)
BALL = Follower("roller", 8)
EXAMPLE = resource("parts", "swinging-roller.toml")


@cache
def readings_mm(make, hand, ball_mm):
    return cut_cam(make(hand)).reading(ANGLE_DEG, ball_mm)


def taken(lift_mm, **info):
    return Trace((ANGLE_DEG + 48) % 360, lift_mm + 3.0, info=TraceInfo(**info))


def codes(inspection):
    return [finding.code for finding in inspection.findings]


@pytest.mark.parametrize(
    ("make", "hand", "ball_mm"),
    [(roller_cam, "leaving", 8), (roller_cam, "approaching", 1.5), (flat_cam, "approaching", None)],
)
def test_a_perfect_cam_passes_and_the_other_hand_is_named(make, hand, ball_mm):
    part = make(hand)
    trace = taken(
        readings_mm(make, hand, ball_mm), probe=Follower("roller", ball_mm) if ball_mm else Follower("flat")
    )
    inspection = evaluate(trace, part)
    assert inspection.verdict == "pass" and abs(inspection.checks[0].error) < 1e-3
    assert inspection.phase_deg == pytest.approx(48, abs=0.01)
    wrong = evaluate(trace, make(part.arm.other_hand.surface))
    assert wrong.verdict != "pass" and f'other hand, surface = "{hand}"' in wrong.summary


def test_stock_on_the_flank_is_reported_along_the_arc_and_at_the_followers_angle():
    lift_mm = readings_mm(roller_cam, "leaving", 8) - 0.1 * (ANGLE_DEG == 60)
    (check,) = evaluate(taken(lift_mm, probe=BALL), roller_cam()).checks
    before, at, after = cut_cam(roller_cam()).reading([59.9, 60, 60.1], 8)
    probe = np.arctan(np.degrees((after - before) / 0.2) / (48 + at))
    swung, rate = np.radians(35.1838 + 13.2950), roller_cam().motion(61.9095).velocity
    arm = np.arctan((52 + rate - 80 * np.cos(swung)) / (80 * np.sin(swung)))
    assert check.outcome == "fail" and check.angle_deg == pytest.approx(61.9095, abs=0.01)
    assert check.error == pytest.approx(-0.1 * np.cos(probe) / np.cos(arm), abs=3e-4)


def test_a_cam_cut_for_a_slider_fails():
    segments = tuple(replace(each, lift_mm=each.lift_mm and 22.4779) for each in roller_cam().segments)
    for lift_mm in (Part("", segments).motion(ANGLE_DEG).lift, roller_cam().motion(ANGLE_DEG).lift):
        assert evaluate(taken(lift_mm, probe=BALL), roller_cam()).verdict == "fail"
        assert evaluate(taken(lift_mm, rig="Bench 1"), roller_cam()).verdict == "fail"


def test_no_phase_makes_it_a_slider_cam_of_the_same_lift():
    lift_mm = reference_for(roller_cam(), BALL).probe_lift(angle_deg := np.arange(0, 360, 0.25))[0]
    segments = tuple(replace(each, lift_mm=each.lift_mm and 22.4779) for each in roller_cam().segments)
    slider = Part("", segments).motion(angle_deg + np.arange(-3, 3, 0.005)[:, None]).lift
    assert lift_mm.max() == pytest.approx(22.4779, abs=1e-4)
    assert np.abs(lift_mm - slider).max(axis=1).min() == pytest.approx(0.216, abs=0.002)


def test_readings_with_no_probe_say_what_was_assumed():
    sliding = evaluate(taken(readings_mm(roller_cam, "leaving", 8)), roller_cam())
    assert sliding.verdict == "pass" and "taken to slide" in sliding.rests_on[0]
    assert sliding.trace.info.probe is None
    travel = evaluate(taken(roller_cam().motion(ANGLE_DEG).lift), roller_cam())
    assert travel.verdict == "pass" and "along the follower's arc" in travel.rests_on[0]
    assert "other_hand" in codes(
        evaluate(taken(readings_mm(roller_cam, "leaving", 8)), roller_cam("approaching"))
    )


def on_the_arm_mm(swing):
    return 36 * (np.sin(np.radians(-8) + swing) - np.sin(np.radians(-8)))


def test_a_gauge_on_the_arm(tmp_path):
    part, gauge = roller_cam(), Follower("flat", lever=Lever(36, -8))
    swing = part.motion(ANGLE_DEG).lift / 52
    save_readings(taken(on_the_arm_mm(swing), probe=gauge), tmp_path / "arm.csv")
    trace = read_trace(tmp_path / "arm.csv")
    inspection = evaluate(trace, part)
    assert (
        trace.info.probe == gauge and inspection.verdict == "pass" and abs(inspection.checks[0].error) < 1e-4
    )
    assert any("bench's arm" in each for each in inspection.rests_on)
    (dent,) = evaluate(taken(on_the_arm_mm(swing - 0.03 / 52 * (ANGLE_DEG == 140)), probe=gauge), part).checks
    assert dent.outcome == "fail" and dent.error == pytest.approx(-0.03, abs=1e-4)
    assert (
        evaluate(
            taken(readings_mm(roller_cam, "leaving", 8), probe=BALL),
            replace(part, segments=(), master=Master(trace)),
        ).verdict
        == "pass"
    )


def test_a_gauge_on_an_arm_that_the_part_lacks_never_passes():
    part = replace(roller_cam(), follower=None)
    inspection = evaluate(taken(part.motion(ANGLE_DEG).lift, probe=Follower("flat", lever=Lever(52))), part)
    assert inspection.verdict == "inconclusive" and "does not swing" in inspection.summary


def test_the_command_takes_a_gauge_on_the_arm(tmp_path, capsys):
    angle_deg = np.arange(360.0)
    lift_mm = on_the_arm_mm(roller_cam().motion(angle_deg).lift / 52)
    np.savetxt(
        file := tmp_path / "arm.csv",
        np.c_[angle_deg, lift_mm],
        "%.4f",
        ",",
        header="angle,lift mm",
        comments="",
    )
    assert main(["inspect", str(file), "--part", str(EXAMPLE), "--probe", "on-arm:36:-8", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["verdict"] == "pass"
    assert main(["inspect", str(file), "--part", str(EXAMPLE)]) == 1


def test_the_simulated_gauge_slides():
    cam = simulated_cam(roller_cam(), None, draw_bench(IDEAL, 0), 0.0, flipped=False)
    np.testing.assert_allclose(list(map(cam, ANGLE_DEG)), readings_mm(roller_cam, "leaving", 8), atol=1e-3)


@pytest.mark.parametrize("unit", ["mm", "in"])
@pytest.mark.parametrize("name", ["swinging-roller", "swinging-flat"])
def test_a_part_is_written_in_degrees_of_swing(name, unit):
    part = replace(load_part(resource("parts", f"{name}.toml")), unit=unit)
    text = part_to_text(part)
    assert "swing = 25\n" in text or ("swing = 15\n" in text and "arm" not in text)
    np.testing.assert_allclose(part_from_text(text).outline().point_mm, part.outline().point_mm, atol=1e-9)
    assert design_warnings(part, part.display_units) == []


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("swing = 25", "lift = 25", "Give swing, in degrees"),
        ("swing = 25", "swing = 150", "no cam can swing this arm by 144.8°"),
        ("surface =", "# surface =", "needs its hand"),
        ('"leaving"', '"leavng"', "leaving"),
        ("arm = 52", "arm = 20", "cannot rest on the base circle"),
        ("pivot = 80", "pivot = 30", "inside the cam"),
        ("base_radius = 40", "", "needs base_radius"),
        ("radius = 8", "radius = 8\noffset = 2", "has no offset"),
        (
            'span = 120\nswing = 25\n\n[[segment]]\nkind = "dwell"\nspan = 40',
            "span = 160\nswing = 20",
            "rises 20° but falls 25°",
        ),
        ("[tolerance]", "[valve]\narm = 30\nangle = 70\n[tolerance]", "past its stem"),
    ],
)
def test_a_mechanism_that_cannot_work_is_refused_with_the_cure(old, new, words):
    with pytest.raises(InputError, match=words):
        part_from_text(EXAMPLE.read_text(encoding="utf-8").replace(old, new))


def test_a_face_that_the_cam_would_lose_is_refused():
    lift_mm = flat_cam().segments[0].lift_mm
    steep = (Segment("rise", 335, lift_mm, "cycloidal"), Segment("fall", 25, lift_mm, "cycloidal"))
    with pytest.raises(InputError, match="as fast as the cam turns"):
        replace(flat_cam(), segments=steep)


@pytest.mark.parametrize("probe", [BALL, Follower("flat", lever=Lever(52))])
def test_a_rig_is_calibrated_with_a_swinging_followers_cam(probe):
    part, rig_deg = roller_cam(), np.arange(0.0, 360, 2)
    true_deg = rig_deg + 0.1 * np.sin(2 * np.radians(rig_deg))
    turns = []
    for number in range(6):
        flipped = number % 2 == 1
        # End for end, the cam meets the same arm as one of the other hand.
        arm = part.arm.other_hand if flipped else part.arm
        mirror = reference_for(part, probe.on_arm_of(replace(part.follower, arm=arm)))
        lift_mm = mirror.probe_lift((-true_deg if flipped else true_deg) - 61 * number)[0].round(4)
        turns.append(Taken(str(number), Trace(rig_deg, lift_mm, info=TraceInfo(angle_zero="rig")), flipped))
    found = fit(Cam(part, probe), turns, None, datetime.now(UTC)).calibration
    (wave,) = (each for each in found.angle_deg if each.order == 2)
    assert np.hypot(wave.cos, wave.sin) == pytest.approx(0.1, abs=0.003)


def test_a_probe_that_is_assumed_or_overruled_is_named():
    master = Master(taken(readings_mm(roller_cam, "leaving", 8), probe=BALL))
    inspection = evaluate(taken(master.trace.lift_mm), replace(roller_cam(), segments=(), master=master))
    assert "the one that read the master" in inspection.rests_on[0]
    (trace,) = Flow.opened({"": master.trace}, "", "", Follower("flat")).workpiece.values()
    assert trace.info.probe == BALL and "was not used" in trace.info.notes[0]

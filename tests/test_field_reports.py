"""What has gone wrong for people who measure cams with other tools, tried on this one."""

import json

import numpy as np
import pytest

import camqc
from camqc.bench.job import Job
from camqc.bench.rig_choice import measurement_on
from camqc.files.part_writer import save_part
from camqc.files.readings import save_readings
from camqc.files.rig_file import save_rig
from camqc.gui.inspect.tasks.rig_thread import RigThread
from camqc.kinematics.follower import Follower
from camqc.kinematics.ride import follower_lift
from tests.cams import bump, cam, check, codes, readings, wave
from tests.rig.benches import assert_true, at, impatient, measure, simulated, wait_until

PART = cam()
ANGLE_DEG = np.arange(0, 360, 0.5)


@pytest.fixture
def inspected(cli, tmp_path):
    """Saves both as files, and gives what `camqc inspect` makes of them."""

    def run(trace, part=PART, *flags):
        save_readings(trace, tmp_path / "turn.csv")
        save_part(part, tmp_path / "part.toml")
        return cli("inspect", tmp_path / "turn.csv", "--part", tmp_path / "part.toml", "--no-history", *flags)

    return run


def acceleration_miss(found):
    """RMS, as a share of the peak."""
    true = PART.motion(ANGLE_DEG).acceleration
    return np.sqrt(np.mean((found - true) ** 2)) / true.max()


def test_the_steps_of_a_linear_scale_are_filtered_out_and_the_shape_is_kept(cli, tmp_path):
    save_readings(readings(PART, noise=0, gauge=0.005), path := tmp_path / "scale.csv")
    auto, raw = (
        np.loadtxt(cli("derive", path, *flags).out.splitlines()[1:], delimiter=",")
        for flags in ((), ("--method", "raw"))
    )
    assert acceleration_miss(auto[:, 3]) < 0.01 < 1 < acceleration_miss(raw[:, 3])
    np.testing.assert_allclose(auto[:, 1], PART.motion(ANGLE_DEG).lift, atol=0.002)


def test_every_fourth_reading_jumping_with_the_slope_is_put_down_to_the_angle(inspected):
    lift_mm = readings(PART, at=ANGLE_DEG + 0.1 * (np.arange(720) % 4 == 0)).lift_mm
    ran = inspected(camqc.Trace(ANGLE_DEG, lift_mm))
    assert ran.status == 3 and "The angle is not known well enough" in " ".join(ran.out.split())
    assert acceleration_miss(camqc.derive(lift_mm, np.radians(0.5)).acceleration) < 0.02


def test_a_speck_of_dust_is_flagged_and_kept_but_leaves_no_mark_on_acceleration():
    trace = readings(PART, bump(0.03, 300, 0.2), step=0.2, noise=0.001)
    result = camqc.evaluate(trace, PART)
    assert result.verdict != "pass"
    assert (codes(result), round(result.findings[0].angle_deg)) == (["spike"], 300)
    assert check(result, "Lift").error == pytest.approx(0.03, abs=0.003)
    assert np.abs(camqc.derive(trace.lift_mm, np.radians(0.2)).acceleration[1450:1550]).max() < 0.25


def test_a_stem_that_sticks_on_a_flank_is_blamed_and_not_the_cam(inspected):
    lift_mm = readings(PART, gauge=0.001).lift_mm.copy()
    lift_mm[81:84] = lift_mm[80]
    ran = inspected(camqc.Trace(ANGLE_DEG, lift_mm))
    assert ran.status == 3 and "stem sticks" in " ".join(ran.out.split())


def test_ramps_longer_than_the_card_show_in_the_seat_duration_alone(cli, tmp_path):
    def durations_deg(ramp_deg):
        """A lobe that stands on two straight ramps 0.3 mm high."""
        lobe = cam(spans=(60, 0, 60, 240)).motion(ANGLE_DEG - 120).lift
        ramps = np.interp(ANGLE_DEG, [120 - ramp_deg, 120, 240, 240 + ramp_deg], [0, 0.3, 0.3, 0])
        save_readings(camqc.Trace(ANGLE_DEG, (lobe + ramps).round(3)), path := tmp_path / "lobe.csv")
        found = json.loads(cli("identify", path, "--json", "--height", "0.15", "--height", "0.050in").out)
        timings = found["lobes"][0]["lobe_figures"]["timings"]
        return np.array([timing["duration_deg"] for timing in timings])

    assert durations_deg(30) - durations_deg(20) == pytest.approx([10, 0], abs=0.2)


def test_too_much_runout_on_the_base_circle_fails():
    part = cam(spans=(60, 0, 60, 240), limits={"lift_mm": 0.1, "runout_mm": 0.025})
    result = camqc.evaluate(readings(part, wave(0.03, 1, 240), noise=0.0005), part)
    assert (result.verdict, check(result, "Lift").outcome) == ("fail", "pass")
    assert check(result, "Runout").error == pytest.approx(0.03 * 1.5, abs=0.003)


def test_scans_with_a_ball_and_a_flat_agree_because_the_file_records_the_tip(inspected):
    ball = Follower("roller", 1.5)
    part = cam(spans=(120, 0, 120, 120), base_radius_mm=30, follower=Follower("flat"))
    lift_mm = follower_lift(part.outline(7200), 30, ball, ANGLE_DEG)
    assert np.abs(lift_mm - part.motion(ANGLE_DEG).lift).max() > 1
    unknown_tip = camqc.Trace(ANGLE_DEG, lift_mm)
    assert inspected(unknown_tip, part).status == 1
    assert inspected(unknown_tip.with_info(probe=ball), part).status == 0


@pytest.mark.parametrize("largest_mm", [1, 10, 100])
@pytest.mark.parametrize("part", [PART, cam(spans=(0, 360, 0, 0))], ids=["cam", "cylinder"])
def test_random_numbers_from_an_unplugged_gauge_are_named_and_judge_no_cam(inspected, part, largest_mm):
    ran = inspected(camqc.Trace(ANGLE_DEG, np.random.default_rng(0).uniform(0, largest_mm, 720)), part)
    assert ran.status == 3 and "plug" in ran.out


@pytest.mark.parametrize("height_mm", [-0.1, 0.1])
def test_a_dip_in_a_cylinder_fails_as_a_bump_does(inspected, height_mm):
    cylinder = cam(spans=(0, 360, 0, 0))
    assert inspected(readings(cylinder, bump(height_mm, 100, 20)), cylinder).status == 1
    assert inspected(readings(cylinder), cylinder).status == 0


def test_three_runs_of_which_two_are_mostly_gaps_give_no_repeatability():
    result = camqc.evaluate(readings(PART, at=np.r_[0:400:1.0, 800:850:1.0]), PART)
    assert (result.turns, result.repeatability_mm) == (1, None)


def test_gaps_in_repeated_runs_do_not_flatter_the_repeatability():
    result = camqc.evaluate(readings(PART, at=np.r_[0:560:1.0, 880:1080:1.0], noise=0.004), PART)
    assert result.repeatability_mm == pytest.approx(0.004, rel=0.1)


def test_a_steep_flank_across_the_seam_is_neither_bent_nor_shifted():
    trace = readings(PART, noise=0, phase=-45)
    result = camqc.evaluate(trace, PART)
    assert result.phase_deg == pytest.approx(-45, abs=1e-4)
    assert check(result, "Lift").error == pytest.approx(0, abs=1e-5)
    found, true = camqc.derive(trace.lift_mm, np.radians(0.5)), PART.motion(ANGLE_DEG + 45)
    np.testing.assert_allclose(found.velocity, true.velocity, atol=0.005)


def test_a_tolerance_with_a_decimal_comma_is_never_replaced_in_silence(tmp_path):
    save_part(cam(limits={"lift_mm": 0.05}), path := tmp_path / "part.toml")
    path.write_text(path.read_text(encoding="utf-8").replace("0.05", "0,05"), encoding="utf-8")
    with pytest.raises(camqc.InputError, match=r"(?i)decimal"):
        camqc.load_part(path)


def test_a_turn_that_ends_a_tenth_high_is_not_green(inspected):
    ran = inspected(camqc.Trace([*ANGLE_DEG, 360], [*readings(PART).lift_mm, 0.1]))
    assert ran.status == 3 and "misses closing" in ran.out


def test_readings_can_be_saved_for_a_spreadsheet_that_uses_decimal_commas(tmp_path):
    trace = readings(PART, gauge=0.001)
    save_readings(trace, path := tmp_path / "turn.csv", decimal_comma=True)
    assert path.read_text(encoding="utf-8-sig").splitlines()[-1].startswith("359,5;")
    np.testing.assert_array_equal(camqc.read_trace(path).lift_mm, trace.lift_mm)


def test_frames_that_slip_and_decode_as_wild_numbers_never_become_readings():
    wild = [b"01A+5665.400\r", b"01A-0.016657\r", b"01A+0.566500\r"]
    with simulated(indicator="mitutoyo", angle="grbl") as sim:
        emulator, due = sim.gauge_wire.emulator, []
        send = emulator.send
        emulator.send = lambda frame: send(due.pop() if due else frame)
        for angle_deg in (30, 90, 150):
            at(sim, angle_deg, lambda: due.append(wild.pop()))
        assert_true(measure(sim.rig, step=30).trace)
    assert not wild and not due


def test_a_device_that_loses_the_first_command_and_starts_with_garbage_is_read():
    with simulated() as sim:
        sim.gauge_wire.mishaps.append("drop")
        sim.gauge_wire.emulator.send(b"\xaae\xd1")
        assert_true(measure(impatient(sim.rig), step=45).trace)


def test_a_window_slower_than_the_port_shows_the_newest_reading_and_has_no_backlog(qtbot, qapp, tmp_path):
    bench, shown = RigThread(qapp, pytest.fail), []
    bench.progressed.connect(lambda progress: shown.append(progress.done))
    with simulated() as sim:
        save_rig(sim.rig, tmp_path / "rig.toml")
        try:
            with qtbot.waitSignal(bench.ended, timeout=60_000) as ended:
                bench.measure(measurement_on(tmp_path / "rig.toml", Job(5), None))
                wait_until(lambda: sim.stand.shaft_deg >= 355)  # the window draws nothing meanwhile
        finally:
            bench.shut_down()
    assert shown[0] > 36 and len(shown) < 36
    assert_true(ended.args[0].trace)


def test_a_gauge_study_with_rows_missing_names_them_without_a_stack_trace(cli, tmp_path):
    rows = [f"{part},{who},{part + trial / 50}" for part in range(1, 6) for who in "AB" for trial in range(3)]
    (path := tmp_path / "study.csv").write_text(
        "\n".join(["part,operator,value", *rows[:-1]]), encoding="utf-8"
    )
    ran = cli("gauge-study", path)
    assert (ran.status, ran.out) == (2, "")
    assert 'part "5" has 2 by "B"' in ran.err and "Traceback" not in ran.err

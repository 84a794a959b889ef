"""The model of a real bench, source by source."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from camqc.errors import InputError
from camqc.readings.accuracy import Calibration
from camqc.rig.simulator.bench import Drive, GaugeErrors
from camqc.rig.simulator.benches import BENCHES, draw_bench
from tests.cams import cam

PART = cam()
ANGLE_DEG = np.arange(360.0)


def lift_at(angle_deg):
    return PART.motion(angle_deg).lift


def only(**errors):
    return replace(draw_bench("ideal", 0), noise_mm=0.0, resolution_mm=1e-9, **errors)


def error_mm(bench):
    return bench.turn(lift_at).lift_mm - lift_at(ANGLE_DEG)


@pytest.mark.parametrize("name", BENCHES)
def test_a_seed_gives_one_bench_and_each_turn_has_fresh_noise(name):
    bench, twin, same = draw_bench(name, 3), draw_bench(name, 3), draw_bench(name, 3, noise_seed=9)
    first = bench.turn(lift_at)
    assert (len(first), first.closing.angle_deg, first.info.angle_zero) == (360, 360, "rig")
    assert np.array_equal(first.lift_mm, twin.turn(lift_at).lift_mm)
    assert (same.angle_deg, same.stem_offset_mm) == (bench.angle_deg, bench.stem_offset_mm)
    for other in (bench, same):
        assert 0 < np.std(other.turn(lift_at).lift_mm - first.lift_mm) < 0.012


def test_a_wrong_name_is_met_with_the_right_one():
    with pytest.raises(InputError, match="motor"):
        draw_bench("motr", 0)


@pytest.mark.parametrize("name", ["motor", "hand", "belt"])
def test_the_stated_accuracy_covers_every_bench_of_its_kind(name):
    for bench in (draw_bench(name, seed) for seed in range(100)):
        stated = bench.accuracy
        assert np.abs(sum(wave.at(ANGLE_DEG) for wave in bench.angle_deg)).max() < stated.angle_deg
        assert np.abs(sum(wave.at(ANGLE_DEG) for wave in bench.runout_mm)).max() < stated.runout_mm
        assert abs(bench.stem_offset_mm) < stated.alignment_mm


@pytest.mark.parametrize("flipped", [False, True])
def test_a_calibration_with_the_true_figures_gives_the_errors(flipped):
    drawn = draw_bench("motor", 1).with_angle_error(7, 0.03)
    errors = {"angle_deg": drawn.angle_deg, "runout_mm": drawn.runout_mm, "stem_offset_mm": 0.3}
    trace, sense = only(**errors).turn(lift_at, clamped_deg=40, flipped=flipped), -1 if flipped else 1
    true = PART.motion(40 + sense * ANGLE_DEG)
    expected = Calibration(datetime(2026, 1, 1), **errors).error_mm(
        ANGLE_DEG, sense * np.radians(true.velocity), true.lift, 25.0
    )
    assert np.abs(expected).max() > 0.02
    np.testing.assert_allclose(trace.lift_mm - true.lift, expected, atol=0.001)


def test_an_offset_stem_and_an_offset_mounting_follow_the_geometry_of_a_disc():
    def disc_mm(angle_deg):  # radius 30, 5 off centre
        return 5 * np.cos(np.radians(angle_deg)) + np.sqrt(900 - 25 * np.sin(np.radians(angle_deg)) ** 2) - 25

    centre = 5 * np.exp(-1j * (np.radians(ANGLE_DEG) - math.asin(0.7 / 25)))
    along_mm = centre.real + np.sqrt(900 - (0.7 - centre.imag) ** 2) - math.sqrt(625 - 0.49)
    np.testing.assert_allclose(only(stem_offset_mm=0.7).turn(disc_mm).lift_mm, along_mm, atol=1e-6)
    flat = only(stem_offset_mm=0.7).turn(disc_mm, radius_mm=math.inf)
    np.testing.assert_allclose(flat.lift_mm, disc_mm(ANGLE_DEG), atol=1e-8)
    for flipped in (False, True):  # moved bodily, it is still a circle of radius 30
        moved = only().turn(disc_mm, flipped=flipped, mounting_mm=0.05)
        point = (25 + moved.lift_mm) * np.exp(1j * np.radians(ANGLE_DEG))
        terms = np.column_stack([2 * point.real, 2 * point.imag, np.ones(360)])
        x, y, _ = np.linalg.lstsq(terms, np.abs(point) ** 2)[0]
        assert 0.001 < abs(complex(x, y) - 5) < 0.05
        np.testing.assert_allclose(np.abs(point - complex(x, y)), 30, atol=1e-4)


def test_play_trails_the_lift_and_the_stem_drives_the_cam_ahead_on_a_fall():
    trailing_mm = error_mm(only(gauge=GaugeErrors(hysteresis_mm=0.002)))
    assert trailing_mm[[45, 135, 225, 315]] == pytest.approx([-0.001, -0.001, 0.001, 0.001])
    slope = PART.motion([45.0]).velocity[0]
    lead_deg = error_mm(only(drive=Drive(0.2, 1.0, 5.0, 1e4)))[[45, 225]] / np.radians([slope, -slope])
    assert lead_deg == pytest.approx(np.degrees([-slope - 5, slope - 5]) / 1e4 + [0, 0.2], abs=0.001)
    lag_deg = -error_mm(only(latency_s=0.02))[20:70] / np.radians(PART.motion(ANGLE_DEG[20:70]).velocity)
    assert 0.14 < lag_deg.min() < lag_deg.max() < 0.26


def test_drift_and_wander_go_on_into_a_second_look():
    clamping = only(drift_mm_per_turn=0.004).clamp(np.zeros_like)
    assert clamping.turn().closing.lift_mm == pytest.approx(0.004)
    assert clamping.read([450.0, 540.0]) == pytest.approx([0.005, 0.006])
    wander_mm = only(wander_mm=0.002).clamp(np.zeros_like).read(np.arange(0, 7200, 0.5))
    assert np.std(wander_mm) == pytest.approx(0.002, rel=0.1)
    assert np.corrcoef(wander_mm[2:], wander_mm[:-2])[0, 1] == pytest.approx(0.9, abs=0.02)

"""Simulated turns against their true motion, and measured series against what else is known of them."""

import numpy as np
import pytest

from benchmarks.derivative_cases import (
    CAMS_WITH_DWELLS,
    ECCENTRIC_CIRCLE,
    NOISE_MM,
    WAVE_MM,
    draw,
    draw_held_out,
    draw_random,
)
from camqc.files.traces import Source
from camqc.kinematics.derive import derive
from camqc.readings.derivatives import derive_stations


def auto(case):
    return derive(case.readings, case.step_rad)


def geometric_mean_against_oracle(cases):
    ratios = [case.miss(auto(case).acceleration) / case.miss(case.oracle()) for case in cases]
    return np.exp(np.mean(np.log(ratios)))


@pytest.fixture(scope="module")
def cams_with_dwells():
    rng = np.random.default_rng(7)
    return [draw(cam, step, rng) for cam in CAMS_WITH_DWELLS.values() for step in (1, 0.1) for _ in range(5)]


def test_it_beats_the_best_fixed_filter_on_cams_with_dwells(cams_with_dwells):
    assert geometric_mean_against_oracle(cams_with_dwells) < 0.85


@pytest.mark.parametrize("wavy", [False, True])
def test_it_beats_the_best_fixed_filter_on_random_cams(wavy):
    rng = np.random.default_rng(8)
    assert geometric_mean_against_oracle([draw_random(rng, wavy) for _ in range(40)]) < 1.0


def test_it_does_as_well_on_laws_it_was_not_tuned_on():
    rng = np.random.default_rng(8)
    assert geometric_mean_against_oracle([draw_held_out(rng) for _ in range(40)]) < 1.0


def test_the_bands_hold_the_truth_and_the_noise_is_found(cams_with_dwells):
    estimates = [auto(case) for case in cams_with_dwells]
    for name in ("lift", "velocity", "acceleration", "jerk"):
        inside = [
            np.mean(np.abs(getattr(found, name) - getattr(case.truth, name)) <= getattr(found.band, name))
            for found, case in zip(estimates, cams_with_dwells, strict=True)
        ]
        assert 0.90 <= np.mean(inside) <= 0.99, name
    assert np.mean([found.noise for found in estimates]) == pytest.approx(NOISE_MM, rel=0.02)


def test_more_readings_make_it_better():
    rng = np.random.default_rng(9)
    cases = [[draw(CAMS_WITH_DWELLS["3-4-5"], step, rng) for _ in range(4)] for step in (5, 0.5, 0.05)]
    coarse, fine, finest = (np.mean([case.miss(auto(case).acceleration) for case in row]) for row in cases)
    assert coarse > 1.3 * fine > 1.3**2 * finest


def test_an_eccentric_circle_is_found_to_be_one():
    case = draw(ECCENTRIC_CIRCLE, 1, np.random.default_rng(0))
    assert case.miss(auto(case).acceleration) < 0.002


@pytest.mark.parametrize("order", [12, 25, 60, 170])
@pytest.mark.parametrize("closed", [True, False])
def test_waviness_below_the_noise_survives(order, closed):
    case = draw(CAMS_WITH_DWELLS["cycloidal"], 0.5, np.random.default_rng(order), order)
    kept = slice(None if closed else 610)
    found = derive(case.readings[kept], case.step_rad, periodic=closed)
    turning = np.exp(1j * order * case.step_rad * np.arange(found.lift.size))
    lost_mm = 2 * abs(np.mean((found.lift - case.truth.lift[kept]) * turning))
    assert lost_mm < 0.25 * WAVE_MM


def test_two_orders_of_chatter_both_survive():
    case = draw(CAMS_WITH_DWELLS["cycloidal"], 0.5, np.random.default_rng(0), 45)
    second = 0.03 * np.sin(110 * case.step_rad * np.arange(720))
    lift = derive(case.readings + second, case.step_rad).lift
    assert np.abs(np.fft.rfft(lift))[[45, 110]] / 360 == pytest.approx([WAVE_MM, 0.03], abs=0.004)


def test_it_beats_adjustment_calculus_on_pezzacks_arm(samples):
    _, raw, noisy, accelerometer = np.loadtxt(samples / "pezzack_angle_accel.txt", skiprows=6).T
    for angle, adjusted_miss in ((raw, 4.22), (noisy, 4.89)):
        error = derive(angle, 0.0201, periodic=False).acceleration - accelerometer
        assert np.sqrt(np.mean(error[6:-6] ** 2)) < adjusted_miss


@pytest.mark.parametrize("run", [1, 2, 3])
def test_measured_lobes_keep_two_pulses_and_a_quiet_base_circle(samples, run):
    for trace in Source.from_file(samples / f"camwerks_r280_run{run}.cam").read_workpiece().values():
        acceleration = derive_stations(trace.angle_deg, trace.lift_mm).acceleration
        from_nose_deg = (trace.angle_deg - trace.angle_deg[trace.lift_mm.argmax()] + 180) % 360 - 180
        for side in (-1, 1):
            assert 30 < acceleration[np.abs(from_nose_deg - side * 65) < 20].max() < 70
        assert np.abs(acceleration[np.abs(from_nose_deg) > 100]).max() < 0.08 * acceleration.max()

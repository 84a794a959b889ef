"""A master's percentage limits hang on its peak acceleration, so no kind of readings may inflate it."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.derivative_cases import cam
from camqc.kinematics.derive import derive
from camqc.kinematics.laws import LAWS
from camqc.kinematics.strokes import turn_motion
from camqc.readings.derivatives import derive_arc, derive_stations

DEGREES = np.arange(360.0)
PEAK = 80 / np.pi  # of a 10 mm cycloidal rise over 90°


def truth(angle_deg, law="cycloidal"):
    return turn_motion(cam(law), angle_deg - 20.3)


def noisy(angle_deg, noise_mm=0.002):
    return truth(angle_deg).lift + np.random.default_rng(0).normal(0, noise_mm, angle_deg.size)


def miss(found, angle_deg):
    return np.sqrt(np.mean((found.acceleration - truth(angle_deg).acceleration) ** 2)) / PEAK


@pytest.mark.parametrize("law", [law for law in LAWS if law != "constant-velocity"])
@pytest.mark.parametrize("step", [5, 1, 0.25])
def test_an_exact_table_gives_its_own_lift_and_peaks(law, step):
    angle_deg = np.arange(0, 360, step, dtype=float)
    exact, found = truth(angle_deg, law), derive_stations(angle_deg, truth(angle_deg, law).lift)
    np.testing.assert_allclose(found.lift, exact.lift, atol=0.01 if step == 5 else 2e-4)
    # Where the peak is a corner, readings a step apart cannot show its last few percent.
    corner = law == "constant-acceleration"
    assert found.velocity.max() == pytest.approx(exact.velocity.max(), rel=step / 90 if corner else 0.005)
    assert np.abs(found.acceleration).max() == pytest.approx(np.abs(exact.acceleration).max(), rel=0.07)


def test_a_straight_ramp_does_not_ring_beside_its_corners():
    exact = turn_motion(cam("constant-velocity"), DEGREES)
    found = derive_stations(DEGREES, exact.lift)
    clear = DEGREES % 90 != 0
    np.testing.assert_allclose(found.velocity[clear], exact.velocity[clear], atol=0.01)
    assert np.abs(found.acceleration[clear]).max() < 0.01 * np.abs(found.acceleration).max()


@pytest.mark.parametrize("step", [2, 0.5, 0.05])
def test_the_stairs_of_a_coarse_gauge_are_not_motion(step):
    angle_deg = np.arange(0, 360, step, dtype=float)
    found = derive_stations(angle_deg, truth(angle_deg).lift.round(2))
    assert found.noise == pytest.approx(0.01 / np.sqrt(12), rel=0.1)
    assert miss(found, angle_deg) < 0.015


@pytest.mark.parametrize("step", [0.25, 0.04])
@pytest.mark.parametrize("treatment", ["inch gauge", "runout removed", "turns averaged"])
def test_stairs_are_known_after_arithmetic_on_the_readings(step, treatment):
    angle_deg = np.arange(0, 360, step)
    lift, rng = truth(angle_deg).lift, np.random.default_rng(0)
    readings = {
        "inch gauge": (np.round(lift / 0.0127) * 0.0127).round(3),
        "runout removed": lift.round(2) + 0.02 * np.sin(np.radians(angle_deg)),
        "turns averaged": (lift + rng.normal(0, 0.001, (3, lift.size))).round(2).mean(axis=0),
    }[treatment]
    assert miss(derive_stations(angle_deg, readings), angle_deg) < 0.01


def test_short_noisy_arcs_invent_no_waves():
    rng = np.random.default_rng(0)
    for count in rng.integers(30, 120, 100):
        found = derive(rng.normal(size=count), 1, periodic=False)
        assert np.median(np.abs(found.acceleration)) < 0.08


@pytest.mark.parametrize("speck_mm", [0.05, 1.0, 500.0])
@pytest.mark.parametrize("at", [0, 60, 150])
def test_a_speck_is_not_motion(speck_mm, at):
    assert miss(derive_stations(DEGREES, noisy(DEGREES) + speck_mm * (at == DEGREES)), DEGREES) < 0.015


@pytest.mark.parametrize("seam_deg", [0, 155])
def test_a_turn_that_misses_closing_shows_no_pulse_at_its_seam(seam_deg):
    readings = noisy(DEGREES) + 0.08 * ((DEGREES - seam_deg) % 360) / 360
    found = derive_stations(DEGREES, readings)
    assert miss(found, DEGREES) < 0.015
    np.testing.assert_allclose(found.lift, readings, atol=0.01)


def test_a_dent_several_readings_wide_is_motion():
    angle_deg = np.arange(0, 360, 0.5)
    dent = -0.05 * np.exp(-0.5 * (angle_deg - 330) ** 2)
    found = derive_stations(angle_deg, noisy(angle_deg) + dent)
    assert found.lift[660] == pytest.approx(-0.05, abs=0.008)
    assert found.acceleration.argmax() == 660
    assert np.abs(found.acceleration[230:390]).max() < 0.03 * PEAK  # the top dwell stays quiet


def test_angles_that_are_not_what_they_claim():
    angle_deg = np.arange(0, 360, 0.5)
    readings = noisy(angle_deg + np.random.default_rng(1).normal(0, 0.1, angle_deg.size))
    assert miss(derive_stations(angle_deg, readings), angle_deg) < 0.02


@pytest.mark.parametrize(
    "angle_deg",
    [
        DEGREES + np.random.default_rng(2).uniform(0, 0.9, 360),
        np.delete(DEGREES, [0, 50, 51, 52, 53, 54, 230, 359]),
        np.append(np.arange(0, 120, 0.5), np.arange(120, 360, 2)),
        np.delete(DEGREES, np.arange(120, 190)),
    ],
    ids=["unsteady", "small gaps", "two steps", "long gap"],
)
def test_uneven_angles_cost_little(angle_deg):
    found = derive_stations(angle_deg, noisy(angle_deg))
    assert miss(found, angle_deg) < 0.015
    assert found.noise == pytest.approx(0.002, rel=0.15)


def test_missing_readings_are_bridged_with_a_wider_band():
    readings = np.where(np.abs(DEGREES - 60) < 8, np.nan, noisy(DEGREES))
    found, whole = (derive(each, np.pi / 180) for each in (readings, noisy(DEGREES)))
    assert miss(found, DEGREES) < 0.015
    assert found.band.lift[60] > 1.3 * whole.band.lift[60]


@pytest.mark.parametrize("count", [45, 80, 150, 250])
def test_an_open_arc_is_sound_to_its_ends(count):
    found = derive_arc(DEGREES[:count], noisy(DEGREES[:count]))
    assert miss(found, DEGREES[:count]) < 0.04
    assert np.abs(found.acceleration).max() < 1.2 * PEAK


@pytest.mark.parametrize("count", [3, 5, 9, 10, 40])
def test_a_parabola_is_exact_however_short(count):
    found = derive(3 * (0.5 * np.arange(count)) ** 2, 0.5, periodic=False)
    np.testing.assert_allclose(found.acceleration, 6, rtol=1e-3)
    assert (found.noise is None) == (found.band is None) == (count < 10)


def test_units_and_zero_make_no_difference():
    found, scaled = derive(noisy(DEGREES), 1), derive(1e4 + noisy(DEGREES) / 25.4, 0.1)
    np.testing.assert_allclose(scaled.acceleration * 25.4 / 100, found.acceleration, atol=1e-6)


def test_a_stuck_gauge_shows_no_motion():
    found = derive(np.full(50, 2.5), 1)
    assert (found.lift == 2.5).all()
    assert not found.acceleration.any()
    assert found.noise == 0


@given(st.lists(st.floats(-1e6, 1e6), min_size=3, max_size=80), st.booleans())
def test_any_numbers_give_finite_curves(values, periodic):
    found = derive(values, 1, periodic=periodic)
    assert np.isfinite([found.lift, found.velocity, found.acceleration, found.jerk]).all()


def test_it_does_not_load_scipy():
    script = "import sys, camqc; camqc.derive(range(99), 1); sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize("step", [30, 20])
def test_the_motion_in_a_handful_of_stations_is_not_taken_for_noise(step):
    angle_deg = np.arange(0, 360, step, dtype=float)
    found = derive_stations(angle_deg, truth(angle_deg).lift)
    np.testing.assert_allclose(found.lift, truth(angle_deg).lift, atol=0.01)
    assert miss(found, angle_deg) <= miss(derive_stations(angle_deg, found.lift, "raw"), angle_deg)


@pytest.mark.parametrize("every", [2, 4, 5, 10])
@pytest.mark.parametrize("step", [1, 0.2])
def test_an_angle_error_that_repeats_every_few_readings_is_not_waviness(step, every):
    angle_deg = np.arange(0, 360, step, dtype=float)
    readings = noisy(angle_deg + 0.1 * (np.arange(angle_deg.size) % every == 0))
    assert miss(derive_stations(angle_deg, readings), angle_deg) < 0.015

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.signal import savgol_filter

from camqc.kinematics.derive import derive
from camqc.kinematics.differences import STENCILS
from camqc.kinematics.lowpass import Filter, filtered_derivative, variance_through
from camqc.kinematics.spline import PeriodicSpline


def numbers(text):
    return np.array(text.split(), dtype=float)


READINGS = numbers(
    "10 13 17 18.5 19 18.5 16.2 13 9 4.3 -0.5 -5 -9.2 -13 -15 -17 -18 -16.5 -14 -10.5 -6.5 -2.3 2.5 5.5"
)
PUBLISHED = numbers(
    "-0.3525 -0.6195 -1.032 -1.28 -1.429 -1.3075 -1.144 -0.8355 -0.5475 -0.1785 0.1615 0.4335 "
    "0.6515 0.839 1.054 1.2875 1.402 1.358 1.0225 0.6485 0.1955 -0.0115 -0.142 -0.174"
)


def test_all_24_values_of_the_published_table():
    np.testing.assert_allclose(derive(READINGS, 1, "adjusted").acceleration, PUBLISHED, rtol=0, atol=1e-9)


def test_adjusted_lift_is_a_seven_point_cubic():
    np.testing.assert_allclose(
        derive(READINGS, 1, "adjusted").lift, savgol_filter(READINGS, 7, 3, mode="wrap")
    )


def test_raw_differences_wrap_round_a_closed_turn():
    raw = derive(READINGS, 2, "raw")
    assert (raw.lift[0], raw.velocity[0], raw.acceleration[0]) == (10, (13 - 5.5) / 4, (13 - 20 + 5.5) / 4)


@pytest.mark.parametrize(
    ("method", "order", "gain"),
    [("raw", 1, 0.707), ("raw", 2, 2.449), ("adjusted", 1, 0.396), ("adjusted", 2, 0.1965)],
)
def test_noise_gains(method, order, gain):
    assert np.linalg.norm(STENCILS[method][order]) == pytest.approx(gain, abs=6e-4)


def test_an_open_cubic_is_exact_inside_and_unknown_at_six_points_each_end():
    x = np.arange(30) * 0.25
    found = derive(x**3 - 2 * x, 0.25, "adjusted", periodic=False)
    for curve, truth in ((found.velocity, 3 * x**2 - 2), (found.acceleration, 6 * x)):
        assert np.isnan(curve[:6]).all() and np.isnan(curve[-6:]).all()
        np.testing.assert_allclose(curve[6:-6], truth[6:-6], atol=1e-10)


def test_the_periodic_spline_agrees_with_scipy_on_uneven_angles():
    random = np.random.default_rng(1)
    angle_deg, values = np.sort(random.uniform(5, 360, 40)), random.normal(size=40)
    peer = CubicSpline([*angle_deg, angle_deg[0] + 360], [*values, values[0]], bc_type="periodic")
    at = np.linspace(-360, 720, 999)
    np.testing.assert_allclose(PeriodicSpline(angle_deg, values)(at), peer(at), atol=1e-9)


@pytest.mark.parametrize(("order_upr", "share"), [(3, 1.0), (20, 0.962), (30, 0.5), (60, 0.004)])
def test_the_filter_passes_the_stated_share_of_a_wave(order_upr, share):
    wave = np.sin(order_upr * np.radians(np.arange(0, 360, 0.5)))
    np.testing.assert_allclose(filtered_derivative(wave, 2, 30) / order_upr**2, -share * wave, atol=5e-4)


def test_filtered_variance_matches_simulated_noise():
    sigma = np.where(np.arange(360) < 180, 1.0, 3.0)
    draws = np.random.default_rng(2).normal(size=(1500, 360)) * sigma
    seen = np.var([filtered_derivative(draw, 2, 20) for draw in draws], axis=0)
    np.testing.assert_allclose(
        variance_through(sigma**2, Filter.BUTTERWORTH.response(360, 2, 20)), seen, rtol=0.15
    )

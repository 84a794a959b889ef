from math import pi, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid

from camqc.kinematics.laws import LAWS, polynomial
from camqc.kinematics.strokes import Stroke, jumps, turn_motion

U = np.linspace(0, 1, 40_001)

PEAKS = {  # velocity, acceleration and jerk inside the rise
    "cycloidal": (2, 2 * pi, 4 * pi**2),
    "harmonic": (pi / 2, pi**2 / 2, pi**3 / 2),
    "polynomial-345": (1.875, 10 / sqrt(3), 60),
    "polynomial-4567": (2.1875, 7.5132, 52.5),
    "modified-trapezoid": (2, 8 * pi / (pi + 2), 61.426),
    "modified-sine": (4 * pi / (pi + 4), 4 * pi**2 / (pi + 4), 69.466),
    "constant-acceleration": (2, 4, 0),
    "constant-velocity": (1, 0, 0),
}


@pytest.mark.parametrize("name", PEAKS)
def test_peaks_match_the_published_coefficients(name):
    rise = LAWS[name](U)
    peaks = [np.abs(curve).max() for curve in (rise.velocity, rise.acceleration, rise.jerk)]
    assert peaks == pytest.approx(PEAKS[name], rel=1e-5)


@pytest.mark.parametrize("name", LAWS)
def test_each_curve_is_the_integral_of_the_next(name):
    rise = LAWS[name](U)
    assert rise.lift[[0, -1]] == pytest.approx([0, 1], abs=1e-12)
    pairs = [(rise.lift, rise.velocity), (rise.velocity, rise.acceleration), (rise.acceleration, rise.jerk)]
    for curve, slope in pairs[: 2 if name == "constant-acceleration" else 3]:
        np.testing.assert_allclose(curve - curve[0], cumulative_trapezoid(slope, U, initial=0), atol=2e-4)


@pytest.mark.parametrize(
    ("name", "closed_form"),
    [
        ("cycloidal", U - np.sin(2 * pi * U) / (2 * pi)),
        ("harmonic", (1 - np.cos(pi * U)) / 2),
        ("constant-acceleration", np.where(U < 0.5, 2 * U**2, 1 - 2 * (1 - U) ** 2)),
    ],
)
def test_lift_matches_its_closed_form(name, closed_form):
    np.testing.assert_allclose(LAWS[name](U).lift, closed_form, atol=1e-14)


def test_p1p2_ends_at_rest_but_still_decelerating():
    end = LAWS["polynomial-p1p2"](np.ones(1))
    assert (end.velocity[0], end.acceleration[0]) == pytest.approx((0, -5.2683), abs=1e-4)


def test_a_polynomial_takes_its_constant_term_first():
    rise = polynomial([0, 0, 3, -2])(np.array([0.25]))
    assert (rise.lift[0], rise.velocity[0], rise.acceleration[0], rise.jerk[0]) == (0.15625, 1.125, 3, -12)


def test_harmonic_rise_and_fall_are_an_eccentric_circle():
    strokes = [Stroke(180, 20, LAWS["harmonic"]), Stroke(180, -20, LAWS["harmonic"])]
    angle_deg = np.arange(-400, 800, 7.0)
    motion, angle = turn_motion(strokes, angle_deg), np.radians(angle_deg)
    np.testing.assert_allclose(
        [motion.lift, motion.velocity, motion.acceleration, motion.jerk],
        [10 - 10 * np.cos(angle), 10 * np.sin(angle), 10 * np.cos(angle), -10 * np.sin(angle)],
        atol=1e-11,
    )


@given(st.sampled_from(list(LAWS)), st.floats(10, 170), st.floats(0.01, 0.99))
def test_a_fall_is_the_rise_run_backwards(name, span_deg, u):
    strokes = [Stroke(span_deg, 7, LAWS[name]), Stroke(360 - 2 * span_deg), Stroke(span_deg, -7, LAWS[name])]
    up, down = turn_motion(strokes, u * span_deg), turn_motion(strokes, 360 - u * span_deg)
    assert (up.lift, up.velocity) == pytest.approx((down.lift, -down.velocity), abs=1e-8)


def test_a_turn_that_starts_with_a_fall_still_has_its_base_circle_at_zero():
    strokes = [Stroke(90, -4, LAWS["cycloidal"]), Stroke(180), Stroke(90, 4, LAWS["cycloidal"])]
    assert turn_motion(strokes, [0, 180]).lift == pytest.approx([4, 0])


@pytest.mark.parametrize(
    ("name", "order", "first_size"),
    [("harmonic", 2, 10 * pi**2 / 2 / (pi / 2) ** 2), ("constant-velocity", 1, 10 / (pi / 2))],
)
def test_jumps_are_found_beside_dwells(name, order, first_size):
    found = jumps([Stroke(90, 10, LAWS[name]), Stroke(90), Stroke(90, -10, LAWS[name]), Stroke(90)])
    assert [(jump.angle_deg, jump.order) for jump in found] == [(at, order) for at in (0, 90, 180, 270)]
    assert found[0].size == pytest.approx(first_size)


def test_p1p2_has_no_jump_where_its_fall_follows_at_once():
    law = LAWS["polynomial-p1p2"]
    assert jumps([Stroke(180), Stroke(90, 10, law), Stroke(90, -10, law)]) == []

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import lsq_linear

from camqc.errors import InputError
from camqc.lab.older.chen import chen_displacement
from camqc.lab.older.comparison import by_nudges, by_our_methods, by_synthesis, score
from camqc.lab.older.johnson import johnson_nudges, roughness
from camqc.lab.older.polynomial import fit_polynomial
from camqc.lab.worksheet.differences import second_differences
from camqc.lab.worksheet.readings import PUBLISHED, blank_readings
from tests.lab.thesis import ADJUSTED, example

Y = PUBLISHED.lift_mm
numbers = st.floats(-100, 100)


def test_a_nudge_changes_three_second_differences():
    change = by_nudges(PUBLISHED, 0.1 * np.eye(24)[0]).second_mm - second_differences(Y)
    assert change == pytest.approx([-0.2, 0.1, *[0] * 21, 0.1])


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("bound", [1e-4, 0.05, 0.3, 2.0])
def test_johnson_agrees_with_scipys_bounded_least_squares(bound, periodic):
    third = np.diff(np.eye(24)[np.arange(27 if periodic else 24) % 24], 3, axis=0)
    best = lsq_linear(third, -third @ Y, (-bound, bound), method="bvls", tol=1e-14).x
    nudges = johnson_nudges(Y, bound, periodic=periodic)
    assert np.abs(nudges).max() <= bound
    assert third @ nudges == pytest.approx(third @ best, abs=1e-6)


def test_johnson_recovers_acceleration_from_a_fine_rounded_turn():
    truth = example("cycloidal").motion(np.arange(720) / 2)
    readings = truth.lift.round(2)
    true_second = truth.acceleration * np.radians(0.5) ** 2
    missed = second_differences(readings + johnson_nudges(readings, 0.005)) - true_second
    assert missed.std() < 0.05 * true_second.max() < (second_differences(readings) - true_second).std() / 20


def test_johnson_leaves_blanks_and_a_flat_turn_alone():
    nudges = johnson_nudges(PUBLISHED.with_values(5, np.nan).lift_mm, 0.3)
    assert nudges[5] == 0
    assert np.abs(nudges).max() == pytest.approx(0.3)
    assert johnson_nudges(np.full(24, 3.0), 0.3) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("readings", "bound"), [(Y, 0), (Y, np.nan), (np.full(24, np.nan), 1), ([1, 2, 3], 1)]
)
def test_johnson_refuses_what_it_cannot_use(readings, bound):
    with pytest.raises(InputError):
        johnson_nudges(readings, bound)


@pytest.mark.parametrize("degree", [0, 1, 5, 11])
def test_the_fit_and_its_scatter_agree_with_numpys(degree):
    x = np.arange(24)
    theirs, fit = np.polynomial.Polynomial.fit(x, Y, degree), fit_polynomial(Y, degree)
    assert fit.lift == pytest.approx(theirs(x))
    assert fit.velocity == pytest.approx(theirs.deriv(1)(x))
    assert fit.acceleration == pytest.approx(theirs.deriv(2)(x))
    assert fit.scatter[degree] == pytest.approx(np.sqrt(((Y - theirs(x)) ** 2).sum() / (24 - degree - 1)))


@pytest.mark.parametrize("rule", ["significant", "largest-drop"])
def test_both_rules_find_the_degree_of_a_345_rise(rule):
    """Its even terms are nil about the middle, so a rule that stops at the first useless degree says 1."""
    lift = example("polynomial-345").motion(np.arange(0, 91, 2)).lift
    noisy = lift + np.random.default_rng(0).normal(0, 0.002, (60, lift.size))
    assert fit_polynomial(lift, rule).degree == 5
    assert np.mean([fit_polynomial(each, rule).degree == 5 for each in noisy]) >= 0.9


def test_the_fit_skips_blanks():
    x = np.arange(20.0)
    fit = fit_polynomial(np.where((x < 2) | (x == 9), np.nan, x**3))
    assert fit.degree == 3
    assert fit.acceleration == pytest.approx(np.where((x < 2) | (x == 9), np.nan, 6 * x), nan_ok=True)


@pytest.mark.parametrize(("readings", "degree"), [(Y, 23), (Y, -1), (Y, "best"), (Y[:4], 1)])
def test_the_fit_refuses_what_it_cannot_use(readings, degree):
    with pytest.raises(InputError):
        fit_polynomial(readings, degree)


@given(st.lists(numbers, min_size=1, max_size=30), numbers, numbers)
def test_chen_follows_the_printed_recurrence_and_differences_back(second, start, end):
    last, d2 = len(second) + 1, [None, *second]
    y1 = ((last - 1) * start + end - sum((last - i) * d2[i] for i in range(1, last))) / last
    printed = [(1 - n) * start + n * y1 + sum((n - i) * d2[i] for i in range(1, n)) for n in range(last + 1)]
    found = chen_displacement(second, start, end)
    assert found == pytest.approx(printed, abs=1e-8)
    assert np.diff(found, 2) == pytest.approx(second, abs=1e-9)


def test_chen_gives_the_readings_back_from_their_raw_differences_across_zero():
    rows = PUBLISHED.arc(300, 90)
    made = by_synthesis(PUBLISHED, rows, second_differences(Y))
    assert rows.tolist() == [20, 21, 22, 23, 0, 1, 2, 3, 4, 5, 6]
    assert made.lift_mm[rows] == pytest.approx(Y[rows])
    assert np.isfinite(made.lift_mm).sum() == rows.size


def test_chen_refuses_holes():
    with pytest.raises(InputError, match="every second difference"):
        chen_displacement([1, np.nan], 0, 1)
    with pytest.raises(InputError, match="ends on a blank"):
        by_synthesis(PUBLISHED.with_values(0, np.nan), np.arange(24), np.zeros(24))


def test_our_methods_are_scored_on_the_same_readings():
    ours = by_our_methods(PUBLISHED)
    assert ours["adjusted"].second_mm == pytest.approx(ADJUSTED)
    assert score(PUBLISHED, ours["raw"], ours["raw"]) == (roughness(second_differences(Y)), 0)
    assert roughness(np.array([0.0, 1, 0, 1])) == 1
    assert np.isnan(by_our_methods(blank_readings(15))["auto"].second_mm).all()

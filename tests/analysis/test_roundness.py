import numpy as np
import pytest
from scipy.optimize import linprog

from camqc.analysis.roundness import roundness


def test_the_reference_journal():
    angle_deg = np.arange(360.0)
    angle = np.radians(angle_deg)
    reading_um = 10 * np.cos(angle - np.radians(30)) + 2 * np.cos(2 * angle) + np.cos(3 * angle)
    assert roundness(angle_deg, reading_um) == pytest.approx((21.167, 10.000, 5.439, 4.740), abs=6e-4)


@pytest.mark.parametrize("seed", range(12))
def test_the_minimum_zone_is_that_of_a_linear_programme(seed):
    rng = np.random.default_rng(seed)
    angle_deg = np.sort(rng.uniform(0, 360, rng.integers(4, 400)))
    angle = np.radians(angle_deg)
    reading = rng.normal(0, 1, angle.size) + 20 * np.sin(angle) + seed * np.cos(3 * angle)
    reading = np.round(reading / 5) if seed % 3 == 0 else reading  # a coarse gauge makes many ties
    circle = np.column_stack([np.cos(angle), np.sin(angle), np.ones_like(angle)])
    half = -np.ones((angle.size, 1))
    best = linprog(
        [0, 0, 0, 2],
        np.block([[circle, half], [-circle, half]]),
        np.r_[reading, -reading],
        bounds=(None, None),
    )
    assert roundness(angle_deg, reading).minimum_zone_mm == pytest.approx(best.fun, abs=1e-7)

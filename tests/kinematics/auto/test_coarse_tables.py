"""Tables with only a few readings to each lobe."""

import numpy as np
import pytest

from benchmarks.derivative_cases import (
    CAMS_WITH_DWELLS,
    ECCENTRIC_CIRCLE,
    EXACT,
    Gauge,
    cam,
    draw,
    draw_lobes,
)
from camqc.kinematics.derive import derive
from camqc.kinematics.strokes import turn_motion

THREE_LOBES = [
    *(0, 5.4, 19.2, 21.6, 21.6, 16.2, 2.3, 0),
    *(0, 13.4, 29.2, 29.2, 29.2, 15.8, 0, 0),
    *(0, 4.3, 16.8, 20, 20, 15.7, 3.2, 0),
]


@pytest.mark.parametrize(
    "table",
    [THREE_LOBES, [0, 5, 10, 10, 5, 0] * 4, [0, 0, 5, 10, 10, 5] * 6, [0, 0, 0, 0, 0, 0, 7, 0] * 3],
    ids=["three lobes", "four alike", "six alike", "one reading a lobe"],
)
def test_the_curve_keeps_to_the_table_and_doubts_its_derivatives(table):
    found = derive(table, 2 * np.pi / len(table))
    np.testing.assert_allclose(found.lift, table, atol=0.02)
    assert found.noise < 0.05  # half of the finest last digit here
    assert found.band.acceleration.max() > 0.2 * np.abs(found.acceleration).max()


@pytest.mark.parametrize("step", [15, 10])
@pytest.mark.parametrize("gauge", [EXACT, Gauge(0.005, digit_mm=0.01)], ids=["exact", "measured"])
def test_any_lobes_are_kept_and_the_band_holds_their_motion(step, gauge):
    rng, inside = np.random.default_rng(step), []
    for case in (draw_lobes(step, rng, gauge) for _ in range(12)):
        found = derive(case.readings, case.step_rad)
        np.testing.assert_allclose(found.lift, case.readings, atol=0.005 * np.ptp(case.readings))
        inside.append(
            [
                abs(found.velocity - case.truth.velocity) <= found.band.velocity,
                abs(found.acceleration - case.truth.acceleration) <= found.band.acceleration,
            ]
        )
    assert np.mean(inside, axis=(0, 2)).min() >= 0.85


def test_the_band_narrows_as_the_table_gets_finer():
    rng = np.random.default_rng(0)
    cases = [draw(CAMS_WITH_DWELLS["cycloidal"], step, rng, gauge=EXACT) for step in (15, 5, 1)]
    coarse, fine, finest = (derive(case.readings, case.step_rad).band.acceleration.mean() for case in cases)
    assert coarse > 5 * fine > 25 * finest


def test_a_coarse_turn_that_shows_its_noise_is_still_smoothed():
    case = draw(ECCENTRIC_CIRCLE, 10, np.random.default_rng(0), gauge=Gauge(0.1))
    found = derive(case.readings, case.step_rad)
    assert case.miss(found.acceleration) < 0.1 * case.miss(
        derive(case.readings, case.step_rad, "raw").acceleration
    )
    assert found.noise == pytest.approx(np.std(case.readings - case.truth.lift), rel=0.2)


def test_a_coarse_turn_of_a_round_part_is_known_to_be_noise():
    readings = np.random.default_rng(0).normal(0, 0.002, 36)
    found = derive(readings, np.radians(10))
    assert found.noise == pytest.approx(readings.std(), rel=0.2)
    assert np.mean(np.abs(found.lift) <= found.band.lift) >= 0.85
    assert np.mean(np.abs(found.acceleration) <= found.band.acceleration) >= 0.85


def test_the_equal_moves_of_a_ramp_are_not_a_gauge_s_digit():
    table = turn_motion(cam("constant-velocity", 92.5, 85, 92.5), np.arange(0, 360, 5.0)).lift
    assert derive(table, 5).noise < 1e-4

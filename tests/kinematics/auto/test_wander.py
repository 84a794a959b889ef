"""Noise that neighbouring readings share, against cams whose motion is known in closed form."""

import numpy as np
import pytest

from benchmarks.derivative_cases import (
    BENCH,
    CAMS_WITH_DWELLS,
    ECCENTRIC_CIRCLE,
    ENGINE_LOBE,
    WANDER,
    Gauge,
    draw,
)
from camqc.kinematics.derive import derive, derive_at
from camqc.kinematics.strokes import turn_motion

CYCLOIDAL = CAMS_WITH_DWELLS["cycloidal"]


def turns(strokes, step, gauge, count=4, **wave):
    rng = np.random.default_rng(11)
    cases = [draw(strokes, step, rng, gauge=gauge, **wave) for _ in range(count)]
    return [(case, derive(case.readings, case.step_rad)) for case in cases]


def miss(pairs):
    return np.mean([case.miss(found.acceleration) for case, found in pairs])


def least_coverage(pairs):
    return min(
        np.mean(
            [
                abs(getattr(found, name) - getattr(case.truth, name)) <= getattr(found.band, name)
                for case, found in pairs
            ]
        )
        for name in ("lift", "velocity", "acceleration")
    )


@pytest.mark.parametrize("gauge", [WANDER, BENCH], ids=["alone", "with scatter and rounding"])
def test_the_band_holds_and_a_finer_step_does_no_harm(gauge):
    coarse, fine = (turns(CYCLOIDAL, step, gauge, 6) for step in (1, 0.25))
    assert min(least_coverage(coarse), least_coverage(fine)) >= 0.85
    assert max(miss(coarse), miss(fine)) < 0.01
    assert miss(fine) < 1.1 * miss(coarse)  # they are nearly equal, and six turns tell no closer


@pytest.mark.parametrize(
    ("strokes", "gauge"),
    [
        (ECCENTRIC_CIRCLE, BENCH),
        (ENGINE_LOBE, BENCH),
        (CYCLOIDAL, Gauge(0.001, 0.002, 0.6)),
        (CYCLOIDAL, Gauge(0.003, 0.01, 0.95)),
    ],
    ids=["no dwell", "engine lobe", "quick", "large and slow"],
)
def test_other_cams_and_other_wander(strokes, gauge):
    pairs = turns(strokes, 0.5, gauge, 3)
    assert least_coverage(pairs) >= 0.85
    assert miss(pairs) < 0.025


def test_scatter_and_wander_are_reported_apart():
    found = [found for _, found in turns(CYCLOIDAL, 0.5, Gauge(0.001, 0.002))]
    assert np.mean([each.noise for each in found]) == pytest.approx(0.001, rel=0.1)
    assert np.mean([each.wander for each in found]) == pytest.approx(0.002, rel=0.35)


def test_independent_noise_and_exact_tables_show_no_wander():
    for gauge in (Gauge(0.002), Gauge()):
        assert [found.wander for _, found in turns(CYCLOIDAL, 0.5, gauge, 3)] == [0.0] * 3
    assert derive(np.arange(9.0), 1, "raw").wander is None


@pytest.mark.parametrize(("order", "wave_mm"), [(6, 0.02), (12, 0.005), (45, 0.003), (150, 0.002)])
def test_waviness_is_not_taken_for_wander(order, wave_mm):
    for case, found in turns(CYCLOIDAL, 1, BENCH, 2, wave_upr=order, wave_mm=wave_mm):
        assert abs(np.fft.rfft(found.lift - case.truth.lift)[order]) / 180 < 0.2 * wave_mm


def test_a_dent_is_not_taken_for_wander():
    angle_deg = np.arange(0, 360, 0.5)
    dent = -0.05 * np.exp(-0.5 * ((angle_deg - 315) / 2) ** 2)
    found = derive(BENCH.read(turn_motion(CYCLOIDAL, angle_deg).lift + dent, np.random.default_rng(0)), 0.5)
    assert found.lift[630] == pytest.approx(-0.05, abs=0.007)
    assert 0 < found.wander < 0.004


@pytest.mark.parametrize("period", [2 * np.pi, None])
def test_uneven_angles_with_a_gap(period):
    rng = np.random.default_rng(0)
    angle_deg = np.arange(0, 360, 0.5) + rng.uniform(0, 0.4, 720)
    truth, kept = turn_motion(CYCLOIDAL, angle_deg - 20), np.abs(angle_deg - 150) > 5
    found = derive_at(np.radians(angle_deg[kept]), BENCH.read(truth.lift, rng)[kept], "auto", period)
    error = found.acceleration - truth.acceleration[kept]
    assert error.std() < 0.015 * truth.acceleration.max()
    assert np.mean(np.abs(error) <= found.band.acceleration) >= 0.85
    assert np.mean(np.abs(found.lift - truth.lift[kept]) <= found.band.lift) >= 0.85

import numpy as np
import pytest
from scipy.interpolate import BSpline

from camqc.kinematics.auto import banded
from camqc.kinematics.auto.basis import Basis
from camqc.kinematics.auto.path import Path
from camqc.kinematics.auto.wander import Wander


def dense(band):
    rows = np.arange(len(band))[:, None]
    columns = banded.windows(len(band), np.arange(band.shape[1]))
    matrix = np.zeros((len(band), len(band)))
    matrix[rows, columns] = matrix[columns, rows] = band
    return matrix


@pytest.mark.parametrize("at_least", [0, 66, 67, 150, 400])
def test_cyclic_reduction_agrees_with_a_dense_inverse(at_least):
    rng, size = np.random.default_rng(0), banded.good_size(at_least)
    assert at_least <= size <= max(24, 1.2 * at_least)
    band, right = rng.uniform(-1, 1, (size, 7)), rng.normal(size=(size, 3))
    band[:, 0] += 13
    solution, inverse = banded.solve(band, right)
    whole = np.linalg.inv(dense(band))
    np.testing.assert_allclose(solution, whole @ right, atol=1e-13)
    np.testing.assert_allclose(dense(inverse), whole * (dense(band) != 0), atol=1e-13)
    assert banded.trace_of_product(band, inverse) == pytest.approx(size)


@pytest.mark.parametrize("closed", [True, False])
def test_the_basis_is_scipys_quintic_spline(closed):
    rng = np.random.default_rng(0)
    t, weight = np.sort(rng.random(200)), rng.random(200)
    basis = Basis(t, 24, closed)
    knots = np.arange(-5, basis.intervals + 6) / basis.intervals
    splines = BSpline(knots, np.eye(24)[np.arange(basis.intervals + 5) % 24], 5)
    coefficients, band = rng.normal(size=24), basis.gram(weight)
    np.testing.assert_allclose(dense(band), splines(t).T * weight @ splines(t), atol=1e-12)
    np.testing.assert_allclose(basis.project(weight), weight @ splines(t))
    for derivative in range(4):
        design = splines(t, derivative)
        np.testing.assert_allclose(basis.curve(coefficients, derivative), design @ coefficients)
        np.testing.assert_allclose(basis.variance(band, derivative), np.diag(design @ dense(band) @ design.T))


@pytest.mark.parametrize("closed", [True, False])
def test_the_path_and_the_spline_share_one_band(closed):
    rng = np.random.default_rng(0)
    basis, weight = Basis(np.sort(rng.random(200)), 72, closed), rng.random(200)
    path = Path(basis, Wander(deviation=2, length=0.1, scatter=1, likeliest=2))
    design = np.column_stack([part.curve(unit) for unit in np.eye(72) for part in (basis, path)])
    prior, band = path.gram(0 * weight), path.gram(weight)
    band[::2, ::2] = basis.gram(weight)
    np.testing.assert_allclose(dense(band - prior), design.T * weight @ design, atol=1e-12)
    heights = np.linalg.inv(dense(prior)[1::2, 1::2])[0] * path.noise**2
    np.testing.assert_allclose(heights[:9], 4 * np.exp(-np.arange(9) / basis.intervals / 0.1), rtol=1e-3)
    band[:, 0] += 1
    right = rng.normal(size=(144, 1))
    np.testing.assert_allclose(banded.solve(band, right)[0], np.linalg.solve(dense(band), right), atol=1e-10)

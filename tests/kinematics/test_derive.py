import numpy as np
import pytest

from camqc.kinematics.derive import derive, derive_at

UNEVEN = np.arange(40) + np.random.default_rng(0).uniform(-0.2, 0.2, 40)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2, 3], 1, "smooth"), "method must be"),
        (([1, 2], 1), "at least 3"),
        (([1, 2, np.nan], 1), "at least 3"),
        (([[1, 2, 3]], 1), "one row"),
        (([1, 2, 3, np.inf], 1), "finite"),
        (([1, 2, 3], 0), "step"),
        (([1, 2, 3], np.nan), "step"),
        (([1, 2, 3], 1e-120), "step"),
        (([1, 2, 3], 1e120), "step"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        derive(*arguments)


@pytest.mark.parametrize(("method", "reach"), [("raw", 1), ("adjusted", 6)])
def test_stencils_on_uneven_steps_are_exact_for_a_parabola(method, reach):
    found = derive_at(UNEVEN, 3 * UNEVEN**2, method, None)
    inner = slice(reach, -reach)
    np.testing.assert_allclose(found.velocity[inner], 6 * UNEVEN[inner], rtol=1e-9)
    np.testing.assert_allclose(found.acceleration[inner], 6, rtol=1e-9)
    assert np.isnan(found.acceleration).sum() == 2 * reach


@pytest.mark.parametrize("method", ["raw", "adjusted"])
@pytest.mark.parametrize("missing", [[20], [0], [30, 31, 32], [10, 12]])
def test_stencils_do_not_reach_across_a_gap(method, missing):
    values = np.random.default_rng(0).normal(size=60)
    values[missing] = np.nan
    kept = np.flatnonzero(np.isfinite(values))
    found = derive_at(kept.astype(float), values[kept], method, 60.0)
    np.testing.assert_allclose(found.acceleration, derive(values, 1, method).acceleration[kept], atol=1e-12)


def test_a_change_of_step_is_not_a_gap():
    position = np.append(np.arange(20.0), np.arange(20, 100, 4))
    assert np.isfinite(derive_at(position, position**2, "raw", None).acceleration[1:-1]).all()

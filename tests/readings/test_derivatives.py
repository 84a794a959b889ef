import numpy as np
import pytest

from camqc.kinematics.derive import METHODS
from camqc.readings.derivatives import derive_arc, derive_stations


@pytest.mark.parametrize("method", METHODS)
def test_stations_give_motion_per_radian(method):
    angle = np.radians(np.arange(0.5, 360))
    found = derive_stations(np.degrees(angle), np.sin(2 * angle), method)
    np.testing.assert_allclose(found.acceleration, -4 * np.sin(2 * angle), atol=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_an_arc_may_run_backwards_across_zero_and_repeat_an_angle(method):
    angle_deg = np.insert(np.arange(40.0, -40, -1), 30, 10) % 360
    found = derive_arc(angle_deg, np.sin(np.radians(angle_deg)), method)
    np.testing.assert_allclose(found.velocity[6:-6], np.cos(np.radians(angle_deg))[6:-6], atol=1e-3)


@pytest.mark.parametrize("count", [0, 1, 2])
def test_an_arc_that_has_only_begun_has_no_derivatives(count):
    found = derive_arc(np.arange(count, dtype=float), np.ones(count))
    assert found.lift.tolist() == [1] * count
    assert np.isnan(found.velocity).sum() == count

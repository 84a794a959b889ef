"""An eccentric circle has a closed form for every follower."""

import numpy as np
import pytest

from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import outline
from camqc.kinematics.laws import LAWS
from camqc.kinematics.ride import follower_lift
from camqc.kinematics.strokes import Stroke, turn_motion
from tests.cams import CIRCLE_BASE_MM, CIRCLE_MM, ECCENTRICITY_MM, FOLLOWERS, circle_lift, circle_motion

ANGLE_DEG = np.arange(0, 360, 0.05)


@pytest.mark.parametrize("follower", FOLLOWERS)
def test_the_outline_is_the_circle_whichever_follower_traced_it(follower):
    surface = outline(ANGLE_DEG, circle_motion(follower, ANGLE_DEG), CIRCLE_BASE_MM, follower)
    np.testing.assert_allclose(np.abs(surface.point_mm + 1j * ECCENTRICITY_MM), CIRCLE_MM, atol=1e-5)
    np.testing.assert_allclose(surface.curvature_radius_mm, CIRCLE_MM, atol=1e-3)
    assert not surface.undercut.any()


@pytest.mark.parametrize("probe", FOLLOWERS)
@pytest.mark.parametrize("follower", FOLLOWERS)
def test_conversion_is_within_a_micrometre(probe, follower):
    surface = outline(ANGLE_DEG, circle_motion(probe, ANGLE_DEG), CIRCLE_BASE_MM, probe)
    at = np.arange(-30, 400, 0.7)
    converted = follower_lift(surface, CIRCLE_BASE_MM, follower, at)
    np.testing.assert_allclose(converted, circle_lift(follower, at), rtol=0, atol=1e-4)


def test_pressure_angle_of_a_roller():
    roller = Follower("roller", 8)
    surface = outline(ANGLE_DEG, circle_motion(roller, ANGLE_DEG), CIRCLE_BASE_MM, roller)
    truth = np.degrees(np.arcsin(ECCENTRICITY_MM * np.sin(np.radians(ANGLE_DEG)) / (CIRCLE_MM + 8)))
    np.testing.assert_allclose(surface.pressure_angle_deg, truth, atol=1e-4)


def lobe(span_deg):
    law = LAWS["cycloidal"]
    return turn_motion(
        [Stroke(span_deg, 10, law), Stroke(span_deg, -10, law), Stroke(360 - 2 * span_deg)], ANGLE_DEG
    )


def test_a_flat_follower_undercuts_just_when_the_base_circle_is_too_small():
    motion = lobe(90)
    least_mm = -(motion.lift + motion.acceleration).min()
    assert outline(ANGLE_DEG, motion, least_mm - 0.01, Follower("flat")).undercut.any()
    assert not outline(ANGLE_DEG, motion, least_mm + 0.01, Follower("flat")).undercut.any()


def test_a_flat_probe_bridges_a_hollow_flank():
    surface = outline(ANGLE_DEG, lobe(45), 20, Follower("knife"))
    assert (surface.curvature_radius_mm < 0).any()
    at = np.arange(0, 360, 3.0)
    highest_point = (surface.point_mm[:, None] * np.exp(1j * np.radians(at))).imag.max(axis=0)
    np.testing.assert_allclose(
        follower_lift(surface, 20, Follower("flat"), at), highest_point - 20, atol=1e-3
    )

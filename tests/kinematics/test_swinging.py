"""Swinging followers, against reference tables and against brute-force contact."""

from dataclasses import replace

import numpy as np
import pytest

from camqc.analysis.shape import cam_shape
from camqc.kinematics.follower import Arm, Follower, Lever
from camqc.kinematics.geometry import outline, touch
from camqc.kinematics.guides import guide_of
from camqc.kinematics.motion import Motion
from camqc.parts.reference import reference_for
from tests.contact import cut_cam, cut_radius, flat_cam, rest_angle, roller_cam

HANDS = {1: "leaving", -1: "approaching"}
CAMS = [make(hand) for make in (roller_cam, flat_cam) for hand in HANDS.values()]


def surface_at(part, angle_deg):
    angle_deg = np.atleast_1d(np.asarray(angle_deg, float))
    return outline(angle_deg, part.motion(angle_deg), part.base_radius_mm, part.follower)


def with_pivot_on_x(part, point_mm):
    pivot_mm = guide_of(part.follower, part.base_radius_mm).pivot_mm
    point_mm = point_mm * abs(pivot_mm) / pivot_mm
    return point_mm if part.arm.sign > 0 else point_mm.conj()


@pytest.mark.parametrize(
    ("sign", "angle_deg", "swing_deg", "x", "y", "pressure_deg", "radius_mm"),
    [
        (1, 0, 0, 31.2500, 24.9687, -16.191, 40.000),
        (-1, 0, 0, 31.2500, 24.9687, -16.191, 40.000),
        (1, 30, 2.2711, 41.9144, 5.0613, -0.793, 140.168),
        (1, 60, 12.5, 47.7966, -19.8551, 18.514, 45.954),
        (1, 220, 12.5, -51.6349, -3.1879, -21.686, 51.310),
        (-1, 30, 2.2711, 13.4682, 39.9712, -24.664, 95.920),
        (-1, 60, 12.5, -12.1057, 50.2968, -21.686, 51.310),
        (-1, 90, 22.7289, -39.9406, 45.5170, -1.124, 37.750),
    ],
)
def test_a_swinging_roller_meets_the_table(sign, angle_deg, swing_deg, x, y, pressure_deg, radius_mm):
    part = roller_cam(HANDS[sign])
    surface = surface_at(part, angle_deg)
    assert part.arm.swing_deg(part.motion(angle_deg).lift) == pytest.approx(swing_deg, abs=1e-4)
    assert with_pivot_on_x(part, surface.point_mm)[0] == pytest.approx(complex(x, y), abs=1e-4)
    assert sign * surface.pressure_angle_deg[0] == pytest.approx(pressure_deg, abs=1e-3)
    assert surface.curvature_radius_mm[0] == pytest.approx(radius_mm, abs=1e-3)


def test_the_extremes_of_a_swinging_roller():
    part = roller_cam("approaching")
    shape = cam_shape(part)
    assert np.degrees(rest_angle(part)) == pytest.approx(35.1838, abs=1e-4)
    assert shape.pressure_angle_deg.value == pytest.approx(26.345, abs=1e-3)
    assert shape.pressure_angle_deg.angle_deg == pytest.approx(41.5, abs=0.1)
    assert shape.surface.pressure_angle_deg.min() == pytest.approx(-19.867, abs=1e-3)
    assert shape.sharpest_nose_mm.value == pytest.approx(37.387, abs=1e-3)
    assert shape.sharpest_nose_mm.angle_deg == pytest.approx(85.75, abs=0.1)


@pytest.mark.parametrize(
    ("sign", "angle_deg", "x", "y", "along_mm", "radius_mm"),
    [
        (1, 30, 37.0065, 21.1949, 67.309, 61.433),
        (1, 60, 50.8382, -10.0766, 58.024, 48.406),
        (-1, 30, -18.7183, 38.9173, 86.540, 83.668),
        (-1, 60, -48.3629, 26.8547, 96.706, 46.005),
    ],
)
def test_a_swinging_face_meets_the_table(sign, angle_deg, x, y, along_mm, radius_mm):
    part = flat_cam(HANDS[sign])
    surface = surface_at(part, angle_deg)
    assert with_pivot_on_x(part, surface.point_mm)[0] == pytest.approx(complex(x, y), abs=1e-4)
    assert surface.stock_per_lift[0] * part.arm.length_mm == pytest.approx(along_mm, abs=1e-3)
    assert np.tan(np.radians(surface.pressure_angle_deg[0])) == pytest.approx(16 / along_mm, abs=1e-5)
    assert surface.curvature_radius_mm[0] == pytest.approx(radius_mm, abs=1e-3)


def test_the_extremes_of_a_swinging_face():
    shape = cam_shape(flat_cam())
    along_mm = shape.surface.stock_per_lift * 76
    assert np.degrees(rest_angle(flat_cam())) == pytest.approx(17.4576, abs=1e-4)
    assert (along_mm.min(), along_mm.max()) == pytest.approx((57.558, 97.122), abs=1e-3)
    assert shape.sharpest_nose_mm.value == pytest.approx(11.167, abs=1e-3)


def test_each_cam_of_a_conjugate_pair_is_a_swinging_roller_of_its_own():
    """The second arm lies 100° round from the first, so it is of the other hand and falls as that rises."""
    first = Follower("roller", 16, arm=Arm(32, 80, "approaching"))
    swing = Motion(*(np.array([each]) for each in (np.radians(15) * 32, 16.0, 0.0, 0.0)))
    rest = np.arccos((80**2 + 32**2 - 56**2) / (2 * 80 * 32))
    second_base_mm = abs(80 - 32 * np.exp(1j * (np.radians(70) - rest))) - 16
    found = []
    for follower, base_mm, motion, mirror in (
        (first, 40, swing, np.conj),
        (
            replace(first, arm=first.arm.other_hand),
            second_base_mm,
            replace(swing, velocity=-swing.velocity),
            np.conj,
        ),
    ):
        surface, pivot_mm = (
            outline(np.array([60.0]), motion, base_mm, follower),
            guide_of(follower, base_mm).pivot_mm,
        )
        found.append((mirror(surface.point_mm[0] * 80 / pivot_mm), surface))
    assert [point for point, _ in found] == pytest.approx([3.1476 + 47.6848j, 41.6015 + 27.3615j], abs=1e-4)
    assert [abs(each.pressure_angle_deg[0]) for _, each in found] == pytest.approx([32.125, 27.947], abs=1e-3)
    binding_deg = sum(first.arm.swing_deg(0.01 / each.stock_per_lift[0]) for _, each in found)
    assert binding_deg == pytest.approx(0.04141, abs=1e-5)


@pytest.mark.parametrize("part", CAMS)
def test_the_outline_is_what_the_follower_would_cut(part):
    points_mm = with_pivot_on_x(part, surface_at(part, np.arange(3.0, 360, 17)).point_mm)
    cut_mm = [cut_radius(part, direction) for direction in np.angle(points_mm)]
    np.testing.assert_allclose(np.abs(points_mm), cut_mm, atol=1e-6)


@pytest.mark.parametrize(
    ("make", "sign", "ball_mm", "reading_mm", "angle_deg", "swing_deg"),
    [
        (roller_cam, 1, 8, 11.9057, 61.9095, 13.2950),
        (roller_cam, -1, 8, 10.4798, 58.1337, 11.7230),
        (roller_cam, -1, 1.5, 10.0106, 55.7191, 10.7237),
        (roller_cam, -1, None, 13.8184, 74.6082, 18.2985),
        (flat_cam, 1, None, 7.8583, 53.9901, 6.0099),
        (flat_cam, -1, None, 12.7963, 69.9265, 9.9265),
    ],
)
def test_a_sliding_probe_at_60_degrees(make, sign, ball_mm, reading_mm, angle_deg, swing_deg):
    part = make(HANDS[sign])
    reference = reference_for(part, Follower("roller", ball_mm) if ball_mm else Follower("flat"))
    follower_deg = reference.to_follower(np.array([60.0]))[0][0]
    assert reference.probe_lift(np.array([60.0]))[0][0] == pytest.approx(reading_mm, abs=1e-4)
    assert follower_deg == pytest.approx(angle_deg, abs=2e-4)
    assert part.arm.swing_deg(part.motion(follower_deg).lift) == pytest.approx(swing_deg, abs=2e-4)


@pytest.mark.parametrize("part", CAMS)
def test_sliding_probes_read_what_they_would_on_the_cut_cam(part):
    cam, angle_deg = cut_cam(part), np.arange(1.0, 360, 13)
    for ball_mm in (1.5, 8, None):
        probe = Follower("roller", ball_mm) if ball_mm else Follower("flat")
        expected_mm = reference_for(part, probe).probe_lift(angle_deg)[0]
        np.testing.assert_allclose(expected_mm, cam.reading(angle_deg, ball_mm), atol=1e-3)


@pytest.mark.parametrize("lever", [None, Lever(36, -8)])
@pytest.mark.parametrize("part", CAMS)
def test_touching_an_outline_gives_back_its_motion(part, lever):
    angle_deg, follower = np.arange(0.0, 360, 7), replace(part.follower, lever=lever)
    motion = part.motion(angle_deg)
    met = touch(surface := outline(angle_deg, motion, 40, follower), 40, follower)
    np.testing.assert_allclose(
        [met.angle_deg, met.lift_mm, met.velocity, met.acceleration, met.stock_per_lift],
        [angle_deg, motion.lift, motion.velocity, motion.acceleration, surface.stock_per_lift],
        atol=1e-8,
    )


def test_a_pad_has_the_derivatives_of_its_travel():
    part, lever, step = roller_cam(), Lever(36, -8), 1e-4
    before, at, after = (
        lever.of_the_pad(part.arm, part.motion(np.array([25.0, 70, 200]) + np.degrees(by)))
        for by in (-step, 0, step)
    )
    for name, slope in (("lift", at.velocity), ("velocity", at.acceleration), ("acceleration", at.jerk)):
        np.testing.assert_allclose(
            (getattr(after, name) - getattr(before, name)) / (2 * step), slope, rtol=1e-6
        )
    back = lever.of_the_follower(part.arm, at)
    np.testing.assert_allclose(back.jerk, part.motion([25.0, 70, 200]).jerk, rtol=1e-9)

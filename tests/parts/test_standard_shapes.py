"""Eccentric, tangent and circular-arc cams, against closed forms and brute-force contact."""

import numpy as np
import pytest

from camqc.errors import InputError
from camqc.files.part_file import part_from_text
from camqc.files.part_writer import part_to_text
from camqc.kinematics.follower import Follower
from camqc.parts.reference import reference_for
from tests.contact import lowered

AT_600_RPM = (600 * np.pi / 30) ** 2 / 1000
FLAT = 'kind = "flat"'
TANGENT = 'kind = "tangent"\nlift = 17.5\nspan = 75'
ARCS = 'kind = "circular-arc"\nlift = 20\nspan = 75\nnose_radius = 5'
CONCAVE = 'kind = "circular-arc"\nlift = 12\nspan = 55\nnose_radius = 18'
ECCENTRIC = 'kind = "eccentric"\nlift = 10'


def roller(radius_mm, more=""):
    return f'kind = "roller"\nradius = {radius_mm}\n{more}'


def shaped(shape, follower, base_mm=30):
    return part_from_text(f"base_radius = {base_mm}\n[shape]\n{shape}\n[follower]\n{follower}")


@pytest.mark.parametrize(
    ("shape", "follower", "joint_deg", "lifts_mm", "accelerations"),
    [
        (TANGENT, roller(17.5), 25.647, (1.6756, 5.1914, 14.0670), (187.52, 303.93, -57.56, -146.39)),
        (ARCS, FLAT, 34.154, (1.7862, 9.0413, 15.7839), (206.95, 171.26, -134.39, -177.65)),
        (ARCS, roller(10), 65.123, (0.7849, 17.1948, 9.5456), (89.57, 166.78, -977.28, -710.61)),
    ],
)
def test_the_textbook_cams(shape, follower, joint_deg, lifts_mm, accelerations):
    part = shaped(shape, follower)
    angle_deg = part.ride.touch.angle_deg
    exact_deg = angle_deg[np.flatnonzero(np.diff(angle_deg) < 1e-8)[0]]
    assert exact_deg == pytest.approx(joint_deg, abs=1e-3)
    assert part.motion([15, exact_deg, 50]).lift == pytest.approx(lifts_mm, abs=1e-4)
    found = part.motion([0, exact_deg - 1e-6, exact_deg + 1e-6, 75]).acceleration * AT_600_RPM
    assert found == pytest.approx(accelerations, abs=0.01)
    joints_deg = [0, round(joint_deg, 1), round(150 - joint_deg, 1), 150]
    assert [(jump.angle_deg, jump.order) for jump in part.jumps] == [(each, 2) for each in joints_deg]
    assert not np.any(part.motion(np.arange(150.0, 360)).velocity)


def test_any_two_sizes_give_the_third():
    assert shaped(TANGENT, roller(17.5)).profile.sizes(30) == pytest.approx((75, 23.8890, np.inf), abs=1e-4)
    assert shaped('kind = "tangent"\nlift = 17.5\nnose_radius = 23.889', roller(8)).profile.sizes(30)[
        0
    ] == pytest.approx(75, abs=1e-3)
    sizes = ["span = 75", "nose_radius = 5", "flank_radius = 82.4221"]
    for left_out in range(4):
        given = "\n".join(sizes[:left_out] + sizes[left_out + 1 :])
        part = shaped(f'kind = "circular-arc"\nlift = 20\n{given}', FLAT)
        assert part.profile.sizes(30) == pytest.approx((75, 5, 82.4221), abs=1e-3)
        assert part_from_text(part_to_text(part)) == part


def test_an_eccentric_has_the_derivatives_of_its_closed_form():
    angle_deg = np.arange(0.013, 360, 7.3)
    x, motion = np.radians(angle_deg), shaped(ECCENTRIC, FLAT, 25).motion(angle_deg)
    np.testing.assert_allclose([motion.lift, motion.velocity], [5 - 5 * np.cos(x), 5 * np.sin(x)], atol=1e-9)
    np.testing.assert_allclose(motion.acceleration, 5 * np.cos(x), atol=1e-6)
    np.testing.assert_allclose(motion.jerk, -5 * np.sin(x), atol=1e-5)
    lift_mm = shaped(ECCENTRIC, roller(10), 25).motion([45, 90, 135]).lift
    assert lift_mm == pytest.approx([1.3079, 4.6863, 8.3790], abs=1e-4)


def test_a_concave_cam_is_what_its_three_circles_make():
    """The flank's centre is found as the crossing of two circles, and not by the part's own equation."""
    part = shaped(CONCAVE, roller(8))
    flank_mm, nose_centre = -part.profile.sizes(30).flank_radius_mm, 24 * np.exp(1j * np.radians(55))
    flank_centre = 30 + flank_mm
    assert flank_mm > 8 and abs(flank_centre - nose_centre) == pytest.approx(flank_mm + 18)
    joint = np.angle(nose_centre + 18 * (flank_centre - nose_centre) / (flank_mm + 18))

    def point_at(at):
        ray = np.exp(1j * (np.radians(55) - np.abs(np.angle(np.exp(1j * (at - np.radians(55)))))))
        flank, nose = flank_centre / ray, nose_centre / ray
        on_flank = flank.real - np.sqrt(np.abs(flank_mm**2 - flank.imag**2))
        on_nose = nose.real + np.sqrt(np.abs(18**2 - nose.imag**2))
        return np.where(np.angle(ray) < 0, 30, np.where(np.angle(ray) < joint, on_flank, on_nose)) * np.exp(
            1j * at
        )

    angle_deg = np.arange(-20.0, 130, 3.7)
    for ball_mm in (8, 1.5, None):  # the flat probe bridges the hollow
        probe = Follower("roller", ball_mm) if ball_mm else Follower("flat")
        brute_mm = [
            lowered(lambda at, by=by: point_at(at) / by, ball_mm) for by in np.exp(1j * np.radians(angle_deg))
        ]
        reference = reference_for(part, probe)
        np.testing.assert_allclose(
            reference.probe_lift(angle_deg)[0], np.array(brute_mm) - 30 - (ball_mm or 0), atol=1e-3
        )
        assert bool(reference.unreached_deg.size) == (ball_mm is None)


@pytest.mark.parametrize("more", ["offset = 9", 'arm = 52\npivot = 80\nsurface = "approaching"'])
def test_lift_begins_at_zero_for_any_follower(more):
    before, at, after = shaped(ARCS, roller(10, more)).motion([-0.5, 0, 0.5]).lift
    assert before == at == 0 < after


@pytest.mark.parametrize(
    ("shape", "follower", "words"),
    [
        (TANGENT, FLAT, "cannot run on a straight flank"),
        (CONCAVE, FLAT, "cannot run on a concave flank"),
        (CONCAVE, roller(200), "too large for the concave flank"),
        (TANGENT + "\nnose_radius = 5", roller(8), "the radii give 53.97"),
        (TANGENT.replace("75", "40"), roller(8), "meet in a point"),
        (ARCS.replace("75", "10").replace("= 5", "= 20"), roller(1), "too large for that span"),
        (ARCS.replace("span = 75", "flank_radius = 40"), FLAT, "must be more than"),
        (ARCS.replace("span = 75", ""), FLAT, "needs two of"),
        (ECCENTRIC + "\nspan = 90", FLAT, "Remove its span"),
    ],
)
def test_a_shape_that_cannot_be_is_refused_with_the_cure(shape, follower, words):
    with pytest.raises(InputError, match=words):
        shaped(shape, follower)

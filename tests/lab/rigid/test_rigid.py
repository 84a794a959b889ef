from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose

from camqc.errors import InputError
from camqc.files.tracks.recording import Recording, Track
from camqc.lab import read_tracks, relative_centre, rigid_body
from camqc.lab.rigid.body import as_complex, as_pairs, rates
from camqc.lab.rigid.subject import Subject, example_subject, study_bodies
from camqc.lab.rigid.table import body_figures

TIME_S = np.arange(200) * 0.005
SHAPE = np.array([0, 2, 1 + 1j, -0.5j])


def moved(origin, angle, shape=SHAPE):
    return as_pairs(origin + np.exp(1j * angle) * shape[:, None])


def trammel():
    """A 4 m bar whose ends keep to the axes. Its centrodes are Cardan's circles, of radius 4 and 2."""
    angle = 0.3 + TIME_S + 0.4 * TIME_S**2
    return moved(4 * np.cos(angle), -angle, np.array([0, -4, -1 + 1j, -3 - 0.5j])), angle


def test_two_landmarks_with_velocities():
    body = rates([[[43 + 56j, 90 + 80j]], [[83.38 - 38.88j, 53.56 + 19.5j]]])
    assert body.angular[0, 0] == pytest.approx(1.2422, abs=5e-5)
    assert body.centre[0] == pytest.approx(74.3006 + 123.1197j, abs=1e-4)
    assert body.derivative_at(27 + 121j)[0] == pytest.approx(2.633 - 58.757j, abs=1e-3)
    assert np.isnan(body.angular[1:]).all()


def test_a_four_bar_coupler():
    body = rates(
        [
            [[3.7588 + 1.3681j, 3.9407 + 29.3675j]],
            [[-5.4874 + 15.0764j, 22.5296 + 14.8943j]],
            [[-60.4716 - 22.0098j, -42.8075 - 50.1604j]],
            [[88.2815 - 242.5514j, -673.2083 - 291.1768j]],
        ]
    )
    assert_allclose(body.angular[:3, 0], [-1.0006, -0.6374, 26.1823], atol=1e-4)
    assert_allclose(body.poles[:3, 0], [18.8257 + 6.8520j, -49.1784 + 13.0846j, 12.8647 + 3.9747j], atol=2e-4)
    assert body.centre_velocity[0] == pytest.approx(-37.0807 + 72.0169j, abs=2e-4)
    assert body.fixed_curvature[0] == pytest.approx(-0.0151, abs=5e-5)


def test_every_order_against_exact_derivatives():
    angle, origin = Polynomial([0.2, 1.1, -0.7, 0.5, 0.3]), Polynomial([1j, 2, -1 + 1j, 0.5j, 0.25])
    factors = [Polynomial([1])]  # the n-th derivative of exp(i angle) is this times exp(i angle)
    for _ in range(4):
        factors.append(factors[-1].deriv() + 1j * angle.deriv() * factors[-1])

    def derivative(order, t, point):
        return origin.deriv(order)(t) + factors[order](t) * np.exp(1j * angle(t)) * point

    t = np.array([[0.0], [0.6]])
    motion = np.array([derivative(order, t, SHAPE) for order in range(5)])
    motion[:, 0, 1] = motion[3:, 1, 2] = np.nan  # one is hidden, and one lacks its higher orders
    body = rates(motion)
    for order in range(1, 5):
        assert_allclose(body.angular[order - 1], angle.deriv(order)(t[:, 0]))
        pole_in_body = (body.poles[order - 1] - origin(t[:, 0])) * np.exp(-1j * angle(t[:, 0]))
        assert_allclose(derivative(order, t[:, 0], pole_in_body), 0, atol=1e-11)
        assert_allclose(body.derivative_at(derivative(0, t[:, 0], 5j), order), derivative(order, t[:, 0], 5j))


@pytest.mark.parametrize("method", ["raw", "adjusted"])
def test_cardans_circles(method):
    landmarks, angle = trammel()
    body, inner = rigid_body(TIME_S, landmarks, method), slice(7, -7)
    assert_allclose(body.centre[inner], 4 * np.exp(1j * angle[inner]), atol=1e-3)
    assert_allclose(np.abs(body.moving_centrode - body.pose.shape[:2].mean())[inner], 2, atol=1e-3)
    assert_allclose(body.fixed_curvature[inner], 1 / 4, rtol=5e-3)
    assert_allclose(body.moving_curvature[inner], 1 / 2, rtol=5e-3)


def test_any_two_landmarks_are_enough():
    landmarks, _ = trammel()
    whole = rigid_body(TIME_S, landmarks)
    for sample in range(1, TIME_S.size):  # no landmark is ever seen for thirteen samples in a row
        landmarks[[sample % 4, (sample + 1) % 4], sample] = np.nan
    patchy = rigid_body(TIME_S, landmarks)
    assert (patchy.seen[1:].sum(axis=1) == 2).all()
    assert_allclose(patchy.landmarks, whole.landmarks, atol=1e-12)
    assert_allclose(patchy.centre, whole.centre, atol=1e-8)
    assert_allclose(patchy.angular, whole.angular, atol=1e-3)


def test_one_landmark_is_not():
    landmarks, _ = trammel()
    landmarks[1:, 100] = np.nan
    body = rigid_body(TIME_S, landmarks, "raw")
    assert np.flatnonzero(np.isnan(body.angular[0])).tolist() == [0, 99, 100, 101, 199]
    assert not body.translating.any()


@pytest.mark.parametrize("noise", [0, 1e-3])
def test_translation_puts_the_centre_at_infinity(noise):
    landmarks = moved(TIME_S + 1j * TIME_S**2, 0 * TIME_S)
    landmarks += np.random.default_rng(0).normal(0, noise, landmarks.shape)
    tracks = tuple(Track(name, TIME_S, each) for name, each in zip("abcd", landmarks, strict=True))
    study = study_bodies(Subject(Recording("slide", tracks)))
    assert study.first.translating[6:-6].all()
    assert study.notes == ("The body does not turn, so its instant centre is at infinity.",)
    assert body_figures(study, 50)[1][2:] == ["∞", "∞"]
    assert_allclose(study.first.derivative_at(0j)[6:-6], 1 + 2j * TIME_S[6:-6], atol=200 * noise + 1e-9)


def test_a_body_on_a_pivot_has_no_centrode_to_curve():
    body = rigid_body(TIME_S, moved(3 + 1j, TIME_S**2 + TIME_S), "raw")
    assert_allclose(body.centre[1:-1], 3 + 1j, atol=1e-4)
    assert np.isnan(body.fixed_curvature).all()


def test_two_gears_have_their_relative_centre_at_the_pitch_point():
    pinion, wheel = (rigid_body(TIME_S, moved(centre, rate * TIME_S)) for centre, rate in ((0, 3), (8, -1)))
    assert_allclose(relative_centre(pinion, wheel)[6:-6], 2, atol=1e-3)
    twin = rigid_body(TIME_S, moved(8, 3 * TIME_S))
    assert np.isnan(relative_centre(pinion, twin)).all()


def test_the_wheel_turns_about_the_ground_and_about_its_axle_on_the_cart():
    study = study_bodies(example_subject("wheel"))
    t, inner = study.first.time_s, slice(6, -6)
    hub = 0.6 * t + 0.15 * t**2 + 0.3j
    assert_allclose(study.first.centre[inner], hub.real[inner], atol=0.015)
    assert_allclose(study.relative[inner], hub[inner], atol=0.015)
    assert study.notes == ("The second body does not turn, so its instant centre is at infinity.",)


def test_the_ladder():
    study = study_bodies(example_subject("ladder"))
    assert not study.first.seen.all()
    assert_allclose(np.abs(study.first.centre[6:-6]), 4, rtol=0.02)
    assert study.first.pose.misfit == pytest.approx(0.0005, rel=0.15)


def test_a_crossed_four_bar_rolls_an_ellipse_on_an_ellipse():
    study = study_bodies(example_subject("crossed-four-bar"))
    centre, (a, b) = study.first.centre, (as_complex(study.points[name]) for name in "AB")
    assert_allclose(np.abs(centre - 30) + np.abs(centre + 30), 100, rtol=1e-3)
    assert_allclose(np.abs(centre - a) + np.abs(centre - b), 100, rtol=1e-3)
    curvature = 50 * 40 / (np.abs(centre - 30) * np.abs(centre + 30)) ** 1.5
    assert_allclose(study.first.fixed_curvature, curvature, rtol=0.03)
    assert_allclose(study.first.moving_curvature, -curvature, rtol=0.03)


def test_tracks_that_start_and_end_apart():
    landmarks, angle = trammel()
    spans = {"a": slice(0, 150), "b": slice(0, 200), "c": slice(60, 200)}
    tracks = [Track(name, TIME_S[span], landmarks[at, span]) for at, (name, span) in enumerate(spans.items())]
    tracks[2] = replace(tracks[2], time_s=tracks[2].time_s + 0.001)  # as rounding would leave it
    body = study_bodies(Subject(Recording("bar", tuple(tracks)))).first
    assert_allclose(body.centre[6:-6], 4 * np.exp(1j * angle[6:-6]), atol=1e-3)


def test_a_walking_leg_is_not_rigid(samples):
    study = study_bodies(Subject(read_tracks(samples / "kinovea_decimal_comma.txt")))
    assert study.notes[0].startswith("The body is not rigid")
    assert not study.first.translating.any()


@pytest.mark.parametrize(
    ("first", "message"),
    [(("Foot",), "two or more"), (("Foot", "Tap"), 'Did you mean "Top"'), ((), "two or more")],
)
def test_bad_landmarks(first, message):
    with pytest.raises(InputError, match=message):
        study_bodies(replace(example_subject("ladder"), first=first))


def test_landmarks_that_coincide():
    with pytest.raises(InputError, match="apart from each other"):
        rigid_body(TIME_S, moved(TIME_S, TIME_S, np.array([1, 1])))

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from camqc.errors import InputError
from camqc.files.tracks.recording import Recording, Track, as_cycle
from camqc.lab import TrackStream, derive_track, read_tracks
from camqc.lab.tracks.examples import example_recording
from camqc.lab.tracks.motion import accelerometer_miss, motion_of
from camqc.lab.wording import to_scale


@pytest.mark.parametrize(
    ("name", "method", "miss"),
    [
        ("Raw", "raw", "11"),
        ("Noisy", "raw", "33.3"),
        ("Raw", "adjusted", "4.22"),
        ("Noisy", "adjusted", "4.89"),
    ],
)
def test_pezzack_against_the_accelerometer(samples, name, method, miss):
    track = read_tracks(samples / "pezzack_angle_accel.txt").track(name)
    assert f"{accelerometer_miss(motion_of(track, method), track.measured_acceleration):.3g}" == miss


def test_the_tossed_ball_falls(samples):
    motion = motion_of(read_tracks(samples / "tracker_ball_toss.txt").tracks[0], "adjusted")
    assert np.nanmean(motion.acceleration[:, 1]) == pytest.approx(-9.98, abs=0.05)


@pytest.mark.parametrize("method", ["raw", "adjusted"])
def test_a_helix(method):
    t = np.arange(200) * 0.01
    motion = derive_track(t, np.column_stack([3 * np.cos(t), 3 * np.sin(t), 4 * t]), method)
    inner = slice(7, -7)
    assert_allclose(motion.speed[inner], 5, rtol=1e-4)
    assert_allclose(np.linalg.norm(motion.acceleration, axis=1)[inner], 3, rtol=1e-4)
    assert_allclose(motion.jerk[inner, 0], 3 * np.sin(t[inner]), atol=1e-3)
    assert_allclose(motion.snap[inner, 0], 3 * np.cos(t[inner]), atol=1e-3)


def test_adjusted_values_need_six_samples_each_side_unless_the_motion_repeats():
    t = np.arange(40.0)
    x = np.sin(2 * np.pi * t / 40)
    assert np.flatnonzero(np.isfinite(derive_track(t, x).speed)).tolist() == list(range(6, 34))
    assert np.isfinite(derive_track(t, x, period_s=40).snap).all()


@pytest.mark.parametrize(("method", "lost"), [("raw", 3), ("adjusted", 13), ("auto", 1)])
def test_a_hidden_sample_is_never_guessed(method, lost):
    t = np.arange(100) * 2 * np.pi / 100
    x = np.sin(t)
    x[50] = np.nan
    acceleration = derive_track(t, x, method, 2 * np.pi).acceleration[:, 0]
    known = np.isfinite(acceleration)
    assert (~known).sum() == lost
    assert_allclose(acceleration[known], -np.sin(t)[known], atol=0.02)


def test_uneven_times():
    t = np.cumsum(np.random.default_rng(0).uniform(0.08, 0.12, 40))
    assert_allclose(derive_track(t, -4.9 * t**2).acceleration[6:-6], -9.8)


@given(st.integers(1, 40), st.integers(1, 3), st.integers(0, 60))
def test_the_stream_equals_the_batch_six_samples_late(count, axes, hidden):
    points = np.random.default_rng(count).normal(size=(count + 2, axes))
    points[hidden : hidden + 1] = np.nan
    stream, batch = TrackStream(0.25), derive_track(np.arange(len(points)) * 0.25, points)
    answers = [stream.push(point) for point in points]
    assert [answer is None for answer in answers] == [at < 6 for at in range(len(points))]
    samples = answers[6:] + stream.finish()
    for name in ("time_s", "position", "velocity", "acceleration"):
        assert_array_equal([getattr(sample, name) for sample in samples], getattr(batch, name))
    assert stream.finish() == []


def test_the_stream_refuses_a_change_of_dimension_and_carries_on():
    stream = TrackStream(1.0)
    for x in range(12):
        stream.push([x, 0])
    with pytest.raises(InputError, match="as many each time"):
        stream.push([1, 2, 3])
    assert_allclose(stream.push([12, 0]).velocity, [1, 0])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 1, 2], [1, 2]), "one row"),
        (([0, 1, 1], [1, 2, 3]), "must rise"),
        (([0, 1, 2], [1, np.inf, 3]), "finite"),
        (([0, 1, 2], [1, 2, 3], "adjust"), 'Did you mean "adjusted"'),
        (([0, 1, 2], [1, 2, 1], "raw", 2), "period must be longer"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        derive_track(*arguments)


@pytest.mark.parametrize("count", [8, 9])
def test_a_cycle_may_repeat_its_first_sample(count):
    t = np.arange(count) / 8
    (track,) = as_cycle(Recording("", (Track("", t, np.sin(2 * np.pi * t)[:, None]),))).tracks
    assert (track.time_s.size, track.period_s) == (8, 1)


def test_the_examples_are_what_they_say():
    loop, ball, spring, spiral = (
        example_recording(name).tracks[0] for name in ("loop", "ball", "spring", "spiral")
    )
    assert np.nanmean(np.linalg.norm(motion_of(loop, "adjusted").acceleration, axis=1)) == pytest.approx(
        0.4 * 8**2, rel=0.02
    )
    assert_allclose(np.nanmean(motion_of(ball, "adjusted").acceleration, axis=0), [0, -9.81], atol=0.06)
    assert np.nanmean(motion_of(spiral, "adjusted").velocity[:, 2]) == pytest.approx(0.8, abs=0.005)
    raw, adjusted = (
        accelerometer_miss(motion_of(spring, m), spring.measured_acceleration) for m in ("raw", "adjusted")
    )
    assert raw / adjusted == pytest.approx(2.449 / 0.1965, rel=0.25)


@pytest.mark.parametrize(
    ("value", "scale", "text"),
    [
        (-1.23456, 20, "−1.23"),
        (-1e-9, 1, "0.000"),
        (12345.6, 1, "12346"),
        (3e9, 1, "3.0e+09"),
        (np.nan, 1, "–"),
    ],
)
def test_figures(value, scale, text):
    assert to_scale(value, scale) == text

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from camqc.errors import InputError
from camqc.files.tracks.reader import NoTimesError, read_tracks
from camqc.files.tracks.times import even_times


@pytest.fixture
def read(tmp_path):
    def read_text(text, rate_hz=None):
        (path := tmp_path / "points.txt").write_text(text, encoding="utf-8")
        return read_tracks(path, rate_hz)

    return read_text


def table(heading, width, mark=","):
    """Five rows, in which column k holds 10 k + row, after times 0.1 apart."""
    rows = [[f"{row / 10}", *(f"{10 * k + row}" for k in range(1, width + 1))] for row in range(5)]
    return "\n".join(filter(None, [heading, *map(mark.join, rows)]))


def test_tracker(samples):
    (track,) = read_tracks(samples / "tracker_ball_toss.txt").tracks
    assert track.name == "mass_A"
    assert_allclose(track.time_s, np.arange(22) / 30, atol=1e-12)
    assert 2 * np.polyfit(track.time_s, track.position[:, 1], 2)[0] == pytest.approx(-9.98, abs=0.005)


def test_kinovea(samples):
    recording = read_tracks(samples / "kinovea_decimal_comma.txt")
    assert [track.position.shape for track in recording.tracks] == [(29, 2)] * 4
    assert [track.position[-1, 0] for track in recording.tracks] == [-518, -512, -515, -524]
    assert_allclose(recording.tracks[3].time_s, np.arange(29) / 30, atol=1e-12)
    assert "1/30 s" in recording.notes[0]
    assert "from its own start" in recording.notes[1]


def test_pezzack(samples):
    raw, noisy = read_tracks(samples / "pezzack_angle_accel.txt").tracks
    assert (raw.name, noisy.name, noisy.position.shape) == ("Raw", "Noisy", (142, 1))
    assert_allclose(np.diff(raw.time_s), 0.0201)
    assert (raw.position[0, 0], noisy.position[0, 0], raw.measured_acceleration[2]) == (
        0.1517,
        0.1458,
        3.0221,
    )


@pytest.mark.parametrize(
    ("heading", "width", "expected"),
    [
        ("t,x", 1, {"Track": [10]}),
        ("t,y,x", 2, {"Track": [20, 10]}),
        ("time,x,y,z", 3, {"Track": [10, 20, 30]}),
        ("t,x,y,vx,vy,pixelx,pixely", 6, {"Track": [10, 20]}),
        ("t,hip x,hip y,knee x,knee y", 4, {"hip": [10, 20], "knee": [30, 40]}),
        ("t,x1,y1,x2,y2", 4, {"1": [10, 20], "2": [30, 40]}),
        ("t,Ax,Ay,max", 3, {"A": [10, 20]}),
        ("Time,Trajectory 1/0/X,Trajectory 1/0/Y", 2, {"Trajectory 1/0": [10, 20]}),
        ("t,height,angle", 2, {"height": [10], "angle": [20]}),
        ("", 2, {"Track": [10, 20]}),
        ("", 4, {"Track 1": [10, 20], "Track 2": [30, 40]}),
    ],
)
def test_headings(read, heading, width, expected):
    recording = read(table(heading, width))
    assert {track.name: track.position[0].tolist() for track in recording.tracks} == expected
    assert_allclose(recording.tracks[0].time_s, np.arange(5) / 10)


def test_units_in_headings(read):
    (track,) = read(table("Time (ms);x [cm];y [cm]", 2, ";").replace(".", ",")).tracks
    assert (track.unit, track.time_s[1]) == ("cm", pytest.approx(1e-4))


@pytest.mark.parametrize("mark", [",", "\t", ";"])
def test_tracker_with_several_masses_and_a_hidden_one(read, mark):
    text = "#multi:\n,mass A,,,mass B,,,\nt,frame,x,y,frame,x,y,\n"
    text += "0,0,1,2,0,3,4,\n0.1,,,,1,5,6,\n0.2,2,7,8,2,9,9,\n"
    first, second = read(text.replace(",", mark)).tracks
    assert (first.name, second.name) == ("mass A", "mass B")
    assert_array_equal(first.position, [[1, 2], [np.nan, np.nan], [7, 8]])
    assert_array_equal(second.position, [[3, 4], [5, 6], [9, 9]])


def test_kinovea_with_named_tracks_that_start_apart(read):
    text = "#Kinovea Trajectory data export\n#T X Y\n\n"
    text += "# Hip\n0 1,5 2\n0,5 2,5 2\n\n# Left knee\n1 3,5 4\n1,5 5,5 4\n"
    hip, knee = read(text).tracks
    assert (hip.name, knee.name, knee.time_s[0], knee.position[1, 0]) == ("Hip", "Left knee", 1, 5.5)


def test_clock_readings_pass_a_minute(read):
    (track,) = read("0:00:59:920 1 1\n0:00:59:960 2 1\n0:01:00:000 3 1\n0:01:00:040 4 1\n").tracks
    assert_allclose(track.time_s, [59.92, 59.96, 60, 60.04])


def test_a_column_of_names(read):
    a, b = read("t,marker,x,y\n0,a,1,1\n0,b,2,2\n1,a,3,3\n1,b,4,4\n").tracks
    assert (a.name, a.position[:, 0].tolist(), b.position[:, 0].tolist()) == ("a", [1, 3], [2, 4])


def test_a_workbook(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for row in (["t", "x", "y"], [0, 1, 2], [0.5, 3, 4], [1, 5, 6]):
        book.active.append(row)
    book.save(tmp_path / "points.xlsx")
    assert read_tracks(tmp_path / "points.xlsx").tracks[0].position[2].tolist() == [5, 6]


@pytest.mark.parametrize(
    "text", ["x,y\n1,5\n2,7\n3,4\n", "frame,x,y\n0,1,5\n1,2,7\n2,3,4\n", "t,x,y\n0,1,5\n0,2,7\n1,3,4\n"]
)
def test_a_frame_rate_stands_in_for_times(read, text):
    with pytest.raises(NoTimesError, match="frame rate"):
        read(text)
    (track,) = read(text, 50).tracks
    assert_allclose(track.time_s, [0, 0.02, 0.04])
    assert track.position.tolist() == [[1, 5], [2, 7], [3, 4]]


@pytest.mark.parametrize("rate", [24, 25, 30, 30000 / 1001, 50, 60])
@pytest.mark.parametrize("rounded", [np.floor, np.rint])
def test_times_printed_to_hundredths(rate, rounded):
    true = np.arange(900) / rate
    time_s, _, _ = even_times(rounded(true * 100 + 1e-9) / 100)
    assert_allclose(time_s, true, atol=1e-9)


@pytest.mark.parametrize("rate", [30, 100])
def test_a_missing_row_is_a_hidden_sample(read, rate):
    frames = [frame for frame in range(40) if frame not in (7, 20, 21)]
    (track,) = read("t,x\n" + "".join(f"{frame / rate:.2f},{frame}\n" for frame in frames)).tracks
    assert np.flatnonzero(np.isnan(track.position)).tolist() == [7, 20, 21]
    assert_allclose(track.time_s, np.arange(40) / rate, atol=1e-9)


def test_uneven_times_stay_uneven():
    times = np.round(np.cumsum(np.random.default_rng(1).uniform(0.02, 0.04, 50)), 4)
    assert_array_equal(even_times(times)[0], times)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no positions"),
        ("Dear reader,\nthere is nothing here.", "no positions"),
        ("t\n1\n2\n3\n", "no positions"),
        ("t,x,y\n0,1,1\n1,2,2\n2,3o,3\n3,4,4\n", r'line 4, x: "3o" is not a number'),
        ("t,x,y\n0,1,1\n2,2,2\n1,3,3\n3,4,4\n", "line 4: time 1 comes after 2"),
        ("t,x\n0,1\n1,1e200\n2,3\n", "line 3: 1e.200 is too large"),
    ],
)
def test_bad_files(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


CELLS = st.sampled_from(
    ["", "t", "x", "y", "frame", "track", "# a", "0", "1", "2.5", "-3", "1e9", "0:00:01:5"]
)


@given(st.lists(st.lists(CELLS, max_size=4), max_size=8), st.sampled_from([None, 30.0]))
def test_any_table_is_read_or_refused(tmp_path_factory, rows, rate_hz):
    path = tmp_path_factory.getbasetemp() / "any-track.txt"
    path.write_text("\n".join(map("\t".join, rows)), encoding="utf-8")
    try:
        tracks = read_tracks(path, rate_hz).tracks
    except InputError as error:
        assert path.name in str(error)
    else:
        assert all(
            len(track.position) == len(track.time_s) and (np.diff(track.time_s) > 0).all() for track in tracks
        )

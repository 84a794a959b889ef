import numpy as np
import pytest

from camqc.bench.typing_slips import SlipFinder
from camqc.bundled import resource
from camqc.files.part_file import load_part

DIGIT_MM = 0.01
PART = load_part(resource("parts", "cycloidal.toml"))


def cycloidal(phase_deg=0.0, zero_mm=1.0):
    """The example part from its law, at 10° steps, with one station to spare."""
    angle_deg = (np.arange(38) * 10 + phase_deg) % 360
    share = np.clip(angle_deg / 90, 0, 1) - np.clip(angle_deg / 90 - 2, 0, 1)
    return (zero_mm + 10 * (share - np.sin(2 * np.pi * share) / (2 * np.pi))).round(2).tolist()


@pytest.fixture(scope="module", params=["with its part", "without"])
def finder(request):
    return SlipFinder(10, None if request.param == "without" else PART)


def queries(finder, lifts):
    return [at for at in range(37) if finder.doubts_last(lifts[: at + 1], DIGIT_MM)]


@pytest.mark.parametrize(("phase_deg", "zero_mm"), [(0, 0), (47.3, -5.4), (228.8, 2)])
def test_a_good_cam_is_never_queried(finder, phase_deg, zero_mm):
    lifts = cycloidal(phase_deg, zero_mm)[:37]
    assert queries(finder, lifts) == finder.doubted(lifts, DIGIT_MM) == []


@pytest.mark.parametrize(
    ("station", "slip"), [(13, 1.1), (13, 111.0), (13, -11.0), (13, 12.0), (22, 70.9), (22, 0.71), (33, 0.1)]
)
def test_a_slip_is_queried_once_and_stays_flagged(finder, station, slip):
    lifts = cycloidal()[:37]
    lifts[station] = slip
    assert queries(finder, lifts) == finder.doubted(lifts, DIGIT_MM) == [station]


def test_a_station_typed_twice_is_queried(finder):
    lifts = cycloidal()
    assert queries(finder, [*lifts[:23], *lifts[22:]])[0] == 23


def test_a_skipped_station_is_queried_where_the_part_is_known():
    lifts = cycloidal()
    assert queries(SlipFinder(10, PART), [*lifts[:22], *lifts[23:]])[0] == 22


def test_a_slip_in_the_first_reading_is_flagged_by_the_later_ones(finder):
    assert finder.doubted([10.0, *cycloidal(300)[1:12]], DIGIT_MM) == [0]


def test_a_worn_cam_is_not_queried_all_the_way_round():
    assert 1 <= len(queries(SlipFinder(10, PART), [0.9 * each for each in cycloidal()])) <= 4

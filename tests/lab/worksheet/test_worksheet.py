import numpy as np
import pytest
from scipy.signal import savgol_filter

from camqc.errors import InputError
from camqc.kinematics.differences import ACCELERATION_WEIGHTS
from camqc.lab.worksheet.differences import difference_table
from camqc.lab.worksheet.readings import PUBLISHED, blank_readings, readings_of
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.readings.trace import Trace
from tests.lab.thesis import ADJUSTED

TABLE = difference_table(PUBLISHED.lift_mm)


def wave(angle_deg):
    return 5 - 5 * np.cos(np.radians(angle_deg))


def test_the_published_table_is_reproduced():
    assert TABLE.adjusted_second == pytest.approx(ADJUSTED, abs=1e-12)
    assert TABLE.first[[0, 1, -1]] == pytest.approx([3, 4, 4.5])
    assert TABLE.second[[0, 1, 2]] == pytest.approx([-1.5, 1, -2.5])
    assert TABLE.adjusted_readings == pytest.approx(savgol_filter(PUBLISHED.lift_mm, 7, 3, mode="wrap"))


def test_the_strip_adds_up_to_the_adjusted_value_at_every_row():
    assert [TABLE.strip(row).total for row in range(24)] == pytest.approx(ADJUSTED, abs=1e-12)
    assert TABLE.strip(0).products[5] == pytest.approx(0.31 * -1.5)


@pytest.mark.parametrize(
    ("outward", "total", "worst_miss"),
    [
        ((0.31, 0.25, 0.135, -0.025, -0.025, 0.015), 1.01, 0.100),
        ((0.31, 0.25, 0.13, 0.015, -0.0025, -0.0025), 1.09, 0.067),
        ((43 / 126, 37 / 126, 7 / 45, -167 / 1260, 13 / 945, -1 / 945), 1, 0.322),
    ],
)
def test_the_other_weights_in_print_miss_the_published_table(outward, total, worst_miss):
    weights = np.array([*outward[:0:-1], *outward])
    found = [weights @ TABLE.strip(row).second for row in range(24)]
    assert weights.sum() == pytest.approx(total)
    assert np.abs(np.subtract(found, ADJUSTED)).max() == pytest.approx(worst_miss, abs=6e-4)
    assert not np.allclose(weights, ACCELERATION_WEIGHTS)


def test_noise_gains():
    table = difference_table(np.eye(41)[20])
    gains = [np.linalg.norm(each) for each in (table.second, table.adjusted_first, table.adjusted_second)]
    assert gains == pytest.approx([2.449, 0.396, 0.1965], abs=5e-4)


def test_an_open_series_has_no_adjusted_values_at_its_ends():
    table = difference_table(PUBLISHED.lift_mm, periodic=False)
    assert np.flatnonzero(np.isfinite(table.adjusted_second)).tolist() == list(range(6, 18))
    assert table.adjusted_second[6:18] == pytest.approx(ADJUSTED[6:18])
    assert np.isnan([table.strip(5).total, table.first[-1]]).all()


@pytest.mark.parametrize("bad", [[1, 2], [[1, 2, 3]], ["a", "b", "c"], [1, 2, np.inf]])
def test_bad_readings_are_refused(bad):
    with pytest.raises(InputError):
        difference_table(bad)


def test_even_readings_are_kept_exactly_whatever_their_order():
    angle = np.roll(np.arange(24) * 15 + 7.0, 5)[::-1]
    readings = readings_of(Trace(angle, wave(angle)))
    assert readings.angle_deg.tolist() == sorted(angle)
    assert readings.lift_mm == pytest.approx(wave(readings.angle_deg), abs=1e-12)
    assert not readings.notes


def test_a_students_slips_become_a_blank_row_and_notes():
    angle = np.arange(37) * 10.0
    angle[13] = 120  # typed twice, with no 130°; 0° and 360° are both there
    readings = readings_of(Trace(angle, wave(angle)))
    assert len(readings) == 36
    assert np.flatnonzero(np.isnan(readings.lift_mm)).tolist() == [13]
    assert "averaged" in readings.notes[0]
    assert "blank" in readings.notes[1]


def test_an_arc_about_the_nose_is_never_bridged():
    angle = np.arange(-80.0, 81, 5)
    readings = readings_of(Trace(angle, wave(angle)))
    assert readings.angle_deg[readings.usual_arc()].tolist() == (angle % 360).tolist()
    assert np.isfinite(difference_table(readings.lift_mm).adjusted_second).sum() == angle.size - 12


def test_uneven_readings_are_interpolated_but_not_across_a_gap():
    angle = np.arange(72) * 5 + np.random.default_rng(1).uniform(0, 0.3, 72)
    angle = angle[(angle < 100) | (angle > 150)]
    readings = readings_of(Trace(angle, wave(angle)))
    known = np.isfinite(readings.lift_mm)
    assert readings.lift_mm[known] == pytest.approx(wave(readings.angle_deg[known]), abs=2e-3)
    assert not known[(readings.angle_deg > 100) & (readings.angle_deg < 149)].any()
    assert "interpolated" in readings.notes[0]


def test_a_fine_turn_thins_only_to_steps_that_close():
    angle = np.arange(360.0)
    readings = readings_of(Trace(angle, wave(angle)))
    assert readings.at_step(15).lift_mm == pytest.approx(wave(np.arange(24) * 15))
    with pytest.raises(InputError, match="nearest step that does is 6°"):
        readings.at_step(6.9)


def test_the_worksheet_never_turns_an_incomplete_turn_into_one_that_could_pass():
    angle = np.arange(24) * 15.0
    stopped = Trace(angle, wave(angle)).with_info(complete=False)
    assert not readings_of(stopped).as_trace().info.complete
    assert not PUBLISHED.with_values(3, np.nan).as_trace().info.complete
    assert "worksheet" in PUBLISHED.as_trace().info.notes[-1]


def test_too_few_stations_or_none_are_refused():
    with pytest.raises(InputError, match="step of 45°"):
        readings_of(Trace(np.arange(8) * 45, np.arange(8)))
    with pytest.raises(InputError, match="no readings"):
        blank_readings(15).as_trace()


@pytest.mark.parametrize(
    ("law", "flank_deg", "raw", "adjusted"), [("harmonic", 180, 22, 2), ("polynomial-p1p2", 75, 9, 24)]
)
def test_the_figures_in_the_lesson(law, flank_deg, raw, adjusted):
    flanks = Segment("rise", flank_deg, 7, law), Segment("fall", flank_deg, 7, law)
    part = Part("Lesson", flanks if flank_deg == 180 else (*flanks, Segment("dwell", 360 - 2 * flank_deg)))
    angle, random = np.arange(24) * 15.0, np.random.default_rng(0)
    true = part.motion(angle).acceleration * np.radians(15) ** 2
    turns = part.motion(angle + random.normal(0, 0.5, (300, 24))).lift + random.random((300, 1))
    tables = [difference_table(turn.round(2)) for turn in turns]
    missed = np.array([(table.second, table.adjusted_second) for table in tables]) - true
    percent = 100 * np.sqrt((missed**2).mean(axis=(0, 2))) / np.abs(true).max()
    assert percent == pytest.approx([raw, adjusted], abs=0.8)

import csv
import io
from dataclasses import fields, replace
from datetime import date, datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from camqc.errors import InputError
from camqc.files.readings import (
    journal_header,
    journal_row,
    readings_from_text,
    readings_to_text,
    save_readings,
)
from camqc.files.traces import read_trace
from camqc.kinematics.follower import Follower
from camqc.readings.accuracy import Accuracy, Calibration, Wave
from camqc.readings.trace import Retyped, Trace, TraceInfo

FIRST_INFO = TraceInfo(
    part='Cam "7", Ø40',
    serial="=1+1",
    lobe="0042",
    operator="Operator A",
    rig="Bench; left",
    source="first.cam",
    measured_at=datetime(2026, 3, 14, 9, 30, 5, tzinfo=timezone(timedelta(hours=1))),
    probe=Follower("roller", 1.5, -0.25),
    step_deg=60.0,
    resolution_mm=0.001,
    angle_resolution_deg=0.025,
    rig_noise_mm=0.0007,
    rig_runout_mm=0.002,
    complete=False,
    simulated=True,
    filled_deg=((240.0, 0.0),),
    notes=("One note.", "Two\nlines."),
)
CALIBRATION = Calibration(
    datetime(2026, 3, 2, 8, 15, tzinfo=timezone(timedelta(hours=1))),
    part="=Cam; 7",
    turns=6,
    flipped=3,
    angle_deg=(Wave(1, 0.0312, -0.0451, 0.002), Wave(200, -0.012, 0.0, 0.0005)),
    runout_mm=(Wave(1, 0.0021, 2e-05, 0.0003),),
    stem_offset_mm=-0.31,
    stem_uncertainty_mm=0.009,
    radius_mm=25.0,
    leftover_mm=0.0004,
    leftover_deg=0.003,
    play_deg=0.02,
    lapsed=True,
    checked_at=datetime(2026, 3, 13, 7, 0, tzinfo=timezone(timedelta(hours=1))),
)
CALIBRATED_INFO = replace(
    FIRST_INFO,
    accuracy=Accuracy(gauge_mm=0.003, angle_deg=0.2, runout_mm=0.008, alignment_mm=0.5, play_deg=0.0),
    calibration=CALIBRATION,
    angle_zero="rig",
    second_look=((59.5, 1.125), (60.5, 1.375)),
)
INFO = replace(
    CALIBRATED_INFO,
    accuracy=replace(CALIBRATED_INFO.accuracy, traverse_mm=0.02),
    shaft_zero_deg=-12.5,
    shaft_zero_doubt_deg=0.05,
    micrometer_mm=41.985,
    earlier_turns=2,
    batch="WO 17",
    remark="Burr, on the nose",
    rig_id="QC-004",
    rig_due=date(2027, 3, 1),
    retyped=(Retyped(40.0, 12.5), Retyped(50.0, 0.25, is_late=True)),
)
TRACE = Trace(np.arange(7) * 60, [0, 1.25, 100.125, 2.5, -1e-7, 0, 0.002], info=INFO)
WHOLE = TRACE.with_info(complete=True)


def assert_same(trace, other):
    assert trace.info == other.info
    np.testing.assert_array_equal(trace.as_taken(), other.as_taken())


@pytest.mark.parametrize("record", [INFO, INFO.accuracy, CALIBRATION])
def test_the_example_sets_every_field(record):
    assert [each.name for each in fields(record) if getattr(record, each.name) == each.default] == []


def test_format_1_opens_whole():
    samples = Path(__file__).parents[1] / "formats"
    assert_same(read_trace(samples / "readings-1-retyped.csv"), TRACE)
    assert_same(read_trace(samples / "readings-1.csv"), Trace(*TRACE.as_taken(), info=FIRST_INFO))
    assert_same(
        read_trace(samples / "readings-1-calibrated.csv"), Trace(*TRACE.as_taken(), info=CALIBRATED_INFO)
    )


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_a_long_second_look_is_not_taken_for_the_turn(decimal_comma):
    trace = WHOLE.with_info(second_look=tuple((at / 4, at / 1000) for at in range(400)))
    assert_same(readings_from_text(readings_to_text(trace, decimal_comma=decimal_comma)), trace)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("# calibration_leftover_mm", "# other", "calibration_leftover_mm. is missing"),
        ("# calibration_made_at", "# other", "calibration_made_at. is missing"),
        ("calibration_play_deg,", "calibration_play_deg,-", "play_deg cannot be negative"),
        ("-0.0451,0.002", "-0.0451", "line .*not a number"),
        ("accuracy_gauge_mm,0.003", "accuracy_gauge_mm,3", "gauge is 3"),
        ("angle_zero,rig", "angle_zero,index", 'angle_zero must be "rig" or "start"'),
    ],
)
def test_damage_to_what_is_known_of_the_rig_is_refused(old, new, words):
    with pytest.raises(InputError, match=f"^cam.csv.*{words}"):
        readings_from_text(readings_to_text(WHOLE).replace(old, new), "cam.csv")


@pytest.mark.parametrize("decimal_comma", [False, True])
@pytest.mark.parametrize("trace", [TRACE, WHOLE])
def test_a_saved_file_comes_back_the_same(tmp_path, trace, decimal_comma):
    save_readings(trace, tmp_path / "cam.csv", decimal_comma=decimal_comma)
    assert_same(read_trace(tmp_path / "cam.csv"), trace)


@given(
    st.lists(st.floats(-1e8, 1e8), max_size=12), st.text(st.characters(exclude_categories=()), max_size=30)
)
def test_any_values_and_any_text_come_back_exactly(lifts, text):
    trace = Trace(np.arange(len(lifts)) / 7, lifts, info=TraceInfo(serial=text, notes=(text,)))
    assert_same(readings_from_text(readings_to_text(trace).encode().decode()), trace)


@pytest.mark.parametrize("serial", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "a;=1+1", "a\n=1", " =1"])
@pytest.mark.parametrize("delimiter", ",;")
def test_no_cell_is_a_formula_however_the_line_is_split(serial, delimiter):
    text = readings_to_text(Trace([], [], info=TraceInfo(serial=serial)))
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    assert not [cell for cell in cells if cell.strip().startswith(("=", "+", "-", "@"))]


def test_scripts_can_skip_the_header_as_comments(tmp_path):
    import pandas

    save_readings(WHOLE, tmp_path / "cam.csv")
    assert pandas.read_csv(tmp_path / "cam.csv", comment="#")["angle_deg"].tolist() == list(range(0, 361, 60))


@pytest.mark.parametrize(("opened_at", "saved_with"), [(",", ","), (",", ";"), (",", "\t"), (";", ";")])
def test_it_reads_after_a_spreadsheet_has_saved_it_again(tmp_path, opened_at, saved_with):
    rows = list(csv.reader(io.StringIO(readings_to_text(WHOLE)), delimiter=opened_at))
    if (opened_at, saved_with) == (",", ";"):
        rows = [[cell.replace(".", ",") if cell[-1].isdigit() else cell for cell in row] for row in rows]
    width = max(map(len, rows))
    with (tmp_path / "cam.csv").open("w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=saved_with).writerows(row + [""] * (width - len(row)) for row in rows)
    assert_same(read_trace(tmp_path / "cam.csv"), WHOLE)


def test_it_reads_after_being_saved_as_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(readings_to_text(WHOLE))):
        book.active.append(row if row[0][0] in "#a" else [float(cell) for cell in row])
    book.save(tmp_path / "cam.xlsx")
    assert_same(read_trace(tmp_path / "cam.xlsx"), WHOLE)


def test_a_journal_torn_anywhere_gives_only_true_readings():
    angles, lifts = WHOLE.as_taken()
    header = journal_header(WHOLE.info)
    body = "".join(map(journal_row, angles, lifts))
    for end in range(len(body) + 1):
        trace = readings_from_text(header + body[:end])
        count = body[:end].count("\n")
        np.testing.assert_array_equal(trace.as_taken(), (angles[:count], lifts[:count]))
        assert trace.info == INFO


def test_a_file_that_has_lost_rows_is_incomplete():
    trace = readings_from_text(readings_to_text(WHOLE).removesuffix("360,0.002\n"))
    assert not trace.info.complete
    assert trace.info.notes[-1] == "The file was saved with 7 readings but now has 6."


def test_flags_do_not_rescale_it(tmp_path):
    save_readings(WHOLE, tmp_path / "cam.csv")
    trace = read_trace(tmp_path / "cam.csv", unit="in")
    assert trace.lift_mm[1] == 1.25
    assert "were not applied" in trace.info.notes[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("readings,1", "readings,3", "newer camqc"),
        ("lift_mm", "lift_in", "headings .* are missing"),
        ("60,1.25", "60,1.2B", r'line \d+, lift_mm: "1.2B"'),
        ("60,1.25", "60,0.05 in", 'lift_mm is followed by "in"'),
        ("60,1.25", "60,1,25", r"line \d+: commas seem"),
        ("2026-03-14T", "14/03/2026 ", "line 11: measured_at must be written"),
        ("roller", "ball", "line 13: probe is wrong"),
    ],
)
def test_a_spoilt_file_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        readings_from_text(readings_to_text(WHOLE).replace(old, new))

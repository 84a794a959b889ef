"""What the reader says when it has to assume, and when it must not."""

import re
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from camqc.errors import InputError
from camqc.files.lift_tables.question import AmbiguityError
from camqc.files.traces import Source, read_trace
from camqc.inspection.evaluate import evaluate
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.tolerance import Limit, Tolerance
from tests.files.cams import ANGLES, LIFTS, assert_is_the_lobe, lift_at, lines, plain

HEAD = "angle_deg,lift_mm\n"


def read(text, **settings):
    return Source.from_text(text, "cam.csv").read(**settings).trace


def notes(text, **settings):
    return " ".join(read(text, **settings).info.notes)


def test_a_unit_is_never_assumed_in_silence():
    assert "millimetres; --unit" in notes(plain())
    assert notes(plain(), unit="mm") == notes(HEAD + plain()) == ""


@pytest.mark.parametrize(
    ("text", "setting", "answer"),
    [
        (lines(lambda a, s: f"{a},{s / 1000}"), "unit", "m"),
        (lines(lambda a, s: f"{a},{s / 25.4}"), "unit", "in"),
        (lines(lambda a, s: f"{a},{s * 1000}"), "unit", "um"),
        ("angle,Lift M\n" + plain(), "unit", "mm"),
        ("angle,Lift with 8 mm roller\n" + lines(lambda a, s: f"{a},{s / 25.4}"), "unit", "in"),
        ("Angle (gon),lift\n" + lines(lambda a, s: f"{a / 0.9},{s}"), "angle", "index"),
        ("encoder,lift\n" + lines(lambda a, s: f"{4 * a},{s}"), "angle", "index"),
        ("angle,z\n" + plain(), "lobe", "z"),
        ("angle,lift (counts)\n" + plain(), "unit", "mm"),
        ("Lift in mm\nUnits: inch\n" + plain(), "unit", "mm"),
        (lines(lambda a, s: f"{2 * a},{s}"), "angle", "crank"),
        (HEAD + lines(lambda a, s: f"{2 * a},{s}"), "angle", "crank"),
        (plain(np.arange(0, 720, 5.0)), "angle", "deg"),
        (lines(lambda a, s: f"{a / 5},{s}"), "angle", "index"),
        ("time,lift\n" + lines(lambda a, s: f"{a / 100},{s}"), "angle", "index"),
        (lines(lambda a, s: f"{a},{s / 2},{s}"), "lobe", "column 3"),
    ],
    ids=lambda value: value[:12],
)
def test_a_real_doubt_names_the_flag_that_settles_it(text, setting, answer):
    with pytest.raises(AmbiguityError, match=f"^cam.csv: .*--{setting}") as doubt:
        read(text)
    assert doubt.value.setting == setting
    assert_is_the_lobe(read(text, **{setting: answer}))


def test_an_inch_shop_s_tables_are_taken_as_inches_if_they_look_it():
    assert_is_the_lobe(read(lines(lambda a, s: f"{a},{s / 25.4}"), usual_unit="in"))
    assert_is_the_lobe(read(HEAD + plain(), usual_unit="in"))
    with pytest.raises(AmbiguityError, match="looks like millimetres"):
        read(plain(), usual_unit="in")


def test_two_doubts_are_raised_together():
    with pytest.raises(InputError, match=r"--angle crank.*--unit m\b"):
        read(lines(lambda a, s: f"{2 * a},{s / 1000}"))


def test_a_flag_overrides_a_heading_and_says_so():
    text = "angle,lift_mm\n" + lines(lambda a, s: f"{a},{s / 25.4}")
    assert_is_the_lobe(read(text, unit="in"))
    assert "gives lift in millimetres, but it was read in inches" in notes(text, unit="in")


def test_the_column_read_is_named_and_another_can_be_asked_for():
    text = "Angle,Nominal,Measured\n" + lines(lambda a, s: f"{a},{s},{s / 2}")
    assert 'from "Measured" against "Angle"' in notes(text)
    assert_is_the_lobe(read(text, lobe="nominal"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "cam.csv has no numbers"),
        (HEAD, "cam.csv has no numbers"),
        ("Dear all,\nthe 3 cams are late.\n", "cam.csv has no"),
        (HEAD + plain(ANGLES[:3]), "only 3 readings"),
        (HEAD + plain().replace("\n100,4.000", "\n100,4.OOO"), "line 22, lift_mm"),
        (HEAD + plain().replace("\n100,", "\n1O0,"), 'line 22, angle_deg: "1O0" is not a number'),
        (HEAD + "#REF!,0\n" + plain(ANGLES[1:]), 'line 2, angle_deg: "#REF!"'),
        (HEAD + plain() + "360,oops\n", 'line 74, lift_mm: "oops"'),
        (HEAD + plain() + "36O,0.5\n", 'line 74, angle_deg: "36O"'),
        (HEAD + plain().replace("\n100,4.000", "\n100,1e30"), "line 22: the number is too large"),
        (HEAD + plain().replace(".", ","), "commas seem to part both"),
        (plain().replace(".", ","), "commas seem to part both"),
        (HEAD + plain().replace("\n100,4.000", "\n100,4,000"), "line 22: commas seem to part both"),
        (HEAD + plain().replace("\n100,4.000", "\n100,0.157 in"), "mixes inches and millimetres"),
        (lines(lambda a, s: "" if a == 100 else s), "line 21: there is no reading here"),
        (lines(lambda a, s: s, ANGLES[:30]), "last reading is far from the first"),
        (lines(lambda a, s: s, ANGLES[:-1]), "71 readings are an unusual number"),
        (
            "x,y\n" + lines(lambda a, s: f"{50 + np.cos(np.radians(a))},{np.sin(np.radians(a))}"),
            "go once round",
        ),
        (
            HEAD + plain().replace("\n130,", "\n125,"),
            "125° is duplicated, with different readings on line 27 and line 28, "
            "and there is no reading at 130°",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_table_is_refused_with_the_place(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


def test_wrong_settings_are_refused():
    with pytest.raises(InputError, match='Did you mean "crank"'):
        read(plain(), angle="krank")
    with pytest.raises(InputError, match=r'no lobe or column "Exhaust"\. It has "lift_mm"'):
        read(HEAD + plain(), lobe="Exhaust")


def test_a_row_typed_twice_counts_once():
    text = HEAD + plain(np.insert(ANGLES, 20, 100))
    assert len(read(text)) == ANGLES.size
    assert "duplicated station was counted once: 100° (line 23)" in notes(text)


@pytest.mark.parametrize("instead", ["", "300,\n", "300,NaN\n", "300,#N/A\n", ",0\n"])
def test_a_missing_station_is_named_and_never_filled(instead):
    text = HEAD + plain().replace("300,0.000\n", instead)
    assert len(read(text)) == ANGLES.size - 1
    assert "no reading at 300°" in notes(text)


def against(master):
    return Part("Lobe", master=Master(master), tolerance=Tolerance(lift_mm=Limit.either_side(0.2)))


@pytest.mark.parametrize("angles", [ANGLES[8:49], np.r_[0, ANGLES[8:49], 360]])
def test_a_lobe_without_its_base_circle_serves_as_a_master_but_cannot_pass(angles):
    lobe, whole = read(HEAD + plain(angles)), read(HEAD + plain())
    assert_is_the_lobe(lobe)
    assert "filled in as base circle" in lobe.info.notes[0]
    assert evaluate(whole, against(lobe)).verdict == "pass"
    assert evaluate(lobe, against(whole)).verdict == "inconclusive"


@pytest.mark.parametrize("rows", range(5, 72, 6))
def test_a_truncated_turn_never_passes(rows):
    trace = read(HEAD + plain(ANGLES[:rows]))
    assert evaluate(trace, against(read(HEAD + plain()))).verdict != "pass"
    if LIFTS[rows - 1] > 0:
        assert len(trace) == rows


def test_a_stuck_gauge_is_read_so_that_the_verdict_can_say_so():
    assert set(read(lines(lambda a, s: f"{a},1.234")).lift_mm) == {1.234}


def test_files_that_are_not_tables(tmp_path):
    (tmp_path / "photo.png").write_bytes(b"\x89PNG" + bytes(range(256)) * 9)
    (tmp_path / "torn.xlsx").write_bytes(b"PK\x03\x04 and no more")
    for name, message in {
        "photo.png": "not a text file",
        "torn.xlsx": "damaged",
        "absent.csv": "There is no file",
        ".": "is a folder",
    }.items():
        with pytest.raises(InputError, match=message):
            read_trace(tmp_path / name)


def test_oversized_files_are_refused_before_they_are_parsed(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(200_000_001)
    (tmp_path / "long.csv").write_bytes(b"1,2\n" * 2_100_000)
    (tmp_path / "one line.csv").write_bytes(b"1.5," * 2_000_000)
    (tmp_path / "wide.csv").write_bytes(b"1," * 100_001)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "")
        archive.filelist[0].file_size = 300_000_000
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "sparse.xlsx")
    with zipfile.ZipFile(tmp_path / "repeated.ods", "w") as archive:
        row = '<table:table-row table:number-rows-repeated="1000000">'
        cell = '<table:table-cell table:number-columns-repeated="50" office:value-type="float"/>'
        archive.writestr("content.xml", row + cell)
    for name, message in {
        "huge.csv": "over 200 MB",
        "long.csv": "over 2,000,000 rows",
        "one line.csv": "over 100,000 cells in a row",
        "wide.csv": "over 100,000 cells in a row",
        "packed.xlsx": "unpacks to over 200 MB",
        "repeated.ods": "more than 30,000,000 cells",
        "sparse.xlsx": "more than 30,000,000 cells",
    }.items():
        with pytest.raises(InputError, match=message):
            read_trace(tmp_path / name)


CELLS = st.sampled_from(
    ["", "0", "1", "2,5", "-3.5", "90", "360", "1e8", "angle", "lift", "x", "y", '"', "#", "5 mm"]
)


@given(st.lists(st.lists(CELLS, max_size=4), max_size=14), st.sampled_from(",;\t "))
def test_any_jumble_is_read_or_refused_but_never_crashes(rows, delimiter):
    try:
        trace = read("\n".join(delimiter.join(row) for row in rows))
    except InputError as error:
        assert "cam.csv" in str(error)
    else:
        assert np.isfinite(trace.lift_mm).all()


def test_reading_text_loads_nothing_heavy(tmp_path):
    (tmp_path / "cam.csv").write_text(plain(), encoding="utf-8")
    code = "import sys, camqc.files.traces as t; t.read_trace(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, tmp_path / "cam.csv"], text=True).split()
    assert not {"scipy", "PySide6", "python_calamine"} & set(loaded)


PUBLISHED = (
    "10 13 17 18.5 19 18.5 16.2 13 9 4.3 -0.5 -5 -9.2 -13 -15 -17 -18 -16.5 -14 -10.5 -6.5 -2.3 2.5 5.5"
)
LISTED = PUBLISHED.replace(" ", ", ")


@pytest.mark.parametrize(
    "text",
    [
        PUBLISHED,
        f"[{LISTED}]",
        f"S := [{LISTED}]:",
        f"s = [{PUBLISHED}];",
        "M = [" + "; ".join(f"{15 * at} {lift}" for at, lift in enumerate(PUBLISHED.split())) + "];",
        "[" + "".join(f"{15 * at} {lift};\n" for at, lift in enumerate(PUBLISHED.split())) + "]",
        f"lift = np.array([{LISTED.replace(' -13,', chr(10) + ' -13,')}])",
        f'{{"lift": [{LISTED}], "angle": {list(range(0, 360, 15))}}}',
        "".join(f"{number} {lift}\n" for number, lift in enumerate(PUBLISHED.split(), 1)),
    ],
    ids=lambda text: text[:12],
)
def test_the_published_table_is_read_whole_however_it_is_listed(text):
    trace = read(text)
    assert trace.lift_mm.tolist() == list(map(float, PUBLISHED.split()))
    assert trace.angle_deg.tolist() == list(range(0, 360, 15))


def test_a_list_wrapped_into_rows_is_not_taken_for_angles_and_lifts():
    with pytest.raises(AmbiguityError):
        read("\n".join(map(" ".join, np.reshape(PUBLISHED.split(), (3, 8)))))


@pytest.mark.parametrize("heading", ["", "A,B\n", "angle,lift\n"])
@pytest.mark.parametrize(("start_deg", "span_deg"), [(0, 360), (-180, 360), (60, 90), (70, 45), (310, 170)])
@pytest.mark.parametrize(("lift_mm", "zero_mm"), [(2, 0), (2 * np.pi, -3), (50, 25)])
def test_a_plain_table_needs_no_flag(heading, start_deg, span_deg, lift_mm, zero_mm):
    angles = start_deg + np.arange(0, span_deg, 2.0)
    lifts = np.round(zero_mm + lift_at(angles) * lift_mm / 8, 4)
    trace = read(heading + "".join(f"{a:g},{s}\n" for a, s in zip(angles, lifts, strict=True)))
    assert (trace.angle_deg.tolist(), trace.lift_mm.tolist()) == (angles.tolist(), lifts.tolist())


def test_a_lift_of_one_millimetre_needs_no_flag():
    assert "read in millimetres" in notes(lines(lambda a, s: f"{a},{s / 8}"))


def test_a_lone_lobe_past_360_may_be_in_crank_degrees():
    with pytest.raises(AmbiguityError, match="--angle crank"):
        read(lines(lambda a, s: f"{1.5 * a + 300},{s}", ANGLES[8:49]))


def test_angles_that_cannot_be_read_do_not_give_way_to_row_numbers():
    with pytest.raises(InputError, match=r'line 2, Angle: "0\.0 BTDC" is not a number'):
        read("No.,Angle,Lift\n" + lines(lambda a, s: f"{a / 5},{a} BTDC,{s}"))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Time,Angle,Lift\ns,crank deg,in\n" + lines(lambda a, s: f"{a / 9},{2 * a},{s / 25.4}"), "ascii"),
        ("No.  Angle  Lift\n     deg    in\n" + lines(lambda a, s: f"{a / 5}  {a}  {s / 25.4}"), "ascii"),
        ("Cam 4711\nAngle, Lift\n" + lines(lambda a, s: f"{a} deg, {s} mm"), "ascii"),
        ("角度,高度\n" + lines(lambda a, s: f"{np.radians(a)} rad,{s}"), "utf-8"),
        ("Angle,Lift\n" + lines(lambda a, s: f"{a}°,{s}"), "cp932"),
        ("Angle,Lift\n" + lines(lambda a, s: f"{a}°,{s}"), "gbk"),
    ],
    ids=lambda value: ascii(value[:12]),
)
def test_units_are_found_where_two_forms_meet(tmp_path, text, encoding):
    (tmp_path / "cam.txt").write_text(text, encoding=encoding)
    assert_is_the_lobe(read_trace(tmp_path / "cam.txt"))


def test_readings_near_a_hundred_are_not_thousands():
    lifts = ["100.001", "99.998"] * 36
    lifts[40] = "100"
    text = HEAD + "".join(f"{angle},{lift}\n" for angle, lift in zip(ANGLES, lifts, strict=True))
    assert read(text).lift_mm.tolist() == list(map(float, lifts))

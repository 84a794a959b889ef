"""The same lobe, written in the ways that people and programs write it."""

import codecs
import json
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from camqc.files.traces import Source, read_trace
from tests.files.cams import ANGLES, LIFTS, assert_is_the_lobe, lift_at, lines, plain

HEAD = "Angle (deg),Lift (mm)\n"
CLOSED = np.append(ANGLES, 360)
INCHES = lines(lambda a, s: f"{a:g},{s / 25.4:.7f}")
SPACED_INCHES = INCHES.replace(",", " ")
MICRONS = lines(lambda a, s: f"{a:g},{s * 1000:.0f}")
CRANK = lines(lambda a, s: f"{2 * a:g},{s}")
GERMAN = plain().replace(",", ";").replace(".", ",")

FORMS = {
    "bare": plain(),
    "closing row": HEAD + plain(CLOSED),
    "tabs": (HEAD + plain()).replace(",", "\t"),
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "doubled tabs": "Angle\t\tLift (in)\n" + INCHES.replace(",", "\t\t"),
    "headings lined up with tabs": "Angle\t\tLift (in)\n" + INCHES.replace(",", "\t"),
    "semicolons": "Winkel [°];Hub [mm]\n" + GERMAN,
    "declared delimiter": "sep=;\n" + GERMAN,
    "markdown": "| Angle | Lift (in) |\n|---|---:|\n" + lines(lambda a, s: f"| {a:g} | {s / 25.4:.7f} |"),
    "aligned": "  Cam angle   Lift (in)\n" + lines(lambda a, s: f"{a:10.1f} {s / 25.4:12.7f}"),
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "comma and space": plain().replace(",", ", "),
    "comma and tab": plain().replace(",", ",\t"),
    "mixed tabs and spaces": plain().replace(",", "\t", 50).replace(",", " "),
    "words that do not match the columns": "cam angle valve lift inches\n" + SPACED_INCHES,
    "commented heading": "# made by a script\n# angle lift_in\n" + SPACED_INCHES,
    "commented heading with commas": "# angle,lift_in\n" + SPACED_INCHES,
    "comment under the heading": "angle lift_in\n# started early\n" + SPACED_INCHES,
    "comment with commas under the heading": "angle,lift_in\n# warm, dry\n" + INCHES,
    "quoted decimal commas": lines(lambda a, s: f'"{a:g}","{s:.3f}"'.replace(".", ",")),
    "trailing delimiter": HEAD + plain().replace("\n", ",\n"),
    "matlab": "lift = [\n" + plain().replace("\n", ";\n") + "];\n",
    "matlab with spaces": "lift = [\n" + plain().replace(",", " ").replace("\n", ";\n") + "];\n",
    "foam": "72\n(\n" + lines(lambda a, s: f"    ({a:g} {s})") + ");\n",
    "one line of pairs": json.dumps(np.column_stack([ANGLES, LIFTS]).tolist()),
    "scad": "lift = [\n" + lines(lambda a, s: f"  [{a:g}, {s}],") + "];\n",
    "fortran": lines(lambda a, s: f"{a:.5E} {s:.5E}".replace("E", "D")),
    "title, settings and footer": "Cam 12 report\nSpeed,1000\nDate,2026-03-14\n\n"
    + HEAD
    + plain()
    + "Max,8\n,123.4\n\n72 rows\nSigned\n",
    "unlabelled total": HEAD + plain() + ",123.4\n",
    "count above": "15.0\n72\n" + plain(),
    "count below": plain().replace(",", " ") + "72 rows\n",
    "settings in rows of numbers": "teeth,module\n24,2.5\n\n" + HEAD + plain(),
    "unit row": "Angle,Lift\ndeg,in\n" + INCHES,
    "bracketed unit row": "Angle Lift\n[deg] [in]\n----- ----\n" + SPACED_INCHES,
    "unit in the title": "Base circle 30 mm\nAll dimensions in inches\n" + "Angle,Lift\n" + INCHES,
    "unit as a setting": "# units: in\n" + INCHES,
    "title with a stray quote": '"Big cam\n' + HEAD + plain(),
    "heading on two lines": '"Cam\nangle","Lift\n(in)"\n' + INCHES,
    "heading on two rows": "Crank,Valve\nangle,lift\n" + CRANK,
    "blank lines": HEAD + plain().replace("\n", "\n\n"),
    "pages": HEAD + plain(ANGLES[:30]) + "\nPage 2\n" + HEAD + plain(ANGLES[30:]),
    "section labels": HEAD + plain(ANGLES[:30]) + "Closing flank\n# checked, twice\n" + plain(ANGLES[30:]),
    "spaced section labels": "angle lift_in\n" + SPACED_INCHES.replace("\n160 ", "\nClosing flank\n160 "),
    "comments after rows": plain().replace("\n", " # ok\n", 3),
    "unit marks": lines(lambda a, s: f"{a:g}°,{s * 1000:.0f} µm"),
    "unit marks and spaces": lines(lambda a, s: f"{a:g} deg {s / 25.4:.7f} in"),
    "inch marks": lines(lambda a, s: f'{a:g},{s / 25.4:.7f}"'),
    "minutes of arc": lines(lambda a, s: f"{a:g}°00',{s}"),
    "metres": "theta,lift_m\n" + lines(lambda a, s: f"{a:g},{s / 1000}"),
    "microns": "ANGLE,LIFT (UM)\n" + MICRONS,
    "camel case": "camAngle,liftInch\n" + INCHES,
    "thousandths": "angle,lift (thou)\n" + lines(lambda a, s: f"{a:g},{s / 0.0254:.4f}"),
    "hundredths": "angle,dial (1/100 mm)\n" + lines(lambda a, s: f"{a:g},{s * 100:.1f}"),
    "thousands commas": "angle\tlift (µm)\n" + lines(lambda a, s: f"{a:g}\t{s * 1000:,.0f}"),
    "thousands points": "Winkel;Hub in µm\n" + lines(lambda a, s: f"{a:g};{s * 1000:,.0f}".replace(",", ".")),
    "thousands spaces": "angle;levée (µm)\n"
    + lines(lambda a, s: f"{a:g};{s * 1000:,.1f}".replace(",", "\u202f")),
    "whole microns": "a,b (um)\n" + MICRONS,
    "crank": "Crank angle (deg),Valve lift (mm)\n" + CRANK,
    "crank in German": "°KW,Ventilhub\n" + CRANK,
    "crank in the title": "Lift against crank angle\n" + CRANK,
    "cam beside crank": "Crank deg,Cam deg,Lift\n" + lines(lambda a, s: f"{2 * a},{a},{s}"),
    "radians": "angle_rad,lift\n" + lines(lambda a, s: f"{math.radians(a):.4f},{s}"),
    "bare radians": lines(lambda a, s: f"{math.radians(a):.6f},{s}", CLOSED),
    "stations from 1": "Station,Lift\n" + lines(lambda a, s: f"{a / 5 + 1:g},{s}"),
    "one column": "Lift (mm)\n" + lines(lambda a, s: s),
    "one column, closed": lines(lambda a, s: s, CLOSED),
    "one column of decimal commas": lines(lambda a, s: f"{s:.3f}".replace(".", ",")),
    "one column of short decimal commas": lines(lambda a, s: f"{s:g}".replace(".", ",")),
    "descending": plain(ANGLES[::-1]),
    "negative": lines(lambda a, s: f"{a:g},{s}".replace("-", "−"), ANGLES - 180),
    "across the seam": plain(np.roll(ANGLES, 20)),
    "blank line at the seam": plain(ANGLES[30:]) + "\n" + plain(ANGLES[:30]),
    "running past 360": plain(ANGLES + 200),
    "overrun": plain(np.arange(0, 400, 5.0)),
    "wrapped overrun": plain(np.arange(0, 400, 5.0) % 360),
    "two turns": "angle_deg,lift_mm\n" + plain(np.arange(0, 720, 5.0)),
    "three readings a station": plain(np.repeat(ANGLES, 3)),
    "shuffled": plain(np.random.default_rng(1).permutation(ANGLES)),
    "lift first": "Lift,Angle\n" + lines(lambda a, s: f"{s},{a}"),
    "bare lift first": lines(lambda a, s: f"{s},{a}"),
    "row numbers": lines(lambda a, s: f"{a / 5:g},{a},{s}"),
    "pandas index": ",angle,lift\n" + lines(lambda a, s: f"{a / 5:g},{a},{s}"),
    "bare time first": lines(lambda a, s: f"{a / 100:g},{a},{s}"),
    "extra columns": "Time (s),Note,Angle,Nominal (mm),Measured (mm),Error (mm),Velocity (mm/deg),Temp\n"
    + lines(lambda a, s: f'{a / 9},"ok, fine",{a},{s + a / 999},{s},{a / 999},{math.sin(a)},20.{a:.0f}'),
    "both units": "Angle,Lift (mm),Lift (in)\n" + lines(lambda a, s: f"{a},{s},{s / 25.4:.4f}"),
    "x and y that are angle and lift": "x,y\n" + plain(),
    "textbook": "θ,s,v,a,j\n" + lines(lambda a, s: f"{a},{s},{math.sin(a)},{math.cos(a)},{math.cos(2 * a)}"),
    "a size in the heading": "Angle,Lift at 0.05 mm lash (in)\n" + INCHES,
    "a resolution in the heading": "Angle,Lift (0.001 mm)\n" + plain(),
    "IN for intake": "Angle,Lift IN,Speed EX\n" + lines(lambda a, s: f"{a},{s},1"),
    "a column of units": lines(lambda a, s: f"{a},{s / 10},cm"),
    "unit in the footer": INCHES + "All values in inches\n",
    "a title like headings": "Lift table, second try\n" + plain(),
    "cam and crank in the title": "Cam degrees (crank degrees / 2)\n" + plain(),
    "a date below": plain().replace(",", " ") + "\n14 03 2026\n",
    "leading zeros": "a,lift um\n" + lines(lambda a, s: f"{a:03.0f},{s * 1000:05.0f}"),
    "numbered turns": "turn,angle,lift\n" + "".join(lines(lambda a, s, n=n: f"{n},{a},{s}") for n in (1, 2)),
    "unknown language": "Horn,Lyfta\n" + plain(),
    "along rows": f"Angle,{','.join(map(str, ANGLES))}\nLift (in),{','.join(map(str, LIFTS / 25.4))}\n",
    "folded in three": "Angle,Lift,Angle,Lift,Angle,Lift\n"
    + lines(lambda a, s: f"{a},{s},{a + 120},{lift_at(a + 120)},{a + 240},{lift_at(a + 240)}", ANGLES[:24]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_lobe(form):
    trace = Source.from_text(FORMS[form]).read().trace
    assert_is_the_lobe(trace, within_mm=2e-6)
    assert trace.info.complete


@pytest.mark.parametrize(
    ("heading", "encoding", "mark"),
    [
        ("Lift (µm);Angle (°)", "utf-8", codecs.BOM_UTF8),
        ("Lift (µm);Angle (°)", "utf-16-le", codecs.BOM_UTF16_LE),
        ("Lift (µm);Angle (°)", "utf-16-be", codecs.BOM_UTF16_BE),
        ("Lift (µm);Angle (°)", "utf-16-le", b""),
        ("Lift (µm);Angle (°)", "utf-32-le", codecs.BOM_UTF32_LE),
        ("Levée (µm);Angle (°)", "cp1252", b""),
        ("Hub [µm];Winkel [°]", "cp850", b""),
        ("Подъём, мкм;Угол, град", "cp1251", b""),
        ("リフト(μm);角度", "cp932", b""),
        ("升程(微米);凸轮转角", "gbk", b""),
    ],
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings(tmp_path, heading, encoding, mark, line_end):
    text = f"{heading}\n" + lines(lambda a, s: f"{s * 1000:.0f};{a:g}")
    (tmp_path / "cam.csv").write_bytes(mark + text.replace("\n", line_end).encode(encoding))
    trace = read_trace(tmp_path / "cam.csv")
    assert_is_the_lobe(trace)
    assert trace.info.notes == ()
    assert trace.info.source == "cam.csv"


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_workbooks(suffix):
    assert_is_the_lobe(read_trace(Path(__file__).parent / "data" / f"lobe.{suffix}"))


def test_a_workbook_with_a_cover_sheet_a_hidden_sheet_and_a_misleading_name(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Speed", 1000])
    for name, scale in (("Old", 2), ("Readings", 1)):
        sheet = book.create_sheet(name)
        sheet["B2"], sheet["B4"], sheet["C4"] = "Cam 12", "Angle", "Lift\n(mm)"
        for angle, lift in zip(ANGLES, LIFTS * scale, strict=True):
            sheet.append([None, angle, f"{lift}".replace(".", ",") if angle % 10 else lift])
    book["Old"].sheet_state = "hidden"
    book.save(tmp_path / "cam.csv")
    assert_is_the_lobe(read_trace(tmp_path / "cam.csv"))


HALF = lines(lambda a, s: f"{a:g},{s / 2}")
LOBES = {
    "columns": "Angle,Intake (mm),Exhaust (mm)\n" + lines(lambda a, s: f"{a},{s},{s / 2}"),
    "pairs of columns": "Intake,,Exhaust,\nAngle,Lift,Angle,Lift\n"
    + lines(lambda a, s: f"{a},{s},{a},{s / 2}"),
    "names over columns": ",Intake,Exhaust\nAngle,Lift,Lift\n" + lines(lambda a, s: f"{a},{s},{s / 2}"),
    "blocks": f"Intake\n{HEAD}{plain()}\nExhaust\n{HEAD}{HALF}",
    "bare blocks": f"# Intake\n{plain()}# Exhaust\n{HALF}",
    "tables": f"Angle,Intake\n{plain()}\nAngle,Exhaust\n{HALF}",
    "a column of names": "Lobe,Angle,Lift\n" + lines(lambda a, s: f"Intake,{a},{s}\nExhaust,{a},{s / 2}"),
    "unheaded names": lines(lambda a, s: f"Intake,{a},{s}") + lines(lambda a, s: f"Exhaust,{a},{s / 2}"),
}


@pytest.mark.parametrize("form", LOBES)
def test_several_lobes_are_never_mixed_or_picked_for_the_user(tmp_path, form):
    path = tmp_path / "shaft.csv"
    path.write_text(LOBES[form], encoding="utf-8")
    with pytest.raises(ValueError, match=r"Intake.*Exhaust.*--lobe"):
        read_trace(path)
    assert_is_the_lobe(read_trace(path, lobe="intake"))
    assert [trace.lift_mm.max() for trace in Source.from_file(path).read_workpiece().values()] == [8, 4]
    assert read_trace(path, lobe="EXHAUST").info.lobe.startswith("Exhaust")


def test_a_sheet_for_each_lobe(tmp_path):
    book = openpyxl.Workbook()
    for name, scale in (("Intake", 1), ("Exhaust", 0.5)):
        sheet = book.create_sheet(name)
        for row in [("Angle", "Lift (mm)"), *zip(ANGLES, LIFTS * scale, strict=True)]:
            sheet.append(row)
    book.save(tmp_path / "shaft.xlsx")
    lobes = Source.from_file(tmp_path / "shaft.xlsx").read_workpiece()
    assert {name: trace.lift_mm.max() for name, trace in lobes.items()} == {"Intake": 8, "Exhaust": 4}


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("heading", ["", "X (mm),Y (mm),Z (mm)\n"])
def test_an_outline_is_the_lift_of_a_knife_edge(way, heading):
    def point(angle, lift):
        place = (20 + lift) * np.exp(1j * math.radians(way * angle + 90))
        return f"{place.real:.9f},{place.imag:.9f},0"

    trace = Source.from_text(heading + lines(point, CLOSED)).read().trace
    np.testing.assert_allclose(trace.angle_deg, ANGLES, atol=1e-6)
    np.testing.assert_allclose(trace.lift_mm, LIFTS + 20, atol=1e-6)
    assert trace.info.probe.kind == "knife"


def test_a_polar_outline_is_too():
    trace = Source.from_text("theta,Radius (mm)\n" + lines(lambda a, s: f"{a},{s + 20}")).read().trace
    np.testing.assert_allclose(trace.lift_mm, LIFTS + 20)
    assert trace.info.probe.kind == "knife"


@pytest.mark.parametrize("first", ["", "id,"])
def test_unlike_runs_of_angles_are_not_averaged_as_turns(first):
    runs = (lines(lambda a, s, n=n: f"{first and f'{n},'}{a},{s / n}") for n in (1, 2))
    source = Source.from_text(f"{first}angle,lift\n{''.join(runs)}")
    assert [source.read(lobe=name).trace.lift_mm.max() for name in source.lobes] == [8, 4]


def test_radians_are_evened_only_within_their_rounding():
    angles = ANGLES + np.random.default_rng(2).uniform(0, 0.02, ANGLES.size)
    trace = (
        Source.from_text("rad,mm\n" + lines(lambda a, s: f"{math.radians(a):.6f},{s}", angles)).read().trace
    )
    np.testing.assert_allclose(trace.angle_deg, angles, atol=1e-4)


def test_uneven_angles_are_kept():
    angles = ANGLES + np.random.default_rng(2).uniform(0, 1, ANGLES.size).round(2)
    trace = Source.from_text(HEAD + plain(angles)).read().trace
    np.testing.assert_allclose(trace.angle_deg, angles)
    assert trace.info.notes == ()

"""CSV, DXF and Q-DAS files, each read back by someone else's library."""

from dataclasses import replace
from datetime import datetime
from pathlib import PureWindowsPath

import aqdefreader
import ezdxf
import numpy as np
import pandas
import pytest

from camqc.errors import InputError
from camqc.files.names import file_stem, safe_name
from camqc.files.traces import read_trace
from camqc.parts.tolerance import Limit, Tolerance
from camqc.readings.trace import TraceInfo
from camqc.reports.csv_tables import save_checks, save_curves
from camqc.reports.dfq import save_dfq
from camqc.reports.dxf import save_dxf
from camqc.units import DisplayUnits
from tests.cams import lone
from tests.reports.inspections import MEASURED_AT, example_part, inspect, with_every_check


def test_curves_hold_what_was_judged(tmp_path):
    inspection = inspect(dent_mm=0.08)
    save_curves(inspection, tmp_path / "curves.csv")
    table = pandas.read_csv(tmp_path / "curves.csv")
    assert len(table) == 360
    assert table.nominal_velocity_mm_per_rad.max() == pytest.approx(2 * 10 / (np.pi / 2), rel=1e-4)
    np.testing.assert_allclose(table.lift_mm - table.nominal_lift_mm, table.lift_error_mm, atol=1e-8)
    assert set(table.lift_upper_limit_mm) == {0.025}
    worst = table.acceleration_error_mm_per_rad2.abs().max()
    assert worst == pytest.approx(abs(inspection.checks[2].error), rel=0.02)


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_curves_in_inches_read_back_as_the_same_cam(tmp_path, decimal_comma):
    inspection = inspect()
    save_curves(inspection, tmp_path / "curves.csv", DisplayUnits("in", "s"), decimal_comma=decimal_comma)
    assert "raw_acceleration_in_per_s2" in (tmp_path / "curves.csv").read_text(encoding="utf-8")
    np.testing.assert_allclose(read_trace(tmp_path / "curves.csv").lift_mm, inspection.lift_mm, atol=1e-8)


def test_checks_of_a_batch(tmp_path):
    every = inspect(with_every_check(example_part()), dent_mm=0.08, serial="=1+1")
    unlimited = inspect(replace(example_part(), tolerance=Tolerance()), serial="B", simulated=True)
    save_checks(map(lone, [every, unlimited]), tmp_path / "checks.csv")
    table = pandas.read_csv(tmp_path / "checks.csv")
    assert table.serial.tolist() == ["'=1+1"] * len(every.checks) + ["B"]
    assert table.verdict.tolist()[-2:] == ["fail", "inconclusive"]
    rows = table.set_index("check")
    assert rows.loc["Lift"].error == pytest.approx(-0.08, abs=0.003)
    assert rows.loc["Lift", ["nominal", "measured"]].tolist() == pytest.approx([10, 9.92], abs=0.003)
    assert rows.loc["Lift"].angle_deg == pytest.approx(135, abs=0.1)
    assert np.isnan(rows.loc["Runout"].lower_limit) and rows.loc["Runout"].upper_limit == 0.02
    assert isinstance(table.advice.iloc[-1], str)
    assert table.simulated.tolist()[-2:] == ["no", "yes"]
    assert table.judged_at[0] == every.judged_at.isoformat(timespec="seconds")


def layers(path):
    """The drawing, and the points of each polyline by layer."""
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes
    found = {}
    for line in drawing.modelspace().query("POLYLINE"):
        points = np.array([complex(point.x, point.y) for point in line.points()])
        found.setdefault(line.dxf.layer, []).append((points, line.is_closed))
    return drawing, found


def test_the_outline_has_the_part_s_radii_and_the_dent_s_depth(tmp_path):
    save_dxf(inspect(dent_mm=0.08), tmp_path / "cam.dxf")
    drawing, found = layers(tmp_path / "cam.dxf")
    ((nominal, closed),), ((pitch, _),), ((measured, _),) = (
        found[name] for name in ("NOMINAL", "PITCH", "MEASURED")
    )
    assert closed and drawing.header["$INSUNITS"] == 4
    assert [abs(nominal).min(), abs(nominal).max(), abs(pitch).max()] == pytest.approx([25, 35, 43])
    dent = measured[np.argmin(abs(np.angle(measured, deg=True) + 45))]  # 135° clockwise from the top
    assert abs(dent) == pytest.approx(34.92, abs=0.003)


def test_an_inch_part_is_drawn_in_inches(tmp_path):
    save_dxf(inspect(example_part("four-laws-inch")), tmp_path / "cam.dxf")
    drawing, found = layers(tmp_path / "cam.dxf")
    assert drawing.header["$INSUNITS"] == 1
    assert abs(found["MEASURED"][0][0]).max() == pytest.approx(3.0, abs=0.001)
    assert abs(found["NOMINAL"][0][0]).max() == pytest.approx(3.0)


def test_no_line_is_drawn_where_nothing_was_measured(tmp_path):
    save_dxf(inspect(end_deg=250), tmp_path / "cam.dxf")
    ((points, closed),) = layers(tmp_path / "cam.dxf")[1]["MEASURED"]
    assert not closed and points.size == 251 and abs(np.diff(points)).max() < 1


def test_an_outline_is_never_made_up(tmp_path):
    with pytest.raises(InputError, match="needs a base radius and a follower"):
        save_dxf(inspect(replace(example_part(), base_radius_mm=None)), tmp_path / "cam.dxf")


def test_dfq_is_read_back_by_aqdefreader(tmp_path):
    good, dented, inch = inspect(), inspect(dent_mm=0.08), inspect(example_part("four-laws-inch"))
    save_dfq(map(lone, [good, inch, dented]), tmp_path / "cams.dfq")
    assert (tmp_path / "cams.dfq").read_bytes().startswith(b"K0100 12\r\n")
    metric, imperial = aqdefreader.read_dfq_file(str(tmp_path / "cams.dfq")).get_parts()
    assert metric.get_data("K1002") == "Demo cycloidal"
    lift = metric.get_characteristics()[0]
    assert [lift.get_data(key) for key in ("K2002", "K2142")] == ["Lift", "mm"]
    assert [float(lift.get_data(key)) for key in ("K2110", "K2111")] == [-0.025, 0.025]
    values = lift.get_measurements()
    expected = [good.checks[0].error, dented.checks[0].error]
    assert [float(each.value) for each in values] == pytest.approx(expected, abs=1e-8)
    assert values[0].datetime == datetime(2025, 4, 23, 14, 5)
    assert float(imperial.get_characteristics()[0].get_data("K2111")) == 0.002


def test_a_changed_limit_is_another_characteristic_and_rows_stay_in_step(tmp_path):
    part = example_part()
    tighter = replace(
        part, tolerance=Tolerance(lift_mm=Limit.either_side(0.01), runout_mm=Limit.at_most(0.02))
    )
    save_dfq(map(lone, [inspect(part), inspect(tighter)]), tmp_path / "cams.dfq")
    found = aqdefreader.read_dfq_file(str(tmp_path / "cams.dfq")).get_part(0).get_characteristics()
    assert [[each.attribute for each in one.get_measurements()] for one in found[:5]] == [[0, 255]] * 3 + [
        [255, 0]
    ] * 2
    assert found[4].get_data("K2120") == 2


def test_users_text_cannot_add_lines_to_a_dfq(tmp_path):
    part = replace(example_part(), name="Кулачок " * 20)
    save_dfq([lone(inspect(part, serial="A\r\nK0001/1 9\x0f"))], tmp_path / "cams.dfq")
    lines = (tmp_path / "cams.dfq").read_text(encoding="utf-8-sig").splitlines()
    assert "K0014/1 A K0001/1 9" in lines
    assert [len(line) for line in lines if line.startswith("K1001")] == [8 + 30]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("SN-0042", "SN-0042"),
        ("../x", "x"),
        ("C:\\x", "C-x"),
        ("=1+1", "1-1"),
        ("<b>x", "b-x"),
        ("..", "cam"),
        ("-rf", "rf"),
        ("nul", "_nul"),
        ("Nocken ä", "Nocken-ä"),
        ("角" * 200, "角" * 60),
    ],
)
def test_safe_names(text, name):
    assert safe_name(text) == name == PureWindowsPath(name).name


def test_a_file_is_named_for_its_cam_and_time():
    info = TraceInfo(serial="A/7", lobe="Intake 1", measured_at=MEASURED_AT)
    assert file_stem(info) == "A-7_Intake-1_2025-04-23_140500"
    assert file_stem(TraceInfo(source="run 3.cam")) == "run-3"

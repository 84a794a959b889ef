"""Other people's files, against the answers that come with them."""

import numpy as np
import pytest

from camqc.errors import InputError
from camqc.files.tables.reader import read_grids
from camqc.files.tables.table import find_tables
from camqc.files.traces import Source, read_trace


@pytest.mark.parametrize(("run", "peak_mm"), [(1, 9.16), (2, 7.21), (3, 9.13)])
def test_camwerks_runs(samples, run, peak_mm):
    lobes = Source.from_file(samples / f"camwerks_r280_run{run}.cam").read_workpiece()
    assert list(lobes) == ["CYL1-EXH1", "CYL1-INT1", "CYL2-EXH1", "CYL2-INT1"]
    assert lobes["CYL2-EXH1"].lift_mm.max() == peak_mm
    np.testing.assert_allclose(lobes["CYL2-EXH1"].angle_deg, np.arange(600) * 0.6)


def test_the_camwerks_format():
    text = "#Sun Mar 01 17:29:45 CET 2015\n"
    text += "Name=Arbre \\u00E0 cames\nnbSteps=4\nCYL1-INT1=0 0.0;1 2.5;2 5;3 2.5\n"
    trace = Source.from_text(text).read().trace
    assert trace.angle_deg.tolist() == [0, 90, 180, 270]
    assert (trace.info.part, trace.info.lobe) == ("Arbre à cames", "CYL1-INT1")
    assert trace.info.measured_at.isoformat() == "2015-03-01T17:29:45+01:00"
    with pytest.raises(InputError, match='lobe CYL1-INT1: reading 3 is "2"'):
        Source.from_text(text.replace("2 5", "2")).read()
    with pytest.raises(InputError, match="nbSteps"):
        Source.from_text(text.replace("nbSteps=4", ""))


@pytest.mark.parametrize(
    ("name", "peak_mm", "crank_deg"),
    [("tcc3_intake_plain.txt", 8.89, 475), ("icesym_intake_wrapped.dat", 14.195, 105)],
)
def test_valve_lift_tables(samples, name, peak_mm, crank_deg):
    with pytest.raises(InputError, match=r"--angle crank.*--unit m\b"):
        read_trace(samples / name)
    trace = read_trace(samples / name, unit="m", angle="crank")
    assert trace.lift_mm.max() == pytest.approx(peak_mm)
    assert 2 * trace.angle_deg[trace.lift_mm.argmax()] == crank_deg


def test_the_designer_s_workbook(samples):
    trace = read_trace(samples / "designed_linear_cam.xlsx")
    assert trace.angle_deg[np.isclose(trace.lift_mm, 10)].tolist() == list(range(267, 274))
    assert (len(trace), trace.closing) == (360, (360, 0))


def test_the_xyz_outline(samples):
    trace = read_trace(samples / "cycloidal_cam_xyz.txt", unit="mm")
    share = np.interp(trace.angle_deg, [90, 180, 270, 360], [0, 1, 1, 0])
    np.testing.assert_allclose(
        trace.lift_mm, 1.3 + share - np.sin(2 * np.pi * share) / (2 * np.pi), atol=1e-6
    )


def table_in(path):
    (table,) = find_tables(*read_grids(path))
    return table


def test_tables_that_are_not_cams(samples):
    assert [each.heading for each in table_in(samples / "pezzack_angle_accel.txt").columns] == [
        "Time", "Raw", "Noisy", "Accel"
    ]  # fmt: skip
    assert table_in(samples / "tracker_ball_toss.txt").headings == ("t", "x", "y")
    x = table_in(samples / "kinovea_decimal_comma.txt").columns[1].numbers()
    assert x.reshape(4, 29)[:, -1].tolist() == [-518, -512, -515, -524]
    study = table_in(samples / "grr_gasket.csv")
    assert (study.rows.size, study.columns[1].cells[0], study.columns[1].is_numeric) == (60, "George", False)

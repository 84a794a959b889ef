"""Every export says that it is simulated, and which record and issue of the part it is of."""

import csv
from dataclasses import replace

import aqdefreader
import ezdxf
import numpy as np
import pytest

from camqc.files.traces import read_trace
from camqc.inspection.story import Amendment, Change, Story
from camqc.parts.control import departing
from camqc.parts.departure import Departure
from camqc.reports.csv_tables import save_checks, save_curves
from camqc.reports.dfq import save_dfq
from camqc.reports.dxf import save_dxf
from tests.cams import lone
from tests.reports.inspections import MEASURED_AT, example_part, inspect

ID = "3f9c1b7e20" * 3 + "ab"


def amended(record, change, value=""):
    amendment = Amendment(ID, change, value, "Zoë", "Wrong cam", MEASURED_AT)
    return replace(record, story=Story(id=ID, amendments=(*record.story.amendments, amendment)))


@pytest.fixture(scope="module")
def record():
    part = replace(example_part(), number="12-4711", revision="B")
    found = lone(inspect(part, batch="WO 17"))
    return amended(amended(found, Change.SERIAL, "SN-0043"), Change.VOID)


@pytest.mark.parametrize("save", [lambda record, path: save_checks([record], path), save_curves])
def test_a_table_names_its_record(record, tmp_path, save):
    save(record, tmp_path / "out.csv")
    *_, row = csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    keys = ("serial", "part_number", "revision", "fingerprint", "batch", "record_id", "simulated")
    assert [row[key] for key in keys] == ["SN-0043", "'12-4711", "B", record.fingerprint, "WO 17", ID, "no"]
    assert record.marks[0] in row["marks"]


def test_a_drawing_names_its_record_and_shows_its_marks(record, tmp_path):
    save_dxf(record, tmp_path / "cam.dxf")
    text = (tmp_path / "cam.dxf").read_text(encoding="ascii")
    assert all(each in text for each in ("12-4711", "Revision: B", record.fingerprint, "WO 17", ID))
    drawing = ezdxf.readfile(tmp_path / "cam.dxf")
    lettered = " ".join(each.dxf.text for each in drawing.modelspace().query("TEXT"))
    assert ezdxf.decode_dxf_unicode(lettered) == " ".join(record.marks) and not drawing.audit().errors
    assert np.ptp(read_trace(tmp_path / "cam.dxf", lobe="NOMINAL").lift_mm) == pytest.approx(10, abs=0.001)


def test_q_das_is_told_not_to_count_what_camqc_does_not(record, tmp_path):
    part = record.part
    cams = [
        inspect(part, serial="real", dent_mm=0.01),
        inspect(part, simulated=True),
        inspect(departing(part, Departure.UNSAVED)),
    ]
    save_dfq([record, *map(lone, cams)], tmp_path / "cams.dfq")
    found = aqdefreader.read_dfq_file(str(tmp_path / "cams.dfq")).get_part(0)
    assert [found.get_data(key) for key in ("K1001", "K1004", "K1041")] == ["Demo cycloidal", "B", "12-4711"]
    attributes = {
        tuple(one.attribute for one in each.get_measurements()) for each in found.get_characteristics()
    }
    assert attributes == {(129, 0, 129, 129)}
    lines = (tmp_path / "cams.dfq").read_text(encoding="cp1252").splitlines()
    assert {"K0006/1 WO 17", "K0014/1 SN-0043", f"K0054/1 {record.fingerprint}", f"K0055/1 {ID[:30]}"} <= {
        *lines
    }
    assert record.marks[0] in next(line for line in lines if line.startswith("K0009"))

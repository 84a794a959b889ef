"""Every export says that it is simulated, and which record and issue of the part it is of."""

import csv
import json
import re
from dataclasses import replace

import aqdefreader
import ezdxf
import numpy as np
import pytest

from camqc.bundled import resource
from camqc.files.traces import read_trace
from camqc.inspection.story import Amendment, Change, Story
from camqc.parts.control import departing
from camqc.parts.departure import Departure
from camqc.reports.csv_tables import save_checks, save_curves
from camqc.reports.dfq import save_dfq
from camqc.reports.dxf import save_dxf
from tests.cams import lone
from tests.history.records import inspected, post
from tests.pdfs import page_texts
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


@pytest.mark.long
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


@pytest.mark.long
def test_a_simulated_mark_survives_every_export(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    part, cams = resource("grinding", "lobe.toml"), sorted(resource("grinding").glob("*.csv"))
    exports = [each for name in ("checks.csv", "cams.dfq", "cam.dxf") for each in ("--export", name)]
    cli("inspect", cams[0], "--part", part, *exports, "--curves", "curves.csv", "--card", "card.pdf")
    (stored,) = json.loads(cli("history", "--json").out)["inspections"]
    cli("history", stored["id"], "--readings", "readings.csv")
    for name in ("stored.csv", "stored.dfq"):
        cli("history", "--export", name)
    correct = cli("correct", "--id", stored["id"], "--wheel-radius", 150, "--out", "table.csv", "--json")
    outline = cli("outline", "--id", stored["id"], "--out", "copy.dxf", "--out", "copy.csv", "--json")
    texts = {path.name: path.read_text(encoding="latin-1") for path in tmp_path.iterdir()}
    for name in ("checks.csv", "curves.csv", "stored.csv"):
        assert {row["simulated"] for row in csv.DictReader(texts[name].splitlines())} == {"yes"}
    for name in ("cams.dfq", "stored.dfq"):
        assert "K0009/1 Simulated" in texts[name]
        assert set(re.findall(r"K0002/\d+ (\d+)", texts[name])) == {"129"}
    for name in ("cam.dxf", "copy.dxf"):
        assert ezdxf.readfile(name).modelspace().query("TEXT")[0].dxf.text.startswith("Simulated")
    for name in ("readings.csv", "curves.csv", "copy.csv"):
        assert read_trace(name, unit="mm").info.simulated, name
    assert {name for name, text in texts.items() if stored["id"][:30] not in text} <= {
        "readings.csv",
        "card.pdf",
    }
    assert "simulated" in texts["table.csv"] and "simulated" in page_texts(tmp_path / "card.pdf")[0]
    post(*(inspected(n, simulated=True, serial=f"S{n % 5}") for n in range(10)))
    chosen = ("--part", "Test cam", "--simulated", "--check", "lift", "--json")
    for ran in (correct, outline, cli("history", *chosen), cli("gauge-study", *chosen)):
        assert json.loads(ran.out)["simulated"] is True

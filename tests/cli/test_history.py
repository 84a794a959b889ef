import csv
import json
from dataclasses import replace

import pytest

from camqc import read_trace
from camqc.bundled import resource
from camqc.files.readings import save_readings
from camqc.reports.inspection_json import inspection_json
from tests.cams import bump
from tests.history.conftest import on_bench  # noqa: F401
from tests.history.records import assert_same, inspected, listed, post
from tests.pdfs import page_texts


@pytest.fixture
def shift():
    cams = [inspected(n, bump(-0.08, 130, 12) if n == 7 else None, operator="Operator A") for n in range(12)]
    post(*cams)
    return cams


def test_an_empty_history(cli):
    assert cli("history").out == "0 inspections.\n"
    assert json.loads(cli("history", "--json").out) == {"format": 1, "inspections": []}


def test_what_inspect_judges_is_listed(cli, tmp_path):
    save_readings(inspected(step=1).trace, tmp_path / "turn.csv")
    judged = cli("inspect", tmp_path / "turn.csv", "--part", resource("parts", "cycloidal.toml"), "--json")
    (entry,) = json.loads(cli("history", "--part", resource("parts", "cycloidal.toml"), "--json").out)[
        "inspections"
    ]
    assert (entry["serial"], entry["verdict"]) == ("S000", json.loads(judged.out)["verdict"])


def test_the_list_is_newest_first_and_filtered(cli, shift):
    lines = cli("history", "--last", 2).out.splitlines()
    assert "S011" in lines[1] and "S010" in lines[2]
    assert lines[-1].startswith("12 inspections: 11 pass, 1 fail. The newest 2")
    failed = json.loads(cli("history", "--verdict", "fail", "--part", "test CAM", "--json").out)
    assert [each["serial"] for each in failed["inspections"]] == ["S007"]


def test_one_inspection_is_shown_as_it_was(cli, shift, tmp_path):
    short = listed(text="S007")[0].id[:10]
    assert cli("history", short).out.startswith("FAIL  Lift is out of tolerance at 130.0°")
    record = json.loads(cli("history", short, "--json").out)
    assert record.items() >= json.loads(json.dumps(inspection_json(shift[7]))).items()
    cli("history", short, "--readings", tmp_path / "again.csv")
    assert_same(read_trace(tmp_path / "again.csv").lift_mm, shift[7].trace.lift_mm)


def test_a_reprint_has_its_own_date_and_version(cli, tmp_path, qapp):
    post(replace(inspected(measured_at=None), program_version="0.0.7"))
    assert cli("history", "--report", tmp_path / "again.pdf").status == 0
    text = page_texts(tmp_path / "again.pdf")[0]
    assert "2026-03-1" in text and "0.0.7" in text


def test_exports_hold_every_check_oldest_first(cli, shift, tmp_path):
    post(inspected(20, serial="=1+1"))
    for name in ("checks.csv", "checks.DFQ"):
        assert "Wrote 13 inspections" in cli("history", "--export", tmp_path / name).err
    rows = list(csv.DictReader((tmp_path / "checks.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (len(rows), rows[0]["serial"], rows[-1]["serial"]) == (13 * 4, "S000", "'=1+1")
    assert (tmp_path / "checks.DFQ").read_bytes().count(b"K0001/") == 13 * 4 * 2


def test_a_check_is_charted(cli, shift):
    ran = cli("history", "--check", "lift")
    assert "size of the worst error" in ran.out and "S007  beyond a control limit" in ran.out
    record = json.loads(cli("history", "--check", "peak_lift", "--json").out)
    assert record["values"] == [each.checks[2].error for each in shift]
    assert record["cp"] >= record["cpk"] > 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["S007"], "use --search"),
        (["--part", "Tset cam"], 'Did you mean "Test cam"'),
        (["--check", "runot"], 'Did you mean "Runout"'),
        (["--check", "lift", "--last", "3"], "at least 5"),
        (["--since", "14.3.2026"], "2026-03-14"),
        (["--last", "0"], "above zero"),
        (["--export", "all.xlsx"], ".csv or a .dfq"),
        (["--export", "all.csv", "--search", "nobody"], "nothing to write"),
        (["--readings", "one.csv"], "needs the id"),
    ],
)
def test_a_mistake_gets_its_cure(cli, shift, arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = cli("history", *arguments)
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err


def test_a_damaged_record_is_named_and_the_rest_exported(cli, shift, tmp_path, on_bench):  # noqa: F811
    damaged = listed(text="S003")[0]
    on_bench("UPDATE documents SET content = x'00' WHERE inspection = 4")
    ran = cli("history", "--export", tmp_path / "checks.csv")
    assert (ran.status, damaged.id[:10] in ran.err, "Wrote 11 inspections" in ran.err) == (2, True, True)
    assert "S011" in (tmp_path / "checks.csv").read_text(encoding="utf-8")

"""The budget and what a verdict rests on, on the terminal, on the PDF and in the JSON."""

import math
from dataclasses import replace

import pytest

from camqc.cli.printout import print_record
from camqc.readings.accuracy import Accuracy, Calibration
from camqc.reports.budget import budget_rows, deciding_check
from camqc.reports.inspection_json import inspection_json
from camqc.reports.outputs import save_output
from camqc.units import DisplayUnits
from tests.cams import lone
from tests.pdfs import page_texts
from tests.reports.inspections import MEASURED_AT, inspect

ACCURACY = Accuracy(gauge_mm=0.003, angle_deg=0.2, runout_mm=0.008, alignment_mm=0.5)


@pytest.fixture(params=["terminal", "report"])
def printed(request, capsys, tmp_path):
    def text(inspection):
        if request.param == "terminal":
            print_record(lone(inspection))
            return " ".join(capsys.readouterr().out.split())
        save_output("report", [lone(inspection)], tmp_path / "cam.pdf")
        return page_texts(tmp_path / "cam.pdf")[0]

    return text


def test_the_budget_is_printed_largest_first(printed):
    inspection = inspect(accuracy=ACCURACY, calibration=Calibration(MEASURED_AT), angle_zero="start")
    text, check = printed(inspection), deciding_check(inspection)
    places = [text.index(f"{row.source} {row.number}") for row in budget_rows(check, DisplayUnits())]
    assert len(places) > 3 and places == sorted(places) and check.budget[0].cure in text
    assert inspection.rests_on and all(sentence in text for sentence in inspection.rests_on)
    assert "of 2025-04-23, not applied" in text


def test_a_record_from_before_budgets_still_prints(printed):
    judged = inspect(step_deg=2)
    text = printed(replace(judged, rests_on=(), checks=tuple(replace(c, budget=()) for c in judged.checks)))
    assert "PASS" in text and "May miss" in text and "For a smaller U" not in text


def test_the_smaller_lines_add_up_to_one_row():
    check = deciding_check(inspect(accuracy=ACCURACY))
    rows = budget_rows(check, DisplayUnits(), 3)
    assert len(rows) == 3 and rows[-1].source == f"{len(check.budget) - 2} smaller ones"
    assert math.hypot(*(float(row.number) for row in rows)) == pytest.approx(check.uncertainty, abs=2e-4)


def test_json_says_what_was_known_of_the_rig():
    look = ((45.0, 7.0), (46.0, 7.222))
    known = {"accuracy": ACCURACY, "calibration": Calibration(MEASURED_AT), "second_look": look}
    found = inspection_json(inspect(**known, angle_zero="rig"))
    assert found["accuracy"] == {
        "gauge_mm": 0.003,
        "angle_deg": 0.2,
        "runout_mm": 0.008,
        "alignment_mm": 0.5,
        "play_deg": None,
        "traverse_mm": None,
    }
    assert found["calibration"] == {"made_at": "2025-04-23T14:05:00+02:00", "applied": True}
    assert found["second_look_readings"] == 2

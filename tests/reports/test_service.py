"""A cam in service, and the newer kinds of nominal, in every output."""

import csv
import json
from contextlib import closing
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

import camqc
from camqc.bundled import resource
from camqc.files.part_file import part_from_text
from camqc.files.part_writer import part_to_text
from camqc.history.charting.series import part_series
from camqc.history.codec import from_document, to_document
from camqc.history.document import unpack
from camqc.history.history import History
from camqc.history.search import Search
from camqc.reports.csv_tables import save_checks
from camqc.reports.dfq import save_dfq
from camqc.reports.inspection_json import inspection_json
from camqc.reports.outputs import save_output
from camqc.reports.service_rows import headline, record_headline, service_warnings, shaft_section
from camqc.reports.statistics import process_rows
from camqc.reports.wording import shape_details
from camqc.statistics.process import study_process
from camqc.units import DisplayUnits
from tests.cams import cam, lone, readings, wave
from tests.history.records import assert_same, inspected, post
from tests.pdfs import page_texts
from tests.shafts import CARD, shaft_readings, twin
from tests.sprung import SPRING, sprung

UNITS = DisplayUnits()
TAPPET, WAVY = resource("parts", "jump-speed.toml"), resource("readings", "wavy.csv")


@cache
def finger_in_service():
    part = camqc.load_part(resource("parts", "finger-follower.toml"))
    part = replace(part, service=replace(SPRING, width_mm=10, least_jump_rpm=2000))
    return camqc.evaluate(readings(part, wave(0.002, 60), step=1, noise=0.001), part)


def test_the_wavy_example_is_within_its_lift_limit_and_jumps_too_soon(cli):
    ran = cli("inspect", WAVY, "--part", TAPPET)
    assert ran.status == 1 and "Jumps at 3,300 rpm; as drawn, 3,870." in ran.out
    assert "rigid" in ran.out and "40 UPR" in ran.out
    found = json.loads(cli("inspect", WAVY, "--part", TAPPET, "--json").out)
    lift, jump = found["checks"]
    assert (lift["outcome"], jump["outcome"], jump["lower"], jump["upper"]) == ("pass", "fail", 3500, None)
    assert found["service"]["nominal_jump_rpm"] == approx(3868, abs=1)
    assert found["service"]["jump_rpm"] == jump["error"] == approx(3300, abs=10)


def test_a_part_that_uses_none_of_it_gains_no_key_and_no_line():
    inspection = inspected()
    assert not {"service", "valve", "nominal"} & set(inspection_json(inspection))
    assert not {"service", "valve"} & set(to_document(lone(inspection)).body["result"])
    assert headline(inspection, UNITS) == ""


def test_what_has_no_bound_is_null_in_json_and_said_in_words():
    part = sprung(3000, "constant-velocity")
    inspection = camqc.evaluate(readings(part, step=2), part)
    service = json.loads(json.dumps(inspection_json(inspection), allow_nan=False))["service"]
    assert (service["jump_rpm"], service["measured"]["greatest_force_n"]["value"]) == (0, None)
    assert headline(inspection, UNITS) == "Jumps at any speed, as drawn."
    assert "a perfect cam fails" in service_warnings(part)[0]


def test_it_comes_back_from_history_whole():
    inspection = finger_in_service()
    again = from_document(unpack(to_document(lone(inspection)).data, "It")).first
    assert inspection.service.unfiltered
    assert_same(
        (again.service, again.valve, again.checks), (inspection.service, inspection.valve, inspection.checks)
    )


def test_the_report_gives_the_figures_the_plots_and_the_swing(tmp_path):
    save_output("report", [lone(finger_in_service())], tmp_path / "cam.pdf")
    text = " ".join(page_texts(tmp_path / "cam.pdf"))
    for words in (
        "Jumps at",
        "≥ 2000",
        "Force at 3,000 rpm, N",
        "Valve lift, mm",
        "8.5733 mm at 80.0°",
        "rigid",
    ):
        assert words in text
    assert "14°, or 4.8869 mm along the roller's arc" in text


def test_jump_speeds_are_charted_and_exported_against_their_minimum(tmp_path):
    cams = [inspected(number, part=sprung(3500), step=3) for number in range(10)]
    speeds_rpm = np.array([each.checks[0].error for each in cams])
    post(*cams)
    with closing(History()) as history:
        history.sync()
        series = part_series(history, Search(part="Test cam"))["Jump speed"]
    process = study_process(series.what, series.values)
    assert process.capability.ppk == approx((speeds_rpm.mean() - 3500) / (3 * speeds_rpm.std(ddof=1)))
    assert process.capability.pp is process.capability.ppk_skewed is None
    assert ("Tolerance", "≥ 3500") in process_rows(process, UNITS)

    save_checks([lone(cams[0])], tmp_path / "checks.csv")
    (row,) = csv.DictReader((tmp_path / "checks.csv").read_text().splitlines())
    assert (row["lower_limit"], row["upper_limit"], row["unit"]) == ("3500", "", "rpm")
    save_dfq([lone(cams[0])], tmp_path / "checks.dfq")
    fields = dict(line.split(" ", 1) for line in (tmp_path / "checks.dfq").read_text().splitlines())
    assert (float(fields["K2110/1"]), fields["K2121/1"], "K2111/1" in fields) == (3500, "0", False)


def test_a_shafts_service_serves_each_lobe_and_names_the_first_to_jump():
    shaft = twin(cam(spans=(120, 0, 120, 120)), service=replace(SPRING, least_jump_rpm=3500))
    record = camqc.evaluate(shaft_readings(shaft, {"CYL2-INT1": wave(0.012, 20)}, step=2), shaft)
    jumps = [name for name, each in record.lobes.items() if each.service.measured.jump_rpm.high < 3500]
    assert jumps == ["CYL2-INT1"]
    assert record_headline(record, UNITS).startswith("The first to jump is CYL2-INT1.")
    assert [row[2] for row in shaft_section(record, UNITS).rows] == ["3,870 rpm"] * 4


def test_a_cards_lobe_is_worked_out_from_its_own_curve():
    sketch = replace(CARD.lobes["CYL1-INT1"].part, service=SPRING)
    drawn = replace(sketch, is_sketch=False)
    trace = readings(drawn, step=1, noise=0.001)
    service = camqc.evaluate(trace, sketch).service
    assert service.drawn is None
    assert service.measured.jump_rpm.value == approx(
        camqc.evaluate(trace, drawn).service.drawn.jump_rpm.value, rel=0.02
    )


def test_a_standard_shape_is_described_with_the_sizes_that_follow():
    part = part_from_text(
        'base_radius = 30\nfollower.kind = "flat"\n'
        'shape = { kind = "circular-arc", lift = 20, span = 75, nose_radius = 5 }'
    )
    assert dict(shape_details(part, UNITS))["Nominal"].endswith("nose radius 5 mm, flank radius 82.422 mm")
    nominal = inspection_json(camqc.evaluate(readings(part, step=5), part))["nominal"]
    assert (nominal["kind"], nominal["sizes"]["flank_radius_mm"]) == (
        "circular-arc",
        approx(82.4221, abs=1e-4),
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mass = 0.2", "mass = 0", "mass must be above zero"),
        ("preload = 200", "preload = -1", "preload must be zero or more"),
        ('"chilled-iron"', '"stel"', 'Did you mean "steel"'),
        ('cam_material = "chilled-iron"', "cam_modulus = 210000", "is in GPa"),
        ("cutoff_upr = 40", "least_jump_rpm = 3000", r"Move it to \[service\]"),
    ],
)
def test_a_mistake_in_the_table_is_named(old, new, message):
    with pytest.raises(camqc.InputError, match=message):
        part_from_text(TAPPET.read_text(encoding="utf-8").replace(old, new))


def test_a_material_of_ones_own_survives_being_stored():
    text = TAPPET.read_text(encoding="utf-8").replace("width = 10", "damping = 5\nfollower_modulus = 310")
    part = part_from_text(text)
    assert part.service.follower_material.modulus_gpa == 310
    assert part_from_text(part_to_text(part)) == part

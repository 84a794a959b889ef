import os
import subprocess
import sys
import threading
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage

from camqc.errors import InputError
from camqc.inspection.evaluate import evaluate
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind, Limit, Tolerance
from camqc.readings.trace import Trace
from camqc.reports.figures.colours import LIGHT
from camqc.reports.figures.curves import inspection_curves
from camqc.reports.figures.figure import extremes
from camqc.reports.figures.plots import error_figure
from camqc.reports.outputs import save_output
from camqc.reports.pdf.chart import ticks
from camqc.units import DisplayUnits
from tests.cams import lone
from tests.pdfs import page_texts
from tests.reports.inspections import example_part, inspect, with_every_check

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def report(tmp_path):
    """The text of each page."""

    def pages(*inspections, units=None):
        save_output("report", map(lone, inspections), tmp_path / "report.pdf", units)
        return page_texts(tmp_path / "report.pdf")

    return pages


def test_the_first_page_has_all_that_a_customer_needs(report):
    inspection = inspect(dent_mm=0.08)
    first, second = report(inspection)
    lift = inspection.checks[0]
    for text in (
        "FAIL",
        "Demo cycloidal",
        "SN-0042",
        "Operator A",
        "Bench 1",
        "2025-04-23 14:05 UTC+02:00",
        "Guarded acceptance",
        "50 % at 30 UPR",
        f"Lift 10.0000 {10 + lift.error:.4f} {lift.error:.4f} {lift.uncertainty:.4f} ±0.0250 mm 135.0° Fail",
        "Outline to scale",
    ):
        assert text in first
    assert all(text in second for text in ("Acceleration, mm/rad²", "FAIL", "SN-0042", "Page 2 of 2"))


def test_it_is_all_vector(report, tmp_path):
    report(inspect(step_deg=0.05))
    assert not any(page.images for page in PdfReader(tmp_path / "report.pdf").pages)
    assert (tmp_path / "report.pdf").stat().st_size < 500_000


def test_a_reprint_keeps_its_own_dates_and_version(report):
    old = replace(
        inspect(measured_at=None), judged_at=datetime(2021, 5, 6, tzinfo=UTC), program_version="0.0.7"
    )
    text = " ".join(report(old))
    assert "Measured not recorded" in text and "2021-05-06 00:00 UTC, camqc 0.0.7" in text
    assert f"{datetime.now():%Y-%m}" not in text


@pytest.mark.parametrize("serial", ["=1+1", "<b>x", "../x", "A&B %1 \\(x)"])
def test_a_serial_number_stays_text(report, serial):
    assert f"Serial number {serial}" in report(inspect(step_deg=5, serial=serial))[0]


def test_a_character_without_a_font_is_spelt_out(report):
    first = report(inspect(step_deg=5, serial="A\U0010fffd"))[0]
    assert "A[U+10FFFD]" in first and "no installed font" in first


def test_units_are_the_part_s_unless_chosen(report):
    inch = inspect(example_part("four-laws-inch"))
    assert "±0.00200 in " in report(inch)[0]
    assert "±0.0508 mm " in report(inch, units=DisplayUnits("mm"))[0]


def test_an_inconclusive_turn_says_why_and_draws_nothing_in_its_gap(report):
    stopped = inspect(
        end_deg=250, complete=False, simulated=True, notes=("It was read so; --unit overrides that.",)
    )
    first = report(stopped)[0]
    assert all(text in first for text in ("INCONCLUSIVE", "Cannot pass", "simulated", "It was read so."))
    for kind in (CheckKind.LIFT, CheckKind.ACCELERATION):
        curve = error_figure(inspection_curves(stopped), kind, DisplayUnits()).curves[0]
        drawn = curve.x[np.isfinite(curve.y)]
        assert drawn.size > 200 and not ((drawn > 251) & (drawn < 359)).any()


def test_many_checks_and_long_names_stay_on_the_page(report, tmp_path):
    part = replace(with_every_check(example_part(), zones=44), name="A very long name " * 30)
    inspection = inspect(part, serial="W" * 500)
    pages = report(inspection)
    assert all(any(f"{check.name} " in page for page in pages) for check in inspection.checks)
    assert pages[1].startswith("Check Nominal Measured Worst error")
    places = []
    for page in PdfReader(tmp_path / "report.pdf").pages:
        page.extract_text(visitor_text=lambda text, cm, *_: text.strip() and places.append(cm[4:]))
    assert np.min(places, axis=0).min() >= 25 and (np.max(places, axis=0) < (560, 815)).all()


def test_several_inspections_get_a_summary_that_points_to_each(report):
    pages = report(inspect(lobe="Intake"), inspect(dent_mm=0.08, lobe="Exhaust"))
    assert "FAIL 2 inspections: 1 pass, 1 fail." in pages[0]
    assert "SN-0042, Exhaust Demo cycloidal 2025-04-23 14:05 not stored Fail 4" in pages[0]
    assert pages[3].startswith("Cam inspection report FAIL") and "Lobe Exhaust" in pages[3]


def test_a_stuck_gauge_against_a_bare_master_with_no_limits(report):
    part = Part("Bare", master=Master(inspect().trace, "C:\\cams\\good.csv"), tolerance=Tolerance())
    first = report(evaluate(Trace(np.arange(4) * 90, np.ones(4)), part))[0]
    assert all(
        text in first for text in ("INCONCLUSIVE", "Master, good.csv", "not to scale", "no tolerances")
    )


def test_it_can_be_written_on_another_thread(tmp_path):
    thread = threading.Thread(target=save_output, args=("report", [lone(inspect())], tmp_path / "report.pdf"))
    thread.start()
    thread.join()
    assert len(PdfReader(tmp_path / "report.pdf").pages) == 2


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="there is no folder"):
        save_output("report", [lone(inspect())], tmp_path / "absent" / "report.pdf")


def report_in_new_process(path, **environment):
    code = (
        "import sys\nfrom pathlib import Path\n"
        "from camqc.reports.outputs import save_output\nfrom tests.cams import lone\n"
        "from tests.reports.inspections import inspect\n"
        "save_output('report', [lone(inspect())], Path(sys.argv[1]))"
    )
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and "QT_" not in key}
    root = Path(__file__).parents[2]
    return subprocess.run(
        [sys.executable, "-c", code, path], cwd=root, env=bare | environment, capture_output=True, text=True
    )


def test_it_needs_no_display(tmp_path):
    ran = report_in_new_process(tmp_path / "report.pdf", QT_QPA_PLATFORM="xcb")
    assert ran.returncode == 0, ran.stderr
    assert "PASS" in page_texts(tmp_path / "report.pdf")[0]


@pytest.mark.skipif(sys.platform != "linux", reason="fonts can be hidden only from fontconfig")
def test_without_fonts_it_says_so(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>", encoding="utf-8")
    ran = report_in_new_process(tmp_path / "report.pdf", FONTCONFIG_FILE=str(tmp_path / "fonts.conf"))
    assert "No fonts are installed" in ran.stderr
    assert not (tmp_path / "report.pdf").exists()


def test_the_plots_as_a_picture(tmp_path):
    save_output("plots", [lone(inspect(dent_mm=0.08))], tmp_path / "plot.png")
    image = QImage(str(tmp_path / "plot.png"))
    pixels = np.frombuffer(image.constBits(), np.uint32) & 0xFFFFFF
    assert image.width() == 1800
    assert all((pixels == int(LIGHT.of(role)[1:], 16)).sum() > 200 for role in ("error", "auto"))


def test_thinning_keeps_a_dent_one_station_wide():
    values = np.zeros(36_000)
    values[[12_345, 35_999]] = -1, 1
    values[12_346] = np.nan
    kept = extremes(values, 2000)
    assert kept.size < 3100 and {12_345, 12_346, 35_999} <= set(kept)


@pytest.mark.parametrize(("low", "high"), [(-0.031, 0.031), (-1e-5, 1e-5), (-1.2, 11.2), (-4e5, 1.3e6)])
def test_ticks_are_few_and_within_the_range(low, high):
    found = ticks(low, high, 5)
    assert 2 <= found.size <= 6 and low <= found[0] and found[-1] <= high


def test_a_lobe_is_set_beside_its_master(report):
    angle = np.arange(360.0)

    def lobe(lift_mm, peak_deg=100):
        return Trace(angle, lift_mm * np.cos(np.radians(np.clip(angle - peak_deg, -60, 60) * 1.5)) ** 2)

    part = Part("Lobe", master=Master(lobe(8)), tolerance=Tolerance(waviness_mm=Limit.at_most(0.01)))
    text = " ".join(report(evaluate(lobe(7.9, 250), part)))
    measured, master = (np.degrees(np.arccos(np.sqrt(1.27 / lift_mm))) * 2 / 1.5 for lift_mm in (7.9, 8))
    assert "Lift 7.9000 mm 8.0000 mm" in text and "Centreline 100.0° cam 100.0° cam" in text
    assert f"Duration at 1.27 mm {measured:.1f}° cam {master:.1f}° cam" in text
    assert "Waviness: amplitude" in text and "Theory" not in text
    assert "Lobe figures" not in " ".join(report(inspect()))

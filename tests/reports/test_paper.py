"""What every page of a record says, on whose paper, and how it reaches a printer."""

import json
import shutil
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize

from camqc.bundled import resource
from camqc.errors import CamqcError, InputError
from camqc.files.shop import Paper, Shop, load_shop, save_shop
from camqc.inspection.judge import judge
from camqc.inspection.result import Outcome
from camqc.inspection.story import Amendment, Change, OtherResult, Story
from camqc.parts.control import departing
from camqc.parts.departure import Departure
from camqc.readings.trace import Retyped
from camqc.reports.outputs import save_output
from camqc.reports.pdf.logo import load_logo
from camqc.reports.pdf.printer import Printer
from camqc.reports.pdf.stationery import usual_paper
from tests.cams import bump, lone
from tests.pdfs import page_texts
from tests.printers import into_file
from tests.reports.inspections import example_part, inspect
from tests.shafts import shaft_readings, twin

pytestmark = pytest.mark.usefixtures("qapp")

SAMPLE = Path(__file__).parents[1] / "formats" / "shop-1.json"
ID, DAY = "0123456789abcdef" * 2, datetime(2026, 3, 14, 12, tzinfo=UTC)
PART = replace(example_part(), number="CA-7", revision="C")
SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" xmlns:l="http://www.w3.org/1999/xlink" viewBox="0 0 {}">{}</svg>'
)
RED = SVG.format("300 100", '<rect id="r" width="150" height="100" fill="red"/><use l:href="#r" x="150"/>')


@cache
def clean():
    info = {"batch": "WO17", "remark": "Oily", "rig_id": "G-7", "rig_due": date(2027, 1, 1)}
    return replace(lone(inspect(PART, step_deg=2, **info)), story=Story(id=ID))


def amended(record, *changes, **story):
    made = tuple(
        Amendment(ID, change, value, "Ann", f"Reason for {change}", DAY) for change, value in changes
    )
    return replace(record, story=Story(id=ID, amendments=made, **story))


@pytest.fixture
def pages(tmp_path):
    def text(*records, output="report", **more):
        assert save_output(output, records, tmp_path / "out.pdf", **more) == ""
        return page_texts(tmp_path / "out.pdf")

    return text


def size_of(path):
    return tuple(round(each) for each in PdfReader(path).pages[0].mediabox.upper_right)


def test_a_report_on_the_shop_s_letter_paper_names_all_in_two_pages(pages, camqc_home, tmp_path):
    shutil.copy(SAMPLE, camqc_home / "shop.json")
    (camqc_home / "shop-logo.svg").write_text(RED)
    first, second = pages(clean())
    for words in (
        "Müller & Sons Camshafts 12 Foundry Lane Springfield",
        "Part Demo cycloidal, CA-7 rev. C Serial number SN-0042 Batch WO17",
        f"Fingerprint {clean().fingerprint} Record {ID}",
        "Bench 1, id G-7, calibration due 2027-01-01",
        "Operator's note Oily",
        "Approved by",
    ):
        assert words in first
    assert all(each in second for each in ("CA-7 rev. C", ID, clean().fingerprint, "Müller"))
    assert size_of(tmp_path / "out.pdf") == (8.5 * 72, 11 * 72)
    assert len(PdfReader(tmp_path / "out.pdf").pages[0]["/Resources"]["/XObject"]) == 1


def test_the_cam_s_story_is_listed_and_a_void_is_on_every_page(pages):
    failed = OtherResult("f" * 32, DAY, Outcome.FAIL, "Lift is out.")
    retyped = lone(
        replace(clean().first, trace=clean().first.trace.with_info(retyped=(Retyped(30, 1.2, True),)))
    )
    changes = (Change.SERIAL, "SN-9"), (Change.NOTE, ""), (Change.DISPOSITION, "rework"), (Change.VOID, "")
    record = amended(retyped, *changes, others=(failed,))
    texts = pages(record)
    assert len(record.marks) == 4
    assert all(words in page for page in texts for words in (*record.marks, "VOID. PASS", "SN-9"))
    told = [each.sentence for each in record.story.amendments]
    for words in (*told, "SN-9 (first recorded: SN-0042)", "FAIL: Lift is out.", "30°: 1.2"):
        assert words in " ".join(texts)
    assert "Approved by" not in " ".join(texts)


@pytest.mark.long
def test_a_departure_is_on_every_page_of_a_shaft_its_card_and_a_summary(pages):
    shaft = departing(twin(), Departure.UNSAVED)
    record = judge(shaft_readings(shaft, {"CYL2-EXH1": bump(0.1, 40, 8)}, step=3), shaft)
    summary, *own = pages(record, record)
    for page in (summary, *own, *pages(record.only("CYL1-INT1"), output="card")):
        assert "NOT A CERTIFICATE" in page and Departure.UNSAVED.sentence in page
        assert "Approved by" not in page
    assert len(own) == 4 and all("Not stored in History" in page for page in own)


@pytest.mark.long
def test_a_summary_owns_up_to_what_was_left_out(pages):
    record = judge(shaft_readings(twin(), step=3), twin())
    assert "cannot be opened: 1 more" in pages(record, record, left_out=["S4"])[0]


@pytest.mark.long
def test_a_picture_of_a_void_has_its_black_bar(tmp_path):
    def black_rows(record):
        save_output("plots", [record], tmp_path / "plots.png")
        grey = QImage(str(tmp_path / "plots.png")).convertToFormat(QImage.Format.Format_Grayscale8)
        rows = np.frombuffer(grey.constBits(), np.uint8).reshape(grey.height(), -1)
        return int(((rows < 60).mean(axis=1) > 0.8).sum())

    assert black_rows(clean()) == 0 and black_rows(amended(clean(), (Change.VOID, ""))) > 50


@pytest.mark.long
def test_the_flag_overrules_the_shop_s_paper_and_a_lost_logo_costs_only_a_message(cli, camqc_home, tmp_path):
    shutil.copy(SAMPLE, camqc_home / "shop.json")
    given = resource("readings", "good.csv"), "--part", resource("parts", "cycloidal.toml"), "--no-history"
    ran = cli(
        "inspect", *given, "--report", tmp_path / "a.pdf", "--card", tmp_path / "c.pdf", "--paper", "A4"
    )
    assert ran.status == 0 and ran.err.count("is missing") == 1
    assert size_of(tmp_path / "a.pdf") == size_of(tmp_path / "c.pdf") == (595, 842)
    assert "Use a4 or letter" in cli("inspect", *given, "--paper", "a5").err


@pytest.mark.parametrize(
    ("region", "paper"), [("en_US.UTF-8", "letter"), ("fr_CA", "letter"), ("en_GB", "a4"), ("C", "a4")]
)
def test_the_usual_paper_is_the_region_s(monkeypatch, region, paper):
    monkeypatch.setenv("LC_ALL", region)
    assert usual_paper() == paper


def test_settings_are_saved_as_the_sample_with_a_copy_of_the_logo(camqc_home, tmp_path):
    (tmp_path / "Ours.SVG").write_text(RED)
    shop = Shop(
        "Müller & Sons Camshafts", ("12 Foundry Lane", "Springfield"), Paper.LETTER, tmp_path / "Ours.SVG"
    )
    save_shop(shop)
    assert json.loads((camqc_home / "shop.json").read_text()) == json.loads(SAMPLE.read_text())
    assert load_shop() == replace(shop, logo=camqc_home / "shop-logo.svg")
    assert load_logo(load_shop().logo).pixelColor(1000, 200) == QColor("red")
    save_shop(replace(shop, logo=None))
    assert not list(camqc_home.glob("shop-logo*"))


@pytest.mark.parametrize(
    "text", ["{", "[]", '{"format": 2}', '{"format": 1, "name": 3}', '{"format": 1, "paper": "a0"}']
)
def test_faulty_settings_cost_only_a_message(camqc_home, tmp_path, text):
    (camqc_home / "shop.json").write_text(text)
    assert "shop.json" in save_output("card", [clean()], tmp_path / "card.pdf")
    assert (tmp_path / "card.pdf").exists()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.png", "not a picture", "not a whole"),
        ("a.png", RED, "not a whole"),
        ("a.svg", RED[:-9], "not a whole"),
        ("a.svg", SVG.format("9 9", '<image l:href="other.png" width="9" height="9"/>'), "links to another"),
        ("a.svg", SVG.format("9 9", '<use href="other.svg#a"/>'), "links to another"),
        (
            "a.svg",
            '<!DOCTYPE svg [<!ENTITY e SYSTEM "other.txt">]>' + SVG.format("9 9", "&e;"),
            "not a whole",
        ),
        ("a.jpg", 5_000_001, "larger than 5 MB"),
    ],
    ids=range(7),
)
def test_a_bad_logo_is_named_with_its_cure(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(bytes(content) if isinstance(content, int) else content.encode())
    with pytest.raises(InputError, match=f"{name} .*{words}"):
        load_logo(tmp_path / name)


def test_an_svg_s_outside_style_sheet_is_not_read(tmp_path):
    (sheet := tmp_path / "other.css").write_text("rect { fill: blue }")
    black = SVG.format("9 9", '<rect width="9" height="9"/>')
    (tmp_path / "a.svg").write_text(f'<?xml-stylesheet type="text/css" href="{sheet}"?>{black}')
    assert load_logo(tmp_path / "a.svg").pixelColor(5, 5) == QColor("black")


@pytest.mark.parametrize("kind", ["png", "jpg"])
def test_a_large_logo_is_scaled_down(tmp_path, kind):
    image = QImage(500, 1000, QImage.Format.Format_RGB32)
    image.fill("black")
    image.save(str(tmp_path / f"a.{kind}"))
    assert load_logo(tmp_path / f"a.{kind}").size().toTuple() == (200, 400)


def text_bounds(path):
    """Of where the texts of the first page start, in points from its lower left corner."""
    places = []

    def note(text, page, line, *_):
        if text.strip():
            places.append((line[4] * page[0] + page[4], line[5] * page[3] + page[5]))

    PdfReader(path).pages[0].extract_text(visitor_text=note)
    return (*np.min(places, axis=0), *np.max(places, axis=0))


@pytest.mark.parametrize("margin", [12, 80])
def test_a_printer_gets_the_pdf_s_pages_within_its_margins(pages, tmp_path, margin):
    device = into_file(tmp_path / "printed.pdf")
    device.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    device.setPageMargins(QMarginsF(*[margin] * 4), QPageLayout.Unit.Point)
    save_output("card", [clean()], Printer(device))
    assert page_texts(tmp_path / "printed.pdf") == pages(clean(), output="card", paper=Paper.LETTER)
    left, bottom, _, top = printed = text_bounds(tmp_path / "printed.pdf")
    assert min(left, bottom, 792 - top) > margin
    assert (printed == pytest.approx(text_bounds(tmp_path / "out.pdf"), abs=0.5)) == (margin == 12)


@pytest.mark.long
def test_chosen_pages_are_printed_and_a_failure_is_told(tmp_path):
    device = into_file(tmp_path / "printed.pdf")
    device.setFromTo(2, 2)
    save_output("report", [clean()], Printer(device))
    (page,) = page_texts(tmp_path / "printed.pdf")
    assert "Page 2 of 2" in page
    with pytest.raises(CamqcError, match="Cannot print to"):
        save_output("card", [clean()], Printer(into_file(tmp_path / "absent" / "printed.pdf")))

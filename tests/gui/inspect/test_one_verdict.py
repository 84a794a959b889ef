"""The screen, History, the report and the command line say the same of one workpiece."""

import json
import re

import numpy as np
import pytest
from PySide6.QtCore import Qt

from camqc.bundled import DEMO_PART
from camqc.history.search import Search
from tests.history.records import listed
from tests.pdfs import page_texts


@pytest.fixture
def click(inspect, qtbot, settle):
    def click_entry(name):
        qtbot.mouseClick((inspect.view.row.cells | inspect.verdict.checks.entries)[name], Qt.LeftButton)
        settle(inspect)

    return click_entry


@pytest.fixture
def everywhere(inspect, verdict, settle, answers, qtbot, tmp_path):
    """The verdict on the tile, at the head of the report and of the newest record."""

    def verdicts():
        on_screen = verdict()
        answers.append(tmp_path / "report.pdf")
        qtbot.keyClick(inspect, Qt.Key_P, Qt.ControlModifier | Qt.ShiftModifier)
        settle(inspect)
        heading = re.search("PASS|FAIL|INCONCLUSIVE", page_texts(tmp_path / "report.pdf")[0])
        return {on_screen, heading[0], listed()[0].verdict.upper()}

    return verdicts


@pytest.fixture
def shaft(part, tmp_path):
    """A good inlet lobe, and an exhaust lobe that is too tall."""
    angle_deg = np.arange(360.0)
    inlet, exhaust = part.motion(angle_deg).lift, part.motion(angle_deg - 110).lift * 1.03
    rows = [f"{a},{i:.4f},{e:.4f}" for a, i, e in zip(angle_deg, inlet, exhaust, strict=True)]
    (tmp_path / "shaft.csv").write_text("\n".join(["Angle (deg),Inlet,Exhaust", *rows]), "utf-8")
    return tmp_path / "shaft.csv"


@pytest.mark.parametrize(("run", "of_lobe"), [(3, "PASS"), (2, "FAIL")])
@pytest.mark.long
def test_a_measured_shaft_against_one_lobe_of_a_master(
    drop, click, everywhere, samples, tmp_path, cli, run, of_lobe
):
    file, part = samples / f"camwerks_r280_run{run}.cam", tmp_path / "vw.toml"
    part.write_text(
        f"format = 1\nname = 'VW'\n[master]\nfile = '{samples / 'camwerks_r280_run1.cam'}'\n"
        "lobe = 'CYL2-EXH1'\n[tolerance]\nlift = 0.2\n",
        encoding="utf-8",
    )
    drop(file, part)
    assert everywhere() == {"FAIL"}
    click("CYL2-EXH1")
    click("Workpiece")
    assert everywhere() == {of_lobe}
    records = listed()
    assert [each.lobe for each in records] == ["CYL2-EXH1", ""]
    assert cli("inspect", file, "--part", part).out.startswith("FAIL")
    assert cli("inspect", file, "--part", part, "--lobe", "CYL2-EXH1").out.startswith(of_lobe)
    assert listed() == records, "the command makes the very same records"


def test_looking_at_a_good_lobe_leaves_the_verdict_of_the_shaft(with_part, shaft, drop, click, everywhere):
    drop(shaft)
    assert everywhere() == {"FAIL"} and with_part.context.trace.info.lobe == "Exhaust"
    assert with_part.verdict.checks.summary.text() == "1 of 2 lobes fails: Exhaust."
    click("Inlet")
    assert everywhere() == {"FAIL"} and with_part.context.trace.info.lobe == "Inlet"
    assert with_part.verdict.tile.caption.startswith("2 lobes") and len(listed()) == 1


@pytest.mark.long
def test_a_lobe_alone_says_how_its_shaft_did_and_leads_back_to_it(
    tmp_path, with_part, shaft, drop, click, everywhere, verdict, settle
):
    drop(shaft)
    verdict()
    assert len(listed()) == 1  # records of one moment that are collected together have no order
    tab = with_part.tabs.visit("Lobe")
    settle(tab)
    assert "turned backwards" in tab.card.warning.text()  # its exhaust comes 110° after its inlet
    click("Inlet")
    click("Workpiece")
    assert everywhere() == {"PASS"} and with_part.verdict.tile.caption.startswith("Inlet")
    assert with_part.verdict.caution.isVisible() and "whole shaft: FAIL" in with_part.verdict.caution.text()
    assert "whole shaft: FAIL" in page_texts(tmp_path / "report.pdf")[0]
    click("Workpiece")
    assert verdict() == "FAIL" and len(listed()) == 2 and not with_part.verdict.caution.isVisible()


def test_a_shaft_comes_back_from_history_whole(with_part, window, shaft, cli, press, verdict, until, settle):
    cli("inspect", shaft, "--part", DEMO_PART)
    history = window.visit("History")
    until(lambda: history.listing.preview.lobes.rows)
    assert [name for name, _ in history.listing.preview.lobes.rows] == ["✓ Inlet", "✗ Exhaust"]
    overlay = history.show_page("Overlay")
    settle(history)
    assert len(overlay.lift.series) == 1, "it follows one lobe"
    history.tabs.setCurrentIndex(0)
    press(Qt.Key_Return)
    press(Qt.Key_Return)
    assert verdict() == "FAIL" and {"Inlet", "Exhaust"} == set(with_part.view.row.cells)
    assert len(history.link.history().entries(Search())) == 1


def test_a_file_takes_the_serial_and_operator_as_on_the_command_line(
    with_part, readings_file, drop, verdict, qtbot, cli
):
    qtbot.keyClicks(with_part.controls.operator, "Operator B")
    qtbot.keyClicks(with_part.controls.serial, "B-7")
    drop(file := readings_file())
    verdict()
    assert with_part.verdict.tile.caption.startswith("B-7") and with_part.controls.serial.text() == ""
    ran = cli("inspect", file, "--part", DEMO_PART, "--serial", "B-7", "--operator", "Operator B", "--json")
    assert [(each.serial, each.operator) for each in listed()] == [
        (json.loads(ran.out)["serial"], "Operator B")
    ]


def test_a_file_keeps_its_own_serial_and_the_window_says_so(with_part, readings_file, drop, verdict, qtbot):
    qtbot.keyClicks(with_part.controls.serial, "B-7")
    drop(readings_file(serial="A-1"))
    verdict()
    assert listed()[0].serial == "A-1" and '"B-7" was not used' in with_part.banner.text()


def test_readings_that_are_read_differently_keep_their_serial(
    with_part, shaft, drop, verdict, qtbot, monkeypatch
):
    monkeypatch.setattr(
        "camqc.gui.import_dialog.ask_how_to_read", lambda source, *_: source.read_workpiece(lobe="Inlet")
    )
    qtbot.keyClicks(with_part.controls.serial, "B-7")
    drop(shaft)
    assert verdict() == "FAIL"
    with_part.banner.offers["Read it differently…"].click()
    assert verdict() == "PASS" and "One lobe alone" in with_part.verdict.caution.text()
    assert [(each.serial, each.lobe) for each in listed()] == [("B-7", "Inlet"), ("B-7", "")]

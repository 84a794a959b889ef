"""Correcting typed readings in the window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from camqc.bundled import resource
from camqc.gui.inspect.verdict.step_guide import StepGuide
from camqc.readings.trace import Retyped
from tests.bench.test_typed_corrections import DISC, GOOD
from tests.shafts import twin


@pytest.fixture
def sheet(inspect, settle):
    inspect.context.set_part(DISC, resource("parts", "eccentric.toml"))
    settle(inspect)
    inspect.controls.serial.setText("S7")
    inspect.controls.step.setText("10")
    inspect.controls.start.click()
    return inspect.verdict.guide.typing.sheet


@pytest.fixture
def paste(qapp, press):
    def paste_column(lines):
        qapp.clipboard().setText("\n".join(lines))
        press(Qt.Key_V, Qt.ControlModifier)

    return paste_column


@pytest.fixture
def in_dialog(inspect, until, qtbot):
    def type_lines(*lines):
        until(lambda: inspect.retyper.dialog)
        entry = inspect.retyper.dialog.sheet.entry
        for text in lines:
            qtbot.keyClicks(entry, text)
            qtbot.keyClick(entry, Qt.Key_Return)

    return type_lines


def test_any_row_is_corrected_by_mouse_or_keys(sheet, inspect, paste, type_line, press, qtbot):
    paste(["1.18", *GOOD[1:3], *GOOD[4:7]])
    cell = sheet.table.visualRect(sheet.table.model().index(0, 1))
    qtbot.mouseClick(sheet.table.viewport(), Qt.LeftButton, pos=cell.center())
    assert inspect.verdict.guide.prompt.text() == "Correct the lift at 0°, in mm."
    type_line(GOOD[0])
    for key in (Qt.Key_Up, Qt.Key_Escape, Qt.Key_Up, Qt.Key_Up, Qt.Key_Up, Qt.Key_Insert):
        press(key)
    type_line(GOOD[3])
    type_line(GOOD[7])
    assert [row.lift for row in sheet.rows] == GOOD[:8] and sheet.rows[0].first == "1.18"
    press(Qt.Key_Up)
    press(Qt.Key_Delete, Qt.ControlModifier)
    assert "70°" in inspect.verdict.guide.prompt.text()


@pytest.mark.long
def test_a_slip_that_was_kept_is_corrected_from_its_finding(
    sheet, inspect, paste, type_line, press, verdict, stored, in_dialog, qtbot
):
    paste(GOOD[:14])
    type_line("10.69")
    assert "unlikely" in sheet.problem.text()
    press(Qt.Key_Return)
    assert not sheet.problem.isVisible() and sheet.rows[14].is_doubted
    paste(GOOD[15:])
    press(Qt.Key_Return)
    assert verdict() == "FAIL"
    [finding] = [entry for text, entry in inspect.verdict.checks.entries.items() if "typing slip" in text]
    qtbot.mouseClick(finding, Qt.LeftButton)
    in_dialog("1o.96", GOOD[14], "")
    assert verdict() == "PASS"
    assert inspect.verdict.retyped.changes.text() == "140°: 10.69 mm changed to 10.96 after the turn."
    assert "changed after the turn" in inspect.verdict.caution.text()
    first, second = (each.first.trace.info for each in stored)
    assert (second.serial, second.measured_at) == ("S7", first.measured_at)

    inspect.context.record_requested.emit(stored[-1])
    assert verdict() == "PASS"
    inspect.verdict.retyped.correct.click()
    in_dialog("1.80", "")
    verdict()
    assert stored[-1].first.trace.info.retyped == (Retyped(140, 10.69, True), Retyped(0, 1.81, True))


def test_a_gauges_readings_offer_no_correction(with_part, readings_file, verdict, press):
    with_part.open_files(readings_file(rig="Bench 2"))
    verdict()
    press(Qt.Key_F4)
    assert not with_part.verdict.retyped.isVisible() and with_part.retyper.dialog is None


@pytest.mark.long
def test_a_lobe_of_a_typed_shaft_is_corrected(inspect, settle, paste, press, verdict, in_dialog, monkeypatch):
    monkeypatch.setattr(StepGuide, "DEAF_S", 0.0)
    inspect.context.set_part(shaft := twin(angles={"CYL1-INT1": 0, "CYL1-EXH1": 252}))
    settle(inspect)
    inspect.controls.step.setText("10")
    inspect.controls.start.click()
    while inspect.turn.job:
        lobe = shaft.lobes[name := inspect.verdict.steps.step.name]
        press(Qt.Key_Return)
        angle_deg = np.linspace(0, 360, inspect.turn.progress.total)
        lifts = [f"{mm:.3f}" for mm in lobe.part.motion(angle_deg - lobe.angle_deg).lift]
        if name == "CYL1-EXH1":
            meant, lifts[9] = lifts[9], "30"
        paste(lifts)
        press(Qt.Key_Return)
    assert verdict() == "FAIL"
    press(Qt.Key_F4)
    in_dialog(meant, "")
    assert verdict() == "PASS"
    assert inspect.verdict.retyped.changes.text().startswith("CYL1-EXH1, 90°: 30.000 mm changed to")


def dented(lines, at=16):
    return [*lines[:at], f"{float(lines[at]) - 0.3:.2f}", *lines[at + 1 :]]


@pytest.mark.parametrize("fails", [True, False])
def test_a_turn_that_is_given_up_keeps_its_failure(
    sheet, inspect, paste, press, type_line, verdict, settle, fails
):
    paste((dented(GOOD) if fails else GOOD)[:30])
    press(Qt.Key_Escape)
    type_line("s7")
    settle(inspect)
    paste(GOOD)
    inspect.verdict.guide.finish.click()
    assert verdict() == "PASS"
    assert inspect.judge.shown.flag == "FAILED BEFORE" * fails


def test_a_value_left_in_the_field_is_not_dropped_by_stop(sheet, inspect, paste, qtbot, verdict):
    paste(GOOD)
    sheet.choose(16)
    qtbot.keyClicks(sheet.entry, dented(GOOD)[16])
    inspect.controls.start.click()
    assert verdict() == "FAIL"
    assert [each.is_late for each in inspect.context.trace.info.retyped] == [True]


def test_a_value_that_is_no_number_holds_up_finish(sheet, inspect, paste, qtbot):
    paste(GOOD[:36])
    qtbot.keyClicks(sheet.entry, "1.2.3")
    inspect.verdict.guide.finish.click()
    assert inspect.turn.job is not None

import numpy as np
import pytest
from PySide6.QtCore import Qt

from camqc.bench.unfinished import find_unfinished
from camqc.gui.window import MainWindow


@pytest.fixture
def typing(with_part):
    with_part.controls.step.setText("3")
    with_part.controls.start.click()
    return with_part.verdict.guide


def test_enter_moves_on_and_undo_goes_back(typing, inspect, type_line, press, qtbot, until):
    type_line("0")
    type_line("0,05")
    qtbot.keyClicks(typing.entry, "0.2")
    press(Qt.Key_Tab)
    assert "9°" in typing.prompt.text()
    press(Qt.Key_Z, Qt.ControlModifier)
    assert [(row.angle_deg, row.lift) for row in typing.typing.sheet.rows] == [(0, "0.00"), (3, "0.05")]
    until(lambda: inspect.view.curves.angle_deg.size == 2)


def test_a_slip_of_the_finger_is_explained_and_takes_no_station(typing, inspect, type_line):
    type_line("0.o5")
    assert "0.o5" in typing.typing.sheet.problem.text()
    assert inspect.turn.progress.done == 0
    type_line("0.05")
    assert not typing.typing.sheet.problem.isVisible()
    assert inspect.turn.progress.lift_mm.tolist() == [0.05]


def test_a_pasted_column_and_the_closing_reading_give_a_verdict(
    typing, part, qapp, press, type_line, verdict
):
    assert not typing.finish.isEnabled()
    qapp.clipboard().setText("\r\n".join(f"{lift:.3f}" for lift in part.motion(np.arange(0, 360, 3)).lift))
    press(Qt.Key_V, Qt.ControlModifier)
    assert typing.finish.isEnabled()
    type_line("5")
    press(Qt.Key_Z, Qt.ControlModifier)
    type_line("0.000")
    press(Qt.Key_Return)
    assert verdict() == "PASS"


def test_a_step_that_cannot_pass_is_pointed_out_before_the_typing(with_part, settle):
    with_part.controls.step.setText("15")
    with_part.controls.start.click()
    settle(with_part)
    assert "Use a step of 3° or less" in with_part.banner.text()


def test_typed_readings_outlive_the_window(answers, typing, window, type_line, show, until):
    for text in ("0", "0.002", "0.019"):
        type_line(text)
    window.close()
    again = show(MainWindow()).inspect
    until(lambda: "Resume" in again.banner.offers)
    answers.append("Yes, the same cam")
    again.banner.offers["Resume"].click()
    assert again.turn.progress.lift_mm.tolist() == [0, 0.002, 0.019]
    assert "9°" in again.verdict.guide.prompt.text()


def test_readings_without_a_part_stay_in_the_journal_until_saved(
    inspect, type_line, settle, answers, tmp_path, qtbot
):
    inspect.controls.step.setText("90")
    inspect.controls.start.click()
    for text in ("0", "5", "10", "5", "0", ""):
        type_line(text)
    settle(inspect)
    assert inspect.verdict.tile.word == "Not judged"
    assert len(find_unfinished()) == 1
    answers.append(tmp_path / "typed.csv")
    qtbot.keyClick(inspect, Qt.Key_S, Qt.ControlModifier)
    settle(inspect)
    assert (tmp_path / "typed.csv").exists()
    assert find_unfinished() == []


def test_the_journal_stays_when_history_cannot_be_written(
    with_part, type_line, verdict, camqc_home, monkeypatch
):
    from camqc.errors import InputError
    from camqc.history import store

    def full_disk(*_):
        raise InputError("The disk is full.")

    monkeypatch.setattr(store, "store", full_disk)
    with_part.controls.step.setText("90")
    with_part.controls.start.click()
    for text in ("0", "10", "10", "0", "0", ""):
        type_line(text)
    assert verdict() == "INCONCLUSIVE"
    assert with_part.banner.text() == "The disk is full."
    assert with_part.verdict.store.isVisible()
    assert len(find_unfinished()) == 1

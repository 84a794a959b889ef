import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from camqc.files.traces import read_trace
from camqc.gui.context import Context
from camqc.gui.lab.worksheet.exercises import ExerciseDialog
from camqc.gui.lab.worksheet.model import Column
from camqc.lab.worksheet.draft import drafts_folder
from camqc.lab.worksheet.readings import PUBLISHED
from tests.gui.lab.pages import choose, exported, measure, open_page, trigger
from tests.lab.thesis import ADJUSTED

Key = Qt.Key
CONTROL, NO_KEYS = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.NoModifier


@pytest.fixture
def page(show, context):
    page = open_page(show, context, "Worksheet")
    page.setFocus()
    return page


@pytest.fixture
def type_in(qtbot):
    def typed(text):
        for character in text:
            qtbot.keyClicks(QApplication.focusWidget(), character)
        qtbot.keyClick(QApplication.focusWidget(), Key.Key_Return)
        QApplication.processEvents()

    return typed


def column(page, which):
    texts = (page.sheet.text(line, which) for line in range(page.sheet.rowCount()))
    return [float(text.replace("−", "-")) for text in texts if text]


def test_it_opens_on_the_published_table(page, answers, tmp_path):
    assert column(page, Column.ADJUSTED_SECOND)[5:-5] == ADJUSTED
    assert page.adjusted.y == pytest.approx(ADJUSTED)
    assert [float(row["adjusted_second_mm"]) for row in exported(page, answers, tmp_path)] == ADJUSTED


def test_the_strip_slides_whole_and_in_view_round_the_turn(page, qtbot):
    qtbot.keyClick(page.view, Key.Key_Home)
    for row in [*range(24), 0]:
        assert sum(column(page, Column.PRODUCT)) == pytest.approx(ADJUSTED[row])
        assert len(column(page, Column.WEIGHT)) == 11
        assert f"{ADJUSTED[row]:.4f} mm".replace("-", "−") in page.total.text()
        assert page.view.rowAt(0) <= row
        assert page.view.rowViewportPosition(row + 10) < page.view.viewport().height()
        qtbot.keyClick(page.view, Key.Key_Down)


def test_a_click_on_the_plot_moves_the_strip(page, qtbot):
    canvas, box = page.plots.canvas, page.plots.plots[1].vb
    at = canvas.mapFromScene(box.mapViewToScene(QPointF(241, 0)))
    qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert page.total.text().startswith("Sum at 240°")


def test_editing_a_reading_updates_everything_and_can_be_undone(page, type_in, qtbot):
    type_in("17,2")  # 1 more than the reading at 90°
    assert page.adjusted.y[6] == pytest.approx(ADJUSTED[6] + 0.25 - 2 * 0.31 + 0.25)
    assert column(page, Column.SECOND)[10:13] == [-0.8, -2.9, 0.2]
    assert page.total.text().startswith("Sum at 105°")
    qtbot.keyClick(page.view, Key.Key_Z, CONTROL)
    assert page.adjusted.y == pytest.approx(ADJUSTED)


@pytest.mark.parametrize(("text", "message"), [("1x", "not a number"), ("1e99", "too large")])
def test_bad_text_changes_nothing_and_says_why(page, type_in, text, message):
    type_in(text)
    assert message in page.banner.text()
    assert page.sheet.selected == 6
    assert page.shared.whole is PUBLISHED


def test_readings_are_typed_and_shown_in_inches(page, context, type_in):
    context.set_units("in", "rad")
    assert "-0.04504 in".replace("-", "−") in page.total.text()
    assert page.sheet.headerData(Column.READING, Qt.Orientation.Horizontal) == "Reading\ny, in"
    type_in("0.5")
    assert page.shared.whole.lift_mm[6] == pytest.approx(12.7)


def test_a_blank_worksheet_takes_a_pasted_column_and_is_not_lost(page, qtbot, answers, tmp_path, type_in):
    trigger(page, "A blank worksheet, 15°")
    assert page.total.text() == "Type the reading at 0° in mm, and press Enter."
    type_in("10")
    QApplication.clipboard().setText("\n".join(map(str, PUBLISHED.lift_mm)))
    qtbot.keyClick(page.view, Key.Key_V, CONTROL)
    assert "24 readings do not fit the 23 rows" in page.banner.text()
    qtbot.keyClick(page.view, Key.Key_Home)
    qtbot.keyClick(page.view, Key.Key_V, CONTROL)
    assert page.adjusted.y == pytest.approx(ADJUSTED)
    qtbot.keyClick(page.view, Key.Key_Delete)
    assert np.isnan(page.adjusted.y).sum() == 13

    assert not page.may_close()
    trigger(page, "The published table")
    assert page.bar.name.text() == "Your readings"
    answers.extend(["Save", tmp_path / "mine.csv"])
    assert page.may_close()
    assert read_trace(tmp_path / "mine.csv").lift_mm.tolist() == PUBLISHED.lift_mm[1:].tolist()
    assert page.may_close()


def test_keys_that_come_faster_than_the_window_draws_go_to_the_right_rows(page, qapp):
    trigger(page, "A blank worksheet, 15°")
    for character in "".join(f"{each:g}\r" for each in PUBLISHED.lift_mm):
        key = Key.Key_Return if character == "\r" else Key(ord(character))
        qapp.sendEvent(qapp.focusWidget(), QKeyEvent(QEvent.Type.KeyPress, key, NO_KEYS, character))
    assert page.shared.whole.lift_mm.tolist() == PUBLISHED.lift_mm.tolist()
    assert "The turn is complete" in page.banner.text()


def test_a_pasted_column_may_end_with_its_closing_reading(page, qtbot):
    trigger(page, "A blank worksheet, 15°")
    QApplication.clipboard().setText("\n".join(map(str, [*PUBLISHED.lift_mm, 10.1])))
    qtbot.keyClick(page.view, Key.Key_V, CONTROL)
    assert page.adjusted.y == pytest.approx(ADJUSTED)


def test_typed_readings_outlive_a_crash_until_they_are_given_up(page, show, type_in, answers, qtbot):
    trigger(page, "A blank worksheet, 15°")
    for text in ("1", "1,13", "9"):
        type_in(text)
    qtbot.keyClick(page.view, Key.Key_Z, CONTROL)
    page.shut_down()  # unasked, which lets go of the files as a crash does

    again = open_page(show, Context(), "Worksheet")
    assert "had not been saved" in again.banner.text()
    assert column(again, Column.READING)[:2] == [1, 1.13]
    assert again.total.text().startswith("Type the reading at 30°")
    assert not again.may_close()
    answers.append("Discard")
    assert again.may_close()
    assert list(drafts_folder().iterdir())  # another page may still keep the window open
    again.shut_down()
    assert not list(drafts_folder().iterdir())


def test_saving_ends_the_draft_and_a_draft_that_cannot_be_written_is_told_of(
    page, type_in, answers, tmp_path
):
    trigger(page, "A blank worksheet, 15°")
    type_in("1")
    answers.append(tmp_path / "mine.csv")
    trigger(page, "Readings, for")
    drafts_folder().rmdir()
    drafts_folder().touch()
    type_in("2")
    assert "A crash would lose" in page.banner.text()
    assert page.shared.whole.lift_mm[:2].tolist() == [1, 2]


def test_a_trial_edit_is_let_go_but_readings_typed_over_the_example_are_not(page, type_in):
    type_in("1")
    assert page.bar.name.text() == "The published table, edited"
    assert page.may_close()
    for text in "234":
        type_in(text)
    assert not page.may_close()


def test_the_measured_turn_loads_and_an_edit_survives_a_change_of_step(page, context, part, settle, type_in):
    trace = measure(context, part)
    trigger(page, "The turn in Inspect")
    settle(page)
    assert page.bar.name.text() == "<b>A&1"
    assert page.raw.y.size == 360
    choose(page.bar.step, 15)
    assert column(page, Column.READING)[5:-5] == trace.lift_mm[::15].tolist()
    type_in("7")
    choose(page.bar.step, 1)
    assert page.shared.shown.lift_mm[90] == 7
    assert trace.lift_mm[90] != 7


def test_a_file_or_a_pasted_table_opens_and_a_bad_one_changes_nothing(page, answers, tmp_path, settle, qtbot):
    text = "angle_deg\tlift_mm\n" + "".join(
        f"{angle}\t{np.sin(np.radians(angle)):.3f}\n" for angle in range(0, 360, 10)
    )
    (tmp_path / "good.txt").write_text(text, encoding="utf-8")
    (tmp_path / "bad.txt").write_text("nothing here", encoding="utf-8")
    for name in ("good.txt", "bad.txt"):
        answers.append(tmp_path / name)
        trigger(page, "Open readings")
        settle(page)
        assert (page.bar.name.text(), page.raw.y.size) == ("good.txt", 36)
    assert "bad.txt" in page.banner.text()
    QApplication.clipboard().setText(text)
    qtbot.keyClick(page.view, Key.Key_V, CONTROL)
    settle(page)
    assert page.bar.name.text() == "Pasted cells"


def test_a_table_of_two_lobes_asks_which(page, settle, monkeypatch):
    rows = "".join(f"{15 * row};{lift};{2 * lift}\n" for row, lift in enumerate(PUBLISHED.lift_mm))
    QApplication.clipboard().setText(f"angle (deg);inlet lift (mm);exhaust lift (mm)\n{rows}")

    def choose_the_last(source, *_):
        return {source.lobes[-1]: source.read(lobe=source.lobes[-1]).trace}

    monkeypatch.setattr("camqc.gui.import_dialog.ask_how_to_read", choose_the_last)
    trigger(page, "Paste")
    settle(page)
    assert page.adjusted.y / 2 == pytest.approx(ADJUSTED)


def test_exercise_sheets_come_with_a_separate_key(page, answers, tmp_path, settle, monkeypatch):
    monkeypatch.setattr(ExerciseDialog, "exec", lambda dialog: dialog.students.setValue(2) or True)
    answers.append(tmp_path / "class.pdf")
    trigger(page, "Exercise sheets")
    settle(page)
    assert [len(PdfReader(tmp_path / name).pages) for name in ("class.pdf", "class-key.pdf")] == [2, 2]
    answers.append(tmp_path / "class.pdf")
    trigger(page, "Exercise sheets")
    assert answers.asked[-1] == "Replace class-key.pdf too?"

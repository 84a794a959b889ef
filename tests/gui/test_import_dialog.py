import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from camqc.files.traces import Source
from camqc.gui.import_dialog import ImportDialog, ask_how_to_read
from tests.files.cams import assert_is_the_lobe, lines, plain


@pytest.fixture
def opened(show, settle):
    def open_dialog(source):
        dialog = show(ImportDialog(Source.from_text(source) if isinstance(source, str) else source), 980, 570)
        settle(dialog)
        return dialog

    return open_dialog


@pytest.fixture
def choose(settle):
    def chosen(choice, value):
        choice.set_value(value)
        assert choice.value() == value
        choice.activated.emit(choice.currentIndex())
        settle(choice.window())

    return chosen


def only(dialog):
    (trace,) = dialog.traces.values()
    return trace


def test_it_shows_its_guesses(opened):
    dialog = opened("<b>Title\n" + plain())
    assert_is_the_lobe(only(dialog))
    assert dialog.unit.currentText() == "Automatic: millimetres"
    assert dialog.banner.text() == "The file gives no unit of lift, so it was read in millimetres."
    assert dialog.summary.text() == "72 stations at 5°, lifting 8 mm"
    cells = dialog.cells.model()
    assert [cells.headerData(at, Qt.Orientation.Horizontal) for at in (0, 1)] == ["1: Angle", "2: Lift"]
    assert cells.index(0, 0).data() == "<b>Title"
    assert cells.index(0, 0).data(Qt.ItemDataRole.BackgroundRole) is None


def test_nothing_can_be_used_until_each_doubt_is_settled(opened, choose, tmp_path):
    (tmp_path / "valve.txt").write_text(lines(lambda a, s: f"{2 * a} {s / 1000}"), encoding="utf-8")
    dialog = opened(tmp_path / "valve.txt")
    for choice, answer, question in ((dialog.angle, "crank", "angles are"), (dialog.unit, "m", "lift is in")):
        assert not dialog.use.isEnabled() and not dialog.traces
        assert question in dialog.banner.text() and "--" not in dialog.banner.text()
        assert dialog.focusWidget() is choice
        choose(choice, answer)
    assert dialog.use.isEnabled()
    assert_is_the_lobe(only(dialog))


def test_a_wrong_guess_of_column_can_be_corrected(opened, choose):
    dialog = opened("Angle,Lift,Second try\n" + lines(lambda a, s: f"{a},{s / 2},{s}"))
    assert only(dialog).lift_mm.max() == 4
    choose(dialog.lift_column, 0)
    assert "cannot be both" in dialog.banner.text() and not dialog.use.isEnabled()
    choose(dialog.lift_column, 2)
    assert_is_the_lobe(only(dialog))
    choose(dialog.angle_column, None)
    assert_is_the_lobe(only(dialog))
    assert "5° apart" in dialog.banner.text()


def test_all_lobes_or_one(opened, choose):
    dialog = opened("Angle,Intake,Exhaust\n" + lines(lambda a, s: f"{a},{s / 2},{s}"))
    assert list(dialog.traces) == ["Intake", "Exhaust"]
    choose(dialog.lobe, "Exhaust")
    assert_is_the_lobe(only(dialog))


def test_a_file_with_no_table_is_explained(opened, tmp_path):
    dialog = opened(tmp_path / "absent.csv")
    assert "There is no file" in dialog.banner.text()
    assert not dialog.use.isEnabled()


@pytest.mark.parametrize(("key", "expected"), [(Qt.Key.Key_Return, ["column 2"]), (Qt.Key.Key_Escape, None)])
def test_enter_accepts_and_escape_gives_up(qtbot, key, expected):
    def press_when_ready():
        dialog = QApplication.activeModalWidget()
        if dialog and dialog.use.isEnabled():
            qtbot.keyClick(dialog, key)

    timer = QTimer(interval=10, timeout=press_when_ready)
    timer.start()
    traces = ask_how_to_read(Source.from_text(plain()), None)
    timer.stop()
    assert (traces and list(traces)) == expected

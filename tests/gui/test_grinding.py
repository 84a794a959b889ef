import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from camqc import evaluate, load_part, read_trace
from camqc.bundled import resource
from camqc.files.readings import save_readings
from camqc.gui.history.workspace import HistoryWorkspace
from tests.cams import cam, readings
from tests.history.records import inspected, post

PART = resource("grinding", "lobe.toml")
CAMS = sorted(resource("grinding").glob("*.csv"))


def command(workspace, text):
    return next(each for each in workspace.actions() if each.text().startswith(text))


@pytest.fixture
def opened(settle, monkeypatch):
    monkeypatch.setattr("camqc.gui.grinding.dialog._PAUSE_MS", 0)

    def open_dialog(workspace, text):
        command(workspace, text).trigger()
        settle(dialog := next(each for each in workspace.window().findChildren(QDialog) if each.isVisible()))
        return dialog

    return open_dialog


@pytest.fixture
def history(context, show, settle):
    def with_selected(*inspections):
        post(*inspections)
        workspace = show(HistoryWorkspace(context))
        workspace.activated()
        settle(workspace)
        workspace.listing.table.selectAll()
        return workspace

    return with_selected


def test_the_mean_of_those_selected_in_history(history, opened, qtbot, until, answers, tmp_path):
    workspace = history(*(evaluate(read_trace(each), load_part(PART)) for each in CAMS))
    dialog = opened(workspace, "Grinder correction")
    (save,) = dialog.save_buttons
    assert "radius of the wheel" in dialog.message.text() and not save.isEnabled()
    qtbot.keyClicks(dialog.focusWidget(), "150")
    until(save.isEnabled)
    assert "the mean of 3 inspections" in dialog.summary.text() and "simulated" in dialog.warnings.text()
    answers.append(tmp_path / "table.csv")
    qtbot.keyClick(dialog.wheel, Qt.Key_Return)
    until(lambda: "Saved" in dialog.banner.text())
    assert "\n0,175.00000,-0.01" in (tmp_path / "table.csv").read_text()
    assert workspace.context.settings.get("grinder.wheel_mm", 0.0) == 150

    qtbot.keyClicks(dialog.step, ".7")
    assert not save.isEnabled()  # or the table on show would be saved under other settings
    until(lambda: "divides 360°" in dialog.message.text())


def test_a_part_with_no_size_says_what_it_lacks(history, opened):
    dialog = opened(history(inspected()), "Grinder correction")
    assert "Add base_radius" in dialog.message.text() and not dialog.wheel.isEnabled()


def test_inspect_offers_only_what_the_cam_allows(window, opened, settle, qtbot, until, answers, tmp_path):
    inspect = window.inspect
    correction, outline = command(inspect, "Grinder correction"), command(inspect, "Outline for a")
    assert not (correction.isVisible() or outline.isVisible())
    save_readings(readings(cam(), step=2), tmp_path / "cam.csv")
    inspect.open_files(tmp_path / "cam.csv")
    until(outline.isVisible)
    assert not correction.isVisible()
    dialog = opened(inspect, "Outline for a")
    qtbot.keyClicks(dialog.tip, "8")
    qtbot.keyClicks(dialog.cam_size, "25")
    until(dialog.save_buttons[1].isEnabled)
    answers.append(tmp_path / "cam.dxf")
    qtbot.mouseClick(dialog.save_buttons[1], Qt.LeftButton)
    qtbot.keyClick(dialog, Qt.Key_Escape)
    until(lambda: "Saved the outline" in inspect.banner.text())
    assert "POLYLINE" in (tmp_path / "cam.dxf").read_text()

    inspect.open_files(CAMS[0], PART)
    until(correction.isVisible)
    dialog = opened(inspect, "Grinder correction")
    qtbot.keyClicks(dialog.wheel, "150")
    until(lambda: "from one inspection" in dialog.summary.text())

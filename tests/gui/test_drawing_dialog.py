import pytest
from PySide6.QtCore import Qt

from camqc import load_part
from camqc.files.traces import Source
from camqc.gui.drawing_dialog import DrawingDialog
from camqc.gui.parts.workspace import PartsWorkspace
from camqc.parts.drawing import Choices
from tests.drawings import chords, lopsided, tangent_cam


@pytest.fixture
def path(tmp_path):
    """Two cams, of which the lopsided one has two like holes."""
    document = chords(lopsided(60) + 100)
    tangent_cam(document.modelspace())
    for x in (100, 115):
        document.modelspace().add_circle((x, 0), 4)
    document.saveas(tmp_path / "cams.dxf")
    return tmp_path / "cams.dxf"


@pytest.fixture
def click(qtbot, settle):
    def at(dialog, point):
        qtbot.mouseClick(dialog.view, Qt.MouseButton.LeftButton, pos=dialog.view.on_screen(point).toPoint())
        settle(dialog)

    return at


@pytest.fixture
def answering(monkeypatch, settle):
    """Takes what the user does in the next dialog."""

    def plan(act):
        def run(dialog):
            dialog.show()
            settle(dialog)
            act(dialog)
            dialog.use.click()
            return dialog.result()

        monkeypatch.setattr(DrawingDialog, "exec", run)

    return plan


def test_clicks_settle_each_doubt_and_the_part_file_holds_the_keys_shown(
    show, context, answers, answering, click, qtbot, settle, path
):
    shown = []

    def act(dialog):
        assert "2 outlines" in dialog.banner.text() and not dialog.use.isEnabled()
        click(dialog, 100 + 30j)
        assert "Click the shaft" in dialog.banner.text()
        click(dialog, 102)
        assert "which way it turns" in dialog.banner.text() and not dialog.use.isEnabled()
        qtbot.keyClick(dialog.rotation, Qt.Key.Key_End)
        settle(dialog)
        shown.append(dialog.keys.text())

    answering(act)
    parts = show(PartsWorkspace(context))
    page = parts.editor.pages["Motion"]
    qtbot.keyClick(page.fields["Nominal from"], Qt.Key.Key_End)
    answers.extend([path, path.with_suffix(".toml")])
    page.fields["Choose a file…"].click()
    settle(parts)
    assert parts.save() and shown[0] in path.with_suffix(".toml").read_text()
    assert 'centre = [100, 0]\nrotation = "clockwise"' in shown[0] and "Check the drawing…" in page.fields
    lift_mm = load_part(path.with_suffix(".toml")).motion([45, 315]).lift
    assert lift_mm[1] - lift_mm[0] == pytest.approx(2, abs=1e-3)


def test_the_keyboard_is_enough(show, qtbot, settle, path):
    dialog = show(DrawingDialog(Source.from_file(path).drawing, Choices(), None, "mm", str(path)))
    settle(dialog)
    assert dialog.focusWidget() is dialog.outline
    qtbot.keyClick(dialog.outline, Qt.Key.Key_Down)
    settle(dialog)
    assert dialog.summary.text().startswith("Radius from 30.000") and dialog.use.isEnabled()
    dialog.centre_x.setFocus()
    dialog.centre_x.selectAll()
    qtbot.keyClicks(dialog.centre_x, "-2x")
    settle(dialog)
    assert not dialog.use.isEnabled()
    qtbot.keyClick(dialog.centre_x, Qt.Key.Key_Backspace)
    settle(dialog)
    assert dialog.summary.text().startswith("Radius from 28.000") and "centre = [-2, 0]" in dialog.keys.text()


def test_inspect_shows_a_drawing_before_it_takes_it_as_readings(window, answering, click, until, path):
    answering(lambda dialog: click(dialog, -30))
    window.open_files(path)
    until(lambda: window.context.trace)
    assert window.context.trace.lift_mm[[0, 360]] == pytest.approx([47.5, 30])

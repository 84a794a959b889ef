import gc
import shutil
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor

from camqc.gui.app import SafetyNet
from camqc.gui.settings import Settings
from camqc.gui.theme import theme
from camqc.gui.window import WORKSPACES, MainWindow
from camqc.reports.figures.colours import DARK, LIGHT


def test_workspaces_are_built_when_visited_and_all_fit_a_small_screen(window, qtbot, settle):
    assert list(window.workspaces) == ["Inspect"]
    for number, name in enumerate(WORKSPACES, start=1):
        qtbot.keyClick(window, str(number), Qt.ControlModifier)
        assert window.current is window.workspaces[name]
        settle(window)
    least = window.minimumSizeHint()
    assert least.width() <= 1280 and least.height() <= 650  # 1920×1080 at 150 %, less the task bar


@pytest.mark.parametrize("number", range(1, len(WORKSPACES) + 1))
def test_the_menu_keeps_its_commands_however_often_it_is_opened(window, qtbot, until, answers, number):
    qtbot.keyClick(window, str(number), Qt.ControlModifier)
    menu, listed = window.bar.menu, []

    def read_and_close():
        listed.append([each.text() for each in menu.actions()])
        qtbot.keyClick(menu, Qt.Key_Escape)

    menu.aboutToShow.connect(lambda: QTimer.singleShot(0, read_and_close))
    for opened in range(1, 4):
        qtbot.keyClick(window, Qt.Key_F10)
        until(lambda opened=opened: len(listed) == opened)
        window.activateWindow()  # as a window manager would
        qtbot.wait(10)
        until(window.isActiveWindow)
        gc.collect()
    assert listed[0] == listed[1] == listed[2] and len(listed[0]) > 10
    qtbot.keyClick(window, Qt.Key_O, Qt.ControlModifier)
    assert len(answers.asked) == (window.current is not window.workspaces.get("History"))


def test_the_keys_of_a_workspace_stay_behind_when_it_is_left(window, qtbot, answers, settle):
    window.bar.menu.aboutToShow.emit()
    qtbot.keyClick(window, "2", Qt.ControlModifier)
    qtbot.keyClick(window, Qt.Key_F5)
    qtbot.keyClick(window, Qt.Key_O, Qt.ControlModifier)
    assert len(answers.asked) == 1 and window.workspaces["Inspect"].turn.job is None


def test_a_workspace_can_keep_the_window_open(window):
    window.current.may_close = lambda: False
    assert not window.close()
    assert window.isVisible()


def test_settings_of_format_1_are_read_whole(camqc_home, show):
    shutil.copy(Path(__file__).parents[1] / "formats" / "window-1.json", camqc_home / "window.json")
    window = show(MainWindow())
    controls, units = window.inspect.controls, window.context.units
    assert (controls.operator.text(), controls.rig.currentText()) == ("Operator A", "bench")
    assert (controls.step.text(), controls.turns.value()) == ("0.5", 2)
    assert (units.length, units.per, theme().colours) == ("in", "deg", DARK)
    assert window.context.settings.get("parts.recent", []) == ["C:\\Cams\\pump.toml"]


def test_choices_are_remembered(window, qtbot):
    qtbot.keyClick(window.bar.length, Qt.Key_Down)
    window.bar.choose_theme("dark")
    window.close()
    assert (Settings().get("units.length", ""), Settings().get("window.theme", "")) == ("in", "dark")


def test_newer_settings_are_refused_and_left_alone(camqc_home, show):
    (camqc_home / "window.json").write_text(newer := '{"format": 2, "values": {}}', encoding="utf-8")
    window = show(MainWindow())
    assert "newer camqc" in window.current.banner.text()
    window.close()
    assert (camqc_home / "window.json").read_text(encoding="utf-8") == newer


@pytest.mark.parametrize("text", ["", "[]", '{"format": "x"}', '{"format": 1, "values": {"step": "a"}}'])
def test_damaged_settings_give_the_defaults(camqc_home, text):
    (camqc_home / "window.json").write_text(text, encoding="utf-8")
    assert Settings().get("step", 1.0) == 1.0


def test_an_unexpected_exception_on_any_thread_is_logged_and_shown(window, until, camqc_home):
    net = SafetyNet(window)

    def fail():
        try:
            raise IndexError("a bug")
        except IndexError as error:
            net.catch(IndexError, error, None)

    threading.Thread(target=fail).start()
    until(lambda: "IndexError" in window.current.banner.text())
    assert str(camqc_home / "camqc.log") in window.current.banner.text()
    assert "in fail" in (camqc_home / "camqc.log").read_text(encoding="utf-8")


def contrast(first, second):
    """The ratio that WCAG defines."""

    def luminance(name):
        parts = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in QColor(name).getRgbF()]
        return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2] + 0.05

    return max(luminance(first) / luminance(second), luminance(second) / luminance(first))


@pytest.mark.parametrize("colours", [LIGHT, DARK], ids=["light", "dark"])
def test_text_is_legible(colours):
    for role in ("text", "muted", "accent", "passed", "fail", "inconclusive"):
        assert contrast(getattr(colours, role), colours.surface) >= 4.5, role
    for role in ("accent", "passed", "fail", "inconclusive"):
        assert contrast(getattr(colours, role), colours.on_accent) >= 4.5, role

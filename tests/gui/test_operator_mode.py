import hashlib
import json
import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton

from camqc.bench.operator_mode import OperatorMode
from camqc.bundled import resource
from camqc.errors import InputError
from camqc.gui.pin_dialog import PinDialog
from camqc.gui.window import MainWindow

SAMPLE = Path(__file__).parents[1] / "formats" / "operator-1.json"


@pytest.fixture
def type_pins(qtbot):
    def type_each(window, *pins):
        dialog = next(each for each in window.findChildren(PinDialog) if each.isVisible())
        for pin in pins:
            qtbot.keyClicks(dialog.focusWidget(), pin)
            qtbot.keyClick(dialog.focusWidget(), Qt.Key_Return)
        return dialog

    return type_each


@pytest.fixture
def locked(camqc_home, show, settle):
    """A window that starts in operator mode, with the PIN 4711."""
    shutil.copy(SAMPLE, camqc_home / "operator.json")
    settle(window := show(MainWindow(), height=700))
    return window


def offered(workspace):
    return {each.text() for each in workspace.actions() if each.isVisible() and each.text()}


def test_the_pin_is_set_on_entering_and_needed_to_leave(window, type_pins, camqc_home):
    window.switch.toggle.trigger()
    assert "differ" in type_pins(window, "246810", "246801").problem.text()
    assert not window.context.operator_mode
    type_pins(window, "246810", "246810")
    assert window.context.operator_mode
    assert window.bar.mode.isVisible()

    stored = json.loads((camqc_home / "operator.json").read_text())
    key = hashlib.scrypt(b"246810", salt=bytes.fromhex(stored["salt"]), n=16384, r=8, p=1, dklen=32)
    assert stored == {"format": 1, "on": True, "salt": stored["salt"], "scrypt": key.hex()}

    window.switch.toggle.trigger()
    assert "not the PIN" in type_pins(window, "2468").problem.text()
    assert window.context.operator_mode
    type_pins(window, "246810")
    assert not window.context.operator_mode
    assert "Open readings…" in offered(window.inspect)
    assert not OperatorMode.load().is_on


def test_an_operator_is_offered_only_measuring_and_printing(locked, qtbot, settle):
    for key in (Qt.Key_2, Qt.Key_4):
        qtbot.keyClick(locked, key, Qt.ControlModifier)
    locked.context.edit_part(None)
    assert list(locked.workspaces) == ["Inspect"]
    inspect = locked.inspect
    harmless = (
        "Start",
        "Daily check",
        "Recover",
        "Save readings",
        "Print",
        "Report",
        "Cam card",
        "Add a note",
    )
    assert [each for each in offered(inspect) if not each.startswith(harmless)] == []
    buttons = [
        each for each in inspect.findChildren(QAbstractButton) if each.isVisible() and each.isEnabled()
    ]
    assert {each.text() for each in buttons} <= {"Start", "Suggest", "Note"}
    assert not inspect.controls.rig.isEnabled()
    assert inspect.controls.part.count() == 1  # no example

    locked.open_files(resource("readings", "good.csv"), resource("parts", "cycloidal.toml"))
    settle(locked)
    assert (locked.context.part, locked.context.trace) == (None, None)
    assert "Operator mode" in inspect.banner.text()

    harmless = ("Search", "Refresh", "Print", "Reprint", "Batch certificate", "Add a note")
    assert [each for each in offered(locked.visit("History")) if not each.startswith(harmless)] == []


def test_an_unsaved_part_is_not_handed_to_an_operator(window, part):
    window.context.set_part(part)
    window.switch.toggle.trigger()
    assert not window.context.operator_mode
    assert not window.findChildren(PinDialog)
    assert "is not saved" in window.current.banner.text()


@pytest.mark.parametrize("text", ["", "[]", '{"format": 2, "on": false}', '{"format": 1, "on": false}'])
def test_a_file_that_cannot_be_read_frees_nothing(camqc_home, text):
    (camqc_home / "operator.json").write_text(text)
    assert OperatorMode.load().is_on
    with pytest.raises(InputError, match=r"operator\.json is damaged.* delete it"):
        OperatorMode.load().left_with("")


def test_the_stored_sample_opens_with_its_pin(camqc_home):
    shutil.copy(SAMPLE, camqc_home / "operator.json")
    assert not OperatorMode.load().left_with("4711").is_on


def test_no_button_opens_readings_once_the_plots_are_on_show(locked, part, settle):
    locked.context.set_part(part, resource("parts", "cycloidal.toml"))
    settle(locked)
    assert not locked.inspect.view.open.isEnabled()
    locked.inspect.opener.open(resource("readings", "good.csv"))
    settle(locked)
    assert locked.context.trace is None


def test_every_workspace_comes_back_whole(locked, type_pins, settle, qapp):
    locked.switch.toggle.trigger()
    type_pins(locked, "4711")
    qapp.processEvents()
    tabs = locked.bar.tabs
    assert tabs.rect().contains(tabs.tabRect(3)) and tabs.tabRect(3).width() > 0

import gc
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QFileDialog, QMessageBox

from camqc.bundled import resource
from camqc.gui.context import Context
from camqc.gui.kit.worker import Worker
from camqc.gui.theme import theme
from tests.printers import into_file

PATIENCE_MS = 60_000  # only ever reached by a failing test


@pytest.fixture(autouse=True)
def themed(qapp):
    """As in the program, garbage is collected on the window's thread alone: Qt objects need that."""
    theme().set_mode("light")
    gc.disable()
    yield
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()


@pytest.fixture(autouse=True)
def printers(monkeypatch, answers):
    """The names of this computer's printers: none, unless a test adds some. They print to a file."""

    def answer(dialog):
        answers.asked.append(dialog.printer().pageLayout().pageSize().key())
        return bool(answers and (path := answers.pop(0)) and into_file(path, dialog.printer()))

    names = []
    monkeypatch.setattr("camqc.gui.paper.printing.printer_names", lambda: names)
    monkeypatch.setattr(QPrintDialog, "exec", answer)
    return names


class Answers(list):
    """What the user will reply to the next dialogs: a path, a button's text, or None to cancel."""

    def __init__(self):
        super().__init__()
        self.asked = []  # each question's text, or the file name that was suggested


@pytest.fixture(autouse=True)
def answers(monkeypatch):
    """A dialog with no answer ready is cancelled, so no test can hang on one."""
    replies = Answers()

    def answer_question(box):
        replies.asked.append(box.text())
        reply = (replies.pop(0) if replies else None) or "Cancel"
        next(each for each in box.buttons() if each.text() == reply).click()

    def choose_file(dialog):
        replies.asked.append("".join(Path(each).name for each in dialog.selectedFiles()))
        reply = replies.pop(0) if replies else None
        dialog.selectedFiles = lambda: [str(reply)]
        return reply is not None

    monkeypatch.setattr(QMessageBox, "exec", answer_question)
    monkeypatch.setattr(QFileDialog, "exec", choose_file)
    return replies


@pytest.fixture
def context(camqc_home):
    return Context()


@pytest.fixture
def part():
    from camqc.files.part_file import load_part

    return load_part(resource("parts", "cycloidal.toml"))


@pytest.fixture
def show(qtbot):
    """Shows a widget at the size a workspace has on a 1366×768 screen, and closes it afterwards."""

    def shut_down(widget):
        for worker in widget.findChildren(Worker):
            worker.cancel()
        for workspace in getattr(widget, "workspaces", {"": widget}).values():
            workspace.may_close = lambda: True
        if hasattr(widget, "shut_down"):
            widget.shut_down()

    held = []  # qtbot keeps only weak references

    def shown(widget, width=1366, height=650):
        held.append(widget)
        qtbot.addWidget(widget, before_close_func=shut_down)
        widget.resize(width, height)
        with qtbot.waitActive(widget, timeout=PATIENCE_MS):
            widget.show()
            widget.activateWindow()
        return widget

    return shown


@pytest.fixture
def until(qtbot):
    """Runs the window until a condition holds."""
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)


@pytest.fixture
def settle(until):
    """Waits until every Worker inside a widget has delivered."""
    return lambda widget: until(lambda: not any(worker.busy for worker in widget.findChildren(Worker)))


@pytest.fixture
def window(show, camqc_home):
    from camqc.gui.window import MainWindow

    return show(MainWindow(), height=700)

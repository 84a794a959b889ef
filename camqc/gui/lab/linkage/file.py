"""The left of the Linkages page: the choice of a linkage, its text, and what the solver made of it."""

import re
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from camqc.files.atomic import write_atomically
from camqc.files.text import read_text
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import column
from camqc.gui.kit.text import Label
from camqc.gui.lab.linkage.editor import LinkageEditor
from camqc.gui.lab.page import Page, may_drop
from camqc.lab.linkage.parser import EXAMPLES, check_length, example_path

_OPEN, _OWN = "open", "own"
_KINDS = "Linkages (*.linkage *.txt)"


class LinkageFile(QWidget):
    replaced = Signal()

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page
        self.name, self._current = "", ""
        self.choice, self.editor, self.status = Choice(), LinkageEditor(), Label(role="caption", wrap=True)
        self.choice.setAccessibleName("Linkage")
        self.choice.allow_narrow()
        self.choice.setMaxVisibleItems(len(EXAMPLES) + 2)
        self.choice.chosen.connect(self.choose)
        self.status.setMinimumWidth(1)
        layout = column(self.choice, self.editor, self.status)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        page.offer_data("Open a linkage…", self._open)
        page.offer_export("Linkage file…", self._save)

    def choose(self, value: str) -> None:
        self.choice.set_value(self._current)
        if value == _OPEN:
            self._open()
        elif value != _OWN and self.may_drop():
            self._load(example_path(value), value)

    def report(self, message: str, *, failed: bool = False) -> None:
        named = re.findall(r" lines? (\d+(?:, \d+)*)[:.]", message.removeprefix(self.name)) if failed else []
        self.editor.mark_lines([int(number) for numbers in named for number in numbers.split(",")])
        shown = message.removeprefix(self.name).lstrip(",: ")
        self.status.setText(shown[:1].upper() + shown[1:])
        self.status.set_tone("fail" if failed else "")

    def may_drop(self) -> bool:
        modified = self.editor.document().isModified()
        return not modified or may_drop(self._page, f"the changes to {self.name}", self._save)

    def _open(self) -> None:
        if self.may_drop() and (path := dialogs.file_to_open(self._page, "Open a linkage", _KINDS)):
            self._load(path, _OWN)

    def _load(self, path: Path, value: str) -> None:
        text = read_text(path)
        check_length(text, path.name)
        self._page.banner.clear()
        self.editor.set_text(text)
        self._name_choices(path, value)
        self.replaced.emit()

    def _save(self) -> bool:
        name = Path(self.name).with_suffix(".linkage").name
        if path := dialogs.file_to_save(self._page, "Save the linkage", name, _KINDS):
            write_atomically(path, self.editor.toPlainText())
            self.editor.document().setModified(False)
            self._name_choices(path, _OWN)
            self._page.banner.confirm(f"Saved {path}.")
        return path is not None

    def _name_choices(self, path: Path, value: str) -> None:
        self.name, self._current = path.name, value
        own = {_OWN: path.name} if value == _OWN else {}
        self.choice.set_choices({**own, **EXAMPLES, _OPEN: "Open a file…"}, value)

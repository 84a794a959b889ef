"""Questions and file dialogs. Tests answer them through the `answers` fixture."""

import re
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from camqc.gui.kit.text import plain_caption

READINGS = "Readings (*.csv *.tsv *.txt *.dat *.cam *.xlsx *.xls *.ods *.dxf)"
PARTS = "Parts (*.toml)"
RIGS = "Rigs (*.toml)"

_NOT_IN_FILE_NAMES = re.compile(r'[<>:"/\\|?*\x00-\x1f]+')


class LastFolder:
    """Where the next file dialog opens. The window keeps it between runs."""

    path = Path.home()


def ask(parent: QWidget, question: str, detail: str, *answers: str, is_grave: bool = False) -> str | None:
    """The answer chosen, or None for Cancel. The first answer is the default, unless it `is_grave`."""
    box = QMessageBox(QMessageBox.Icon.NoIcon, "camqc", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{question}\n\n{detail}".strip())
    buttons = {
        box.addButton(plain_caption(each), QMessageBox.ButtonRole.AcceptRole): each for each in answers
    }
    box.setEscapeButton(cancel := box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(cancel if is_grave else next(iter(buttons)))
    box.exec()
    box.deleteLater()
    return next((answer for each, answer in buttons.items() if each is box.clickedButton()), None)


def file_to_open(parent: QWidget, title: str, kinds: str = "") -> Path | None:
    """`kinds` is a Qt filter such as "Parts (*.toml)"."""
    dialog = QFileDialog(parent, title, str(LastFolder.path), f"{kinds};;All files (*)".lstrip(";"))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def file_to_save(parent: QWidget, title: str, name: str, kinds: str) -> Path | None:
    """`name` is a suggestion with its suffix. It may hold a user's text, such as a serial number."""
    dialog = QFileDialog(parent, title, str(LastFolder.path), kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    stem, _, suffix = name.rpartition(".")
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(f"{_NOT_IN_FILE_NAMES.sub('-', stem).strip('. -')[:120] or 'camqc'}.{suffix}")
    return _chosen(dialog)


def decimal_comma() -> bool:
    """Whether this computer's spreadsheet expects one in a saved table."""
    return QLocale().decimalPoint() == ","


def _chosen(dialog: QFileDialog) -> Path | None:
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path = Path(dialog.selectedFiles()[0])
    LastFolder.path = path.parent
    return path

"""Asks how many exercise sheets to print, and where."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QSpinBox, QWidget

from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, captioned, column, row
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import run_to_end
from camqc.gui.lab.page import Page
from camqc.lab.worksheet.exercise import LARGEST_SEED, MOST_STUDENTS, STUDENTS, key_path_for, save_exercises


class ExerciseDialog(QDialog):
    def __init__(self, parent: QWidget, students: int, seed: int) -> None:
        super().__init__(parent)
        self.setWindowTitle("Exercise sheets")
        self.students, self.seed = QSpinBox(minimum=1, maximum=MOST_STUDENTS), QSpinBox(maximum=LARGEST_SEED)
        self.students.setValue(students)
        self.seed.setValue(seed)
        about = (
            "Each student gets a page with the readings of a different mystery cam. The answer key is a "
            "second file. The same set number gives the same cams again."
        )
        save = button("Save as PDF…", self.accept, "primary")
        layout = column(
            Label(about, wrap=True),
            row(captioned("Students", self.students), captioned("Set number", self.seed), spacing=12),
            row(STRETCH, button("Cancel", self.reject), save),
            spacing=14,
        )
        layout.setContentsMargins(16, 16, 16, 16)
        self.setLayout(layout)
        save.setDefault(True)


def print_exercises(page: Page) -> None:
    settings = page.context.settings
    dialog = ExerciseDialog(
        page, settings.get("lab.students", STUDENTS), settings.get("lab.exercise_seed", 1)
    )
    accepted = dialog.exec()
    students, seed = dialog.students.value(), dialog.seed.value()
    dialog.deleteLater()
    if not accepted:
        return
    if not (path := dialogs.file_to_save(page, "Save the sheets", f"exercise-{seed}.pdf", "PDF (*.pdf)")):
        return
    key_path = key_path_for(path)
    if key_path.exists() and not dialogs.ask(page, f"Replace {key_path.name} too?", "", "Replace"):
        return
    settings.set("lab.students", students)
    settings.set("lab.exercise_seed", seed)
    offers = {
        "Open the sheets": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path)),
        "Open the key": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(key_path)),
    }
    page.banner.inform("Drawing the sheets…")
    run_to_end(
        page,
        lambda: save_exercises(students, seed, path),
        lambda _: page.banner.confirm(f"Saved {path}, and the answer key as {key_path.name}.", offers),
        page.banner.error,
    )

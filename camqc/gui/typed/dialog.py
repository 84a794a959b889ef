"""The table of a typed turn that has ended, to correct and judge again."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QWidget

from camqc.bench.retyping import Retyping
from camqc.bench.typed_table import doubts_text
from camqc.errors import InputError
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, STRETCH, column, fit_screen, row
from camqc.gui.kit.text import Label
from camqc.gui.typed.sheet import TypedSheet

_KEPT = "The first value is kept, and shown with the verdict. An earlier verdict stays in History."


class RetypeDialog(QDialog):
    """Nothing changes until it is accepted."""

    def __init__(self, parent: QWidget, retyping: Retyping, whose: str, at_row: int | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Correct typed readings{': ' * bool(whose)}{whose}")
        self._retyping = retyping
        self.prompt, self.doubts = Label(role="heading", wrap=True), Label(wrap=True)
        self.doubts.set_tone("inconclusive")
        self.sheet = TypedSheet(has_next=False)
        self.sheet.entered.connect(self._enter)
        self.sheet.choice_changed.connect(self._chosen)
        self.done_button = button("Judge again", self._finish, "primary")
        self.hint = Label(role="caption", wrap=True)
        buttons = row(STRETCH, button("Cancel", self.reject), self.done_button)
        content = column(self.prompt, self.sheet, self.doubts, self.hint, buttons, spacing=8)
        content.setContentsMargins(GAP, GAP, GAP, GAP)
        content.setStretchFactor(self.sheet, 1)
        self.setLayout(content)
        fit_screen(self, QSize(380, 620))
        self._list()
        doubted = (at for at, each in enumerate(self.sheet.rows) if each.is_doubted)
        self.sheet.choose(next(doubted, 0) if at_row is None else at_row)

    def _list(self) -> None:
        rows, is_changed = self._retyping.rows, bool(self._retyping.changes)
        self.sheet.draw(rows, self._retyping.unit)
        self.doubts.setText(doubts_text(rows))
        self.doubts.setVisible(bool(self.doubts.text()))
        step = "Enter again judges, or choose another row." if is_changed else "Type the lift, then Enter."
        self.hint.setText(f"{step} {_KEPT}")

    def _chosen(self) -> None:
        angle_deg = self.sheet.rows[self.sheet.chosen or 0].angle_deg
        self.prompt.setText(f"Correct the lift at {angle_deg:g}°, in {self._retyping.unit}.")

    def _is_edited(self) -> bool:
        return self.sheet.entry.text().strip() not in ("", self.sheet.rows[self.sheet.chosen or 0].lift)

    def _enter(self) -> None:
        if self._is_edited():
            self._take()
        elif self._retyping.changes and not self.sheet.entry.isModified():
            self.accept()
        else:
            self.sheet.choose(self.sheet.chosen)

    def _take(self) -> bool:
        try:
            self._retyping.correct(chosen := self.sheet.chosen or 0, self.sheet.entry.text())
        except InputError as error:
            self.sheet.say(str(error))
            return False
        self._list()
        self.sheet.choose(chosen)
        return True

    def _finish(self) -> None:
        if not self._is_edited() or self._take():  # a number that is typed but not entered is meant
            self.done(QDialog.DialogCode.Accepted if self._retyping.changes else QDialog.DialogCode.Rejected)

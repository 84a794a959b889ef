"""Asking what to add to stored records, who adds it, and why."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QDialog, QLineEdit
from shiboken6 import isValid

from camqc.bench.amending import LONGEST_NAME, LONGEST_TEXT, Amended, amend, amendments
from camqc.errors import CamqcError, InputError
from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import GAP, PADDING, STRETCH, captioned, column, panel, row, set_width_in_digits
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.gui.kit.worker import run_to_end
from camqc.history.search import count_text
from camqc.inspection.story import DISPOSITIONS, Change

_NOTE = (Change.NOTE, "")
_CHANGES = {
    _NOTE: "Add a note",
    **{(Change.DISPOSITION, each): f"Disposition: {each}" for each in DISPOSITIONS},
    (Change.SERIAL, ""): "Correct the serial number",
    (Change.BATCH, ""): "Correct the batch",
    (Change.VOID, ""): "Void: this was a bad run",
}
_KEPT = "The record stays as it is. This is added to it with the time, and cannot be taken back."
_VOIDED = "A void record stays in History and in the cam's story, and leaves the statistics."


class AmendDialog(QDialog):
    """In operator mode it offers only a note."""

    def __init__(self, banner: Banner, context: Context, records: Sequence[Amended], who: str = "") -> None:
        super().__init__(banner.window())
        self._banner, self._context, self._records = banner, context, records
        self.setWindowTitle("Add a note" if context.operator_mode else "Amend")
        offered = {
            key: text for key, text in _CHANGES.items() if len(records) == 1 or key[0] is not Change.SERIAL
        }
        self.change = Choice({_NOTE: _CHANGES[_NOTE]} if context.operator_mode else offered)
        self.value, self.why = QLineEdit(maxLength=LONGEST_NAME), QLineEdit(maxLength=LONGEST_TEXT)
        self.who = QLineEdit(who, maxLength=LONGEST_NAME)
        self._value_caption, self._why_caption = Label(role="caption"), Label(role="caption")
        self._value_row = panel(column(self._value_caption, self.value, spacing=2))
        self._effect, self.problem = Label(role="caption", wrap=True), Label(wrap=True)
        self.problem.set_tone("fail")
        self.confirm = button("", self._try, "primary")
        self.confirm.setDefault(True)
        layout = column(
            ElidedLabel(records[0].label if len(records) == 1 else count_text(len(records)), "heading"),
            what := panel(captioned("What", self.change)),
            self._value_row,
            column(self._why_caption, self.why, spacing=2),
            captioned("Your name", self.who),
            self._effect,
            self.problem,
            STRETCH,
            row(STRETCH, button("Cancel", self.reject), self.confirm),
            spacing=GAP,
        )
        layout.setContentsMargins(*[PADDING] * 4)
        self.setLayout(layout)
        what.setVisible(not context.operator_mode)
        set_width_in_digits(self, 56, 56)
        self.change.chosen.connect(self._arrange)
        self.finished.connect(self.deleteLater)
        self._arrange()
        (self.why if context.operator_mode else self.change).setFocus()

    def _arrange(self) -> None:
        change, first = self.change.value()[0], self._records[0]
        was = {Change.SERIAL: first.serial, Change.BATCH: first.batch}.get(change)
        captions = (
            (
                self._value_caption,
                self.value,
                "The right " + ("serial number" if change is Change.SERIAL else "batch"),
            ),
            (self._why_caption, self.why, "Note" if change is Change.NOTE else "Why"),
        )
        for label, field, caption in captions:
            label.setText(caption)
            field.setAccessibleName(caption)
        self.value.setText(was or "")
        self._value_row.setVisible(was is not None)
        self._effect.setText(f"{_VOIDED} It cannot be taken back." if change is Change.VOID else _KEPT)
        self.confirm.setText("Void" if change is Change.VOID else "Add")
        self._tell("")

    def _tell(self, problem: object) -> None:
        self.problem.setText(str(problem))
        self.problem.setVisible(bool(problem))
        self.confirm.setEnabled(True)
        self.adjustSize()

    def _try(self) -> None:
        change, value = self.change.value()
        try:
            made = amendments(
                self._records, change, value or self.value.text(), self.who.text(), self.why.text()
            )
        except InputError as error:
            self._tell(error)
            return
        self.confirm.setEnabled(False)
        said = made[0].sentence if len(made) == 1 else f"{count_text(len(made))}. {made[0].sentence}"
        # The banner outlives this dialog, which may be closed meanwhile.
        run_to_end(self._banner, partial(amend, made), partial(self._added, said), self._refused)

    def _added(self, said: str, warning: str) -> None:
        if warning:
            self._banner.warn(f"{said} {warning}")
        else:
            self._banner.confirm(said)
        self._context.history_changed.emit()
        if isValid(self):
            self.accept()

    def _refused(self, error: CamqcError) -> None:
        """The dialog stays, so that what was typed is not lost."""
        (self._tell if isValid(self) else self._banner.error)(error)

"""Asking for operator mode's PIN: a new one twice, or the one that was set."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from camqc.errors import InputError
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, PADDING, STRETCH, captioned, column, row, set_width_in_digits
from camqc.gui.kit.text import Label


class PinDialog(QDialog):
    """`take` gets the text of each field, and raises InputError to keep the dialog open."""

    def __init__(
        self, parent: QWidget, action: str, detail: str, captions: list[str], take: Callable[..., object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Operator mode")
        self._take = take
        self.fields = [QLineEdit(echoMode=QLineEdit.EchoMode.Password, maxLength=64) for _ in captions]
        self.problem = Label(wrap=True)
        self.problem.set_tone("fail")
        self.problem.hide()
        self.confirm, cancel = button(action, self._try, "primary"), button("Cancel", self.reject)
        self.confirm.setDefault(True)
        fields = map(captioned, captions, self.fields)
        layout = column(
            Label(detail, wrap=True), *fields, self.problem, row(STRETCH, cancel, self.confirm), spacing=GAP
        )
        layout.setContentsMargins(*[PADDING] * 4)
        self.setLayout(layout)
        set_width_in_digits(self, 50, 50)
        self.finished.connect(self.deleteLater)
        self.fields[0].setFocus()

    def _try(self) -> None:
        if self.focusWidget() in self.fields[:-1] and not self.fields[-1].text():
            self.fields[-1].setFocus()
            return
        try:
            self._take(*(field.text() for field in self.fields))
        except InputError as error:
            self.problem.setText(str(error))
            self.problem.show()
            for field in self.fields:
                field.clear()
            self.fields[0].setFocus()
            self.adjustSize()
        else:
            self.accept()

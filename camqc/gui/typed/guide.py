"""During a typed turn: the next reading, the query of an unlikely one, and corrections."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QWidget

from camqc.bench.typed_table import Row, doubts_text
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import column, panel, row
from camqc.gui.kit.text import Label
from camqc.gui.typed.sheet import TypedSheet

_HINT = "To correct a reading, click it or press ↑."


class TypedGuide(QWidget):
    typed = Signal(str)
    pasted = Signal(str)
    corrected = Signal(int, str)
    inserted = Signal(int, str)
    deleted = Signal(int)
    undone = Signal()
    finished = Signal()

    def __init__(self, prompt: Label) -> None:
        super().__init__()
        self._prompt = prompt
        self._next_prompt = self._unit = self._query = ""
        self._is_inserting = False
        self.undo = button("Undo", self.undone.emit, tip="Ctrl+Z")
        self.paste = button("Paste", self._paste, tip="A column of lifts, or angles and lifts: Ctrl+V")
        self.finish = button("Finish", self._finish, tip="End the turn, with or without its closing reading")
        self.insert = button("Insert", self._insert, tip="This station was skipped, so the rest move on: Ins")
        self.delete = button("Delete", self._delete, tip="Typed twice, so the rest move back: Ctrl+Del")
        back = button("Back", lambda: self.sheet.choose(None), tip="To the next reading: Esc")
        self._for_turn = panel(row(self.undo, self.paste, self.finish))
        self._for_row = panel(row(self.insert, self.delete, back))
        self.sheet = TypedSheet(self._for_turn, self._for_row, has_next=True)
        self.sheet.entered.connect(self._enter)
        self.sheet.choice_changed.connect(self._chosen)
        self.sheet.paste_wanted.connect(self._paste)
        self.sheet.undo_wanted.connect(self.undone)
        self.sheet.insert_wanted.connect(self._insert)
        self.sheet.delete_wanted.connect(self._delete)
        self.doubts = Label(wrap=True)
        self.doubts.setMinimumWidth(1)
        self.setLayout(column(self.sheet, self.doubts))

    def begin(self, unit: str) -> None:
        self._unit = unit
        self.list_rows([], "")

    def ask_for(self, prompt: str) -> None:
        """Of the next reading."""
        self._next_prompt = prompt
        self._write_prompt()

    def list_rows(self, rows: Sequence[Row], query: str) -> None:
        """After each change, when the field goes back to the next reading."""
        self._query = query
        self.sheet.draw(rows, self._unit)
        self.undo.setEnabled(bool(rows))
        doubts = doubts_text(rows)
        self.doubts.setText(doubts or _HINT * bool(rows))
        self.doubts.set_tone("inconclusive" if doubts else "")
        self.sheet.choose(None)
        if query:
            QApplication.beep()  # the operator's eyes are on the dial

    def take_what_is_typed(self) -> bool:
        """As Enter would. False if it is refused or queried, and so still stands in the field."""
        sheet = self.sheet
        row = -1 if sheet.chosen is None and self._query else sheet.chosen
        text = sheet.entry.text().strip()
        if not self.isVisible() or text in ("", "" if row is None else sheet.rows[row].lift):
            return True
        self._enter(text)
        return not sheet.entry.text()

    def _finish(self) -> None:
        if self.take_what_is_typed():
            self.finished.emit()

    def _chosen(self) -> None:
        sheet, self._is_inserting = self.sheet, False
        (self._for_turn if sheet.chosen is not None else self._for_row).hide()
        (self._for_turn if sheet.chosen is None else self._for_row).show()
        if self._query and sheet.chosen is None:
            sheet.entry.setText(sheet.rows[-1].lift)
            sheet.say(self._query, "inconclusive")
        self._write_prompt()

    def _write_prompt(self) -> None:
        if (chosen := self.sheet.chosen) is None:
            self._prompt.setText(self._next_prompt)
        else:
            verb = "Type the skipped" if self._is_inserting else "Correct the"
            self._prompt.setText(f"{verb} lift at {self.sheet.rows[chosen].angle_deg:g}°, in {self._unit}.")

    def _enter(self, text: str) -> None:
        if (chosen := self.sheet.chosen) is None:
            self.typed.emit(text)
        elif self._is_inserting and text.strip():
            self.inserted.emit(chosen, text)
        elif text.strip() in ("", self.sheet.rows[chosen].lift):
            self.sheet.choose(None)
        else:
            self.corrected.emit(chosen, text)

    def _insert(self) -> None:
        if self.sheet.chosen is not None:
            self._is_inserting = True
            self.sheet.entry.clear()
            self._write_prompt()

    def _delete(self) -> None:
        if self.sheet.chosen is not None:
            self.deleted.emit(self.sheet.chosen)

    def _paste(self) -> None:
        if self.sheet.chosen is None:
            self.pasted.emit(QApplication.clipboard().text())
        else:
            self.sheet.entry.paste()

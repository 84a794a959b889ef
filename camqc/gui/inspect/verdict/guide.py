"""During a turn: what to do next, and the place to type a dial gauge's readings."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from camqc.gui.kit.controls import button
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import STRETCH, column, panel, scrolling
from camqc.gui.kit.text import Label
from camqc.gui.typed.guide import TypedGuide
from camqc.rig.sheet import Progress
from camqc.units import DisplayUnits, Quantity

_WITHOUT_PROMPT = {
    "motor": "The motor is turning the cam.\nEsc stops it.",
    "hand": "Keep turning the cam.",
    "typed": "That is the whole turn. Press Enter to end it.",
}
_LATEST_LISTED = 8
_MISSED_LISTED = 12


class Guide(QWidget):
    confirmed = Signal()
    undone = Signal()
    typed = Signal(str)
    pasted = Signal(str)
    finished = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.prompt = Label(role="heading", wrap=True)
        self.missed = Label(wrap=True)
        self.missed.set_tone("inconclusive")
        self.take = button("Take reading", self.confirmed.emit, "primary", "Space or Enter")
        self.take.setMinimumHeight(40)
        self.undo = button("Undo", self.undone.emit, tip="Ctrl+Z")
        self.latest = Facts("Latest readings")
        self.typing = typing = TypedGuide(self.prompt)
        self.entry, self.finish = typing.sheet.entry, typing.finish
        typing.undone.connect(self.undone)
        typing.typed.connect(self.typed)
        typing.pasted.connect(self.pasted)
        typing.finished.connect(self.finished)
        self._mode = ""
        for label in (self.prompt, self.missed):
            label.setMinimumWidth(1)
        self._on_rig = panel(column(self.missed, self.take, self.undo, self.latest, STRETCH, spacing=10))
        content = column(self.prompt, self._on_rig, typing, spacing=10)
        content.setContentsMargins(6, 4, 6, 4)
        for below in (self._on_rig, typing):
            content.setStretchFactor(below, 1)
        self.setLayout(column(scrolling(panel(content))))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def begin(self, typed_unit: str = "") -> None:
        self._set_mode("typed" if typed_unit else "")
        if typed_unit:
            self.typing.begin(typed_unit)
        else:
            self.prompt.setText("Connecting to the rig…")
        self.missed.hide()
        self.latest.set_rows([])

    def draw(self, progress: Progress, units: DisplayUnits) -> None:
        if (mode := str(progress.mode)) != self._mode:
            self._set_mode(mode)
        prompt = progress.prompt or _WITHOUT_PROMPT.get(mode, "")
        if mode == "typed":
            self.typing.ask_for(prompt)
            return
        self.prompt.setText(prompt)
        missed = [f"{angle % 360:g}°" for angle in progress.missed_deg[:_MISSED_LISTED]]
        more = progress.missed_deg.size - len(missed)
        self.missed.setText(f"▲ Missed: {', '.join(missed)}{f' and {more} more' if more else ''}")
        self.missed.setVisible(bool(missed))
        self.undo.setEnabled(progress.done > 0)
        if mode == "manual":
            newest_first = slice(None, -_LATEST_LISTED - 1, -1)
            readings = zip(progress.angle_deg[newest_first], progress.lift_mm[newest_first], strict=True)
            rows = [(f"{angle:g}°", units.text(lift, Quantity.LENGTH)) for angle, lift in readings]
            if rows != self.latest.rows:
                self.latest.set_rows(rows)

    def answer(self, problem: str) -> None:
        """Why what was typed is refused."""
        self.typing.sheet.say(problem)

    def take_focus(self) -> None:
        (self.entry if self._mode == "typed" else self).setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._mode == "manual" and event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not event.isAutoRepeat():  # a foot resting on the switch must not fill the turn
                self.confirmed.emit()
        elif event.matches(QKeySequence.StandardKey.Undo):
            self.undone.emit()
        else:
            super().keyPressEvent(event)

    def _set_mode(self, mode: str) -> None:
        self._mode = mode
        self._on_rig.setVisible(mode != "typed")
        self.typing.setVisible(mode == "typed")
        for widget in (self.take, self.undo):
            widget.setVisible(mode == "manual")
        self.take_focus()

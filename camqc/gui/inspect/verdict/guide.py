"""During a turn: what to do next, and the place to type a dial gauge's readings."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from camqc.gui.kit.controls import button
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import STRETCH, column, panel, row, scrolling
from camqc.gui.kit.text import Label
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
        self.entry = _Entry(self)
        self.problem = Label(wrap=True)
        self.problem.set_tone("fail")
        self.take = button("Take reading", self.confirmed.emit, "primary", "Space or Enter")
        self.take.setMinimumHeight(40)
        self.undo = button("Undo", self.undone.emit, tip="Ctrl+Z")
        self.paste = button("Paste", self._paste, tip="A column of lifts, or angles and lifts: Ctrl+V")
        self.finish = button(
            "Finish", self.finished.emit, tip="End the turn, with or without its closing reading"
        )
        self.latest = Facts("Latest readings")
        self._mode = ""
        for label in (self.prompt, self.missed, self.problem):
            label.setMinimumWidth(1)
        tools = row(self.undo, self.paste, self.finish)
        content = column(
            self.prompt,
            self.missed,
            self.entry,
            self.problem,
            self.take,
            tools,
            self.latest,
            STRETCH,
            spacing=10,
        )
        content.setContentsMargins(6, 4, 6, 4)
        self.setLayout(column(scrolling(panel(content))))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def begin(self, typed_unit: str = "") -> None:
        self._set_mode("typed" if typed_unit else "")
        self.prompt.setText("Connecting to the rig…")
        self.entry.setPlaceholderText(f"Lift, {typed_unit}")
        self.answer("")
        self.missed.hide()
        self.latest.set_rows([])

    def draw(self, progress: Progress, units: DisplayUnits) -> None:
        if (mode := str(progress.mode)) != self._mode:
            self._set_mode(mode)
        self.prompt.setText(progress.prompt or _WITHOUT_PROMPT.get(mode, ""))
        missed = [f"{angle % 360:g}°" for angle in progress.missed_deg[:_MISSED_LISTED]]
        more = progress.missed_deg.size - len(missed)
        self.missed.setText(f"▲ Missed: {', '.join(missed)}{f' and {more} more' if more else ''}")
        self.missed.setVisible(bool(missed))
        self.undo.setEnabled(progress.done > 0)
        if mode in ("typed", "manual"):
            newest_first = slice(None, -_LATEST_LISTED - 1, -1)
            readings = zip(progress.angle_deg[newest_first], progress.lift_mm[newest_first], strict=True)
            rows = [(f"{angle:g}°", units.text(lift, Quantity.LENGTH)) for angle, lift in readings]
            if rows != self.latest.rows:
                self.latest.set_rows(rows)

    def answer(self, problem: str) -> None:
        """To what was typed. Text that was refused stays, to be typed over."""
        (self.entry.selectAll if problem else self.entry.clear)()
        self.problem.setText(f"✗ {problem}" if problem else "")
        self.problem.setVisible(bool(problem))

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
        for widget in (self.entry, self.paste, self.finish):
            widget.setVisible(mode == "typed")
        self.take.setVisible(mode == "manual")
        self.undo.setVisible(mode in ("typed", "manual"))
        self.take_focus()

    def _paste(self) -> None:
        self.pasted.emit(QApplication.clipboard().text())


class _Entry(QLineEdit):
    def __init__(self, guide: Guide) -> None:
        super().__init__()
        self._guide = guide
        self.setProperty("role", "title")
        self.setAccessibleName("Lift")
        self.setContextMenuPolicy(
            Qt.ContextMenuPolicy.NoContextMenu
        )  # its Paste would run the cells together

    def event(self, event: QEvent) -> bool:
        # Gauges that type like a keyboard end a reading with Enter, or with Tab.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            key = event.key()
            if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or (
                key == Qt.Key.Key_Tab and self.text().strip()
            ):
                self._guide.typed.emit(self.text())
                return True
            if event.matches(QKeySequence.StandardKey.Paste):
                self._guide.paste.click()
                return True
            if event.matches(QKeySequence.StandardKey.Undo) and not self.text():
                self._guide.undone.emit()
                return True
        return super().event(event)

"""Between a shaft's turns: where the gauge goes next, large enough to read from the bench."""

from functools import partial
from time import monotonic
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPushButton, QWidget

from camqc.gui.kit.controls import button, is_typing
from camqc.gui.kit.layout import STRETCH, column, panel, row, scrolling
from camqc.gui.kit.text import Label

if TYPE_CHECKING:
    from camqc.bench.shaft.steps import Step

_GO_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
_MOVES = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class StepGuide(QWidget):
    """Nobody moves a gauge in `DEAF_S`, so a key that soon after a prompt or after typing is no answer."""

    DEAF_S = 0.4

    answered = Signal(str, str)  # a word of `Answer`, and a lobe

    def __init__(self) -> None:
        super().__init__()
        self.step: Step | None = None
        self._deaf_until = 0.0
        self._pointed = ""  # by the arrow keys, which may run ahead of the rig's thread
        self.remark, self.lead = Label(role="strong", wrap=True), Label(role="large", wrap=True)
        self.lobe = Label(role="figure", wrap=True)
        self.detail = Label(wrap=True)
        self.go = button("Take the turn", partial(self._say, "go"), "primary", "Enter or Space")
        self.go.setMinimumHeight(40)
        self.keep = button("Keep it", partial(self._say, "keep"), tip="The gauge was in its place")
        self.again = button("Last again", partial(self._say, "choose"), tip="Take the last one again")
        self.skip = button("Skip", partial(self._say, "skip"))
        self.finish = button(
            "Finish early", partial(self._say, "finish"), tip="What is not measured can never pass"
        )
        hint = Label("To take another one next, click it in the row, or use ← and →.", "caption", wrap=True)
        for label in (self.remark, self.lead, self.lobe, self.detail, hint):
            label.setMinimumWidth(1)
        content = column(
            self.remark,
            column(self.lead, self.lobe, spacing=0),
            self.detail,
            self.go,
            self.keep,
            row(self.again, self.skip),
            self.finish,
            hint,
            STRETCH,
            spacing=10,
        )
        content.setContentsMargins(6, 4, 6, 4)
        self.setLayout(column(scrolling(panel(content))))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def draw(self, step: "Step") -> None:
        self.step, self._pointed, self._deaf_until = step, step.name, monotonic() + self.DEAF_S
        self.remark.setText(f"{'! ' * step.warns}{step.remark}")
        self.remark.set_tone("inconclusive" if step.warns else "")
        self.remark.setVisible(bool(step.remark))
        self.lead.setText(step.lead)
        self.lobe.setText(step.words)
        self.setAccessibleName(step.prompt)
        self.detail.setText(step.detail)
        self.detail.setVisible(bool(step.detail))
        self.go.setText(
            "Check it" if step.is_check else "Take it again" if step.can_keep else "Take the turn"
        )
        self.keep.setVisible(step.can_keep)
        self.again.setEnabled(bool(step.last))
        self.skip.setEnabled(step.can_skip)
        self.take_focus()

    def take_focus(self) -> None:
        if self.isVisible():  # or Enter in another workspace would start the motor
            self.setFocus()

    def event(self, event: QEvent) -> bool:
        """A scanner may end with Tab, and its next space would then press a button."""
        is_tab = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Tab
        return (is_tab and self._is_deaf) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_typing(event):
            self._deaf_until = monotonic() + self.DEAF_S
            self.take_focus()
        elif event.key() in _GO_KEYS:
            if not event.isAutoRepeat():
                (pressed if isinstance(pressed := self.focusWidget(), QPushButton) else self.go).click()
        elif self.step and (move := _MOVES.get(Qt.Key(event.key()))):
            names = list(self.step.marks)
            self._pointed = names[(names.index(self._pointed) + move) % len(names)]
            self.answered.emit("choose", self._pointed)
        else:
            super().keyPressEvent(event)

    @property
    def _is_deaf(self) -> bool:
        return monotonic() < self._deaf_until

    def _say(self, word: str) -> None:
        self.take_focus()  # from a button it would pass to the plots
        if not self._is_deaf:
            self.answered.emit(word, "")

"""How to clamp the cam for one turn, and that turn from Start to its end."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QProgressBar

from camqc.bench.calibration_visit import Turn, Visit
from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.unfinished import Unfinished
from camqc.errors import CamqcError
from camqc.gui.calibration.clamp_picture import ClampPicture
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, Card, column, panel, row, scrolling
from camqc.gui.kit.text import Label, restyle
from camqc.gui.kit.worker import Worker
from camqc.readings.trace import Trace
from camqc.rig.sheet import Mode

_REFRESH_MS = 60
_LONGEST_HALT_S = 15.0


class TurnCard(Card):
    """`use` gets the index and each whole turn, off the window's thread, and may refuse it."""

    used = Signal(object)  # what `use` returned
    busy_changed = Signal()

    def __init__(self, visit: Visit, banner: Banner, use: Callable[[int | None, Trace], Any]) -> None:
        super().__init__()
        self._visit, self._banner, self._use = visit, banner, use
        self.turn: Turn | None = None  # while the rig is being read
        self.broken_off: Unfinished | None = None
        self._index: int | None = None
        self._start_caption = ""
        self._worker = Worker(self, banner.error, daemon=False)
        self._worker.busy_changed.connect(self._follow_worker)
        self.picture = ClampPicture()
        self.title, self.instruction = Label(role="title", wrap=True), Label(role="large", wrap=True)
        self.prompt = Label(role="heading", wrap=True)
        self.at_mark = QCheckBox("The spindle is at its mark")
        self.start = button("", self._toggle, "primary", "Enter. Esc stops.")
        self.start.setMinimumHeight(44)
        self.progress = QProgressBar(textVisible=False, value=0)
        self.progress.setAccessibleName("Progress of the turn")
        self.take = button("Take reading", self.advance, tip="Enter")
        self.back = button("Back", self._undo, tip="Asks for the last angle again.")
        words = scrolling(panel(column(self.title, self.instruction, self.prompt, STRETCH, spacing=12)))
        doing = column(words, row(self.back, self.take), self.at_mark, self.start, self.progress, spacing=8)
        self.body.addLayout(sides := row(self.picture, doing, spacing=16))
        sides.setStretch(0, 2)
        sides.setStretch(1, 3)
        self.at_mark.setVisible(visit.config.asks_for_mark)
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._refresh)
        self._refresh()

    @property
    def busy(self) -> bool:
        return self._worker.busy

    @property
    def _resumable(self) -> Unfinished | None:
        return self.broken_off if self.broken_off and self.broken_off.resumable else None

    def ask_for(self, index: int | None, title: str, instruction: str, start_caption: str) -> None:
        if index != self._index:
            self.drop_broken_turn()
        self._index, self._start_caption = index, start_caption
        self.title.setText(title)
        self.instruction.setText(instruction)
        self.at_mark.setChecked(False)
        self.progress.reset()
        self._refresh()

    def advance(self) -> None:
        """What Enter does: it never stops a turn."""
        if self.turn and self.turn.measurement:
            self.turn.measurement.confirm()
        elif not self.busy:
            self._begin(self._resumable)

    def stop(self) -> None:
        if self.turn:
            self.turn.stop()

    def drop_broken_turn(self) -> None:
        journal, self.broken_off = self.broken_off, None
        if journal:
            journal.discard()
            self._banner.clear()
            self.progress.reset()
            self._refresh()

    def shut_down(self) -> None:
        """Returns once the motor is halted and the ports are closed."""
        self._timer.stop()
        self.stop()
        self._worker.cancel()
        self._worker.wait(_LONGEST_HALT_S)

    def _toggle(self) -> None:
        (self.stop if self.turn else self.advance)()

    def _begin(self, earlier: Unfinished | None) -> None:
        at_mark = self.at_mark.isChecked()
        if self._visit.config.asks_for_mark and not (at_mark or earlier):
            self._banner.warn(
                "Turn the spindle forwards to its mark, and tick the box to say that it is there."
            )
            self.at_mark.setFocus()
            return
        if earlier is None:
            self.drop_broken_turn()
        self._banner.clear()
        self.at_mark.setChecked(False)  # it holds for one turn
        self.start.setFocus()
        self.turn = self._visit.turn(self._index, at_mark=at_mark, earlier=earlier)
        self._worker.run(self.turn.run, self._end)

    def _end(self, end: TurnEnd) -> None:
        if end.trace and end.trace.info.complete:
            self.broken_off = None
            self._worker.run(partial(self._use_whole, self._index, end), self.used.emit, self._refuse)
            return
        self.broken_off = end.unfinished or self.broken_off
        self._refresh()
        offer = {"Discard its readings": self.drop_broken_turn} if self._resumable else None
        if end.problem:
            self._banner.error(end.problem, offer)
        else:
            self._banner.warn("Stopped. This turn counts only once it is whole.", offer)

    def _use_whole(self, index: int | None, end: TurnEnd) -> Any:
        assert end.trace
        try:
            return self._use(index, end.trace)
        finally:
            if end.unfinished:  # or Inspect would offer it as a cam that awaits its verdict
                end.unfinished.discard()

    def _refuse(self, error: CamqcError) -> None:
        self.progress.reset()
        self._banner.error(error)

    def _undo(self) -> None:
        if self.turn and self.turn.measurement:
            self.turn.measurement.undo()

    def _follow_worker(self, busy: bool) -> None:
        if busy:
            self._timer.start()
        else:
            self._timer.stop()
            self.turn = None
        self._refresh()
        self.busy_changed.emit()

    def _refresh(self) -> None:
        turn = self.turn
        progress = turn.measurement.progress if turn and turn.measurement else None
        self.start.setText("Stop" if turn else "Resume" if self._resumable else self._start_caption)
        restyle(self.start, look="danger" if turn else "primary")
        self.at_mark.setEnabled(not (self.busy or self._resumable))
        by_wheel = bool(progress and progress.mode is Mode.MANUAL)
        if by_wheel == self.take.isHidden():
            for each in (self.take, self.back):
                each.setVisible(by_wheel)
            (self.take if by_wheel else self.start).setFocus()  # a foot switch's Space must not mean Stop
        if progress:
            self.progress.setMaximum(progress.total)
            self.progress.setValue(progress.done)
            self.prompt.setText(f"{progress.done} of {progress.total} readings. {progress.prompt}")
        else:
            self.prompt.setText("Connecting to the rig…" if turn else "Checking the turn…" * self.busy)

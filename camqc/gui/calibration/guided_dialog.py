"""The guided calibration: six clampings, one at a time, then what they show."""

from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QStackedWidget, QWidget

from camqc.bench.calibration import CLAMPINGS, Result
from camqc.bench.calibration_visit import Visit
from camqc.gui.calibration.results import Results
from camqc.gui.calibration.visit_dialog import VisitDialog
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import Pressable, button
from camqc.gui.kit.layout import GAP, STRETCH, Card, column, panel, row, scrolling, set_width_in_digits
from camqc.gui.kit.text import Label, restyle
from camqc.gui.kit.worker import Worker, run_to_end

_WHY = "Any one cam will do, good or bad. What stays put when it is clamped anew is the rig's own error."


class GuidedDialog(VisitDialog):
    def __init__(self, parent: QWidget | None, visit: Visit) -> None:
        super().__init__(parent, visit, lambda index, trace: visit.add(index or 0, trace))
        self.index = 0
        self._found: Result | None = None
        self._storing = False
        self._worker = Worker(self, self.banner.error)
        self.results = Results(visit.part.display_units)
        self._marks = [Label(role="heading") for _ in CLAMPINGS]
        self.entries = [self._entry(index) for index in range(len(CLAMPINGS))]
        listed = column(
            Label(_WHY, "caption", wrap=True), column(*self.entries, spacing=1), STRETCH, spacing=10
        )
        self._list = Card(scrolling(panel(listed)))
        set_width_in_digits(self._list, 28, 28)
        self._turns = panel(row(self._list, self.card, spacing=GAP))
        self._pages = QStackedWidget()
        for page in (self._turns, self.results):
            self._pages.addWidget(page)
        self.again = button("Start again…", self._start_again)
        self.back = button("Back to the turns", lambda: self._ask_for(visit.job.next_index or 0))
        self.finish = button("", self._work_out)
        self.store = button("Store", self._store, "primary", "Corrects every later turn on this rig")
        foot = row(self.again, self.back, STRETCH, button("Close", self.reject), self.finish, self.store)
        self._lay_out("Calibrate the rig", self._pages, foot, QSize(1060, 640))
        self.card.used.connect(self._go_on)
        self.card.busy_changed.connect(self._allow)
        self._worker.busy_changed.connect(self._allow)
        self._ask_for(visit.job.next_index or 0)
        if self._taken:
            self.banner.inform(
                f"{self._counted} from earlier. With another cam, or an adjusted rig, start again."
            )

    @property
    def _taken(self) -> int:
        return sum(turn is not None for turn in self.visit.job.turns)

    @property
    def _counted(self) -> str:
        return "One turn is kept" if self._taken == 1 else f"{self._taken} turns are kept"

    def _entry(self, index: int) -> Pressable:
        clamping, name = CLAMPINGS[index], f"Turn {index + 1}"
        self._marks[index].setFixedWidth(16)
        place = Label(f"{clamping.angle_deg:g}°{', end for end' * clamping.flipped}", "caption")
        layout = row(self._marks[index], Label(name, "strong"), STRETCH, place)
        layout.setContentsMargins(6, 7, 6, 7)
        return Pressable(layout, partial(self._choose, index), "entry", name)

    def _choose(self, index: int) -> None:
        if index == self.index or super()._may_close():
            self._ask_for(index)

    def _ask_for(self, index: int) -> None:
        self.index, self._found = index, None
        turns, clamping = self.visit.job.turns, CLAMPINGS[index]
        for at, (entry, mark) in enumerate(zip(self.entries, self._marks, strict=True)):
            mark.setText("•" if turns[at] is None else "✓")
            mark.set_tone("stale" if turns[at] is None else "pass")
            restyle(entry, look="chosen" if at == index else "")
        start = f"Take turn {index + 1}{' again' * (turns[index] is not None)}"
        self.card.picture.show_clamping(clamping.angle_deg, clamping.flipped)
        self.card.ask_for(
            index, f"Turn {index + 1} of {len(CLAMPINGS)}", self.visit.instruction(index), start
        )
        self._pages.setCurrentWidget(self._turns)
        self._allow()
        self.card.start.setFocus()

    def _go_on(self) -> None:
        index = self.visit.job.next_index
        self._ask_for(self.index if index is None else index)
        if index is None:
            self._work_out()

    def _work_out(self) -> None:
        self.banner.inform("Working out the rig's errors…")
        self._worker.run(self.visit.result, lambda found: self._show(*found))

    def _show(self, found: Result, proof: str) -> None:
        self._found = found
        self.banner.clear()
        self.results.draw(found, proof)
        self._pages.setCurrentWidget(self.results)
        self._allow()
        self.results.setFocus()  # one Enter too many must not store it unread

    def _store(self) -> None:
        def work(found: Result) -> object:
            self.visit.job.store(found)
            return self.visit.rig_now()

        def stored(rig: object) -> None:
            self.accept()
            self.rig_changed.emit(rig)

        if (found := self._found) is None:
            return
        self._set_storing(True)
        worker = run_to_end(self, partial(work, found), stored, self.banner.error)
        worker.busy_changed.connect(self._set_storing)

    def _set_storing(self, storing: bool) -> None:
        self._storing = storing
        self._allow()

    def _start_again(self) -> None:
        if dialogs.ask(self, "Start again?", "The turns taken so far will not be used.", "Start again"):
            self.card.drop_broken_turn()
            self.visit.job.start_again()
            self.banner.clear()
            self._ask_for(0)

    def _may_close(self) -> bool:
        if self._storing or not super()._may_close():
            return False
        if not self._taken:
            return True
        until = "while the window is open" if self.visit.is_simulated else "later today"
        detail = f"Nothing is stored in the rig yet. {self._counted}, so that you can go on {until}."
        answer = dialogs.ask(self, "Leave the calibration unfinished?", detail, "Keep for later", "Discard")
        if answer == "Discard":
            self.visit.job.start_again()
        return answer is not None

    def _allow(self) -> None:
        job, shown = self.visit.job, self._found is not None
        idle = not (self.card.busy or self._worker.busy or self._storing)
        self.finish.setText("See the results" if job.next_index is None else "Finish early…")
        self.finish.setToolTip("" if job.can_finish else "It takes two turns at least")
        for widget, visible, enabled in (
            (self.again, not shown, self._taken > 0),
            (self.finish, not shown, job.can_finish),
            (self.back, shown, True),
            (self.store, shown, True),
        ):
            widget.setVisible(visible)
            widget.setEnabled(idle and enabled)
        self._list.setEnabled(idle)
        self.card.setEnabled(not self._worker.busy)

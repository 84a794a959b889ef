"""The row of search fields."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import cast

from PySide6.QtCore import QDate, QTimer, Signal
from PySide6.QtWidgets import QDateEdit, QLineEdit, QWidget

from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import row, set_width_in_digits
from camqc.history.search import Search
from camqc.inspection.result import Outcome

_TYPING_PAUSE_MS = 120
_BETWEEN = "between"


class Filters(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.text = QLineEdit(placeholderText="Search serial, batch, operator, part, rig or file")
        self.text.setClearButtonEnabled(True)
        self.text.setMinimumWidth(120)
        self.part = Choice({None: "All parts"})
        self.part.allow_narrow()
        self.part.setMinimumWidth(170)
        self.revision, self.batch = QLineEdit(placeholderText="Revision"), QLineEdit(placeholderText="Batch")
        set_width_in_digits(self.revision, 5, 10)
        set_width_in_digits(self.batch, 6, 14)
        self.verdict = Choice({None: "Any verdict"} | {each: each.capitalize() for each in Outcome})
        self.turns = Choice({None: "Real and simulated", False: "Real only", True: "Simulated only"})
        self.period = Choice(
            {None: "Any time", 1: "Today", 7: "Last 7 days", 30: "Last 30 days", _BETWEEN: "Between…"}
        )
        self.since, self.until = (self._day(QDate.currentDate().addDays(-days)) for days in (30, 0))
        self._clear = button("Clear", self.clear, "quiet", "Show every inspection")
        fields = {
            "Search": self.text,
            "Part": self.part,
            "Revision": self.revision,
            "Batch": self.batch,
            "Verdict": self.verdict,
            "Real or simulated": self.turns,
            "Period": self.period,
            "First day": self.since,
            "Last day": self.until,
        }
        for name, field in fields.items():
            field.setAccessibleName(name)
        self.setLayout(line := row(*fields.values(), self._clear))
        line.setStretch(0, 2)
        line.setStretch(1, 1)
        self._parts: list[str] = []
        self._pause = QTimer(self, interval=_TYPING_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._announce)
        for text in self._texts:
            text.textChanged.connect(self._typed)
        for choice in self._choices:
            choice.chosen.connect(self._announce)
        self._arrange()

    def search(self) -> Search:
        period = self.period.value()
        since = until = None
        if period == _BETWEEN:
            since, until = sorted(cast(date, each.date().toPython()) for each in (self.since, self.until))
        elif period:
            since = date.today() - timedelta(days=period - 1)
        return Search(
            text=self.text.text().strip(),
            part=self.part.value(),
            revision=self.revision.text().strip() or None,
            batch=self.batch.text().strip() or None,
            verdict=self.verdict.value(),
            since=since,
            until=until,
            simulated=self.turns.value(),
        )

    def offer_parts(self, names: Sequence[str]) -> None:
        chosen = self.part.value()
        offered = list(dict.fromkeys([*names, *([chosen] if chosen is not None else [])]))
        if offered != self._parts:
            self._parts = offered
            self.part.set_choices({None: "All parts"} | {name: name for name in offered}, chosen)

    def clear(self) -> None:
        for text in self._texts:
            text.clear()
        for choice in self._choices:
            choice.setCurrentIndex(0)
        self._announce()

    def focus_search(self) -> None:
        self.text.setFocus()
        self.text.selectAll()

    @property
    def _texts(self) -> tuple[QLineEdit, ...]:
        return self.text, self.revision, self.batch

    @property
    def _choices(self) -> tuple[Choice, ...]:
        return self.part, self.verdict, self.turns, self.period

    def _day(self, day: QDate) -> QDateEdit:
        field = QDateEdit(day)
        field.setDisplayFormat("yyyy-MM-dd")
        field.setCalendarPopup(True)
        field.dateChanged.connect(self._typed)
        return field

    def _typed(self) -> None:
        self._pause.start()

    def _announce(self) -> None:
        self._pause.stop()
        self._arrange()
        self.changed.emit()

    def _arrange(self) -> None:
        for field in (self.since, self.until):
            field.setVisible(self.period.value() == _BETWEEN)
        self._clear.setEnabled(self.search() != Search())

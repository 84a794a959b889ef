"""Under the verdict: why, each check, and what the readings suggest."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLayout, QWidget

from camqc.bench.rig_offers import cure_is_to_calibrate
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.verdict.budget import Budget
from camqc.gui.kit.controls import Pressable, button
from camqc.gui.kit.layout import STRETCH, column, empty, panel, row, rule, scrolling
from camqc.gui.kit.story import StoryList
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Finding, Inspection, Outcome
from camqc.reports.budget import deciding_check
from camqc.reports.service_rows import record_headline
from camqc.reports.wording import limit_text
from camqc.units import DisplayUnits

_WORST_FIRST = (Outcome.FAIL, Outcome.INCONCLUSIVE, Outcome.PASS)
_VERBS = {Outcome.PASS: "passes", Outcome.FAIL: "fails", Outcome.INCONCLUSIVE: "is undecided"}
_NO_PART = "Choose a part to judge these readings. With no drawing at hand, they can define one."


class Checks(QWidget):
    check_chosen = Signal(object)
    angle_chosen = Signal(float)
    lobe_chosen = Signal(str, bool)  # to be looked at; and whether alone, as the workpiece
    part_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.summary = Label(wrap=True)
        self.summary.setContentsMargins(6, 2, 6, 6)
        self.summary.setMinimumWidth(1)
        self.in_service = Label(wrap=True)
        self.in_service.setContentsMargins(6, 0, 6, 6)
        self.in_service.setMinimumWidth(1)
        self.rests_on = Label(role="caption", wrap=True)
        self.rests_on.setContentsMargins(6, 0, 6, 6)
        self.rests_on.setMinimumWidth(1)
        self.entries: dict[str, Pressable] = {}
        self.budget: Budget | None = None  # of the selected check, and under it
        self.lobe_verdict: Label | None = None  # over the checks of one lobe of a shaft
        self._selected: tuple[Inspection | None, Check | None] = None, None
        self._units = DisplayUnits()
        self.make_part = button("Make a part from these readings", self.part_wanted.emit)
        self.calibrate = button("Calibrate the rig…")
        self.use_rig = button("Use the chosen rig's accuracy…", tip="For readings that were taken on it")
        self._rig_on_offer = False
        self._list = column(spacing=1)
        self.story = StoryList()
        said = column(self.summary, self.in_service, self.rests_on, self.story, spacing=0)
        self.setLayout(
            column(
                scrolling(
                    panel(column(said, self.make_part, self.use_rig, self.calibrate, self._list, STRETCH))
                )
            )
        )
        self.say("")

    def say(self, text: str) -> None:
        """Shows a sentence in place of any results."""
        self.summary.setText(text)
        for widget in (self.in_service, self.rests_on, self.make_part, self.calibrate, self.use_rig):
            widget.hide()
        self.story.draw(None)
        self.entries, self.budget, self.lobe_verdict = {}, None, None
        empty(self._list)

    def offer_rig(self, on_offer: bool) -> None:
        """Whether the chosen rig knows something of its errors that these readings lack."""
        self._rig_on_offer = on_offer
        self.use_rig.setVisible(on_offer and bool(self.entries))

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        record, inspection = shown.record, shown.curves.inspection
        focused = [name for name, entry in self.entries.items() if entry.hasFocus()]
        self.say(record.summary if record else _NO_PART)
        self._units = units
        self.make_part.setVisible(record is None)
        if record and record.is_shaft:
            self._add_shaft(record, shown.lobe)
        if inspection is not None:
            self._add_checks(inspection, "" if record and record.is_shaft else "Checks", units)
            same, check = self._selected
            self._select(inspection, check if same is inspection else deciding_check(inspection))
        if record and (record.whole or (record.is_shaft and inspection and inspection.checks)):
            self._offer_workpiece(shown.lobe, alone=record.is_shaft)
        self.in_service.setText(record_headline(record, units) if record else "")
        self.in_service.setVisible(bool(self.in_service.text()))
        self.rests_on.setText("\n".join(record.rests_on) if record else "")
        self.rests_on.setVisible(bool(self.rests_on.text()))
        self.story.draw(record)
        self.calibrate.setVisible(bool(record and not shown.from_history and cure_is_to_calibrate(record)))
        self.offer_rig(self._rig_on_offer)
        for name in self.entries.keys() & focused:
            self.entries[name].setFocus()

    def _heading(self, text: str) -> None:
        self._list.addWidget(rule())
        self._caption(text)

    def _caption(self, text: str) -> None:
        label = Label(text, "caption", wrap=True)
        label.setContentsMargins(6, 7, 0, 2)
        self._list.addWidget(label)

    def _add(self, name: str, symbol: str, tone: str, content: QLayout, run: Callable[[], object]) -> None:
        mark = Label(symbol, "heading")
        mark.set_tone(tone)
        mark.setFixedWidth(16)
        mark.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignHCenter)
        layout = row(mark, content, spacing=5)
        layout.setContentsMargins(4, 4, 5, 5)
        self.entries[name] = Pressable(layout, run, "entry", f"{name}: {tone}")
        self._list.addWidget(self.entries[name])

    def _add_checks(self, inspection: Inspection, heading: str, units: DisplayUnits) -> None:
        if inspection.checks and heading:
            self._heading(heading)
        for check in sorted(inspection.checks, key=lambda check: _WORST_FIRST.index(check.outcome)):
            self._add_check(check, units)
        if findings := [each for each in inspection.findings if each.message != self.summary.text()]:
            self._heading("Findings")
        for finding in findings:
            self._add_finding(finding)

    def _add_check(self, check: Check, units: DisplayUnits) -> None:
        quantity = check.kind.quantity
        error = Label(units.text(check.error, quantity, signed=not check.limit.one_sided))
        error.set_tone("" if check.outcome is Outcome.PASS else check.outcome)
        place = check.place_text
        bounds = f"limit {limit_text(check, units)}   U\u00a0{units.number(check.uncertainty, quantity)}"
        top = row(ElidedLabel(check.name, "strong"), error)
        top.setStretch(0, 1)
        figures = Label(bounds, "caption", wrap=True)
        figures.setToolTip("U is the uncertainty of the error, at 95 %")
        bottom = row(figures, Label(f"at {place}" if place else "", "caption"))
        bottom.setStretch(0, 1)
        content = column(top, bottom, spacing=1)
        if check.advice and check.advice not in self.summary.text():
            content.addWidget(Label(check.advice, "caption", wrap=True))
        self._add(check.name, check.outcome.symbol, check.outcome, content, partial(self._choose, check))

    def _add_finding(self, finding: Finding) -> None:
        symbol, tone = ("!", "inconclusive") if finding.blocks_pass else ("i", "accent")
        message = Label(finding.message, wrap=True)
        message.setMinimumWidth(1)
        self._add(finding.message, symbol, tone, column(message), partial(self._choose, finding))

    def _add_shaft(self, record: Record, lobe: str) -> None:
        """The shaft's own findings, and then whose checks follow, which may be better than the shaft's."""
        for finding in record.findings:
            if finding.message not in record.summary:
                self._add_finding(finding)
        outcome, kind = record.outcomes.get(lobe), "journal" if record.is_journal(lobe) else "lobe"
        if outcome is None:
            said = f"{lobe} has no readings." if lobe in record.missing else f"{lobe} is not judged."
        else:
            said = f"{lobe}: this {kind} {_VERBS[outcome]}."
        if outcome and outcome is not record.verdict:
            said = f"{said[:-1]}, but the shaft {_VERBS[record.verdict]}."
        self.lobe_verdict = Label(said, "strong", wrap=True)
        self.lobe_verdict.set_tone("" if record.verdict is Outcome.PASS else record.verdict)
        self.lobe_verdict.setContentsMargins(6, 7, 0, 2)
        self.lobe_verdict.setMinimumWidth(1)
        self._list.addWidget(rule())
        self._list.addWidget(self.lobe_verdict)
        inspection = record.lobes.get(lobe)
        if inspection and not (inspection.checks or inspection.findings):
            self._caption(inspection.summary)
        if inspection and not record.shaft and (master := inspection.part.master) and master.trace.info.lobe:
            self._caption(f"Each lobe is held against the master's {master.trace.info.lobe}.")

    def _offer_workpiece(self, lobe: str, *, alone: bool) -> None:
        offer = ElidedLabel(f"Judge {lobe} alone" if alone else "Judge the whole shaft", "strong")
        offer.set_tone("accent")
        self._add("Workpiece", "›", "accent", column(offer), partial(self.lobe_chosen.emit, lobe, alone))

    def _select(self, inspection: Inspection | None, check: Check | None) -> None:
        self._selected = inspection, check
        if self.budget:
            self.budget.hide()
            self.budget.deleteLater()
        self.budget = None
        if check and check.budget:
            self.budget = Budget(check, self._units, f"{self.summary.text()} {check.advice}")
            self._list.insertWidget(self._list.indexOf(self.entries[check.name]) + 1, self.budget)

    def _choose(self, chosen: Check | Finding) -> None:
        if isinstance(chosen, Check):
            self._select(self._selected[0], chosen)
            self.check_chosen.emit(chosen)
        elif chosen.angle_deg is not None:
            self.angle_chosen.emit(chosen.angle_deg)

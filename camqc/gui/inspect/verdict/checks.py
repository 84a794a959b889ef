"""Under the verdict: why, each check, what the readings suggest, and the lobes of a shaft."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLayout, QWidget

from camqc.bench.rig_offers import cure_is_to_calibrate
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.verdict.budget import Budget
from camqc.gui.kit.controls import Pressable, button
from camqc.gui.kit.layout import STRETCH, column, empty, panel, row, rule, scrolling
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.inspection.result import Check, Finding, Inspection, Outcome
from camqc.reports.budget import deciding_check, rests_on
from camqc.reports.wording import limit_text
from camqc.units import DisplayUnits

_WORST_FIRST = (Outcome.FAIL, Outcome.INCONCLUSIVE, Outcome.PASS)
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
        self.rests_on = Label(role="caption", wrap=True)
        self.rests_on.setContentsMargins(6, 0, 6, 6)
        self.rests_on.setMinimumWidth(1)
        self.entries: dict[str, Pressable] = {}
        self.budget: Budget | None = None  # of the selected check, and under it
        self._selected: tuple[Inspection | None, Check | None] = None, None
        self._units = DisplayUnits()
        self.make_part = button("Make a part from these readings", self.part_wanted.emit)
        self.calibrate = button("Calibrate the rig…")
        self.use_rig = button("Use the chosen rig's accuracy…", tip="For readings that were taken on it")
        self._rig_on_offer = False
        self._list = column(spacing=1)
        said = column(self.summary, self.rests_on, spacing=0)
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
        for widget in (self.rests_on, self.make_part, self.calibrate, self.use_rig):
            widget.hide()
        self.entries, self.budget = {}, None
        empty(self._list)

    def offer_rig(self, on_offer: bool) -> None:
        """Whether the chosen rig knows something of its errors that these readings lack."""
        self._rig_on_offer = on_offer
        self.use_rig.setVisible(on_offer and bool(self.entries))

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        record, inspection, is_shaft = shown.record, shown.curves.inspection, len(shown.workpiece) > 1
        focused = [name for name, entry in self.entries.items() if entry.hasFocus()]
        self.say(record.summary if record else _NO_PART)
        self._units = units
        self.make_part.setVisible(record is None)
        self.rests_on.setText("\n".join(rests_on(record.lobes.values())) if record else "")
        self.rests_on.setVisible(bool(self.rests_on.text()))
        if is_shaft:  # first, or a long list of checks would hide a bad lobe
            self._add_lobes(shown)
        if record and (is_shaft or record.whole):
            offer = ElidedLabel(
                f"Judge {shown.lobe} alone" if is_shaft else "Judge the whole shaft", "strong"
            )
            offer.set_tone("accent")
            self._add(
                "Workpiece",
                "›",
                "accent",
                column(offer),
                partial(self.lobe_chosen.emit, shown.lobe, is_shaft),
            )
        if inspection is not None:
            self._add_checks(inspection, f"Checks of {shown.lobe}" if is_shaft else "Checks", units)
            same, check = self._selected
            self._select(inspection, check if same is inspection else deciding_check(inspection))
        self.calibrate.setVisible(bool(record and not shown.from_history and cure_is_to_calibrate(record)))
        self.offer_rig(self._rig_on_offer)
        for name in self.entries.keys() & focused:
            self.entries[name].setFocus()

    def _heading(self, text: str) -> None:
        label = Label(text, "caption", wrap=True)
        label.setContentsMargins(6, 7, 0, 2)
        self._list.addWidget(rule())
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
        if inspection.checks:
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

    def _add_lobes(self, shown: Shown) -> None:
        master = shown.curves.part and shown.curves.part.master
        master_lobe = master.trace.info.lobe if master else ""
        self._heading(f"Lobes, each against the master's {master_lobe}" if master_lobe else "Lobes")
        for lobe in shown.workpiece:
            verdict = shown.record.lobes[lobe].verdict if shown.record else None
            name = ElidedLabel(f"{lobe}  (shown)", "strong") if lobe == shown.lobe else ElidedLabel(lobe)
            content = row(name, Label(verdict.upper() if verdict else "", "caption"))
            content.setStretch(0, 1)
            look_at = partial(self.lobe_chosen.emit, lobe, False)
            self._add(lobe, verdict.symbol if verdict else "•", verdict or "", content, look_at)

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

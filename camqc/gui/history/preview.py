"""The selected inspection at a glance, beside the list."""

from PySide6.QtWidgets import QWidget

from camqc.gui.context import Context
from camqc.gui.history.entry_table import verdict_tone
from camqc.gui.history.link import Link
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import STRETCH, column, panel, scrolling
from camqc.gui.kit.story import Marks, StoryList
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.history.search import Entry
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Outcome
from camqc.inspection.story import SHORT_ID
from camqc.reports.wording import limit_text


class Preview(QWidget):
    def __init__(self, context: Context, link: Link) -> None:
        super().__init__()
        self._context, self._link = context, link
        self._entry: Entry | None = None
        self._record: Record | None = None
        self.verdict, self.summary = Label(role="title"), Label(wrap=True)
        self.rests_on = Label(role="caption", wrap=True)
        self.marks, self.story = Marks(), StoryList(indent=0)
        self.lobes, self.checks, self.origin = Facts("Along the shaft"), Facts("Checks"), Facts("Record")
        content = column(
            self.verdict,
            self.marks,
            column(self.summary, self.rests_on),
            self.story,
            self.lobes,
            self.checks,
            self.origin,
            STRETCH,
            spacing=10,
        )
        self.setLayout(column(scrolling(panel(content))))
        self._worker = Worker(self, lambda error: self.summary.setText(str(error)))
        context.units_changed.connect(self._show_checks)

    def show_entry(self, entry: Entry | None) -> None:
        if entry == self._entry:
            return
        self._entry = entry
        self._worker.cancel()
        self._loaded(None)  # never one cam's checks under another's verdict
        self.verdict.setText(f"{entry.verdict.symbol} {entry.verdict_text.upper()}" if entry else "")
        self.verdict.set_tone(verdict_tone(entry) if entry else "")
        self.summary.setText(entry.summary if entry else "")
        self.reload()

    def reload(self) -> None:
        """A note or another result may have come, which changes nothing in the list."""
        if entry := self._entry:
            self._worker.run(lambda: self._link.history().open(entry.id), self._loaded)

    def _loaded(self, record: Record | None) -> None:
        if record and self._record and record.story == self._record.story:
            return
        self._record = record
        if record and record.verdict is Outcome.PASS and record.story.scrapping:  # on another of its records
            self.verdict.set_tone(Outcome.INCONCLUSIVE)
        self.marks.draw(record.marks if record else ())
        self.story.draw(record)
        self.rests_on.setText("\n".join(record.rests_on) if record else "")
        self.lobes.set_rows(_lobe_rows(record) if record and record.is_shaft else [])
        self._show_checks()
        self.origin.set_rows(_origin_rows(self._entry, record) if self._entry and record else [])

    def _show_checks(self) -> None:
        rows, record = [], self._record
        if record and not record.is_shaft:
            rows = [(each.outcome, each.name, self._text(each)) for each in record.first.checks]
        self.checks.set_rows((f"{outcome.symbol} {_brief(name, 22)}", text) for outcome, name, text in rows)

    def _text(self, check: Check) -> str:
        units = self._context.units
        error = units.text(check.error, check.kind.quantity, signed=not check.limit.one_sided)
        place = check.place_text
        return f"{error}\n{f'at {place}, ' if place else ''}limit {limit_text(check, units)}"


def _lobe_rows(record: Record) -> list[tuple[str, str]]:
    rows = [
        (outcome.symbol, name, "Pass" if outcome is Outcome.PASS else record.lobes[name].summary)
        if outcome
        else ("–", name, "Missing")
        for name, outcome in record.outcomes.items()
    ]
    rows += [("–", name, "Not in the part") for name in record.unjudged if name not in record.missing]
    return [(f"{symbol} {_brief(name, 16)}", text) for symbol, name, text in rows]


def _origin_rows(entry: Entry, record: Record) -> list[tuple[str, str]]:
    rows = {
        "Time": entry.time_text,
        "Part": entry.designation,
        "Fingerprint": record.fingerprint,
        "Serial": entry.serial,
        "First serial": entry.first_serial * (entry.first_serial != entry.serial),
        "Batch": entry.batch,
        "Lobe": entry.lobe,
        "Operator": entry.operator,
        "Rig": entry.rig or "Simulated" * entry.simulated,
        "File": entry.source,
        "Judged by": f"camqc {entry.program_version}",
        "Id": entry.id[:SHORT_ID],
    }
    return [row for row in rows.items() if row[1]]


def _brief(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"

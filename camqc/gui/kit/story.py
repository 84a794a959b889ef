"""What stands beside a verdict: its marks, the cam's other results, and what was added to its record."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from camqc.gui.kit.controls import Pressable, button
from camqc.gui.kit.layout import STRETCH, column, empty, panel, row
from camqc.gui.kit.text import ElidedLabel, Label, plain_tip
from camqc.inspection.record import Record
from camqc.inspection.story import OtherResult

_MOST_AT_FIRST = 2  # the marks tell of any failure among the rest
_LONGEST_MARK = 160  # or one long reason would push the checks off the screen


class Marks(Label):
    """Hidden while there are none."""

    def __init__(self) -> None:
        super().__init__(role="strong", wrap=True)
        self.setProperty("look", "notice")
        self.setMinimumWidth(1)
        self.hide()

    def draw(self, sentences: Iterable[str]) -> None:
        said = [f"! {each}" for each in sentences if each]
        brief = [each if len(each) <= _LONGEST_MARK else f"{each[:_LONGEST_MARK]}…" for each in said]
        self.setText("\n".join(brief))
        self.setToolTip(plain_tip("\n".join(said)) if brief != said else "")
        self.setVisible(bool(said))


class StoryList(QWidget):
    """Hidden for a cam that has no story."""

    chosen = Signal(str)  # the id of another record

    def __init__(self, indent: int = 6) -> None:
        super().__init__()
        self.entries: list[Pressable] = []  # newest first
        self._others: tuple[OtherResult, ...] = ()
        self.notes = Label(role="caption", wrap=True)
        self.notes.setContentsMargins(indent, 0, indent, 4)
        self.notes.setMinimumWidth(1)
        self.more = button("", partial(self._list_others, None), "link")
        self.more.setProperty("role", "caption")
        self._heading = panel(row(Label("This cam's other results", "caption"), STRETCH, self.more))
        self._heading.setContentsMargins(indent, 0, indent, 0)
        self._list = column(spacing=0)
        self.setLayout(column(self.notes, self._heading, self._list, spacing=0))
        self.draw(None)

    def draw(self, record: Record | None) -> None:
        notes = []
        if record:
            remarks = dict.fromkeys(each.info.remark for each in record.workpiece.values())
            notes = [f"Note: {each}" for each in remarks if each]
            notes += [each.sentence for each in record.story.amendments if each.sentence not in record.marks]
        self.notes.setText("\n".join(notes))
        self.notes.setVisible(bool(notes))
        self._others = record.story.others[::-1] if record else ()
        self._heading.setVisible(bool(self._others))
        self._list_others(_MOST_AT_FIRST)
        self.setVisible(bool(notes or self._others))

    def _list_others(self, most: int | None) -> None:
        empty(self._list)
        self.entries = [self._entry(each) for each in self._others[:most]]
        for entry in self.entries:
            self._list.addWidget(entry)
        self.more.setText(f"All {len(self._others)}")
        self.more.setVisible(len(self.entries) < len(self._others))

    def _entry(self, other: OtherResult) -> Pressable:
        verdict = Label(f"{other.verdict.symbol} {other.verdict.capitalize()}", "strong")
        verdict.set_tone("" if other.is_void else other.verdict)
        remarks = ElidedLabel("".join(other.remarks[:1]) + ", …" * (len(other.remarks) > 1), "caption")
        remarks.setToolTip("")  # the entry's own says more
        line = row(verdict, Label(other.time_text, "caption"), remarks)
        line.setStretch(2, 1)
        line.setContentsMargins(5, 2, 5, 2)
        entry = Pressable(line, partial(self.chosen.emit, other.id), "entry", other.heading)
        entry.setToolTip(plain_tip(f"{other.sentence}\nClick to open it."))
        return entry

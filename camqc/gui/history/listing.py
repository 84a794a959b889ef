"""The Inspections page: what the search finds."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from camqc.gui.context import Context
from camqc.gui.history.entry_table import EntryTable
from camqc.gui.history.link import Link
from camqc.gui.history.page import Scope
from camqc.gui.history.preview import Preview
from camqc.gui.kit.layout import GAP, column, row
from camqc.gui.kit.text import ElidedLabel
from camqc.gui.kit.worker import Failed, Worker
from camqc.history.search import Entry, Search, Tally, tally_of, tally_text

PAGE = 200
_NO_MATCH = "No inspection matches. Change the search, or clear it."
_NOTHING_STORED = "Nothing is stored yet. Every cam judged in Inspect is kept here by itself."


class Found(NamedTuple):
    search: Search
    entries: list[Entry]
    tally: Tally
    parts: list[str]


class Listing(QWidget):
    found = Signal(object)

    def __init__(self, context: Context, link: Link, failed: Failed) -> None:
        super().__init__()
        self._link = link
        self._wanted = Search()
        self._shown: Found | None = None
        self._loaded = 0
        self.table = EntryTable()
        self.count = ElidedLabel(role="muted")
        self.preview = Preview(context, link)
        self.preview.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 42))
        self.footer = row(self.count)
        self.footer.setStretch(0, 1)
        self.setLayout(row(column(self.table, self.footer, spacing=8), self.preview, spacing=GAP + 4))
        self._finder, self._pager = Worker(self, failed), Worker(self, failed)
        self.table.more_wanted.connect(self._load_more)
        self.table.sorted.connect(self.refresh)
        self.table.chosen.connect(self._preview_selected)

    @property
    def scope(self) -> Scope:
        search = self._shown.search if self._shown else self._wanted
        return Scope(search, tuple(self.table.entries), tuple(self.table.selected))

    @property
    def total(self) -> int:
        return sum(self._shown.tally.values()) if self._shown else 0

    @property
    def busy(self) -> bool:
        return self._finder.busy

    def look_for(self, search: Search) -> None:
        if search != self._wanted:  # or Enter, before the answer comes, would open another cam
            self.table.clearSelection()
        self._wanted = search
        self.refresh()

    def refresh(self) -> None:
        order, descending = self.table.order
        search = replace(self._wanted, order=order, descending=descending)
        limit = max(PAGE, self._loaded) if self._shown and self._shown.search == search else PAGE

        def find() -> Found:
            history = self._link.history()
            entries = history.entries(search, limit)
            tally = tally_of(entries) if len(entries) < limit else history.tally(search)
            return Found(search, entries, tally, history.part_names())

        self._finder.run(find, self._show)

    def _show(self, found: Found) -> None:
        before = self._shown
        if before and found == before._replace(entries=self.table.entries):
            self.preview.reload()
            return
        self._pager.cancel()
        self._shown, self._loaded = found, len(found.entries)
        same_search = before is not None and before.search == found.search
        self.table.show_entries(found.entries, has_more=self._loaded < self.total, keep_place=same_search)
        if same_search:
            self.preview.reload()
        self.table.placeholder = _NO_MATCH if found.parts else _NOTHING_STORED
        self.count.setText(tally_text(found.tally))
        self.found.emit(found)

    def _load_more(self) -> None:
        search, offset = self.scope.search, self._loaded
        self._pager.run(lambda: self._link.history().entries(search, PAGE, offset), self._extend)

    def _extend(self, entries: list[Entry]) -> None:
        self._loaded += len(entries)
        self.table.extend(entries, has_more=len(entries) == PAGE)

    def _preview_selected(self) -> None:
        self.preview.show_entry(next(iter(self.table.selected), None))

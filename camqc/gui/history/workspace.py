"""History: every stored inspection, to search, reopen, overlay, chart and export."""

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabBar

from camqc.errors import CamqcError
from camqc.gui.context import Context
from camqc.gui.history.filters import Filters
from camqc.gui.history.keeping import Keeping
from camqc.gui.history.link import Link
from camqc.gui.history.listing import Found, Listing
from camqc.gui.history.outputs import Outputs
from camqc.gui.history.page import Page, Scope
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, PADDING, Card, row
from camqc.gui.kit.text import ElidedLabel
from camqc.gui.kit.worker import Worker
from camqc.gui.workspace import Workspace
from camqc.history.search import Entry

if TYPE_CHECKING:
    from camqc.gui.history.database_dialog import DatabaseDialog
    from camqc.history.history import SyncState

# After the list. Each is imported and built when it is first chosen.
PAGES = {
    "Overlay": ("overlay", "Overlay"),
    "Control chart": ("charts", "Charts"),
    "Gauge study": ("gauge", "Gauge"),
}


class HistoryWorkspace(Workspace):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.pages: dict[str, Page] = {}
        self._scopes: dict[str, Scope] = {}
        self._lobe: str | None = None
        self._problem = ""
        self._shared = False
        self.link = Link(self, self._unusable)
        self.filters = Filters()
        self.listing = Listing(context, self.link, self._unusable)
        self._opener = Worker(self, self.banner.error)
        self.command("Search history", self.filters.focus_search, "Ctrl+F", for_operator=True)
        self.command("Refresh history", self.link.refresh, "F5", for_operator=True)
        self.command("Shared database…", self.choose_database)
        self.separate_commands()
        self._amend = self.command("Amend selected…", self.amend_selected, "F2", for_operator=True)
        self.outputs = Outputs(self, self.link, self.listing)
        self.link.synced.connect(self._synced)
        self.keeping = Keeping(self, self.link)
        self._build()
        self.filters.changed.connect(self._search)
        self.filters.text.returnPressed.connect(self._enter_list)
        self.listing.found.connect(self._found)
        self.listing.table.opened.connect(self.open_selected)
        self.listing.table.chosen.connect(self._enable)
        self.listing.preview.story.chosen.connect(self._open)
        self.link.collected.connect(self._collected)
        context.history_changed.connect(self._refresh_if_showing)
        self._enable()

    def activated(self) -> None:
        self.link.refresh()
        self.filters.focus_search()

    def may_close(self) -> bool:
        if not self.outputs.busy:
            return True
        return bool(dialogs.ask(self, "An export is still being written.", "Closing stops it.", "Close"))

    def shut_down(self) -> None:
        self.link.close()

    def show_page(self, name: str) -> Page:
        self.tabs.setCurrentIndex(1 + list(PAGES).index(name))
        return self.pages[name]

    def open_selected(self) -> None:
        if selected := self.listing.table.selected:
            self.open_entry(selected[0])

    def open_entry(self, entry: Entry) -> None:
        self._open(entry.id)

    def amend_selected(self) -> None:
        from camqc.bench.amending import Amended
        from camqc.gui.history.amend_dialog import AmendDialog

        if selected := self.listing.table.selected:
            AmendDialog(self.banner, self.context, [*map(Amended.of_entry, selected)]).open()

    def choose_database(self) -> "DatabaseDialog":
        from camqc.gui.history.database_dialog import DatabaseDialog

        dialog = DatabaseDialog(self)
        dialog.accepted.connect(self.link.refresh)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
        return dialog

    def _build(self) -> None:
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        for name in ("Inspections", *PAGES):
            self.tabs.addTab(name)
        self.tabs.currentChanged.connect(self._show_tab)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.listing)
        self.state = ElidedLabel(role="muted")
        self.state.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        top = row(
            self.tabs,
            self.state,
            self.keeping.button,
            database := button("Database…", self.choose_database, "quiet"),
            spacing=GAP,
        )
        top.setStretch(1, 1)
        self.open_button = button("Open", self.open_selected, "primary", "In Inspect, as it was (Enter)")
        self.amend_button = button("Amend…", self.amend_selected, tip="Add to the selected records (F2)")
        self.listing.footer.addWidget(self.amend_button)
        outputs = self.outputs
        for each in (outputs.bar, outputs.stop_button, outputs.export_button, outputs.reprint_button):
            self.listing.footer.addWidget(each)
        self.listing.footer.addWidget(self.open_button)
        card = Card(top, self._stack)
        card.body.setContentsMargins(PADDING, 4, PADDING, PADDING)
        self.body.addWidget(self.filters)
        self.body.addWidget(card, 1)
        self.context.withhold(database.setVisible, self.keeping.button.setVisible, self._offer_amending)

    def _offer_amending(self, is_free: bool) -> None:
        self._amend.setText("Amend selected…" if is_free else "Add a note…")
        self.amend_button.setText("Amend…" if is_free else "Add a note…")

    def _open(self, record_id: str) -> None:
        self._opener.run(lambda: self.link.history().open(record_id), self.context.show_record)

    def _show_tab(self) -> None:
        name = self.tabs.tabText(self.tabs.currentIndex())
        if name not in PAGES:
            self._stack.setCurrentWidget(self.listing)
            return
        if name not in self.pages:
            module, kind = PAGES[name]
            page = getattr(import_module(f"camqc.gui.history.{module}"), kind)
            self.pages[name] = page(self.context, self.link, self.open_entry)
            self.pages[name].lobe.chosen.connect(self._follow)
            self._stack.addWidget(self.pages[name])
        self._stack.setCurrentWidget(self.pages[name])
        if self._scopes.get(name) != (scope := replace(self.listing.scope, lobe=self._lobe)):
            self._scopes[name] = scope
            self.pages[name].set_scope(scope)

    def _follow(self, lobe: str) -> None:
        self._lobe = lobe
        self._show_tab()

    def _unusable(self, error: CamqcError) -> None:
        restore = {} if self.context.operator_mode else {"Restore…": self.keeping.restore}
        self.banner.error(error, {"Try again": self._try_again, **restore})
        self.listing.table.placeholder = "History cannot be read."
        self.listing.table.viewport().update()

    def _search(self) -> None:
        self.listing.look_for(self.filters.search())

    def _enter_list(self) -> None:
        self._search()
        self.listing.table.setFocus()

    def _found(self, found: Found) -> None:
        self.filters.offer_parts(found.parts)
        self._show_tab()

    def _enable(self) -> None:
        for control in (self.open_button, self.amend_button, self._amend):
            control.setEnabled(bool(self.listing.table.selected))

    def _refresh_if_showing(self) -> None:
        if self.isVisible():
            self.link.refresh()

    def _collected(self, warnings: list[str]) -> None:
        if warnings:
            self.banner.warn(" ".join(warnings))
        self._search()

    def _synced(self, state: "SyncState") -> None:
        self.state.setText(state.summary)
        self.state.set_tone("fail" if state.alarm else "inconclusive" if state.problem else "")
        if state.problem != self._problem:  # once, so that it stays dismissed
            self._problem = state.problem
            if state.problem:
                self.banner.warn(
                    f"{state.problem} Meanwhile this bench keeps its own inspections, to send them later.",
                    {"Try now": self._try_again},
                )
            elif state.server and not (state.alarm or state.waiting):
                self.banner.confirm("The shared database answers, and has all of this bench's inspections.")
            else:
                self.banner.clear()
        if state.warnings:
            self.banner.warn(" ".join(state.warnings))
        # A search that is under way already reads this bench's records, and a second would only delay it.
        was_shared, self._shared = self._shared, state.server is not None
        if self.isVisible() and (was_shared or self._shared or not self.listing.busy):
            self._search()

    def _try_again(self) -> None:
        self._problem = "?"  # so that the outcome is told, whichever it is
        self.link.refresh()

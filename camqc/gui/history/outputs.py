"""Reprinting and exporting from the list."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QProgressBar

from camqc.gui.history.link import Link
from camqc.gui.history.listing import Listing
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import button
from camqc.gui.kit.worker import Progress, Worker
from camqc.gui.workspace import Workspace
from camqc.history.search import Entry, count_text

if TYPE_CHECKING:
    from camqc.bench.grinding import Cams

_KINDS = {"csv": "CSV", "dfq": "Q-DAS DFQ", "pdf": "PDF"}


class Outputs(QObject):
    def __init__(self, workspace: Workspace, link: Link, listing: Listing) -> None:
        super().__init__(workspace)
        self._workspace, self._link, self._listing = workspace, link, listing
        self._worker = Worker(self, workspace.banner.error)
        self._of_selected = [workspace.command("Reprint selected as PDF…", self.reprint, "Ctrl+P")]
        self._of_found = []
        for kind in ("csv", "dfq"):
            name = _KINDS[kind]
            self._of_selected.append(
                workspace.command(f"Selected as {name}…", partial(self.export_selected, kind))
            )
            self._of_found.append(
                workspace.command(f"All found as {name}…", partial(self.export_found, kind))
            )
        self._of_selected += [
            workspace.command("Grinder correction from selected…", self.correct_grinder),
            workspace.command("Replacement outline from selected…", self.make_outline),
        ]
        self.reprint_button = button("Reprint…", self.reprint, tip="The report, with its own date (Ctrl+P)")
        self.export_button = button(
            "Export  ▾", tip="The checks, as a table or for Q-DAS, or for the grinder"
        )
        menu = QMenu(self.export_button)
        menu.addActions([*self._of_found, *self._of_selected[1:]])
        self.export_button.setMenu(menu)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setFixedWidth(110)
        self.stop_button = button("Stop", self._worker.cancel, "quiet")
        self._worker.progressed.connect(self._show_progress)
        for signal in (self._worker.busy_changed, listing.table.chosen, listing.found):
            signal.connect(self._enable)
        self._enable()

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def reprint(self) -> None:
        self.export_selected("pdf")

    def export_selected(self, kind: str) -> None:
        self._save(kind, self._listing.table.selected)

    def export_found(self, kind: str) -> None:
        self._save(kind, None)

    def correct_grinder(self) -> None:
        from camqc.gui.grinding.correction import CorrectionDialog

        CorrectionDialog(self._workspace.banner, self._workspace.context, self._selected_cams()).open()

    def make_outline(self) -> None:
        from camqc.gui.grinding.replacement import ReplacementDialog

        ReplacementDialog(self._workspace.banner, self._workspace.context, self._selected_cams()).open()

    def _selected_cams(self) -> Callable[[], "Cams"]:
        from camqc.bench.grinding import Cams

        entries, link = tuple(self._listing.table.selected), self._link
        return lambda: Cams.of_records(list(link.history().open_all(entries)))

    def _save(self, kind: str, chosen: Sequence[Entry] | None) -> None:
        search, units = self._listing.scope.search, self._workspace.context.units
        name = search.part or "inspections"
        if chosen and len(chosen) == 1:
            name = f"{chosen[0].part} {chosen[0].label} {chosen[0].time_text[:10]}"
        kinds = f"{_KINDS[kind]} (*.{kind})"
        path = dialogs.file_to_save(self._workspace, f"Save as {_KINDS[kind]}", f"{name}.{kind}", kinds)
        if path is None:
            return
        decimal_comma, banner = dialogs.decimal_comma(), self._workspace.banner

        def write(progress: Progress) -> int:
            from camqc.history.export import export

            history = self._link.history()
            entries = history.entries(search) if chosen is None else chosen
            export(history, entries, path, kind, units, decimal_comma=decimal_comma, progress=progress)
            return len(entries)

        self.bar.setValue(0)
        self._worker.run_with_progress(write, lambda count: banner.confirm_saved(count_text(count), path))

    def _show_progress(self, fraction: float) -> None:
        self.bar.setValue(round(1000 * fraction))

    def _enable(self) -> None:
        idle = not self.busy  # a second export would cancel the first
        for control, actions, wanted in (
            (self.reprint_button, self._of_selected, bool(self._listing.table.selected)),
            (self.export_button, self._of_found, self._listing.total > 0),
        ):
            control.setEnabled(idle and wanted)
            for action in actions:
                action.setEnabled(idle and wanted)
        for widget in (self.bar, self.stop_button):
            widget.setVisible(not idle)

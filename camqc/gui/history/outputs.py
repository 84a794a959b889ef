"""Printing and exporting from the list."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QProgressBar

from camqc.errors import InputError
from camqc.gui.history.link import Link
from camqc.gui.history.listing import Listing
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import button, menu_button
from camqc.gui.kit.worker import Progress, Worker
from camqc.gui.paper.printing import PrinterChooser, confirm_output, set_up_shop
from camqc.gui.workspace import Workspace
from camqc.history.batch_choice import batch_shown
from camqc.history.search import Entry, count_text
from camqc.inspection.result import Outcome
from camqc.reports.outputs import Target, save_certificate

if TYPE_CHECKING:
    from camqc.bench.grinding import Cams
    from camqc.reports.certificate.batch import Certificate

_KINDS = {"csv": "CSV", "dfq": "Q-DAS DFQ", "pdf": "PDF"}


class Outputs(QObject):
    def __init__(self, workspace: Workspace, link: Link, listing: Listing) -> None:
        super().__init__(workspace)
        self._workspace, self._link, self._listing = workspace, link, listing
        self._worker = Worker(self, workspace.banner.error)
        self._printers = PrinterChooser(self, workspace.context, workspace.banner)
        command = workspace.command
        reports = [
            command("Print selected…", self.print_selected, "Ctrl+P", for_operator=True),
            command("Reprint selected as PDF…", self.reprint, "Ctrl+Shift+P", for_operator=True),
        ]
        self._of_batch = [
            command(
                "Print the batch certificate…", partial(self.certify, on_printer=True), for_operator=True
            ),
            command("Batch certificate as PDF…", self.certify, for_operator=True),
        ]
        shop = command("Shop and paper…", partial(set_up_shop, workspace))
        of_selected, self._of_found = [], []
        for kind in ("csv", "dfq"):
            name = _KINDS[kind]
            of_selected.append(command(f"Selected as {name}…", partial(self.export_selected, kind)))
            self._of_found.append(command(f"All found as {name}…", partial(self.export_found, kind)))
        of_selected += [
            command("Grinder correction from selected…", self.correct_grinder),
            command("Replacement outline from selected…", self.make_outline),
        ]
        self._of_selected = [*reports, *of_selected]
        self.reprint_button = menu_button(
            "Print",
            "Reports, each with its own date, or a batch's certificate",
            [*reports, *self._of_batch, shop],
        )
        self.export_button = menu_button(
            "Export",
            "The checks, as a table or for Q-DAS, or for the grinder",
            [*self._of_found, *of_selected],
        )
        workspace.context.withhold(self.export_button.setVisible)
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

    def print_selected(self) -> None:
        chosen = tuple(self._listing.table.selected)
        write, save = partial(self._write, "pdf", chosen), partial(self._save, "pdf", chosen)
        self._printers.choose(write, save)

    def reprint(self) -> None:
        self.export_selected("pdf")

    def certify(self, *, on_printer: bool = False) -> None:
        workspace, scope, link = self._workspace, self._listing.scope, self._link
        part, units = scope.search.part, workspace.context.units
        try:
            batch = batch_shown(scope.search, scope.selected)
        except InputError as error:
            workspace.banner.error(error)
            return

        def gather(progress: Progress) -> "Certificate":
            from camqc.bench.abandoned import bring_in
            from camqc.history.batch import batch_certificate

            bring_in()
            link.history().sync()
            return batch_certificate(link.history(), batch, part, units, progress)

        self.bar.setValue(0)
        self._worker.run_with_progress(gather, partial(self._issue, on_printer=on_printer))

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

    def _issue(self, certificate: "Certificate", *, on_printer: bool) -> None:
        workspace = self._workspace

        def write(target: Target) -> None:
            doubt = f"It says: {certificate.headline}. {certificate.summary}" * (
                certificate.verdict is not Outcome.PASS
            )
            what = f"the certificate of batch {certificate.batch}"
            self._run(lambda _: (what, f"{doubt} {save_certificate(certificate, target)}".strip()), target)

        def save() -> None:
            name = f"{certificate.batch} certificate.pdf"
            if path := dialogs.file_to_save(workspace, "Save the certificate", name, "PDF (*.pdf)"):
                write(path)

        if on_printer:
            self._printers.choose(write, save)
        else:
            save()

    def _save(self, kind: str, chosen: Sequence[Entry] | None) -> None:
        name = self._listing.scope.search.part or "inspections"
        if chosen and len(chosen) == 1:
            name = f"{chosen[0].part} {chosen[0].label} {chosen[0].time_text[:10]}"
        kinds = f"{_KINDS[kind]} (*.{kind})"
        if path := dialogs.file_to_save(self._workspace, f"Save as {_KINDS[kind]}", f"{name}.{kind}", kinds):
            self._write(kind, chosen, path)

    def _write(self, kind: str, chosen: Sequence[Entry] | None, target: Target) -> None:
        search, units = self._listing.scope.search, self._workspace.context.units
        decimal_comma = dialogs.decimal_comma()

        def write(progress: Progress) -> tuple[str, str]:
            from camqc.history.export import export

            history = self._link.history()
            entries = history.entries(search) if chosen is None else chosen
            skipped: list[str] = []
            warning = export(
                history,
                entries,
                target,
                kind,
                units,
                decimal_comma=decimal_comma,
                skipped=skipped,
                progress=progress,
            )
            return count_text(len(entries) - len(skipped)), " ".join([*skipped, warning]).strip()

        self._run(write, target)

    def _run(self, write: Callable[[Progress], tuple[str, str]], target: Target) -> None:
        """`write` returns what it wrote, and a warning."""
        banner = self._workspace.banner
        self.bar.setValue(0)
        self._worker.run_with_progress(write, lambda done: confirm_output(banner, done[0], target, done[1]))

    def _show_progress(self, fraction: float) -> None:
        self.bar.setValue(round(1000 * fraction))

    def _enable(self) -> None:
        idle = not self.busy  # a second export would cancel the first
        is_found = self._listing.total > 0
        for actions, wanted in (
            (self._of_selected, self._listing.table.selected),
            ([*self._of_found, *self._of_batch], is_found),
        ):
            for action in actions:
                action.setEnabled(idle and bool(wanted))
        for control in (self.reprint_button, self.export_button):
            control.setEnabled(idle and is_found)
        for widget in (self.bar, self.stop_button):
            widget.setVisible(not idle)

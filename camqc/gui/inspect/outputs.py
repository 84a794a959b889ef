"""Saving what Inspect shows: the readings, a report, tables, the outline and pictures."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMenu, QPushButton

from camqc.gui.inspect.judge import Judge
from camqc.gui.inspect.pages import Pages
from camqc.gui.inspect.readings import inspections_of
from camqc.gui.kit import dialogs
from camqc.gui.kit.worker import run_to_end
from camqc.gui.workspace import Workspace


class Outputs(QObject):
    """Each writer is imported when it is used, which keeps them all off the start-up path."""

    def __init__(self, workspace: Workspace, judge: Judge, pages: Pages, opener: QPushButton) -> None:
        super().__init__(workspace)
        self._workspace, self._context, self._judge, self._pages = workspace, workspace.context, judge, pages
        command = workspace.command
        workspace.separate_commands()
        self._readings = command("Save readings…", self.save_readings, "Ctrl+S")
        self._need_a_verdict = [
            command("Report as PDF…", self.save_report, "Ctrl+P"),
            command("Curves as CSV…", self.save_curves),
            command("Checks as CSV…", self.save_checks),
            command("Outline as DXF…", self.save_outline),
            command("Checks as Q-DAS DFQ…", self.save_dfq),
        ]
        self._picture = command("This view as PNG…", self.save_picture)
        workspace.separate_commands()
        menu = QMenu(opener)
        menu.addActions([self._readings, *self._need_a_verdict, self._picture])
        opener.setMenu(menu)
        self._context.inspection_changed.connect(self._enable)
        self._enable()

    def save_readings(self) -> None:
        from camqc.files.readings import save_readings

        trace, readings = self._context.trace, self._judge.readings
        assert trace is not None

        def write(path: Path) -> None:
            save_readings(trace, path, decimal_comma=dialogs.decimal_comma())
            if readings is not None:
                readings.release_journal()

        self._save("readings", ".csv", write)

    def save_report(self) -> None:
        from camqc.reports.outputs import save_report

        inspections, units = inspections_of(self._judge.review), self._context.units
        self._save("report", ".pdf", lambda path: save_report(inspections, path, units))

    def save_curves(self) -> None:
        from camqc.reports.csv_tables import save_curves

        (shown,), units = inspections_of(self._judge.review, only_shown=True), self._context.units
        self._save(
            "curves",
            "-curves.csv",
            lambda path: save_curves(shown, path, units, decimal_comma=dialogs.decimal_comma()),
        )

    def save_checks(self) -> None:
        from camqc.reports.csv_tables import save_checks

        every, units = inspections_of(self._judge.review), self._context.units
        self._save(
            "checks",
            "-checks.csv",
            lambda path: save_checks(every, path, units, decimal_comma=dialogs.decimal_comma()),
        )

    def save_outline(self) -> None:
        from camqc.reports.dxf import save_dxf

        (shown,) = inspections_of(self._judge.review, only_shown=True)
        self._save("outline", ".dxf", lambda path: save_dxf(shown, path))

    def save_dfq(self) -> None:
        from camqc.reports.dfq import save_dfq

        inspections = inspections_of(self._judge.review)
        self._save("checks", ".dfq", lambda path: save_dfq(inspections, path))

    def save_picture(self) -> None:
        from camqc.gui.kit.plot_stack import picture_of, save_png

        picture = picture_of(self._pages.page)
        self._save("picture", f"-{self._pages.name.lower()}.png", lambda path: save_png(picture, path))

    def _enable(self) -> None:
        for action in (self._readings, self._picture):
            action.setEnabled(self._context.trace is not None)
        for action in self._need_a_verdict:
            action.setEnabled(self._context.inspection is not None)

    def _save(self, what: str, ending: str, write: Callable[[Path], object]) -> None:
        from camqc.files.names import file_stem

        assert self._context.trace is not None
        suffix, banner = ending.rpartition(".")[2], self._workspace.banner
        name = file_stem(self._context.trace.info) + ending
        path = dialogs.file_to_save(
            self._workspace, f"Save the {what}", name, f"{suffix.upper()} (*.{suffix})"
        )
        if path is None:
            return

        def confirm(_: object) -> None:
            show = {"Open it": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path))}
            banner.confirm(f"Saved the {what} as {path}.", show)

        run_to_end(self, lambda: write(path), confirm, banner.error)

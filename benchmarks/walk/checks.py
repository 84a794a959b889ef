"""What must hold after every step."""

import re
from contextlib import closing
from pathlib import Path

from pypdf import PdfReader
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QApplication, QDialog, QMenu, QWidget

from camqc.gui.window import MainWindow
from camqc.history.codec import to_document
from camqc.history.history import History
from camqc.history.search import Search
from camqc.reports.outputs import save_output


class Checks(QObject):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.faults: list[str] = []
        self.verdicts = 0  # that were held against a report
        self._report = folder.parent / "check.pdf"
        self._commands: dict[object, list[str]] = {}
        self._reported = self._found_stored = None
        self._heading = self._saved = ""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        shown = event.type() == QEvent.Type.Show and isinstance(watched, QWidget)
        if (
            shown
            and watched.windowType() == Qt.WindowType.Window
            and not isinstance(watched, MainWindow | QDialog)
        ):
            self.faults.append(f"a {type(watched).__name__} flashed up as a window of its own")
        return False

    def hear(self, _kind: object, _context: object, message: str) -> None:
        """Qt only warns when two commands claim one key, and then runs neither."""
        if "Ambiguous shortcut" in message:
            self.faults.append(message)

    def look(self, window: MainWindow) -> None:
        for name, workspace in window.workspaces.items():
            self._hold_commands(name, workspace)
            if workspace is not window.current and set(workspace.actions()) & set(window.bar.menu.actions()):
                self.faults.append(f"the keys of {name} still work, though it is not showing")
        if isinstance(menu := QApplication.activePopupWidget(), QMenu):
            self._hold_menu(menu, window)
        self._hold_verdict(window.workspaces["Inspect"])

    def _hold_menu(self, menu: QMenu, window: MainWindow) -> None:
        lab, current = window.workspaces.get("Lab"), window.current
        if menu is window.bar.menu:
            self._hold_commands(f"the menu of {type(current).__name__}", menu)
        elif lab is not None and menu in (lab.data_menu, lab.export_menu):
            self._hold_commands(
                f"{'Data' if menu is lab.data_menu else 'Export'} of {type(lab.page).__name__}", menu
            )

    def _hold_commands(self, place: str, owner: QWidget) -> None:
        now = [each.text() for each in owner.actions()]
        if lost := set(self._commands.setdefault(place, now)) - set(now):
            self.faults.append(f"{place} has lost {sorted(lost)}")

    def _hold_verdict(self, inspect) -> None:
        """The word on the tile, against the first verdict in a PDF of what the Report command would save."""
        panel, record = inspect.verdict, inspect.judge.shown.record
        can_report = next(each for each in inspect.actions() if each.text() == "Report as PDF…").isEnabled()
        if panel.tile.outcome is None:
            if can_report and "earlier readings" not in panel.tile.caption:
                self.faults.append(f'a report is offered while the tile says "{panel.tile.word}"')
            return
        if not can_report:
            self.faults.append(f"the tile says {panel.tile.word}, and there is no report of it")
            return
        marks = {place.mark for place in inspect.view.row.places}
        if panel.tile.word == "PASS" and not record.whole and marks - {"pass", "measured, not judged"}:
            self.faults.append(f"the tile says PASS, and the row of lobes {sorted(marks)}")
        if record is not self._reported:
            save_output("report", [record], self._report)
            self._reported, self._heading, self.verdicts = record, _heading(self._report), self.verdicts + 1
        headings = {self._heading}
        if (said := inspect.banner.text()) != self._saved and inspect.isVisible():
            self._saved = said
            if saved := re.fullmatch(r"Saved the report.* as (.*\.pdf)\.", said):
                headings.add(_heading(Path(saved[1])))
        if headings != {panel.tile.word}:
            self.faults.append(f"the tile says {panel.tile.word}, and the report {headings}")
        says_stored = panel.stored.isVisibleTo(panel) and panel.stored.text() == "Stored in History"
        if says_stored and record is not self._found_stored:
            self._found_stored = record
            with closing(History()) as history:
                history.collect()
                stored = [
                    each.verdict.upper() for each in history.entries(Search(ids=(to_document(record).id,)))
                ]
            if stored != [panel.tile.word]:
                self.faults.append(f"the tile says {panel.tile.word} and stored, and History has {stored}")


def _heading(report: Path) -> str:
    return re.search("PASS|FAIL|INCONCLUSIVE", PdfReader(report).pages[0].extract_text())[0]

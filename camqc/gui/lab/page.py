"""What every page of the Lab has: a few sentences, ways to take the user's data, and exports."""

from collections.abc import Callable
from typing import Any, cast

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from camqc.files.atomic import write_atomically
from camqc.files.spreadsheet import csv_text, marked_for_excel
from camqc.gui.context import Context
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.layout import GAP, column
from camqc.gui.kit.plot_stack import save_png
from camqc.gui.kit.text import Label, plain_caption
from camqc.gui.lab.picture import captioned_picture
from camqc.lab.tables import Rows


class Page(QWidget):
    """Built on its first visit. A page sets `intro` and `file_stem`, and fills `body`."""

    intro = ""
    file_stem = ""  # of the names suggested for its exports

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__()
        self.context, self.banner = context, banner
        self.data_actions: list[QAction] = []
        self.export_actions: list[QAction] = []
        self.intro_label = Label(self.intro, wrap=True)
        self.intro_label.setContentsMargins(4, 0, 4, 0)
        self.body = column(self.intro_label, spacing=GAP)
        self.setLayout(self.body)
        self.offer_export("Table as CSV…", self.export_table)
        self.offer_export("Figure as PNG…", self.export_figure)

    def table(self) -> Rows:
        """Headings, then rows. Raises InputError while there is nothing to export."""
        raise NotImplementedError

    def figure(self) -> QWidget:
        """The widget whose picture is exported."""
        raise NotImplementedError

    def caption(self) -> str:
        """What the figure shows, for under its picture. May raise InputError, as `table` does."""
        raise NotImplementedError

    def may_close(self) -> bool:
        """The place to ask about unsaved work."""
        return True

    def shut_down(self) -> None:
        """The window is closing."""

    def visit(self, name: str) -> "Page":
        """Shows another page of the Lab and returns it, so that this one can hand it data."""
        lab: Any = self.parent().parent()  # type: ignore[union-attr]
        return cast(Page, lab.visit(name))

    def offer_data(self, text: str, run: Callable[[], object]) -> QAction:
        """Adds an entry to the Data menu. The first one answers to Ctrl+O."""
        self.data_actions.append(self._action(text, run))
        return self.data_actions[-1]

    def offer_export(self, text: str, run: Callable[[], object]) -> QAction:
        self.export_actions.append(self._action(text, run))
        return self.export_actions[-1]

    def export_table(self) -> None:
        self.export_rows(self.table(), self.file_stem)

    def export_rows(self, rows: Rows, file_stem: str) -> None:
        if path := dialogs.file_to_save(self, "Export the table", f"{file_stem}.csv", "CSV (*.csv)"):
            text = csv_text(rows, decimal_comma=dialogs.decimal_comma())
            write_atomically(path, marked_for_excel(text))
            self.banner.confirm(f"Saved {path}.")

    def export_figure(self) -> None:
        caption = self.caption()
        if path := dialogs.file_to_save(self, "Save the figure", f"{self.file_stem}.png", "Pictures (*.png)"):
            save_png(captioned_picture(self.figure(), caption), path)
            self.banner.confirm(f"Saved {path}.")

    def _action(self, text: str, run: Callable[[], object]) -> QAction:
        action = QAction(plain_caption(text), self)
        action.triggered.connect(lambda: run())
        return action


def may_drop(parent: QWidget, what: str, save: Callable[[], object]) -> bool:
    """Asks about unsaved work. `save` returns something true once it has saved it."""
    answer = dialogs.ask(parent, f"Save {what}?", "They will be lost otherwise.", "Save", "Discard")
    return answer == "Discard" or (answer == "Save" and bool(save()))

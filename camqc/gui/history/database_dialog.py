"""Choosing the shared database."""

import os
from contextlib import suppress
from dataclasses import replace

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from camqc.errors import HistoryError
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, PADDING, STRETCH, captioned, column, row
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.history.search import count_text
from camqc.history.server import EXAMPLE, VARIABLE, Server, choose_server, chosen_server
from camqc.places import data_folder


class DatabaseDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Shared database")
        self.url = QLineEdit(placeholderText=EXAMPLE)
        self.url.setMinimumWidth(520)
        self.password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.banner = Banner()
        self.test_button = button("Test", self.test)
        self.save_button = button("Save", self.save, "primary")
        self.save_button.setDefault(True)
        about = Label(
            f"This bench keeps its inspections in {data_folder()}. To share history between benches, "
            "give each the URL of one PostgreSQL database. All that this bench has stored is then sent "
            "there too. Leave the URL empty to stop sharing.",
            wrap=True,
        )
        content = column(
            about,
            captioned("URL", self.url),
            captioned("Password", self.password),
            self.banner,
            STRETCH,
            row(self.test_button, STRETCH, button("Cancel", self.reject), self.save_button),
            spacing=GAP,
        )
        content.setContentsMargins(*[PADDING + 4] * 4)
        self.setLayout(content)
        self.setMinimumHeight(self.sizeHint().height() + 5 * self.fontMetrics().height())  # for the banner
        self._worker = Worker(self, self.banner.error)
        self._length = 0
        self._url_in_keyring: str | None = None
        self.url.textChanged.connect(self._show_whether_kept)
        self.url.textChanged.connect(self._hide_pasted_password)
        self.url.editingFinished.connect(self._hide_password)
        self._show_setting()

    def test(self) -> None:
        def connect() -> int:
            from camqc.history.history import try_server

            return try_server(server)

        try:
            server = self._typed_server()
        except HistoryError as error:
            self.banner.error(error)
            return
        self.banner.inform(f"Trying {server.name}…")
        self._worker.run(
            connect, lambda count: self.banner.confirm(f"It answers, and holds {count_text(count)}.")
        )

    def save(self) -> None:
        try:
            server = self._typed_server() if self.url.text().strip() else None
        except HistoryError as error:
            self.banner.error(error)
        else:
            self._worker.run(lambda: choose_server(server), lambda _: self.accept())

    def _typed_server(self) -> Server:
        self._hide_password()
        server = replace(Server.from_url(self.url.text()), password=self.password.text())
        return replace(server, in_keyring=not server.password and server.url == self._url_in_keyring)

    def _show_whether_kept(self) -> None:
        is_kept = self._url_in_keyring == self.url.text().strip()
        self.password.setPlaceholderText("Kept in the system's keyring" if is_kept else "")

    def _show_setting(self) -> None:
        try:
            if server := chosen_server():
                self._url_in_keyring = server.url if server.in_keyring else None
                self.url.setText(server.url)
                self.password.setText(server.password)
        except HistoryError as error:
            self.banner.error(error)
        if os.environ.get(VARIABLE, "").strip():
            self.banner.inform(f"{VARIABLE} sets the database on this bench. Change it there, and restart.")
            for control in (self.url, self.password, self.save_button):
                control.setEnabled(False)

    def _hide_pasted_password(self, text: str) -> None:
        # Not at each key, which would take a password away before it is whole.
        pasted, self._length = len(text) - self._length != 1, len(text)
        if pasted:
            self._hide_password()

    def _hide_password(self) -> None:
        """One that comes inside the URL moves to its own field."""
        with suppress(HistoryError):
            if (server := Server.from_url(self.url.text())).password:
                self.password.setText(server.password)
                self.url.setText(server.url)

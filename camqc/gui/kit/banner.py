"""A message that says what happened and what to do next, without a dialog."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy

from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import row, set_tab_order
from camqc.gui.kit.text import Label, restyle

Offers = Mapping[str, Callable[[], object]]

_LONGEST_MESSAGE = 700  # one that quotes a runaway line of a file must not push the window off the screen


class Banner(QFrame):
    """Hidden until it has something to say. `offers` become buttons, and choosing one clears it."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.offers: dict[str, QPushButton] = {}
        self._symbol = Label(role="heading")
        self._message = Label(wrap=True)
        self._message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._message.setMinimumWidth(1)
        self._dismiss = dismiss = button("✕", self.clear, "quiet", "Dismiss")
        dismiss.setAccessibleName("Dismiss")
        self._row = row(self._symbol, self._message, dismiss, spacing=8)
        self._row.setStretch(1, 1)
        self._row.setContentsMargins(12, 5, 5, 5)
        self.setLayout(self._row)
        self.hide()

    def text(self) -> str:
        return self._message.text()

    def inform(self, message: str, offers: Offers | None = None) -> None:
        self._say("accent", "i", message, offers)

    def confirm(self, message: str, offers: Offers | None = None) -> None:
        self._say("pass", "✓", message, offers)

    def confirm_saved(self, what: str, path: Path) -> None:
        offer = {"Open it": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path))}
        self.confirm(f"Saved {what} as {path}.", offer)

    def warn(self, message: str, offers: Offers | None = None) -> None:
        self._say("inconclusive", "!", message, offers)

    def error(self, message: str | Exception, offers: Offers | None = None) -> None:
        self._say("fail", "✗", str(message), offers)

    def take_focus(self) -> None:
        if self.isVisible():
            next(iter(self.offers.values()), self._dismiss).setFocus(Qt.FocusReason.TabFocusReason)

    def clear(self) -> None:
        self.hide()
        self._message.clear()
        for offer in self.offers.values():
            offer.hide()
            offer.deleteLater()
        self.offers = {}

    def _say(self, tone: str, symbol: str, message: str, offers: Offers | None) -> None:
        self.clear()
        restyle(self, tone=tone)
        self._symbol.setText(symbol)
        self._symbol.set_tone(tone)
        if len(message) > _LONGEST_MESSAGE:
            message = f"{message[: _LONGEST_MESSAGE // 2]} … {message[-_LONGEST_MESSAGE // 2 :]}"
        self._message.setText(message)
        for text, run in (offers or {}).items():
            self.offers[text] = button(text, partial(self._take_up, run))
            self._row.insertWidget(self._row.count() - 1, self.offers[text])
        set_tab_order(self._dismiss, *self.offers.values())
        self.show()

    def _take_up(self, run: Callable[[], object]) -> None:
        self.clear()
        run()

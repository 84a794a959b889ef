"""Light or dark, following the system unless the user chooses."""

from functools import cache

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from camqc.gui.stylesheet import style_sheet
from camqc.reports.figures.colours import DARK, LIGHT, Colours

MODES = ("system", "light", "dark")

_Role = QPalette.ColorRole
_PALETTE = {
    "window": (_Role.Window,),
    "surface": (_Role.Base, _Role.ToolTipBase, _Role.Light),
    "raised": (_Role.Button, _Role.AlternateBase, _Role.Midlight),
    "border": (_Role.Mid, _Role.Dark),
    "text": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText, _Role.HighlightedText),
    "muted": (_Role.PlaceholderText,),
    "accent": (_Role.Accent, _Role.Link),
    "selection": (_Role.Highlight,),
}


class Theme(QObject):
    changed = Signal()

    def __init__(self, app: QApplication) -> None:
        super().__init__(app)
        self._app = app
        self.mode = "system"
        self.colours = self._wanted()
        app.setStyle("Fusion")  # the one style that takes a palette the same way everywhere
        app.styleHints().colorSchemeChanged.connect(self._follow)
        self._apply()

    def set_mode(self, mode: str) -> None:
        self.mode = mode if mode in MODES else "system"
        self._follow()

    def _wanted(self) -> Colours:
        system_is_dark = self._app.styleHints().colorScheme() == Qt.ColorScheme.Dark
        return DARK if self.mode == "dark" or (self.mode == "system" and system_is_dark) else LIGHT

    def _follow(self) -> None:
        if (wanted := self._wanted()) is not self.colours:
            self.colours = wanted
            self._apply()
            self.changed.emit()

    def _apply(self) -> None:
        palette = QPalette(QColor(self.colours.raised), QColor(self.colours.window))
        for name, roles in _PALETTE.items():
            for role in roles:
                palette.setColor(role, self.colours.of(name))
        for role in _PALETTE["text"]:
            palette.setColor(QPalette.ColorGroup.Disabled, role, self.colours.of("disabled"))
        self._app.setPalette(palette)
        self._app.setStyleSheet(style_sheet(self.colours))


@cache
def theme() -> Theme:
    """The application's one theme, applied when it is first asked for."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    return Theme(app)


def colour(role: str | int, alpha: float = 1.0) -> QColor:
    """Ask when painting, so that a change of theme needs only a repaint."""
    found = QColor(theme().colours.of(role))
    found.setAlphaF(alpha)
    return found

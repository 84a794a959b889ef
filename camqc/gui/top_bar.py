"""The bar across the top of the window: workspaces, units and the menu."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon, QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QLabel, QMenu, QTabBar

from camqc.bundled import resource
from camqc.gui.context import Context
from camqc.gui.kit.controls import Choice, button, fill_menu
from camqc.gui.kit.layout import STRETCH, row
from camqc.gui.kit.text import Label
from camqc.gui.theme import theme
from camqc.version import __version__

_THEMES = {"system": "Theme as the system", "light": "Light theme", "dark": "Dark theme"}


class TopBar(QFrame):
    def __init__(self, context: Context, names: list[str], commands: list[QAction]) -> None:
        super().__init__()
        self.setProperty("role", "bar")
        self._context, self._names = context, names
        logo = QLabel()
        logo.setPixmap(QIcon(str(resource("icons", "camqc.svg"))).pixmap(24, 24))
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setProperty("role", "heading")
        self.tabs.setAccessibleName("Workspaces")
        for index, name in enumerate(names):
            self.tabs.addTab(name)
            self.tabs.setTabToolTip(index, f"Ctrl+{index + 1}")
            QShortcut(QKeySequence(f"Ctrl+{index + 1}"), self, partial(context.visit, name))
        self.tabs.currentChanged.connect(lambda index: context.visit(names[index]))
        self.length = Choice({"mm": "mm", "in": "inch"})
        self.length.setAccessibleName("Unit of length")
        self.per = Choice({"deg": "per degree", "rad": "per radian", "s": "per second"})
        self.per.setAccessibleName("Velocity and acceleration are")
        for choice in (self.length, self.per):
            choice.chosen.connect(self._choose_units)
        context.units_changed.connect(self._show_units)
        self._show_units()
        self.menu = QMenu(self)
        self.menu.addSeparator()
        self.menu.addActions(commands)
        self.menu.addSeparator()
        self._themes = {
            mode: self.menu.addAction(caption, partial(self.choose_theme, mode))
            for mode, caption in _THEMES.items()
        }
        self.menu.addSeparator()
        self.menu.addAction(f"camqc {__version__}").setEnabled(False)
        self.menu.addAction("Quit\tCtrl+Q", self._quit)
        self._own_entries = self.menu.actions()
        self.menu.aboutToShow.connect(self._tick_theme)
        opener = button("☰  Menu", look="quiet", tip="F10")
        opener.setMenu(self.menu)
        QShortcut(QKeySequence("F10"), self, opener.showMenu)
        QShortcut(QKeySequence("Ctrl+Q"), self, self._quit)
        layout = row(logo, Label("camqc", "heading"))
        layout.addSpacing(22)
        layout.addWidget(self.tabs, alignment=Qt.AlignmentFlag.AlignBottom)
        self.mode = Label("Operator mode", "strong")
        self.mode.setContentsMargins(0, 0, 18, 0)
        self.mode.hide()
        context.withhold(self.mode.setHidden)
        layout.addLayout(row(STRETCH, self.mode, Label("Units", "muted"), self.length, self.per, opener), 1)
        layout.setContentsMargins(14, 0, 10, 0)
        self.setLayout(layout)

    def show_current(self, name: str, commands: list[QAction]) -> None:
        # Now, and not as it opens: their keys work for as long as they are in it.
        fill_menu(self.menu, [*commands, *self._own_entries])
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(self._names.index(name))
        self.tabs.blockSignals(False)

    def choose_theme(self, mode: str) -> None:
        self._context.settings.set("window.theme", mode)
        theme().set_mode(mode)

    def _choose_units(self) -> None:
        self._context.set_units(self.length.value(), self.per.value())

    def _show_units(self) -> None:
        units = self._context.units
        self.length.set_value(units.length)
        self.per.set_value(units.per)
        self.per.setToolTip(f"Per second is at the part's speed, {units.speed_rpm:g} rpm")

    def _tick_theme(self) -> None:
        for mode, action in self._themes.items():
            action.setCheckable(True)
            action.setChecked(mode == theme().mode)

    def _quit(self) -> None:
        self.window().close()

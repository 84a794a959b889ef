"""The Lab's tabs, its Data and Export menus, and large type."""

from importlib import import_module
from typing import cast

from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QStackedWidget, QTabBar

from camqc.gui.context import Context
from camqc.gui.kit.controls import button, fill_menu
from camqc.gui.kit.layout import STRETCH, row
from camqc.gui.lab.page import Page
from camqc.gui.stylesheet import set_large_type
from camqc.gui.workspace import Workspace

# Each is imported and built on its first visit.
PAGES = {
    "Worksheet": ("worksheet", "WorksheetPage"),
    "Noise and step": ("noise", "NoisePage"),
    "Step study": ("study", "StudyPage"),
    "Older methods": ("older", "OlderPage"),
    "Tracks": ("tracks", "TracksPage"),
    "Rigid body": ("rigid", "BodyPage"),
    "Linkages": ("linkage", "LinkagePage"),
}


class LabWorkspace(Workspace):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.pages: dict[str, Page] = {}
        self.tabs = QTabBar()
        self.tabs.setAccessibleName("Pages")
        for name in PAGES:
            self.tabs.addTab(name)
        self.data_menu, self.export_menu = QMenu(self), QMenu(self)
        self.large_type = button("Large type", tip="For a projector (Ctrl+L)")
        self.large_type.setCheckable(True)
        self.large_type.toggled.connect(self._set_large_type)
        self._stack = QStackedWidget()
        menus = _opener("Data", self.data_menu), _opener("Export", self.export_menu)
        self.body.insertLayout(0, row(self.tabs, STRETCH, *menus, self.large_type))
        self.body.addWidget(self._stack, 1)
        self.body.setContentsMargins(10, 6, 10, 10)

        self.command("Open your own data…", lambda: self.page.data_actions[0].trigger(), "Ctrl+O")
        self.command("Export the table…", lambda: self.page.export_table(), "Ctrl+E")
        self.command("Save the figure…", lambda: self.page.export_figure(), "Ctrl+Shift+E")
        self.command("Large type", self.large_type.toggle, "Ctrl+L")
        self.command("Next page", lambda: self._turn(1), "Ctrl+PgDown")
        self.command("Previous page", lambda: self._turn(-1), "Ctrl+PgUp")

        self.large_type.setChecked(context.settings.get("lab.large_type", False))
        last = context.settings.get("lab.page", "")
        self.visit(last if last in PAGES else next(iter(PAGES)))
        self.tabs.currentChanged.connect(self._tab_chosen)

    @property
    def page(self) -> Page:
        return cast(Page, self._stack.currentWidget())

    def visit(self, name: str) -> Page:
        self.banner.clear()
        if name not in self.pages:
            module, kind = PAGES[name]
            page = getattr(import_module(f"camqc.gui.lab.{module}.page"), kind)(self.context, self.banner)
            self.pages[name] = page
            self._stack.addWidget(page)
        self._stack.setCurrentWidget(self.pages[name])
        for page in self.pages.values():  # or the largest hidden page would set the window's least size
            policy = QSizePolicy.Policy.Preferred if page is self.page else QSizePolicy.Policy.Ignored
            page.setSizePolicy(policy, policy)
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(list(PAGES).index(name))
        self.tabs.blockSignals(False)
        self.context.settings.set("lab.page", name)
        fill_menu(self.data_menu, self.page.data_actions)
        fill_menu(self.export_menu, self.page.export_actions)
        return self.page

    def activated(self) -> None:
        self.page.setFocus()

    def may_close(self) -> bool:
        return all(page.may_close() for page in self.pages.values())

    def shut_down(self) -> None:
        for page in self.pages.values():
            page.shut_down()

    def _tab_chosen(self, index: int) -> None:
        page = self.visit(list(PAGES)[index])
        if not self.tabs.hasFocus():  # the arrow keys are walking along the tabs
            page.setFocus()

    def _turn(self, by: int) -> None:
        self._tab_chosen((self.tabs.currentIndex() + by) % len(PAGES))

    def _set_large_type(self, large: bool) -> None:
        self.context.settings.set("lab.large_type", large)
        set_large_type(self, large)


def _opener(text: str, menu: QMenu) -> QPushButton:
    opener = button(f"{text} ▾")
    opener.setMenu(menu)
    return opener

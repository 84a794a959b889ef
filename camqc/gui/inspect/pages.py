"""The middle of Inspect: the curves, and tabs for the detail."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from camqc.gui.context import Context
from camqc.gui.inspect.curves_page import CurvesPage
from camqc.gui.inspect.errors_page import ErrorsPage
from camqc.gui.inspect.lobe_page import LobePage
from camqc.gui.inspect.page import Page
from camqc.gui.inspect.review import Review
from camqc.gui.inspect.setup_page import SetupPage
from camqc.gui.inspect.shape_page import ShapePage
from camqc.gui.inspect.waviness_page import WavinessPage
from camqc.gui.kit.layout import STRETCH, column, is_narrow, row, rule
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import restyle
from camqc.gui.kit.worker import Failed
from camqc.gui.theme import theme
from camqc.inspection.result import Check
from camqc.parts.tolerance import CheckKind

# Each tab, and the part of a Review without which it has nothing to show.
_NEEDS = {
    "Curves": "angle_deg",
    "Errors": "inspection",
    "Waviness": "inspection",
    "Shape": "part",
    "Lobe": "trace",
    "Set-up": "trace",
}
_NAMES = list(_NEEDS)


class Pages(QWidget):
    cursor_moved = Signal(object)
    eccentricity_chosen = Signal(bool)

    def __init__(self, context: Context, failed: Failed, opener: QWidget, saver: QWidget) -> None:
        super().__init__()
        self._context, self._failed, self._opener = context, failed, opener
        self._review = Review()
        self._built: dict[str, Page] = {}
        self._drawn: set[str] = set()
        self.tabs = QTabBar()
        self.tabs.setAccessibleName("Views of the readings")
        for index, name in enumerate(_NAMES):
            self.tabs.addTab(name)
            self.tabs.setTabToolTip(index, f"Alt+{index + 1}")
            QShortcut(QKeySequence(f"Alt+{index + 1}"), self, partial(self.visit, name))
        self.tabs.currentChanged.connect(self._draw)
        self._stack = QStackedWidget()
        head = column(row(self.tabs, STRETCH, opener, saver, spacing=0), rule(), spacing=0)
        self.setLayout(column(head, self._stack))
        context.units_changed.connect(self._draw_afresh)
        theme().changed.connect(self._draw_afresh)

    @property
    def name(self) -> str:
        return _NAMES[self.tabs.currentIndex()]

    @property
    def page(self) -> Page:
        return self._built[self.name]

    @property
    def plots(self) -> PlotStack | None:
        """The main plots of the page that is showing."""
        return getattr(self._built.get(self.name), "plots", None)

    def show_review(self, review: Review) -> None:
        self._review = review
        self.tabs.blockSignals(True)
        if getattr(review, _NEEDS[self.name]) is None:
            self.tabs.setCurrentIndex(0)
        for index, needed in enumerate(_NEEDS.values()):
            self.tabs.setTabEnabled(index, getattr(review, needed) is not None)
        self.tabs.blockSignals(False)
        self._draw_afresh()

    def visit(self, name: str) -> Any:
        """Brings a page forward, if it has anything to show, and returns the page that is showing."""
        if self.tabs.isTabEnabled(_NAMES.index(name)):
            self.tabs.setCurrentIndex(_NAMES.index(name))
        return self._stack.currentWidget()

    def go_to_check(self, check: Check) -> None:
        if check.kind is CheckKind.WAVINESS:
            self.visit("Waviness").plots.zoom_to(check.order_upr or 0, 60)
        elif check.kind is CheckKind.TIMING:
            self.visit("Set-up")
        elif check.angle_deg is not None:
            if check.kind is CheckKind.LIFT_CHANGE:
                self.visit("Errors")
            self.go_to_angle(check.angle_deg)

    def go_to_angle(self, angle_deg: float) -> None:
        self.visit("Errors" if self.name == "Errors" else "Curves").plots.zoom_to(angle_deg)

    def reset_zoom(self) -> None:
        for page in self._built.values():
            if isinstance(page, CurvesPage | ErrorsPage):
                page.plots.reset_view()
                page.plots.set_cursor(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._opener.setVisible(not is_narrow(self))  # it is in the menu too
        restyle(self.tabs, look="tight" if is_narrow(self) else "")
        self.tabs.setIconSize(self.tabs.iconSize())  # makes Qt measure the tabs again

    def _draw_afresh(self) -> None:
        self._drawn.clear()
        self._draw()

    def _draw(self) -> None:
        name = self.name
        if name not in self._built:
            self._built[name] = self._build(name)
            self._stack.addWidget(self._built[name])
        page = self._built[name]
        self._stack.setCurrentWidget(page)
        if name not in self._drawn:
            self._drawn.add(name)
            page.draw(self._review, self._context.units)
            if self.plots is not None and self.plots.cursor_x is not None:
                self.plots.set_cursor(self.plots.cursor_x)

    def _build(self, name: str) -> Page:
        if name == "Set-up":
            setup = SetupPage()
            setup.eccentricity_chosen.connect(self.eccentricity_chosen)
            return setup
        if name == "Lobe":
            return LobePage(self._context.settings, self._failed)
        if name == "Waviness":
            return WavinessPage()
        kinds: dict[str, type[CurvesPage | ErrorsPage | ShapePage]] = {
            "Curves": CurvesPage,
            "Errors": ErrorsPage,
            "Shape": ShapePage,
        }
        page = kinds[name]()
        page.plots.cursor_moved.connect(self.cursor_moved)
        return page

"""The row of tabs. Each is built when it is first shown, and drawn only while it shows."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from camqc.gui.context import Context
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tabs.curves import CurvesTab
from camqc.gui.inspect.tabs.errors import ErrorsTab
from camqc.gui.inspect.tabs.lobe import LobeTab
from camqc.gui.inspect.tabs.setup import SetupTab
from camqc.gui.inspect.tabs.shape import ShapeTab
from camqc.gui.inspect.tabs.waviness import WavinessTab
from camqc.gui.kit.layout import STRETCH, column, is_narrow, row, rule
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import restyle
from camqc.gui.kit.worker import Failed
from camqc.gui.theme import theme
from camqc.inspection.result import Check
from camqc.parts.tolerance import CheckKind

Tab = CurvesTab | ErrorsTab | WavinessTab | ShapeTab | LobeTab | SetupTab

# Each tab, and the field of Curves without which it has nothing to show.
_NEEDS = {
    "Curves": "angle_deg",
    "Errors": "inspection",
    "Waviness": "inspection",
    "Shape": "part",
    "Lobe": "trace",
    "Set-up": "trace",
}
_NAMES = list(_NEEDS)


class Tabs(QWidget):
    cursor_moved = Signal(object)
    eccentricity_chosen = Signal(bool)

    def __init__(self, context: Context, failed: Failed, opener: QWidget, saver: QWidget) -> None:
        super().__init__()
        self._context, self._failed, self._opener = context, failed, opener
        self._shown = Shown()
        self._built: dict[str, Tab] = {}
        self._drawn: set[str] = set()
        self.bar = QTabBar()
        self.bar.setAccessibleName("Views of the readings")
        for index, name in enumerate(_NAMES):
            self.bar.addTab(name)
            self.bar.setTabToolTip(index, f"Alt+{index + 1}")
            QShortcut(QKeySequence(f"Alt+{index + 1}"), self, partial(self.visit, name))
        self.bar.currentChanged.connect(self._draw_current)
        self._stack = QStackedWidget()
        head = column(row(self.bar, STRETCH, opener, saver, spacing=0), rule(), spacing=0)
        self.setLayout(column(head, self._stack))
        context.units_changed.connect(self._draw_afresh)
        theme().changed.connect(self._draw_afresh)

    @property
    def name(self) -> str:
        return _NAMES[self.bar.currentIndex()]

    @property
    def current(self) -> Tab:
        return self._built[self.name]

    @property
    def plots(self) -> PlotStack | None:
        """The main plots of the tab that is showing."""
        return getattr(self._built.get(self.name), "plots", None)

    def draw(self, shown: Shown) -> None:
        self._shown = shown
        self.bar.blockSignals(True)
        if getattr(shown.curves, _NEEDS[self.name]) is None:
            self.bar.setCurrentIndex(0)
        for index, needed in enumerate(_NEEDS.values()):
            self.bar.setTabEnabled(index, getattr(shown.curves, needed) is not None)
        self.bar.blockSignals(False)
        self._draw_afresh()

    def visit(self, name: str) -> Any:
        """Brings a tab forward, if it has anything to show, and returns the tab that is showing."""
        if self.bar.isTabEnabled(_NAMES.index(name)):
            self.bar.setCurrentIndex(_NAMES.index(name))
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
        for tab in self._built.values():
            if isinstance(tab, CurvesTab | ErrorsTab):
                tab.plots.reset_view()
                tab.plots.set_cursor(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._opener.setVisible(not is_narrow(self))  # it is in the menu too
        restyle(self.bar, look="tight" if is_narrow(self) else "")
        self.bar.setIconSize(self.bar.iconSize())  # makes Qt measure the tabs again

    def _draw_afresh(self) -> None:
        self._drawn.clear()
        self._draw_current()

    def _draw_current(self) -> None:
        name = self.name
        if name not in self._built:
            self._built[name] = self._build(name)
            self._stack.addWidget(self._built[name])
        tab = self._built[name]
        self._stack.setCurrentWidget(tab)
        if name not in self._drawn:
            self._drawn.add(name)
            tab.draw(self._shown, self._context.units)
            if self.plots is not None and self.plots.cursor_x is not None:
                self.plots.set_cursor(self.plots.cursor_x)

    def _build(self, name: str) -> Tab:
        if name == "Set-up":
            setup = SetupTab()
            setup.eccentricity_chosen.connect(self.eccentricity_chosen)
            return setup
        if name == "Lobe":
            return LobeTab(self._context.settings, self._failed)
        if name == "Waviness":
            return WavinessTab()
        tab = CurvesTab() if name == "Curves" else ErrorsTab() if name == "Errors" else ShapeTab()
        tab.plots.cursor_moved.connect(self.cursor_moved)
        return tab

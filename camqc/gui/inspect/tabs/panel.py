"""The row of tabs. Each is built when it is first shown, and drawn only while it shows."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from camqc.analysis.card_request import CardRequest
from camqc.gui.context import Context
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tabs.curves import CurvesTab
from camqc.gui.inspect.tabs.errors import ErrorsTab
from camqc.gui.inspect.tabs.journal import JournalTab
from camqc.gui.inspect.tabs.lobe import LobeTab
from camqc.gui.inspect.tabs.overlay import OverlayTab
from camqc.gui.inspect.tabs.service import ServiceTab
from camqc.gui.inspect.tabs.setup import SetupTab
from camqc.gui.inspect.tabs.shape import ShapeTab
from camqc.gui.inspect.tabs.waviness import WavinessTab
from camqc.gui.kit.layout import STRETCH, column, is_narrow, row, rule
from camqc.gui.kit.plot_stack import PICTURE_WARNING, PlotStack
from camqc.gui.kit.text import restyle
from camqc.gui.kit.worker import Failed
from camqc.gui.theme import theme
from camqc.inspection.result import Check
from camqc.parts.part import Part
from camqc.parts.shaft import Shaft
from camqc.parts.tolerance import CheckKind

Tab = (
    CurvesTab | JournalTab | ErrorsTab | WavinessTab | ShapeTab | LobeTab | SetupTab | OverlayTab | ServiceTab
)

_ON_THE_CURVE = (CheckKind.LIFT, CheckKind.LIFT_CHANGE, CheckKind.VELOCITY, CheckKind.ACCELERATION)
_OF_TIMING = (
    CheckKind.DURATION,
    CheckKind.LOBE_ANGLE,
    CheckKind.SEPARATION,
    CheckKind.CENTRELINE,
    CheckKind.OPENING,
    CheckKind.CLOSING,
)


def _has_errors(shown: Shown) -> bool:
    if (inspection := shown.curves.inspection) is None or shown.curves.is_card:
        return False
    return not shown.is_journal or any(check.kind in _ON_THE_CURVE for check in inspection.checks)


def _is_in_service(part: Part | None) -> bool:
    return bool(part and (part.service or part.valve))


# Each tab, and whether it has anything to show.
_NEEDS: dict[str, Callable[[Shown], bool]] = {
    "Curves": lambda _: True,
    "Errors": _has_errors,
    "Waviness": lambda shown: shown.curves.inspection is not None and not shown.curves.is_card,
    "Shape": lambda shown: shown.curves.theory is not None and not shown.is_journal,
    "Lobe": lambda shown: bool(shown.curves.trace or (shown.places and shown.workpiece)),
    "Set-up": lambda shown: shown.curves.trace is not None,
    "Overlay": lambda shown: bool(shown.places and shown.workpiece),
    "Service": lambda shown: _is_in_service(shown.curves.part),
}
_NAMES = list(_NEEDS)
_HIDDEN_UNLESS_NEEDED = ("Overlay", "Service")


class Tabs(QWidget):
    cursor_moved = Signal(object)
    eccentricity_chosen = Signal(bool)
    probe_stated = Signal(object)

    def __init__(self, context: Context, failed: Failed, opener: QWidget, saver: QWidget) -> None:
        super().__init__()
        self._context, self._failed, self._opener = context, failed, opener
        self._shown, self._wanted = Shown(), _NAMES[0]
        self._built: dict[str, Tab] = {}
        self._drawn: set[str] = set()
        self.bar = QTabBar()
        self.bar.setAccessibleName("Views of the readings")
        for index, name in enumerate(_NAMES):
            self.bar.addTab(name)
            QShortcut(QKeySequence(f"Alt+{index + 1}"), self, partial(self._visit_place, index))
        for name in _HIDDEN_UNLESS_NEEDED:
            self.bar.setTabVisible(_NAMES.index(name), False)
        self.bar.currentChanged.connect(self._take_wish)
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
        return self._built[self._page]

    @property
    def plots(self) -> PlotStack | None:
        """The main plots of the tab that is showing."""
        return getattr(self._built.get(self._page), "plots", None)

    @property
    def _showing(self) -> list[str]:
        return [name for index, name in enumerate(_NAMES) if self.bar.isTabVisible(index)]

    @property
    def _page(self) -> str:
        return "Journal" if self.name == "Curves" and self._shown.is_journal else self.name

    def draw(self, shown: Shown) -> None:
        """On the way along a shaft, the tab that was wanted comes back with the next lobe that has it."""
        self._shown = shown
        warnings = ["SIMULATED."] * shown.info.simulated + (shown.record.departures if shown.record else [])
        self.setProperty(PICTURE_WARNING, " ".join(warnings))
        usable = {name: has_content(shown) for name, has_content in _NEEDS.items()}
        wanted = self._wanted if shown.places else self.name
        self.bar.blockSignals(True)
        # A tab that came and went with each journal would make the others jump about.
        parts = shown.part.parts.values() if isinstance(shown.part, Shaft) else ()
        needed = usable | {"Service": usable["Service"] or any(map(_is_in_service, parts))}
        for name in _HIDDEN_UNLESS_NEEDED:
            if self.bar.isTabVisible(_NAMES.index(name)) != needed[name]:
                self.bar.setTabVisible(_NAMES.index(name), needed[name])
                self._measure_tabs()
        self.bar.setTabText(_NAMES.index("Lobe"), "Card" if shown.places else "Lobe")
        for place, name in enumerate(self._showing, 1):
            self.bar.setTabToolTip(_NAMES.index(name), f"Alt+{place}")
        for index, name in enumerate(_NAMES):
            self.bar.setTabEnabled(index, usable[name])
        self.bar.setCurrentIndex(_NAMES.index(wanted) if usable[wanted] else 0)
        self.bar.blockSignals(False)
        self._wanted = wanted if shown.places else self.name
        self._draw_afresh()

    def visit(self, name: str) -> Any:
        """Brings a tab forward, if it has anything to show, and returns the tab that is showing."""
        if self.bar.isTabEnabled(_NAMES.index(name)):
            self._wanted = name
            self.bar.setCurrentIndex(_NAMES.index(name))
        return self._stack.currentWidget()

    def card_request(self) -> CardRequest:
        """The heights and degrees of the Lobe tab, for a report. Raises InputError where one is unusable."""
        if not isinstance(tab := self._built.get("Lobe"), LobeTab):
            return CardRequest()
        if "Lobe" not in self._drawn and _NEEDS["Lobe"](self._shown):
            tab.draw(self._shown, self._context.units)  # its fields may still be another part's
            self._drawn.add("Lobe")
        return tab.request()

    def go_to_check(self, check: Check) -> None:
        if check.kind is CheckKind.WAVINESS:
            self.visit("Waviness").plots.zoom_to(check.order_upr or 0, 60)
        elif check.kind is CheckKind.JUMP_SPEED:
            plots = self.visit("Service").plots
            if check.angle_deg is not None:
                plots.zoom_to(check.angle_deg, 120)
        elif check.kind is CheckKind.TIMING:
            self.visit("Set-up")
        elif check.kind in _OF_TIMING:
            self.visit("Lobe")
        elif check.kind in (CheckKind.RUNOUT, CheckKind.ROUNDNESS, CheckKind.BEND) and self._shown.is_journal:
            plots = self.visit("Curves").plots  # these are of the whole turn
            plots.reset_view()
            plots.set_cursor(check.angle_deg)
        elif check.angle_deg is not None:
            if check.kind is CheckKind.LIFT_CHANGE:
                self.visit("Errors")
            self.go_to_angle(check.angle_deg)

    def go_to_angle(self, angle_deg: float) -> None:
        self.visit(self.name if self.name in ("Errors", "Overlay", "Service") else "Curves").plots.zoom_to(
            angle_deg
        )

    def reset_zoom(self) -> None:
        for tab in self._built.values():
            if isinstance(tab, CurvesTab | JournalTab | ErrorsTab | OverlayTab | ServiceTab):
                tab.plots.reset_view()
                tab.plots.set_cursor(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._opener.setVisible(not is_narrow(self))  # it is in the menu too
        restyle(self.bar, look="tight" if is_narrow(self) else "")
        self._measure_tabs()

    def _visit_place(self, place: int) -> None:
        for name in self._showing[place : place + 1]:
            self.visit(name)

    def _measure_tabs(self) -> None:
        self.bar.setIconSize(self.bar.iconSize())  # Qt has no plainer way to ask for it

    def _take_wish(self) -> None:
        self._wanted = self.name
        self._draw_current()

    def _draw_afresh(self) -> None:
        self._drawn.clear()
        self._draw_current()

    def _draw_current(self) -> None:
        name = self._page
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
            setup.probe_stated.connect(self.probe_stated)
            self._context.withhold(setup.remove_eccentricity.setEnabled, setup.state_probe.setEnabled)
            return setup
        if name == "Lobe":
            return LobeTab(self._context.settings, self._failed)
        if name == "Waviness":
            return WavinessTab()
        makers: dict[
            str, Callable[[], CurvesTab | JournalTab | ErrorsTab | ShapeTab | OverlayTab | ServiceTab]
        ] = {
            "Service": ServiceTab,
            "Curves": CurvesTab,
            "Journal": JournalTab,
            "Errors": ErrorsTab,
            "Shape": ShapeTab,
            "Overlay": partial(OverlayTab, self._failed),
        }
        tab = makers[name]()
        tab.plots.cursor_moved.connect(self.cursor_moved)
        return tab

"""The fields of a draft: its name and unit, and the pages of a cam or of a shaft."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import STRETCH, captioned, column, panel, row, scrolling, set_tab_order
from camqc.gui.kit.text import Label
from camqc.gui.parts.card_page import CardPage
from camqc.gui.parts.document import Document
from camqc.gui.parts.draft import Unit
from camqc.gui.parts.geometry_page import GeometryPage
from camqc.gui.parts.journals_page import JournalsPage
from camqc.gui.parts.limit_pages import ShaftTolerancePage, TolerancePage, ZonePage
from camqc.gui.parts.lobe_parts import LobeParts
from camqc.gui.parts.lobes_page import LobesPage
from camqc.gui.parts.master_chooser import MasterChooser
from camqc.gui.parts.motion_page import MotionPage
from camqc.gui.parts.page import Page
from camqc.gui.parts.service_page import ServicePage
from camqc.gui.parts.shaft_draft import SOURCES, ShaftDraft, Source
from camqc.gui.parts.typed import shown


class Editor(QWidget):
    edited = Signal()

    def __init__(self, master_chooser: MasterChooser, lobe_parts: LobeParts, banner: Banner) -> None:
        super().__init__()
        self._banner = banner
        self.lobes_page = LobesPage(master_chooser, lobe_parts, banner)
        of_both: dict[str, Page[Any]] = {"Geometry": GeometryPage(), "Service": ServicePage()}
        self._cam_pages: dict[str, Page[Any]] = {
            "Motion": MotionPage(master_chooser),
            "Tolerances": TolerancePage(),
            "Zones": ZonePage(),
            **of_both,
        }
        self._shaft_pages: dict[str, Page[Any]] = {
            "Lobes": self.lobes_page,
            "Card": CardPage(),
            "Journals": JournalsPage(),
            "Tolerances": ShaftTolerancePage(),
            **of_both,
        }
        self.pages: dict[str, Page[Any]] = {}
        self.tabs = QTabWidget()
        self._areas = {
            page: scrolling(page) for page in {*self._cam_pages.values(), *self._shaft_pages.values()}
        }
        self.setLayout(column(self._identity(), self.tabs, spacing=8))
        for page, area in self._areas.items():
            self.tabs.addTab(area, "")  # which keeps it as a child when the tab goes
            page.edited.connect(self.edited)
            page.rebuilt.connect(self._order_fields)
            page.removed.connect(self._offer_undo)
        self.tabs.currentChanged.connect(self._show_page)

    def show_document(self, document: Document) -> None:
        """On the page where its nominal is."""
        self._document = document
        self.redraw()
        draft = document.draft
        self.tabs.setCurrentIndex(int(isinstance(draft, ShaftDraft) and draft.source == "card"))

    def redraw(self) -> None:
        draft = self._document.draft
        for key, field in self._labels.items():
            field.setText(draft.values.get(key, ""))
        self.speed.setText(shown(draft.values["speed_rpm"]))
        self.unit.set_value(draft.values["unit"])
        self._source_field.setVisible(isinstance(draft, ShaftDraft))
        if isinstance(draft, ShaftDraft):
            self.source.set_value(draft.source)
        pages = self._shaft_pages if isinstance(draft, ShaftDraft) else self._cam_pages
        if pages is not self.pages:
            self.pages = pages
            self.tabs.blockSignals(True)
            self.tabs.clear()
            for title, page in pages.items():
                self.tabs.addTab(self._areas[page], title)
            self.tabs.blockSignals(False)
        self._show_page(self.tabs.currentIndex())
        self.edited.emit()

    def change(self, change: Callable[[], object]) -> None:
        change()
        self.redraw()

    def _identity(self) -> QWidget:
        self.name, self.number, self.revision, self.speed = (QLineEdit() for _ in range(4))
        self._labels = {"name": self.name, "number": self.number, "revision": self.revision}
        for key, field in (self._labels | {"speed_rpm": self.speed}).items():
            field.textEdited.connect(partial(self._write, key))
        self.revision.setFixedWidth(56)
        self.speed.setFixedWidth(74)
        self.source, self.unit = Choice(SOURCES), Choice({"mm": "mm", "in": "inch"})
        self.source.chosen.connect(self._set_source)
        self.unit.chosen.connect(self._convert)
        self._source_field = panel(row(Label("Defined by"), self.source, STRETCH))
        self.source.setAccessibleName("Defined by")
        labels = (captioned(key.capitalize(), field) for key, field in self._labels.items())
        figures = captioned("Unit", self.unit), captioned("Speed, rpm", self.speed)
        identity = row(*labels, *figures, spacing=10)
        identity.setStretch(0, 2)
        identity.setStretch(1, 1)
        return panel(column(identity, self._source_field))

    def _show_page(self, index: int) -> None:
        """Each is built as it comes forward, since another may have changed its rows."""
        list(self.pages.values())[index].show_draft(self._document.draft)

    def _order_fields(self) -> None:
        page = list(self.pages.values())[self.tabs.currentIndex()]
        set_tab_order(self.tabs.tabBar(), *page.fields.values())

    def _write(self, key: str, text: str) -> None:
        self._document.draft.values[key] = text
        self.edited.emit()

    def _set_source(self, source: Source) -> None:
        if isinstance(draft := self._document.draft, ShaftDraft):
            draft.set_source(source)
            self.show_document(self._document)

    def _convert(self, unit: Unit) -> None:
        self._document.draft.in_unit(unit)
        self._banner.clear()  # an Undo would bring back lengths in the old unit
        self.redraw()

    def _offer_undo(self, what: str, put_back: Callable[[], object]) -> None:
        self._banner.inform(f"Removed {what}.", {"Undo": partial(self.change, put_back)})

"""Opening, editing and saving a part."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QMenu, QTabWidget

from camqc.bundled import example_parts, resource
from camqc.errors import InputError
from camqc.files.part_file import load_cam
from camqc.files.part_writer import save_part
from camqc.gui.context import Context, LengthUnit
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import (
    GAP,
    STRETCH,
    Card,
    captioned,
    row,
    scrolling,
    set_tab_order,
    set_width_in_digits,
)
from camqc.gui.kit.text import ElidedLabel
from camqc.gui.kit.worker import Worker
from camqc.gui.parts.draft import Draft, shown
from camqc.gui.parts.geometry_page import GeometryPage
from camqc.gui.parts.limit_pages import TolerancePage, ZonePage
from camqc.gui.parts.master_chooser import MasterChooser
from camqc.gui.parts.motion_page import MotionPage
from camqc.gui.parts.page import Page
from camqc.gui.parts.preview import Preview, Sketch
from camqc.gui.workspace import Workspace
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft


class PartsWorkspace(Workspace):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.path: Path | None = None
        self._saved: Part | None = None  # what leaving would not lose
        self._loader, self._sketcher = Worker(self, self.banner.error), Worker(self, self.banner.error)
        self._master_chooser = MasterChooser(self, context, self.banner)
        self.pages: dict[str, Page] = {
            "Motion": MotionPage(self._master_chooser),
            "Tolerances": TolerancePage(),
            "Zones": ZonePage(),
            "Geometry": GeometryPage(),
        }
        self.preview, self.problem = Preview(), Banner()
        columns = row(self._editor(), self.preview, spacing=GAP)
        columns.setStretch(0, 4)
        columns.setStretch(1, 5)
        self.body.addLayout(columns, 1)
        self.command("New part", partial(self.edit, None, None), "Ctrl+N")
        self.command("Open a part…", self.ask_to_open, "Ctrl+O")
        self.command("Save the part", self.save, "Ctrl+S")
        self.command("Save the part as…", self.save_as, "Ctrl+Shift+S")
        self.command("Use the part in Inspect", self.use, "Ctrl+Return")
        context.edit_requested.connect(self.edit)
        context.units_changed.connect(self._refresh)
        self._start_editing(context.part, context.part_path)

    @property
    def modified(self) -> bool:
        try:
            return self.draft.part() != self._saved
        except InputError:
            return True

    def edit(self, part: AnyPart | None, path: Path | None = None) -> None:
        if self.may_close():
            self._start_editing(part, path)

    def ask_to_open(self) -> None:
        if path := dialogs.file_to_open(self, "Open a part", dialogs.PARTS):
            self.open(path)

    def open(self, path: Path) -> None:
        self._loader.run(partial(load_cam, path), partial(self.edit, path=path))

    def save(self) -> bool:
        is_example = self.path is not None and self.path.resolve().is_relative_to(resource())
        return self._save_to(None if is_example else self.path)

    def save_as(self) -> bool:
        return self._save_to(None)

    def use(self) -> None:
        try:
            part = self.draft.part()
        except InputError as error:
            self.banner.error(f"The part cannot be used yet. {error}")
            return
        self.context.set_part(part, None if self.modified else self.path)
        self.context.visit("Inspect")

    def may_close(self) -> bool:
        if not self.modified:
            return True
        self.context.visit("Parts")
        answer = dialogs.ask(
            self, f"Save the part {self.name.text()}?", "It has unsaved changes.", "Save", "Discard"
        )
        return answer == "Discard" or (answer == "Save" and self.save())

    def _editor(self) -> Card:
        self.name, self.speed = QLineEdit(), QLineEdit()
        self.name.textEdited.connect(partial(self._write, "name"))
        self.speed.textEdited.connect(partial(self._write, "speed_rpm"))
        self.speed.setFixedWidth(84)
        self.unit = Choice({"mm": "mm", "in": "inch"})
        self.unit.chosen.connect(self._convert)
        identity = row(
            captioned("Name", self.name),
            captioned("Unit", self.unit),
            captioned("Speed, rpm", self.speed),
            spacing=10,
        )
        identity.setStretch(0, 1)
        self.tabs = QTabWidget()
        for title, page in self.pages.items():
            self.tabs.addTab(scrolling(page), title)
            page.edited.connect(self._refresh)
            page.rebuilt.connect(self._order_fields)
            page.removed.connect(self._offer_undo)
        self.tabs.currentChanged.connect(self._show_page)
        examples = button("Examples")
        menu = QMenu(examples)
        for path in example_parts():
            menu.addAction(path.stem, partial(self.open, path))
        examples.setMenu(menu)
        self._place = ElidedLabel(role="muted")
        opening = row(
            button("New", partial(self.edit, None)), button("Open…", self.ask_to_open), examples, self._place
        )
        opening.setStretch(3, 1)
        saving = row(
            button("Save", self.save),
            button("Save as…", self.save_as),
            STRETCH,
            button("Use in Inspect", self.use, "primary"),
        )
        card = Card(opening, identity, self.tabs, self.problem, saving)
        card.body.setStretch(2, 1)
        set_width_in_digits(card, 58, 84)
        return card

    def _start_editing(self, part: AnyPart | None, path: Path | None) -> None:
        self.banner.clear()
        if isinstance(part, Shaft):
            self.banner.inform("A shaft is edited in its file.")
            part = path = None
        self.path = path
        draft = Draft(part, new=path is None and part is not self.context.part)
        # A part that came with no file, such as one found from readings, is work that could be lost.
        self._saved = draft.part() if path or part is None or part is self.context.part else None
        self._master_chooser.reset(draft.master)
        self._show_draft(draft)

    def _show_draft(self, draft: Draft) -> None:
        self.draft = draft
        self.name.setText(draft.values.get("name", ""))
        self.speed.setText(shown(draft.values["speed_rpm"]))
        self.unit.set_value(draft.values["unit"])
        for page in self.pages.values():
            page.show_draft(draft)
        self._refresh()

    def _show_page(self, index: int) -> None:
        list(self.pages.values())[index].show_draft(self.draft)  # another page may have changed its rows

    def _order_fields(self) -> None:
        fields = (field for page in self.pages.values() for field in page.fields.values())
        set_tab_order(self.tabs.tabBar(), *fields)

    def _write(self, key: str, text: str) -> None:
        self.draft.values[key] = text
        self._refresh()

    def _convert(self, unit: LengthUnit) -> None:
        try:
            self._show_draft(self.draft.in_unit(unit))
        except InputError as error:
            self.unit.set_value(self.draft.values["unit"])
            self.banner.warn(
                f"Changing the unit converts every length, so the part must be whole first. {error}"
            )

    def _offer_undo(self, what: str, put_back: Callable[[], object]) -> None:
        self.banner.inform(f"Removed {what}.", {"Undo": partial(self._change, put_back)})

    def _change(self, change: Callable[[], object]) -> None:
        change()
        self._show_draft(self.draft)

    def _refresh(self) -> None:
        file = self.path.name if self.path else "not saved yet"
        self._place.setText(f"  {file}, changed" if self.path and self.modified else f"  {file}")
        try:
            part = self.draft.part()
        except InputError as error:
            cure = (
                {"Fit a dwell": partial(self._change, self.draft.fit_dwell)}
                if self.draft.dwell_to_fit()
                else None
            )
            self.problem.warn(str(error), cure)
            self._sketcher.cancel()
            self.preview.mark_stale()
            return
        self.problem.clear()
        units = replace(self.context.units, length=part.unit, speed_rpm=part.speed_rpm)
        self._sketcher.run(partial(Sketch.of, part, units), self.preview.show_sketch)

    def _save_to(self, path: Path | None) -> bool:
        try:
            part = self.draft.part()
            if not (
                path := path
                or dialogs.file_to_save(self, "Save the part", f"{part.name}.toml", dialogs.PARTS)
            ):
                return False
            save_part(part, path)
        except InputError as error:
            self.banner.error(f"The part is not saved. {error}")
            return False
        self.path, self._saved = path, part
        self._refresh()
        if self.context.part is None or self.context.part_path == path:
            self.context.set_part(part, path, chosen=False)
        self.banner.confirm(f"Saved {path.name}.", {"Use in Inspect": self.use})
        return True

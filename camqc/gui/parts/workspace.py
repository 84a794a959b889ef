"""Opening, editing and saving a part: a cam, a shaft, or the part of one of that shaft's lobes."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QStackedWidget

from camqc.bundled import example_parts, example_shafts
from camqc.errors import InputError
from camqc.files.part_file import AnyMaster, load_part
from camqc.gui.context import Context
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import button, menu_button
from camqc.gui.kit.layout import GAP, STRETCH, Card, panel, row, set_width_in_digits
from camqc.gui.kit.text import ElidedLabel
from camqc.gui.kit.worker import Worker
from camqc.gui.parts.cam_draft import CamDraft
from camqc.gui.parts.document import Document, is_same_file
from camqc.gui.parts.draft import Draft
from camqc.gui.parts.editor import Editor
from camqc.gui.parts.lobe_parts import LobeEdit, LobeParts
from camqc.gui.parts.master_chooser import MasterChooser
from camqc.gui.parts.preview import Preview, Sketch
from camqc.gui.parts.shaft_draft import SOURCES, ShaftDraft, Source
from camqc.gui.parts.shaft_preview import ShaftPreview, ShaftSketch
from camqc.gui.parts.shaft_rows import LobePart
from camqc.gui.workspace import Workspace
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft


class _Waiting(NamedTuple):
    shaft: Document
    edit: LobeEdit


class PartsWorkspace(Workspace):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._waiting: _Waiting | None = None
        self._loader, self._sketcher = Worker(self, self.banner.error), Worker(self, self.banner.error)
        self._master_chooser, self._lobe_parts = (
            MasterChooser(self, context, self.banner),
            LobeParts(self, self.banner),
        )
        self.editor = Editor(self._master_chooser, self._lobe_parts, self.banner)
        self.preview, self.shaft_preview, self.problem = Preview(), ShaftPreview(), Banner()
        self._previews = QStackedWidget()
        self._previews.addWidget(self.preview)
        self._previews.addWidget(self.shaft_preview)
        self._card = self._editing_card()
        columns = row(self._card, self._previews, spacing=GAP)
        columns.setStretch(0, 4)
        columns.setStretch(1, 5)
        self.body.addLayout(columns, 1)
        self.command("New cam", partial(self.edit, None, None), "Ctrl+N")
        self.command("New shaft", partial(self.new_shaft, "lobes"), "Ctrl+Shift+N")
        self.command("Open a part…", self.ask_to_open, "Ctrl+O")
        self.command("Save the part", self.save, "Ctrl+S")
        self.command("Save the part as…", self.save_as, "Ctrl+Shift+S")
        self.command("Use the part in Inspect", self.use, "Ctrl+Return")
        self.editor.edited.connect(self._refresh)
        self.editor.lobes_page.lobe_chosen.connect(self.shaft_preview.choose)
        self.shaft_preview.lobe_chosen.connect(self.editor.lobes_page.go_to)
        self.shaft_preview.lobe_marked.connect(self.editor.lobes_page.mark)
        self._master_chooser.chosen.connect(self._use_master)
        self._lobe_parts.read.connect(lambda found: self.document.take_part(found))
        self._lobe_parts.edit_wanted.connect(self._edit_lobe)
        context.edit_requested.connect(self.edit)
        context.units_changed.connect(self._refresh)
        self._show(Document.of(context.part, context.part_path))

    @property
    def draft(self) -> Draft:
        return self.document.draft

    @property
    def modified(self) -> bool:
        return self.document.modified

    def edit(self, part: AnyPart | None, path: Path | None = None) -> None:
        if self.may_close():
            self._show(
                Document.of(part, path, is_kept=bool(path) or part is None or part is self.context.part)
            )

    def new_shaft(self, source: Source) -> None:
        if self.may_close():
            self._show(Document(ShaftDraft(source=source, unit=self.context.units.length)))

    def ask_to_open(self) -> None:
        if path := dialogs.file_to_open(self, "Open a part", dialogs.PARTS):
            self.open(path)

    def open(self, path: Path) -> None:
        self._loader.run(partial(load_part, path), partial(self.edit, path=path))

    def save(self) -> bool:
        return self._save_to(self.document.own_path)

    def save_as(self) -> bool:
        return self._save_to(None)

    def use(self) -> None:
        """The part of a lobe is used in its shaft."""
        try:
            part = self.draft.part()
        except InputError as error:
            self.banner.error(f"The part cannot be used yet. {error}")
            return
        if self._waiting:
            self._use_in_shaft(part, self._waiting.edit)
            return
        self.context.set_part(part, None if self.modified else self.document.path)
        self.document.in_inspect = self.context.part
        self.context.visit("Inspect")

    def back_to_shaft(self) -> bool:
        """With the lobe's part as it was last saved."""
        if not self._may_leave():
            return False
        path, saved = self.document.path, self.document.saved
        self._return(LobePart(saved, str(path.absolute())) if path and isinstance(saved, Part) else None)
        return True

    def may_close(self) -> bool:
        return (self._waiting is None or self.back_to_shaft()) and self._may_leave()

    def _may_leave(self) -> bool:
        if not self.modified:
            return True
        self.context.visit("Parts")
        answer = dialogs.ask(
            self, f"Save the part {self.editor.name.text()}?", "It has unsaved changes.", "Save", "Discard"
        )
        return answer == "Discard" or (answer == "Save" and self.save())

    def _editing_card(self) -> Card:
        self.new, self.examples = menu_button("New"), menu_button("Examples")
        self.new.menu().addAction("A cam", partial(self.edit, None))
        for source, caption in SOURCES.items():
            self.new.menu().addAction(f"A shaft, from {caption.lower()}", partial(self.new_shaft, source))
        for paths in (example_parts(), example_shafts()):
            self.examples.menu().addSeparator()
            for path in paths:
                self.examples.menu().addAction(path.stem, partial(self.open, path))
        self._opening = panel(row(self.new, button("Open…", self.ask_to_open), self.examples))
        self.back = button("← Back to the shaft", self.back_to_shaft)
        self._place = ElidedLabel(role="muted")
        top = row(self._opening, self.back, self._place)
        top.setStretch(2, 1)
        self.use_button = button("", self.use, "primary")
        saving = row(button("Save", self.save), button("Save as…", self.save_as), STRETCH, self.use_button)
        card = Card(top, self.editor, self.problem, saving)
        card.body.setStretch(1, 1)
        return card

    def _show(self, document: Document) -> None:
        self.document = document
        self.banner.clear()
        self._lobe_parts.cancel()
        self._master_chooser.reset(document.draft.master, allows_shaft=self._waiting is None)
        self.shaft_preview.clear()
        self._opening.setVisible(self._waiting is None)
        self.back.setVisible(self._waiting is not None)
        self.use_button.setText("Use in the shaft" if self._waiting else "Use in Inspect")
        self.editor.show_document(document)

    def _edit_lobe(self, edit: LobeEdit) -> None:
        self._waiting, file = _Waiting(self.document, edit), edit.start.file
        self._show(Document.of(edit.start.part, Path(file) if file else None))

    def _use_in_shaft(self, part: AnyPart, edit: LobeEdit) -> None:
        assert isinstance(part, Part)
        if self.document.path is None and not edit.is_new:
            self._return(LobePart(part))
        elif (self.document.path and not self.modified) or self.save():
            self.back_to_shaft()

    def _return(self, part: LobePart | None) -> None:
        assert self._waiting
        (shaft, edit), self._waiting = self._waiting, None
        if part:
            edit.done(part)
            shaft.take_part(part)
        self._show(shaft)
        self.editor.tabs.setCurrentIndex(0)

    def _use_master(self, master: AnyMaster | None) -> None:
        self.editor.change(partial(self.document.use_master, master))

    def _refresh(self) -> None:
        draft, path = self.draft, self.document.path
        file = f"{path.name}{', changed' * self.modified}" if path else "not saved yet"
        if self._waiting:
            file = file if path or self._waiting.edit.is_new else "kept inside it"
            file = f"A lobe of {self._waiting.shaft.draft.values['name']}: {file}"
        self._place.setText(f"  {file}")
        preview = self.shaft_preview if isinstance(draft, ShaftDraft) else self.preview
        self._previews.setCurrentWidget(preview)
        set_width_in_digits(self._card, 66 if isinstance(draft, ShaftDraft) else 58, 84)
        try:
            part = draft.part()
        except InputError as error:
            cure = None
            if isinstance(draft, CamDraft) and draft.dwell_to_fit():
                cure = {"Fit a dwell": partial(self.editor.change, draft.fit_dwell)}
            (self.problem.inform if draft.is_blank else self.problem.warn)(str(error), cure)
            self._sketcher.cancel()
            preview.mark_stale()
            return
        self.problem.clear()
        units = replace(self.context.units, length=part.unit, speed_rpm=part.speed_rpm)
        if isinstance(part, Shaft):
            self._sketcher.run(partial(ShaftSketch.of, part, units), self.shaft_preview.show_sketch)
        else:
            sketch = partial(Sketch.of, part, units, on_a_shaft=self._waiting is not None)
            self._sketcher.run(sketch, self.preview.show_sketch)

    def _save_to(self, path: Path | None) -> bool:
        try:
            name = self.draft.part().name
            if not (
                path := path or dialogs.file_to_save(self, "Save the part", f"{name}.toml", dialogs.PARTS)
            ):
                return False
            if self._waiting and self._waiting.shaft.path and is_same_file(path, self._waiting.shaft.path):
                raise InputError(f"{path.name} is the shaft's own file. Give the lobe's part another name.")
            if self.document.changes_revision_in(path) and not self._may_keep_revision():
                return False
            part = self.document.save(path)
        except InputError as error:
            self.banner.error(f"The part is not saved. {error}")
            return False
        self.editor.redraw()
        in_use, in_use_path = self.context.part, self.context.part_path
        is_its_draft = in_use_path is None and in_use is self.document.in_inspect and not self._waiting
        if in_use_path == path or is_its_draft or (in_use is None and not self._waiting):
            self.context.set_part(part, path, chosen=False)
        self.banner.confirm(f"Saved {path.name}.", {self.use_button.text(): self.use})
        return True

    def _may_keep_revision(self) -> bool:
        field, keep = self.editor.revision, "Save under the same revision"
        question = f"The nominal or the limits have changed, but this is still revision {field.text()}."
        detail = "Verdicts will point that out, if History has some by the old ones."
        if dialogs.ask(self, question, detail, "Give a new revision", keep) == keep:
            return True
        field.setFocus()
        field.selectAll()
        return False

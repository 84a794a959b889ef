"""Choosing the part of a lobe, and asking for one to be made or edited."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from camqc.analysis.nominal_lobe import nominal_timing
from camqc.files.part_file import load_cam
from camqc.files.toml_writer import Values
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import panel, row
from camqc.gui.kit.worker import Worker
from camqc.gui.parts.page import Page
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.gui.parts.shaft_rows import LobePart
from camqc.parts.part import Part
from camqc.parts.segment import Segment

_FILE, _NEW = "Choose a file…", "Make a new one…"
_NEW_LOBE = (
    Segment("dwell", 100),
    Segment("rise", 80, 8, "polynomial-345"),
    Segment("fall", 80, 8, "polynomial-345"),
    Segment("dwell", 100),
)
_NEW_LOBE_INCHES = tuple(
    Segment(each.kind, each.span_deg, 0.3 * 25.4 * bool(each.lift_mm), each.law) for each in _NEW_LOBE
)


@dataclass(frozen=True)
class LobeEdit:
    """A lobe's part that is in the editor while its shaft waits."""

    start: LobePart
    is_new: bool
    done: Callable[[LobePart], object]


class LobeParts(QObject):
    edit_wanted = Signal(object)  # a LobeEdit
    read = Signal(object)  # a LobePart, fresh from its file

    def __init__(self, parent: QObject, banner: Banner) -> None:
        super().__init__(parent)
        self._worker = Worker(self, banner.error)

    def cancel(self) -> None:
        self._worker.cancel()

    def field(self, page: Page[ShaftDraft], name: str, holder: Values, none: str, new_name: str) -> QWidget:
        """For the "part" of `holder`. `none` is the caption of having none."""
        held: LobePart | None = holder.get("part")
        captions: dict[LobePart | str | None, str] = {None: none}
        captions |= {each: each.caption for each in page.draft.lobe_parts} | {_FILE: _FILE, _NEW: _NEW}
        choice = Choice(captions, held)
        choice.allow_narrow()

        def choose(chosen: LobePart | str | None) -> None:
            choice.set_value(held)
            if chosen == _FILE:
                self._choose_file(page, holder)
            elif chosen == _NEW:
                self._make(page, holder, new_name)
            else:
                page.restructure(partial(_hold, holder, chosen))

        choice.chosen.connect(choose)
        edit = button("Edit", partial(self._edit, page, holder), "link", "The shaft waits meanwhile")
        edit.setEnabled(held is not None)
        page.named(name, choice)
        page.named(f"Edit {name[0].lower()}{name[1:]}", edit)
        both = row(choice, edit, spacing=2)
        both.setStretch(0, 1)
        return panel(both)

    def _choose_file(self, page: Page[ShaftDraft], holder: Values) -> None:
        if path := dialogs.file_to_open(page, "Choose the part of the lobe", dialogs.PARTS):
            self._load(path, lambda found: page.restructure(partial(_hold, holder, found)))

    def _make(self, page: Page[ShaftDraft], holder: Values, name: str) -> None:
        """It has no limits of its own, so that the shaft's hold."""
        unit = page.draft.values["unit"]
        part = Part(name, _NEW_LOBE_INCHES if unit == "in" else _NEW_LOBE, unit=unit)
        self.edit_wanted.emit(LobeEdit(LobePart(part), True, partial(_hold, holder)))

    def _edit(self, page: Page[ShaftDraft], holder: Values) -> None:
        def edit(start: LobePart) -> None:
            self.edit_wanted.emit(
                LobeEdit(start, False, partial(draft.replace_part, lambda held: held is start))
            )

        draft, file = page.draft, holder["part"].file
        if file:
            self._load(Path(file), edit)
        else:
            edit(holder["part"])

    def _load(self, path: Path, then: Callable[[LobePart], object]) -> None:
        def work() -> LobePart:
            nominal_timing(part := load_cam(path))  # a master's first smoothing is slow
            return LobePart(part, str(path.absolute()))

        def done(found: LobePart) -> None:
            self.read.emit(found)
            then(found)

        self._worker.run(work, done)


def _hold(holder: Values, part: object) -> None:
    if part is None:
        holder.pop("part", None)
    else:
        holder["part"] = part

"""A shaft's bearing journals, and how it is held while it is measured."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout

from camqc.files.toml_writer import Values
from camqc.gui.kit.layout import STRETCH, Item, captioned, row
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.gui.parts.page import Page, add_row, shared_row, table
from camqc.gui.parts.shaft_draft import ShaftDraft

_WHY = (
    "Optional. A journal that is listed is measured too: for its runout and roundness, the shaft's bend, "
    "and the axis that the lobes are taken from."
)
_HELD = {False: "Between centres", True: "On V-blocks"}
_AXES = {"ends": "The first and last journal", "chosen": "Two chosen journals", "centres": "The centres"}
_SIZE = "A journal gives the lobes' base radius only if the gauge is not zeroed between them."


class JournalsPage(Page[ShaftDraft]):
    def content(self) -> list[Item]:
        draft = self.draft
        journals = draft.journals
        content: list[Item] = [self._table(journals) if journals else Label(_WHY, "muted", wrap=True)]
        content += [row(self.action("Add a journal", self._add), STRETCH), Label("Mounting", "strong")]
        held = self.choice("Held", _HELD, draft.on_v_blocks, draft.hold_on_v_blocks)
        holding: list[Item] = [captioned("The shaft is held", held)]
        if draft.on_v_blocks:
            holding.append(
                captioned("Included angle of the V, °", self.entry("V angle", draft.mounting, "v_angle"))
            )
        content.append(shared_row(*holding, places=3))
        if len(journals) > 1:
            content.append(shared_row(*self._axis(journals), places=3))
        if journals:
            use = partial(draft.mounting.__setitem__, "size_from")
            size = self._journal("Size from", draft.mounting.get("size_from"), use, "A micrometer, or none")
            content += [shared_row(size, places=3), Label(_SIZE, "caption", wrap=True)]
        return content

    def _add(self) -> None:
        self.draft.add_journal()
        self.focus_next(f"Name of journal {len(self.draft.journal_rows.listed)}")

    def _table(self, journals: list[Values]) -> QGridLayout:
        unit, listed = self.draft.values["unit"], self.draft.journal_rows.listed
        grid = table({"Name": 3, f"Diameter, {unit}": 2, f"Position, {unit}": 2, "": 0})
        for index, journal in enumerate(journals):
            name, is_listed = f"journal {index + 1}", index < len(listed)
            add_row(
                grid,
                self.entry(f"Name of {name}", journal, "name") if is_listed else ElidedLabel(journal["name"]),
                self.entry(f"Diameter of {name}", journal, "diameter"),
                self.entry(f"Position of {name}", journal, "position"),
                self.remover(name, listed, index) if is_listed else None,
            )
        return grid

    def _axis(self, journals: list[Values]) -> list[Item]:
        mounting = self.draft.mounting

        def choose(axis: str) -> None:
            mounting.pop("datum_journals", None)
            if axis != "ends":
                mounting["datum_journals"] = [journals[0], journals[-1]] if axis == "chosen" else []

        datums = self.draft.datum_journals
        axis = self.choice(
            "Axis", _AXES, "ends" if datums is None else "chosen" if datums else "centres", choose
        )
        axis.allow_narrow()
        items: list[Item] = [captioned("The lobes' axis is that of", axis)]
        if datums:
            for place, caption in enumerate(("First datum journal", "Second datum journal")):
                items.append(self._journal(caption, datums[place], partial(datums.__setitem__, place)))
        return items

    def _journal(
        self, caption: str, chosen: Values | None, use: Callable[[Values | None], object], none: str = ""
    ) -> Item:
        rows: list[Values | None] = [*([None] if none else []), *self.draft.journals]
        place = next((place for place, each in enumerate(rows) if each is chosen), 0)
        field = self.choice(caption, dict.fromkeys(range(len(rows)), ""), place, lambda at: use(rows[at]))
        field.allow_narrow()

        def follow_names() -> None:
            for at, each in enumerate(rows):
                field.setItemText(at, none if each is None else each.get("name", ""))

        self.keep_current(follow_names)
        return captioned(caption, field)

"""A shaft's lobes: listed, filled from a firing order, or as a master or a card has them."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from camqc.errors import InputError
from camqc.files.toml_writer import Values
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, Item, captioned, panel, row
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.gui.parts.engine_fields import engine_fields
from camqc.gui.parts.lobe_parts import LobeParts
from camqc.gui.parts.master_chooser import MasterChooser
from camqc.gui.parts.page import Page, add_row, shared_row, table
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.parts.engine import VALVES

_ORIGINS = {False: "The first lobe", True: "A keyway or dowel"}
_FILL = "Fill from firing order"
_LISTED = "An angle says how much later that part's 0° passes the probe. Names are as in the readings."
_POSITIONS = (
    "Positions are optional. They set the order of measuring, and place each lobe between its journals."
)


class LobesPage(Page[ShaftDraft]):
    lobe_chosen = Signal(str)

    def __init__(self, master_chooser: MasterChooser, lobe_parts: LobeParts, banner: Banner) -> None:
        super().__init__()
        self._master_chooser, self._lobe_parts, self._banner = master_chooser, lobe_parts, banner
        self._rows: list[tuple[Values, Label, list[QWidget]]] = []
        self._chosen = ""

    def content(self) -> list[Item]:
        draft, self._rows = self.draft, []
        if draft.source == "master":
            controls = self._master_chooser.controls(self)
            return [controls, *([self._origin(), *self._implied()] if draft.master else [])]
        if draft.source == "card":
            return [self._origin(), *self._implied()]
        if draft.filling:
            return self._fill_form()
        origin = self._origin()
        offers = row(
            self.action("Add a lobe", self._add), self.action(f"{_FILL}…", draft.start_filling), STRETCH
        )
        return [origin, offers, Label(_LISTED, "caption", wrap=True), self._table()]

    def mark(self, name: str) -> None:
        self._chosen = name
        for number, (lobe, label, _) in enumerate(self._rows, 1):
            is_chosen = lobe.get("name") == name
            label.set_tone("accent" if is_chosen else "")
            label.setText(f"▸ {number}" if is_chosen else str(number))

    def go_to(self, name: str) -> None:
        if fields := next((fields for lobe, _, fields in self._rows if lobe.get("name") == name), None):
            self.bring_into_view(fields[0])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.KeyRelease):
            for lobe, _, fields in self._rows:
                if watched in fields:
                    self.lobe_chosen.emit(lobe.get("name", ""))
        return False

    def _origin(self) -> Item:
        draft = self.draft
        origin = self.choice("Angles from", _ORIGINS, draft.from_keyway, draft.count_from_keyway)
        items: list[Item] = [captioned("Angles count from", origin)]
        if draft.from_keyway:
            caption = (
                "Master's 0° at rig angle, cam °" if draft.source == "master" else "Faces the probe at, cam °"
            )
            tip = "The rig's angle at which the keyway or dowel faces the probe"
            items.append(captioned(caption, self.entry("Datum", draft.values, "datum", tip=tip)))
        if draft.from_keyway and draft.source == "card":
            tip = "By which it passes the probe after the firing top dead centre of cylinder 1"
            field = self.entry("Keyway", draft.card, "keyway", hint="0", tip=tip)
            items.append(captioned("After firing TDC, cam °", field))
        if draft.from_keyway and draft.source == "lobes" and draft.filling:
            tip = "By which the centreline of cylinder 1's first lobe passes the probe after the keyway"
            field = self.entry("First centreline", draft.fill, "centreline", tip=tip)
            items.append(captioned("First centreline after it, cam °", field))
        return shared_row(*items, places=3)

    def _fill_form(self) -> list[Item]:
        fill, name = self.draft.fill, self.draft.values["name"]
        engine = engine_fields(self, fill, "Fill: ")
        grid = table({"": 0, "Part": 3, "Valves per cylinder": 1})
        for valve in VALVES:
            title = valve.capitalize()
            part = self._lobe_parts.field(self, f"{title} part", fill[valve], "None", f"{name} {valve}")
            add_row(grid, Label(title), part, self.entry(f"{title} valves", fill[valve], "lobes", hint="1"))
        separation = self.entry("Fill: Lobe separation", fill, "lobe_separation", hint="as 110")
        origin = self._origin()
        self.named("List these lobes", accept := button("List these lobes", self._accept))
        leave = "Keep the old list" if self.draft.lobe_rows.listed else "Add lobes one by one"
        return [
            Label(_FILL, "strong"),
            engine,
            grid,
            shared_row(captioned("Lobe separation, cam °", separation), places=3),
            origin,
            row(accept, self.action(leave, self._leave_fill), STRETCH),
        ]

    def _accept(self) -> None:
        rows = self.draft.lobe_rows.listed
        old = list(rows)
        try:
            self.restructure(self.draft.finish_filling)
        except InputError as error:
            self._banner.warn(f"The lobes are not listed yet. {error}")
            return
        self._banner.clear()
        if old:
            self.removed.emit("the old list of lobes", partial(rows.__setitem__, slice(None), old))

    def _leave_fill(self) -> None:
        self.draft.filling = False
        if not self.draft.lobe_rows.listed:
            self.draft.add_lobe()

    def _add(self) -> None:
        self.draft.add_lobe()
        self.focus_next(f"Name of lobe {len(self.draft.lobes)}")

    def _implied(self) -> list[Item]:
        if not self.draft.lobes:
            return [Label("The lobes are listed here once the card places them.", "muted", wrap=True)]
        journals = ", ".join(each.get("name", "") for each in self.draft.journals)
        beside = [Label(f"Journals, on their own page: {journals}.", wrap=True)] if journals else []
        return [*beside, self._table(), Label(_POSITIONS, "caption", wrap=True)]

    def _table(self) -> QGridLayout:
        """A master or a card gives its lobes their parts and angles, unless the file overrides one."""
        draft = self.draft
        lobes, is_listed = draft.lobes, draft.source == "lobes"
        is_full = is_listed or any("part" in each or "angle" in each for each in lobes)
        own = {"Part": 6, "Angle, cam °": 3} if is_full else {}
        grid = table(
            {"": 0, "Name": 4, **own, f"Position, {draft.values['unit']}": 3, " ": 0 if is_full else 6}
        )
        grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance(f"▸ {len(lobes)}"))
        grid.setColumnMinimumWidth(1, self.fontMetrics().horizontalAdvance("CYL8-EXH1 00"))
        for index, lobe in enumerate(lobes):
            name, known = f"lobe {index + 1}", len(self.fields)
            cells: list[QWidget] = [
                self.entry(f"Name of {name}", lobe, "name") if is_listed else ElidedLabel(lobe["name"])
            ]
            if is_full:
                none = "Choose…" if is_listed else f"From the {draft.source}"
                new_name = f"{draft.values['name']} {lobe.get('name', name)}"
                cells.append(self._lobe_parts.field(self, f"Part of {name}", lobe, none, new_name))
                cells.append(self.entry(f"Angle of {name}", lobe, "angle"))
            cells.append(self.entry(f"Position of {name}", lobe, "position"))
            if is_listed:
                rows = draft.lobe_rows.listed
                cells.append(
                    panel(row(self.raiser(name, rows, index), self.remover(name, rows, index), spacing=0))
                )
            add_row(grid, number := Label(role="muted"), *cells)
            self._rows.append((lobe, number, fields := list(self.fields.values())[known:]))
            for field in fields:
                field.installEventFilter(self)
        self.mark(self._chosen)
        return grid

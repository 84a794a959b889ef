"""A cam card, typed as it is printed. What follows from the figures shows in the empty fields."""

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from camqc.bench.typed_card import TypedCard
from camqc.gui.kit.layout import Item, captioned, panel, row
from camqc.gui.kit.text import Label, plain_tip, restyle
from camqc.gui.parts.engine_fields import engine_fields
from camqc.gui.parts.page import Page, add_row, shared_row, table
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.parts.engine import VALVES, Valve

_COUNTED = {
    "intake": {"centreline": "ATDC", "opens": "BTDC", "closes": "ABDC"},
    "exhaust": {"centreline": "BTDC", "opens": "BBDC", "closes": "ATDC"},
}
_SPELT_OUT = {
    "ATDC": "After top dead centre; negative if before",
    "BTDC": "Before top dead centre; negative if after",
    "ABDC": "After bottom dead centre; negative if before",
    "BBDC": "Before bottom dead centre; negative if after",
}
_OF_BOTH = {
    "lobe_separation": "Lobe separation, cam °",
    "advance": "Advance, crank °",
    "overlap": "Overlap, crank °",
}
_HOW = "Type what the card prints. What follows from it shows in grey."
_BESIDE = "It says how the engine uses the lobes, for the events and the valve lift. It adds no nominal."


class CardPage(Page[ShaftDraft]):
    def content(self) -> list[Item]:
        draft = self.draft
        top: list[Item] = []
        if draft.source != "card":
            top = [
                self.tick("With a card", "Keep a cam card with this shaft", draft.with_card, draft.keep_card)
            ]
            if not draft.with_card:
                return [*top, Label(_BESIDE, "muted", wrap=True)]
        self._figures: dict[str, QLineEdit] = {}
        unit = draft.values["unit"]
        content = [
            *top,
            engine_fields(self, draft.card),
            shared_row(
                self.height_field(f"Checking height, {unit}", draft.card, unit, "at the tappet"),
                *(captioned(caption, self._figure(caption, key)) for key, caption in _OF_BOTH.items()),
            ),
            self._columns(
                {key: f"{key.capitalize()}, crank °" for key in ("duration", "centreline", "opens", "closes")}
            ),
            self._columns(
                {
                    "lift": f"Lobe lift, {unit}",
                    "rocker_ratio": "Rocker ratio",
                    "valve_lift": f"Valve lift, {unit}",
                    "lash": f"Lash, {unit}",
                    "lobes": "Per cylinder",
                }
            ),
            Label(_HOW, "caption", wrap=True),
        ]
        self.keep_current(self._show_what_follows)
        return content

    def _columns(self, captions: dict[str, str]) -> QGridLayout:
        grid = table({"": 0} | dict.fromkeys(captions.values(), 1))
        for valve in VALVES:
            cells = (self._cell(valve, key, caption) for key, caption in captions.items())
            add_row(grid, Label(valve.capitalize()), *cells)
        return grid

    def _cell(self, valve: Valve, key: str, caption: str) -> QWidget:
        field = self._figure(f"{valve.capitalize()} {caption.lower()}", key, valve)
        if not (counted := _COUNTED[valve].get(key)):
            return field
        label = Label(counted, "caption")
        label.setToolTip(plain_tip(_SPELT_OUT[counted]))
        label.setFixedWidth(max(map(label.fontMetrics().horizontalAdvance, _SPELT_OUT)))
        return panel(row(field, label, spacing=3))

    def _figure(self, name: str, key: str, valve: Valve | None = None) -> QLineEdit:
        field = self.entry(name, self.draft.card[valve] if valve else self.draft.card, key)
        self._figures[f"{valve} {key}" if valve else key] = field
        return field

    def _show_what_follows(self) -> None:
        card = TypedCard.of(self.draft.card)
        for key, field in self._figures.items():
            follows = f"= {card.follows[key]:z.4g}" if key in card.follows else ""
            field.setPlaceholderText("1 lobe" if key.endswith(" lobes") else follows)
            restyle(field, tone="fail" if key in card.disputed else "")

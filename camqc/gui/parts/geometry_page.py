"""The base circle and the follower."""

from functools import partial
from operator import setitem

from camqc.gui.kit.layout import Item, captioned, row
from camqc.gui.kit.text import Label
from camqc.gui.parts.draft import Draft
from camqc.gui.parts.page import Page
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.units import MM_PER_UNIT

_FOLLOWERS = {"": "Not stated", "flat": "Flat face", "roller": "Roller or ball", "knife": "Knife edge"}
_OF_A_CAM = (
    "Optional. With both the base radius and the follower, camqc draws the true outline, reports "
    "pressure angle and undercut, and converts readings taken with a different probe."
)
_OF_A_SHAFT = f"{_OF_A_CAM} They serve each lobe whose part has none of its own."


class GeometryPage(Page[Draft]):
    def content(self) -> list[Item]:
        values = self.draft.values
        follower, unit = values["follower"], values["unit"]
        base = self._base(unit)
        kind = captioned(
            "Follower",
            self.choice("Follower", _FOLLOWERS, follower["kind"], partial(setitem, follower, "kind")),
        )
        radius, offset = (
            self.entry("Radius", follower, "radius"),
            self.entry("Offset", follower, "offset", hint="0"),
        )
        radius.setEnabled(follower["kind"] == "roller")
        offset.setEnabled(follower["kind"] in ("roller", "knife"))
        return [
            Label(_OF_A_SHAFT if isinstance(self.draft, ShaftDraft) else _OF_A_CAM, "muted", wrap=True),
            row(base, kind, spacing=10),
            row(
                captioned(f"Roller radius, {unit}", radius),
                captioned(f"Offset from the shaft, {unit}", offset),
                spacing=10,
            ),
        ]

    def _base(self, unit: str) -> Item:
        draft = self.draft
        if not draft.drawing:
            field = self.entry("Base radius", draft.values, "base_radius", hint="not stated")
            return captioned(f"Base radius, {unit}", field)
        drawn = self.derived(
            "Base radius", lambda: (base_mm := draft.base_radius_mm) and base_mm / MM_PER_UNIT[unit]
        )
        return captioned(f"Base radius as drawn, {unit}", drawn)

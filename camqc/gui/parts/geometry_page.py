"""The base circle and the follower."""

from functools import partial
from operator import setitem

from camqc.gui.kit.layout import Item, captioned, row
from camqc.gui.kit.text import Label
from camqc.gui.parts.page import Page

_FOLLOWERS = {"": "Not stated", "flat": "Flat face", "roller": "Roller or ball", "knife": "Knife edge"}


class GeometryPage(Page):
    def content(self) -> list[Item]:
        values = self.draft.values
        follower, unit = values["follower"], values["unit"]
        base = captioned(
            f"Base radius, {unit}", self.entry("Base radius", values, "base_radius", hint="not stated")
        )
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
            Label(
                "Optional. With both the base radius and the follower, camqc draws the true outline, reports "
                "pressure angle and undercut, and converts readings taken with a different probe.",
                "muted",
                wrap=True,
            ),
            row(base, kind, spacing=10),
            row(
                captioned(f"Roller radius, {unit}", radius),
                captioned(f"Offset from the shaft, {unit}", offset),
                spacing=10,
            ),
        ]

"""What the cam drives in its machine."""

from functools import partial
from operator import setitem

from camqc.gui.kit.layout import Item, captioned
from camqc.gui.kit.text import Label
from camqc.gui.parts.draft import BODIES, OWN_MATERIAL, Draft
from camqc.gui.parts.page import Page, shared_row
from camqc.parts.service import MATERIALS, STEEL

_ABOUT = (
    "Optional. For the drawing and for each cam, camqc then gives the follower's force and the speed at "
    "which it jumps."
)
_STRESS = "With a width, the base radius and a roller or a flat face, it gives the contact stress too."
_MATERIALS = {name: name.replace("-", " ").capitalize() for name in MATERIALS} | {OWN_MATERIAL: "Another"}


class ServicePage(Page[Draft]):
    def content(self) -> list[Item]:
        service = self.draft.values["service"]

        def field(caption: str, key: str, hint: str = "") -> Item:
            return captioned(caption, self.entry(caption.partition(",")[0], service, key, hint=hint))

        use = partial(setitem, service, "used")
        tick = self.tick("In service", "Work out what the cam will do in its machine", service["used"], use)
        if not service["used"]:
            return [tick, Label(_ABOUT, "muted", wrap=True)]
        where = "along its arc, where the limits apply" if self.draft.follower.swings else "along its travel"
        content: list[Item] = [
            tick,
            Label(f"Give each as the follower feels it, {where}.", "muted", wrap=True),
            shared_row(
                field("Moving mass, kg", "mass"),
                field("Preload, N", "preload"),
                field("Spring rate, N/mm", "spring_rate"),
            ),
            shared_row(
                field("Damping, N·s/m", "damping", "0"),
                field("Least jump speed, rpm", "least_jump_rpm", "not checked"),
                field(f"Contact width, {self.draft.values['unit']}", "width", "no stress"),
            ),
            Label(_STRESS, "muted", wrap=True),
        ]
        for body in BODIES:
            key, whose = f"{body}_material", f"{body.capitalize()}'s"
            material = service.get(key, STEEL.name)
            choice = self.choice(f"{whose} material", _MATERIALS, material, partial(setitem, service, key))
            items: list[Item] = [captioned(f"{whose} material", choice)]
            if material == OWN_MATERIAL:
                items.append(field(f"{whose} modulus, GPa", f"{body}_modulus"))
                items.append(field(f"{whose} Poisson ratio", f"{body}_poisson", f"{STEEL.poisson:g}"))
            content.append(shared_row(*items, places=3))
        return content

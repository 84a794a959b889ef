"""The base circle, the follower, and the valve that a swinging follower works."""

from functools import partial
from typing import Any

from camqc.gui.kit.layout import Item, captioned, column
from camqc.gui.kit.text import Label
from camqc.gui.parts.arm_pictures import HandPicker, ValvePicture, View
from camqc.gui.parts.draft import Draft
from camqc.gui.parts.page import Page, shared_row
from camqc.gui.parts.shaft_draft import ShaftDraft

_FOLLOWERS = {"": "Not stated", "flat": "Flat face", "roller": "Roller or ball", "knife": "Knife edge"}
_MOVES = {False: "Slides", True: "Swings on an arm"}
_OF_A_CAM = (
    "Optional. With both the base radius and the follower, camqc draws the true outline, reports "
    "pressure angle and undercut, and converts readings taken with a different probe."
)
_OF_A_SHAFT = f"{_OF_A_CAM} They serve each lobe whose part has none of its own."
_OF_ITS_LOBES = "It serves each lobe whose part has no follower. That lobe's lift is travel along the arc."
_HANDS = {"leaving": "away from", "approaching": "towards"}
_OF_A_FACE = (
    "The offset is how far the face's plane passes beyond the pivot, away from the cam. Lift and its limits "
    "are the travel at the end of the arm."
)
_VALVE_ANGLE = "With the valve shut, from square to the stem. Positive the way that the arm opens it."


class GeometryPage(Page[Draft]):
    def content(self) -> list[Item]:
        draft, follower = self.draft, self.draft.follower
        moves = captioned("It moves", self.choice("It moves", _MOVES, follower.swings, draft.set_swinging))
        first = shared_row(base_field(self), follower_field(self), moves)
        if follower.swings:
            lobes = [Label(_OF_ITS_LOBES, "muted", wrap=True)] if isinstance(draft, ShaftDraft) else []
            return [first, self._arm(), *self._hand(), *self._valve(), *lobes]
        offset = self.entry("Offset", follower.table, "offset", hint="0")
        offset.setEnabled(follower.table["kind"] in ("roller", "knife"))
        sizes = radius_field(self), captioned(f"Offset from the shaft, {draft.values['unit']}", offset)
        about = Label(_OF_A_SHAFT if isinstance(draft, ShaftDraft) else _OF_A_CAM, "muted", wrap=True)
        return [first, shared_row(*sizes, places=3), about]

    def _arm(self) -> Item:
        table, unit = self.draft.follower.table, self.draft.values["unit"]
        pivot = captioned(f"Shaft to pivot, {unit}", self.entry("Pivot", table, "pivot"))
        if table["kind"] == "flat":
            offset = captioned(
                f"Face offset, {unit}", self.entry("Face offset", table, "face_offset", hint="0")
            )
            arm = captioned(
                f"Arm length, {unit}", self.entry("Arm", table, "face_arm", hint="to where it rests")
            )
            return column(shared_row(pivot, offset, arm), Label(_OF_A_FACE, "caption", wrap=True), spacing=3)
        to = "roller centre" if table["kind"] == "roller" else "edge"
        arm_field = captioned(f"Pivot to {to}, {unit}", self.entry("Arm", table, "arm"))
        return shared_row(pivot, arm_field, radius_field(self))

    def _hand(self) -> list[Item]:
        table = self.draft.follower.table
        chosen = View(table["surface"], table.get("mirrored", False)) if "surface" in table else None
        picker = HandPicker(table["kind"], chosen)
        picker.chosen.connect(lambda view: self.restructure(partial(table.update, view._asdict())))
        self.named("Hand", picker)
        said = "Choose one. The same motion needs a different cam for each hand."
        if chosen:
            said = (
                f'surface = "{chosen.surface}": the top of the cam runs {_HANDS[chosen.surface]} the pivot.'
            )
            said += (
                " camqc draws it from the other end of the shaft, turning anticlockwise." * chosen.mirrored
            )
        result = Label(said, "muted", wrap=True)
        result.set_tone("" if chosen else "inconclusive")
        question = Label(
            "Look along the shaft, with the follower on top. Which is yours?", "strong", wrap=True
        )
        return [column(question, picker, result, spacing=4)]

    def _valve(self) -> list[Item]:
        follower, unit = self.draft.follower, self.draft.values["unit"]
        valve = follower.valve

        def use(used: bool) -> None:
            follower.use_valve(used)
            self.focus_next("Valve arm" if used else "Valve")

        tick = self.tick("Valve", "The arm opens a valve, as a finger or a rocker does", valve["used"], use)
        if not valve["used"]:
            return [tick]
        fields = column(
            captioned(f"Arm: pivot to pad centre, {unit}", self.entry("Valve arm", valve, "arm")),
            shared_row(
                captioned("Angle, °", self.entry("Valve angle", valve, "angle", hint="0", tip=_VALVE_ANGLE)),
                captioned(f"Lash, {unit}", self.entry("Lash", valve, "lash", hint="0", tip="At the valve")),
            ),
        )
        return [tick, shared_row(fields, ValvePicture())]


def base_field(page: Page[Any]) -> Item:
    draft: Draft = page.draft
    unit = draft.values["unit"]
    if draft.drawing:
        return captioned(
            f"Base radius as drawn, {unit}", page.derived("Base radius", lambda: draft.base_radius)
        )
    hint = "" if draft.needs_geometry else "not stated"
    return captioned(
        f"Base radius, {unit}", page.entry("Base radius", draft.values, "base_radius", hint=hint)
    )


def follower_field(page: Page[Any]) -> Item:
    draft: Draft = page.draft
    kinds = {kind: text for kind, text in _FOLLOWERS.items() if kind or not draft.needs_geometry}
    return captioned(
        "Follower", page.choice("Follower", kinds, draft.follower.table["kind"], draft.set_follower)
    )


def radius_field(page: Page[Any]) -> Item:
    table = page.draft.follower.table
    radius = page.entry("Radius", table, "radius")
    radius.setEnabled(table["kind"] == "roller")
    return captioned(f"Roller radius, {page.draft.values['unit']}", radius)

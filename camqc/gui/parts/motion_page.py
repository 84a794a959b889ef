"""Where the nominal comes from: segments, a standard shape or a master."""

from functools import partial
from operator import setitem

from PySide6.QtWidgets import QGridLayout

from camqc.files.toml_writer import Values
from camqc.gui.kit.layout import STRETCH, Item, captioned, panel, row
from camqc.gui.kit.text import Label
from camqc.gui.parts.cam_draft import CamDraft
from camqc.gui.parts.geometry_page import base_field, follower_field, radius_field
from camqc.gui.parts.master_chooser import MasterChooser
from camqc.gui.parts.page import Page, add_row, shared_row, table
from camqc.gui.parts.typed import typed_list
from camqc.parts.segment import LAW_NAMES, SEGMENT_KINDS

_SOURCES = {
    "segments": "Segments and their laws",
    "shape": "A standard shape: eccentric, tangent or arcs",
    "master": "A master: a DXF, a lift table or a good cam",
}
_FORMS = {
    "eccentric": "Eccentric",
    "tangent": "Tangent: straight flanks",
    "convex": "Circular arc, convex flanks",
    "concave": "Circular arc, concave flanks",
}
_SIZES = {
    "span": "Span to the nose, cam °",
    "nose_radius": "Nose radius, {}",
    "flank_radius": "Flank radius, {}",
}
_OF_A_LOBE = "Lift is the nose's height above the base circle. The span is from where lift begins, at 0°."
_OF_AN_ECCENTRIC = "A round disc, off centre by half the lift. Lift begins at 0°."


class MotionPage(Page[CamDraft]):
    def __init__(self, master_chooser: MasterChooser) -> None:
        super().__init__()
        self._master_chooser = master_chooser

    def content(self) -> list[Item]:
        source = self.choice("Nominal from", _SOURCES, self.draft.source, self.draft.set_source)
        top = row(Label("Nominal from"), source, STRETCH, spacing=10)
        if self.draft.source == "master":
            return [top, self._master_chooser.controls(self)]
        if self.draft.source == "shape":
            return [top, *self._shape()]
        travel = "Swing, °" if self.draft.follower.swings else f"Lift, {self.draft.values['unit']}"
        grid = table({"": 0, "Kind": 0, "Law": 5, "Span, cam °": 2, travel: 2, " ": 0})
        for index, segment in enumerate(self.draft.segments):
            self._add_segment(grid, index, segment)
        return [top, grid, row(self.action("Add a segment", self.draft.add_segment), STRETCH)]

    def _shape(self) -> list[Item]:
        draft, shape, unit = self.draft, self.draft.shape, self.draft.values["unit"]
        form = captioned("Shape", self.choice("Shape", _FORMS, shape.form, draft.set_form))
        base, lift = base_field(self), captioned(f"Lift, {unit}", self.entry("Lift", shape.sizes, "lift"))
        if shape.keys:
            names = {key: key.replace("_", " ").capitalize() for key in shape.keys}
            offered = names if shape.follows else {"": "None", **names}
            follows = self.choice(
                "Worked out", offered, shape.follows, lambda key: shape.let_follow(key, draft.base_radius)
            )
            third = captioned("Size to work out", follows)
            sizes = [shared_row(*(self._size(*each) for each in names.items()), places=3)]
        else:
            disc = self.derived("Disc radius", lambda: shape.worked_out("nose_radius", draft.base_radius))
            third, sizes = captioned(f"Disc radius, {unit}", disc), []
        return [
            row(form, STRETCH),
            shared_row(base, lift, third),
            *sizes,
            Label(_OF_A_LOBE if shape.keys else _OF_AN_ECCENTRIC, "muted", wrap=True),
            shared_row(follower_field(self), radius_field(self), places=3),
        ]

    def _size(self, key: str, name: str) -> Item:
        draft, caption = self.draft, _SIZES[key].format(self.draft.values["unit"])
        if key == draft.shape.follows:
            return captioned(
                caption, self.derived(name, lambda: draft.shape.worked_out(key, draft.base_radius))
            )
        return captioned(caption, self.entry(name, draft.shape.sizes, key))

    def _add_segment(self, grid: QGridLayout, index: int, segment: Values) -> None:
        name, moves = f"segment {index + 1}", segment["kind"] != "dwell"
        travel = self.draft.travel_key
        kinds, laws = ({each: each for each in names} for names in (SEGMENT_KINDS, LAW_NAMES))
        add_row(
            grid,
            Label(str(index + 1), "muted"),
            self.choice(f"Kind of {name}", kinds, segment["kind"], partial(self.draft.set_kind, segment)),
            self.choice(f"Law of {name}", laws, segment["law"], partial(setitem, segment, "law"))
            if moves
            else None,
            self.entry(f"Span of {name}", segment, "span"),
            self.entry(f"{travel.capitalize()} of {name}", segment, travel) if moves else None,
            panel(
                row(
                    self.raiser(name, self.draft.segments, index),
                    self.remover(name, self.draft.segments, index),
                    spacing=0,
                )
            ),
        )
        if moves and segment["law"] == "polynomial":
            hint = "coefficients from u⁰ up, as 0  0  0  10  -15  6"
            field = self.entry(f"Coefficients of {name}", segment, "coefficients", typed_list, hint)
            grid.addWidget(field, grid.rowCount(), 2, 1, 3)

"""Where the nominal comes from: segments, or a master."""

from functools import partial
from operator import setitem

from PySide6.QtWidgets import QGridLayout

from camqc.files.toml_writer import Values
from camqc.gui.kit.layout import STRETCH, Item, panel, row
from camqc.gui.kit.text import Label
from camqc.gui.parts.cam_draft import CamDraft
from camqc.gui.parts.master_chooser import MasterChooser
from camqc.gui.parts.page import Page, add_row, table
from camqc.gui.parts.typed import typed_list
from camqc.parts.part import LAW_NAMES, SEGMENT_KINDS

_SOURCES = {False: "Segments and their laws", True: "A master: a DXF, a lift table or a good cam"}


class MotionPage(Page[CamDraft]):
    def __init__(self, master_chooser: MasterChooser) -> None:
        super().__init__()
        self._master_chooser = master_chooser

    def content(self) -> list[Item]:
        source = self.choice("Nominal from", _SOURCES, self.draft.from_master, self.draft.take_from_master)
        top = row(Label("Nominal from"), source, STRETCH, spacing=10)
        if self.draft.from_master:
            return [top, self._master_chooser.controls(self)]
        grid = table(
            {"": 0, "Kind": 0, "Law": 5, "Span, cam °": 2, f"Lift, {self.draft.values['unit']}": 2, " ": 0}
        )
        for index, segment in enumerate(self.draft.segments):
            self._add_segment(grid, index, segment)
        return [top, grid, row(self.action("Add a segment", self.draft.add_segment), STRETCH)]

    def _add_segment(self, grid: QGridLayout, index: int, segment: Values) -> None:
        name, moves = f"segment {index + 1}", segment["kind"] != "dwell"
        kinds, laws = ({each: each for each in names} for names in (SEGMENT_KINDS, LAW_NAMES))
        add_row(
            grid,
            Label(str(index + 1), "muted"),
            self.choice(f"Kind of {name}", kinds, segment["kind"], partial(self.draft.set_kind, segment)),
            self.choice(f"Law of {name}", laws, segment["law"], partial(setitem, segment, "law"))
            if moves
            else None,
            self.entry(f"Span of {name}", segment, "span"),
            self.entry(f"Lift of {name}", segment, "lift") if moves else None,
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

"""The shaft as it stands: its picture, the figures of one lobe, and what its limits leave unchecked."""

from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget

from camqc.analysis.design_warnings import design_warnings, of_each_lobe
from camqc.bench.limit_warnings import limit_warnings
from camqc.gui.kit.layout import GAP, Card, column, panel, row, set_width_in_digits
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.gui.parts.preview import Remarks
from camqc.gui.parts.shaft_picture import LiftLanes, SideView
from camqc.parts.shaft import Shaft
from camqc.reports.figures.shaft_layout import ShaftLayout, shaft_layout
from camqc.reports.service_rows import service_warnings
from camqc.units import DisplayUnits


@dataclass(frozen=True, eq=False)
class ShaftSketch:
    """All that the preview shows, worked out off the window's thread."""

    layout: ShaftLayout
    caption: str
    warnings: list[str]

    @classmethod
    def of(cls, shaft: Shaft, units: DisplayUnits) -> "ShaftSketch":
        layout = shaft_layout(shaft, units)
        notes = [f"{counted(len(shaft.lobes), len(shaft.journals))}."]
        if not layout.to_scale and len(shaft.parts) > 1:
            notes.append("Spaced evenly until each has a position.")
        if any(each.part.is_sketch for each in shaft.lobes.values()):
            notes.append("A card gives no curve, so these are sketches.")
        in_service = of_each_lobe(shaft, service_warnings)
        return cls(
            layout, " ".join(notes), [*limit_warnings(shaft), *in_service, *design_warnings(shaft, units)]
        )


def counted(lobes: int, journals: int) -> str:
    counts = {"lobe": lobes, "journal": journals}
    return " and ".join(f"{count} {what}{'s' * (count > 1)}" for what, count in counts.items() if count)


class ShaftPreview(QStackedWidget):
    lobe_chosen = Signal(str)  # in the picture
    lobe_marked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.side, self.lanes = SideView(), LiftLanes()
        self.chosen = ""
        self._layout: ShaftLayout | None = None
        self._caption, self._name = Label(role="caption", wrap=True), ElidedLabel(role="strong")
        self.remarks = Remarks(facts_first=True)
        self.warnings = self.remarks.warnings
        for picture in (self.side, self.lanes):
            picture.lobe_chosen.connect(self.choose)
            picture.lobe_chosen.connect(self.lobe_chosen)
        beside = Card(self._name, self.remarks)
        set_width_in_digits(beside, 19, 30)
        below = row(Card(self.lanes), beside, spacing=GAP)
        below.setStretch(0, 2)
        below.setStretch(1, 1)
        cards = column(Card(self.side, self._caption), below, spacing=GAP)
        cards.setStretch(1, 1)
        promise = Label("The shaft is drawn here as soon as it has lobes.", "muted")
        promise.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(Card(promise))
        self.addWidget(panel(cards))

    def clear(self) -> None:
        self._layout, self.chosen = None, ""
        self._draw()

    def mark_stale(self) -> None:
        self.remarks.mark_stale("picture is")

    def show_sketch(self, sketch: ShaftSketch) -> None:
        self._layout = sketch.layout
        self._caption.setText(sketch.caption)
        self.remarks.warn(sketch.warnings)
        self._draw()

    def choose(self, name: str) -> None:
        """A name that is just being typed is marked once the picture has it."""
        if name != self.chosen:
            self.chosen = name
            self._draw()

    def _draw(self) -> None:
        lobes = self._layout.lobes if self._layout else {}
        name = self.chosen if self.chosen in lobes else next(iter(lobes), "")
        self.setCurrentIndex(bool(lobes))
        self.side.draw(self._layout, name)
        self.lanes.draw(self._layout, name)
        self._name.setText(name)
        self.remarks.set_facts(lobes[name].facts if lobes else ())
        self.lobe_marked.emit(name)

"""The part as it stands: its curves, its outline and what is wrong with its design."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from camqc.analysis.design_warnings import design_warnings
from camqc.bench.limit_warnings import limit_warnings
from camqc.gui.kit.cam_view import CamView
from camqc.gui.kit.figure_plot import FigurePlot
from camqc.gui.kit.layout import GAP, STRETCH, Card, column, empty, panel, row, scrolling, set_width_in_digits
from camqc.gui.kit.player import Player
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.parts.part import Part
from camqc.reports.figures.cam import CamFigure, cam_figure
from camqc.reports.figures.curves import part_curves
from camqc.reports.figures.figure import Figure
from camqc.reports.figures.plots import MOTIONS, motion_figure
from camqc.reports.service_rows import nominal_rows, service_warnings
from camqc.reports.wording import shape_details
from camqc.units import DisplayUnits


@dataclass(frozen=True, eq=False)
class Sketch:
    """All that the preview shows, worked out off the window's thread."""

    name: str
    plots: list[Figure]
    cam: CamFigure | None
    facts: list[tuple[str, str]]
    warnings: list[str]

    @classmethod
    def of(cls, part: Part, units: DisplayUnits, *, on_a_shaft: bool) -> "Sketch":
        curves = part_curves(part)
        plots, cam = [motion_figure(curves, name, units) for name in MOTIONS], cam_figure(curves)
        return cls(
            part.name,
            plots,
            cam,
            [*nominal_rows(part, units), *shape_details(part, units)],
            [
                *limit_warnings(part, on_a_shaft=on_a_shaft),
                *service_warnings(part),
                *design_warnings(part, units),
            ],
        )


class Remarks(QWidget):
    """Figures of the part, and warnings."""

    def __init__(self, *, facts_first: bool = False) -> None:
        super().__init__()
        self._facts, self.warnings = column(spacing=8), Label(wrap=True)
        both = (self._facts, self.warnings) if facts_first else (self.warnings, self._facts)
        self.setLayout(column(scrolling(panel(column(*both, STRETCH, spacing=12)))))

    def set_facts(self, facts: Iterable[tuple[str, str]]) -> None:
        empty(self._facts)
        for label, value in facts:
            self._facts.addWidget(panel(column(Label(label, "caption"), Label(value, wrap=True), spacing=0)))

    def warn(self, warnings: Sequence[str]) -> None:
        self.warnings.setText("\n\n".join(f"! {each}" for each in warnings) or "✓ Nothing to warn of.")
        self.warnings.set_tone("inconclusive" if warnings else "pass")

    def mark_stale(self, what_is: str) -> None:
        """The picture stays, since a part is seldom whole while a number is half typed."""
        self.set_facts(())
        self.warn([f"The {what_is} out of date until the part is whole again."])


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack(angle_axis=True)
        self._plots = [FigurePlot(self.plots, bold=("theory",)) for _ in MOTIONS]
        self.cam, self.player = CamView(), Player(playing=False)
        self.cam.setMinimumHeight(170)
        self.player.set_length(360, cyclic=True)
        self.player.slider.setAccessibleName("Cam angle")
        self.player.speed.hide()
        self.player.hide()
        self.player.moved.connect(self.plots.set_cursor)
        self.plots.cursor_moved.connect(self._turn_cam)
        self._remarks = Remarks()
        self.warnings = self._remarks.warnings
        side = Card(self.cam, self.player, self._remarks)
        side.body.setStretch(2, 1)
        set_width_in_digits(side, 19, 32)
        cards = row(Card(self.plots), side, spacing=GAP)
        cards.setStretch(0, 2)
        cards.setStretch(1, 1)
        self.setLayout(cards)

    def mark_stale(self) -> None:
        self._remarks.mark_stale("plots are")

    def show_sketch(self, sketch: Sketch) -> None:
        for plot, figure in zip(self._plots, sketch.plots, strict=True):
            plot.draw(figure)
        self.plots.picture_name = sketch.name
        self.cam.draw(sketch.cam)
        swings, was_shown = bool(sketch.cam and sketch.cam.swings), not self.player.isHidden()
        self.player.setVisible(swings)
        # The player leaves its cursor on the plots, with the last sketch's figures.
        self.plots.set_cursor(None if was_shown and not swings else self.plots.cursor_x)
        self._remarks.set_facts(sketch.facts)
        self._remarks.warn(sketch.warnings)

    def _turn_cam(self, angle_deg: float | None) -> None:
        """The plots' cursor leads while there is one."""
        resting_deg = self.player.moment if self.player.isVisible() else 0.0
        self.cam.set_angle(resting_deg if angle_deg is None else angle_deg)

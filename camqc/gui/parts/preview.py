"""The part as it stands: its curves, its outline and what is wrong with its design."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtWidgets import QWidget

from camqc.analysis.design_warnings import design_warnings
from camqc.gui.kit.cam_view import CamView
from camqc.gui.kit.layout import GAP, STRETCH, Card, column, empty, panel, row, scrolling, set_width_in_digits
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.kinematics.motion import FloatArray, Motion
from camqc.parts.limits import limit_band
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind
from camqc.reports.wording import shape_details
from camqc.units import DisplayUnits, Quantity

_ANGLE_DEG = np.linspace(0.0, 360.0, 1440, endpoint=False)
_PLOTS = {
    "Lift": Quantity.LENGTH,
    "Velocity": Quantity.VELOCITY,
    "Acceleration": Quantity.ACCELERATION,
    "Jerk": Quantity.JERK,
}


@dataclass(frozen=True, eq=False)
class Sketch:
    """All that the preview shows, worked out off the window's thread."""

    part: Part
    units: DisplayUnits
    motion: Motion
    bands: list[tuple[FloatArray, FloatArray]]
    figures: list[tuple[str, str]]
    warnings: list[str]

    @classmethod
    def of(cls, part: Part, units: DisplayUnits) -> "Sketch":
        kinds = (CheckKind.LIFT, CheckKind.VELOCITY, CheckKind.ACCELERATION)
        bands = [limit_band(part, kind, _ANGLE_DEG, part.tolerance.cutoff_upr or 30.0) for kind in kinds]
        return cls(
            part,
            units,
            part.motion(_ANGLE_DEG),
            bands,
            shape_details(part, units),
            design_warnings(part, units),
        )


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack(angle_axis=True)
        self._plots = [self.plots.add_plot(title) for title in _PLOTS]
        self._bands = [plot.add_band("pass", "Tolerance") for plot in self._plots[:3]]
        self._curves = [plot.add_curve("theory", width=1.6) for plot in self._plots]
        self._cam = CamView()
        self._cam.setMinimumHeight(170)
        self.plots.cursor_moved.connect(self._turn_cam)
        self.figures, self.warnings = column(spacing=8), Label(wrap=True)
        side = Card(self._cam, scrolling(panel(column(self.warnings, self.figures, STRETCH, spacing=12))))
        side.body.setStretch(1, 1)
        set_width_in_digits(side, 19, 32)
        cards = row(Card(self.plots), side, spacing=GAP)
        cards.setStretch(0, 2)
        cards.setStretch(1, 1)
        self.setLayout(cards)

    def mark_stale(self) -> None:
        """The curves stay, since a part is seldom whole while a number is half typed."""
        empty(self.figures)
        self.warnings.setText("! The plots are out of date until the part is whole again.")
        self.warnings.set_tone("inconclusive")

    def show_sketch(self, sketch: Sketch) -> None:
        motion, units = sketch.motion, sketch.units
        curves = (motion.lift, motion.velocity, motion.acceleration, motion.jerk)
        for index, (title, quantity) in enumerate(_PLOTS.items()):
            scale = units.scale(quantity)
            shown = [curves[index] * scale]
            self._curves[index].set_data(_ANGLE_DEG, shown[0])
            if index < len(self._bands):
                shown += [(curves[index] + bound) * scale for bound in sketch.bands[index]]
                self._bands[index].set_data(_ANGLE_DEG, *shown[1:])
            self._plots[index].set_title(title, units.symbol(quantity))
            self._plots[index].fit_y(*shown)
        self.plots.picture_name = sketch.part.name
        self._cam.set_part(sketch.part)
        empty(self.figures)
        for label, value in sketch.figures:
            self.figures.addWidget(panel(column(Label(label, "caption"), Label(value, wrap=True), spacing=0)))
        self.warnings.setText("\n\n".join(f"! {each}" for each in sketch.warnings) or "✓ Nothing to warn of.")
        self.warnings.set_tone("inconclusive" if sketch.warnings else "pass")

    def _turn_cam(self, angle_deg: float | None) -> None:
        self._cam.set_angle(angle_deg or 0.0)

"""The true outline, with the pressure angle, the radius of curvature and any undercut."""

import numpy as np
from PySide6.QtWidgets import QWidget

from camqc.analysis.shape import cam_shape
from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import STRETCH, column, panel, row
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.reports.surface import measured_outline
from camqc.reports.wording import shape_details
from camqc.units import DisplayUnits, Quantity

_RADII_SHOWN = 3  # times the cam's own size; a straight flank's radius is infinite


class ShapeTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.drawing = PlotStack(linked=False)
        self._outline = self.drawing.add_plot("Outline")
        self._outline.setAspectLocked(True)
        self.nominal = self._outline.add_curve("theory")
        self.measured = self._outline.add_curve("error", "Measured")
        self.undercut = self._outline.add_marks("fail", "Undercut", symbol="x")
        self.plots = PlotStack(angle_axis=True)
        self._pressure, self._radius = self.plots.add_plot("Pressure angle", "°"), self.plots.add_plot("")
        self.pressure, self.radius = (plot.add_curve("theory") for plot in (self._pressure, self._radius))
        self.facts = Facts()
        self._drawn: tuple[object, ...] = ()
        left = column(self.drawing, self.facts, spacing=10)
        left.setStretch(0, 1)
        sides = row(left, self.plots, spacing=16)
        sides.setStretch(0, 1)
        sides.setStretch(1, 1)
        self._content = panel(sides)
        self.missing = Label(
            "The true outline needs the cam's base radius and its follower. Add them to the part in Parts.",
            "muted",
            wrap=True,
        )
        layout = column(self.missing, self._content, STRETCH)
        layout.setStretch(1, 1000)
        self.setLayout(layout)

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        assert shown.curves.part is not None
        if self._drawn == (drawn := (shown.curves.theory, units)):  # the same for every frame of a turn
            return
        self._drawn = drawn
        shape = cam_shape(shown.curves.part)
        self._content.setVisible(shape is not None)
        self.missing.setVisible(shape is None)
        if shape is None:
            return
        surface, scale = shape.surface, units.scale(Quantity.LENGTH)
        contour = shown.curves.part.contour  # which has the hollows that the follower bridges
        rim_mm = contour.point_mm if contour else surface.point_mm[::5]
        nominal = np.append(rim_mm, rim_mm[0]) * scale
        self.nominal.set_data(nominal.real, nominal.imag)
        points_mm = measured_outline(surface, shown.curves.inspection) if shown.curves.inspection else None
        measured = np.empty(0) if points_mm is None else np.append(points_mm, points_mm[0]) * scale
        self.measured.set_data(measured.real, measured.imag)
        ride = shown.curves.part.ride
        undercut = (rim_mm[~ride.reached][::4] if ride else surface.point_mm[surface.undercut][::20]) * scale
        self.undercut.set_data(undercut.real, undercut.imag)
        self._outline.set_title("Outline", units.length)
        self.drawing.reset_view()

        self.pressure.set_data(surface.angle_deg, surface.pressure_angle_deg)
        self._pressure.fit_y(self.pressure.y, (-1, 1))
        radius = surface.curvature_radius_mm * scale
        in_reach = np.abs(radius) < _RADII_SHOWN * np.abs(nominal).max()
        self.radius.set_data(surface.angle_deg, np.where(in_reach, radius, np.nan))
        self._radius.set_title("Radius of curvature", units.length)
        self._radius.fit_y(self.radius.y, (0,))
        self.facts.set_rows(shape_details(shown.curves.part, units))

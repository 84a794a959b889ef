"""The dialog for a replacement's outline."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pyqtgraph as pg

from camqc.bench.grinding import Cams
from camqc.errors import InputError
from camqc.gui.grinding.dialog import GrindingDialog
from camqc.gui.kit.controls import Choice, NumberField, button
from camqc.gui.kit.figure_plot import FigurePlot
from camqc.gui.kit.layout import GAP, captioned, panel, row
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.gui.theme import colour
from camqc.inspection.grinding.replacement import Copying, LengthUnit, Replacement
from camqc.kinematics.follower import Follower
from camqc.reports.grinding import departure_figure, replacement_rows, replacement_summary, save_replacement
from camqc.units import MM_PER_UNIT

_PROBES = {"roller": "Ball or roller", "flat": "Flat", "knife": "Knife edge"}
_SIZES = {"base": "Base radius", "micrometer": "Micrometer, heel to nose"}


class ReplacementDialog(GrindingDialog[Replacement]):
    """It asks for the probe only where the readings name none."""

    def build(self) -> None:
        self.probe, self.tip = Choice(), NumberField(optional=True, minimum=1e-3)
        self.sized_by, self.cam_size = Choice(_SIZES), NumberField(optional=True)
        self.cutoff = NumberField(optional=True)
        self.cutoff.setPlaceholderText("Only the noise")
        self._asks_probe = False
        self._units = Label(role="muted"), Label(role="muted")
        self._probe_field = panel(captioned("Probe", self.probe))
        self._tip_field = panel(captioned("Its radius", self.tip, self._units[0]))
        for each in (self.probe, self.sized_by):
            each.chosen.connect(self.refresh)
        self.probe.chosen.connect(self._offer_tip)
        picture, departure = PlotStack(linked=False), PlotStack(angle_axis=True)
        picture.picture_name, departure.picture_name = "outline", "departure"
        self._picture = picture.add_plot("Outline")
        self._picture.setAspectLocked(True)
        self._outline = self._picture.plot()
        self.plot = FigurePlot(departure, bold=())
        both = row(picture, departure, spacing=GAP)
        both.setStretch(0, 2)
        both.setStretch(1, 3)
        self.save_buttons += [
            button("Save x, y table…", partial(self.save, "the outline", "-outline.csv", save_replacement)),
            button(
                "Save DXF…", partial(self.save, "the outline", "-outline.dxf", save_replacement), "primary"
            ),
        ]
        fields = [
            captioned("Size from", self.sized_by),
            captioned("Size", self.cam_size, self._units[1]),
            captioned("Smoothing cut-off, UPR", self.cutoff),
        ]
        self.lay_out("Outline for a replacement", [self._probe_field, self._tip_field, *fields], panel(both))

    def fill_in(self, cams: Cams) -> None:
        trace, part = cams.first(self.lobe.value())
        unit = self._unit(cams)
        for label in self._units:
            label.setText(unit)
        if not self.probe.count():
            follower = part.nominal_follower if part else None
            self.probe.set_choices({None: "The part's follower", **_PROBES} if follower else _PROBES)
        self._asks_probe = trace.info.probe is None
        self._probe_field.setVisible(self._asks_probe)
        self._offer_tip()
        if size_mm := trace.info.micrometer_mm or (part.base_radius_mm if part else None):
            self.sized_by.set_value("micrometer" if trace.info.micrometer_mm else "base")
            self.cam_size.set_value(round(size_mm / MM_PER_UNIT[unit], 5))
        (self.tip if self._tip_field.isVisible() and not self.tip.text() else self.cam_size).setFocus()

    def work(self, cams: Cams) -> Callable[[], Replacement]:
        unit, kind = self._unit(cams), self.probe.value() if self._asks_probe else None
        if (tip := self.tip.value() if kind == "roller" else 0.0) is None:
            raise InputError("Choose the probe that read the cam, and for a ball or roller type its radius.")
        if (size := self.cam_size.value()) is None:
            raise InputError(
                "Readings do not show a cam's size. Type its base radius, or a micrometer reading."
            )
        size_mm, is_base = size * MM_PER_UNIT[unit], self.sized_by.value() == "base"
        copying = Copying(
            probe=kind and Follower(kind, tip * MM_PER_UNIT[unit]),
            base_radius_mm=size_mm if is_base else None,
            micrometer_mm=None if is_base else size_mm,
            cutoff_upr=self.cutoff.value(),
            unit=unit,
        )
        return partial(cams.replacement, self.lobe.value(), copying)

    def draw(self, found: Replacement) -> None:
        points = np.append(found.point_mm, found.point_mm[0]) / MM_PER_UNIT[found.copying.unit]
        self._picture.set_title("Outline" + ", simulated" * found.used[0].info.simulated, found.copying.unit)
        self._outline.setData(points.real, points.imag, pen=pg.mkPen(colour("accent"), width=1))
        self.plot.draw(departure_figure(found))
        self.tell(replacement_summary(found), replacement_rows(found), found.warnings)

    def _unit(self, cams: Cams) -> LengthUnit:
        return cams.unit if cams.records else self.context.units.length

    def _offer_tip(self) -> None:
        self._tip_field.setVisible(self._asks_probe and self.probe.value() == "roller")

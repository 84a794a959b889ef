"""The dialog for a grinder's correction."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox

from camqc.bench.grinding import Cams
from camqc.errors import InputError
from camqc.gui.grinding.dialog import GrindingDialog
from camqc.gui.kit.controls import NumberField, button
from camqc.gui.kit.figure_plot import FigurePlot
from camqc.gui.kit.layout import captioned
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.inspection.grinding.correction import Correction, Grinder
from camqc.reports.grinding import correction_figure, correction_rows, correction_summary, save_correction
from camqc.units import MM_PER_UNIT


class CorrectionDialog(GrindingDialog[Correction]):
    """It remembers the last table's settings, but not its origin, which goes with the part."""

    def build(self) -> None:
        get = self.context.settings.get
        self.wheel, self._unit = NumberField(optional=True), Label(role="muted")
        self.step, self.cutoff = NumberField(get("grinder.step_deg", 1.0)), NumberField(optional=True)
        self.cutoff.setPlaceholderText("The part's")
        self.share = NumberField(get("grinder.share_percent", 100.0), minimum=1, maximum=100)
        self.origin, self.reverse = NumberField(0.0), QCheckBox("Work angle runs backwards")
        self.reverse.toggled.connect(self.refresh)
        stack = PlotStack(angle_axis=True)
        stack.picture_name = "correction"
        self.plot = FigurePlot(stack)
        self.save_buttons.append(button("Save table…", self._save, "primary"))
        fields = [
            captioned("Wheel radius", self.wheel, self._unit),
            captioned("Step of the table, °", self.step),
            captioned("Filter cut-off, UPR", self.cutoff),
            captioned("Share to correct, %", self.share),
            captioned("Work angle of the part's 0°", self.origin),
        ]
        self.lay_out("Grinder correction", [*fields, self.reverse], stack)

    def loaded(self, load: Callable[[], Cams]) -> Cams:
        cams = super().loaded(load)
        cams.refuse_without_a_table()
        return cams

    def fill_in(self, cams: Cams) -> None:
        if not self._unit.text():
            self._unit.setText(cams.unit)
            self.wheel.set_value(
                self.context.settings.get("grinder.wheel_mm", 0.0) / MM_PER_UNIT[cams.unit] or None
            )
            self.wheel.setFocus()
            self.wheel.selectAll()

    def work(self, cams: Cams) -> Callable[[], Correction]:
        if (radius := self.wheel.value()) is None:
            raise InputError("Type the radius of the wheel, as the grinder's table has it.")
        grinder = Grinder(
            radius * MM_PER_UNIT[cams.unit],
            step_deg=self.step.number(),
            cutoff_upr=self.cutoff.value(),
            share=self.share.number() / 100,
            origin_deg=self.origin.number(),
            reverse=self.reverse.isChecked(),
        )
        return partial(cams.correction, self.lobe.value(), grinder)

    def draw(self, found: Correction) -> None:
        figure = correction_figure(found)
        assert figure.uncertainty
        self.plot.draw(figure, figure.uncertainty.lower, figure.uncertainty.upper)
        self.tell(correction_summary(found), correction_rows(found), found.warnings)

    def _save(self) -> None:
        if self.found:
            grinder, settings = self.found.grinder, self.context.settings
            settings.set("grinder.wheel_mm", grinder.wheel_radius_mm)
            settings.set("grinder.step_deg", grinder.step_deg)
            settings.set("grinder.share_percent", 100 * grinder.share)
        self.save("the correction", "-correction.csv", save_correction)

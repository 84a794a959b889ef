"""The name and step of the shared readings, and the ways to bring in others."""

from functools import partial

from PySide6.QtWidgets import QWidget

from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import row
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.intake import Intake
from camqc.gui.lab.page import Page
from camqc.gui.lab.worksheet.shared import SharedReadings
from camqc.lab.worksheet.readings import PUBLISHED, Readings, blank_readings, readings_of
from camqc.readings.trace import Trace

_BLANK_STEPS_DEG = (15, 10, 5)


class ReadingsBar(QWidget):
    """It also fills its page's Data menu."""

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page, self._shared, self._intake = page, SharedReadings.of(page), Intake(page)
        self._worker = Worker(self, page.banner.error)
        self.name = ElidedLabel(role="strong")
        self.step = Choice()
        self.step.setAccessibleName("Step")
        self.step.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.step.setMinimumContentsLength(4)
        self.step.chosen.connect(self._shared.set_stride)
        layout = row(self.name, Label("Step", "muted"), self.step)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        page.offer_data("Open readings…", partial(self._intake.open_readings, self._use_trace))
        page.offer_data("Paste a table of readings", self.paste)
        page.offer_data("The turn in Inspect", partial(self._intake.take_turn, self._use_trace))
        for step_deg in _BLANK_STEPS_DEG:
            page.offer_data(f"A blank worksheet, {step_deg}° steps", partial(self._start_blank, step_deg))
        page.offer_data(PUBLISHED.name, partial(self._use, PUBLISHED))
        page.offer_export("Readings, for Inspect or for later…", partial(self._shared.save, self))
        self._shared.replaced.connect(self._show)
        self._shared.edited.connect(self._show)
        self._show()

    @property
    def caption(self) -> str:
        return f"{self._shared.name}, {self.step.currentText()} steps"

    def paste(self) -> None:
        self._intake.paste_readings(self._use_trace)

    def _start_blank(self, step_deg: float) -> None:
        if self._use(blank_readings(step_deg)):
            self._page.visit("Worksheet").setFocus()

    def _use_trace(self, trace: Trace) -> None:
        self._worker.run(lambda: readings_of(trace), self._use)

    def _use(self, readings: Readings) -> bool:
        if not self._shared.may_drop(self):
            return False
        self._page.banner.clear()
        self._shared.replace(readings)
        if readings.notes:
            self._page.banner.inform(" ".join(readings.notes))
        return True

    def _show(self) -> None:
        whole = self._shared.whole
        self.name.setText(self._shared.name)
        steps = {stride: f"{stride * whole.step_deg:.4g}°" for stride in whole.strides}
        self.step.set_choices(steps, self._shared.stride)

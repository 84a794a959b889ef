"""The readings that the worksheet and the older methods share, and the ways to bring in others."""

from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QLocale, QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from camqc.errors import CamqcError, InputError
from camqc.files.lobes.question import AmbiguityError, without_flag
from camqc.files.readings import save_readings
from camqc.files.traces import Source
from camqc.gui.context import Context
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import row
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.page import Page
from camqc.inspection.trace import Trace
from camqc.lab.worksheet.readings import BLANK_NAME, PUBLISHED, Readings, blank_readings, readings_of

_BLANK_STEPS_DEG = (15, 10, 5)
_CHANGES_IN_PLAY = 3  # to the published table; more are someone's own readings, typed over it


class SharedReadings(QObject):
    """`shown` is every `stride`-th row of `whole`. Edits go into `whole`, so a change of step keeps them."""

    replaced = Signal()  # other rows
    edited = Signal()  # the same rows, with other values

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.whole = self._saved = PUBLISHED
        self.stride = 1
        self._earlier: list[Readings] = []

    @classmethod
    def of(cls, context: Context) -> "SharedReadings":
        return context.findChild(cls) or cls(context)

    @property
    def shown(self) -> Readings:
        return self.whole.every(self.stride)

    @property
    def name(self) -> str:
        return (
            f"{self.whole.name}, edited"
            if self._earlier and self.whole.name != BLANK_NAME
            else self.whole.name
        )

    @property
    def unsaved(self) -> bool:
        changes = (~np.isclose(self.whole.lift_mm, self._saved.lift_mm, 0, 0, equal_nan=True)).sum()
        return bool(changes > (_CHANGES_IN_PLAY if self._saved is PUBLISHED else 0))

    def replace(self, readings: Readings) -> None:
        self.whole = self._saved = readings
        self._earlier = []
        self.set_stride(1)

    def set_stride(self, stride: int) -> None:
        self.stride = stride
        self.replaced.emit()

    def edit(self, first_row: int, lift_mm: ArrayLike) -> None:
        rows = (first_row + np.arange(np.size(lift_mm))) * self.stride
        changed = self.whole.with_values(rows, lift_mm)
        self._earlier.append(self.whole)
        self.whole = changed
        self.edited.emit()

    def undo(self) -> None:
        if self._earlier:
            self.whole = self._earlier.pop()
            self.edited.emit()

    def save(self, parent: QWidget) -> Path | None:
        trace = self.whole.as_trace()
        if path := dialogs.file_to_save(parent, "Save the readings", "readings.csv", "CSV (*.csv)"):
            save_readings(trace, path, decimal_comma=QLocale().decimalPoint() == ",")
            self._saved = self.whole
        return path

    def may_drop(self, parent: QWidget) -> bool:
        if not self.unsaved or np.isnan(self.whole.lift_mm).all():
            return True
        question = "Save the readings typed into the Lab's worksheet?"
        answer = dialogs.ask(parent, question, "They will be lost otherwise.", "Save", "Discard")
        return answer == "Discard" or (answer == "Save" and self.save(parent) is not None)


class ReadingsBar(QWidget):
    """Names the readings and chooses their step. It also fills its page's Data menu."""

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page, self._shared = page, SharedReadings.of(page.context)
        self._worker = Worker(self, page.banner.error)
        self.name = ElidedLabel(role="strong")
        self.step = Choice()
        self.step.setAccessibleName("Step")
        self.step.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.step.chosen.connect(self._shared.set_stride)
        layout = row(self.name, Label("Step", "muted"), self.step)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        page.offer_data("Open readings…", self._open)
        page.offer_data("Paste a table of readings", self.paste)
        page.offer_data("The turn in Inspect", self._take_measured)
        for step_deg in _BLANK_STEPS_DEG:
            page.offer_data(f"A blank worksheet, {step_deg}° steps", partial(self._start_blank, step_deg))
        page.offer_data(PUBLISHED.name, partial(self._use, PUBLISHED))
        page.offer_export("Readings, for Inspect or for later…", self._save)
        self._shared.replaced.connect(self._show)
        self._shared.edited.connect(self._show)
        self._show()

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        if not text.strip():
            raise InputError("There is nothing to paste. Copy two columns, angle and lift, and try again.")
        self._worker.run(lambda: Source.from_text(text), self._read)

    def _open(self) -> None:
        if path := dialogs.file_to_open(self, "Open readings"):
            self._worker.run(lambda: Source.from_file(path), self._read)

    def _read(self, source: Source) -> None:
        self._worker.run(lambda: source.read().trace, self._use_trace, partial(self._settle, source))

    def _settle(self, source: Source, error: CamqcError) -> None:
        if not isinstance(error, AmbiguityError):
            self._page.banner.error(error)
            return
        from camqc.gui.import_dialog import ask_how_to_read

        if traces := ask_how_to_read(source, self, self._page.context.units.length):
            self._use_trace(next(iter(traces.values())))

    def _take_measured(self) -> None:
        if self._page.context.trace is None:
            raise InputError("Inspect has no readings yet. Measure a cam there, or try its demo.")
        self._use_trace(self._page.context.trace)

    def _start_blank(self, step_deg: float) -> None:
        if self._use(blank_readings(step_deg)):
            self._page.visit("Worksheet")

    def _use_trace(self, trace: Trace) -> None:
        self._worker.run(lambda: readings_of(trace), self._use)

    def _use(self, readings: Readings) -> bool:
        if not self._shared.may_drop(self):
            return False
        self._page.banner.clear()
        self._shared.replace(readings)
        if readings.notes:
            self._page.banner.inform(" ".join(map(without_flag, readings.notes)))
        return True

    def _save(self) -> None:
        if path := self._shared.save(self):
            self._page.banner.confirm(f"Saved {path}.")

    def _show(self) -> None:
        whole = self._shared.whole
        self.name.setText(self._shared.name)
        steps = {stride: f"{stride * whole.step_deg:.4g}°" for stride in whole.strides}
        self.step.set_choices(steps, self._shared.stride)

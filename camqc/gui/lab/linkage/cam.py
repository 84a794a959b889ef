"""The choice of a part and of readings for a linkage's cam."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from camqc.bundled import resource
from camqc.files.part_file import load_cam
from camqc.files.traces import read_trace
from camqc.gui.kit.controls import Choice
from camqc.gui.lab.intake import Intake
from camqc.gui.lab.page import Page
from camqc.lab.wording import turn_name
from camqc.parts.part import Part
from camqc.readings.trace import Trace

Action = Callable[[], object]


class CamChoice(QObject):
    """Two lists, each headed by what is in use. The same choices are in its page's Data menu."""

    changed = Signal()

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self._page, intake = page, Intake(page)
        self._example = (
            load_cam(resource("parts", "cycloidal.toml")),
            read_trace(resource("linkages", "worn-cam.csv")),
        )
        self.part = self._example[0]
        self.trace: Trace | None = self._example[1]
        self.parts, self.readings = Choice(), Choice()
        self._part_actions: dict[Action, str] = {
            partial(intake.open_part, self._use_part): "Open a part…",
            partial(intake.take_part, self._use_part): "The part in Inspect",
        }
        self._reading_actions: dict[Action, str] = {
            partial(intake.open_readings, self._use_readings): "Open readings…",
            partial(intake.take_turn, self._use_turn): "The turn in Inspect",
            partial(self._use, *self._example): "The worn example",
            lambda: self._use(self.part, None): "No readings",
        }
        for action, text in (self._part_actions | self._reading_actions).items():
            page.offer_data(f"Cam: {text[0].lower()}{text[1:]}", action)
        self.parts.chosen.connect(self._chosen)
        self.readings.chosen.connect(self._chosen)
        self._name_choices()

    def _chosen(self, action: Action | None) -> None:
        self._name_choices()
        if action is not None:
            action()

    def _name_choices(self) -> None:
        readings = "None" if self.trace is None else turn_name(self.trace)
        self.parts.set_choices({None: self.part.name, **self._part_actions})
        self.readings.set_choices({None: readings, **self._reading_actions})

    def _use(self, part: Part, trace: Trace | None) -> None:
        self.part, self.trace = part, trace
        self._page.banner.clear()
        self._name_choices()
        self.changed.emit()

    def _use_part(self, part: Part) -> None:
        # The example's readings are of the example's part alone.
        self._use(part, None if self.trace is self._example[1] else self.trace)

    def _use_readings(self, trace: Trace) -> None:
        self._use(self.part, trace)

    def _use_turn(self, trace: Trace) -> None:
        inspection = self._page.context.inspection
        self._use(inspection.part if inspection else self.part, trace)

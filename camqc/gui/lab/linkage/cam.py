"""The choice of a part and of readings for a linkage's cam."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from camqc.bundled import resource
from camqc.errors import CamqcError, InputError
from camqc.files.lobes.question import AmbiguityError
from camqc.files.part_file import load_part
from camqc.files.traces import Source, read_trace
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.page import Page
from camqc.gui.lab.stage.page import form
from camqc.inspection.part import Part
from camqc.inspection.trace import Trace

Action = Callable[[], object]


class CamChoice(QWidget):
    """Two lists, each headed by what is in use. The same choices are in its page's Data menu."""

    changed = Signal()

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page
        self._worker = Worker(self, page.banner.error)
        self._example = (
            load_part(resource("parts", "cycloidal.toml")),
            read_trace(resource("linkages", "worn-cam.csv")),
        )
        self.part = self._example[0]
        self.trace: Trace | None = self._example[1]
        self.parts, self.readings = Choice(), Choice()
        layout = form({"Part": self.parts, "Readings": self.readings})
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self._part_actions: dict[Action, str] = {
            self._open_part: "Open a part…",
            self._take_part: "The part in Inspect",
        }
        self._reading_actions: dict[Action, str] = {
            self._open_readings: "Open readings…",
            self._take_turn: "The turn in Inspect",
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
        info = None if self.trace is None else self.trace.info
        readings = "None" if info is None else info.source or info.serial or "Measured turn"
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

    def _open_part(self) -> None:
        if path := dialogs.file_to_open(self._page, "Open the cam's part", "Parts (*.toml)"):
            self._worker.run(lambda: load_part(path), self._use_part)

    def _take_part(self) -> None:
        if self._page.context.part is None:
            raise InputError("Inspect has no part yet. Choose one there, or open a part file here.")
        self._use_part(self._page.context.part)

    def _take_turn(self) -> None:
        context = self._page.context
        if context.trace is None:
            raise InputError("Inspect has no readings yet. Measure a cam there, or try its demo.")
        self._use(context.inspection.part if context.inspection else self.part, context.trace)

    def _open_readings(self) -> None:
        def read(source: Source) -> None:
            self._worker.run(lambda: source.read().trace, self._use_readings, partial(self._ask, source))

        if path := dialogs.file_to_open(self._page, "Open the cam's readings"):
            self._worker.run(lambda: Source.from_file(path), read)

    def _ask(self, source: Source, error: CamqcError) -> None:
        if not isinstance(error, AmbiguityError):
            raise error
        from camqc.gui.import_dialog import ask_how_to_read

        if traces := ask_how_to_read(source, self._page, self.part.unit):
            self._use_readings(next(iter(traces.values())))

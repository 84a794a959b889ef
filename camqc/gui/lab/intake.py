"""The ways a page takes a part or a turn: from a file, the clipboard or Inspect."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QApplication

from camqc.errors import CamqcError, InputError
from camqc.files.lift_tables.question import AmbiguityError, without_flag
from camqc.files.part_file import load_cam
from camqc.files.traces import Source
from camqc.gui.kit import dialogs
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.page import Page
from camqc.inspection.result import Inspection
from camqc.parts.part import Part
from camqc.readings.trace import Trace

UsePart = Callable[[Part], object]
UseTrace = Callable[[Trace], object]


class Intake:
    """Each method hands what it found to `use`, or else tells the user why not."""

    def __init__(self, page: Page) -> None:
        self._page, self._context = page, page.context
        self._worker = Worker(page, page.banner.error)

    def open_part(self, use: UsePart) -> None:
        if path := dialogs.file_to_open(self._page, "Open a part", "Parts (*.toml)"):
            self._worker.run(lambda: load_cam(path), use)

    def take_part(self, use: UsePart) -> None:
        if (cam := self._context.cam) is None:
            raise InputError("Inspect has no part yet. Choose one there, or open a part file here.")
        use(_drawn(cam))

    def open_readings(self, use: UseTrace) -> None:
        if path := dialogs.file_to_open(self._page, "Open readings"):
            self._worker.run(lambda: Source.from_file(path), partial(self._read, use))

    def paste_readings(self, use: UseTrace) -> None:
        text = QApplication.clipboard().text()
        if not text.strip():
            raise InputError("There is nothing to paste. Copy two columns, angle and lift, and try again.")
        self._worker.run(lambda: Source.from_text(text), partial(self._read, use))

    def take_turn(self, use: UseTrace) -> None:
        if self._context.trace is None:
            raise InputError("Inspect has no readings yet. Measure a cam there, or try its demo.")
        use(_noted(self._context.trace))

    def _read(self, use: UseTrace, source: Source) -> None:
        unit = self._context.units.length
        self._worker.run(
            lambda: _noted(source.read(usual_unit=unit).trace), use, partial(self._ask, use, source)
        )

    def _ask(self, use: UseTrace, source: Source, error: CamqcError) -> None:
        if not isinstance(error, AmbiguityError):
            self._page.banner.error(error)
            return
        from camqc.gui.import_dialog import ask_how_to_read

        # Over the window rather than the page, whose large type the dialog has no room for.
        if traces := ask_how_to_read(source, self._page.window(), self._context.units.length):
            (name, trace), *others = traces.items()
            note = f'The Lab takes one lobe at a time. This is the first, "{name}".'
            use(_noted(trace, note) if others else _noted(trace))


def offer_parts(page: Page, use_part: UsePart, use_rig: Callable[[Inspection], object]) -> None:
    """Fills the Data menu of a page that simulates. `use_rig` takes an inspection's noise and resolution."""
    intake = Intake(page)

    def take_inspection() -> None:
        if page.context.inspection is None:
            raise InputError("Inspect has judged no cam yet. Measure one there, or try its demo.")
        cam = _drawn(page.context.inspection.part)
        use_rig(page.context.inspection)
        use_part(cam)

    page.offer_data("Open a part…", partial(intake.open_part, use_part))
    page.offer_data("The part in Inspect", partial(intake.take_part, use_part))
    page.offer_data("The part in Inspect, with the noise found there", take_inspection)


def _drawn(cam: Part) -> Part:
    if cam.is_sketch:
        raise InputError("The part in Inspect is a cam card, which gives no curve. Open the part of one cam.")
    return cam


def _noted(trace: Trace, *more: str) -> Trace:
    """With its notes worded for the window."""
    return trace.with_info(notes=(*more, *map(without_flag, trace.info.notes)))

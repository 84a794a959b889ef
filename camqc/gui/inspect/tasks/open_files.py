"""Opening files, whether chosen, dropped or named on the command line, and cells that were copied."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication

from camqc.bench.opened import Opened, read_files
from camqc.errors import CamqcError, InputError
from camqc.files.traces import Source
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit import dialogs
from camqc.parts.shaft import shaft_of


class Opener(Task):
    opened = Signal(object)
    refused = Signal()

    def open(self, *paths: Path) -> None:
        self._read(partial(read_files, paths, self._usual_unit(), self._context.part))

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        self._read(lambda: Opened(source=Source.from_text(text)))

    def ask(self, title: str = "Open readings", kinds: str = dialogs.READINGS) -> None:
        if path := dialogs.file_to_open(self._banner.window(), title, kinds):
            self.open(path)

    def ask_to_preview(self) -> None:
        if path := dialogs.file_to_open(self._banner.window(), "Open readings", dialogs.READINGS):
            self._read(lambda: Opened(source=Source.from_file(path)))

    def deliver(self, opened: Opened) -> None:
        """Readings that have not been made sense of are first shown, for the user to correct."""
        if opened.source is not None and self._context.operator_mode:
            self._refuse(InputError("Operator mode opens no readings. Measure the cam, or leave that mode."))
            return
        if opened.source is not None and not opened.workpiece:
            from camqc.gui.import_dialog import ask_how_to_read

            unit = opened.part.unit if opened.part else self._usual_unit()
            part = opened.part or self._context.part
            opened.workpiece = (
                ask_how_to_read(opened.source.turning_as(part), self._banner.window(), unit, shaft_of(part))
                or {}
            )
            opened.named, opened.previewed = opened.columns_named_by(part), True
        self.opened.emit(opened)

    def _read(self, read: Callable[[], Opened]) -> None:
        self._worker.run(read, self.deliver, self._refuse)

    def _usual_unit(self) -> str:
        return self._context.part.unit if self._context.part else self._context.units.length

    def _refuse(self, error: CamqcError) -> None:
        self._banner.error(error)
        self.refused.emit()

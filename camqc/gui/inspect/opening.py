"""Opening files, whether chosen, dropped or named on the command line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from camqc.errors import CamqcError
from camqc.gui.kit import dialogs
from camqc.gui.kit.worker import Failed, Worker
from camqc.inspection.part import Part
from camqc.inspection.trace import Trace

_READINGS = "Readings (*.csv *.tsv *.txt *.dat *.cam *.xlsx *.xls *.ods)"


@dataclass
class Opened:
    """At most one of each kind. `doubtful` is readings that the user must help to make sense of."""

    part: Part | None = None
    part_path: Path | None = None
    rig_path: Path | None = None
    traces: Mapping[str, Trace] = field(default_factory=dict)
    doubtful: Path | None = None
    passed_over: list[Path] = field(default_factory=list)

    def remarks(self) -> str:
        """What the user should know before trusting a verdict on these readings."""
        said = [note for trace in self.traces.values() for note in trace.info.notes]
        if self.passed_over:
            said.append(f"Inspect shows one file at a time, so {len(self.passed_over)} more stayed unopened.")
        return " ".join(dict.fromkeys(said))


def read_files(paths: Sequence[Path]) -> Opened:
    from camqc.files.part_file import load_part
    from camqc.files.toml_tables import read_toml

    opened = Opened()
    for path in paths:
        if path.suffix.lower() != ".toml":
            if opened.traces or opened.doubtful:
                opened.passed_over.append(path)
            else:
                _read_readings(path, opened)
        elif any(table in read_toml(path) for table in ("indicator", "angle")):
            from camqc.files.rig_file import load_rig

            load_rig(path)  # so that a faulty file is refused now, and never listed
            opened.rig_path = path.absolute()
        else:
            opened.part, opened.part_path = load_part(path), path.absolute()
    return opened


def _read_readings(path: Path, opened: Opened) -> None:
    from camqc.files.lobes.question import AmbiguityError
    from camqc.files.traces import read_lobes

    try:
        opened.traces = read_lobes(path)
    except AmbiguityError:
        opened.doubtful = path


class Opener(QObject):
    opened = Signal(object)
    refused = Signal()

    def __init__(self, parent: QWidget, failed: Failed) -> None:
        super().__init__(parent)
        self._parent, self._failed = parent, failed
        self._worker = Worker(self, self._refuse)

    def open(self, *paths: Path) -> None:
        self._worker.run(lambda: read_files(paths), self._deliver)

    def _refuse(self, error: CamqcError) -> None:
        self._failed(error)
        self.refused.emit()

    def cancel(self) -> None:
        self._worker.cancel()

    def ask_for_readings(self) -> None:
        self._ask("Open readings", _READINGS)

    def ask_for_part(self) -> None:
        self._ask("Open a part", "Parts (*.toml)")

    def ask_for_rig(self) -> None:
        self._ask("Open a rig file", "Rigs (*.toml)")

    def ask_to_preview(self) -> None:
        if path := dialogs.file_to_open(self._parent, "Open readings", _READINGS):
            self.preview(path)

    def preview(self, path: Path) -> None:
        """Shows how the file was understood, for the user to correct."""
        self._deliver(Opened(doubtful=path))

    def _ask(self, title: str, kinds: str) -> None:
        if path := dialogs.file_to_open(self._parent, title, kinds):
            self.open(path)

    def _deliver(self, opened: Opened) -> None:
        if opened.doubtful is not None:
            from camqc.gui.import_dialog import ask_how_to_read

            opened.traces = ask_how_to_read(opened.doubtful, self._parent) or {}
        self.opened.emit(opened)

"""Opening files, whether chosen, dropped or named on the command line, and cells that were copied."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from camqc.errors import CamqcError
from camqc.gui.kit import dialogs
from camqc.gui.kit.worker import Worker
from camqc.gui.workspace import Workspace
from camqc.parts.part import Part
from camqc.readings.trace import Trace

if TYPE_CHECKING:
    from camqc.files.traces import Source


@dataclass
class Opened:
    """At most one of each kind. A `source` without `traces` needs the user's help to make sense of."""

    part: Part | None = None
    part_path: Path | None = None
    rig_path: Path | None = None
    source: "Source | None" = None
    traces: Mapping[str, Trace] = field(default_factory=dict)
    passed_over: int = 0

    def remarks(self) -> str:
        """What the user should know before trusting a verdict on these readings."""
        from camqc.files.lift_tables.question import without_flag

        said = [without_flag(note) for trace in self.traces.values() for note in trace.info.notes]
        if self.passed_over:
            said.append(f"Inspect shows one file at a time, so {self.passed_over} more stayed unopened.")
        return " ".join(dict.fromkeys(said))


def read_files(paths: Sequence[Path], usual_unit: str) -> Opened:
    from camqc.files.part_file import load_part
    from camqc.files.rig_file import load_rig
    from camqc.files.toml_tables import read_toml
    from camqc.files.traces import Source

    opened = Opened()
    readings = [path for path in paths if path.suffix.lower() != ".toml"]
    for path in (path for path in paths if path not in readings):
        if any(table in read_toml(path) for table in ("indicator", "angle")):
            load_rig(path)  # so that a faulty file is refused now, and never listed
            opened.rig_path = path.absolute()
        else:
            opened.part, opened.part_path = load_part(path), path.absolute()
    if readings:
        opened.source, opened.passed_over = Source.from_file(readings[0]), len(readings) - 1
        opened.traces = _lobes_in(opened.source, opened.part.unit if opened.part else usual_unit)
    return opened


def _lobes_in(source: "Source", usual_unit: str) -> dict[str, Trace]:
    from camqc.files.lift_tables.question import AmbiguityError

    try:
        if len(source.lobes) <= 1:
            return {"": source.read(usual_unit=usual_unit).trace}
        return {lobe: source.read(lobe=lobe, usual_unit=usual_unit).trace for lobe in source.lobes}
    except AmbiguityError:
        return {}


class Opener(QObject):
    opened = Signal(object)
    refused = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._worker = Worker(self, self._refuse)

    def open(self, *paths: Path) -> None:
        unit = self._usual_unit()
        self._worker.run(lambda: read_files(paths, unit), self._deliver)

    def paste(self) -> None:
        from camqc.files.traces import Source

        text = QApplication.clipboard().text()
        self._worker.run(lambda: Source.from_text(text), self.preview)

    def preview(self, source: "Source") -> None:
        """Shows how the readings were understood, for the user to correct."""
        self._deliver(Opened(source=source))

    def cancel(self) -> None:
        self._worker.cancel()

    def ask_for_readings(self) -> None:
        self._ask("Open readings", dialogs.READINGS, self.open)

    def ask_for_part(self) -> None:
        self._ask("Open a part", dialogs.PARTS, self.open)

    def ask_for_rig(self) -> None:
        self._ask("Open a rig file", dialogs.RIGS, self.open)

    def ask_to_preview(self) -> None:
        from camqc.files.traces import Source

        self._ask(
            "Open readings",
            dialogs.READINGS,
            lambda path: self._worker.run(lambda: Source.from_file(path), self.preview),
        )

    def _ask(self, title: str, kinds: str, then: Callable[[Path], object]) -> None:
        if path := dialogs.file_to_open(self._workspace, title, kinds):
            then(path)

    def _usual_unit(self) -> str:
        part = self._workspace.context.part
        return part.unit if part else self._workspace.context.units.length

    def _deliver(self, opened: Opened) -> None:
        if opened.source is not None and not opened.traces:
            from camqc.gui.import_dialog import ask_how_to_read

            unit = opened.part.unit if opened.part else self._usual_unit()
            opened.traces = ask_how_to_read(opened.source, self._workspace, unit) or {}
        self.opened.emit(opened)

    def _refuse(self, error: CamqcError) -> None:
        self._workspace.banner.error(error)
        self.refused.emit()

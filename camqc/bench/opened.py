"""Files that were handed over together: readings, a part and a rig, in any order."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from camqc.files.lift_tables.question import AmbiguityError, without_flag
from camqc.files.part_file import load_part
from camqc.files.toml_tables import read_toml
from camqc.files.traces import Source
from camqc.parts.shaft import AnyPart
from camqc.readings.trace import Workpiece


@dataclass
class Opened:
    """At most one of each kind. A `source` without a `workpiece` needs the user's help to make sense of."""

    part: AnyPart | None = None
    part_path: Path | None = None
    rig_path: Path | None = None
    source: Source | None = None
    workpiece: Workpiece = field(default_factory=dict)
    passed_over: int = 0
    serial: str | None = None  # given already, for readings that are read a second time

    def remarks(self, serial: str) -> str:
        """What the user should know before trusting a verdict on these readings."""
        infos = [trace.info for trace in self.workpiece.values()]
        said = [without_flag(note) for info in infos for note in info.notes]
        if serial and (own := next((info.serial for info in infos if info.serial not in ("", serial)), "")):
            said.insert(0, f'The file gives the serial number "{own}", so "{serial}" was not used.')
        if self.passed_over:
            said.append(f"Inspect shows one file at a time, so {self.passed_over} more stayed unopened.")
        return " ".join(dict.fromkeys(said))


def read_files(paths: Sequence[Path], usual_unit: str) -> Opened:
    from camqc.files.rig_file import load_rig

    opened = Opened()
    readings = [path for path in paths if path.suffix.lower() != ".toml"]
    for path in (path for path in paths if path not in readings):
        if any(table in read_toml(path) for table in ("indicator", "angle")):
            load_rig(path)  # so that a faulty file is refused now, and never listed
            opened.rig_path = path.absolute()
        else:
            opened.part, opened.part_path = load_part(path), path.absolute()
            usual_unit = opened.part.unit
    if readings:
        opened.source, opened.passed_over = Source.from_file(readings[0]), len(readings) - 1
        with suppress(AmbiguityError):
            opened.workpiece = opened.source.read_workpiece(usual_unit=usual_unit)
    return opened

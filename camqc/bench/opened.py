"""Files that were handed over together: readings, a part and a rig, in any order."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from camqc.bench.flow import Flow
from camqc.bench.overruled import overruled
from camqc.files.lift_tables.question import AmbiguityError, without_flag
from camqc.files.part_file import load_part
from camqc.files.toml_tables import read_toml
from camqc.files.traces import Source
from camqc.parts.shaft import AnyPart, shaft_of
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
    usual_unit: str = "mm"
    named: frozenset[str] = frozenset()  # the columns that were read because a shaft names them
    previewed: bool = False  # the user said how to read it, and that stands

    def read_for(self, part: AnyPart | None) -> "Opened":
        """As `camqc inspect` reads it: a shaft may name columns that would not be taken for lobes."""
        assert self.source is not None
        workpiece = self.source.read_workpiece(usual_unit=self.usual_unit, shaft=shaft_of(part))
        return replace(self, workpiece=workpiece, named=self.columns_named_by(part))

    def columns_named_by(self, part: AnyPart | None) -> frozenset[str]:
        return frozenset(self.source.named_by(shaft_of(part)) if self.source else ())

    def reads_differently_for(self, part: AnyPart | None) -> bool:
        return not self.previewed and self.columns_named_by(part) != self.named

    def lacks_columns_of(self, part: AnyPart | None) -> bool:
        """Whether a preview would now offer lobes or journals that it did not."""
        offered = {*self.named, *(self.source.lobes if self.source else ())}
        return self.previewed and not self.columns_named_by(part) <= offered

    def carrying_on(self, flow: Flow) -> Flow:
        """From the flow of an earlier reading of this file, so History takes no second verdict unasked."""
        known = next(iter(flow.workpiece.values())).info
        fresh = Flow.opened(
            self.workpiece, known.serial, known.operator, batch=known.batch, remark=known.remark
        ).workpiece
        again = Flow({name: flow.workpiece.get(name, trace) for name, trace in fresh.items()})
        again.sent, again.stored = flow.sent, flow.stored
        return again

    def remarks(self, serial: str, batch: str = "") -> str:
        """What the user should know before trusting a verdict on these readings."""
        said = list(overruled(self.workpiece, serial, batch))
        said += [without_flag(note) for trace in self.workpiece.values() for note in trace.info.notes]
        if self.passed_over:
            said.append(f"Inspect shows one file at a time, so {self.passed_over} more stayed unopened.")
        return " ".join(dict.fromkeys(said))


def name_in(workpiece: Workpiece, lobe: str, part: AnyPart) -> str:
    """What the readings call a lobe of their record, which goes by the shaft's names."""
    shaft = shaft_of(part)
    if len(workpiece) == 1:
        return next(iter(workpiece))
    return next((name for name in workpiece if shaft and shaft.own_name(name) == lobe), lobe)


def read_files(paths: Sequence[Path], usual_unit: str, part: AnyPart | None = None) -> Opened:
    """`part` is the current one, which a part among the files replaces."""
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
        opened.usual_unit = usual_unit
        if not opened.source.drawing:  # which is always shown first
            with suppress(AmbiguityError):
                return opened.read_for(opened.part or part)
    return opened

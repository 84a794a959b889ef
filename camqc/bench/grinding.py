"""The cams, or the lobes of shafts, that go back to the grinder."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from camqc.errors import InputError, suggest
from camqc.history.charting.lobe_choice import Choices, find_choice, lobe_choices
from camqc.inspection.grinding.correction import Correction, Grinder, correct
from camqc.inspection.grinding.evidence import name_of
from camqc.inspection.grinding.path import why_no_table
from camqc.inspection.grinding.replacement import Copying, LengthUnit, Replacement, replacement
from camqc.inspection.record import Record, listed
from camqc.parts.bearings import journal_names
from camqc.parts.part import Part
from camqc.readings.trace import Trace, Workpiece, measured_lobes

_SPOIL_EVERY_LOBE = ("backwards", "copied_lobe")


@dataclass(frozen=True, eq=False)
class Cams:
    """A `lobe` is the name of one, or of a group such as all intakes. Lone cams need none."""

    workpieces: Sequence[Workpiece]
    records: Sequence[Record] = ()  # one for each, where they were judged
    unit: LengthUnit = "mm"

    @classmethod
    def of_records(cls, records: Sequence[Record]) -> "Cams":
        judged = [{name: each.trace for name, each in record.lobes.items()} for record in records]
        return cls(judged, records, records[0].part.unit)

    @cached_property
    def lobes(self) -> Choices:
        """Of the shafts among them, without their journals."""
        names = []
        for at, workpiece in enumerate(self.workpieces):
            if len(workpiece) > 1:
                measured, shaft = measured_lobes(workpiece), self.records[at].shaft if self.records else None
                journals = shaft.journals if shaft else journal_names(measured)
                names += [name for name in measured if name not in journals]
        return lobe_choices(names)

    def first(self, lobe: str | None) -> tuple[Trace, Part | None]:
        at, name = self._chosen(lobe)[0][0]
        return self.workpieces[at][name], self.records[at].lobes[name].part if self.records else None

    def refuse_without_a_table(self) -> None:
        """Where no wheel and no choice of lobe could give a correction."""
        record = self.records[0]
        reasons = [why_no_table(each.part) for each in record.lobes.values()]
        if all(reasons):
            raise InputError(why_no_table(record.first.part))

    def correction(self, lobe: str | None, grinder: Grinder) -> Correction:
        for record in self.records:
            for finding in (record.whole or record).findings:
                if finding.code in _SPOIL_EVERY_LOBE:
                    name = name_of(record.first.trace.with_info(lobe=""))
                    raise InputError(f"{name} cannot be used. {finding.message}")
        chosen, lacking = self._chosen(lobe)
        found = correct([self.records[at].lobes[name] for at, name in chosen], grinder)
        return replace(found, warnings=(*found.warnings, *lacking, *self._marks), records=tuple(self.records))

    def replacement(self, lobe: str | None, copying: Copying) -> Replacement:
        chosen, lacking = self._chosen(lobe)
        traces = [self.workpieces[at][name] for at, name in chosen]
        found = replacement(traces, replace(copying, part=self.first(lobe)[1]))
        return replace(found, warnings=(*found.warnings, *lacking, *self._marks), records=tuple(self.records))

    @property
    def _marks(self) -> list[str]:
        cams: dict[str, list[str]] = {}
        for record in self.records:
            for mark in record.marks:
                cams.setdefault(mark, []).append(record.serial or name_of(record.first.trace))
        return [f"{listed(names)}: {mark}" for mark, names in cams.items()]

    def _chosen(self, lobe: str | None) -> tuple[list[tuple[int, str]], list[str]]:
        """The index and name of each, and a warning of workpieces that lack the lobe."""
        if lobe is None and self.lobes:
            raise InputError(f"Choose a lobe of the shaft, or a group of like ones: {', '.join(self.lobes)}.")
        if lobe is None:
            return [(at, name) for at, each in enumerate(self.workpieces) for name in each], []
        own = [
            {name or trace.info.lobe: name for name, trace in measured_lobes(each).items()}
            for each in self.workpieces
        ]
        offered = self.lobes or lobe_choices(name for each in own for name in each if name)
        if (choice := find_choice(lobe, offered)) is None:
            cure = suggest(lobe, offered) if offered else "They are of lone cams, so name no lobe."
            raise InputError(f'These readings have no lobe "{lobe}". {cure}')
        chosen = [(at, each[name]) for at, each in enumerate(own) for name in each if name in offered[choice]]
        found = {at for at, _ in chosen}
        infos = [next(iter(each.values())).info for at, each in enumerate(self.workpieces) if at not in found]
        lacking = [info.serial or info.source or "one cam" for info in infos]
        return chosen, [f"Left out, with no readings of {choice}: {listed(lacking)}."] * bool(lacking)

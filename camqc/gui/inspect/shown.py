"""What the three columns of Inspect draw. No Qt here: it is made off the window's thread."""

from dataclasses import dataclass, field
from functools import cached_property

from camqc.bench.flow import Flow
from camqc.gui.inspect.places import Place, places_of_readings, places_of_record, places_of_shaft
from camqc.inspection.record import Record
from camqc.parts.control import designation
from camqc.parts.shaft import AnyPart, Shaft
from camqc.readings.trace import TraceInfo, Workpiece, measured_lobes
from camqc.reports.figures.curves import Curves, inspection_curves, part_curves, trace_curves


@dataclass(frozen=True, eq=False)
class Shown:
    curves: Curves = field(default_factory=Curves)
    lobe: str = ""  # whose curves those are; a missing one has only its nominal
    workpiece: Workpiece = field(default_factory=dict)
    record: Record | None = None
    from_history: bool = False
    part: AnyPart | None = None  # the whole of it, where `curves.part` is one lobe's
    flow: Flow | None = None  # that the record came from

    @classmethod
    def of_part(cls, part: AnyPart | None, lobe: str | None) -> "Shown":
        if not isinstance(part, Shaft):
            return cls(part_curves(part), part=part)
        lobe = (lobe and part.own_name(lobe)) or next(iter(part.lobes))
        return cls(part_curves(part.parts[lobe]), lobe, part=part)

    @classmethod
    def of_readings(cls, workpiece: Workpiece, lobe: str | None) -> "Shown":
        measured = measured_lobes(workpiece) or workpiece
        if lobe is None or lobe not in workpiece:
            places = sorted(places_of_readings(measured), key=lambda place: place.is_journal)
            lobe = places[0].name
        return cls(trace_curves(measured[lobe]) if lobe in measured else Curves(), lobe, workpiece)

    @classmethod
    def of_record(cls, whole: Record, lobe: str | None, *, alone: bool, from_history: bool) -> "Shown":
        shaft, record = whole.shaft, whole
        lobe = (shaft and lobe and shaft.own_name(lobe)) or lobe
        if lobe is None or lobe not in (*whole.outcomes, *whole.unjudged):
            lobe, alone = whole.deciding_lobes[0], False
        if lobe in whole.lobes:
            curves, record = inspection_curves(whole.lobes[lobe]), whole.only(lobe) if alone else whole
        elif lobe in whole.missing:
            curves = part_curves(shaft.parts[lobe] if shaft else whole.first.part)
        else:
            curves = cls.of_readings(whole.workpiece, lobe).curves
        return cls(curves, lobe, record.workpiece, record, from_history, whole.part)

    @property
    def whole(self) -> Record | None:
        """The shaft's record, even while one lobe is judged alone."""
        return self.record and (self.record.whole or self.record)

    def for_paper(self) -> Record:
        """The record to print. It may be stored and is looked up, so keep this off the window's thread."""
        assert self.record is not None
        return self.flow.for_paper(self.record) if self.flow else self.record

    @cached_property
    def places(self) -> list[Place]:
        """A lone cam has none."""
        if self.whole:
            return places_of_record(self.whole) if self.whole.is_shaft else []
        if self.workpiece:
            return places_of_readings(self.workpiece) if len(self.workpiece) > 1 else []
        return places_of_shaft(self.part) if isinstance(self.part, Shaft) else []

    @property
    def is_journal(self) -> bool:
        """Of the one on show."""
        if self.curves.part:
            return self.curves.part.is_round
        return any(place.is_journal for place in self.places if place.name == self.lobe)

    @property
    def info(self) -> TraceInfo:
        """Of the readings on show, or in place of a missing lobe's, another's."""
        trace = self.curves.trace or next(filter(len, self.workpiece.values()), None)
        return trace.info if trace else TraceInfo()

    @property
    def caption(self) -> str:
        """A line each for the workpiece, the part's name, and which issue of the part it is."""
        info, part = self.info, self.part or self.curves.part
        unlisted = set(self.whole.unjudged) - set(self.whole.missing) if self.whole else ()
        count = sum(not (place.is_journal or place.name in unlisted) for place in self.places)
        is_shaft = self.record.is_shaft if self.record else bool(self.places)
        lobes = f"{count} lobe{'s' * (count != 1)}" if is_shaft else info.lobe
        # A rig left on the simulator must never seem to have passed the cam on the bench.
        simulated = any(trace.info.simulated for trace in self.workpiece.values())
        serial = self.record.serial if self.record and self.record.story.amendments else info.serial
        lines = (
            ["SIMULATED" * simulated, lobes, serial or info.source],
            [part.name if part else ""],
            [designation("", part.number, part.revision), self.record.fingerprint]
            if part and self.record
            else [],
        )
        return "\n".join(" · ".join(filter(None, names)) for names in lines).strip()

    @property
    def flag(self) -> str:
        """The gravest of the marks, in words few enough to be read from two metres."""
        if (record := self.record) is None:
            return ""
        story = record.story
        flags = {
            "VOID": story.is_void,
            "NOT THE SAVED PART": record.part.departures,
            "NOT A MEASURED CAM": record.departures,
            "SCRAPPED": story.scrapping,
            "FAILED LATER": any(each.measured_later for each in story.failures),
            "FAILED BEFORE": story.failures,
            "LIMITS CHANGED": story.changed_limits,
            "NOT LOOKED UP": story.gaps,
            "SEE BELOW": record.marks,
        }
        return next((flag for flag, holds in flags.items() if holds), "")

    @property
    def is_discounted(self) -> bool:
        """Whether the verdict is no ground for using the cam."""
        record = self.record
        return bool(record and (record.departures or record.story.is_void or record.story.scrapping))

    @property
    def cautions(self) -> list[str]:
        """Why the verdict is not simply that of the workpiece on the bench."""
        said = self.record.marks if self.record else []
        if self.record and self.from_history:
            info = self.record.first.trace.info
            when = (info.measured_at or self.record.first.judged_at).astimezone()
            who = f", {info.operator}" if info.operator else ""
            said.append(f"Readings from History: {when:%Y-%m-%d %H:%M}{who}.")
        said += [self.record.caution] if self.record and self.record.caution else []
        return said

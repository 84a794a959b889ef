"""What a lobe's or a journal's values owe to the rest of its shaft."""

from dataclasses import dataclass

from camqc.inspection.record import Record
from camqc.inspection.shaft.soundness import is_sound
from camqc.parts.shaft import Shaft
from camqc.parts.tolerance import CheckKind

_FROM_THE_ORIGIN = (CheckKind.LOBE_ANGLE, CheckKind.CENTRELINE, CheckKind.OPENING, CheckKind.CLOSING)


@dataclass(frozen=True)
class OnShaft:
    record: Record
    shaft: Shaft
    name: str

    @classmethod
    def of(cls, record: Record, name: str) -> "OnShaft | None":
        return cls(record, record.shaft, name) if record.shaft else None

    @property
    def is_spoilt(self) -> bool:
        """By a shaft that was turned backwards, or whose axis is unknown and so still in the readings."""
        is_backwards = any(each.code == "backwards" for each in self.record.findings)
        return is_backwards or not all(map(self._is_sound, self.shaft.datum_journals))

    def has_lost_angle(self, kind: CheckKind) -> bool:
        """Such a check has a number, but it says nothing of the shaft."""
        lobes, names = self.record.lobes, [self.name] if kind is CheckKind.TIMING else self._ends(kind)
        return not all(self._is_sound(name) and not lobes[name].trace.info.lost_shaft_zero for name in names)

    def figures(self, kind: CheckKind) -> list[str | float]:
        """Those of the shaft's drawing that give a check its meaning."""
        shaft, name = self.shaft, self.name
        figures: list[str | float] = []
        if name in shaft.journals:
            figures.append(shaft.journals[name].diameter_mm or 0.0)
        if (datums := shaft.datum_journals) and kind is not CheckKind.DIAMETER:
            figures += [*sorted(datums), v_deg := shaft.mounting.v_angle_deg or 0.0]
            if v_deg or kind is CheckKind.RUNOUT:  # a datum's own runout holds no bend, and a V distorts it
                figures.append(name in datums)
        if ends := self._ends(kind):
            own_deg, *other_deg = (shaft.lobes[each].angle_deg or 0.0 for each in ends)
            figures.append(round(own_deg - sum(other_deg), 6) % 360.0)
        if kind in _FROM_THE_ORIGIN:
            figures.append(ends[-1] if shaft.datum_deg is None else shaft.datum_deg)
        return figures

    def _ends(self, kind: CheckKind) -> list[str]:
        """The lobe whose angle is checked, and any that it counts from."""
        if kind is CheckKind.SEPARATION:
            return [self.name, self.shaft.cylinder_pairs[self.name]]
        if kind not in _FROM_THE_ORIGIN:
            return []
        return [self.name, next(iter(self.shaft.lobes))] if self.shaft.datum_deg is None else [self.name]

    def _is_sound(self, name: str) -> bool:
        return name in self.record.lobes and is_sound(self.record.lobes[name])

"""One cam while it is being typed. No Qt here."""

from dataclasses import replace
from typing import Any

from camqc.bench.part_step import stating_its_step
from camqc.errors import InputError
from camqc.files.part_file import AnyMaster, part_from_values
from camqc.files.part_writer import part_values
from camqc.files.toml_writer import Values
from camqc.gui.parts.draft import Draft, Unit
from camqc.gui.parts.typed import number_or_none
from camqc.parts.part import Part, Segment
from camqc.parts.standard_shape import StandardShape
from camqc.parts.tolerance import Limit, Tolerance

_NEW_PART = Part(
    "New part",
    (
        Segment("rise", 90, 10, "cycloidal"),
        Segment("dwell", 90),
        Segment("fall", 90, 10, "cycloidal"),
        Segment("dwell", 90),
    ),
    tolerance=Tolerance(lift_mm=Limit.either_side(0.025)),
)


class CamDraft(Draft):
    def __init__(self, part: Part | None = None, *, new: bool = False) -> None:
        new, part = new or part is None, part or stating_its_step(_NEW_PART)
        master: Any = part.master or (None if isinstance(part.profile, StandardShape) else part.profile)
        super().__init__({"zone": []} | part_values(part), master, new=new)
        self.from_master = master is not None
        self.values.setdefault("segment", part_values(replace(_NEW_PART, unit=part.unit))["segment"])
        for segment in self.segments:
            segment.setdefault("tolerance", {})

    @property
    def master_in_use(self) -> AnyMaster | None:
        return self.master if self.from_master else None

    @property
    def segments(self) -> list[Values]:
        return self._rows("segment")

    @property
    def zones(self) -> list[Values]:
        return self._rows("zone")

    def part(self) -> Part:
        values = self._values_in_use()
        for segment in values["segment"]:
            unused = ("law", "lift") if segment["kind"] == "dwell" else ()
            for key in (
                *unused,
                *(() if not unused and segment.get("law") == "polynomial" else ("coefficients",)),
            ):
                segment.pop(key, None)
        if self.from_master:
            if self.master is None:
                raise InputError(
                    "Choose the master: a drawing, a lift table, or the readings of a known good cam."
                )
            del values["segment"]
        part = part_from_values(values, self.master_in_use)
        assert isinstance(part, Part)
        return part

    def in_unit(self, unit: Unit) -> "CamDraft":
        return CamDraft(replace(self.part(), unit=unit), new=self._follows_master())

    def take_from_master(self, from_master: bool) -> None:
        self.from_master = from_master
        self._follow_master()

    def add_segment(self) -> None:
        """A dwell that takes what the turn lacks, or else half of the last segment if that is a dwell."""
        span_deg = self.missing_deg() or 0.0
        if span_deg <= 0 and self.segments and self.segments[-1]["kind"] == "dwell":
            span_deg = self.segments[-1]["span"] = (number_or_none(self.segments[-1].get("span")) or 0.0) / 2
        self.segments.append({"kind": "dwell", "span": span_deg if span_deg > 0 else 30, "tolerance": {}})

    def set_kind(self, segment: Values, kind: str) -> None:
        """A new rise or fall starts from the law and lift of another."""
        segment["kind"] = kind
        model = next((each for each in self.segments if "lift" in each and "law" in each), {})
        segment.setdefault("law", model.get("law", "cycloidal"))
        segment.setdefault("lift", model.get("lift", 1))

    def add_zone(self) -> None:
        self.zones.append({"name": f"zone {len(self.zones) + 1}", "start": 0, "end": 30, "tolerance": {}})

    def missing_deg(self) -> float | None:
        """What the spans lack of a whole turn; None while one of them is not a number."""
        spans = [number_or_none(segment.get("span")) for segment in self.segments]
        return None if None in spans else round(360 - sum(span or 0.0 for span in spans), 9)

    def dwell_to_fit(self) -> Values | None:
        """The last dwell that could take up the difference."""
        missing_deg = None if self.from_master else self.missing_deg()
        dwells = [segment for segment in reversed(self.segments) if segment["kind"] == "dwell"]
        return next(
            (
                each
                for each in dwells
                if missing_deg and (number_or_none(each["span"]) or 0.0) + missing_deg > 0
            ),
            None,
        )

    def fit_dwell(self) -> None:
        if dwell := self.dwell_to_fit():
            dwell["span"] = round((number_or_none(dwell["span"]) or 0.0) + (self.missing_deg() or 0.0), 9)

    def _rows(self, key: str) -> list[Values]:
        rows: list[Values] = self.values[key]
        return rows

"""One cam while it is being typed. No Qt here."""

import math
from dataclasses import replace
from typing import Literal

from camqc.bench.part_step import stating_its_step
from camqc.bench.starting_sizes import rounded
from camqc.errors import InputError
from camqc.files.part_file import AnyMaster, part_from_values
from camqc.files.part_writer import part_values
from camqc.files.toml_writer import Values, tidy
from camqc.gui.parts.draft import LENGTH_LIMITS, Draft, Lengths
from camqc.gui.parts.shape_draft import Form, ShapeDraft
from camqc.gui.parts.typed import in_plain_words, number_or_none, size_or_zero
from camqc.parts.drawing import Drawing
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.tolerance import Limit, Tolerance

Source = Literal["segments", "shape", "master"]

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
    """A segment keeps both its lift and its swing, and the follower says which holds."""

    def __init__(self, part: Part | None = None, *, new: bool = False) -> None:
        new, part = new or part is None, part or stating_its_step(_NEW_PART)
        master = part.profile if isinstance(part.profile, Drawing) else part.master
        super().__init__({"zone": []} | part_values(part), master, new=new)
        self.source: Source = "segments" if part.segments else "master" if master else "shape"
        self.shape = ShapeDraft(self.values.pop("shape", {}), self.base_radius)
        self.values.setdefault("segment", part_values(replace(_NEW_PART, unit=part.unit))["segment"])
        for segment in self.segments:
            segment.setdefault("tolerance", {})
        if not part.segments:
            self._carry_travel("lift")

    @property
    def master_in_use(self) -> AnyMaster | None:
        return self.master if self.source == "master" else None

    @property
    def needs_geometry(self) -> bool:
        return self.follower.swings or self.source == "shape"

    @property
    def travel_key(self) -> str:
        return "swing" if self.follower.swings else "lift"

    @property
    def segments(self) -> list[Values]:
        return self._rows("segment")

    @property
    def zones(self) -> list[Values]:
        return self._rows("zone")

    def part(self) -> Part:
        values = self._values_in_use()
        for segment in values["segment"]:
            moves = segment["kind"] != "dwell"
            used = {"law": moves, "coefficients": moves and segment.get("law") == "polynomial"}
            used |= {key: moves and key == self.travel_key for key in ("lift", "swing")}
            for key in (key for key, is_used in used.items() if not is_used):
                segment.pop(key, None)
        if self.source != "segments":
            del values["segment"]
        if self.source == "shape":
            values["shape"] = self.shape.values(self.base_radius)
        elif self.source == "master" and self.master is None:
            raise InputError(
                "Choose the master: a drawing, a lift table, or the readings of a known good cam."
            )
        with in_plain_words():
            part = part_from_values(values, self.master_in_use)
        assert isinstance(part, Part)
        return part

    def set_source(self, source: Source) -> None:
        lift, self.source = self._lift(), source
        self._fit_geometry()
        self._follow_master()
        if source == "segments" and any(self.travel_key not in each for each in self._strokes):
            self._carry_travel("lift" if self.follower.swings else "swing")
        if source == "shape" and not self.shape.sizes:
            self.shape.sizes["lift"] = rounded(min(lift, (self.base_radius or lift) / 2))
            self.set_form(self.shape.form)

    def set_form(self, form: Form) -> None:
        self.shape.set_form(form, self.base_radius, self.follower.radius)

    def set_swinging(self, swings: bool) -> None:
        was = self.travel_key
        super().set_swinging(swings)
        self._carry_travel(was)

    def add_segment(self) -> None:
        """A dwell that takes what the turn lacks, or else half of the last segment if that is a dwell."""
        span_deg = self.missing_deg() or 0.0
        if span_deg <= 0 and self.segments and self.segments[-1]["kind"] == "dwell":
            span_deg = self.segments[-1]["span"] = (number_or_none(self.segments[-1].get("span")) or 0.0) / 2
        self.segments.append({"kind": "dwell", "span": span_deg if span_deg > 0 else 30, "tolerance": {}})

    def set_kind(self, segment: Values, kind: str) -> None:
        """A new rise or fall starts from the law and lift of another."""
        segment["kind"] = kind
        key = self.travel_key
        model = next((each for each in self.segments if key in each and "law" in each), {})
        segment.setdefault("law", model.get("law", "cycloidal"))
        segment.setdefault(key, model.get(key, 1))

    def add_zone(self) -> None:
        self.zones.append({"name": f"zone {len(self.zones) + 1}", "start": 0, "end": 30, "tolerance": {}})

    def missing_deg(self) -> float | None:
        """What the spans lack of a whole turn; None while one of them is not a number."""
        spans = [number_or_none(segment.get("span")) for segment in self.segments]
        return None if None in spans else round(360 - sum(span or 0.0 for span in spans), 9)

    def dwell_to_fit(self) -> Values | None:
        """The last dwell that could take up the difference."""
        missing_deg = self.missing_deg() if self.source == "segments" else None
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

    @property
    def _strokes(self) -> list[Values]:
        return [each for each in self.segments if each["kind"] != "dwell"]

    def _carry_travel(self, old: str) -> None:
        """To lifts or swings, unless those typed earlier still have the motion's proportions."""
        new, strokes = self.travel_key, self._strokes
        olds, news = ([size_or_zero(each.get(key)) for each in strokes] for key in (old, new))
        pairs = zip(olds, news, strict=True)
        if all(news) and all(math.isclose(was * news[0], now * olds[0]) for was, now in pairs):
            return
        table = self.follower.table
        arm = size_or_zero(table.get("arm")) or size_or_zero(table.get("pivot")) or 5 * self._lift()
        # One round factor for all, so that the rises still equal the falls.
        factor = rounded(math.degrees(1 / arm) if new == "swing" else math.radians(arm))
        for segment, size in zip(strokes, olds, strict=True):
            if size and old != new:
                segment[new] = tidy(size * factor)

    def _lift(self) -> float:
        lifts = [size_or_zero(each.get("lift")) for each in self._strokes]
        return (self.source == "segments" and max(lifts, default=0.0)) or super()._lift()

    def _lengths(self) -> Lengths:
        yield from super()._lengths()
        yield from ((segment, ["lift"]) for segment in self.segments)
        yield from ((row["tolerance"], LENGTH_LIMITS) for row in (*self.segments, *self.zones))
        yield from ((sizes, ["lift", "nose_radius", "flank_radius"]) for sizes in self.shape.tables)

    def _rows(self, key: str) -> list[Values]:
        rows: list[Values] = self.values[key]
        return rows

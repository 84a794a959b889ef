"""A part while it is being typed. No Qt here.

The draft holds what a part file would, with numbers as typed, and the file reader judges it: so the window
and the command line refuse the same things in the same words.
"""

import re
from copy import deepcopy
from dataclasses import replace
from typing import Any, Literal

from camqc.bench.part_step import stating_its_step, step_and_cutoff
from camqc.errors import InputError
from camqc.files.part_file import part_from_values
from camqc.files.part_writer import part_values
from camqc.files.toml_writer import Values
from camqc.parts.master import Master
from camqc.parts.part import Part, Segment
from camqc.parts.tolerance import Limit, Tolerance
from camqc.units import parse_number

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
_STEP_KEYS = ("widest_step", "cutoff_upr")


class Draft:
    """Keeps what does not apply just now, such as a dwell's law, so that a choice can be taken back."""

    def __init__(self, part: Part | None = None, *, new: bool = False) -> None:
        """The step and cut-off of a `new` part follow its master, until others are typed."""
        self._new = new or part is None
        part = part or stating_its_step(_NEW_PART)
        self.master: Master | None = part.master
        self.from_master = part.master is not None
        self.values: Values = {"zone": [], "tolerance": {}, "follower": {"kind": ""}} | part_values(part)
        self.values.setdefault("segment", part_values(replace(_NEW_PART, unit=part.unit))["segment"])
        for segment in self.segments:
            segment.setdefault("tolerance", {})
        self._offered = self._step_and_cutoff()

    @property
    def segments(self) -> list[Values]:
        return self._rows("segment")

    @property
    def zones(self) -> list[Values]:
        return self._rows("zone")

    def part(self) -> Part:
        """Raises InputError while the draft is not a whole part."""
        values = deepcopy(self.values)
        for segment in values["segment"]:
            unused = ("law", "lift") if segment["kind"] == "dwell" else ()
            for key in (
                *unused,
                *(() if not unused and segment.get("law") == "polynomial" else ("coefficients",)),
            ):
                segment.pop(key, None)
        if values["follower"]["kind"] != "roller":
            values["follower"].pop("radius", None)
        if not values["follower"]["kind"]:
            del values["follower"]
        if self.from_master:
            if self.master is None:
                raise InputError("Choose the master: a lift table, or the readings of a known good cam.")
            del values["segment"]
        part = part_from_values(values, self.master if self.from_master else None)
        assert isinstance(part, Part)
        return part

    def in_unit(self, unit: Literal["mm", "in"]) -> "Draft":
        """The same cam, with every length rewritten."""
        return Draft(replace(self.part(), unit=unit), new=self._follows_master())

    def use_master(self, master: Master | None) -> None:
        self.master = master
        self.take_from_master(self.from_master)

    def take_from_master(self, from_master: bool) -> None:
        self.from_master = from_master
        if self._follows_master():
            self._offered = step_and_cutoff(*([self.master.trace] if self.master and from_master else []))
            self.values["tolerance"].update(zip(_STEP_KEYS, self._offered, strict=True))

    def add_segment(self) -> None:
        """A dwell that takes what the turn lacks, or else half of the last segment if that is a dwell."""
        span_deg = self.missing_deg() or 0.0
        if span_deg <= 0 and self.segments and self.segments[-1]["kind"] == "dwell":
            span_deg = self.segments[-1]["span"] = (_number(self.segments[-1].get("span")) or 0.0) / 2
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
        spans = [_number(segment.get("span")) for segment in self.segments]
        return None if None in spans else round(360 - sum(span or 0.0 for span in spans), 9)

    def dwell_to_fit(self) -> Values | None:
        """The last dwell that could take up the difference."""
        missing_deg = None if self.from_master else self.missing_deg()
        dwells = [segment for segment in reversed(self.segments) if segment["kind"] == "dwell"]
        return next(
            (each for each in dwells if missing_deg and (_number(each["span"]) or 0.0) + missing_deg > 0),
            None,
        )

    def fit_dwell(self) -> None:
        if dwell := self.dwell_to_fit():
            dwell["span"] = round((_number(dwell["span"]) or 0.0) + (self.missing_deg() or 0.0), 9)

    def _step_and_cutoff(self) -> tuple[Any, ...]:
        return tuple(self.values["tolerance"].get(key) for key in _STEP_KEYS)

    def _follows_master(self) -> bool:
        return self._new and self._step_and_cutoff() == self._offered

    def _rows(self, key: str) -> list[Values]:
        rows: list[Values] = self.values[key]
        return rows


def shown(value: Any, *, limit: bool = False) -> str:
    """A value of the file as the text of a field."""
    if isinstance(value, list):
        return ("/" if limit else "  ").join(shown(each) for each in value)
    return f"{value:.10g}" if isinstance(value, int | float) else value or ""


def typed_limit(text: str) -> str | list[str]:
    """Either a size, or lower / upper."""
    return [each.strip() for each in text.split("/")] if "/" in text else text.strip().removeprefix("±")


def typed_list(text: str) -> list[str]:
    """Numbers parted by spaces or semicolons. A comma parts them only before a space: 0,5 is a half."""
    return re.split(r"(?:,\s|[\s;])+", text.strip("[] ,;"))


def _number(value: Any) -> float | None:
    try:
        return parse_number(str(value))
    except InputError:
        return None

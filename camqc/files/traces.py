"""Readings from any file or pasted text: camqc's own, a CamWerks bench's, a table or a drawing."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from camqc.errors import InputError, suggest
from camqc.files.drawing_kind import is_drawing
from camqc.files.lift_tables.angle_kind import ANGLE_NAMES
from camqc.files.lift_tables.camwerks import CamwerksFile, is_camwerks
from camqc.files.lift_tables.catalogue import catalogue, empty_lobes
from camqc.files.lift_tables.convert import Imported, convert
from camqc.files.lift_tables.question import AmbiguityError
from camqc.files.lift_tables.series import Series
from camqc.files.readings import is_readings, readings_from_grid, readings_grid, shaft_readings_from_grid
from camqc.files.tables.delimited import grid_from_text
from camqc.files.tables.grid import Grid
from camqc.files.tables.reader import content_of
from camqc.files.text import read_bytes, with_line_feeds
from camqc.parts.drawing import ROTATIONS, Drawing
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft
from camqc.readings.trace import Trace, TraceInfo, Workpiece
from camqc.units import MM_PER_UNIT

if TYPE_CHECKING:
    from camqc.files.drawings.choose import Chooser

ANGLE_KINDS = tuple(ANGLE_NAMES)
PASTED = "Pasted cells"

_MOST_LISTED = 16


def read_trace(
    path: Path | str, unit: str | None = None, angle: str | None = None, lobe: str | None = None
) -> Trace:
    """The readings in a file. Whatever had to be assumed is in `info.notes`.

    `unit` is "mm", "um", "m" or "in"; `angle` is "deg", "crank", "rad" or "index"; `lobe` is the name of a
    lobe, a column, a sheet or a drawing's layer. Each is needed only where the file leaves a doubt, and the
    error then says so.
    """
    return Source.from_file(path).read(unit, angle, lobe).trace


@dataclass(frozen=True)
class Source:
    """A file or pasted text, parsed once, whose lobes can then be read with any settings."""

    name: str
    series: dict[str, Series]  # the columns of a table; empty for a format that fixes its own units
    _fixed: dict[str, Callable[[], Trace]]
    _empty_lobes: Sequence[str] = ()
    drawing: "Chooser | None" = None
    rotation: str | None = None  # of a drawing

    @classmethod
    def from_file(cls, path: Path | str) -> "Source":
        data, name = read_bytes(path), Path(path).name
        if is_drawing(data, name):
            from camqc.files.drawings.choose import Chooser
            from camqc.files.drawings.sheet import read_sheet

            return cls(name, {}, {}, drawing=Chooser(read_sheet(data, name)))
        content = content_of(data, name)
        return cls.from_text(content, name) if isinstance(content, str) else cls._from_grids(content, name)

    @classmethod
    def from_text(cls, text: str, name: str = PASTED) -> "Source":
        text = with_line_feeds(text)
        if is_camwerks(text):
            file = CamwerksFile(text, name)
            return cls(name, {}, {lobe: partial(file.trace, lobe) for lobe in file.lobes}, file.empty_lobes)
        return cls._from_grids([readings_grid(text, name) or grid_from_text(text, name)], name)

    @classmethod
    def _from_grids(cls, grids: list[Grid], name: str) -> "Source":
        if not (own := [grid for grid in grids if is_readings(grid)]):
            series = catalogue(grids, name)
            return cls(name, series, {}, empty_lobes(series))
        if (shaft := shaft_readings_from_grid(own[0])) is not None:
            fixed = {
                lobe: partial(each.with_info, source=each.info.source or name) for lobe, each in shaft.items()
            }
            return cls(name, {}, dict(fixed))
        traces = {grid.sheet: readings_from_grid(grid) for grid in own}
        return cls(
            name,
            {},
            {
                (sheet if len(own) > 1 else trace.info.lobe or "lift_mm"): partial(
                    trace.with_info, source=trace.info.source or name
                )
                for sheet, trace in traces.items()
            },
        )

    def turning_as(self, part: AnyPart | None) -> "Source":
        """A drawing that is held against another is taken to turn the same way."""
        if isinstance(part, Part) and isinstance(part.profile, Drawing):
            return replace(self, rotation=part.profile.choices.rotation or ROTATIONS[0])
        return self

    @property
    def lobes(self) -> list[str]:
        return [*self._fixed, *(name for name, series in self.series.items() if series.likely)]

    @property
    def is_shaft(self) -> bool:
        return len(self.lobes) + len(self._empty_lobes) > 1

    def named_by(self, shaft: Shaft | None) -> list[str]:
        """The columns that are its lobes or journals, however unlike a lobe they look."""
        return [name for name in self.series if shaft and shaft.own_name(name)]

    def lobes_for(self, shaft: Shaft | None) -> list[str]:
        return list(dict.fromkeys([*self.lobes, *self.named_by(shaft)]))

    def read(
        self,
        unit: str | None = None,
        angle: str | None = None,
        lobe: str | None = None,
        *,
        usual_unit: str = "mm",
    ) -> Imported:
        """A table that names no unit is read in `usual_unit`, if its lift is a likely size in that."""
        for value, what, choices in (
            (unit, "unit", tuple(MM_PER_UNIT)),
            (angle, "kind of angle", ANGLE_KINDS),
        ):
            if value is not None and value not in choices:
                raise InputError(f'"{value}" is not a {what}. {suggest(str(value), choices)}')
        if self.drawing:
            from camqc.files.drawings.as_readings import read_with_flags

            return Imported(read_with_flags(self.drawing, self.rotation, unit, lobe, usual_unit))
        name = self.find(lobe)
        if name in self._fixed:
            trace = self._fixed[name]()
            if unit not in (None, "mm") or angle not in (None, "deg"):
                note = "This kind of file fixes its own units, so --unit and --angle were not applied."
                trace = trace.with_info(notes=(*trace.info.notes, note))
            return Imported(trace)
        imported = convert(self.series[name], unit, angle, usual_unit)
        trace = imported.trace
        if self.lobes != [name]:
            trace = trace.with_info(lobe=name)
        elif len(self.series) > 1:
            trace = trace.with_info(notes=(_choice_note(self.series[name]), *trace.info.notes))
        return Imported(trace, imported.unit, imported.angle)

    def read_workpiece(
        self,
        unit: str | None = None,
        angle: str | None = None,
        lobe: str | None = None,
        *,
        usual_unit: str = "mm",
        shaft: Shaft | None = None,
    ) -> Workpiece:
        """Every lobe, an empty one too, or only the one asked for. A column that `shaft` names is a lobe."""
        names = self.lobes_for(shaft)
        if lobe is not None or not (self.named_by(shaft) or self.is_shaft):
            trace = self.read(unit, angle, lobe, usual_unit=usual_unit).trace
            return {trace.info.lobe: trace}
        read: dict[str, Imported] = {}
        doubts: dict[str, AmbiguityError] = {}
        for name in names:
            try:
                read[name] = self.read(unit, angle, name, usual_unit=usual_unit)
            except AmbiguityError as doubt:
                doubts[name] = doubt
        # A journal or a wiped lobe moves too little to show its unit. The lobes beside it do.
        settings = {(each.unit, each.angle) for each in read.values()}
        for name, unsettled in doubts.items():
            if len(settings) != 1:
                raise unsettled
            their_unit, their_angle = min(settings)
            try:
                read[name] = self.read(unit, their_angle, name, usual_unit=usual_unit)
            except AmbiguityError:
                read[name] = self.read(their_unit, their_angle, name)
        empty = {
            name: Trace([], [], info=TraceInfo(lobe=name, source=self.name)) for name in self._empty_lobes
        }
        return {name: read[name].trace.with_info(lobe=name) for name in names} | empty

    def find(self, lobe: str | None) -> str:
        """The full name of a lobe, from its name in any case, its heading without the unit, or its sheet."""
        lobes = self.lobes
        if lobe is not None:
            wanted, everything = str(lobe).strip().casefold(), [*self._fixed, *self.series]
            lobes = (
                [name for name in everything if name == lobe]
                or [name for name in everything if name.casefold() == wanted]
                or [name for name in lobes if wanted in self._aliases(name)]
                or [name for name in everything if wanted in self._aliases(name)]
            )
            if not lobes:
                raise InputError(f'{self.name} has no lobe or column "{lobe}". It has {_listed(everything)}.')
        if not lobes:
            cause = f"none of {_listed([*self.series])} is headed as a lift."
            raise AmbiguityError(self.name, "lobe", cause, "Name the column of lifts with --lobe.")
        if len(lobes) > 1:
            cause = f"there are {len(lobes)} lobes or columns of lift: {_listed(lobes)}."
            raise AmbiguityError(self.name, "lobe", cause, f'Choose one, as with --lobe "{lobes[0]}".')
        return lobes[0]

    def _aliases(self, name: str) -> set[str]:
        if not (series := self.series.get(name)):
            return set()
        heading, number = series.lift.heading, series.lift.index + 1
        without_unit = re.sub(r"\s*[(\[].*|[_ ](mm|um|µm|in|m)$", "", heading)
        names = (heading, without_unit, series.label, series.table.grid.sheet, f"column {number}")
        return {each.casefold() for each in names if each}


def _choice_note(series: Series) -> str:
    def named(name: str) -> str:
        return name if name.startswith("column ") else f'"{name}"'

    against = f" against {named(series.angle.name)}" if series.angle else ""
    sheet = f' on sheet "{series.table.grid.sheet}"' if series.table.grid.sheet else ""
    return f"Lift was read from {named(series.lift.name)}{against}{sheet}; --lobe chooses another column."


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(f'"{name}"' for name in names[:_MOST_LISTED]) + more

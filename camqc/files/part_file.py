"""Reading a part file. docs/parts.md describes the format."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from camqc.errors import InputError
from camqc.files.lift_tables.question import AmbiguityError
from camqc.files.readings import readings_from_text
from camqc.files.toml_tables import Table, parse_toml, read_toml
from camqc.files.traces import ANGLE_KINDS, Source
from camqc.kinematics.geometry import Follower, FollowerKind
from camqc.kinematics.lowpass import Filter
from camqc.parts.master import Master
from camqc.parts.part import LAW_NAMES, SEGMENT_KINDS, Part, Segment
from camqc.parts.tolerance import Limit, LocalLimits, Rule, Tolerance, Zone
from camqc.units import MM_PER_UNIT

FORMAT = 1

# File key, and the field it fills. A field whose name holds "_mm" is written in the part's unit.
LOCAL_LIMITS = {
    "lift": "lift_mm",
    "lift_change": "lift_change_mm_per_deg",
    "velocity_percent": "velocity_percent",
    "acceleration_percent": "acceleration_percent",
}
WHOLE_CAM_LIMITS = {
    "peak_lift": "peak_lift_mm",
    "runout": "runout_mm",
    "timing": "timing_deg",
    "waviness": "waviness_mm",
}
_MAXIMA = ("runout", "waviness")
FLAGS = ("remove_eccentricity", "calibrated_rig", "form_at_datum")
_SETTINGS = ("cutoff_upr", "filter", "widest_step", "waviness_from_upr", "rule", *FLAGS)
_TOP_KEYS = ("format", "name", "unit", "speed_rpm", "base_radius", "datum")
_TOP_TABLES = ("follower", "segment", "master", "tolerance", "zone")
_UNITS: tuple[Literal["mm", "in"], ...] = ("mm", "in")
_TIPS: dict[str, FollowerKind] = {"flat": "flat", "roller": "roller", "ball": "roller", "knife": "knife"}


def load_part(path: str | os.PathLike[str]) -> Part:
    """Read a part file. Raises `InputError`, a `ValueError`, with a message that says what to correct."""
    path = Path(path)
    return _part(read_toml(path), path.stem, partial(_master, folder=path.parent))


def part_from_text(text: str, source: str = "the stored part") -> Part:
    """The reverse of `part_to_text`. It never opens another file."""
    return _part(parse_toml(text, source), "Part", partial(_master, folder=None))


def part_from_values(values: dict[str, Any], master: Master | None) -> Part:
    """The reverse of `part_values`, for an editor."""
    return _part(Table(values, ""), "Part", lambda *_: master)


def read_follower(table: Table, mm_per_unit: float) -> Follower:
    table.allow_only(("kind", "radius", "offset"))
    kind = _TIPS[table.choice("kind", _TIPS)]
    radius_mm, offset_mm = ((table.number(key) or 0.0) * mm_per_unit for key in ("radius", "offset"))
    with table.located():
        return Follower(kind, radius_mm, offset_mm)


def _part(top: Table, default_name: str, find_master: Callable[[Table, str], Master | None]) -> Part:
    top.check_format(FORMAT)
    if "indicator" in top:
        top.fail("this is a rig file. Give a part file here.")
    top.allow_only(_TOP_KEYS + _TOP_TABLES)
    unit = top.choice("unit", _UNITS, "mm")
    scale = MM_PER_UNIT[unit]
    segments = tuple(_segment(table, scale) for table in top.tables("segment"))
    speed_rpm, base_radius = top.number("speed_rpm"), top.number("base_radius")
    name, datum_deg = top.text("name").strip() or default_name, top.number("datum")
    tolerance = _tolerance(top.table("tolerance"), scale)
    zones = tuple(_zone(table, scale) for table in top.tables("zone"))
    follower = read_follower(top.table("follower"), scale) if "follower" in top else None
    master = find_master(top, unit)
    with top.located():
        return Part(
            name,
            segments,
            master=master,
            tolerance=tolerance,
            zones=zones,
            unit=unit,
            speed_rpm=Part.speed_rpm if speed_rpm is None else speed_rpm,
            base_radius_mm=None if base_radius is None else base_radius * scale,
            follower=follower,
            datum_deg=datum_deg,
        )


def _segment(table: Table, scale: float) -> Segment:
    _refuse_stray_limits(table)
    table.allow_only(("kind", "law", "span", "lift", "coefficients", "name", "tolerance"))
    kind = table.choice("kind", SEGMENT_KINDS)
    table.require("span")
    law = table.choice("law", LAW_NAMES) if "law" in table else ""
    span_deg, lift = table.number("span") or 0.0, table.number("lift") or 0.0
    coefficients, name, limits = (
        table.numbers("coefficients"),
        table.text("name"),
        _local_limits(table, scale),
    )
    with table.located():
        return Segment(kind, span_deg, lift * scale, law, coefficients, name, limits)


def _zone(table: Table, scale: float) -> Zone:
    _refuse_stray_limits(table, "lift")
    table.allow_only(("name", "start", "end", "tolerance"))
    table.require("start", "end", "tolerance")
    start_deg, end_deg = table.number("start") or 0.0, table.number("end") or 0.0
    name = table.text("name").strip() or f"{start_deg:g}° to {end_deg:g}°"
    return Zone(name, start_deg, end_deg, _local_limits(table, scale))


def _refuse_stray_limits(table: Table, *also: str) -> None:
    for key in (*also, *list(LOCAL_LIMITS)[1:]):
        if key in table:
            table.fail(f"{key} is a limit. Write it as tolerance = {{ {key} = {table.values[key]} }}.")


def _local_limits(owner: Table, scale: float) -> LocalLimits:
    table = owner.table("tolerance")
    for key in (*WHOLE_CAM_LIMITS, *_SETTINGS):
        if key in table:
            table.fail(f"{key} holds for the whole cam. Move it to the part's own [tolerance].")
    table.allow_only(LOCAL_LIMITS)
    return LocalLimits(**_limits(table, LOCAL_LIMITS, scale))


def _tolerance(table: Table, scale: float) -> Tolerance:
    table.allow_only((*LOCAL_LIMITS, *WHOLE_CAM_LIMITS, *_SETTINGS))
    limits = _limits(table, LOCAL_LIMITS | WHOLE_CAM_LIMITS, scale)
    lowest_upr, cutoff_upr = table.number("waviness_from_upr"), table.number("cutoff_upr")
    limits |= {key: table.flag(key) for key in FLAGS} | {"widest_step_deg": table.number("widest_step")}
    rule = Rule(table.choice("rule", list(Rule), Tolerance.rule))
    kind = Filter(table.choice("filter", list(Filter), Tolerance.filter))
    with table.located():
        return Tolerance(
            **limits,
            waviness_from_upr=Tolerance.waviness_from_upr if lowest_upr is None else round(lowest_upr),
            cutoff_upr=cutoff_upr,
            rule=rule,
            filter=kind,
        )


def _limits(table: Table, fields: dict[str, str], scale: float) -> dict[str, Any]:
    return {
        field: _limit(table, key).scaled(scale if "_mm" in field else 1.0)
        for key, field in fields.items()
        if key in table
    }


def _limit(table: Table, key: str) -> Limit:
    if isinstance(table.values[key], list) and key not in _MAXIMA:
        bounds = table.numbers(key)
        if len(bounds) != 2 or not (bounds[0] <= 0 <= bounds[1] and bounds[0] < bounds[1]):
            table.fail(f"{key} needs a lower and an upper limit on either side of zero, as in [-0.01, 0.03].")
        return Limit(*bounds)
    size = table.number(key) or 0.0
    if size <= 0:
        table.fail(f"{key} must be above zero. To leave it unchecked, remove the line.")
    return Limit.at_most(size) if key in _MAXIMA else Limit.either_side(size)


def _master(top: Table, part_unit: str, folder: Path | None) -> Master | None:
    if "master" not in top:
        return None
    table = top.table("master")
    table.allow_only(("file", "lobe", "unit", "angle", "readings", "same_rig"))
    lobe, same_rig = table.text("lobe") or None, table.flag("same_rig")
    if "readings" in table or folder is None:
        if "file" in table:
            table.fail("give the master as file or as readings, not both.")
        text = table.text("readings")
        with table.located():
            return Master(readings_from_text(text), lobe=lobe, same_rig=same_rig)
    table.require("file")
    path = (folder / table.text("file").replace("\\", "/")).absolute()
    unit = table.choice("unit", MM_PER_UNIT) if "unit" in table else None
    angle = table.choice("angle", ANGLE_KINDS) if "angle" in table else None
    with table.located():
        try:
            return replace(read_master(path, part_unit, lobe=lobe, unit=unit, angle=angle), same_rig=same_rig)
        except AmbiguityError as error:  # here the cure is a key, not a flag
            raise InputError(
                re.sub(r'--(unit|angle|lobe) (?:"(.*?)"|(\w+))', r'\1 = "\2\3"', str(error))
            ) from error


def read_master(
    path: Path, part_unit: str, *, lobe: str | None = None, unit: str | None = None, angle: str | None = None
) -> Master:
    trace = Source.from_file(path).read(unit, angle, lobe, usual_unit=part_unit).trace
    return Master(trace, str(path), lobe, unit, angle)

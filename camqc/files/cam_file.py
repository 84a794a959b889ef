"""The part file of one cam, and what a shaft's has in common with it. docs/parts.md describes the format."""

from typing import Any, Literal

from camqc.files.limit_tables import LOCAL_LIMITS, read_local_limits, read_tolerance
from camqc.files.toml_tables import Table
from camqc.kinematics.geometry import Follower, FollowerKind
from camqc.parts.master import Master
from camqc.parts.part import LAW_NAMES, SEGMENT_KINDS, Part, Segment
from camqc.parts.tolerance import Zone
from camqc.units import MM_PER_UNIT

COMMON_KEYS = (
    "format",
    "name",
    "unit",
    "speed_rpm",
    "base_radius",
    "datum",
    "height",
    "follower",
    "master",
    "tolerance",
)
CAM_KEYS = ("segment", "zone", "sketch")
_UNITS: tuple[Literal["mm", "in"], ...] = ("mm", "in")
_TIPS: dict[str, FollowerKind] = {"flat": "flat", "roller": "roller", "ball": "roller", "knife": "knife"}


def read_unit(top: Table) -> Literal["mm", "in"]:
    return top.choice("unit", _UNITS, "mm")


def read_common(top: Table, default_name: str) -> dict[str, Any]:
    """The arguments that `Part` and `Shaft` share, but for the master and the tolerance."""
    scale, speed_rpm = MM_PER_UNIT[read_unit(top)], top.number("speed_rpm")
    return {
        "name": top.text("name").strip() or default_name,
        "unit": read_unit(top),
        "speed_rpm": Part.speed_rpm if speed_rpm is None else speed_rpm,
        "base_radius_mm": top.length_mm("base_radius", scale),
        "height_mm": top.length_mm("height", scale),
        "follower": read_follower(top.table("follower"), scale) if "follower" in top else None,
        "datum_deg": top.number("datum"),
    }


def read_follower(table: Table, mm_per_unit: float) -> Follower:
    table.allow_only(("kind", "radius", "offset"))
    kind = _TIPS[table.choice("kind", _TIPS)]
    radius_mm, offset_mm = ((table.number(key) or 0.0) * mm_per_unit for key in ("radius", "offset"))
    with table.located():
        return Follower(kind, radius_mm, offset_mm)


def read_cam(top: Table, default_name: str, master: Master | None) -> Part:
    scale = MM_PER_UNIT[read_unit(top)]
    segments = tuple(_segment(table, scale) for table in top.tables("segment"))
    common, tolerance = read_common(top, default_name), read_tolerance(top.table("tolerance"), scale)
    zones, is_sketch = tuple(_zone(table, scale) for table in top.tables("zone")), top.flag("sketch")
    with top.located():
        return Part(
            **common, segments=segments, master=master, tolerance=tolerance, zones=zones, is_sketch=is_sketch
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
        read_local_limits(table, scale),
    )
    with table.located():
        return Segment(kind, span_deg, lift * scale, law, coefficients, name, limits)


def _zone(table: Table, scale: float) -> Zone:
    _refuse_stray_limits(table, "lift")
    table.allow_only(("name", "start", "end", "tolerance"))
    table.require("start", "end", "tolerance")
    start_deg, end_deg = table.number("start") or 0.0, table.number("end") or 0.0
    name = table.text("name").strip() or f"{start_deg:g}° to {end_deg:g}°"
    return Zone(name, start_deg, end_deg, read_local_limits(table, scale))


def _refuse_stray_limits(table: Table, *also: str) -> None:
    for key in (*also, *list(LOCAL_LIMITS)[1:]):
        if key in table:
            table.fail(f"{key} is a limit. Write it as tolerance = {{ {key} = {table.values[key]} }}.")

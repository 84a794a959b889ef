"""The part file of one cam, and what a shaft's has in common with it. docs/parts.md describes the format."""

from typing import Any, Literal

from camqc.files.follower_tables import read_follower, read_tip, read_valve
from camqc.files.limit_tables import LOCAL_LIMITS, read_local_limits, read_tolerance
from camqc.files.service_table import read_service
from camqc.files.toml_tables import Table
from camqc.kinematics.follower import Arm
from camqc.parts.departure import Departure
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.profile import Profile
from camqc.parts.segment import LAW_NAMES, SEGMENT_KINDS, Segment
from camqc.parts.standard_shape import SHAPE_KINDS, StandardShape
from camqc.parts.tolerance import Zone
from camqc.units import MM_PER_UNIT

COMMON_KEYS = (
    "format",
    "name",
    "number",
    "revision",
    "departures",
    "unit",
    "speed_rpm",
    "base_radius",
    "datum",
    "height",
    "follower",
    "valve",
    "service",
    "master",
    "tolerance",
)
CAM_KEYS = ("segment", "shape", "zone", "sketch")
_UNITS: tuple[Literal["mm", "in"], ...] = ("mm", "in")


def read_unit(top: Table) -> Literal["mm", "in"]:
    return top.choice("unit", _UNITS, "mm")


def read_common(top: Table, default_name: str, drawn_base_mm: float | None = None) -> dict[str, Any]:
    """The arguments that `Part` and `Shaft` share, but for the master and the tolerance."""
    scale, speed_rpm = MM_PER_UNIT[read_unit(top)], top.rpm("speed_rpm")
    if (base_radius_mm := top.length_mm("base_radius", scale)) is None:
        base_radius_mm = drawn_base_mm
    return {
        "name": top.text("name").strip() or default_name,
        "number": top.label("number"),
        "revision": top.label("revision"),
        "departures": _departures(top),
        "unit": read_unit(top),
        "speed_rpm": Part.speed_rpm if speed_rpm is None else speed_rpm,
        "base_radius_mm": base_radius_mm,
        "height_mm": top.length_mm("height", scale),
        "follower": read_follower(top.table("follower"), scale, base_radius_mm)
        if "follower" in top
        else None,
        "valve": read_valve(top.table("valve"), scale) if "valve" in top else None,
        "service": read_service(top.table("service"), scale) if "service" in top else None,
        "datum_deg": top.number("datum"),
    }


def read_cam(top: Table, default_name: str, master: Master | Profile | None) -> Part:
    """`master` is what the [master] table gave: readings, or a drawing."""
    scale, drawing = MM_PER_UNIT[read_unit(top)], None if isinstance(master, Master) else master
    if drawing and "shape" in top:
        top.fail("the nominal is given by both [master] and [shape]. Keep one.")
    common = read_common(top, default_name, _drawn_base_mm(top, drawing, scale) if drawing else None)
    arm = common["follower"] and common["follower"].arm
    segments = tuple(_segment(table, scale, arm) for table in top.tables("segment"))
    profile = _shape(top.table("shape"), scale) if "shape" in top else drawing
    tolerance = read_tolerance(top.table("tolerance"), scale)
    zones, is_sketch = tuple(_zone(table, scale) for table in top.tables("zone")), top.flag("sketch")
    with top.located():
        return Part(
            **common,
            segments=segments,
            master=master if isinstance(master, Master) else None,
            profile=profile,
            tolerance=tolerance,
            zones=zones,
            is_sketch=is_sketch,
        )


def _departures(top: Table) -> tuple[Departure, ...]:
    """Only the copy of a part in a journal or a record has them."""
    words = top.texts("departures") if "departures" in top else ()
    if not set(words) <= set(Departure):
        top.fail(
            "departures is written by camqc, and this one is not known. Remove the key, or update camqc."
        )
    return tuple(map(Departure, words))


def _drawn_base_mm(top: Table, drawing: Profile, scale: float) -> float:
    tip = read_tip(top.table("follower"), scale) if "follower" in top else None
    with top.located():
        return drawing.contour(None, tip).base_radius_mm


def _shape(table: Table, scale: float) -> StandardShape:
    table.allow_only(("kind", "lift", "span", "nose_radius", "flank_radius"))
    kind, span_deg = table.choice("kind", SHAPE_KINDS), table.number("span")
    table.require("lift")
    lift_mm, nose_mm, flank_mm = (
        table.length_mm(key, scale) for key in ("lift", "nose_radius", "flank_radius")
    )
    with table.located():
        return StandardShape(kind, lift_mm or 0.0, span_deg, nose_mm, flank_mm)


def _segment(table: Table, scale: float, arm: Arm | None) -> Segment:
    _refuse_stray_limits(table)
    table.allow_only(("kind", "law", "span", "lift", "swing", "coefficients", "name", "tolerance"))
    kind = table.choice("kind", SEGMENT_KINDS)
    table.require("span")
    law = table.choice("law", LAW_NAMES) if "law" in table else ""
    span_deg, lift_mm = table.number("span") or 0.0, _travel_mm(table, scale, arm, moves=kind != "dwell")
    coefficients, name, limits = (
        table.numbers("coefficients"),
        table.text("name"),
        read_local_limits(table, scale),
    )
    with table.located():
        return Segment(kind, span_deg, lift_mm, law, coefficients, name, limits)


def _travel_mm(table: Table, scale: float, arm: Arm | None, *, moves: bool) -> float:
    if arm is None:
        if "swing" in table:
            table.fail(
                "swing needs a swinging follower. Add arm, pivot and surface to [follower], or give lift."
            )
        return (table.number("lift") or 0.0) * scale
    if "lift" in table:
        table.fail("the follower swings. Give swing, in degrees, in place of lift.")
    swing_deg = table.number("swing") or 0.0
    if not (swing_deg > 0 if moves else swing_deg == 0):
        table.fail("a rise or a fall needs a swing above zero, in degrees, and a dwell has none.")
    return arm.lift_mm(swing_deg)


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

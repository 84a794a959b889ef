"""The [follower] and [valve] tables of a part file, and the [probe] of a rig file."""

import math
from dataclasses import replace

from camqc.files.toml_tables import Table
from camqc.files.toml_writer import Values, present, tidy
from camqc.kinematics.follower import HANDS, Arm, Follower, FollowerKind, Lever

_TIPS: dict[str, FollowerKind] = {"flat": "flat", "roller": "roller", "ball": "roller", "knife": "knife"}
_TIP_KEYS = ("kind", "radius", "offset")
_ARM_KEYS = ("arm", "pivot", "surface")
ON_THE_ARM = "on-arm"


def read_tip(table: Table, mm_per_unit: float) -> Follower:
    """The follower as if it slid."""
    table.allow_only((*_TIP_KEYS, *_ARM_KEYS))
    kind = _TIPS[table.choice("kind", _TIPS)]
    radius_mm, offset_mm = ((table.number(key) or 0.0) * mm_per_unit for key in ("radius", "offset"))
    with table.located():
        return Follower(kind, radius_mm, offset_mm)


def read_follower(table: Table, mm_per_unit: float, base_radius_mm: float | None) -> Follower:
    tip = read_tip(table, mm_per_unit)
    if not any(key in table for key in _ARM_KEYS):
        return tip
    table.require("pivot", *(() if tip.kind == "flat" else ("arm",)))
    if "surface" not in table:
        table.fail(
            'a swinging follower needs its hand. Add surface = "leaving" if the cam\'s surface under it runs '
            'away from the pivot, or surface = "approaching".'
        )
    surface, pivot_mm = table.choice("surface", HANDS), (table.number("pivot") or 0.0) * mm_per_unit
    if (length_mm := table.length_mm("arm", mm_per_unit)) is None:
        if base_radius_mm is None:
            table.fail("a swinging follower needs base_radius. Add it above the first [heading].")
        length_mm = _touching_at_mm(tip, pivot_mm, base_radius_mm) or pivot_mm  # the part refuses a miss
    with table.located():
        return replace(tip, arm=Arm(length_mm, pivot_mm, surface))


def follower_values(follower: Follower, mm_per_unit: float, base_radius_mm: float | None = None) -> Values:
    lengths = {"radius": follower.radius_mm, "offset": follower.offset_mm}
    if arm := follower.arm:
        usual_mm = _touching_at_mm(follower, arm.pivot_mm, base_radius_mm) if base_radius_mm else 0.0
        is_usual = follower.kind == "flat" and math.isclose(arm.length_mm, usual_mm)
        lengths |= {"arm": 0.0 if is_usual else arm.length_mm, "pivot": arm.pivot_mm}
    sizes = {key: tidy(mm / mm_per_unit) for key, mm in lengths.items() if mm}
    return {"kind": follower.kind} | sizes | present(surface=arm and arm.surface)


def _touching_at_mm(face: Follower, pivot_mm: float, base_radius_mm: float) -> float:
    """Along a flat face at rest, from the pivot to the base circle."""
    return math.sqrt(max(pivot_mm**2 - (base_radius_mm - face.offset_mm) ** 2, 0.0))


def read_probe(table: Table, mm_per_unit: float) -> Follower:
    if table.choice("kind", (*_TIPS, ON_THE_ARM)) == ON_THE_ARM:
        table.allow_only(("kind", "arm", "angle"))
        return Follower("flat", lever=_lever(table, mm_per_unit))
    table.allow_only(_TIP_KEYS)
    return read_tip(table, mm_per_unit)


def probe_values(probe: Follower, mm_per_unit: float) -> Values:
    if probe.lever:
        return {"kind": ON_THE_ARM} | lever_values(probe.lever, mm_per_unit)
    return follower_values(probe, mm_per_unit)


def read_valve(table: Table, mm_per_unit: float) -> Lever:
    table.allow_only(("arm", "angle", "lash"))
    return _lever(table, mm_per_unit)


def _lever(table: Table, mm_per_unit: float) -> Lever:
    table.require("arm")
    length, angle_deg, lash = (table.number(key) or 0.0 for key in ("arm", "angle", "lash"))
    with table.located():
        return Lever(length * mm_per_unit, angle_deg, lash * mm_per_unit)


def lever_values(lever: Lever, mm_per_unit: float) -> Values:
    sizes = {
        "arm": lever.length_mm / mm_per_unit,
        "angle": lever.angle_deg,
        "lash": lever.lash_mm / mm_per_unit,
    }
    return {key: tidy(size) for key, size in sizes.items() if size}

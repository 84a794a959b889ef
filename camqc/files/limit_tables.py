"""The [tolerance] tables of a part file."""

from typing import Any

from camqc.files.toml_tables import Table
from camqc.kinematics.lowpass import Filter
from camqc.parts.tolerance import Limit, LocalLimits, Rule, Tolerance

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
    "duration": "duration_deg",
    "base_radius": "base_radius_mm",
}
SHAFT_LIMITS = {
    "lobe_angle": "lobe_angle_deg",
    "lobe_separation": "separation_deg",
    "centreline": "centreline_deg",
    "events": "events_deg",
    "journal_runout": "journal_runout_mm",
    "roundness": "roundness_mm",
    "bend": "bend_mm",
    "diameter": "diameter_mm",
}
_MAXIMA = ("runout", "waviness", "journal_runout", "roundness", "bend")
FLAGS = ("remove_eccentricity", "calibrated_rig", "form_at_datum")
_SETTINGS = ("cutoff_upr", "filter", "widest_step", "waviness_from_upr", "rule", *FLAGS)


def read_local_limits(owner: Table, scale: float) -> LocalLimits:
    table = owner.table("tolerance")
    for key in (*WHOLE_CAM_LIMITS, *_SETTINGS):
        if key in table:
            table.fail(f"{key} holds for the whole cam. Move it to the part's own [tolerance].")
    table.allow_only(LOCAL_LIMITS)
    return LocalLimits(**read_limits(table, LOCAL_LIMITS, scale))


def read_tolerance(table: Table, scale: float, *, on_a_shaft: bool = False) -> Tolerance:
    for key in SHAFT_LIMITS:
        if key in table and not on_a_shaft:
            table.fail(f"{key} is a limit of a shaft, and this part is one cam. Move it to the shaft's file.")
    if "least_jump_rpm" in table:
        table.fail("least_jump_rpm needs the follower's mass and spring. Move it to [service].")
    table.allow_only((*LOCAL_LIMITS, *WHOLE_CAM_LIMITS, *_SETTINGS, *(SHAFT_LIMITS if on_a_shaft else ())))
    limits = read_limits(table, LOCAL_LIMITS | WHOLE_CAM_LIMITS, scale)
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


def read_limits(table: Table, fields: dict[str, str], scale: float) -> dict[str, Any]:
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

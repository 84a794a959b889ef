"""One cam as the values of its part file, and what a shaft's file has in common with it."""

from camqc.files.limit_tables import FLAGS, LOCAL_LIMITS, WHOLE_CAM_LIMITS
from camqc.files.part_file import FORMAT
from camqc.files.toml_writer import Values, present, tidy
from camqc.kinematics.geometry import Follower
from camqc.parts.part import Part, Segment
from camqc.parts.shaft import AnyPart, ShaftLimits
from camqc.parts.tolerance import Limit, LocalLimits, Tolerance
from camqc.units import MM_PER_UNIT


def follower_values(follower: Follower, mm_per_unit: float) -> Values:
    lengths = {"radius": follower.radius_mm, "offset": follower.offset_mm}
    return {"kind": follower.kind} | {key: tidy(mm / mm_per_unit) for key, mm in lengths.items() if mm}


def common_values(part: AnyPart) -> Values:
    scale = MM_PER_UNIT[part.unit]
    return present(
        format=FORMAT,
        name=part.name,
        unit=part.unit,
        speed_rpm=tidy(part.speed_rpm),
        base_radius=part.base_radius_mm and tidy(part.base_radius_mm / scale),
        datum=part.datum_deg and tidy(part.datum_deg),
        height=part.height_mm and tidy(part.height_mm / scale),
        follower=part.follower and follower_values(part.follower, scale),
    )


def cam_values(part: Part) -> Values:
    """What the file holds, apart from the master."""
    scale = MM_PER_UNIT[part.unit]
    zones = [
        {"name": zone.name, "start": tidy(zone.start_deg), "end": tidy(zone.end_deg)}
        | {"tolerance": limit_values(zone.limits, LOCAL_LIMITS, scale)}
        for zone in part.zones
    ]
    return common_values(part) | present(
        sketch=part.is_sketch or None,
        segment=[_segment_values(segment, scale) for segment in part.segments],
        tolerance=tolerance_values(part.tolerance, scale),
        zone=zones,
    )


def _segment_values(segment: Segment, scale: float) -> Values:
    return present(
        name=segment.name,
        kind=segment.kind,
        law=segment.law,
        coefficients=[tidy(each) for each in segment.coefficients],
        span=tidy(segment.span_deg),
        lift=tidy(segment.lift_mm / scale) or None,
        tolerance=limit_values(segment.limits, LOCAL_LIMITS, scale),
    )


def tolerance_values(tolerance: Tolerance, scale: float) -> Values:
    settings = {
        "cutoff_upr": tolerance.cutoff_upr and tidy(tolerance.cutoff_upr),
        "waviness_from_upr": tolerance.waviness_from_upr,
        "rule": str(tolerance.rule),
        "filter": str(tolerance.filter),
        **{key: getattr(tolerance, key) for key in FLAGS},
    }
    chosen = {key: value for key, value in settings.items() if value != getattr(Tolerance, key)}
    chosen |= present(widest_step=tolerance.widest_step_deg and tidy(tolerance.widest_step_deg))
    return limit_values(tolerance, LOCAL_LIMITS | WHOLE_CAM_LIMITS, scale) | chosen


def limit_values(limits: LocalLimits | ShaftLimits, fields: dict[str, str], scale: float) -> Values:
    values: Values = {}
    for key, field in fields.items():
        limit: Limit | None = getattr(limits, field)
        if limit:
            limit = limit.scaled(1 / scale if "_mm" in field else 1.0)
            equal = limit.one_sided or limit.lower == -limit.upper
            values[key] = tidy(limit.upper) if equal else [tidy(limit.lower), tidy(limit.upper)]
    return values

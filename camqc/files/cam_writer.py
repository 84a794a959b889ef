"""One cam as the values of its part file, and what a shaft's file has in common with it."""

from camqc.files.follower_tables import follower_values, lever_values
from camqc.files.limit_tables import FLAGS, LOCAL_LIMITS, WHOLE_CAM_LIMITS
from camqc.files.part_file import FORMAT
from camqc.files.service_table import service_values
from camqc.files.toml_writer import Values, present, tidy
from camqc.kinematics.follower import Arm
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.shaft import AnyPart, ShaftLimits
from camqc.parts.standard_shape import StandardShape
from camqc.parts.tolerance import Limit, LocalLimits, Tolerance
from camqc.units import MM_PER_UNIT


def common_values(part: AnyPart) -> Values:
    scale = MM_PER_UNIT[part.unit]
    return present(
        format=FORMAT,
        name=part.name,
        number=part.number,
        revision=part.revision,
        departures=[str(each) for each in part.departures],
        unit=part.unit,
        speed_rpm=tidy(part.speed_rpm),
        base_radius=part.base_radius_mm and tidy(part.base_radius_mm / scale),
        datum=part.datum_deg and tidy(part.datum_deg),
        height=part.height_mm and tidy(part.height_mm / scale),
        follower=part.follower and follower_values(part.follower, scale, part.base_radius_mm),
        valve=part.valve and lever_values(part.valve, scale),
        service=part.service and service_values(part.service, scale),
    )


def cam_values(part: Part) -> Values:
    """What the file holds, apart from the master."""
    scale = MM_PER_UNIT[part.unit]
    zones = [
        {"name": zone.name, "start": tidy(zone.start_deg), "end": tidy(zone.end_deg)}
        | {"tolerance": limit_values(zone.limits, LOCAL_LIMITS, scale)}
        for zone in part.zones
    ]
    common = common_values(part)
    if part.profile and not isinstance(part.profile, StandardShape):
        del common["base_radius"]  # the drawing gives it, and may be changed
    return common | present(
        sketch=part.is_sketch or None,
        segment=[_segment_values(segment, scale, part.arm) for segment in part.segments],
        shape=_shape_values(part.profile, scale) if isinstance(part.profile, StandardShape) else None,
        tolerance=tolerance_values(part.tolerance, scale),
        zone=zones,
    )


def _shape_values(shape: StandardShape, scale: float) -> Values:
    return present(
        kind=shape.kind,
        lift=tidy(shape.lift_mm / scale),
        span=shape.span_deg and tidy(shape.span_deg),
        nose_radius=shape.nose_radius_mm and tidy(shape.nose_radius_mm / scale),
        flank_radius=shape.flank_radius_mm and tidy(shape.flank_radius_mm / scale),
    )


def _segment_values(segment: Segment, scale: float, arm: Arm | None) -> Values:
    return present(
        name=segment.name,
        kind=segment.kind,
        law=segment.law,
        coefficients=[tidy(each) for each in segment.coefficients],
        span=tidy(segment.span_deg),
        lift=None if arm else tidy(segment.lift_mm / scale) or None,
        swing=arm and (tidy(arm.swing_deg(segment.lift_mm)) or None),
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

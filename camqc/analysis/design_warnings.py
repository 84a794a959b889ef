"""What a designer should hear about a part before any cam is made to it."""

from camqc.analysis.shape import cam_shape
from camqc.kinematics.strokes import jumps
from camqc.parts.part import Part
from camqc.units import DisplayUnits, Quantity

_STEEPEST_USUAL_DEG = 30.0


def design_warnings(part: Part, units: DisplayUnits) -> list[str]:
    warnings = []
    found = jumps(part.strokes) if part.segments else []
    for order, name, quantity, effect in (
        (1, "Velocity", Quantity.VELOCITY, "The follower takes a blow there."),
        (2, "Acceleration", Quantity.ACCELERATION, "The follower may ring at speed."),
    ):
        if these := [jump for jump in found if jump.order == order]:
            largest = units.text(max(abs(jump.size) for jump in these), quantity)
            warnings.append(
                f"{name} jumps at {', '.join(f'{jump.angle_deg:g}°' for jump in these)}, by up to "
                f"{largest}. {effect}"
            )
    if shape := cam_shape(part):
        if shape.undercut_deg is not None:
            warnings.append(
                f"Undercut from {shape.undercut_deg:.0f}°: no surface gives this motion. Enlarge the base "
                "circle, or smooth the motion."
            )
        if (steepest := shape.pressure_angle_deg).value > _STEEPEST_USUAL_DEG:
            warnings.append(
                f"The pressure angle reaches {steepest.value:.1f}°. Above about 30° a sliding follower "
                "may bind."
            )
    if not (part.tolerance.any_set or any(zone.limits.limits_the_curve for zone in part.limit_zones)):
        warnings.append("No limit is set, so no cam can pass.")
    return warnings

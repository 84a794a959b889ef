"""What a designer should hear about a part before any cam is made to it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from camqc.analysis.shape import Shape, cam_shape
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft
from camqc.units import DisplayUnits, Quantity

_STEEPEST_USUAL_DEG = {"sliding": 30.0, "swinging": 35.0}
_JUMPS_NAMED = 8


def design_warnings(part: AnyPart, units: DisplayUnits) -> list[str]:
    if isinstance(part, Shaft):
        return of_each_lobe(part, lambda lobe: _of_a_cam(lobe, units))
    return _of_a_cam(part, units)


def of_each_lobe(shaft: Shaft, warnings_of: Callable[[Part], Iterable[str]]) -> list[str]:
    """Each warning once, after the lobes that it is true of."""
    remembered = cache(lambda part: list(warnings_of(part)))
    names = defaultdict[str, list[str]](list)
    for name, lobe in shaft.lobes.items():
        for warning in remembered(lobe.part):
            names[warning].append(name)
    return [
        warning if len(these) == len(shaft.lobes) else f"{first_of(these)}: {warning}"
        for warning, these in names.items()
    ]


def first_of(names: Sequence[str]) -> str:
    return " and ".join(names) if len(names) < 3 else f"{names[0]} and {len(names) - 1} more"


def _of_a_cam(part: Part, units: DisplayUnits) -> list[str]:
    if part.is_sketch:  # its curve is made up
        return []
    warnings = []
    found = part.jumps
    for order, name, quantity, effect in (
        (1, "Velocity", Quantity.VELOCITY, "The follower takes a blow there."),
        (2, "Acceleration", Quantity.ACCELERATION, "The follower may ring at speed."),
    ):
        if these := [jump for jump in found if jump.order == order]:
            largest = units.text(max(abs(jump.size) for jump in these), quantity)
            places = ", ".join(f"{jump.angle_deg:g}°" for jump in these[:_JUMPS_NAMED])
            more = f" and {len(these) - _JUMPS_NAMED} more places" * (len(these) > _JUMPS_NAMED)
            warnings.append(f"{name} jumps at {places}{more}, by up to {largest}. {effect}")
    if shape := cam_shape(part):
        warnings += _of_the_shape(part, shape)
    if part.profile and part.follower is None:
        warnings.append("No follower is stated, so lift is a knife edge's. State the one in the machine.")
    if part.arm and part.master and part.nominal_follower == part.follower:
        warnings.append(
            "The master names no probe, so its lift is taken as travel along the follower's arc. If a gauge "
            "read it, state the master's probe."
        )
    return warnings


def _of_the_shape(part: Part, shape: Shape) -> Iterator[str]:
    if shape.undercut_deg is not None and part.profile:
        yield f"The follower bridges a hollow from {shape.undercut_deg:.0f}°. A smaller roller would not."
    elif shape.undercut_deg is not None:
        yield (
            f"Undercut from {shape.undercut_deg:.0f}°: no surface gives this motion. Enlarge the base "
            "circle, or smooth the motion."
        )
    moving = "swinging" if part.arm else "sliding"
    if (steepest := shape.pressure_angle_deg).value > _STEEPEST_USUAL_DEG[moving]:
        yield (
            f"The pressure angle reaches {steepest.value:.1f}°. Above about {_STEEPEST_USUAL_DEG[moving]:g}° "
            f"a {moving} follower may bind."
        )
    if part.arm and part.arm.pivot_mm <= abs(shape.surface.point_mm).max():
        yield "The cam's nose reaches the pivot. Check pivot, which is its distance from the shaft."

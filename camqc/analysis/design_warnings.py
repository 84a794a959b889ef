"""What a designer should hear about a part before any cam is made to it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from camqc.analysis.shape import cam_shape
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft
from camqc.units import DisplayUnits, Quantity

_STEEPEST_USUAL_DEG = 30.0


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
    return warnings

"""The wheel's path round a part's nominal, at even work angles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from camqc.errors import InputError
from camqc.inspection.grinding.evidence import name_of
from camqc.inspection.result import Inspection
from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import Outline, Surface, at_rest, touch
from camqc.kinematics.motion import BoolArray, FloatArray, signed_angle_deg
from camqc.kinematics.ride import Ride
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.units import MM_PER_UNIT

WORK_DEG = np.linspace(0.0, 360.0, 7200, endpoint=False)
_DEEPEST_GOUGE_MM = 0.001  # less is within the noise of a measured master
_LEVEL_MM, _MASTERS_LEVEL_SHARE = 0.001, 0.005
_SAME_MM = 1e-5


@dataclass(frozen=True, eq=False)
class NominalPath:
    """On `WORK_DEG`. At 0° the wheel faces where the follower meets the base circle at the part's 0°."""

    wheel_radius_mm: float
    part_deg: FloatArray  # when the follower meets the spot that the wheel is on
    distance_mm: FloatArray
    feed_per_lift: FloatArray  # the change in distance that changes the follower's lift by one mm
    curvature_per_mm: FloatArray  # of the path
    level_mm: float  # distances that differ by less count as equal

    @property
    def nose_deg(self) -> float | None:
        """The middle of the highest arc, unless there are several."""
        high = self.distance_mm > self.distance_mm.max() - self.level_mm
        if np.count_nonzero(high != np.roll(high, 1)) != 2:
            return None
        return float(np.angle(np.exp(1j * np.radians(WORK_DEG[high])).sum(), deg=True)) % 360.0


def why_no_table(part: Part) -> str:
    """What the part lacks for a correction, whatever the wheel and the readings; else ""."""
    if part.is_sketch:
        return (
            f'"{part.name}" is known only by its cam card, which gives no curve to correct towards. '
            "Use a part with segments, a drawing or a master."
        )
    if part.is_round and part.datum_deg is None:
        return f'"{part.name}" is round, so nothing on it marks an angle for a correction. Choose a lobe.'
    has = {"base_radius": part.base_radius_mm, "[follower]": part.nominal_follower}
    if lacks := [key for key, value in has.items() if value is None]:
        return f'A grinder needs the true surface. Add {" and ".join(lacks)} to the part "{part.name}".'
    return ""


@lru_cache(maxsize=4)
def nominal_path(part: Part, wheel_radius_mm: float) -> NominalPath:
    """The wheel is a large roller, fed straight towards the shaft."""
    if reason := why_no_table(part):
        raise InputError(reason)
    base_radius_mm, follower = part.base_radius_mm, part.nominal_follower
    surface = part.contour or reference_for(part).surface
    assert surface and base_radius_mm and follower
    ride = Ride(surface, base_radius_mm, Follower("roller", wheel_radius_mm))
    wheel, own = ride.touch, touch(surface, base_radius_mm, follower)
    gouges = ride(wheel.angle_deg).lift - wheel.lift_mm > _DEEPEST_GOUGE_MM
    _refuse_out_of_reach(part, surface, own.angle_deg % 360.0, gouges, wheel_radius_mm)
    cam_deg = WORK_DEG + np.angle(1j / at_rest(base_radius_mm, follower).normal[0], deg=True)
    felt = ride.reached & (part.ride.reached if part.ride else True)

    def resampled(values: FloatArray) -> FloatArray:
        return np.asarray(np.interp(cam_deg, wheel.angle_deg[felt], values[felt], period=360.0))

    with np.errstate(divide="ignore"):
        curvature_per_mm = 1 / (surface.curvature_radius_mm + wheel_radius_mm)
    return NominalPath(
        wheel_radius_mm,
        (cam_deg + resampled(signed_angle_deg(own.angle_deg - wheel.angle_deg))) % 360.0,
        base_radius_mm + wheel_radius_mm + ride(cam_deg).lift,
        resampled(own.stock_per_lift / wheel.stock_per_lift),
        resampled(curvature_per_mm),
        _MASTERS_LEVEL_SHARE * float(np.ptp(wheel.lift_mm)) if part.master else _LEVEL_MM,
    )


def _refuse_out_of_reach(
    part: Part, surface: Surface, part_deg: FloatArray, gouges: BoolArray, wheel_radius_mm: float
) -> None:
    if part.segments and isinstance(surface, Outline) and surface.undercut.any():
        raise InputError(
            f'"{part.name}" is undercut from {part_deg[surface.undercut][0]:.0f}°: no surface gives its '
            "follower that motion. Use a larger base_radius or a gentler law."
        )
    if not gouges.any():
        return
    radius_mm = surface.curvature_radius_mm
    hollow_mm = np.where(gouges & (radius_mm < 0), -radius_mm, np.inf)
    if hollow_mm.min() > wheel_radius_mm:
        raise InputError(
            f'"{part.name}" has an inside corner near {part_deg[gouges][0]:.0f}°, which the wheel cannot '
            "enter. Round it, or use a law whose velocity does not jump."
        )
    wheel, hollow = (
        f"{each / MM_PER_UNIT[part.unit]:.4g} {part.unit}" for each in (wheel_radius_mm, hollow_mm.min())
    )
    raise InputError(
        f"A wheel of radius {wheel} cannot enter the hollow near {part_deg[hollow_mm.argmin()]:.0f}° of "
        f'"{part.name}". Use a wheel of radius under {hollow}.'
    )


def refuse_unlike_nominals(inspections: Sequence[Inspection]) -> None:
    """Names and limits may differ."""
    first, *others = inspections
    ours = reference_for(first.part).surface
    assert ours
    for each in (each for each in others if each.part is not first.part):
        theirs = None if why_no_table(each.part) else reference_for(each.part).surface
        if (
            theirs is None
            or each.part.nominal_follower != first.part.nominal_follower
            or np.abs(theirs.point_mm - ours.point_mm).max() > _SAME_MM
        ):
            raise InputError(
                f'{name_of(first.trace)} ("{first.part.name}") and {name_of(each.trace)} '
                f'("{each.part.name}") were judged against different nominals. Choose cams of one nominal, '
                "ground with one table."
            )

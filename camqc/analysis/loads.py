"""Forces, contact stress and the speed of jumping, for a rigid follower without friction."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from camqc.analysis.drive import CURVE_DEG, Drive, Drives, nominal_drives
from camqc.kinematics.motion import FloatArray, frozen_array
from camqc.parts.part import Part
from camqc.parts.service import Service

NEVER_RPM = 1e7  # above it, only rounding makes a round cam jump
_RAD_PER_S = math.pi / 30  # for one rpm
_LEAST_HOLD_N = 1e-9


@dataclass(frozen=True)
class Worst:
    """The extreme of a curve, and where. With 95 % probability the truth lies from `low` to `high`."""

    value: float
    angle_deg: float
    low: float
    high: float

    @property
    def uncertainty(self) -> float:
        """The wider side."""
        return 0.0 if self.low == self.high else max(self.value - self.low, self.high - self.value)


@dataclass(frozen=True, eq=False)
class Loads:
    """At the part's speed, but for the jump and the slow stress. What has no bound is infinite.

    A normal force needs the part's base radius and follower, and a stress a width too.
    """

    jump_rpm: Worst
    least_force_n: Worst
    greatest_force_n: Worst
    normal_force_n: Worst | None
    stress_mpa: Worst | None
    slow_stress_mpa: Worst | None  # the spring alone, which inertia no longer relieves on the nose
    jump_curve_rpm: FloatArray  # curves are on CURVE_DEG
    force_curve_n: FloatArray
    stress_curve_mpa: FloatArray | None


class Placed(NamedTuple):
    """With the points of the surface that set its ends."""

    worst: Worst
    low_at: int
    high_at: int


def force_n(service: Service, speed_rpm: float, drive: Drive) -> FloatArray:
    """Along the follower's travel. Below zero, the cam would have to pull."""
    hold, drag, inertia = _force_terms(service, drive)
    return hold + drag * speed_rpm + inertia * speed_rpm**2


def jump_rpm(service: Service, drive: Drive) -> FloatArray:
    """At each point, the least speed at which the force falls to zero."""
    hold, drag, inertia = _force_terms(service, drive)
    hold = np.maximum(hold, _LEAST_HOLD_N)
    square = drag**2 - 4 * hold * inertia
    per_rpm = (np.sqrt(np.abs(square)) - drag) / (2 * hold)
    return np.where((square >= 0) & (per_rpm > 1 / NEVER_RPM), 1 / np.maximum(per_rpm, 1 / NEVER_RPM), np.inf)


def _force_terms(service: Service, drive: Drive) -> tuple[FloatArray, FloatArray, FloatArray]:
    """In N, N per rpm and N per rpm²."""
    return (
        service.preload_n + service.spring_rate_n_per_mm * drive.lift_mm,
        service.damping_n_s_per_m / 1000 * _RAD_PER_S * drive.velocity,
        service.mass_kg / 1000 * _RAD_PER_S**2 * drive.acceleration,
    )


def hertz_stress_mpa(
    force_n: FloatArray, curvature_per_mm: FloatArray, width_mm: float, contact_modulus_mpa: float
) -> FloatArray:
    """The peak pressure on a line of contact. The curvature is the sum of both bodies'."""
    return np.sqrt(np.maximum(force_n, 0.0) * contact_modulus_mpa * curvature_per_mm / (math.pi * width_mm))


def has_stress(part: Part) -> bool:
    service, follower = part.service, part.follower
    return bool(
        service and service.width_mm and part.base_radius_mm and follower and follower.kind != "knife"
    )


def _normal_force_n(service: Service, speed_rpm: float, drive: Drive) -> FloatArray:
    assert drive.stock_per_lift is not None
    return force_n(service, speed_rpm, drive) / np.maximum(drive.stock_per_lift, 1e-9)


def _stress_mpa(part: Part, speed_rpm: float, drive: Drive) -> FloatArray:
    service, follower, radius_mm = part.service, part.follower, drive.curvature_radius_mm
    assert service and service.width_mm and follower and radius_mm is not None
    is_edge = np.abs(radius_mm) < 1e-6
    curvature = 1 / np.where(is_edge, 1.0, radius_mm) + (follower.radius_mm and 1 / follower.radius_mm)
    # Undercut leaves an edge, and so do the rims of a hollow that the follower bridges.
    is_edge |= curvature < -1e-9
    normal_n = _normal_force_n(service, speed_rpm, drive)
    stress = hertz_stress_mpa(
        normal_n, curvature.clip(min=0.0), service.width_mm, service.contact_modulus_mpa
    )
    return np.where(is_edge, np.inf, stress)


def least(curve_of: Callable[[Drive], FloatArray], drives: Drives) -> Placed:
    """The lowest point of a noisy curve is mostly its unluckiest.

    So it is read off where it is most surely low, or where the nominal is lowest if that gives less.
    """
    likely = curve_of(drives.likely)
    low = np.min([likely, *map(curve_of, drives.at_one_place)], axis=0)
    high = np.max([likely, *map(curve_of, drives.everywhere)], axis=0)
    low_at, high_at = int(np.argmin(low)), int(np.argmin(high if np.isfinite(high).any() else likely))
    at = min(
        high_at, least(curve_of, drives.drawn).high_at if drives.drawn else high_at, key=likely.__getitem__
    )
    figures = likely[at], drives.likely.angle_deg[at], low[low_at], high[high_at]
    return Placed(Worst(*map(float, figures)), low_at, high_at)


def greatest(curve_of: Callable[[Drive], FloatArray], drives: Drives) -> Worst:
    found = least(lambda drive: -curve_of(drive), drives).worst
    return Worst(-found.value, found.angle_deg, -found.high, -found.low)


def velocity_steps_deg(part: Part, sign: int) -> list[float]:
    """Where the drawing's velocity steps up (+1) or down (-1), which takes a force without bound."""
    return [jump.angle_deg for jump in part.jumps if jump.order == 1 and jump.size * sign > 0]


def loads(part: Part, drives: Drives) -> Loads:
    service, drive = part.service, drives.likely
    assert service is not None
    speed, force = partial(jump_rpm, service), partial(force_n, service, part.speed_rpm)
    normal = partial(_normal_force_n, service, part.speed_rpm)
    stress, slow_stress = partial(_stress_mpa, part, part.speed_rpm), partial(_stress_mpa, part, 0.0)

    def at_a_step(sign: int, value: float) -> Worst | None:
        return next((Worst(value, deg, value, value) for deg in velocity_steps_deg(part, sign)), None)

    def kept(values: FloatArray) -> FloatArray:
        return frozen_array(drive.at(CURVE_DEG, values.clip(max=NEVER_RPM)))

    blow, is_placed, is_stressed = at_a_step(1, math.inf), drive.stock_per_lift is not None, has_stress(part)
    return Loads(
        jump_rpm=at_a_step(-1, 0.0) or least(speed, drives).worst,
        least_force_n=at_a_step(-1, -math.inf) or least(force, drives).worst,
        greatest_force_n=blow or greatest(force, drives),
        normal_force_n=blow or greatest(normal, drives) if is_placed else None,
        stress_mpa=blow or greatest(stress, drives) if is_stressed else None,
        slow_stress_mpa=at_a_step(-1, math.inf) or greatest(slow_stress, drives) if is_stressed else None,
        jump_curve_rpm=kept(speed(drive)),
        force_curve_n=kept(force(drive)),
        stress_curve_mpa=kept(stress(drive)) if is_stressed else None,
    )


@lru_cache(maxsize=40)
def nominal_loads(part: Part) -> Loads | None:
    """None without [service], and for a card, which gives no curve."""
    if part.service is None or part.is_sketch:
        return None
    return loads(part, nominal_drives(part))

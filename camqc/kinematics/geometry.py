"""Translating followers on a disc cam: the outline, and one follower's lift from another's.

The follower slides along the y axis at x = offset, and the cam turns anticlockwise. Points of the
outline are complex numbers in the cam's own frame, which is the fixed frame at angle zero.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from camqc.kinematics.motion import FloatArray, Motion, signed_angle_deg

ComplexArray = NDArray[np.complex128]
FollowerKind = Literal["flat", "roller", "knife"]
FOLLOWER_KINDS: tuple[FollowerKind, ...] = ("flat", "roller", "knife")


@dataclass(frozen=True)
class Follower:
    """A follower or a probe tip. A ball is a roller. An offset does not change a flat face's lift."""

    kind: FollowerKind
    radius_mm: float = 0.0
    offset_mm: float = 0.0

    def __post_init__(self) -> None:
        if self.kind not in FOLLOWER_KINDS:
            raise ValueError(f"a follower is flat, roller or knife, not {self.kind!r}")
        if not math.isfinite(self.radius_mm + self.offset_mm):
            raise ValueError("a follower's radius and offset must be numbers")
        if self.kind == "roller" and self.radius_mm <= 0:
            raise ValueError("a roller or ball needs a radius above zero")
        if self.kind != "roller" and self.radius_mm != 0:
            raise ValueError(f"a {self.kind} follower has no radius")

    def reads_like(self, other: "Follower") -> bool:
        """Whether the two give the same lift on every cam."""
        return self.kind == other.kind and (
            self.kind == "flat"
            or abs(self.radius_mm - other.radius_mm) + abs(self.offset_mm - other.offset_mm) < 1e-6
        )

    def rest_height_mm(self, base_radius_mm: float) -> float:
        """Height of the face, the tip or the roller's centre above the shaft, on the base circle."""
        if self.kind == "flat":
            return base_radius_mm
        if abs(self.offset_mm) >= base_radius_mm + self.radius_mm:
            raise ValueError("the offset is so large that the follower misses the base circle")
        return math.sqrt((base_radius_mm + self.radius_mm) ** 2 - self.offset_mm**2)


@dataclass(frozen=True, eq=False)
class Outline:
    """The cam's surface where it touches the follower, at each cam angle.

    The radius of curvature is positive where the surface is convex. `undercut` marks angles at which no
    real surface could give the motion.
    """

    angle_deg: FloatArray
    point_mm: ComplexArray
    normal: ComplexArray
    pressure_angle_deg: FloatArray
    curvature_radius_mm: FloatArray
    undercut: NDArray[np.bool_]


def outline(angle_deg: FloatArray, motion: Motion, base_radius_mm: float, follower: Follower) -> Outline:
    """The surface that gives `follower` this motion. Lift is measured from the base circle."""
    height = follower.rest_height_mm(base_radius_mm) + motion.lift
    to_cam_frame = np.exp(-1j * np.radians(angle_deg))
    if follower.kind == "flat":
        radius = height + motion.acceleration
        point = (motion.velocity + 1j * height) * to_cam_frame
        return Outline(angle_deg, point, 1j * to_cam_frame, np.zeros_like(height), radius, radius <= 0)
    sideways = motion.velocity - follower.offset_mm
    speed = np.hypot(height, sideways)
    normal = (1j * height - sideways) / speed
    turning = height * (height - motion.acceleration) + sideways * (sideways + motion.velocity)
    with np.errstate(divide="ignore"):
        pitch_radius = speed**3 / turning
    return Outline(
        angle_deg,
        (follower.offset_mm + 1j * height - follower.radius_mm * normal) * to_cam_frame,
        normal * to_cam_frame,
        np.degrees(np.arctan2(sideways, height)),
        pitch_radius - follower.radius_mm,
        (pitch_radius > 0) & (pitch_radius <= follower.radius_mm),
    )


def contact(surface: Outline, base_radius_mm: float, follower: Follower) -> tuple[FloatArray, FloatArray]:
    """The cam angle in degrees at which `follower` touches each point of the surface, and its lift."""
    if follower.kind == "flat":
        turned = np.angle(1j / surface.normal, deg=True)
        height = (surface.point_mm / surface.normal).real
    else:
        centre = surface.point_mm + follower.radius_mm * surface.normal
        height = np.sqrt(np.maximum(np.abs(centre) ** 2 - follower.offset_mm**2, 0.0))
        turned = np.angle((follower.offset_mm + 1j * height) / centre, deg=True)
    near_own_angle = surface.angle_deg + signed_angle_deg(turned - surface.angle_deg)
    return near_own_angle, height - follower.rest_height_mm(base_radius_mm)


def pressure_angle_deg(surface: Outline, contact_deg: FloatArray) -> FloatArray:
    """Between the surface's normal and the travel of a follower that touches it at these cam angles."""
    return np.asarray(np.angle(surface.normal / (1j * np.exp(-1j * np.radians(contact_deg))), deg=True))


def follower_lift(
    surface: Outline, base_radius_mm: float, follower: Follower, angle_deg: FloatArray
) -> FloatArray:
    """Lift of `follower` riding on a finely sampled closed surface, at the given cam angles.

    Over a hollow that the follower cannot enter, the contact angle doubles back. The follower rests on
    the highest branch.
    """
    turned, lift = contact(surface, base_radius_mm, follower)
    turned = np.concatenate([turned - 360.0, turned, turned + 360.0]) - 360.0 * (surface.angle_deg[0] // 360)
    lift = np.tile(lift, 3)
    wanted = angle_deg % 360.0
    highest = np.full(wanted.shape, -np.inf)
    reversals = np.flatnonzero(np.diff(np.diff(turned) > 0)) + 1
    for start, end in zip([0, *reversals], [*reversals, turned.size - 1], strict=True):
        branch = np.arange(start, end + 1)[:: 1 if turned[end] > turned[start] else -1]
        on_branch = np.interp(wanted, turned[branch], lift[branch], left=-np.inf, right=-np.inf)
        highest = np.maximum(highest, on_branch)
    return highest

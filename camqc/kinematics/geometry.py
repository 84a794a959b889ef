"""A disc cam and its follower: the outline from the motion, and any follower's motion from the outline.

The cam turns anticlockwise. Points of the outline are complex numbers in the cam's own frame, which is the
fixed frame of guides.py at angle zero.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from camqc.kinematics.follower import Follower
from camqc.kinematics.guides import guide_of
from camqc.kinematics.motion import BoolArray, ComplexArray, FloatArray, Motion


class Surface(Protocol):
    """Points in the order in which they pass the follower. The radius is positive where they are convex."""

    @property
    def point_mm(self) -> ComplexArray: ...

    @property
    def normal(self) -> ComplexArray: ...

    @property
    def curvature_radius_mm(self) -> FloatArray: ...


@dataclass(frozen=True, eq=False)
class Outline:
    """The cam's surface where it touches the follower, at each cam angle.

    `undercut` marks angles at which no real surface could give the motion.
    """

    angle_deg: FloatArray
    point_mm: ComplexArray
    normal: ComplexArray
    pressure_angle_deg: FloatArray
    curvature_radius_mm: FloatArray
    undercut: BoolArray
    stock_per_lift: FloatArray  # along the normal, for each mm of error in lift


class Touch(NamedTuple):
    """A follower as it touches each point of a surface. Derivatives are per radian of the cam."""

    angle_deg: FloatArray  # it runs on from point to point, and doubles back where a hollow is bridged
    lift_mm: FloatArray
    velocity: FloatArray
    acceleration: FloatArray
    pressure_angle_deg: FloatArray
    stock_per_lift: FloatArray


def outline(angle_deg: FloatArray, motion: Motion, base_radius_mm: float, follower: Follower) -> Outline:
    """The surface that gives `follower` this motion. Lift is measured from the base circle."""
    guide, to_cam_frame = guide_of(follower, base_radius_mm), np.exp(-1j * np.radians(angle_deg))
    if follower.arm and follower.lever:
        motion = follower.lever.of_the_follower(follower.arm, motion)
    lift, velocity, acceleration = motion.lift, motion.velocity, motion.acceleration
    with np.errstate(divide="ignore"):
        if follower.kind == "flat":
            face = guide.face(lift)
            rate = 1 + guide.tilt_per_mm * velocity  # at which the cam turns against the face
            normal, stock = 1j * np.exp(-1j * guide.tilt_per_mm * lift), face.travel / rate
            point = normal * (face.height_mm - 1j * stock * velocity)
            radius = face.height_mm + (face.bend * velocity**2 + stock * acceleration) / rate**2
            pressure_deg, undercut = _face_pressure_deg(follower, stock), (radius <= 0) | (rate <= 0)
        else:
            centre, travel, bend = guide.centre(lift)
            along = travel * velocity - 1j * centre
            normal = 1j * along / np.abs(along)
            inward = centre - travel * (acceleration - 2j * velocity) - bend * velocity**2
            pitch_radius = np.abs(along) ** 2 / (inward / normal).real
            point, radius = centre - follower.radius_mm * normal, pitch_radius - follower.radius_mm
            pressure_deg, stock = np.angle(normal / travel, deg=True), (normal / travel).real
            undercut = (pitch_radius > 0) & (radius <= 0)
    if follower.arm and follower.lever:
        stock = stock / follower.lever.ratio(follower.arm, lift)
    return Outline(
        angle_deg, point * to_cam_frame, normal * to_cam_frame, pressure_deg, radius, undercut, stock
    )


def at_rest(base_radius_mm: float, follower: Follower) -> Outline:
    """The one point at which it touches the base circle at 0°."""
    return outline(np.zeros(1), Motion(*np.zeros((4, 1))), base_radius_mm, follower)


def touch(surface: Surface, base_radius_mm: float, follower: Follower) -> Touch:
    """The reverse of `outline`, for any follower. It takes no differences, and so is exact."""
    guide, radius = guide_of(follower, base_radius_mm), surface.curvature_radius_mm
    with np.errstate(divide="ignore", invalid="ignore"):
        if follower.kind == "flat":
            on_face = surface.point_mm / surface.normal
            lift = guide.lift_of_face(on_face.real)
            face = guide.face(lift)
            turned = np.angle(1j / surface.normal) - guide.tilt_per_mm * lift
            stock = face.travel + guide.tilt_per_mm * on_face.imag
            velocity, rate = -on_face.imag / stock, face.travel / stock
            acceleration = ((radius - face.height_mm) * rate**2 - face.bend * velocity**2) / stock
            pressure_deg = _face_pressure_deg(follower, stock)
        else:
            on_cam = surface.point_mm + follower.radius_mm * surface.normal
            lift = guide.lift_of_centre(np.abs(on_cam))
            centre, travel, bend = guide.centre(lift)
            turned = np.angle(centre / on_cam)
            normal = surface.normal * np.exp(1j * turned)
            pressure_deg, stock = np.angle(normal / travel, deg=True), (normal / travel).real
            velocity = (1j * centre / normal).real / stock
            inward = np.abs(travel * velocity - 1j * centre) ** 2 / (radius + follower.radius_mm)
            acceleration = (
                ((centre + 2j * travel * velocity - bend * velocity**2) / normal).real - inward
            ) / stock
        if follower.arm and follower.lever:
            stock = stock / follower.lever.ratio(follower.arm, lift)
            pad = follower.lever.of_the_pad(follower.arm, Motion(lift, velocity, acceleration, 0 * lift))
            lift, velocity, acceleration = pad.lift, pad.velocity, pad.acceleration
    return Touch(np.degrees(np.unwrap(turned)), lift, velocity, acceleration, pressure_deg, stock)


def _face_pressure_deg(follower: Follower, stock_per_lift: FloatArray) -> FloatArray:
    if follower.arm is None:
        return np.zeros_like(stock_per_lift)
    return np.degrees(np.arctan2(follower.offset_mm, stock_per_lift * follower.arm.length_mm))

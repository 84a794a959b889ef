"""The shapes of a linkage's cam and follower, for drawing."""

import math
from dataclasses import dataclass

import numpy as np

from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import outline
from camqc.kinematics.guides import guide_of
from camqc.kinematics.motion import ComplexArray, Motion
from camqc.lab.linkage.cam_error import CarriedError
from camqc.lab.linkage.follow import LinkageRun
from camqc.units import MM_PER_UNIT

_POINTS = 180
_ERROR_SHARE = 0.3  # of the base radius, that the worst error is drawn at, at most


@dataclass(frozen=True, eq=False)
class CamShape:
    """In the linkage's unit. Outlines are about `centre` with the cam at 0°."""

    centre: complex
    outline: ComplexArray
    measured: ComplexArray  # with its error magnified; empty without readings
    magnification: float
    follower: ComplexArray  # about the point that the cam lifts


def cam_shape(run: LinkageRun, error: CarriedError | None) -> CamShape:
    """True to scale where the part gives its base radius and follower; otherwise a sketch."""
    part, cam, unit_mm = run.part, run.linkage.cam, MM_PER_UNIT[run.linkage.unit]
    assert part and cam
    surface, follower, base_mm = part.outline(_POINTS), part.nominal_follower, part.base_radius_mm
    if not (surface and follower and base_mm) or surface.undercut.any() or follower.arm:  # its tappet slides
        angle_deg = np.linspace(0.0, 360.0, _POINTS, endpoint=False)
        lift_mm = part.motion(angle_deg).lift
        follower, base_mm = Follower("knife"), 2.2 * float(np.abs(lift_mm).max()) or 1.0
        surface = outline(angle_deg, Motion(lift_mm, *np.zeros((3, _POINTS))), base_mm, follower)

    measured, magnification = np.empty(0, dtype=np.complex128), 0.0
    if error is not None and (worst_mm := float(np.abs(error.lift).max()) * unit_mm) > 1e-9:
        magnification = 10 ** (math.floor(2 * math.log10(_ERROR_SHARE * base_mm / worst_mm)) / 2)
        magnification = float(f"{magnification:.0e}")  # 1, 3, 10, 30, ...
        point, normal = (
            np.interp(error.angle_deg, surface.angle_deg, each, period=360)
            for each in (surface.point_mm / unit_mm, surface.normal)
        )
        measured = point + magnification * error.lift * normal

    tips = {
        "roller": follower.radius_mm * np.exp(2j * np.pi * np.arange(36) / 36),
        "flat": base_mm * np.array([-0.8, 0.8, 0.8 + 0.15j, -0.8 + 0.15j]),
        "knife": base_mm * np.array([0, 0.2 + 0.45j, -0.2 + 0.45j]),
    }
    centre = (
        complex(*cam.rest) - complex(follower.offset_mm, guide_of(follower, base_mm).rest_height_mm) / unit_mm
    )
    return CamShape(
        centre, surface.point_mm / unit_mm, measured, magnification, tips[follower.kind] / unit_mm
    )

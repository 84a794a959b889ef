"""A cam known by its surface, as a drawing or a standard shape gives it."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from camqc.kinematics.motion import ComplexArray, FloatArray

_STEP_RAD = math.radians(0.05)
_CORNER_PER_MM = 1e9
_LEAST_CORNER_RAD = 1e-6


@dataclass(frozen=True, eq=False)
class Contour:
    """A surface, or a piece of one, round a shaft at 0.

    Points run clockwise, as they pass the follower of a cam that turns anticlockwise. Normals point outward,
    and curvature is positive where the surface is convex. A joint is given twice, once for each side.
    """

    point_mm: ComplexArray
    normal: ComplexArray
    curvature_per_mm: FloatArray

    @classmethod
    def joined(cls, pieces: Sequence["Contour"]) -> "Contour":
        """Pieces in order, each with both its ends. A follower rolls round a corner as round an arc."""
        whole = []
        for piece, after in zip(pieces, [*pieces[1:], pieces[0]], strict=True):
            whole.append(piece)
            if (turn := cmath.phase(piece.normal[-1] / after.normal[0])) > _LEAST_CORNER_RAD:
                whole.append(arc(piece.point_mm[-1], piece.normal[-1], 1 / _CORNER_PER_MM, turn))
        return cls(
            np.concatenate([each.point_mm for each in whole]),
            np.concatenate([each.normal for each in whole]),
            np.concatenate([each.curvature_per_mm for each in whole]),
        )

    @property
    def curvature_radius_mm(self) -> FloatArray:
        with np.errstate(divide="ignore"):
            return 1 / self.curvature_per_mm

    @property
    def base_radius_mm(self) -> float:
        return float(np.abs(self.point_mm).min())

    def offset(self, outward_mm: float) -> "Contour":
        with np.errstate(divide="ignore"):
            curvature_per_mm = 1 / (self.curvature_radius_mm + outward_mm)
        return Contour(self.point_mm + outward_mm * self.normal, self.normal, curvature_per_mm)

    def turned(self, by: complex) -> "Contour":
        return Contour(self.point_mm * by, self.normal * by, self.curvature_per_mm)


def arc(start_mm: complex, normal: complex, radius_mm: float, turn_rad: float) -> Contour:
    """From a point and its normal, which then turns clockwise. In a hollow, radius and turn are negative."""
    length_mm = radius_mm * turn_rad
    count = _samples(max(abs(turn_rad), length_mm / abs(start_mm)))
    turned = np.linspace(0.0, turn_rad, count)
    chord = -2j * np.sin(turned / 2) * np.exp(-0.5j * turned)  # exact where the arc is nearly straight
    return Contour(
        start_mm + radius_mm * normal * chord, normal * np.exp(-1j * turned), np.full(count, 1 / radius_mm)
    )


def line(start_mm: complex, end_mm: complex) -> Contour:
    along_mm = end_mm - start_mm
    count = _samples(abs(along_mm) / min(abs(start_mm), abs(end_mm)))
    points_mm = np.linspace(start_mm, end_mm, count, dtype=np.complex128)
    return Contour(points_mm, np.full(count, 1j * along_mm / abs(along_mm)), np.zeros(count))


def _samples(span_rad: float) -> int:
    return 1 + math.ceil(min(span_rad, 4 * math.pi) / _STEP_RAD + 1e-9)

"""What one entity of a drawing draws, in the plane of the sheet."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camqc.kinematics.motion import ComplexArray
from camqc.parts.curves import Arc, Curve, Line

_STEP_RAD = math.radians(2)


@dataclass(frozen=True, eq=False)
class Stroke:
    """Curves that run on from one another."""

    curves: tuple[Curve, ...]
    layer: str = "0"
    is_dashed: bool = False  # as centre lines, hidden lines and construction lines are
    from_fit_points: bool = False

    @property
    def start(self) -> complex:
        return self.curves[0].start

    @property
    def end(self) -> complex:
        return self.curves[-1].end

    @cached_property
    def points(self) -> ComplexArray:
        """On the curves, and close enough together to draw them and to tell what they enclose."""
        points = [self.start]
        for curve in self.curves:
            if isinstance(curve, Line):
                points.append(curve.end)
                continue
            if isinstance(curve, Arc):
                along = np.linspace(0, 1, 3 + int(abs(curve.sweep_rad) / _STEP_RAD))
            else:
                knots = curve.knots_along()[0]
                steps = (knots.size - 1) * max(2, min(24, 360 // knots.size))
                along = np.interp(np.linspace(0, knots.size - 1, steps + 1), np.arange(knots.size), knots)
            points += curve.at(along[1:])[0].tolist()
        return np.array(points)

    @cached_property
    def size(self) -> float:
        if len(self.curves) == 1 and isinstance(self.curves[0], Line):
            return abs(self.end - self.start)
        return size_of(self.points)


def size_of(points: ComplexArray) -> float:
    return float(max(np.ptp(points.real), np.ptp(points.imag)))


def nearest(points: ComplexArray, to: complex) -> tuple[float, float]:
    """The distance to a polyline, and the place on it, counted in its chords."""
    chords = np.diff(points)
    shares = np.clip(
        ((to - points[:-1]) * chords.conj()).real / np.maximum(np.abs(chords) ** 2, 1e-300), 0, 1
    )
    distances = np.abs(points[:-1] + shares * chords - to)
    at = int(distances.argmin())
    return float(distances[at]), at + float(shares[at])

"""One closed outline of a drawing, and what it looks like: a circle, a keyed bore, a frame or a cam."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camqc.files.drawings.strokes import Stroke, nearest, size_of
from camqc.kinematics.motion import ComplexArray, FloatArray
from camqc.parts.curves import Arc, Curve, Line, backwards

_ROUND_SHARE = 1.5e-3  # of the radius; circles drawn as Bézier curves or in few digits are well within it
_CORNER_RAD = math.radians(33)
_FLAT_RAD = math.radians(18)  # at the edge of a shallow flat


class Circle(NamedTuple):
    centre: complex
    radius: float
    sweep_deg: float  # how much of it the outline follows


@dataclass(frozen=True, eq=False)
class Loop:
    strokes: tuple[Stroke, ...]
    forwards: tuple[bool, ...]
    is_pieced: bool = False  # from curves that had to be trimmed to one another

    @classmethod
    def of(cls, ways: Sequence[tuple[Stroke, bool]]) -> "Loop":
        return cls(tuple(stroke for stroke, _ in ways), tuple(forwards for _, forwards in ways))

    @cached_property
    def curves(self) -> tuple[Curve, ...]:
        ways = zip(self.strokes, self.forwards, strict=True)
        return tuple(
            c for each, forwards in ways for c in (each.curves if forwards else backwards(each.curves))
        )

    @cached_property
    def points(self) -> ComplexArray:
        """The last is the first again."""
        ways = zip(self.strokes, self.forwards, strict=True)
        points = np.concatenate([each.points[:: 1 if forwards else -1][:-1] for each, forwards in ways])
        points = points[np.abs(points - np.roll(points, 1)) > 1e-12] if points.size > 2 else points
        return np.append(points, points[:1])

    @cached_property
    def area(self) -> float:
        """Negative where it runs clockwise."""
        points = self.points - self.points[:1]
        return float((points[:-1].conj() * points[1:]).imag.sum() / 2)

    @cached_property
    def centroid(self) -> complex:
        points = self.points - self.points[0]
        slices = (points[:-1].conj() * points[1:]).imag
        return complex(self.points[0] + (slices * (points[:-1] + points[1:])).sum() / (6 * self.area))

    @cached_property
    def size(self) -> float:
        return size_of(self.points)

    @property
    def layer(self) -> str:
        return max(self.strokes, key=lambda each: each.size).layer

    @cached_property
    def is_dashed(self) -> bool:
        return all(each.is_dashed for each in self.strokes)

    @cached_property
    def widest_gap(self) -> float:
        return max(abs(each.start - self.curves[at - 1].end) for at, each in enumerate(self.curves))

    @cached_property
    def _lengths(self) -> FloatArray:
        return np.abs(np.diff(self.points))

    @cached_property
    def _bends_rad(self) -> FloatArray:
        chords = np.diff(self.points)
        return np.asarray(np.abs(np.angle(chords / np.roll(chords, 1))))

    @cached_property
    def corners(self) -> int:
        return int((self._bends_rad > _CORNER_RAD).sum())

    @cached_property
    def is_polygon(self) -> bool:
        """As a frame, a title block, a side view or a square hole is."""
        straight = [abs(each.end - each.start) for each in self.curves if isinstance(each, Line)]
        if len(straight) == len(self.curves) and self.corners > 0.4 * len(straight):
            return True
        return (
            self.corners != 1
            and sum(each for each in straight if each > 0.3 * self.size) > 0.8 * self._lengths.sum()
        )

    @cached_property
    def circle(self) -> Circle | None:
        """The one that it follows furthest."""
        points = self.points[:-1]
        if points.size < 8:
            return None
        tries = np.linspace(0, points.size, 24, endpoint=False).astype(int)
        a, b, c = (points[(tries + at * max(1, points.size // 12)) % points.size] for at in range(3))
        with np.errstate(all="ignore"):
            w = (c - a) / (b - a)
            centres = a + (b - a) * (w - np.abs(w) ** 2) / (w - w.conj())
            radii = np.abs(a - centres)[:, None]
            is_on = (np.abs(np.abs(points - centres[:, None]) - radii) < _ROUND_SHARE * radii) & (
                radii < 2 * self.size
            )
            sweeps = (
                (is_on & np.roll(is_on, -1, axis=1) & (self._lengths < 0.6 * radii))
                @ self._lengths
                / radii[:, 0]
            )
        best = int(np.nan_to_num(sweeps).argmax())
        if not sweeps[best] > 0.5:
            return None
        centre, radius = complex(centres[best]), float(radii[best, 0])
        arcs = [
            each
            for each in self.curves
            if isinstance(each, Arc) and abs(each.centre - centre) < 0.01 * radius
        ]
        if arcs:
            longest = max(arcs, key=lambda each: abs(each.sweep_rad))
            return Circle(longest.centre, longest.radius, math.degrees(sweeps[best]))
        on = points[is_on[best]] - centre
        for _ in range(3):  # each time without the ends of the flanks, which pull the centre aside
            terms = np.column_stack([2 * on.real, 2 * on.imag, np.ones(on.size)])
            x, y, rest = np.linalg.lstsq(terms, np.abs(on) ** 2)[0]
            miss = np.abs(np.abs(on - complex(x, y)) - (radius := math.sqrt(rest + x * x + y * y)))
            on = on[miss <= 4 * np.median(miss)]
        return Circle(centre + complex(x, y), radius, math.degrees(sweeps[best]))

    @property
    def is_circle(self) -> bool:
        return self.circle is not None and self.circle.sweep_deg > 352

    @cached_property
    def is_keyed(self) -> bool:
        """A circle with a keyway or a flat."""
        if not self.circle or self.is_circle or self.circle.sweep_deg < 170:
            return False
        rest = self._lengths.sum() - math.radians(self.circle.sweep_deg) * self.circle.radius
        is_near = np.abs(self.points - self.circle.centre).max() < 1.7 * self.circle.radius
        straight = self._lengths[self._lengths > 0.08 * self.circle.radius].sum()
        return bool((self._bends_rad > _FLAT_RAD).sum() >= 2 and is_near and straight > 0.5 * rest)

    @property
    def middle(self) -> complex:
        """Where its shaft would be, if it were a bore."""
        return self.circle.centre if self.circle and (self.is_circle or self.is_keyed) else self.centroid

    def distance(self, point: complex) -> float:
        return nearest(self.points, point)[0]

    def _turns_rad(self, point: complex) -> FloatArray:
        spokes = self.points - point
        return np.asarray(np.angle(spokes[1:] * spokes[:-1].conj()))

    def holds(self, point: complex) -> bool:
        """Whether it lies inside, and clear of the edge."""
        if abs(point - self.centroid) > 1.5 * self.size or abs(self._turns_rad(point).sum()) < math.pi:
            return False
        return self.distance(point) > 0.005 * self.size

    def goes_steadily_round(self, point: complex) -> bool:
        return bool(np.abs(self._turns_rad(point)).sum() < 1.12 * math.tau)

    def encloses(self, other: "Loop") -> bool:
        """They may touch."""
        if abs(other.area) >= abs(self.area) or abs(other.centroid - self.centroid) > 1.5 * self.size:
            return False
        some = other.points[:: max(1, other.points.size // 12)].tolist()
        return all(
            abs(self._turns_rad(at).sum()) > math.pi or self.distance(at) < 0.006 * self.size for at in some
        )

    def dwell_deg(self, centre: complex) -> float:
        """How far it follows a base circle about this point."""
        radius = np.abs(self.points - centre)
        is_low = radius < radius.min() * (1 + 3e-4)
        return math.degrees(np.abs(self._turns_rad(centre))[is_low[1:] & is_low[:-1]].sum())

    def is_like(self, other: "Loop") -> bool:
        """Whether it is the same outline drawn again, perhaps with other kinds of curve."""
        if abs(self.centroid - other.centroid) > 1e-4 * self.size:
            return False
        within = 1.2e-4 * self.size  # what its points' chords sag by
        if self.points.size == other.points.size and np.abs(self.points - other.points).max() < within:
            return True
        some = self.points[:: max(1, self.points.size // 240)].tolist()
        return all(other.distance(each) < within for each in some)

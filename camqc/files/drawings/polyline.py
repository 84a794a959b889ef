"""What a row of vertices shows of the curve that they lie on: its corners, flats and joints."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from camqc.kinematics.motion import BoolArray, ComplexArray, FloatArray, runs
from camqc.parts.curves import Curve

ALWAYS_CORNER_RAD = math.radians(40)
_LEAST_CORNER_RAD = math.radians(0.3)
FLANK_RATIO = 2.6  # a chord so much longer than those beside it is meant to be straight
FEWEST_CHORDS = 3


class Polyline:
    """A closed one repeats its first vertex at the end. Rounding may have moved each by `within_mm`."""

    def __init__(self, points: ComplexArray, is_closed: bool, within_mm: float) -> None:
        self.points, self.is_closed, self.within_mm = points, is_closed, within_mm
        self.chord = np.diff(points)
        self.length = np.abs(self.chord)
        padded = np.pad(self.chord, 1, "wrap" if is_closed else "edge")
        self.turn = np.angle(padded[1:] / padded[:-1])
        self.share = (np.abs(padded[1:]) + np.abs(padded[:-1])) / 2  # of the length, at each vertex
        self.turn_doubt = 2 * within_mm * (1 / np.abs(padded[1:]) + 1 / np.abs(padded[:-1]))
        self.curvature = self.turn / self.share
        if not is_closed and points.size > 2:
            self.curvature[[0, -1]] = self.curvature[[1, -2]]

    def _beside(self, values: FloatArray, *steps: int) -> FloatArray:
        """For each step, the value so many vertices on."""
        at, last = np.arange(values.size) + np.array(steps)[:, None], values.size - 1
        return np.asarray(values[at % last if self.is_closed else np.clip(at, 0, last)])

    def sag_mm(self, first: int, last: int) -> float:
        curvature = np.minimum(np.abs(self.curvature[:-1]), np.abs(self.curvature[1:]))
        return float((curvature * self.length**2 / 8)[first:last].max())

    def along(self) -> FloatArray:
        turn = (self.curvature[1:] + self.curvature[:-1]) / 2 * self.length
        return np.append(0.0, np.cumsum(self.length * (1 + np.minimum(turn**2, 0.5) / 24)))

    def within_flats(self) -> BoolArray:
        """Vertices that only divide a straight line."""
        inside = np.zeros(self.points.size, bool)
        for first, last in runs((np.abs(self.turn) <= self.turn_doubt)[1:-1]):
            flat = self.points[first : last + 2]
            across = ((flat - flat[0]) * (flat[-1] - flat[0]).conj()).imag / max(
                abs(flat[-1] - flat[0]), 1e-30
            )
            # Any curve is straight for a little way where it changes its hand, but bends only slowly after.
            bends = self._beside(np.abs(self.turn) / self.turn_doubt, -1, 0, 1).max(axis=0)[[first, last + 1]]
            if last - first > 1 and np.abs(across).max() <= 2 * self.within_mm and bends.min() > 4:
                inside[first + 1 : last + 1] = True
        return inside

    def corners(self) -> BoolArray:
        around = self._beside(self.curvature, -3, -2, 2, 3)
        low, high = around.min(axis=0), around.max(axis=0)
        excess = np.abs(self.curvature - np.clip(self.curvature, low, high)) * self.share
        stands_out = excess > 2 * (high - low) * self.share + 2 * self.turn_doubt + _LEAST_CORNER_RAD
        # A corner that a chord cuts off shows at two vertices. Three or more are a small radius.
        is_narrow = self._beside(excess, -1, 1).min(axis=0) < 0.15 * excess + self.turn_doubt
        is_narrow &= self._beside(excess, -1, 1).max(axis=0) < 8 * excess
        is_nose = np.abs(self._beside(self.turn, -1, 1)).min(axis=0) > 0.5 * np.abs(self.turn)
        return np.asarray(
            (stands_out & is_narrow & ~(is_nose & (excess < 0.5 * np.abs(self.turn))))
            | (np.abs(self.turn) > ALWAYS_CORNER_RAD)
        )

    def flanks(self, is_corner: BoolArray, dwells: dict[int, tuple[int, Curve]]) -> BoolArray:
        """Chords that are meant to be straight."""
        padded = np.pad(self.length, 1, "wrap" if self.is_closed else "constant")
        before, after = np.where(is_corner[:-1], 0, padded[:-2]), np.where(is_corner[1:], 0, padded[2:])
        is_flank = self.length > FLANK_RATIO * np.maximum(before, after)
        # A long chord of a curve turns at its ends by as much more as it is longer.
        curvature = np.abs(self.curvature)
        outer = np.minimum(self._beside(curvature, -1)[0, :-1], self._beside(curvature, 1)[0, 1:])
        is_flank &= (
            (np.minimum(curvature[:-1], curvature[1:]) < 0.6 * outer)
            | is_corner[:-1]
            | is_corner[1:]
            | (self.length > 4 * FLANK_RATIO * np.maximum(before, after))
        )
        for first, (last, _) in dwells.items():
            is_flank[first:last] = False
        return np.asarray(is_flank)

    def tangent_from(self, before: Curve | None) -> complex:
        """The direction in which the curve before it ends, or 0 if the two meet at a corner."""
        if before is None:
            return 0j
        _, slope, bend = before.at(np.array([1 - 1e-9]))[:, 0]
        own, other = self.curvature[0] * self.length[0], (bend / slope).imag / abs(slope) * self.length[0]
        excess = cmath.phase(self.chord[0] / slope) - own / 2
        allowed = (0.6 if self.length.size > 1 else 1.0) * (abs(own) + abs(other)) + self.turn_doubt[0]
        allowed = max(allowed, _LEAST_CORNER_RAD, 0.2 * (self.length.size == 1))
        return complex(slope / abs(slope)) if abs(excess) < min(allowed, ALWAYS_CORNER_RAD / 2) else 0j

    def jumps(self) -> list[float]:
        """Lengths at which the curvature steps, as from one arc to another. A spline would ring there."""
        along, found, stride = self.along(), list[float](), 1
        while along.size > 8 * stride:  # rounding hides a step from close vertices
            coarse = Polyline(self.points[::stride], False, self.within_mm)
            places = np.interp(coarse._steps(), coarse.along(), along[::stride]).tolist()
            found += [at for at in places if all(abs(at - each) > 3 * coarse.length.max() for each in found)]
            stride = math.ceil(1.6 * stride)
        return sorted(found)

    def _steps(self) -> list[float]:
        far, before, after, beyond = self._beside(self.curvature, -2, -1, 2, 3)
        step = np.abs(after - before)
        doubt = self._beside(self.turn_doubt / self.share, -1, 0, 1, 2).max(axis=0)
        is_step = step > 6 * (np.abs(before - far) + np.abs(beyond - after)) + 2 * doubt
        along, found = self.along(), [-math.inf]
        for at in np.flatnonzero(is_step[2:-3]) + 2:
            # Where it must lie for the two vertices beside it to turn as they do.
            width = self.share[at] + self.share[at + 1]
            reach = (self.turn[at] + self.turn[at + 1] - after[at] * width) / (before[at] - after[at])
            place = along[at] - self.length[at - 1] / 2 + reach
            if found[-1] + 2 * self.length[at] < place and along[at - 1] < place < along[at + 2]:
                found.append(float(place))
        return found[1:]


def vertices_of(lines: Sequence[Curve]) -> ComplexArray:
    return np.array([lines[0].start, *(each.end for each in lines)])


def started_at(points: ComplexArray, first: int) -> ComplexArray:
    return np.append(points[first:-1], points[: first + 1])

"""Smooth curves in place of chords, whose corners would each be a blow to the follower.

True corners and straight flanks are kept, and a dwell becomes an exact arc. Lengths are mm, and the outline
is closed and runs clockwise round a shaft at 0.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from camqc.files.drawings.fitting import near_points
from camqc.kinematics.motion import BoolArray, ComplexArray, FloatArray
from camqc.parts.curves import Arc, Curve, Line, backwards

_FINEST_MM = 2e-6  # no fit needs to come closer
_ROUGHEST_MM = 0.03
_ALWAYS_CORNER_RAD = math.radians(40)
_LEAST_CORNER_RAD = math.radians(0.3)
_FLANK_RATIO = 2.6  # a chord so much longer than those beside it is meant to be straight
_FEWEST_CHORDS = 3
_LEAST_DWELL_RAD = math.radians(8)


class Smoothing:
    """`rounding_mm` is the last digit of the file's coordinates, or 0."""

    def __init__(self, curves: Sequence[Curve], rounding_mm: float) -> None:
        self.chords = 0  # that were replaced
        self.sag_mm = 0.0  # the furthest that the result lies from them
        self._rounding_mm = rounding_mm if rounding_mm <= _ROUGHEST_MM else 0.0
        if all(isinstance(each, Line) for each in curves):
            self.curves = tuple(self._run(_vertices(curves), None))
            return
        first = next(at for at, each in enumerate(curves) if not isinstance(each, Line))
        groups = [
            list(group)
            for _, group in groupby([*curves[first:], *curves[:first]], lambda each: isinstance(each, Line))
        ]
        whole: list[Curve] = []
        for at, group in enumerate(groups):
            if isinstance(group[0], Line) and len(group) >= _FEWEST_CHORDS:
                beside = groups[at - 1][-1], groups[(at + 1) % len(groups)][0]
                whole += self._run(_vertices(group), beside)
            else:
                whole += group
        self.curves = tuple(whole)

    def _run(self, points: ComplexArray, beside: tuple[Curve, Curve] | None) -> Iterator[Curve]:
        """Lines that follow one another, between two other curves or all the way round."""
        within_mm = max(_FINEST_MM, 0.75 * self._rounding_mm, min(4 * _scatter_mm(points), _ROUGHEST_MM))
        is_closed = beside is None
        if is_closed:  # from its sharpest bend, so that no flank or dwell lies across the seam
            points = _from(points, int(np.abs(Polyline(points, True, within_mm).curvature[:-1]).argmax()))
        chords = Polyline(_thinned(points, within_mm), is_closed, within_mm)
        chords = Polyline(chords.points[~chords.within_flats()], is_closed, within_mm)
        exact = chords.dwells()
        is_corner = chords.corners()
        for first, (last, _) in exact.items():
            is_corner[first + 1 : last] = False
        for at in np.flatnonzero(chords.flanks(is_corner, exact)).tolist():
            exact[at] = at + 1, Line(*chords.points[at : at + 2].tolist())
        count = chords.length.size
        cuts = {*np.flatnonzero(is_corner).tolist(), *exact, *(last for last, _ in exact.values())}
        if is_closed and not cuts:
            yield self._fitted(chords, None)
            return
        ends = sorted({each % count for each in cuts} if is_closed else cuts | {0, count})
        spans = list(pairwise([*ends, ends[0] + count] if is_closed else ends))
        known = [exact[first][1] if first in exact else None for first, _ in spans]
        outer = beside or (known[-1], known[0])
        for at, (first, last) in enumerate(spans):
            part = chords.points[np.arange(first, last + 1) % (count + (not is_closed))]
            before, _, after = [outer[0], *known, outer[1]][at : at + 3]
            if curve := known[at]:
                self._count(part, 0 if isinstance(curve, Line) else chords.sag_mm(first, last))
                yield curve
            else:
                yield from self._between(Polyline(part, False, within_mm), before, after)

    def _between(self, chords: "Polyline", before: Curve | None, after: Curve | None) -> Iterator[Curve]:
        reverse = Polyline(chords.points[::-1], False, chords.within_mm)
        start, end = chords.tangent_from(before), -reverse.tangent_from(after and backwards([after])[0])
        if chords.length.size >= _FEWEST_CHORDS or (start and end):
            yield self._fitted(chords, (start, end))
        else:
            yield from (Line(*pair) for pair in pairwise(chords.points.tolist()))

    def _fitted(self, chords: "Polyline", tangents: tuple[complex, complex] | None) -> Curve:
        self._count(chords.points, chords.sag_mm(0, chords.length.size))
        return near_points(chords.points, chords.along(), chords.within_mm, tangents, chords.jumps())

    def _count(self, points: ComplexArray, sag_mm: float) -> None:
        if sag_mm:
            self.chords, self.sag_mm = self.chords + points.size - 1, max(self.sag_mm, sag_mm)


class Polyline:
    """What the vertices show of the curve that they lie on. A closed one repeats its first at the end."""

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
        for first, last in _runs((np.abs(self.turn) <= self.turn_doubt)[1:-1]):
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
            | (np.abs(self.turn) > _ALWAYS_CORNER_RAD)
        )

    def flanks(self, is_corner: BoolArray, dwells: dict[int, tuple[int, Curve]]) -> BoolArray:
        """Chords that are meant to be straight."""
        padded = np.pad(self.length, 1, "wrap" if self.is_closed else "constant")
        before, after = np.where(is_corner[:-1], 0, padded[:-2]), np.where(is_corner[1:], 0, padded[2:])
        is_flank = self.length > _FLANK_RATIO * np.maximum(before, after)
        # A long chord of a curve turns at its ends by as much more as it is longer.
        curvature = np.abs(self.curvature)
        outer = np.minimum(self._beside(curvature, -1)[0, :-1], self._beside(curvature, 1)[0, 1:])
        is_flank &= (
            (np.minimum(curvature[:-1], curvature[1:]) < 0.6 * outer)
            | is_corner[:-1]
            | is_corner[1:]
            | (self.length > 4 * _FLANK_RATIO * np.maximum(before, after))
        )
        for first, (last, _) in dwells.items():
            is_flank[first:last] = False
        return np.asarray(is_flank)

    def dwells(self) -> dict[int, tuple[int, Curve]]:
        """Each run that keeps its distance from the shaft: by its first vertex, its last and its arc."""
        radius, step_rad = np.abs(self.points), np.angle(self.points[1:] / self.points[:-1])
        found: dict[int, tuple[int, Curve]] = {}
        is_level = (np.abs(np.diff(radius)) <= 2 * self.within_mm) & (np.abs(step_rad) < _ALWAYS_CORNER_RAD)
        for start, end in _runs(is_level):
            level = float(np.median(radius[start : end + 1]))
            is_on = np.abs(radius[start : end + 1] - level) <= 1.2 * self.within_mm
            first, stop = max(_runs(is_on), key=lambda run: run[1] - run[0], default=(0, 0))
            first, last = start + first, start + stop - 1
            if last - first < _FEWEST_CHORDS or (self.is_closed and last - first == self.length.size > 0):
                if last - first == self.length.size and self.is_closed:
                    return {0: (last, Arc(0j, level, cmath.phase(self.points[0]), -math.tau))}
                continue
            level = float(radius[first : last + 1].mean())
            whole_rad = abs(step_rad[first:last].sum())
            # The start of a rise hides in the rounding, and the arc must not take it in.
            while last > first and self._leaves(radius, last, 1, level):
                last -= 1
            while last > first and self._leaves(radius, first, -1, level):
                first += 1
            sweep_rad = float(step_rad[first:last].sum())
            # A nose is level too, within the rounding, but never for long as against its flanks.
            if last - first >= _FEWEST_CHORDS and abs(sweep_rad) >= max(_LEAST_DWELL_RAD, 0.6 * whole_rad):
                found[first] = last, Arc(0j, level, cmath.phase(self.points[first]), sweep_rad)
        return found

    def _leaves(self, radius: FloatArray, at: int, step: int, level: float) -> bool:
        beyond = radius[min(max(at + 3 * step, 0), radius.size - 1)] - level
        return bool((radius[at] - level) * np.sign(beyond) > 0.25 * self.within_mm)

    def tangent_from(self, before: Curve | None) -> complex:
        """The direction in which the curve before it ends, or 0 if the two meet at a corner."""
        if before is None:
            return 0j
        _, slope, bend = before.at(np.array([1 - 1e-9]))[:, 0]
        own, other = self.curvature[0] * self.length[0], (bend / slope).imag / abs(slope) * self.length[0]
        excess = cmath.phase(self.chord[0] / slope) - own / 2
        allowed = (0.6 if self.length.size > 1 else 1.0) * (abs(own) + abs(other)) + self.turn_doubt[0]
        allowed = max(allowed, _LEAST_CORNER_RAD, 0.2 * (self.length.size == 1))
        return complex(slope / abs(slope)) if abs(excess) < min(allowed, _ALWAYS_CORNER_RAD / 2) else 0j

    def jumps(self) -> list[float]:
        """Lengths at which the curvature steps, as from one arc to another. A spline would ring there."""
        far, before, after, beyond = self._beside(self.curvature, -2, -1, 2, 3)
        step = np.abs(after - before)
        doubt = self._beside(self.turn_doubt / self.share, -1, 0, 1, 2).max(axis=0)
        is_step = step > 8 * (np.abs(before - far) + np.abs(beyond - after)) + 2 * doubt
        along, found = self.along(), [-math.inf]
        for at in np.flatnonzero(is_step[2:-3]) + 2:
            # Where it must lie for the two vertices beside it to turn as they do.
            width = self.share[at] + self.share[at + 1]
            reach = (self.turn[at] + self.turn[at + 1] - after[at] * width) / (before[at] - after[at])
            place = along[at] - self.length[at - 1] / 2 + reach
            if found[-1] + 2 * self.length[at] < place and along[at - 1] < place < along[at + 2]:
                nearest = along[np.abs(along - place).argmin()]  # a fifth knot there would part the curve
                found.append(float(place if abs(place - nearest) > 1e-3 * width else nearest + 1e-3 * width))
        return found[1:]


def _vertices(lines: Sequence[Curve]) -> ComplexArray:
    return np.array([lines[0].start, *(each.end for each in lines)])


def _from(points: ComplexArray, first: int) -> ComplexArray:
    return np.append(points[first:-1], points[: first + 1])


def _thinned(points: ComplexArray, within_mm: float) -> ComplexArray:
    """Without vertices so close together that the rounding decides which way their chord points."""
    least_mm, kept = 12 * within_mm, [points[0]]
    for point in points[1:-1].tolist():
        if abs(point - kept[-1]) > least_mm and abs(point - points[-1]) > least_mm:
            kept.append(point)
    return np.array([*kept, points[-1]]) if len(kept) > 2 else points


def _runs(marked: BoolArray) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(np.r_[False, marked, False])).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _scatter_mm(points: ComplexArray) -> float:
    """Of the vertices across the curve, for when they were moved or scaled after they were rounded."""
    if points.size < 60:
        return 0.0
    chords = Polyline(points, False, 0.0)
    wiggle = np.diff(chords.curvature[1:-1], 4) * chords.share[3:-3] ** 2
    # Scatter changes this sign at almost every vertex, and the cam's own shape seldom does.
    if np.mean(wiggle[1:] * wiggle[:-1] < 0) < 0.6:
        return 0.0
    return float(np.median(np.abs(wiggle))) / 0.6745 / math.sqrt(math.comb(12, 6))


def without_loops(curves: Sequence[Curve]) -> tuple[Curve, ...]:
    """Cuts off the swallowtails of an undercut cam's chords, as its cutter would."""
    if not all(isinstance(each, Line) for each in curves):
        return tuple(curves)
    points = _vertices(curves)
    for _ in range(24):
        cusps = np.flatnonzero(np.abs(Polyline(points, True, 0.0).turn[:-1]) > math.radians(100))
        reach = min(points.size // 5, 700)
        for cusp in cusps[:24].tolist():
            turned = _from(points, (cusp - reach) % (points.size - 1))
            if (cut := _crossing_cut(turned, reach)) is not None:
                points = cut
                break
        else:
            break
    if points.size == len(curves) + 1:
        return tuple(curves)
    return tuple(Line(*pair) for pair in pairwise(points.tolist()) if pair[0] != pair[1])


def _crossing_cut(points: ComplexArray, middle: int) -> ComplexArray | None:
    chord = np.diff(points)
    before, after = chord[:middle, None].conj(), chord[middle : 2 * middle]
    apart = points[middle : 2 * middle] - points[:middle, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        first, second = (
            (apart.conj() * each).imag / (before * after).imag for each in (after, before.conj())
        )
    crossings = np.argwhere((np.abs(first - 0.5) < 0.5 - 1e-9) & (np.abs(second - 0.5) < 0.5 - 1e-9))
    if not crossings.size:
        return None
    i, j = crossings[0]
    return np.concatenate([points[: i + 1], [points[i] + first[i, j] * chord[i]], points[middle + j + 1 :]])

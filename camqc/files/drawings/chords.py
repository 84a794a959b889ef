"""Smooth curves in place of chords, whose corners would each be a blow to the follower.

True corners and straight flanks are kept, and a dwell becomes an exact arc. Lengths are mm, and the outline
is closed and runs clockwise round a shaft at 0.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby, pairwise

import numpy as np

from camqc.files.drawings.dwells import find_dwells, flat_end
from camqc.files.drawings.fitting import near_points
from camqc.files.drawings.polyline import ALWAYS_CORNER_RAD, FEWEST_CHORDS, Polyline, started_at, vertices_of
from camqc.kinematics.motion import ComplexArray
from camqc.parts.curves import Curve, Line, Spline, backwards

_FINEST_MM = 2e-6  # no fit needs to come closer
_SWING_MM = 0.005
_MOST_SPLITS = 40
_ROUGHEST_MM = 0.03


class Smoothing:
    """`rounding_mm` is the last digit of the file's coordinates, or 0."""

    def __init__(self, curves: Sequence[Curve], rounding_mm: float) -> None:
        self.chords = 0  # that were replaced
        self.sag_mm = 0.0  # the furthest that the result lies from them
        self._splits_left = _MOST_SPLITS
        self._rounding_mm = rounding_mm if rounding_mm <= _ROUGHEST_MM else 0.0
        if all(isinstance(each, Line) for each in curves):
            self.curves = tuple(self._run(vertices_of(curves), None))
            return
        first = next(at for at, each in enumerate(curves) if not isinstance(each, Line))
        groups = [
            list(group)
            for _, group in groupby([*curves[first:], *curves[:first]], lambda each: isinstance(each, Line))
        ]
        whole: list[Curve] = []
        for at, group in enumerate(groups):
            if isinstance(group[0], Line) and len(group) >= FEWEST_CHORDS:
                beside = groups[at - 1][-1], groups[(at + 1) % len(groups)][0]
                whole += self._run(vertices_of(group), beside)
            else:
                whole += group
        self.curves = tuple(whole)

    def _run(self, points: ComplexArray, beside: tuple[Curve, Curve] | None) -> Iterator[Curve]:
        """Lines that follow one another, between two other curves or all the way round."""
        within_mm = max(_FINEST_MM, 0.75 * self._rounding_mm, min(4 * _scatter_mm(points), _ROUGHEST_MM))
        is_closed = beside is None
        points = _thinned(started_at(points, _seam(points)) if is_closed else points, within_mm)
        chords = Polyline(points, is_closed, within_mm)
        chords = Polyline(chords.points[~chords.within_flats()], is_closed, within_mm)
        is_corner = chords.corners()
        points, exact = chords.points.copy(), dict[int, tuple[int, Curve]]()
        for start, end, arc in find_dwells(chords, is_corner):
            exact[start.vertex] = end.vertex, arc
            points[[start.vertex, end.vertex]] = arc.start, arc.end
            is_corner[max(start.vertex - 1, 0) : end.vertex + 2] = False
            is_corner[[start.vertex, end.vertex]] = start.is_corner, end.is_corner
        is_corner |= np.abs(chords.turn) > ALWAYS_CORNER_RAD
        on_dwell = np.zeros(points.size, bool)
        for first, (last, _) in exact.items():
            on_dwell[first : last + 1] = True
        is_flank = chords.flanks(is_corner, exact)
        is_fixed = is_corner | on_dwell | (np.append(is_flank, False) & np.append(False, is_flank))
        for at in np.flatnonzero(is_flank).tolist():
            for other, way in ((at + 1, -1), (at, 1)):
                if not is_fixed[other + way] and 0 < other + way < is_flank.size:
                    points[other + way] = flat_end(chords, is_fixed, other, way)
            exact[at] = at + 1, Line(*points[at : at + 2].tolist())
        count = chords.length.size
        cuts = {*np.flatnonzero(is_corner).tolist(), *exact, *(last for last, _ in exact.values())}
        if is_closed and not cuts:
            yield from self._fitted(chords, None)
            return
        ends = sorted({each % count for each in cuts} if is_closed else cuts | {0, count})
        spans = list(pairwise([*ends, ends[0] + count] if is_closed else ends))
        known = [exact[first][1] if first in exact else None for first, _ in spans]
        outer = beside or (known[-1], known[0])
        for at, (first, last) in enumerate(spans):
            part = points[np.arange(first, last + 1) % (count + (not is_closed))]
            before, _, after = [outer[0], *known, outer[1]][at : at + 3]
            if curve := known[at]:
                self._count(part, 0 if isinstance(curve, Line) else chords.sag_mm(first, last))
                yield curve
            else:
                before = None if is_corner[first] else before
                after = None if is_corner[last if last <= count else last - count] else after
                yield from self._between(Polyline(part, False, within_mm), before, after)

    def _between(self, chords: Polyline, before: Curve | None, after: Curve | None) -> Iterator[Curve]:
        reverse = Polyline(chords.points[::-1], False, chords.within_mm)
        start, end = chords.tangent_from(before), -reverse.tangent_from(after and backwards([after])[0])
        if chords.length.size >= FEWEST_CHORDS or (start and end):
            yield from self._fitted(chords, (start, end))
        else:
            yield from (Line(*pair) for pair in pairwise(chords.points.tolist()))

    def _fitted(self, chords: Polyline, tangents: tuple[complex, complex] | None) -> Iterator[Curve]:
        along = chords.along()
        fit = partial(near_points, chords.points, along, chords.within_mm, tangents)
        spline = fit()
        if (jumps := chords.jumps()) and _ringing(jointed := fit(jumps)) < 0.9 * _ringing(spline):
            spline = jointed
        middles = spline.at((along[1:] + along[:-1]) / (2 * along[-1]))[0]
        sag_mm = np.abs(((middles - chords.points[:-1]) / chords.chord).imag) * chords.length
        # A curve that swings wider than its chords account for has met a corner that went unseen.
        turn = np.abs(chords.curvature)
        excess_mm = sag_mm - np.maximum(turn[1:], turn[:-1]) * chords.length**2 / 4 - 4 * chords.within_mm
        if excess_mm.max() < _SWING_MM or chords.length.size < FEWEST_CHORDS or self._splits_left == 0:
            self._count(chords.points, float(sag_mm.max()))
            yield spline
            return
        self._splits_left -= 1
        near = np.arange(max(1, excess_mm.argmax() - 2), min(chords.length.size, excess_mm.argmax() + 4))
        at = int(near[turn[near].argmax()])
        start, end = tangents or (0j, 0j)
        parts = [(chords.points[: at + 1], (start, 0j)), (chords.points[at:], (0j, end))]
        for points, ends in parts if tangents else [(started_at(chords.points, at), (0j, 0j))]:
            if points.size > FEWEST_CHORDS:
                yield from self._fitted(Polyline(points, False, chords.within_mm), ends)
            else:
                yield from (Line(*pair) for pair in pairwise(points.tolist()))

    def _count(self, points: ComplexArray, sag_mm: float) -> None:
        if sag_mm:
            self.chords, self.sag_mm = self.chords + points.size - 1, max(self.sag_mm, sag_mm)


def _ringing(spline: Spline) -> float:
    """All the ups and downs of its curvature."""
    knots = spline.knots_along()[0]
    _, slope, bend = spline.at(np.interp(np.arange(0.02, knots.size - 1, 0.08), np.arange(knots.size), knots))
    return float(np.abs(np.diff((bend / slope).imag / np.abs(slope))).sum())


def _seam(points: ComplexArray) -> int:
    """A vertex amid a stretch that both climbs and bends, and so well away from any dwell or flat."""
    reach = max(1, points.size // 100)
    before, here, after = np.roll(points[:-1], reach), points[:-1], np.roll(points[:-1], -reach)
    turn = np.angle((after - here) * (here - before).conj())
    score, wide = np.abs(turn * (np.abs(after) - np.abs(before))), points.size // 24
    least = np.minimum.reduce([np.roll(score, each) for each in np.linspace(-wide, wide, 17).astype(int)])
    return int((least + 1e-6 * score).argmax())


def _thinned(points: ComplexArray, within_mm: float) -> ComplexArray:
    """Without vertices so close together that the rounding decides which way their chord points."""
    least_mm, kept = 12 * within_mm, [points[0]]
    for point in points[1:-1].tolist():
        if abs(point - kept[-1]) > least_mm and abs(point - points[-1]) > least_mm:
            kept.append(point)
    return np.array([*kept, points[-1]]) if len(kept) > 2 else points


def _scatter_mm(points: ComplexArray) -> float:
    """Of the vertices across the curve, for when they were moved or scaled after they were rounded."""
    if points.size < 150:  # the cam's own shape would be taken for scatter
        return 0.0
    chords = Polyline(points, False, 0.0)
    wiggle = np.diff(chords.curvature[1:-1], 4) * chords.share[3:-3] ** 2
    # Scatter changes this sign at almost every vertex, and the cam's own shape seldom does.
    if np.mean(wiggle[1:] * wiggle[:-1] < 0) < 0.6:
        return 0.0
    return float(np.quantile(np.abs(wiggle), 0.3)) / 0.385 / math.sqrt(math.comb(12, 6))

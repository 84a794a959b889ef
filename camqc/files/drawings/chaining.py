"""Closed outlines from strokes that come in any order and direction, among others that touch them."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from camqc.files.drawings.loop import Loop
from camqc.files.drawings.strokes import Stroke, size_of
from camqc.parts.curves import Arc, Curve, Line, backwards

GAP_SHARE = 4e-4  # of an outline's size: 24 µm on a cam of 60 mm. A wider gap is not closed unasked

_SAME_PLACE = 2e-6
_MOST_LOOSE_ENDS = 3000
_MOST_LOOPS = 600  # the rest are lettering and small holes
_MOST_HOSTS = 3000


def find_loops(strokes: Sequence[Stroke]) -> tuple[list[Loop], list[Stroke]]:
    """The closed outlines, and the longest chains that are left open."""
    loops, by_style = [], defaultdict(list)
    for stroke in strokes:
        if stroke.size > _SAME_PLACE:
            if abs(stroke.end - stroke.start) <= GAP_SHARE * stroke.size:
                loops.append(Loop.of([(stroke, True)]))
            else:
                by_style[stroke.layer, stroke.is_dashed].append(stroke)
    circles = [each.strokes[0] for each in loops if _is_circle(each.strokes[0])]
    # One layer at a time first, so that a line on another cannot lead an outline astray.
    for alike in by_style.values():
        loops += Graph(alike).loops()
    solid = [stroke for (_, is_dashed), alike in by_style.items() if not is_dashed for stroke in alike]
    graph = Graph(solid)
    if sum(not is_dashed for _, is_dashed in by_style) > 1:
        loops += graph.loops()
    used = {stroke for loop in loops for stroke in loop.strokes}
    loose = [stroke for stroke in graph.strokes if stroke not in used]
    if parted := _parted_where_met(loose, circles):
        loops += (replace(each, is_pieced=True) for each in Graph(parted).loops(inner=False))
    distinct = _distinct(loops)
    used = {stroke for loop in distinct for stroke in loop.strokes}
    return distinct, Graph([each for each in loose if each not in used]).chains()


class Graph:
    """Strokes joined at their ends. Stroke n is walked forwards as 2n, and backwards as 2n + 1."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        places = _Places()
        by_ends: dict[frozenset[int], list[Stroke]] = defaultdict(list)
        self.strokes: list[Stroke] = []
        self._node: list[int] = []
        for stroke in strokes:
            ends = places.number(stroke.start), places.number(stroke.end)
            alike = by_ends[frozenset(ends)]
            if ends[0] != ends[1] and not any(_is_copy(stroke, each) for each in alike[:8]):
                alike.append(stroke)
                self.strokes.append(stroke)
                self._node += ends
        self._close_gaps(places.points)

    def _leaving(self) -> dict[int, list[int]]:
        leaving = defaultdict(list)
        for way, node in enumerate(self._node):
            leaving[node].append(way)
        return leaving

    def _close_gaps(self, points: list[complex]) -> None:
        """Pairs of loose ends that are nearest to each other, and near as against what they belong to."""
        counts = Counter(self._node)
        ways = [way for way, node in enumerate(self._node) if counts[node] == 1]
        if len(ways) < 2:
            return
        reach = {}
        for chain in self._walks():
            reach[chain[0]] = reach[chain[-1] ^ 1] = self._stroke(chain).size
        ways = sorted(ways, key=lambda way: -reach[way])[:_MOST_LOOSE_ENDS]
        ends = np.array([points[self._node[way]] for way in ways])
        nearest = [int(np.argpartition(np.abs(ends - end), 1)[1]) for end in ends]
        merged = {}
        for at, other in enumerate(nearest):
            allowed = 2 * GAP_SHARE * max(reach[ways[at]], reach[ways[other]])
            if at < other and nearest[other] == at and abs(ends[at] - ends[other]) <= allowed:
                merged[self._node[ways[other]]] = self._node[ways[at]]
        self._node = [merged.get(node, node) for node in self._node]

    def _walks(self) -> Iterator[list[int]]:
        """From each loose end or fork to the next."""
        leaving, seen = self._leaving(), set()
        for way in (way for ways in leaving.values() if len(ways) != 2 for way in ways):
            if way not in seen:
                walk = [way]
                while len(onward := leaving[self._node[walk[-1] ^ 1]]) == 2:
                    walk.append(onward[onward[0] == walk[-1] ^ 1])
                seen.add(walk[-1] ^ 1)
                yield walk

    def _stroke(self, walk: Iterable[int]) -> Stroke:
        strokes = [(self.strokes[way // 2], way % 2) for way in walk]
        curves = (
            curve for each, back in strokes for curve in (backwards(each.curves) if back else each.curves)
        )
        return replace(strokes[0][0], curves=tuple(curves))

    def chains(self) -> list[Stroke]:
        return sorted(map(self._stroke, self._walks()), key=lambda each: -each.size)[:200]

    def loops(self, *, inner: bool = True) -> Iterator[Loop]:
        """The edge of every region, and that round each group of regions."""
        following: dict[int, int] = {}
        for ways in self._leaving().values():
            if len(ways) > 2:
                step = 0.05 * min(self.strokes[way // 2].size for way in ways)
                ways.sort(key=lambda way: self._heading(way, step))
            following |= {way ^ 1: ways[at - 1] for at, way in enumerate(ways)}
        seen: set[frozenset[int]] = set()
        while following:
            way, walk, place = next(iter(following)), list[int](), dict[int, int]()
            while way in following:
                place[self._node[way]] = len(walk)
                walk.append(way)
                if (first := place.get(self._node[way ^ 1])) is not None:  # back where it has been
                    cycle, walk[first:] = walk[first:], []
                    for each in cycle:
                        del place[self._node[each]]
                    if len(key := frozenset(each // 2 for each in cycle)) == len(cycle):
                        loop = Loop.of([(self.strokes[each // 2], each % 2 == 0) for each in cycle])
                        if key not in seen and (inner or loop.area < 0):
                            seen.add(key)
                            yield loop
                way = following.pop(way)

    def _heading(self, way: int, step: float) -> float:
        """To a point a little way along, which tells apart curves that leave at a tangent."""
        curves = self.strokes[way // 2].curves
        curve = backwards(curves[-1:])[0] if way % 2 else curves[0]
        if isinstance(curve, Line):
            return cmath.phase(curve.end - curve.start)
        _, slope, bend = curve.at(np.array([1e-7]))[:, 0]
        curving = (bend / slope).imag / abs(slope) if slope else 0.0
        return cmath.phase(slope * cmath.exp(1j * max(-0.1, min(curving * step / 2, 0.1))))


class _Places:
    def __init__(self) -> None:
        self.points: list[complex] = []
        self._cells: dict[tuple[int, int], int] = {}

    def number(self, point: complex) -> int:
        x, y = math.floor(point.real / _SAME_PLACE - 0.5), math.floor(point.imag / _SAME_PLACE - 0.5)
        for cell in ((x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)):
            if cell in self._cells:
                return self._cells[cell]
        self._cells[math.floor(point.real / _SAME_PLACE), math.floor(point.imag / _SAME_PLACE)] = len(
            self.points
        )
        self.points.append(point)
        return len(self.points) - 1


def _is_circle(stroke: Stroke) -> bool:
    return len(stroke.curves) == 1 and isinstance(stroke.curves[0], Arc)


def _is_copy(one: Stroke, other: Stroke) -> bool:
    """Of two strokes with the same ends."""
    mine, theirs = one.points, other.points
    if mine.size != theirs.size:
        return abs(_middle(mine) - _middle(theirs)) < 1e-4 * one.size
    return bool(min(np.abs(mine - theirs).max(), np.abs(mine - theirs[::-1]).max()) < 1e-5 * one.size)


def _middle(points: np.ndarray) -> complex:
    return complex(np.average(points[1:] + points[:-1], weights=np.abs(np.diff(points)))) / 2


def _parted_where_met(loose: list[Stroke], circles: list[Stroke]) -> list[Stroke]:
    """The strokes, with each arc and line cut where another ends on it, as a flank on an untrimmed circle."""
    counts = Counter(_rounded(end) for stroke in loose for end in (stroke.start, stroke.end))
    ends = np.array(
        [end for stroke in loose for end in (stroke.start, stroke.end) if counts[_rounded(end)] == 1]
    )[:_MOST_LOOSE_ENDS]
    hosts = sorted((each for each in circles + loose if len(each.curves) == 1), key=lambda each: -each.size)
    parted: dict[Stroke, list[Stroke]] = {}
    for host in hosts[:_MOST_HOSTS] if ends.size else ():
        curve, is_closed = host.curves[0], abs(host.end - host.start) <= GAP_SHARE * host.size
        cuts = _cuts(curve, ends, GAP_SHARE * host.size, is_closed)
        if len(cuts) > is_closed:
            bounds = [*cuts, cuts[0] + 1] if is_closed else [0.0, *cuts, 1.0]
            parted[host] = [replace(host, curves=(curve.between(*pair),)) for pair in pairwise(bounds)]
    if not parted:
        return []
    return [
        *(each for each in loose if each not in parted),
        *(each for parts in parted.values() for each in parts),
    ]


def _cuts(curve: Curve, ends: np.ndarray, within: float, is_closed: bool) -> list[float]:
    if isinstance(curve, Line):
        along = ((ends - curve.start) / (curve.end - curve.start)).real
    elif isinstance(curve, Arc):
        turned_rad = (np.angle(ends - curve.centre) - curve.start_rad) * np.sign(curve.sweep_rad)
        along = turned_rad % math.tau / abs(curve.sweep_rad)
    else:
        return []
    is_on = (np.abs(curve.at(along)[0] - ends) <= within) & (is_closed | (np.abs(along - 0.5) < 0.499))
    return sorted(set(along[is_on].round(12).tolist()))


def _rounded(point: complex) -> complex:
    return complex(round(point.real, 5), round(point.imag, 5))


def _distinct(loops: list[Loop]) -> list[Loop]:
    """Largest first. Of those that were drawn twice, the solid one that was found first is kept."""
    kept: list[Loop] = []
    by_size: dict[int, list[Loop]] = defaultdict(list)
    largest = set(sorted(loops, key=lambda each: -abs(each.area))[:_MOST_LOOPS])
    for loop in sorted((each for each in loops if each in largest), key=lambda each: each.is_dashed):
        if abs(loop.area) > 1e-4 * size_of(loop.points) ** 2:
            key = round(1000 * math.log(abs(loop.area)))
            if not any(loop.is_like(each) for near in (-1, 0, 1) for each in by_size[key + near][-40:]):
                by_size[key].append(loop)
                kept.append(loop)
    return sorted(kept, key=lambda each: -abs(each.area))

"""Where inside an outline its shaft may be."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from camqc.files.drawings.loop import Loop
from camqc.files.drawings.sheet import Sheet
from camqc.parts.curves import Arc, Line

_MOST_BORES = 60
_MOST_CENTRE_LINES = 12
_SAME_CENTRE = 2e-4  # of the outline's size
_LEAST_BASE_DEG = 25.0


class Shaft(NamedTuple):
    """A place where it may be, and what speaks for that."""

    centre: complex
    is_origin: bool = False
    bore: Loop | None = None
    is_keyed: bool = False
    is_crossed: bool = False  # by centre lines, as any hole may be
    is_base: bool = False  # the outline has a base circle about it

    @property
    def is_drawn(self) -> bool:
        """Whether the drawing marks it, so that it may be taken unasked."""
        return bool(self.bore or self.is_origin or (self.is_crossed and self.is_base))

    @property
    def weight(self) -> int:
        return self.is_origin + bool(self.bore) + 2 * self.is_keyed + 2 * self.is_base

    @property
    def reason(self) -> str:
        if self.bore:
            return "a keyed bore" if self.is_keyed else "a hole"
        return "the origin" if self.is_origin else "centre lines" if self.is_crossed else "an arc's centre"


def find_shafts(sheet: Sheet, outline: Loop) -> list[Shaft]:
    """The likeliest first."""
    bores = [each for each in sheet.loops if _may_be_bore(each, outline)][:_MOST_BORES]
    bores.sort(key=lambda each: not any(isinstance(curve, Arc) for curve in each.curves))  # exact ones first
    found = [Shaft(0j, is_origin=True)] if outline.holds(0j) else []
    found += [Shaft(each.middle, bore=each, is_keyed=each.is_keyed) for each in bores]
    found += [Shaft(each, is_crossed=True) for each in _crossings(sheet, outline)]
    # Last, since places that merge keep the first one's, and a fitted circle's is the least exact.
    if (circle := outline.circle) and not outline.is_circle and outline.holds(circle.centre):
        found.append(Shaft(circle.centre))
    merged: list[Shaft] = []
    for new in found:
        at = next((at for at, old in enumerate(merged) if is_near(old.centre, new.centre, outline)), None)
        if at is None:
            is_base = not outline.is_circle and outline.dwell_deg(new.centre) > _LEAST_BASE_DEG
            merged.append(new._replace(is_base=is_base))
        else:
            old = merged[at]
            is_keyed, is_crossed = old.is_keyed or new.is_keyed, old.is_crossed or new.is_crossed
            merged[at] = old._replace(
                bore=new.bore if new.is_keyed else old.bore or new.bore,
                is_keyed=is_keyed,
                is_crossed=is_crossed,
            )
    if merged and merged[0] == Shaft(
        0j, is_origin=True
    ):  # which means nothing if it lies to one side in a bore
        holes = (
            each
            for each in bores
            if not (outline.is_circle and is_near(each.middle, outline.middle, outline))
        )
        merged = merged[any(each.holds(0j) for each in holes) :]
    return sorted(merged, key=lambda each: (not each.is_drawn, -each.weight))


def is_near(one: complex, other: complex, outline: Loop) -> bool:
    return abs(one - other) < _SAME_CENTRE * outline.size


def _may_be_bore(loop: Loop, outline: Loop) -> bool:
    if abs(loop.area) > 0.95 * abs(outline.area) or loop.size < 0.02 * outline.size:
        return False
    if abs(loop.centroid - outline.centroid) > outline.size or (loop.is_dashed and not loop.is_circle):
        return False
    if not outline.holds(loop.middle):
        return False
    radius = np.abs(loop.points - loop.middle)
    is_regular = radius.max() < 1.3 * radius.min() and loop.corners >= 4  # a square, a hexagon or a spline
    if not (loop.is_circle or loop.is_keyed or is_regular):
        return False
    return bool(radius.min() < 0.98 * outline.distance(loop.middle)) and outline.encloses(loop)


def _crossings(sheet: Sheet, outline: Loop) -> list[complex]:
    lines = [
        each
        for each in sheet.broken_lines
        if abs(each.end - each.start) > 0.1 * outline.size
        and abs((each.start + each.end) / 2 - outline.centroid) < outline.size
    ]
    points = (_crossing(*pair) for pair in combinations(lines[:_MOST_CENTRE_LINES], 2))
    return [each for each in points if each is not None and outline.holds(each)]


def _crossing(one: Line, other: Line) -> complex | None:
    """Of two lines that cross squarely."""
    start, end = ((each - one.start) / (one.end - one.start) for each in (other.start, other.end))
    is_square = abs((end - start).real) < 1e-4 * abs(end - start)
    crosses = is_square and 0 < start.real < 1 and start.imag * end.imag < 0
    return one.start + start.real * (one.end - one.start) if crosses else None

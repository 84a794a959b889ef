"""An outline of chords that crosses itself, as that of an undercut cam does."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from camqc.files.drawings.polyline import Polyline, started_at, vertices_of
from camqc.kinematics.motion import ComplexArray
from camqc.parts.curves import Curve, Line


def without_loops(curves: Sequence[Curve]) -> tuple[Curve, ...]:
    """Cuts off the swallowtails of an undercut cam's chords, as its cutter would."""
    if not all(isinstance(each, Line) for each in curves):
        return tuple(curves)
    points = vertices_of(curves)
    for _ in range(24):
        cusps = np.flatnonzero(np.abs(Polyline(points, True, 0.0).turn[:-1]) > math.radians(100))
        reach = min(points.size // 5, 700)
        for cusp in cusps[:24].tolist():
            turned = started_at(points, (cusp - reach) % (points.size - 1))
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

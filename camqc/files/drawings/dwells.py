"""Runs of vertices that keep their distance from the shaft, which become exact arcs; and where flats end."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from camqc.files.drawings.polyline import ALWAYS_CORNER_RAD, FEWEST_CHORDS, FLANK_RATIO, Polyline
from camqc.kinematics.motion import BoolArray, FloatArray, runs
from camqc.parts.curves import Arc

_LEAST_RAD = math.radians(8)
_CLEAR = 300  # times the rounding: a rise that has come so far shows where it began
_FEWEST_CLEAR = 6
_TRIES = 48
_LEAST_SLOPE = 0.01  # of a rise that starts with a corner


class End(NamedTuple):
    vertex: int  # which is to be moved there
    angle_rad: float
    is_corner: bool


class Dwell(NamedTuple):
    first: End
    last: End
    arc: Arc


def find_dwells(chords: Polyline, is_corner: BoolArray) -> list[Dwell]:
    points, within_mm = chords.points, chords.within_mm
    radius, step_rad = np.abs(points), np.angle(points[1:] / points[:-1])
    angle_rad = cmath.phase(points[0]) + np.append(0.0, np.cumsum(step_rad))
    is_level = (np.abs(np.diff(radius)) <= 2 * within_mm) & (np.abs(step_rad) < ALWAYS_CORNER_RAD)
    found: list[Dwell] = []
    for first, last in _level_runs(radius, is_level, within_mm):
        on = radius[first : last + 1]
        level = float(on[np.abs(on - np.median(on)) <= 1.2 * within_mm].mean())
        if (whole_rad := abs(angle_rad[last] - angle_rad[first])) < _LEAST_RAD:
            continue
        start, end = (
            _end(
                onward,
                last - first,
                angle_rad[onward],
                radius[onward] / level - 1,
                is_corner[onward],
                within_mm / level,
            )
            for onward in (np.arange(last, -1, -1), np.arange(first, radius.size))
        )
        sweep_rad = end.angle_rad - start.angle_rad
        is_clear = end.vertex - start.vertex >= FEWEST_CHORDS and (
            not found or start.vertex > found[-1].last.vertex
        )
        # A nose is level too, within the rounding, but its two flanks then prove to meet.
        if is_clear and abs(sweep_rad) >= max(_LEAST_RAD, 0.4 * whole_rad):
            found.append(Dwell(start, end, Arc(0j, level, start.angle_rad, sweep_rad)))
    return found


def flat_end(chords: Polyline, is_corner: BoolArray, start: int, way: int) -> complex:
    """Where the flat that runs from this vertex to the next, in either way, truly gives way to a curve."""
    onward = np.arange(start, chords.points.size if way > 0 else -1, way)[: 8 * _TRIES]
    origin, end = chords.points[onward[:2]].tolist()
    flat = (chords.points[onward] - origin) / (end - origin)
    ahead = np.append(np.diff(flat.real) > 0.7 * np.abs(np.diff(flat)), False).argmin() + 1
    if is_corner[onward[1]] or ahead < 2 + _FEWEST_CLEAR:
        return complex(end)
    within = chords.within_mm / abs(end - origin)
    found = _end(onward[:ahead], 1, flat.real[:ahead], flat.imag[:ahead], is_corner[onward[:ahead]], within)
    return complex(end if found.is_corner else origin + found.angle_rad * (end - origin))


def _level_runs(radius: FloatArray, is_level: BoolArray, within_mm: float) -> list[tuple[int, int]]:
    """Close vertices differ little even on a flank, so each run is searched for where it truly stays."""
    found, waiting = [], runs(is_level)
    while waiting:
        start, end = waiting.pop()
        if end - start < FEWEST_CHORDS:
            continue
        ordered = np.sort(radius[start : end + 1])
        crowd = np.searchsorted(ordered, ordered + 2 * within_mm, side="right") - np.arange(ordered.size)
        level = np.median(ordered[crowd.argmax() :][: crowd.max()])
        is_on = np.abs(radius[start : end + 1] - level) <= 1.2 * within_mm
        first, stop = max(runs(is_on), key=lambda run: run[1] - run[0])
        if stop - first > max(FEWEST_CHORDS, radius.size // 90):
            found.append((start + first, start + stop - 1))
            waiting += [(start, start + first - 1), (start + stop, end)]
    return sorted(found)


def _end(
    vertex: np.ndarray,
    last: int,
    angle_rad: FloatArray,
    rise: FloatArray,
    is_corner: BoolArray,
    within: float,
) -> End:
    """The arrays run through the dwell, which seems to end at `last`, and on. Lengths are in its radii.

    A rise begins between vertices, hidden in the rounding, and an arc that took in its start would leave a
    kink. So its first stretch is fitted by a polynomial, from each place where it might begin.
    """
    clear = np.flatnonzero(np.abs(rise[last:]) > _CLEAR * within)
    count = max(_FEWEST_CLEAR, int(clear[0]) if clear.size else 0)
    steps = np.abs(np.diff(angle_rad[last - 1 :]))
    flanks = np.flatnonzero(steps[1:] > FLANK_RATIO * steps[:-1])
    count = int(min(count, rise.size - last - 1, *flanks[:1], *np.flatnonzero(is_corner[last + 2 :])[:1] + 2))
    if count < _FEWEST_CLEAR:
        return End(int(vertex[last]), float(angle_rad[last]), bool(is_corner[last]))
    apart_rad, first = np.abs(angle_rad - angle_rad[0]), max(1, last - count // 2)
    along, rise = apart_rad[first : last + count + 1], rise[first : last + count + 1]
    vertices = apart_rad[np.unique(np.linspace(first, last, _TRIES).round().astype(int))]
    tries = np.append(
        vertices, np.linspace(apart_rad[max(first, last - 1)], apart_rad[last + 1], 3 * _TRIES)[:-4]
    )
    beyond = (np.maximum(along - tries[:, None], 0) / np.ptp(along))[..., None]

    def fit(powers: range) -> tuple[float, float, float]:
        """The miss, the start and the first coefficient."""
        terms = beyond ** np.array(powers)
        coefficients = np.linalg.pinv(terms) @ rise
        misses = np.square(rise - (terms @ coefficients[..., None])[..., 0]).sum(axis=1) + within**2
        misses[: vertices.size] /= 2  # a vertex is the likelier, since programs put one at each joint
        best = int(misses.argmin())
        return float(misses[best]), float(tries[best]), float(coefficients[best, 0])

    (smooth_miss, start_rad, _), (miss, corner_rad, slope) = fit(range(2, 6)), fit(range(1, 4))
    if has_corner := miss < smooth_miss / 4 and abs(slope) > _LEAST_SLOPE * np.ptp(along):
        start_rad = corner_rad
    at = int(np.searchsorted(apart_rad, start_rad + 1e-12)) - 1
    way = np.sign(angle_rad[1] - angle_rad[0])
    return End(int(vertex[at]), float(angle_rad[0] + way * start_rad), bool(has_corner or is_corner[at]))

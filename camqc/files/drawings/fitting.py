"""Splines through points, or as near to them as their rounding warrants."""

from collections.abc import Sequence

import numpy as np

from camqc.kinematics.motion import ComplexArray, FloatArray
from camqc.parts.curves import Spline, basis

_DEGREE = 5
_MOST_KNOTS = 600
_STIFFNESS = 3e-4  # enough to settle what the points leave open, and too little to move the curve off them


def through_fit_points(points: ComplexArray, start: complex, end: complex, *, is_periodic: bool) -> Spline:
    """As CAD programs draw it: a cubic by chord length, which is straight at an end that has no tangent."""
    along = np.r_[0.0, np.cumsum(np.abs(np.diff(points)))]
    is_periodic &= points.size > 3 and not (start and end)
    knots, count = _knots(along[1:-1], along[-1], 3, is_periodic)
    columns, values = basis(knots, 3, along, 2)
    rows, wanted = list(zip(columns, values[0], strict=True)), points.tolist()
    if is_periodic:
        del rows[-1], wanted[-1]
    else:
        for at, tangent in ((0, start), (-1, end)):
            rows.append((columns[at], values[1 if tangent else 2, at]))
            wanted.append(tangent and tangent / abs(tangent))
    matrix = np.zeros((count, count))
    for row, (where, what) in zip(matrix, rows, strict=True):
        np.add.at(row, where % count, what)
    return _spline(3, knots, _solved(matrix, np.array(wanted)))


def near_points(
    points: ComplexArray,
    along: FloatArray,
    within: float,
    tangents: tuple[complex, complex] | None,
    jumps: Sequence[float] = (),
) -> Spline:
    """The spline with the fewest knots that passes `within` every point, since each further knot lets more
    of the rounding into the acceleration.

    `along` is the length to each point. `tangents` are those at the ends, 0 where one is free, or None for
    a closed curve whose last point is its first. The curvature may jump at the lengths in `jumps`.
    """
    last = points.size - 1
    chosen = np.unique(np.linspace(0, last, 13 if tangents is None else 3).round().astype(int))
    beside_jumps = [np.abs(along - each).argmin() for each in jumps]  # a fifth knot would make a corner
    while True:
        inner = np.sort(np.r_[along[np.setdiff1d(chosen[1:-1], beside_jumps)], np.repeat(jumps, _DEGREE - 1)])
        spline = _least_squares(points, along, inner, tangents)
        point, slope, _ = spline.at(along / along[-1])
        miss = np.abs(((points - point) * slope.conj()).imag) / np.abs(slope)
        worst, widths = np.maximum(np.maximum.reduceat(miss, chosen[:-1]), miss[chosen[1:]]), np.diff(chosen)
        # The worst first: their misses spread to their neighbours, which need no knots of their own.
        is_bad = worst > max(within, 0.3 * worst.max())
        if (stuck := is_bad & (widths == 1)).any():
            is_bad |= np.convolve(stuck, np.ones(7))[3:-3] > 0
        if not (is_bad & (widths > 1)).any():
            is_bad = worst > within
        if not (is_bad := is_bad & (widths > 1)).any() or chosen.size > _MOST_KNOTS:
            return spline
        chosen = np.union1d(chosen, (chosen[:-1] + widths // 2)[is_bad])


def _least_squares(
    points: ComplexArray, along: FloatArray, inner: FloatArray, tangents: tuple[complex, complex] | None
) -> Spline:
    knots, count = _knots(inner, along[-1], _DEGREE, tangents is None)
    columns, values = basis(knots, _DEGREE, along)
    breaks = np.unique(np.r_[0.0, inner, along[-1]])
    between = (breaks[:-1, None] + np.diff(breaks)[:, None] * np.array([0.11, 0.5, 0.89])).ravel()
    stiff_columns, derivatives = basis(knots, _DEGREE, between, 3)
    chord = np.minimum(np.repeat(np.diff(breaks), 3), np.diff(along)[np.searchsorted(along, between) - 1])
    rows = np.vstack([values[0], _STIFFNESS * chord[:, None] ** 3 * derivatives[3]])
    columns = np.vstack([columns, stiff_columns]) % count
    cells = (columns[:, :, None] * count + columns[:, None, :]).ravel()
    sums = np.bincount(cells, (rows[:, :, None] * rows[:, None, :]).ravel(), count**2)
    matrix = sums.astype(np.float64).reshape(count, count)
    wanted = np.zeros(count, np.complex128)
    np.add.at(wanted, columns[: points.size], values[0] * points[:, None])
    if tangents is not None:
        known = {0: points[0], count - 1: points[-1]}
        if tangents[0]:
            known[1] = points[0] + tangents[0] * breaks[1] / _DEGREE
        if tangents[1]:
            known[count - 2] = points[-1] - tangents[1] * (breaks[-1] - breaks[-2]) / _DEGREE
        for at, point in known.items():
            matrix[at], wanted[at] = np.arange(count) == at, point
    return _spline(_DEGREE, knots, _solved(matrix, wanted))


def _knots(inner: FloatArray, length: float, degree: int, is_periodic: bool) -> tuple[FloatArray, int]:
    """And the number of control points that differ."""
    if not is_periodic:
        return np.r_[[0.0] * (degree + 1), inner, [length] * (degree + 1)], inner.size + degree + 1
    period = np.r_[0.0, inner]
    turns, at = np.divmod(np.arange(-degree, period.size + degree + 1), period.size)
    return period[at] + turns * length, period.size


def _solved(matrix: FloatArray, wanted: ComplexArray) -> ComplexArray:
    x, y = np.linalg.solve(matrix, np.column_stack([wanted.real, wanted.imag])).T
    return np.asarray(x + 1j * y)


def _spline(degree: int, knots: FloatArray, points: ComplexArray) -> Spline:
    points = np.resize(points, knots.size - degree - 1)
    return Spline(degree, tuple(knots.tolist()), tuple(points.tolist()), (), 0.0, float(knots[-degree - 1]))

"""The `auto` estimator: motion from the readings alone, smoothed as much as they call for, place by place.

`stairs` and `flaws` set aside what the gauge added, and `survey` finds how fine the knots must be. `fit`
tunes a spline (`basis`, `stiffness`) and any `waves` to the readings and their `scatter`, and `overshoot`
trims the result. docs/derivatives.md gives the reasoning.
"""

import math

import numpy as np

from camqc.kinematics.auto import banded
from camqc.kinematics.auto.basis import DEGREE, Basis
from camqc.kinematics.auto.fit import Fit
from camqc.kinematics.auto.flaws import find_flaws
from camqc.kinematics.auto.stairs import resolution, without_stairs
from camqc.kinematics.auto.survey import survey
from camqc.kinematics.motion import Estimate, FloatArray, Motion

_FEWEST_TO_TUNE = 10  # fewer readings cannot show their noise, and the curve passes through them
_FEWEST_TO_TUNE_A_TURN = 20  # fewer spread a cam's own motion over every order, as noise does
_KNOTS_PER_CYCLE = 6  # at the cut-off, which leaves room to be sharper in places
_FINEST_NOISE = 1e-6  # of the range: finer than any gauge, and it bounds the work on an exact table
_LONGEST_BRIDGE = 1 / 8  # of a turn; with a longer gap it is an open arc
_BAND_DEVIATIONS = 1.96
# The posterior takes the learnt stiffness as known, so it is too narrow wherever the curve is busy.
# These shares, for lift up to jerk, bring simulated cams to 95 %.
_WIDENING = (0.1, 0.35, 0.55, 0.8)


def estimate(position: FloatArray, values: FloatArray, period: float | None) -> Estimate:
    """Motion at rising positions, per unit of position. `period` is None for an open series.

    A NaN among the values is a missing reading, and gets an estimate like any other.
    """
    known = np.isfinite(values)
    t, length, closed = _on_unit_interval(position, known, period)
    order = np.flatnonzero(known)[np.argsort(t[known])]
    centre, scale = float(np.median(values[order])), float(np.ptp(values[order]))
    readings = (values[order] - centre) / (scale or 1.0)

    digit = resolution(readings)
    least_noise = max(digit / math.sqrt(12), _FINEST_NOISE)
    flaws = find_flaws(t[order], readings, closed, least_noise)
    # A shift comes out as a sawtooth, which leaves a closed turn closed.
    shifted = sum((by * ((t >= t[order[at]]) - t) for at, by in flaws.shifts.items()), np.zeros(t.size))
    readings = without_stairs(readings, digit) - shifted[order]
    if tuned := order.size >= (_FEWEST_TO_TUNE_A_TURN if closed else _FEWEST_TO_TUNE):
        fit = _fit(np.delete(t[order], flaws.specks), np.delete(readings, flaws.specks), closed, least_noise)
    else:
        basis = Basis(t[order], banded.good_size(3 * order.size), closed)
        fit = Fit(basis, readings, math.inf, least_noise, [])

    inside = np.clip(t, 0.0, 1.0)
    everywhere = fit.basis.at(inside)
    units = [np.where(t == inside, scale / length**derivative, np.nan) for derivative in range(4)]
    lift, velocity, acceleration, jerk = (fit.curve(derivative, everywhere) for derivative in range(4))
    if tuned:
        velocity -= np.interp(inside, fit.basis.t, fit.overshoot(1))
        acceleration -= np.interp(inside, fit.basis.t, fit.overshoot(2))
    curves = (
        (lift + shifted) * units[0] + centre,
        (velocity - sum(flaws.shifts.values())) * units[1],
        acceleration * units[2],
        jerk * units[3],
    )
    if not tuned:
        return Estimate(*curves)
    band = (half_width * unit for half_width, unit in zip(_band(fit, inside), units, strict=True))
    return Estimate(*curves, noise=fit.noise * scale, band=Motion(*band))


def _on_unit_interval(
    position: FloatArray, known: np.ndarray, period: float | None
) -> tuple[FloatArray, float, bool]:
    """Positions with the readings from 0 to 1, the length that 1 stands for, and whether it closes."""
    read = position[known]
    if period is None:
        along = position - read[0]
    else:
        spacing = np.diff(read, append=read[0] + period)
        if spacing.max() <= max(_LONGEST_BRIDGE * period, 3 * float(np.median(spacing))):
            return (position - read[0]) % period / period, period, True
        along = (position - read[(spacing.argmax() + 1) % read.size]) % period
    length = float(along[known].max())
    return along / length, length, False


def _fit(t: FloatArray, values: FloatArray, closed: bool, least_noise: float) -> Fit:
    spacing = np.diff(t)
    even = np.ptp(np.diff(t, append=1 + t[0]) if closed else spacing) < 1e-3 * spacing.mean()
    cells = min(round(1 / float(np.quantile(spacing, 0.3))), 4 * values.size)
    found = survey(values if even else _evened(t, values, closed, cells), closed, least_noise)
    size = banded.good_size(min(_KNOTS_PER_CYCLE * found.cutoff, cells) + (0 if closed else DEGREE))
    fit = Fit(Basis(t, size, closed), values, found.cutoff, found.noise, found.waves)
    fit.tune(least_noise, cells if even else 8 * cells)
    return fit


def _evened(t: FloatArray, values: FloatArray, closed: bool, cells: int) -> FloatArray:
    """The readings moved onto even steps along a rough curve. Interpolating would colour their noise."""
    basis = Basis(t, banded.good_size(min(values.size / 2, 128)), closed)
    rough = Fit(basis, values, basis.intervals / 4, 1.0, [])
    grid = np.arange(cells + (not closed)) / cells
    nearest = np.rint(t * cells).astype(np.intp) % grid.size
    return np.asarray(rough.curve(0, basis.at(grid)) + np.bincount(nearest, rough.residuals(), grid.size))


def _band(fit: Fit, t: FloatArray) -> list[FloatArray]:
    """Half-widths for lift and its derivatives. They change slowly, so are worked out at the knots only."""
    knots = fit.basis.at(np.linspace(0.0, 1.0, fit.basis.intervals + 1))
    bands = []
    for derivative, widening in enumerate(_WIDENING):
        deviation = fit.deviation(derivative, knots)
        activity = np.minimum(deviation / deviation.mean(), 1.0)
        bands.append(np.interp(t, knots.t, _BAND_DEVIATIONS * deviation * (1 + widening * activity)))
    return bands

"""The `auto` estimator: motion from the readings alone, smoothed as much as they call for, place by place.

`stairs` and `flaws` set aside what the gauge added. `choice` picks the knots and the kind of noise, by
`survey`, `coarse` and `wander`. `fit` tunes a spline (`basis`, `stiffness`), any `waves` and the wander's
`path` to the readings and their `scatter`. `overshoot` trims the result, and `band` says how sure it is.
docs/derivatives.md gives the reasoning.
"""

import math

import numpy as np

from camqc.kinematics.auto import banded
from camqc.kinematics.auto.band import half_widths
from camqc.kinematics.auto.basis import Basis
from camqc.kinematics.auto.choice import fit_coarse, fit_fine
from camqc.kinematics.auto.coarse import coarse_noise
from camqc.kinematics.auto.fit import Fit
from camqc.kinematics.auto.flaws import find_flaws
from camqc.kinematics.auto.stairs import resolution, without_stairs
from camqc.kinematics.motion import Estimate, FloatArray, Motion

_FEWEST_TO_TUNE = 10  # fewer readings cannot show their noise, and the curve passes through them
_FEWEST_TO_TUNE_A_TURN = 20  # fewer spread a cam's own motion over every order, as noise does
_FINEST_NOISE = 1e-6  # of the range: finer than any gauge, and it bounds the work on an exact table
_LONGEST_BRIDGE = 1 / 8  # of a turn; with a longer gap it is an open arc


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
    sound = np.delete(np.arange(order.size), flaws.specks)
    at, plain = t[order][sound], (readings - shifted[order])[sound]
    possible_noise = 0.0
    if not (tuned := order.size >= (_FEWEST_TO_TUNE_A_TURN if closed else _FEWEST_TO_TUNE)):
        fit = Fit(Basis(at, banded.good_size(3 * at.size), closed), plain, math.inf, least_noise, [])
    elif coarse := coarse_noise(plain, closed, _FINEST_NOISE):
        fit, possible_noise = fit_coarse(at, plain, closed, coarse), coarse.possible
    else:
        fit = fit_fine(at, (without_stairs(readings, digit) - shifted[order])[sound], closed, least_noise)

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
    band = (
        half_width * unit
        for half_width, unit in zip(half_widths(fit, inside, possible_noise), units, strict=True)
    )
    noise, wander = (
        (fit.wander.scatter, fit.wander.likeliest) if fit.wander else (max(fit.noise, possible_noise), 0.0)
    )
    return Estimate(*curves, noise=noise * scale, band=Motion(*band), wander=wander * scale)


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

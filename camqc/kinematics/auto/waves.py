"""Waviness: sinusoids that run through the whole series, fitted beside the spline and never smoothed."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from camqc.kinematics.auto.basis import Basis
from camqc.kinematics.auto.stiffness import Stiffness
from camqc.kinematics.motion import FloatArray

_MOST_AT_ONCE = 3
_OPEN_ORDERS_PER_CYCLE = 8  # a wave need not fit a whole number of times into an open series


def evidence_needed(cycles: ArrayLike, closed: bool) -> FloatArray:
    """The χ² a wave must show. It grows with the order, as does the harm of a false one to acceleration.

    An open series offers noise more orders to imitate, and fewer cycles to give it away.
    """
    return np.asarray((12.0 if closed else 26.0) + 4.0 * np.log(np.asarray(cycles, dtype=np.float64)))


def sinusoids(waves: Sequence[float], t: FloatArray, derivative: int = 0) -> FloatArray:
    """Rows of the cosine and the sine of each wave."""
    rate = 2 * np.pi * np.repeat(waves, 2)[:, None]
    quarter_turns = derivative - np.arange(rate.size)[:, None] % 2
    return np.asarray(rate**derivative * np.cos(rate * t + quarter_turns * np.pi / 2))


def suspects(
    scores: FloatArray, basis: Basis, cells: int, stiffness: Stiffness, known: Sequence[float], benefit: float
) -> list[float]:
    """Waves that stand out in `scores`, the weighted residuals over the noise, on a grid of `cells` steps."""
    per_cycle = 1 if basis.closed else _OPEN_ORDERS_PER_CYCLE
    on_grid = np.bincount(np.rint(basis.t * cells).astype(np.intp), scores)
    # At two readings a cycle a wave cannot show its phase, so stop short of that.
    cycles = np.arange(per_cycle, per_cycle * (min(cells, scores.size) // 2 - (not basis.closed))) / per_cycle
    spectrum = np.fft.rfft(on_grid, per_cycle * cells)[per_cycle : per_cycle + cycles.size]
    evidence = 2 * np.abs(spectrum) ** 2 / scores.size * stiffness.colour(cycles)
    followed = cycles < basis.intervals / 2
    evidence[followed] /= np.maximum(stiffness.share_rejected(cycles[followed]), 1e-3)
    evidence -= evidence_needed(cycles, basis.closed) - benefit
    found = list(known)
    for _ in range(_MOST_AT_ONCE if basis.closed else 1):
        for wave in found:
            evidence[np.abs(cycles - wave) < 1] = 0.0
        if evidence.max(initial=0.0) <= 0:
            break
        found.append(float(cycles[evidence.argmax()]))
    return found[len(known) :]


def proven(
    waves: Sequence[float], amplitudes: FloatArray, covariance: FloatArray, basis: Basis
) -> list[float]:
    """Those that show the evidence needed. `amplitudes` are over the noise, two to a wave.

    The weakest goes first, since neighbouring orders can stand in for one another and then none looks needed.
    """
    kept, count = list(waves), basis.t.size
    while kept:
        pairs, own = (
            amplitudes.reshape(-1, 2),
            np.einsum("iaib->iab", covariance.reshape(len(kept), 2, -1, 2)),
        )
        pull = np.linalg.solve(own, pairs[..., None])[..., 0]
        # The noise was judged with the wave taken out, which flatters it in a short series.
        evidence = count * np.log1p(np.abs((pairs * pull).sum(axis=1)) / count)
        margin = evidence - evidence_needed(kept, basis.closed)
        if margin[weakest := int(margin.argmin())] > 0:
            break
        rest = np.arange(amplitudes.size) // 2 != weakest
        tie = covariance[rest][:, ~rest]
        amplitudes = amplitudes[rest] - tie @ pull[weakest]
        covariance = covariance[rest][:, rest] - tie @ np.linalg.solve(own[weakest], tie.T)
        del kept[weakest]
    return kept


def follow_the_slope(
    waves: Sequence[float], ripple: FloatArray, slope: FloatArray, t: FloatArray, cells: int
) -> list[bool]:
    """For each wave, whether a ripple that grows with the slope explains as much as it does.

    That is the mark of an angle error that repeats every few readings, as uneven microsteps do.
    """
    cell, per_cycle = np.rint(t * cells).astype(np.intp), _OPEN_ORDERS_PER_CYCLE
    plain, scaled = (
        np.abs(np.fft.rfft(np.bincount(cell, shape * ripple), per_cycle * cells)) ** 2
        / (shape @ shape + 1e-300)
        for shape in (np.ones(t.size), slope)
    )
    orders = (round(wave * per_cycle) for wave in waves)
    return [bool(scaled[order * 4 // 5 : order * 5 // 4].max() > 0.8 * plain[order]) for order in orders]

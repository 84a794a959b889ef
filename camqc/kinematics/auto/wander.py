"""Noise that neighbouring readings share, and how to tell it from the cam.

Over a whole turn, wander has much the spectrum of a cam's corners or of a dent. But it is as strong in one
place as in any other, and they are not. So the series is cut into stretches, each with motion of its own,
and wander is what all of them have in common.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from camqc.kinematics.differences import NOISE_STENCIL
from camqc.kinematics.motion import FloatArray

_STRETCHES = 7  # end to end; as many again overlap them
_OVERLAP = 1.5  # times that they count each piece of evidence
_FEWEST_IN_A_STRETCH, _MOST_BINS = 20, 64
_ORDER = 4  # a cubic is always motion
_DECAYS = (10, 6)  # a stretch's own power falls as this power of the order: when smooth, and at a joint
_STRENGTHS, _STILL_SHARES = 10, 3  # trials of each decay, and how many such trials a dwell counts for
_ROUGHER = 2.0  # times the usual finest power, beyond which a stretch has a scatter of its own
_LEAST_SCATTER = 0.02  # of the finest power
_LENGTHS = np.geomspace(1 / 400, 1 / 8, 6)  # of the series
_LEVELS = np.linspace(0.1, 1.25, 16) ** 2  # of the most wander that the stretches leave room for
_FIRST_LEVELS = np.array([0.01, 0.1, 0.3, 0.6, 1.0])
_ODDS = 1.5  # the logarithm of the odds by which wander must beat independent noise
_LARGE, _ODDS_IF_LARGE = 0.001, 4.5  # of the range; believing in so much wrongly costs a cam its detail
_CAUTIOUS_SHARE = 0.9  # of the belief lies at or below the length and the level that the fit assumes


class Wander(NamedTuple):
    """Errors of one standard deviation everywhere, whose correlation falls by e over `length`."""

    deviation: float
    length: float  # as a share of the series
    scatter: float  # the standard deviation of the independent noise beside it
    likeliest: float  # the deviation to report; the fit assumes a cautious length, and so a larger one

    @property
    def diffusion(self) -> float:
        """The variance of its change over a short way, for each unit of that way."""
        return 2 * self.deviation**2 / self.length

    def power(self, cycles: FloatArray, count: int) -> FloatArray:
        """The variance of independent noise that is as strong at so many cycles, in `count` readings."""
        kept = math.exp(-1 / (count * self.length))
        change = 1 + kept**2 - 2 * kept * np.cos(2 * np.pi * cycles / count)
        return np.asarray(self.deviation**2 * (1 - kept**2) / change)


class _Bands(NamedTuple):
    """Shapes of rising frequency on a stretch, gathered into bands, and the power to expect in each."""

    shapes: FloatArray
    mean: FloatArray  # from the shapes' powers to the bands'
    freedom: FloatArray
    wander: FloatArray  # of unit deviation, for each length
    motion: FloatArray  # from none to so much that it fills every band


def find_wander(values: FloatArray, least_noise: float) -> Wander | None:
    """In evenly spaced values that span about 1, or None where independent noise explains them as well.

    NaN marks a gap.
    """
    span = max(values.size // _STRETCHES, _FEWEST_IN_A_STRETCH)
    if values.size < 4 * span:
        return None
    per_bin = math.ceil(span / _MOST_BINS)
    bands = _bands(span // per_bin, per_bin, values.size)
    # No stretch crosses the end of a turn, where the first reading has long forgotten the last.
    stretches = sliding_window_view(values, span - span % per_bin)
    stretches = stretches[np.linspace(0, len(stretches) - 1, 2 * (values.size // span) - 1).astype(np.intp)]
    stretches = stretches[np.isfinite(stretches).all(axis=1)]
    if len(stretches) < _STRETCHES:
        return None
    power = (stretches.reshape(len(stretches), -1, per_bin).mean(axis=2) @ bands.shapes) ** 2 @ bands.mean
    power[:, -1] = np.mean(np.diff(stretches, _ORDER) ** 2, axis=1) / 70
    power = np.maximum(power, least_noise**2)

    # The median of few squares runs low.
    room = np.min(np.median(power, axis=0) * (1 + 8 / bands.freedom**2) / bands.wander, axis=1, keepdims=True)
    # Most series have no wander, which a few trials show.
    rough = (room * _FIRST_LEVELS)[1::3, :, None] * bands.wander[1::3, None]
    independent = _likelihood(power, np.zeros(power.shape[1]), bands, least_noise)
    if _likelihood(power, rough, bands, least_noise).max() < independent + _ODDS:
        return None
    variance = room * _LEVELS
    wander = variance[..., None] * bands.wander[:, None]
    odds = _likelihood(power, wander, bands, least_noise) - independent
    if _log_mean_exp(odds.ravel()) < _ODDS:
        return None

    belief = np.exp(odds - _log_mean_exp(odds.ravel())) / odds.size
    scatter = math.sqrt(np.vdot(belief, _scatter(power, wander, least_noise).min(axis=-1)))
    likeliest = math.exp(np.vdot(belief, np.log(variance)) / 2)
    if likeliest > _LARGE and _log_mean_exp(odds.ravel()) < _ODDS_IF_LARGE:
        return None
    # A cam hides how slow the wander may be, and too short a length would make the band too narrow.
    # Too low a level would let wander pass for waves.
    at = _cautious(belief.sum(axis=1))
    return Wander(math.sqrt(variance[at, _cautious(belief[at])]), float(_LENGTHS[at]), scatter, likeliest)


def _cautious(belief: FloatArray) -> int:
    return int(np.searchsorted(belief.cumsum(), _CAUTIOUS_SHARE * belief.sum()))


def _scatter(power: FloatArray, wander: FloatArray, least_noise: float) -> FloatArray:
    """The variance in each stretch that is left for independent noise, beside each trial of wander."""
    finest = power[:, -1]
    ordinary = finest <= _ROUGHER * np.median(finest)
    finest = np.where(ordinary, finest[ordinary].mean(), finest)
    return np.asarray(
        np.maximum(finest - wander[..., -1:], np.maximum(_LEAST_SCATTER * finest, least_noise**2))
    )


def _likelihood(power: FloatArray, wander: FloatArray, bands: _Bands, least_noise: float) -> FloatArray:
    """Its logarithm for each trial of wander's power by band, whatever the motion in each stretch."""
    errors, unit = (
        _scatter(power, wander, least_noise)[..., None] + wander[..., None, :],
        np.median(power[:, -1]),
    )
    # The axes are trial, stretch, motion and band. Single precision halves the time.
    expected = (errors / unit).astype(np.float32)[..., None, :] + bands.motion.astype(np.float32)
    misfit = (
        np.log(expected) + (power[:, None] / unit).astype(np.float32) / expected
    ) @ bands.freedom.astype(np.float32)
    return np.asarray(_log_mean_exp(-misfit / 2).sum(axis=-1) / _OVERLAP, dtype=np.float64)


def _log_mean_exp(logarithms: FloatArray) -> FloatArray:
    highest = logarithms.max(axis=-1)
    return np.asarray(highest + np.log(np.exp(logarithms - highest[..., None]).mean(axis=-1)))


@lru_cache(maxsize=16)
def _bands(bins: int, per_bin: int, count: int) -> _Bands:
    """For stretches of so many bins, in a series of `count` readings. The last band is fourth differences."""
    # These shapes are blind to a cubic, and a stretch's errors and motion are nearly independent among them.
    gain, shapes = np.linalg.svd(np.diff(np.eye(bins), _ORDER, axis=0), full_matrices=False)[1:]
    kept = gain.size if per_bin > 1 else gain.size // 2
    gain, shapes = gain[::-1][:kept], shapes[::-1][:kept].T * math.sqrt(per_bin)
    # Bands are a third of an octave wide.
    band = np.unique(np.floor(3 * np.log2(np.arange(kept) + 3.0)), return_inverse=True)[1]
    member = band[:, None] == np.arange(band.max() + 2)
    freedom = member.sum(axis=0).astype(float)
    mean = member / np.maximum(freedom, 1)
    # Neighbouring differences overlap, and no more weight is needed to pin the scatter.
    freedom[-1] = min(0.4 * (bins * per_bin - _ORDER), 60)

    within = np.arange(1 - per_bin, per_bin)
    apart = np.abs(np.subtract.outer(np.arange(bins), np.arange(bins)))
    wander = np.empty((_LENGTHS.size, freedom.size))
    for row, length in zip(wander, count * _LENGTHS, strict=True):
        correlation = np.exp(-np.abs(per_bin * np.arange(bins)[:, None] + within) / length)
        covariance = (correlation @ (per_bin - np.abs(within)) / per_bin**2)[apart]
        row[:] = (covariance @ shapes * shapes).sum(axis=0) @ mean
        row[-1] = NOISE_STENCIL @ np.exp(-apart[: _ORDER + 1, : _ORDER + 1] / length) @ NOISE_STENCIL
    motions = [np.zeros((_STILL_SHARES, freedom.size))]
    for decay in _DECAYS:
        motion = gain ** (-decay / _ORDER) @ mean
        motions.append(np.outer(np.geomspace(10 / motion[0], 100 / motion[-2], _STRENGTHS), motion))
    return _Bands(shapes, mean, freedom, wander, np.vstack(motions))

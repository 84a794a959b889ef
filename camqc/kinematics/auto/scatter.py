"""Noise that grows with the slope, as it does when the angles are unsteady or the stem sticks."""

import math
from typing import NamedTuple

import numpy as np

from camqc.kinematics.motion import FloatArray

_SIGNIFICANT = 3.5  # standard errors
_QUIETEST_SHARE = 0.05  # of the mean variance
_WORTH_WEIGHING = 1.5  # highest variance over lowest
_ORDINARY_KURTOSIS = 3.5  # normal errors give 3
_MOST_CAUTION = 4.0


class Scatter(NamedTuple):
    weight: FloatArray  # of each reading
    caution: float  # times the noise, against which a feature must prove itself


def scatter_by_slope(residuals: FloatArray, slope: FloatArray, least_share: float) -> Scatter | None:
    """A variance of a + b slope², nowhere under `least_share` of its mean; None if it is much of a level."""
    squared, steepness = residuals**2, slope**2
    excess = steepness - steepness.mean()
    # Breusch and Pagan's test, in Koenker's form.
    if excess @ squared <= _SIGNIFICANT * math.sqrt(excess @ excess) * squared.std() + 1e-30:
        return None
    growth = min(excess @ squared / (excess @ excess) / squared.mean(), 1 / steepness.mean())
    variance = np.maximum(1 + growth * excess, max(_QUIETEST_SHARE, least_share))
    if variance.max() < _WORTH_WEIGHING * variance.min():
        return None
    # A stem that sticks and slips leaves heavy tails, and errors that last long enough to look like motion.
    kurtosis = np.mean((squared / variance) ** 2) / np.mean(squared / variance) ** 2
    return Scatter(
        1 / variance, float(np.clip(1 + 1.5 * (kurtosis - _ORDINARY_KURTOSIS), 1.0, _MOST_CAUTION))
    )

"""The one filter behind the velocity and acceleration checks.

It is a zero-phase Butterworth response. A Gaussian, the usual choice in roundness work, would already
hide a quarter of a wave at two thirds of the cut-off; this one hides 4 %, and passes less noise.
"""

from enum import StrEnum

import numpy as np

from camqc.kinematics.motion import FloatArray


class Filter(StrEnum):
    BUTTERWORTH = "butterworth"
    GAUSSIAN = "gaussian"


def transmission(order_upr: FloatArray, cutoff_upr: float) -> FloatArray:
    """The share of each order's amplitude that passes: one half at the cut-off."""
    return 1 / (1 + (order_upr / cutoff_upr) ** 8)


def filtered_derivative(values: FloatArray, order: int, cutoff_upr: float) -> FloatArray:
    """The derivative per radian of one closed turn of equally spaced values."""
    return np.fft.irfft(np.fft.rfft(values) * _response(values.size, order, cutoff_upr), values.size)


def filtered_variance(variance: FloatArray, order: int, cutoff_upr: float) -> FloatArray:
    """The variance of that derivative, where the values have independent errors of these variances."""
    weights = np.fft.irfft(_response(variance.size, order, cutoff_upr), variance.size)
    return np.maximum(np.fft.irfft(np.fft.rfft(variance) * np.fft.rfft(weights**2), variance.size), 0.0)


def greatest_gain(order: int, cutoff_upr: float) -> float:
    """The largest filtered derivative of any wave of amplitude 1."""
    order_upr = cutoff_upr * (order / (8 - order)) ** (1 / 8)
    return float(order_upr**order * (8 - order) / 8)


def step_response(order: int, cutoff_upr: float) -> float:
    """The largest filtered derivative that a step of 1 in the values can cause."""
    sawtooth = np.linspace(0.0, 1.0, 32 * round(cutoff_upr), endpoint=False)
    return float(np.abs(filtered_derivative(sawtooth, order, cutoff_upr)).max())


def _response(count: int, order: int, cutoff_upr: float) -> np.ndarray:
    order_upr = np.arange(count // 2 + 1, dtype=np.float64)
    return np.asarray((1j * order_upr) ** order * transmission(order_upr, cutoff_upr))

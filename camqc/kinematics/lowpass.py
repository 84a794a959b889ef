"""The filters behind the velocity and acceleration checks, on one closed turn of equally spaced values.

Both are zero-phase. A Gaussian, the usual choice in roundness work, already hides a quarter of a wave at two
thirds of the cut-off; the Butterworth hides 4 %, and passes less noise.
"""

from enum import StrEnum

import numpy as np

from camqc.kinematics.motion import FloatArray


class Filter(StrEnum):
    BUTTERWORTH = "butterworth"
    GAUSSIAN = "gaussian"

    @property
    def label(self) -> str:
        return "Gaussian" if self is Filter.GAUSSIAN else "Zero-phase Butterworth, order 4"

    @property
    def stations_per_wave(self) -> int:
        """At the cut-off, so that under 0.4 % passes of the finest wave that the step can show."""
        return 6 if self is Filter.GAUSSIAN else 4

    def transmission(self, order_upr: FloatArray, cutoff_upr: float) -> FloatArray:
        """The share of each order's amplitude that passes: one half at the cut-off."""
        ratio = order_upr / cutoff_upr
        return np.exp2(-np.minimum(ratio**2, 200.0)) if self is Filter.GAUSSIAN else 1 / (1 + ratio**8)

    def response(self, count: int, order: int, cutoff_upr: float) -> np.ndarray:
        """What each order of `count` values is multiplied by, for their filtered derivative per radian."""
        order_upr = np.arange(count // 2 + 1, dtype=np.float64)
        return np.asarray((1j * order_upr) ** order * self.transmission(order_upr, cutoff_upr))


def through(values: FloatArray, response: np.ndarray) -> FloatArray:
    """Along the last axis."""
    return np.fft.irfft(np.fft.rfft(values) * response, values.shape[-1])


def variance_through(variance: FloatArray, response: np.ndarray) -> FloatArray:
    """The variance of `through`, where the values have independent errors of these variances."""
    weights = np.fft.irfft(response, variance.size)
    return np.maximum(through(variance, np.fft.rfft(weights**2)), 0.0)


def filtered_derivative(values: FloatArray, order: int, cutoff_upr: float) -> FloatArray:
    return through(values, Filter.BUTTERWORTH.response(values.size, order, cutoff_upr))


def colouring(count: int, alike_stations: float) -> np.ndarray:
    """The response that makes independent errors run on, at the same size, so that so many count as one."""
    if alike_stations <= 1:
        return np.ones(count // 2 + 1)
    kept = (alike_stations - 1) / (alike_stations + 1)
    turned = np.arange(count // 2 + 1) * 2 * np.pi / count
    return np.asarray(np.sqrt((1 - kept**2) / (1 + kept**2 - 2 * kept * np.cos(turned))))

"""The `auto` estimator: it picks its smoothing from the readings."""

import math

import numpy as np

from camqc.kinematics.motion import Estimate, FloatArray, Motion
from camqc.kinematics.spline import PeriodicSpline


def estimate(position: FloatArray, values: FloatArray, period: float | None) -> Estimate:
    """Motion at rising positions, per unit of position. `period` is None for an open series."""
    count = values.size
    chord = slope = 0.0
    if period is None:
        slope = (values[-1] - values[0]) / (position[-1] - position[0])
        chord = values[0] + slope * (position - position[0])
        values = np.concatenate([values - chord, (chord - values)[-2:0:-1]])
        period = 2 * (position[-1] - position[0])
        position = np.concatenate([position, 2 * position[-1] - position[-2:0:-1]])
    angle, size = (position - position[0]) * 360 / period, values.size
    grid = np.arange(size) * 360 / size
    spectrum = np.fft.rfft(PeriodicSpline(angle, values)(grid))
    order = np.arange(1.0, spectrum.size)
    power = np.abs(spectrum[1:]) ** 2 / size + 1e-24 * np.ptp(values) ** 2 + 1e-200
    shapes = np.array([1 + (cut / order) ** (2 * m) for m in (3, 4, 5) for cut in np.geomspace(1, size, 40)])
    variances = (power / shapes).mean(axis=1)
    best = np.argmin(np.log(variances) + np.log(shapes).mean(axis=1))
    gain = np.where(power > 12 * variances[best], 1 - variances[best] / power, 1 - 1 / shapes[best])
    curves, bands = [], []
    for derivative in range(4):
        rate = (2j * math.pi / period * np.append(0, order)) ** derivative
        curve = np.fft.irfft(spectrum * np.append(1, gain) * rate, size)
        curves.append(PeriodicSpline(grid, curve)(angle[:count]))
        spread = math.sqrt(2 * variances[best] / size * (np.append(0.5, gain) * np.abs(rate) ** 2).sum())
        bands.append(np.full(count, 1.96 * spread))
    return Estimate(
        curves[0] + chord, curves[1] + slope, curves[2], curves[3], math.sqrt(variances[best]), Motion(*bands)
    )

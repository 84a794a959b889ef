"""A first look at the spectrum: where the motion sinks into the noise, and whether one wave stands out."""

import math
from typing import NamedTuple

import numpy as np

from camqc.kinematics.auto.wander import Wander
from camqc.kinematics.auto.waves import evidence_needed
from camqc.kinematics.motion import FloatArray

_DECAY = 8  # power falls as this power of the order where jerk has steps, as it has on most cams
_TRIALS = 40
_TAPER_SHARE = 0.12
_OPEN_DIFFERENCES = 3


class Survey(NamedTuple):
    cutoff: float  # cycles over the series at which motion and errors are equally strong
    noise: float
    waves: list[float]


def survey(values: FloatArray, closed: bool, least_noise: float, wander: Wander | None = None) -> Survey:
    """The likeliest spectrum of the form noise + wander + motion / order^8, for evenly spaced values."""
    power = np.maximum(power_by_order(values, closed), least_noise**2)
    order = np.arange(1.0, power.size + 1)
    cutoffs = np.geomspace(1.0, values.size, _TRIALS)
    floor = np.ones(order.size) + (wander.power(order, values.size) / wander.scatter**2 if wander else 0.0)
    shape = floor + np.outer(np.interp(cutoffs, order, floor) * cutoffs**_DECAY, order**-_DECAY)
    whitened, volume = power / shape, np.log(shape).sum(axis=1)
    variance = whitened.mean(axis=1)
    cost = order.size * np.log(variance) + volume

    # The same again, with the order that fits worst free to have any power.
    trial, worst = np.arange(_TRIALS), whitened.argmax(axis=1)
    whitened[trial, worst] = 0.0
    variance_without = whitened.sum(axis=1) / (order.size - 1)
    cost_without = (
        (order.size - 1) * np.log(variance_without) + volume + np.log(power[worst] / shape[trial, worst])
    )
    cost_without += evidence_needed(order[worst], closed) / 2

    if closed and cost_without.min() < cost.min():
        best = cost_without.argmin()
        return Survey(float(cutoffs[best]), math.sqrt(variance_without[best]), [float(order[worst[best]])])
    return Survey(float(cutoffs[cost.argmin()]), math.sqrt(variance[cost.argmin()]), [])


def power_by_order(values: FloatArray, closed: bool) -> FloatArray:
    """From order 1. Independent noise gives its own variance at each."""
    power = np.abs(np.fft.rfft(values)[1:]) ** 2 / values.size if closed else _open_power(values)
    return power[: (values.size - 1) // 2]


def _open_power(values: FloatArray) -> FloatArray:
    """Ends that do not meet would leak into every order. Tapered differences do not."""
    differences = np.diff(values, _OPEN_DIFFERENCES)
    place = (np.arange(differences.size) + 0.5) / differences.size
    taper = np.sin(np.pi / 2 * np.minimum(np.minimum(place, 1 - place) / _TAPER_SHARE, 1.0)) ** 4
    power = np.abs(np.fft.rfft(differences * taper, values.size)[1:]) ** 2 / (taper @ taper)
    gain = 2 * np.sin(np.pi * np.arange(1, power.size + 1) / values.size)
    return np.asarray(power / gain ** (2 * _OPEN_DIFFERENCES))

"""A smooth curve through exact readings overshoots at a corner or at a step in acceleration.

A divided difference is a weighted mean of the true derivative, so it never does. The curve is held within
those around it, widened by their noise. With readings of ordinary noise that bound is far away.
"""

import numpy as np

from camqc.kinematics.motion import FloatArray

_MARGIN = 4  # readings at each end that lack the neighbours
_NOISE_DEVIATIONS = 2.0  # on every reading at once, each the worst way


def divided_differences(t: FloatArray, values: FloatArray, order: int) -> tuple[FloatArray, FloatArray]:
    """The derivative through each `order + 1` readings, and the sum of the sizes of their weights."""
    gain = np.resize([1.0, -1.0], values.size)
    for reached in range(1, order + 1):
        step = (t[reached:] - t[:-reached]) / reached
        values, gain = np.diff(values) / step, np.diff(gain) / step
    return values, np.abs(gain)


def wrapped(t: FloatArray, values: FloatArray, margin: int) -> tuple[FloatArray, FloatArray]:
    """A closed turn, continued by `margin` readings at each end."""
    turn, index = np.divmod(np.arange(-margin, t.size + margin), t.size)
    return t[index] + turn, values[index]


def overshoot(
    t: FloatArray, values: FloatArray, curve: FloatArray, order: int, noise: float, closed: bool
) -> FloatArray:
    """By how much `curve`, the derivative of this order at the readings, goes beyond what they allow."""
    # An open series is wrapped too, with a pause at the join; what that spoils is dropped below.
    raw, gain = divided_differences(*wrapped(t if closed else t / 2, values, _MARGIN), order)
    if not closed:
        raw, gain = raw / 2**order, gain / 2**order
    # Means fall short of a smooth crest, which shows as three bends the same way.
    bend = np.diff(raw, 2)
    bends = np.stack([bend[:-2], bend[1:-1], bend[2:]])
    crest, trough = np.maximum(-bends.max(axis=0), 0.0) / 3, np.maximum(bends.min(axis=0), 0.0) / 3
    raw, slack = raw[2:-2], _NOISE_DEVIATIONS * noise * gain[2:-2]
    first = _MARGIN - 2 - order
    around = [slice(first + at, first + at + t.size) for at in range(order + 1)]
    highest = np.max([(raw + slack + crest)[each] for each in around], axis=0)
    lowest = np.min([(raw - slack - trough)[each] for each in around], axis=0)
    excess = curve - np.clip(curve, lowest, highest)
    if not closed:
        excess[:_MARGIN] = excess[-_MARGIN:] = 0.0
    return np.asarray(excess)

"""What a gauge adds besides noise: specks, and small sudden shifts.

A curve that adapts would follow each of them and report an acceleration that the cam does not have.
"""

import math
from typing import NamedTuple

import numpy as np

from camqc.kinematics.auto.overshoot import divided_differences, wrapped
from camqc.kinematics.motion import FloatArray

_REACH = 7  # readings on either side against which one is judged
_SUSPICIOUS = 3.5  # standard deviations of a third difference
_PROVEN = 30.0  # the fall in squared residuals, over the variance that is left
_LARGEST_SHIFT = 0.02  # of the range; a larger step belongs to the cam
_FEWEST_TRIALS = 12


class Flaws(NamedTuple):
    specks: list[int]  # single readings far from their neighbours
    shifts: dict[int, float]  # by how much the readings jump, on coming to this one


def find_flaws(t: FloatArray, values: FloatArray, closed: bool, least_noise: float) -> Flaws:
    """Places where a cubic fits the neighbourhood well, but only with one reading or one step let off."""
    flaws, count = Flaws([], {}), values.size
    if count < 4 * _REACH:
        return flaws
    margin = 2 * _REACH if closed else 0
    t, values = wrapped(t, values, margin)
    third, gain = divided_differences(t, values, 3)
    roughness = np.abs(third / gain) * 8 / math.sqrt(20)  # the weights 1 3 3 1 have sum 8 and length √20
    noise = max(float(np.median(roughness)) / 0.6745, least_noise)
    usual = np.convolve(roughness, np.full(3 * _REACH, 1 / (3 * _REACH)), "same")
    suspicion = roughness / (usual + noise) * (roughness > _SUSPICIOUS * noise)
    suspicion[:margin] = suspicion[margin + count :] = 0.0
    for _ in range(max(_FEWEST_TRIALS, count // 200)):
        if suspicion[worst := int(suspicion.argmax())] == 0:
            break
        suspicion[max(worst - 3, 0) : worst + 4] = 0.0
        first = min(max(worst + 2 - _REACH, 0), t.size - 2 * _REACH)
        near = slice(first, first + 2 * _REACH)
        if excuse := _best_excuse(t[near], values[near], noise):
            at, shift = (first + excuse[0] - margin) % count, excuse[1]
            if shift is None:
                flaws.specks.append(at)
            elif abs(shift) <= _LARGEST_SHIFT * np.ptp(values):
                flaws.shifts[at] = shift
    return flaws


def _best_excuse(t: FloatArray, values: FloatArray, noise: float) -> tuple[int, float | None] | None:
    """The reading at fault and the size of its shift, which is None for a speck."""
    count = t.size
    cubics = np.linalg.qr(np.vander((t - t.mean()) / np.ptp(t), 4))[0]
    beyond_cubic = np.eye(count) - cubics @ cubics.T
    residuals = beyond_cubic @ values
    # At the very ends, a speck or a shift cannot be told from motion that is just starting.
    places = np.arange(2, count - 2)
    excuses = np.vstack([np.eye(count)[places], np.arange(count) >= places[:, None]]) @ beyond_cubic
    overlap = excuses @ residuals
    sizes = overlap / ((excuses**2).sum(axis=1) + 1e-12)
    best = int(np.argmax(sizes * overlap))
    explained = sizes[best] * overlap[best]
    if explained < _PROVEN * max((residuals @ residuals - explained) / (count - 5), noise**2):
        return None
    return int(places[best % places.size]), None if best < places.size else float(sizes[best])

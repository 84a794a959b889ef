"""Tables so coarse that the cam's own motion fills every order, as noise would.

Their noise cannot be read off the spectrum. It is held to what the table leaves room for.
"""

import math
from typing import NamedTuple

import numpy as np

from camqc.kinematics.auto.survey import power_by_order, survey
from camqc.kinematics.motion import FloatArray

_MOST_READINGS = 120
_FEW_READINGS = 40  # in a turn; up to here, lobes can look exactly like noise
_FILLED = 0.4  # cycles a reading; a cut-off above this leaves too few orders to show the noise
_READINGS_TO_RESOLVE_A_LOBE = 20
_SHORTEST_FLOOR, _SHORTEST_OPEN_FLOOR = 12, 8  # orders; an open series is more often a noisy track
_LEVEL = 3.0  # the most by which the lower half of a floor is the stronger
_STANDS_OUT = 20.0  # times the usual power of an order
_NOISE_UNDER_LOBES = 0.001  # of the range: what is allowed where lobes hide the noise
_QUIET_SHARE = 1 / 5
_QUIET_MOVE, _QUIET_POWER = 0.36, 0.22  # under which that share lies, in noise of unit deviation
_BY_CHANCE = 6.0  # noise may be so many times what its quiet share suggests
_MOST_DIGIT = 10.0  # times the noise of the highest orders; rounding alone gives √12
_FEWEST_DIGITS, _MOST_DIGITS = 12, 1e5  # in the range


class CoarseNoise(NamedTuple):
    least: float
    most: float
    possible: float  # where the readings could as well be nothing but noise, its size; otherwise zero


def coarse_noise(values: FloatArray, closed: bool, finest: float) -> CoarseNoise | None:
    """For values that span about 1, or None where their spectrum shows their noise."""
    if values.size > _MOST_READINGS:
        return None
    power, found, digit = power_by_order(values, closed), survey(values, closed, finest), _digit(values)
    if not closed:
        # Differences and a taper are blind to the lowest orders, and those count the lobes.
        along = np.arange(values.size)
        level = values - np.polyval(np.polyfit(along, values, 1), along)
        power[: power.size // 3] = power_by_order(level, closed=True)[: power.size // 3]
    highest = math.sqrt(power[-power.size // 4 :].mean())
    if digit > _MOST_DIGIT * highest:  # the equal moves of a straight ramp, which leave no such noise
        digit = 0.0
    # A few round figures, such as 0, 5 and 10, are no sign of a coarse gauge.
    rounding = max(digit / math.sqrt(12) * (digit * _FEWEST_DIGITS <= 1), finest)
    # Noise leaves no dwell level, and no order empty as like lobes do.
    on_dwells = float(np.quantile(np.abs(np.diff(values)), _QUIET_SHARE)) / _QUIET_MOVE
    between_lobes = math.sqrt(np.quantile(power, _QUIET_SHARE) / _QUIET_POWER)
    most = _BY_CHANCE * max(min(max(on_dwells, digit / math.sqrt(12)), between_lobes), rounding)
    like_noise = found.noise <= most and power.max() <= _STANDS_OUT * np.median(power)
    if (closed and values.size <= _FEW_READINGS) if like_noise else _lobes_hide_the_noise(power, closed):
        most = min(most, _NOISE_UNDER_LOBES)
    elif found.noise <= most and found.cutoff < _FILLED * values.size:
        return None
    most = max(min(most, highest), finest)
    return CoarseNoise(min(rounding, most), most, found.noise * bool(like_noise))


def _lobes_hide_the_noise(power: FloatArray, closed: bool) -> bool:
    """Whether there are several lobes with few readings to each, and no level floor above their orders."""
    lobes = int(np.flatnonzero(power >= power.max() / 2)[-1]) + 1  # unlike lobes also fill the lower orders
    if lobes == 1 or 2 * power.size >= _READINGS_TO_RESOLVE_A_LOBE * lobes:
        return False
    shortest = _SHORTEST_FLOOR if closed else _SHORTEST_OPEN_FLOOR
    floor = power[max(2 * lobes, min(power.size // 2, power.size - shortest)) :]
    if floor.size < shortest:
        return True
    lower, upper = (half.mean() for half in np.array_split(floor, 2))
    return bool(lower > _LEVEL * upper or upper < _NOISE_UNDER_LOBES**2)


def _digit(values: FloatArray) -> float:
    """The greatest common divisor of the moves, by Euclid's method, or zero."""
    sizes = np.abs(np.diff(values))
    while (sizes := sizes[sizes > 1e-3 / _MOST_DIGITS]).size and (digit := sizes.min()) > 1 / _MOST_DIGITS:
        left = np.abs(sizes - digit * np.rint(sizes / digit))
        if left.max() < 1e-3 * digit:
            return float(digit)
        sizes = np.append(left, digit)
    return 0.0

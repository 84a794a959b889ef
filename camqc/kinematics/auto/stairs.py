"""The last digit of a gauge. On a gentle slope its readings climb in stairs, which are not motion."""

import numpy as np

from camqc.kinematics.motion import FloatArray

_STILL_SHARE = 1 / 8  # of a digit: readings corrected for runout no longer repeat exactly
_SHORTEST_TREAD = 3
_FEWEST_STAIRS = 4
_MOST_CORNERS = 16


def resolution(values: FloatArray) -> float:
    """The size of a digit, where it is coarse enough for readings to repeat; otherwise zero.

    The values span about 1.
    """
    return _stair_height(values) or _common_unit(np.diff(values))


def without_stairs(values: FloatArray, digit: float) -> FloatArray:
    """Each run of equal readings on a slope, tilted to pass through the digit it stands for."""
    starts, lengths = _runs(values, _STILL_SHARE * digit)
    jumps = np.clip(values[starts[1:]] - values[starts[1:] - 1], -digit, digit)
    tilt = np.zeros(starts.size)
    tilt[1:-1] = (jumps[:-1] + jumps[1:]) / 2
    run = np.repeat(np.arange(starts.size), lengths)
    along = (np.arange(values.size) - starts[run] + 0.5) / lengths[run]
    return np.asarray(values + tilt[run] * (along - 0.5))


def _runs(values: FloatArray, still: float) -> tuple[np.ndarray, np.ndarray]:
    """Where each run starts and how long it is. Within one, no reading moves by more than `still`."""
    starts = np.flatnonzero(np.abs(np.diff(values, prepend=np.inf)) > still)
    return starts, np.diff(starts, append=values.size)


def _stair_height(values: FloatArray) -> float:
    """From one level stretch to the next. This survives a change of unit, and averaging over turns."""
    sizes = np.sort(np.abs(np.diff(values))) + 1e-12
    # Moves part into those that are next to nothing and those of a digit or more.
    parted = np.flatnonzero(sizes[:-1] < _STILL_SHARE * sizes[1:])
    parted = parted[(parted >= sizes.size // 50) & (parted < sizes.size - _FEWEST_STAIRS)]
    if parted.size == 0:
        return 0.0
    still = sizes[parted[0]]
    starts, lengths = _runs(values, still)
    starts, lengths = starts[lengths >= _SHORTEST_TREAD], lengths[lengths >= _SHORTEST_TREAD]
    ends = (starts + lengths - 1)[:-1]
    heights = np.abs(values[starts[1:]] - values[ends])
    # A stair is over at once, or flickers briefly; a stroke between two dwells takes its time.
    brief = starts[1:] - ends <= np.maximum(1, np.minimum(lengths[:-1], lengths[1:]) // 3)
    heights = heights[brief & (heights > sizes[parted[0] + 1] / 2) & (heights < 4 * sizes[parted[0] + 1])]
    return float(np.median(heights)) if heights.size >= _FEWEST_STAIRS else 0.0


def _common_unit(moves: FloatArray) -> float:
    """The smallest move, if some readings repeat and every move is a multiple of it."""
    sizes = np.abs(moves[np.abs(moves) > 1e-12])
    if sizes.size in (0, moves.size):
        return 0.0
    digits = moves / sizes.min()
    whole = np.rint(digits)
    # An exact straight ramp also moves in equal steps, but its moves change only at a few corners.
    wavers = np.count_nonzero(np.diff(whole)) > max(0.2 * sizes.size, min(sizes.size, _MOST_CORNERS))
    return float(sizes.min()) if wavers and np.abs(digits - whole).max() < 0.05 else 0.0

"""The individuals and moving-range chart."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.motion import BoolArray, FloatArray, frozen_array

FEWEST_VALUES = 5
# The tabulated constants for ranges of two, so that limits agree with handbooks to their last digit.
_D2, _D4 = 1.128, 3.267
_RUN, _TREND = 9, 6

LIMIT_RULE = "beyond a control limit"
RANGE_RULE = "jump beyond the moving-range limit"


class Signal(NamedTuple):
    point: int  # counted from 0
    rule: str


@dataclass(frozen=True, eq=False)
class ControlChart:
    values: FloatArray
    moving_range: FloatArray  # NaN at the first value
    centre: float
    lower: float
    upper: float
    mean_range: float
    upper_range: float
    sigma_within: float
    signals: tuple[Signal, ...]


def control_chart(values: ArrayLike, *, size: bool = False) -> ControlChart:
    """`values` are in the order made. The lower limit of a `size` stops at zero."""
    series = frozen_array(values)
    if series.size < FEWEST_VALUES:
        raise InputError(
            f"A control chart needs at least {FEWEST_VALUES} values, and there "
            f"{'is' if series.size == 1 else 'are'} {series.size}. Inspect more cams of this part."
        )
    if not varies(series):
        raise InputError(
            f"All {series.size} values are the same, so there is no spread to set limits from. "
            "The gauge is too coarse to show how this check varies."
        )
    moving_range = np.abs(np.diff(series, prepend=np.nan))
    centre, mean_range = float(series.mean()), float(moving_range[1:].mean())
    sigma = mean_range / _D2
    lower, upper = centre - 3 * sigma, centre + 3 * sigma
    steps = np.diff(series, prepend=np.nan)
    rules = {
        LIMIT_RULE: (series < lower) | (series > upper),
        f"{_RUN} in a row on one side of the mean": _ends_a_run(series - centre, _RUN),
        f"{_TREND} in a row rising or falling": _ends_a_run(steps, _TREND - 1),
        RANGE_RULE: moving_range > _D4 * mean_range,
    }
    signals = [Signal(int(at), rule) for rule, broken in rules.items() for at in np.flatnonzero(broken)]
    return ControlChart(
        values=series,
        moving_range=moving_range,
        centre=centre,
        lower=max(lower, 0.0) if size else lower,
        upper=upper,
        mean_range=mean_range,
        upper_range=_D4 * mean_range,
        sigma_within=sigma,
        signals=tuple(sorted(signals, key=lambda signal: signal.point)),
    )


def varies(values: FloatArray) -> bool:
    """Whether the values differ by more than the dust of arithmetic."""
    return bool(np.ptp(values) > 1e-12 * max(1.0, np.abs(values).max()))


def histogram(values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Counts, and the edges of their bins."""
    # By the Freedman–Diaconis width, so that one wild value does not put all the rest in one bin.
    width = 2 * np.ptp(np.percentile(values, [25, 75])) / values.size ** (1 / 3)
    bins = np.ptp(values) / width if width else values.size**0.5
    counts, edges = np.histogram(values, bins=round(min(40, max(5, bins))))
    return counts.astype(np.float64), edges


def _ends_a_run(signed: FloatArray, length: int) -> BoolArray:
    """Where this value and those just before it, `length` in all, have one sign."""
    windows = sliding_window_view(np.pad(signed, (length - 1, 0)), length)
    return np.asarray((windows > 0).all(axis=1) | (windows < 0).all(axis=1))

"""One way in to every method of differentiation."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from camqc.kinematics import auto
from camqc.kinematics.differences import STENCILS, by_stencils
from camqc.kinematics.motion import BoolArray, Estimate, FloatArray

METHODS = ("raw", "adjusted", "auto")
FEWEST_READINGS = 3
_GAP_STEPS = 1.75  # one missed reading makes two steps; an unsteady hand makes less


def derive(values: ArrayLike, step: float, method: str = "auto", periodic: bool = True) -> Estimate:
    """Lift, velocity, acceleration and jerk from equally spaced readings, per unit of `step`.

    `method` is "auto", which also gives the noise it found and a 95 % band, "raw" or "adjusted".
    A periodic series is one closed turn, without a repeat of its first reading. NaN marks a missing
    reading: "auto" bridges it, and the other methods give NaN wherever they would need it.
    """
    readings = np.asarray(values, dtype=np.float64)
    _check_method(method)
    if readings.ndim != 1 or np.isfinite(readings).sum() < FEWEST_READINGS:
        raise ValueError(f"values must be one row of at least {FEWEST_READINGS} readings")
    if np.isinf(readings).any():
        raise ValueError("values must be finite, or NaN where a reading is missing")
    if not 1e-30 < step < 1e30:  # jerk needs its cube
        raise ValueError(f"step must be a positive number from 1e-30 to 1e30, not {step!r}")
    if method == "auto":
        return auto.estimate(
            np.arange(readings.size, dtype=np.float64) * step,
            readings,
            readings.size * step if periodic else None,
        )
    return by_stencils(readings, step, method, periodic=periodic)


def derive_at(position: FloatArray, values: FloatArray, method: str, period: float | None) -> Estimate:
    """As `derive`, at rising positions with any spacing. `period` is None for an open series."""
    _check_method(method)
    if values.size < FEWEST_READINGS:
        return Estimate(values, *np.full((3, values.size), np.nan))
    if method == "auto":
        return auto.estimate(position, values, period)
    spacing = np.diff(position) if period is None else np.diff(position, append=position[0] + period)
    if np.ptp(spacing) <= 1e-6 * spacing.mean():
        return by_stencils(values, float(spacing.mean()), method, periodic=period is not None)
    # NaN stands for the step across a gap, and for the step from the end of an open series to its start.
    spacing = np.where(_is_gap(spacing), np.nan, spacing)
    if period is None:
        spacing = np.append(spacing, np.nan)
    lift, velocity, acceleration, jerk = (
        _apply_unevenly(spacing, values, stencil, order) for order, stencil in enumerate(STENCILS[method])
    )
    return Estimate(lift, velocity, acceleration, jerk)


def _check_method(method: str) -> None:
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")


def _is_gap(spacing: FloatArray) -> BoolArray:
    """Steps that stand out from their neighbours. A table may change its step without having a gap."""
    neighbours = sliding_window_view(np.pad(spacing, 3, mode="reflect"), 7)
    return np.asarray(spacing > _GAP_STEPS * np.median(neighbours, axis=1))


def _apply_unevenly(spacing: FloatArray, values: FloatArray, stencil: FloatArray, order: int) -> FloatArray:
    """A stencil, changed as little as will make it treat a cubic as it does on even steps.

    On three readings that is the divided difference.
    """
    reach = stencil.size // 2
    if reach == 0:
        return values
    offsets = np.arange(-reach, reach + 1)
    window = (np.arange(values.size)[:, None] + offsets) % values.size
    steps = spacing[window[:, :-1]]
    known = np.isfinite(steps).all(axis=1)
    window, steps = window[known], steps[known]
    local_step = steps.mean(axis=1)
    place = np.cumsum(np.pad(steps, [(0, 0), (1, 0)]), axis=1) / local_step[:, None]
    place -= place[:, [reach]]
    powers = np.arange(min(4, stencil.size))[:, None]
    moments = np.stack(
        [np.ones_like(place), place, place * place, place * place * place][: powers.size], axis=1
    )
    shortfall = (offsets**powers - moments) @ stencil
    change = moments.mT @ np.linalg.solve(moments @ moments.mT, shortfall[..., None])
    curve = np.full(values.size, np.nan)
    curve[known] = ((stencil + change[..., 0]) * values[window]).sum(axis=1) / local_step**order
    return curve

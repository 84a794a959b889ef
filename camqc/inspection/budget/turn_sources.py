"""Doubts that the turn itself shows: scatter, resolution, closure and spoilt readings."""

import math
from collections.abc import Iterator

import numpy as np

from camqc.inspection.budget.source import SIGMA_PER_BOUND, SIGMA_PER_U, Source
from camqc.inspection.closure import allowed_miss_mm, drift_mm
from camqc.inspection.comparison import Comparison
from camqc.inspection.noise import WANDER_ALIKE_DEG, WANDER_FREEDOM
from camqc.kinematics.motion import BoolArray, FloatArray
from camqc.units import MM_PER_UNIT

SCATTER, RESOLUTION, ANGLE_SCATTER = "Scatter", "Resolution", "Angle scatter"
WANDER, CLOSURE = "Wandering noise", "Closure"
_BOW = 0.4  # of the miss: how far a drift that comes early, as in warming up, lies from a steady one


def turn_sources(comparison: Comparison, spoilt: BoolArray) -> Iterator[Source]:
    yield from _noise(comparison)
    yield from _closure(comparison)
    yield from _spoilt(comparison, spoilt)


def drift_shapes(miss_mm: float, share_turned: FloatArray) -> tuple[FloatArray, FloatArray]:
    size_mm = miss_mm * SIGMA_PER_U
    return size_mm * share_turned, size_mm * _BOW * np.sin(np.pi * share_turned)


def _noise(comparison: Comparison) -> Iterator[Source]:
    noise, part, info = comparison.noise, comparison.part, comparison.trace.info
    ones, slope = np.ones_like(comparison.gain), comparison.probe_slope
    rounding = noise.resolution_mm**2 / 12
    share = comparison.turn.variance_share
    yield Source(
        SCATTER,
        "Measure several turns, which are averaged, or use a steadier gauge.",
        variance=max(noise.lift_mm**2 - rounding, 0.0)
        * (ones if share is None else share[comparison.station]),
        freedom=noise.freedom,
        is_redrawn=share is not None,
    )
    if rounding:
        digit = noise.resolution_mm / MM_PER_UNIT[part.unit]
        yield Source(
            RESOLUTION,
            f"Use a gauge that reads finer than {digit:.4g} {part.unit}.",
            # A gauge that does not flicker rounds the whole base circle the same way, which no mean improves.
            shapes_mm=(math.sqrt(rounding) * _smoothly_off_base(comparison),) if noise.is_rounding else (),
            variance=rounding * ones,
            freedom=noise.freedom,
            stairs_mm=noise.stairs_mm,
        )
    if noise.angle_deg:
        yield Source(
            ANGLE_SCATTER,
            "The angle is not known well enough. Take up any backlash, or use a finer encoder.",
            shapes_mm=(slope * (info.angle_resolution_deg or 0.0) / math.sqrt(12),),  # of the angle's zero
            variance=(noise.angle_deg * slope) ** 2,
            freedom=noise.freedom,
        )
    wander_mm, freedom = _wander(comparison)
    if wander_mm:
        yield Source(
            WANDER,
            "Stiffen the stand and wipe the cam, or measure several turns."
            + " Make the daily check, if none was made today." * bool(info.correction),
            variance=wander_mm**2 * ones,
            alike_deg=WANDER_ALIKE_DEG,
            freedom=freedom,
        )


def _wander(comparison: Comparison) -> tuple[float, float]:
    """Its size, and the degrees of freedom of that."""
    own_mm, found = comparison.noise.wander_mm, comparison.trace.info.correction
    # The turns of a calibration know it better than one does, unless this one is plainly worse.
    if found and not comparison.part.master and own_mm < 1.5 * found.leftover_mm:
        return found.leftover_mm, WANDER_FREEDOM * max(1, found.turns - 1)
    return max(own_mm, found.leftover_mm if found else 0.0), WANDER_FREEDOM


def _smoothly_off_base(comparison: Comparison) -> FloatArray:
    """0 on the base circle and 1 well above it, with no step that a filter would take for a fault."""
    lift_mm = comparison.probe_lift_mm
    return np.sqrt(np.clip(lift_mm / (np.ptp(lift_mm) or 1.0), 0.0, 1.0))


def _closure(comparison: Comparison) -> Iterator[Source]:
    noise, turn = comparison.noise, comparison.turn
    miss_mm = abs(drift_mm(comparison))
    cure = "Let the rig warm up, tighten the gauge and the centres, and measure a turn that closes."
    if miss_mm > allowed_miss_mm(comparison) + 1e-9:
        # A closing reading does not say when the gauge moved. A steady climb to the start does.
        if turn.closure_mm is None:
            yield Source(
                CLOSURE, cure, shapes_mm=drift_shapes(miss_mm, comparison.share_turned), is_fault=True
            )
        else:
            yield Source(CLOSURE, cure, jump_mm=miss_mm, is_fault=True)
        return
    # The noise of the two readings is in the budget already.
    at_start = noise.variance(comparison.probe_slope[comparison.in_order_taken[:1]])[0]
    chance = 2 * turn.turns * (at_start + _wander(comparison)[0] ** 2)
    if miss_mm**2 > chance:
        each_turn_mm = math.sqrt(miss_mm**2 - chance) / (1 if turn.closure_mm is None else turn.turns)
        yield Source(CLOSURE, cure, shapes_mm=drift_shapes(each_turn_mm, comparison.share_turned))


def _spoilt(comparison: Comparison, spoilt: BoolArray) -> Iterator[Source]:
    """All that a spoilt reading shows beyond its sound neighbours may be the fault's."""
    if not spoilt.any():
        return
    error_mm, angle_deg = comparison.deviation_mm / comparison.gain, comparison.angle_deg
    shapes_mm: tuple[FloatArray, ...] = ()
    if spoilt.all():  # then the phase is unknown too
        shapes_mm = (comparison.probe_slope * 180,)
    else:
        error_mm = error_mm - np.interp(angle_deg, angle_deg[~spoilt], error_mm[~spoilt], period=360.0)
    yield Source(
        "Spoilt readings",
        "The error may come from the measuring and not from the cam. Mend that, and measure again.",
        shapes_mm=shapes_mm,
        misfits_mm=(error_mm * SIGMA_PER_BOUND,),
        is_fault=True,
    )

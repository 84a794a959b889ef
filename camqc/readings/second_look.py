"""Readings taken after a turn, on its doubtful arcs, pooled with it. None replaces another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from camqc.kinematics.motion import signed_angle_deg
from camqc.readings.turn import Turn, slope_mm_per_deg, wrap_deg

_SAME_STATION = 0.3  # of the finest step of the look
_FEWEST_SHARED = 3


def with_second_look(turn: Turn, readings: Sequence[Sequence[float]]) -> Turn:
    """The gauge may have drifted meanwhile, so each run is levelled on the stations that it shares."""
    angle_deg, lift_mm = np.array(readings, dtype=np.float64).T
    moves_deg = signed_angle_deg(np.diff(angle_deg))
    is_next = (moves_deg > 0) & (moves_deg < 1.5 * turn.widest_step_deg)
    if not is_next.any():
        return turn
    same_deg = _SAME_STATION * min(float(np.quantile(moves_deg[is_next], 0.1)), turn.step_deg)
    count = turn.angle_deg.size
    around_deg = np.append(turn.angle_deg, turn.angle_deg[0] + 360.0)
    along_deg = (angle_deg - around_deg[0]) % 360.0 + around_deg[0]
    station = np.rint(np.interp(along_deg, around_deg, np.arange(count + 1))).astype(np.intp) % count
    off_deg = signed_angle_deg(angle_deg - turn.angle_deg[station])
    shared = np.abs(off_deg) <= same_deg
    lift_mm = lift_mm - shared * off_deg * slope_mm_per_deg(turn.angle_deg, turn.lift_mm)[station]

    run = np.append(0, np.cumsum(~is_next))
    shares = np.bincount(run, shared)[run]
    lift_mm -= np.bincount(run, shared * (lift_mm - turn.lift_mm[station]))[run] / np.maximum(shares, 1)
    usable = shares >= _FEWEST_SHARED
    if not usable.any():
        return turn
    level_share = 1 / shares[usable]  # of the variance, left by the levelling

    # One row a reading, with each station of the turn as one that weighs as much as its repeats.
    all_deg = wrap_deg(
        np.append(turn.angle_deg, np.where(shared, turn.angle_deg[station], angle_deg)[usable])
    )
    order = np.argsort(all_deg, kind="stable")
    starts = np.flatnonzero(np.diff(all_deg[order], prepend=-np.inf) > same_deg)
    weight, all_mm = (
        np.append(turn.repeats, np.ones(level_share.size)),
        np.append(turn.lift_mm, lift_mm[usable]),
    )
    repeats = np.add.reduceat(weight[order], starts)
    station_deg, station_mm, level = (
        np.add.reduceat((weight * each)[order], starts) / repeats
        for each in (all_deg, all_mm, np.append(np.zeros(count), level_share))
    )
    half_spread_mm = np.append(turn.spread_mm / 2, np.zeros(level_share.size))
    highest_mm = np.maximum.reduceat((all_mm + half_spread_mm)[order], starts)
    widest_deg = float(np.diff(station_deg, append=station_deg[0] + 360.0).max())
    step_deg = 360 / starts.size if widest_deg < 0.7 * turn.step_deg else turn.step_deg
    return replace(
        turn,
        angle_deg=station_deg,
        lift_mm=station_mm,
        repeats=repeats,
        spread_mm=highest_mm - np.minimum.reduceat((all_mm - half_spread_mm)[order], starts),
        step_deg=step_deg,
        planned_step_deg=max(step_deg, min(widest_deg, turn.widest_step_deg)),
        variance_share=turn.turns / repeats + level,
    )

"""Stations that a table repeats or leaves out."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import BoolArray, FloatArray
from camqc.readings.trace import FEWEST_STATIONS, Trace, TraceInfo
from camqc.readings.turn import Gap, fold, wrap_deg

# Fractions of the whole lift.
_SAME_READING = 0.001
_ON_BASE_CIRCLE = 0.005

_NARROWEST_BASE_CIRCLE_DEG = 15.0
_FINEST_FILL_DEG = 0.05
_MOST_NAMED = 5


def checked_trace(
    angle_deg: FloatArray, lift_mm: FloatArray, info: TraceInfo, source: str, line_of: Callable[[int], str]
) -> Trace:
    """`line_of` says where in `source` a reading stands."""
    if np.unique(wrap_deg(angle_deg)).size < FEWEST_STATIONS:
        raise InputError(f"{source} has readings at too few angles. Give a whole turn of the cam.")
    notes = list(info.notes)
    keep = _without_duplicates(angle_deg, lift_mm, line_of, source, notes)
    return _with_gaps_explained(Trace(angle_deg[keep], lift_mm[keep], info=replace(info, notes=tuple(notes))))


def _without_duplicates(
    angle_deg: FloatArray, lift_mm: FloatArray, line_of: Callable[[int], str], source: str, notes: list[str]
) -> BoolArray:
    """Which rows to keep. Two different readings at one station are an error: their mean is neither."""
    keep = np.ones(angle_deg.size, dtype=bool)
    _, first_at, station = np.unique(angle_deg, return_index=True, return_inverse=True)
    first = first_at[station]
    again = first != np.arange(first.size)
    # Rows at the end that come round to earlier angles close the turn, or start another.
    comes_round = np.logical_and.accumulate((again & (np.arange(first.size) - first > 2))[::-1])[::-1]
    if comes_round.sum() > first_at.size / 2:
        notes.append("The angles come round more than once, and were taken as several turns of one cam.")
    repeated = np.flatnonzero(again & ~comes_round).tolist()
    if len(repeated) > max(3, first_at.size / 4):
        notes.append("Most stations were read more than once; their readings are averaged.")
        return keep
    for at in repeated:
        if abs(lift_mm[at] - lift_mm[first[at]]) > _SAME_READING * np.ptp(lift_mm) * (1 + 1e-9):
            gaps = fold(Trace(angle_deg, lift_mm)).gaps
            missing = (
                f", and there is no reading {_listed([_where(gap, angle_deg) for gap in gaps])}"
                if gaps
                else ""
            )
            raise InputError(
                f"{source}: {angle_deg[at]:g}° is duplicated, with different readings on "
                f"{line_of(first[at])} and {line_of(at)}{missing}. Correct or remove one of the two."
            )
    if repeated:
        keep[repeated] = lift_mm[repeated] != lift_mm[first[repeated]]
        places = _listed([f"{angle_deg[at]:g}° ({line_of(at)})" for at in repeated])
        notes.append(f"A duplicated station was counted once: {places}.")
    return keep


def _with_gaps_explained(trace: Trace) -> Trace:
    """The trace with its base circle filled in where that was left out, and other missing stations named."""
    turn = fold(trace)
    gaps = turn.gaps
    if not gaps:
        return trace
    starts = np.flatnonzero(turn.gap_follows)
    height = turn.lift_mm - turn.lift_mm.min()
    low = height < _ON_BASE_CIRCLE * height.max()
    on_base = [gap for gap, at in zip(gaps, starts, strict=True) if low[at] and low[(at + 1) % low.size]]
    widest_deg = max(map(_width_deg, on_base), default=0.0)
    # A hole anywhere else shows that readings were lost, and then so might a whole lobe have been.
    if len(on_base) < len(gaps) or widest_deg < max(_NARROWEST_BASE_CIRCLE_DEG, 3.5 * turn.step_deg):
        places = _listed([_where(gap, turn.angle_deg) for gap in gaps])
        return trace.with_info(
            notes=(*trace.info.notes, f"A station is missing: there is no reading {places}.")
        )

    step_deg = max(turn.step_deg, _FINEST_FILL_DEG)
    added = np.concatenate([_stations_in(gap, step_deg) for gap in gaps]) % 360.0
    angle = np.concatenate([turn.angle_deg, added])
    lift = np.concatenate([turn.lift_mm, np.interp(added, turn.angle_deg, turn.lift_mm, period=360.0)])
    order = np.argsort(angle)
    arcs = _listed([f"from {gap.start_deg:g}° to {gap.end_deg or 360:g}°" for gap in gaps])
    note = (
        f"The table has no readings {arcs}. That was filled in as base circle, "
        "so it can serve as a master but cannot pass as a measured cam."
    )
    filled = tuple((gap.start_deg, gap.end_deg) for gap in gaps)
    info = replace(trace.info, complete=False, filled_deg=filled, notes=(*trace.info.notes, note))
    return Trace(angle[order], lift[order], info=info)


def _width_deg(gap: Gap) -> float:
    return (gap.end_deg - gap.start_deg) % 360.0


def _stations_in(gap: Gap, step_deg: float) -> FloatArray:
    steps = round(_width_deg(gap) / step_deg)
    return gap.start_deg + np.arange(1, steps) * _width_deg(gap) / steps


def _where(gap: Gap, angle_deg: FloatArray) -> str:
    step_deg = np.median(np.diff(np.unique(angle_deg)))
    if abs(_width_deg(gap) / step_deg - 2) < 0.1:
        return f"at {(gap.start_deg + _width_deg(gap) / 2) % 360:g}°"
    return f"between {gap.start_deg:g}° and {gap.end_deg or 360:g}°"


def _listed(items: Sequence[str]) -> str:
    if len(items) > _MOST_NAMED:
        items = [*items[:_MOST_NAMED], f"{len(items) - _MOST_NAMED} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]

"""A trace folded into one turn of stations: sorted, with repeats averaged and gaps found."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import BoolArray, FloatArray, signed_angle_deg
from camqc.readings.trace import FEWEST_STATIONS, Trace

STEP_SLACK = 1.02  # an encoder seldom gives the step exactly
_GAP_STEPS = 1.75  # one missed station makes two steps; an unsteady hand makes less
_WIDEST_UNEVEN_STEP_DEG = 10.0


class Gap(NamedTuple):
    """Rig angles of the stations on either side of missing readings."""

    start_deg: float
    end_deg: float


@dataclass(frozen=True, eq=False)
class Turn:
    angle_deg: FloatArray  # the rig's, rising within 0 to 360
    lift_mm: FloatArray
    repeats: FloatArray  # readings averaged into each station
    spread_mm: FloatArray  # highest less lowest of those readings
    step_deg: float  # the typical spacing
    planned_step_deg: float | None  # what a rig was asked for
    turns: int
    repeatability_mm: float | None
    closure_mm: float | None
    variance_share: FloatArray | None = None  # after a second look: of the first look's, at each station

    @cached_property
    def spacing_deg(self) -> FloatArray:
        """From each station to the next, round the turn."""
        return np.diff(self.angle_deg, append=self.angle_deg[0] + 360.0)

    @cached_property
    def gap_follows(self) -> BoolArray:
        """Stations followed by missing readings. A table may change its step without having a gap."""
        spacing = self.spacing_deg
        wide = spacing > _GAP_STEPS * max(self.step_deg, self.planned_step_deg or 0.0)
        if self.planned_step_deg or not wide.any():
            return wide
        before, after = (
            np.min([np.roll(spacing, side * by) for by in (1, 2, 3)], axis=0) for side in (1, -1)
        )
        # Readings taken at odd angles have no stations to miss, so a gap must stand out further.
        disorder = float(np.quantile(np.abs(np.diff(np.log(spacing))), 0.4))
        usual_deg = min(self.step_deg * math.exp(3.5 * disorder), 5 * float(np.quantile(spacing, 0.95)))
        stands_out = spacing > np.maximum(_GAP_STEPS * np.maximum(before, after), usual_deg)
        return np.asarray(wide & (stands_out | (spacing > _WIDEST_UNEVEN_STEP_DEG)))

    @property
    def gaps(self) -> list[Gap]:
        ends = np.roll(self.angle_deg, -1)
        return [Gap(float(self.angle_deg[at]), float(ends[at])) for at in np.flatnonzero(self.gap_follows)]

    @property
    def widest_step_deg(self) -> float:
        """The coarsest spacing that is not a gap; unsteady angles do not count as coarser."""
        spacing = self.spacing_deg[~self.gap_follows]
        return (
            float(spacing.max()) if spacing.max(initial=0.0) > _GAP_STEPS * self.step_deg else self.step_deg
        )


def fold(trace: Trace) -> Turn:
    """One turn of stations from readings in any order, over any number of turns."""
    angle, order, starts = _group_by_station(trace.angle_deg)
    if starts.size < FEWEST_STATIONS:
        where = f"{trace.info.source}: there" if trace.info.source else "There"
        raise InputError(
            f"{where} are readings at only {starts.size} angles. Measure a whole turn of the cam."
        )
    repeats = np.diff(starts, append=order.size)
    lift = trace.lift_mm[order]
    station_deg, station_mm = (np.add.reduceat(values, starts) / repeats for values in (angle, lift))
    # Repeats seldom land on the very same angle, and on a flank that alone would look like scatter.
    slope = slope_mm_per_deg(station_deg, station_mm)
    scatter = lift - np.repeat(station_mm, repeats)
    scatter -= np.repeat(slope, repeats) * (angle - np.repeat(station_deg, repeats))
    spread = np.maximum.reduceat(scatter, starts) - np.minimum.reduceat(scatter, starts)
    # Reading a station twice before moving on is still one turn, and says nothing of the next.
    travelled_deg = np.abs(signed_angle_deg(np.diff(trace.angle_deg))).sum()
    turns = min(int(np.median(repeats)), max(1, round(travelled_deg / 360)))
    repeatability = math.sqrt(scatter @ scatter / (repeats - 1).sum()) if turns > 1 else None
    closure = None
    if trace.closing is not None:
        slope_at_start = np.interp(trace.angle_deg[0], station_deg, slope, period=360.0)
        overshoot_deg = signed_angle_deg(trace.closing.angle_deg - trace.angle_deg[0])
        closure = float(trace.closing.lift_mm - trace.lift_mm[0] - slope_at_start * overshoot_deg)
    step = float(np.median(np.diff(station_deg)))
    if (planned := trace.info.step_deg) and abs(step / planned - 1) < 0.4:
        step = planned  # a hand lands now early and now late, which skews the median
    station_deg = wrap_deg(station_deg)
    rising = np.argsort(station_deg)
    columns = (station_deg, station_mm, repeats.astype(np.float64), spread)
    station_deg, station_mm, repeat_counts, spread = (column[rising] for column in columns)
    return Turn(
        station_deg,
        station_mm,
        repeat_counts,
        spread,
        step,
        trace.info.step_deg,
        turns,
        repeatability,
        closure,
    )


def wrap_deg(angle_deg: FloatArray) -> FloatArray:
    """Angles from 0 up to 360, where rounding must not leave one a hair under 360."""
    return np.round(angle_deg, 9) % 360.0


def _group_by_station(angle_deg: FloatArray) -> tuple[FloatArray, np.ndarray, np.ndarray]:
    """Sorted angles, the order that sorts them, and where each station's readings start in it."""
    moves = np.abs(signed_angle_deg(np.diff(angle_deg)))
    moves = moves[moves > 1e-9]
    if moves.size == 0:
        return angle_deg, np.arange(angle_deg.size), np.arange(min(1, angle_deg.size))
    # Within one turn, only all but equal angles are one station. Later turns may land a little to one side.
    several_turns = np.ptp(np.unwrap(angle_deg, period=360.0)) >= 360.0 and np.median(moves) <= 45.0
    same_deg = 0.3 * float(np.quantile(moves, 0.1)) if several_turns else 0.0
    same_deg = max(same_deg, 0.02 * min(float(moves.mean()), 360 / moves.size))
    wrapped = (angle_deg - angle_deg[0] + same_deg) % 360.0 - same_deg + angle_deg[0]
    order = np.argsort(wrapped, kind="stable")
    starts = np.flatnonzero(np.diff(wrapped[order], prepend=-np.inf) > same_deg)
    widths = np.maximum.reduceat(wrapped[order], starts) - wrapped[order][starts]
    if widths.max() > 3 * same_deg:  # the turns interleave, so each reading is a station of its own
        starts = np.flatnonzero(np.diff(wrapped[order], prepend=-np.inf) > 1e-6)
    return wrapped[order], order, starts


def slope_mm_per_deg(angle_deg: FloatArray, lift_mm: FloatArray) -> FloatArray:
    across_deg = (np.roll(angle_deg, -1) - np.roll(angle_deg, 1)) % 360.0
    return (np.roll(lift_mm, -1) - np.roll(lift_mm, 1)) / across_deg

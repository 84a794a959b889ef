"""A turn as the worksheet and the older methods need it: equal steps, with blanks where nothing was read."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray, frozen_array
from camqc.kinematics.spline import PeriodicSpline
from camqc.lab.wording import turn_name
from camqc.readings.trace import Trace, TraceInfo
from camqc.readings.turn import fold

FEWEST_ROWS, MOST_ROWS = 12, 36_000
BLANK_NAME = "Your readings"

_FROM_THE_WORKSHEET = "Saved from the Lab's worksheet, where readings may be typed, edited or interpolated."
_LARGEST_READING = 1e6
_ON_STATION = 0.002  # of a step: printing error in an angle, too small to matter on any flank


@dataclass(frozen=True, eq=False)
class Readings:
    """One closed turn, from `start_deg`. NaN is a blank. `notes` say what was done to get it."""

    name: str
    lift_mm: FloatArray
    start_deg: float = 0.0
    notes: tuple[str, ...] = ()
    info: TraceInfo = field(default_factory=TraceInfo)  # of the trace it came from

    def __len__(self) -> int:
        return self.lift_mm.size

    @property
    def step_deg(self) -> float:
        return 360 / len(self)

    @property
    def angle_deg(self) -> FloatArray:
        return self.start_deg + np.arange(len(self)) * 360 / len(self)

    @property
    def strides(self) -> list[int]:
        """Each n for which every n-th reading still makes a closed turn of enough rows."""
        return [n for n in range(1, max(1, len(self) // FEWEST_ROWS) + 1) if len(self) % n == 0]

    def every(self, stride: int) -> "Readings":
        return replace(self, lift_mm=self.lift_mm[::stride])

    def at_step(self, step_deg: float) -> "Readings":
        steps = {stride: stride * self.step_deg for stride in self.strides}
        nearest = min(steps, key=lambda stride: abs(steps[stride] - step_deg))
        if abs(steps[nearest] - step_deg) > 1e-3 * step_deg:
            raise InputError(
                f"{self.name} has a reading every {self.step_deg:.6g}°, which gives no closed turn at "
                f"{step_deg:g}°. The nearest step that does is {steps[nearest]:.6g}°."
            )
        return self.every(nearest)

    def with_values(self, rows: ArrayLike, lift_mm: ArrayLike) -> "Readings":
        changed = self.lift_mm.copy()
        changed[np.asarray(rows)] = lift_mm
        return replace(self, lift_mm=frozen_array(checked_series(changed)))

    def row_at(self, angle_deg: float) -> int:
        return round((angle_deg - self.start_deg) / self.step_deg) % len(self)

    def acceleration(self, second_difference_mm: float) -> float:
        """In mm per radian squared."""
        return second_difference_mm / math.radians(self.step_deg) ** 2

    def arc(self, start_deg: float, end_deg: float) -> np.ndarray:
        """The rows from one angle forwards to another. Equal angles give the whole turn, each row once."""
        first, last = self.row_at(start_deg), self.row_at(end_deg)
        return np.arange(first, first + ((last - first) % len(self) or len(self) - 1) + 1) % len(self)

    def usual_arc(self) -> np.ndarray:
        """The rows from the end of the longest run of blanks to its start, or else the whole turn."""
        known = np.flatnonzero(np.isfinite(self.lift_mm))
        if known.size < 2 or known.size == len(self):
            return np.arange(len(self))
        before = int(np.argmax(np.diff(known, append=known[0] + len(self))))
        return self.arc(*self.angle_deg[known.take([before + 1, before], mode="wrap")])

    def as_trace(self) -> Trace:
        known = np.isfinite(self.lift_mm)
        if not known.any():
            raise InputError("There are no readings yet. Type some in.")
        complete = self.info.complete and bool(known.all())
        info = replace(self.info, complete=complete, notes=(*self.info.notes, _FROM_THE_WORKSHEET))
        return Trace(self.angle_deg[known], self.lift_mm[known], info=info)


# The worked example in W. M. Szydlowski's account of J. Oderfeld's method.
PUBLISHED = Readings(
    "The published table",
    frozen_array(
        np.ravel(
            [
                [10, 13, 17, 18.5, 19, 18.5, 16.2, 13, 9, 4.3, -0.5, -5],
                [-9.2, -13, -15, -17, -18, -16.5, -14, -10.5, -6.5, -2.3, 2.5, 5.5],
            ]
        )
    ),
)


def blank_readings(step_deg: float) -> Readings:
    return Readings(BLANK_NAME, frozen_array(np.full(round(360 / step_deg), np.nan)))


def readings_of(trace: Trace) -> Readings:
    """Readings that lie on equal steps are kept as they are. Others are interpolated, never across a gap."""
    turn, info, name = fold(trace), trace.info, turn_name(trace)
    count = round(360 / turn.step_deg)
    if not FEWEST_ROWS <= count <= MOST_ROWS:
        raise InputError(
            f"{name} has a step of {turn.step_deg:.3g}°. The worksheet takes steps from "
            f"{360 / MOST_ROWS:g}° to {360 / FEWEST_ROWS:g}°."
        )
    notes = list(info.notes)
    if (repeated := int((turn.repeats > 1).sum())) > 0:
        notes.append(f"Repeated readings were averaged at {repeated} of the angles.")
    step_deg = 360 / count
    start_deg = round(turn.angle_deg[0] - step_deg * np.floor(turn.angle_deg[0] / step_deg + _ON_STATION), 9)
    start_deg = max(start_deg, 0.0)
    place = (turn.angle_deg - start_deg) / step_deg
    if np.abs(place - np.rint(place)).max() <= _ON_STATION:
        lift_mm = np.full(count, np.nan)
        lift_mm[np.rint(place).astype(int) % count] = turn.lift_mm
    else:
        angle_deg = start_deg + np.arange(count) * step_deg
        before = np.searchsorted(turn.angle_deg, angle_deg + 1e-6) - 1
        in_gap = turn.gap_follows[before] & (np.abs(angle_deg - turn.angle_deg[before]) > 1e-6)
        lift_mm = np.where(in_gap, np.nan, PeriodicSpline(turn.angle_deg, turn.lift_mm)(angle_deg))
        notes.append(
            f"The angles were uneven, so the readings were interpolated to steps of {step_deg:.4g}°."
        )
    if blanks := int(np.isnan(lift_mm).sum()):
        notes.append(f"No reading was taken at {blanks} of the {count} angles; those rows are blank.")
    return Readings(name, frozen_array(lift_mm), float(start_deg), tuple(notes), info)


def decimals_of(values: FloatArray) -> int:
    """The fewest decimals, from one to four, that show every value in full."""
    known = values[np.isfinite(values)]
    return next((count for count in (1, 2, 3) if np.allclose(known.round(count), known, 0, 1e-9)), 4)


def checked_series(values: ArrayLike, fewest: int = 3, name: str = "The readings") -> FloatArray:
    """One row of numbers, in which NaN is a blank."""
    try:
        series = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be one row of numbers.") from error
    if series.ndim != 1 or series.size < fewest:
        raise InputError(f"{name} must be one row of {fewest} or more numbers.")
    if (huge := np.flatnonzero(np.abs(series) > _LARGEST_READING)).size:
        raise InputError(f"{series[huge[0]]:g} is too large. Use numbers within ±{_LARGEST_READING:.0f}.")
    return series

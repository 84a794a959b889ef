"""Readings as they were taken, with who took them and on what."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.follower import Follower
from camqc.kinematics.motion import FloatArray, frozen_array, signed_angle_deg
from camqc.readings.accuracy import Accuracy, Calibration

FEWEST_STATIONS = 4
ZERO_LOST_DEG = 180.0
_LARGEST_VALUE = 1e9  # far beyond any cam, and far below overflow when squared and summed


class Reading(NamedTuple):
    angle_deg: float
    lift_mm: float


@dataclass(frozen=True)
class Retyped:
    """A typed reading that was replaced by another."""

    angle_deg: float
    was_mm: float
    is_late: bool = False  # the turn was whole, so its errors may have been seen


@dataclass(frozen=True)
class TraceInfo:
    """Where readings came from. Empty text and None mean unknown."""

    _: KW_ONLY
    part: str = ""
    serial: str = ""
    lobe: str = ""
    operator: str = ""
    batch: str = ""  # or work order
    remark: str = ""  # the operator's own
    rig: str = ""
    rig_id: str = ""  # the shop's number for that rig
    rig_due: date | None = None  # the last day on which the rig's calibration holds
    source: str = ""  # name of the file they were read from
    measured_at: datetime | None = None
    probe: Follower | None = None
    step_deg: float | None = None  # the step that was asked for
    resolution_mm: float | None = None
    angle_resolution_deg: float | None = None
    rig_noise_mm: float | None = None  # standard deviation, from a rig check on a plain cylinder
    rig_runout_mm: float | None = None  # peak to peak, from the same check
    accuracy: Accuracy | None = None
    calibration: Calibration | None = None  # applied in judging; the readings stay as taken
    angle_zero: Literal["", "rig", "start"] = ""  # fixed to the rig, or wherever the turn began
    shaft_zero_deg: float = 0.0  # the rig angle at which its shaft's zero lay, if that had to be found again
    shaft_zero_doubt_deg: float | None = (
        None  # ± on that; 180 where it was lost, and None where never checked
    )
    micrometer_mm: float | None = None  # from heel to nose, or across a bearing journal
    earlier_turns: int = 0  # of this lobe, which were sound and which it replaced
    second_look: tuple[tuple[float, float], ...] = ()  # angle and lift, read after the turn to settle a doubt
    retyped: tuple[Retyped, ...] = ()  # oldest first
    simulated: bool = False  # kept out of a real part's statistics
    complete: bool = True  # False for a turn that was stopped or lost; it can never pass
    filled_deg: tuple[tuple[float, float], ...] = ()  # base circle a table left out and its reader filled in
    notes: tuple[str, ...] = ()  # what a reader assumed or a rig noticed, in whole sentences

    @property
    def correction(self) -> Calibration | None:
        """The calibration, where it can be applied to these readings."""
        holds = self.calibration and not self.calibration.lapsed and self.angle_zero == "rig"
        return self.calibration if holds else None

    @property
    def lost_shaft_zero(self) -> bool:
        return (self.shaft_zero_doubt_deg or 0.0) >= ZERO_LOST_DEG

    @property
    def lacks_zero(self) -> bool:
        """Whether a calibration would be applied, but that the angles do not count from the rig's zero."""
        return bool(self.calibration and not (self.calibration.lapsed or self.correction))


@dataclass(frozen=True, eq=False, init=False)
class Trace:
    """Follower lift against cam angle, in the order taken. Angles may run on over several turns.

    A last reading back at the first angle checks that the turn closes. It is kept as `closing` and is
    not a station.
    """

    angle_deg: FloatArray
    lift_mm: FloatArray
    closing: Reading | None
    info: TraceInfo

    def __init__(self, angle_deg: ArrayLike, lift_mm: ArrayLike, *, info: TraceInfo | None = None) -> None:
        angles, lifts = _checked(angle_deg, "angle_deg"), _checked(lift_mm, "lift_mm")
        if angles.size != lifts.size:
            raise InputError(
                f"There are {angles.size} angles but {lifts.size} lifts. Give one lift an angle."
            )
        closing = None
        if _returns_to_start(angles, info.step_deg if info else None):
            closing = Reading(float(angles[-1]), float(lifts[-1]))
            angles, lifts = angles[:-1], lifts[:-1]
        vars(self).update(angle_deg=angles, lift_mm=lifts, closing=closing, info=info or TraceInfo())

    def __len__(self) -> int:
        return self.angle_deg.size

    def as_taken(self) -> tuple[FloatArray, FloatArray]:
        """Every angle and lift, the closing reading included: what a file or a database must keep."""
        if self.closing is None:
            return self.angle_deg, self.lift_mm
        return np.append(self.angle_deg, self.closing.angle_deg), np.append(
            self.lift_mm, self.closing.lift_mm
        )

    def measured_only(self) -> "Trace":
        """Without the base circle that a reader filled in, which is no evidence for or against a cam."""
        if not self.info.filled_deg:
            return self
        angle_deg, lift_mm = self.as_taken()
        filled = np.zeros(angle_deg.shape, bool)
        for start_deg, end_deg in self.info.filled_deg:
            along_deg = (angle_deg - start_deg) % 360.0
            filled |= (along_deg > 1e-6) & (along_deg < (end_deg - start_deg) % 360.0 - 1e-6)
        return Trace(angle_deg[~filled], lift_mm[~filled], info=self.info)

    def with_info(self, **changes: Any) -> "Trace":
        return Trace(*self.as_taken(), info=replace(self.info, **changes))


Workpiece = Mapping[str, Trace]  # one cam, or a shaft's lobes and journals by name. A trace may be empty


def measured_lobes(workpiece: Workpiece) -> dict[str, Trace]:
    """Without those that have too few readings to make a turn of."""
    return {name: trace for name, trace in workpiece.items() if len(trace) >= FEWEST_STATIONS}


def _checked(values: ArrayLike, name: str) -> FloatArray:
    try:
        array = frozen_array(values)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a row of numbers.") from error
    if array.ndim != 1:
        raise InputError(f"{name} must be a row of numbers.")
    if (bad := np.flatnonzero(~(np.abs(array) < _LARGEST_VALUE))).size:
        raise InputError(
            f"{name} is {array[bad[0]]} at reading {bad[0] + 1}. Correct or remove that reading."
        )
    return array


def _returns_to_start(angle_deg: FloatArray, step_deg: float | None) -> bool:
    if angle_deg.size < 4:
        return False
    moves = signed_angle_deg(np.diff(angle_deg))
    nearest_station_deg = step_deg or min(np.median(np.abs(moves)), abs(moves[0]), abs(moves[-1]))
    miss_deg = abs(signed_angle_deg(angle_deg[-1] - angle_deg[0]))
    return bool(miss_deg <= 0.4 * nearest_station_deg and np.ptp(angle_deg) > 180.0)

"""A nominal taken from a lift table or from a known good cam."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.follower import Follower
from camqc.kinematics.motion import Estimate, FloatArray, Motion
from camqc.kinematics.spline import PeriodicSpline
from camqc.parts.bearings import round_names
from camqc.parts.engine import VALVES, name_key, role_of, without_unit
from camqc.readings.derivatives import derive_stations
from camqc.readings.trace import Trace, Workpiece
from camqc.readings.turn import Turn, fold

FINE_STEP_DEG = 3.0  # at a wider step, motion that the master cannot follow passes for its noise
_LOWEST_DEGREE, _HIGHEST_DEGREE = 3, 6
_DOUBT_BY_CHANCE = 15.0  # times the noise
_UNLIKE_SHARE = 0.05  # of the lift, between lobes for the same kind of valve


@dataclass(frozen=True)
class Master:
    """`file`, `lobe`, `unit` and `angle` say how the part file names and reads the table."""

    trace: Trace
    file: str = ""
    lobe: str | None = None
    unit: str | None = None
    angle: str | None = None
    same_rig: bool = False  # taken on the rig that takes the cams, though its file does not say so
    probe: Follower | None = None  # as the part file states it

    def __post_init__(self) -> None:
        if gaps := self.turn.gaps:
            raise InputError(
                f"the master has no readings between {gaps[0].start_deg:g}° and {gaps[0].end_deg:g}°. "
                "Use a table that covers the whole turn."
            )
        if not (self.trace.info.complete or self.trace.info.filled_deg):
            raise InputError("the master's readings are marked incomplete. Measure the good cam again.")

    def read_by(self, probe: Follower) -> "Master":
        return replace(self, trace=_read_by(self.trace, probe), probe=probe)

    @cached_property
    def turn(self) -> Turn:
        return fold(self.trace)

    @cached_property
    def estimate(self) -> Estimate:
        # Raw derivatives of a measured master are mostly noise, and would inflate every percentage limit.
        return derive_stations(self.turn.angle_deg, self.turn.lift_mm - self.turn.lift_mm.min())

    @cached_property
    def _spline(self) -> PeriodicSpline:
        smooth = self.estimate
        curves = np.array([smooth.lift, smooth.velocity, smooth.acceleration, smooth.jerk])
        return PeriodicSpline(self.turn.angle_deg, curves)

    @cached_property
    def _noise(self) -> tuple[FloatArray, FloatArray]:
        """Angles and mm, carried on at both ends so that no call need sort them again."""
        turn, around = self.turn, np.arange(-1, self.turn.angle_deg.size + 1)
        noise_mm = turn.lift_mm - turn.lift_mm.min() - self.estimate.lift
        turns_deg = 360.0 * (around // turn.angle_deg.size)
        return turn.angle_deg.take(around, mode="wrap") + turns_deg, noise_mm.take(around, mode="wrap")

    def smooth_motion(self, angle_deg: ArrayLike) -> Motion:
        return Motion(*map(np.asarray, self._spline(angle_deg)))

    def motion(self, angle_deg: ArrayLike) -> Motion:
        """Lift passes through every reading, so the master itself shows no error."""
        smooth, at_deg = self.smooth_motion(angle_deg), np.asarray(angle_deg, dtype=np.float64) % 360.0
        # The noise is joined by straight lines: a spline would swing wide of two readings close together.
        return replace(smooth, lift=smooth.lift + np.interp(at_deg, *self._noise))

    def doubt_mm(self, angle_deg: FloatArray) -> FloatArray:
        """How far the true cam may lie from `motion`: nothing at a reading, and most half way to the next."""
        turn = self.turn
        before = np.searchsorted(turn.angle_deg, angle_deg, side="right") - 1
        along = (angle_deg - turn.angle_deg[before]) % 360.0 / turn.spacing_deg[before]
        return np.asarray(self._doubt_half_way_mm[before] * np.sqrt(np.abs(np.sin(np.pi * along))))

    @cached_property
    def _doubt_half_way_mm(self) -> FloatArray:
        """After each reading. The rival to our curve is the polynomial that the smoother side continues.

        It is exact up to a corner on a reading. A corner between two readings shows in its last term.
        """
        turn, count = self.turn, self.turn.angle_deg.size
        lift_mm, half_deg = turn.lift_mm - turn.lift_mm.min(), turn.spacing_deg / 2
        least_term_mm, rival_mm = np.full(count, np.inf), np.zeros(count)
        for side in (1, -1):
            # Newton's form, from the far end of each interval back through the readings behind it.
            turns, at = np.divmod(
                np.arange(count) + (side > 0) - side * np.arange(_HIGHEST_DEGREE + 1)[:, None], count
            )
            from_middle_deg = turn.angle_deg[at] + 360.0 * turns - turn.angle_deg - half_deg
            divided, curve_mm = lift_mm[at], lift_mm[at[0]]
            for degree in range(1, _HIGHEST_DEGREE + 1):
                divided = np.diff(divided, axis=0) / (from_middle_deg[degree:] - from_middle_deg[:-degree])
                curve_mm = curve_mm + divided[0] * np.prod(-from_middle_deg[:degree], axis=0)
                # By how much the readings behind fail to foretell the one at the far end.
                term_mm = np.abs(
                    divided[0] * np.prod(from_middle_deg[0] - from_middle_deg[1 : degree + 1], axis=0)
                )
                better = (term_mm < least_term_mm) & (degree >= _LOWEST_DEGREE)
                least_term_mm, rival_mm = (
                    np.where(better, term_mm, least_term_mm),
                    np.where(better, curve_mm, rival_mm),
                )
        doubt_mm = np.abs(self.motion(turn.angle_deg + half_deg).lift - rival_mm) + least_term_mm / 2
        # Noise misleads the rival too, and has a line of its own in the budget.
        noise_mm = (self.estimate.noise or 0.0) if turn.step_deg <= FINE_STEP_DEG else 0.0
        return np.where(doubt_mm > _DOUBT_BY_CHANCE * noise_mm, doubt_mm, 0.0)


@dataclass(frozen=True, eq=False)
class MasterShaft:
    """A known good shaft. The other fields are those of `Master`."""

    traces: Workpiece
    file: str = ""
    unit: str | None = None
    angle: str | None = None
    same_rig: bool = False
    probe: Follower | None = None

    def read_by(self, probe: Follower) -> "MasterShaft":
        return replace(
            self, traces={name: _read_by(each, probe) for name, each in self.traces.items()}, probe=probe
        )

    @cached_property
    def masters(self) -> dict[str, Master]:
        masters = {}
        if len(set(map(name_key, self.traces))) < len(self.traces):
            raise InputError(
                "two of the master's names differ only in case, punctuation or unit. Rename one."
            )
        for name, trace in self.traces.items():
            if not len(trace):
                raise InputError(f'the master has no readings of "{name}". Measure the good shaft again.')
            try:
                masters[name] = Master(trace, self.file, name, self.unit, self.angle, self.same_rig)
            except InputError as error:
                raise InputError(f'in "{name}", {error}') from error
        if worn := [name for name in round_names(self.traces) if role_of(name)]:
            raise InputError(f'the master\'s lobe "{worn[0]}" is worn flat, or was missed. Use a good shaft.')
        return masters

    @cached_property
    def doubts(self) -> list[str]:
        """Signs that it is no good shaft."""
        lift_mm = {
            without_unit(name): float(np.ptp(master.turn.lift_mm)) for name, master in self.masters.items()
        }
        doubts = []
        for valve in VALVES:
            names = sorted(
                (name for name in lift_mm if (role := role_of(name)) and role.valve == valve),
                key=lambda name: lift_mm[name],
            )
            if names and (share := 1 - lift_mm[names[0]] / (lift_mm[names[-1]] or 1.0)) > _UNLIKE_SHARE:
                doubts.append(
                    f"In the master, {names[0]} lifts {100 * share:.0f} % less than {names[-1]}, as if worn."
                )
        return doubts

    def checked(self) -> "MasterShaft":
        """Raises InputError now, and not when it is first used, if a lobe cannot be a master."""
        assert self.masters
        return self


def _read_by(trace: Trace, probe: Follower) -> Trace:
    if trace.info.probe and not trace.info.probe.reads_like(probe):
        raise InputError("the master's own file names another probe. Remove the probe key.")
    return trace.with_info(probe=probe)

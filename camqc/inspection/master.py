"""A nominal taken from a lift table or from a known good cam."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.inspection.curves import derive_stations
from camqc.inspection.trace import Trace
from camqc.inspection.turn import Turn, fold
from camqc.kinematics.motion import Estimate, Motion
from camqc.kinematics.spline import PeriodicSpline


@dataclass(frozen=True)
class Master:
    """`file`, `lobe`, `unit` and `angle` say how the part file names and reads the table."""

    trace: Trace
    file: str = ""
    lobe: str | None = None
    unit: str | None = None
    angle: str | None = None

    def __post_init__(self) -> None:
        if gaps := self.turn.gaps:
            raise InputError(
                f"the master has no readings between {gaps[0].start_deg:g}° and {gaps[0].end_deg:g}°. "
                "Use a table that covers the whole turn."
            )
        if not (self.trace.info.complete or self.trace.info.filled_deg):
            raise InputError("the master's readings are marked incomplete. Measure the good cam again.")

    @cached_property
    def turn(self) -> Turn:
        return fold(self.trace)

    @cached_property
    def estimate(self) -> Estimate:
        # Raw derivatives of a measured master are mostly noise, and would inflate every percentage limit.
        return derive_stations(self.turn.angle_deg, self.turn.lift_mm - self.turn.lift_mm.min())

    @cached_property
    def _splines(self) -> tuple[PeriodicSpline, ...]:
        smooth = self.estimate
        curves = (smooth.lift, smooth.velocity, smooth.acceleration, smooth.jerk)
        return tuple(PeriodicSpline(self.turn.angle_deg, curve) for curve in curves)

    @cached_property
    def _lift_as_read(self) -> PeriodicSpline:
        return PeriodicSpline(self.turn.angle_deg, self.turn.lift_mm - self.turn.lift_mm.min())

    def smooth_motion(self, angle_deg: ArrayLike) -> Motion:
        return Motion(*(spline(angle_deg) for spline in self._splines))

    def motion(self, angle_deg: ArrayLike) -> Motion:
        """Lift passes through every reading, so the master itself shows no error."""
        return replace(self.smooth_motion(angle_deg), lift=np.asarray(self._lift_as_read(angle_deg)))

"""A nominal taken from a lift table or from a known good cam."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.motion import Estimate, FloatArray, Motion
from camqc.kinematics.spline import PeriodicSpline
from camqc.readings.derivatives import derive_stations
from camqc.readings.trace import Trace
from camqc.readings.turn import Turn, fold

_ROUGH_BY_CHANCE = 90.0  # times the noise: three standard deviations of a sixth difference


@dataclass(frozen=True)
class Master:
    """`file`, `lobe`, `unit` and `angle` say how the part file names and reads the table."""

    trace: Trace
    file: str = ""
    lobe: str | None = None
    unit: str | None = None
    angle: str | None = None
    same_rig: bool = False  # taken on the rig that takes the cams, though its file does not say so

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

    def smooth_motion(self, angle_deg: ArrayLike) -> Motion:
        return Motion(*(spline(angle_deg) for spline in self._splines))

    def motion(self, angle_deg: ArrayLike) -> Motion:
        """Lift passes through every reading, so the master itself shows no error."""
        smooth, turn = self.smooth_motion(angle_deg), self.turn
        # The noise is joined by straight lines: a spline would swing wide of two readings close together.
        noise_mm = turn.lift_mm - turn.lift_mm.min() - self.estimate.lift
        at_deg = np.asarray(angle_deg, dtype=np.float64)
        return replace(smooth, lift=smooth.lift + np.interp(at_deg, turn.angle_deg, noise_mm, period=360.0))

    def doubt_mm(self, angle_deg: FloatArray) -> FloatArray:
        """How far a good cam may lie from `motion`: nothing at a reading, and most half way to the next."""
        turn = self.turn
        # Sixth differences are what a smooth curve cannot follow: a corner, a speck, too wide a step.
        rough_mm = turn.lift_mm
        for _ in range(3):
            slope = (np.roll(rough_mm, -1) - rough_mm) / turn.spacing_deg
            rough_mm = (slope - np.roll(slope, 1)) * np.minimum(
                turn.spacing_deg, np.roll(turn.spacing_deg, 1)
            )
        rough_mm = np.maximum(np.abs(rough_mm), np.abs(np.roll(rough_mm, -1)))
        bound_mm = np.where(rough_mm > _ROUGH_BY_CHANCE * (self.estimate.noise or 0.0), rough_mm / 4, 0.0)
        before = np.searchsorted(turn.angle_deg, angle_deg, side="right") - 1
        along = (angle_deg - turn.angle_deg[before]) % 360.0 / turn.spacing_deg[before]
        return np.asarray(bound_mm[before] * np.sqrt(np.abs(np.sin(np.pi * along))))

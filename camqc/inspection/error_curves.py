"""The deviation from nominal as each check sees it: lift, its change, velocity, acceleration, orders."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camqc.inspection.comparison import Comparison
from camqc.inspection.decision import Uncertainty, expand
from camqc.inspection.result import Spectrum
from camqc.kinematics.lowpass import filtered_derivative, filtered_variance, greatest_gain
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import CheckKind

STATIONS_PER_WAVE = 4  # at the cut-off; the filter then passes 0.4 % of the finest wave the step can show
_USUAL_CUTOFF_UPR = 30
_MOST_GRID_POINTS = 2_000_000


@dataclass(frozen=True, eq=False)
class ErrorCurve:
    angle_deg: FloatArray
    error: FloatArray
    uncertainty: Uncertainty


def supported_cutoff_upr(step_deg: float) -> float:
    return 360 / step_deg / STATIONS_PER_WAVE * 1.02  # an encoder seldom gives the step exactly


class ErrorCurves:
    """Resamples the deviation to equal steps once, for every check that filters or transforms it."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        turn, part, angle_deg = comparison.turn, comparison.part, comparison.angle_deg
        usual_upr = max(1, min(_USUAL_CUTOFF_UPR, math.floor(supported_cutoff_upr(turn.widest_step_deg))))
        self.cutoff_upr = float(part.tolerance.cutoff_upr or usual_upr)

        count = min(max(angle_deg.size, round(360 / turn.step_deg)), _MOST_GRID_POINTS)
        count = count if turn.gaps or turn.widest_step_deg > turn.step_deg else angle_deg.size
        self._step_deg = 360 / count
        self._grid_deg: FloatArray = (
            np.linspace(0.0, 360.0, count, endpoint=False) + angle_deg[0] % self._step_deg
        )
        self._deviation_mm = self._on_grid(comparison.deviation_mm)
        self._variance = self._on_grid(comparison.random_variance) + comparison.master_variance
        # A reading that stands for several grid points moves them all together, so it counts for more.
        spacing_deg = np.diff(angle_deg, append=angle_deg[0] + 360.0)
        share = (spacing_deg + np.roll(spacing_deg, 1)) / 2 / self._step_deg
        master_share = part.master.turn.step_deg / self._step_deg if part.master else 0.0
        self._weighted_variance = (
            self._on_grid(comparison.random_variance * np.maximum(share, 1.0))
            + comparison.master_variance * master_share
        )

    def by_kind(self) -> dict[CheckKind, ErrorCurve]:
        return {
            CheckKind.LIFT: self._lift(),
            CheckKind.LIFT_CHANGE: self._lift_change(),
            CheckKind.VELOCITY: self.filtered(1),
            CheckKind.ACCELERATION: self.filtered(2),
        }

    def filtered(self, order: int) -> ErrorCurve:
        """Lift error (order 0), or a derivative of it per radian, through the stated filter."""
        comparison = self._comparison
        nominal = comparison.nominal
        if order == 0:
            common = self._on_grid(comparison.common_variance)
        else:
            next_derivative = np.radians(nominal.acceleration if order == 1 else nominal.jerk)
            common = self._on_grid(comparison.phase_variance_deg2 * next_derivative**2)
        return self._curve(
            self._grid_deg,
            filtered_derivative(self._deviation_mm, order, self.cutoff_upr),
            filtered_variance(self._weighted_variance, order, self.cutoff_upr),
            common,
            # Filtered noise has about this many separate peaks, however fine the step.
            places=min(self._grid_deg.size, math.ceil(8 * self.cutoff_upr)),
            stairs=comparison.noise.stairs_mm * greatest_gain(order, self.cutoff_upr),
        )

    @cached_property
    def spectrum(self) -> Spectrum:
        count = self._grid_deg.size
        amplitude_mm = np.abs(np.fft.rfft(self._deviation_mm)) * 2 / count
        if count % 2 == 0:
            amplitude_mm[-1] /= 2
        return Spectrum(np.arange(1.0, amplitude_mm.size), amplitude_mm[1:])

    @property
    def order_variance(self) -> float:
        """Of one order's amplitude."""
        return 2 * float(self._weighted_variance.mean()) / self._grid_deg.size

    def _lift(self) -> ErrorCurve:
        comparison = self._comparison
        variance = comparison.random_variance + comparison.master_variance
        return self._curve(
            comparison.angle_deg, comparison.deviation_mm, variance, comparison.common_variance
        )

    def _lift_change(self) -> ErrorCurve:
        """Across one degree, or one step where that is wider."""
        width_deg = max(1.0, self._step_deg)
        later_deg = self._grid_deg + width_deg
        later_mm, later_variance = (
            np.interp(later_deg, self._grid_deg, each, period=360.0)
            for each in (self._deviation_mm, self._variance)
        )
        middle_deg = (self._grid_deg + width_deg / 2) % 360.0
        rising = np.argsort(middle_deg)
        change = (later_mm - self._deviation_mm) / width_deg
        variance = (later_variance + self._variance) / width_deg**2
        return self._curve(middle_deg[rising], change[rising], variance[rising], 0.0)

    def _curve(
        self,
        angle_deg: FloatArray,
        error: FloatArray,
        random_variance: FloatArray,
        common_variance: FloatArray | float,
        places: int | None = None,
        stairs: float = 0.0,
    ) -> ErrorCurve:
        rule, freedom = self._comparison.part.tolerance.rule, self._comparison.noise.freedom
        uncertainty = expand(rule, random_variance, common_variance, freedom, places or error.size, stairs)
        return ErrorCurve(angle_deg, error, uncertainty)

    def _on_grid(self, values: FloatArray) -> FloatArray:
        return np.interp(self._grid_deg, self._comparison.angle_deg, values, period=360.0)

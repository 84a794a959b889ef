"""The deviation from nominal and its U, as each check sees them: lift, its change, derivatives, orders."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camqc.inspection.budget.budget import Budget, Effect, Fitted
from camqc.inspection.decision import Uncertainty
from camqc.inspection.result import Spectrum
from camqc.kinematics.lowpass import Filter, colouring, through, variance_through
from camqc.kinematics.motion import ComplexArray, FloatArray
from camqc.parts.reference import GRID_DEG
from camqc.parts.tolerance import CheckKind
from camqc.readings.turn import STEP_SLACK

USUAL_CUTOFF_UPR = 30
_MOST_GRID_POINTS = 200_000


@dataclass(frozen=True, eq=False)
class ErrorCurve:
    angle_deg: FloatArray
    error: FloatArray
    uncertainty: Uncertainty


def supported_cutoff_upr(step_deg: float, kind: Filter = Filter.BUTTERWORTH) -> float:
    return 360 / step_deg / kind.stations_per_wave * STEP_SLACK


class ErrorCurves:
    """Resamples the deviation to equal steps once, for every check that filters or transforms it."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.comparison = comparison = budget.comparison
        turn, tolerance, angle_deg = comparison.turn, comparison.part.tolerance, comparison.angle_deg
        self.supported_upr = supported_cutoff_upr(turn.widest_step_deg, tolerance.filter)
        self.cutoff_upr = float(
            tolerance.cutoff_upr or max(1, min(USUAL_CUTOFF_UPR, math.floor(self.supported_upr)))
        )

        count, first_deg = angle_deg.size, angle_deg[0]
        spacing_deg = np.diff(angle_deg, append=angle_deg[0] + 360.0)
        if turn.variance_share is not None:
            # Lines drawn between the first look's stations would blunt a wave.
            count, first_deg = round(360 / turn.step_deg), angle_deg[spacing_deg.argmax()]
        elif turn.gaps or turn.widest_step_deg > turn.step_deg:
            count = max(count, min(round(360 / turn.step_deg), _MOST_GRID_POINTS))
        self._step_deg = 360 / count
        self._grid_deg: FloatArray = (
            np.linspace(0.0, 360.0, count, endpoint=False) + first_deg % self._step_deg
        )
        self._before = np.searchsorted(angle_deg, self._grid_deg + 1e-9) - 1
        self._along = ((self._grid_deg - angle_deg[self._before] + 1e-9) % 360.0 - 1e-9) / np.maximum(
            spacing_deg[self._before], 1e-9
        )
        self._deviation_mm = self._on_grid(comparison.deviation_mm)
        # A reading that stands for several grid points moves them all together, so it counts for more.
        self._share = np.maximum((spacing_deg + np.roll(spacing_deg, 1)) / 2 / self._step_deg, 1.0)

    @cached_property
    def by_kind(self) -> dict[CheckKind, ErrorCurve]:
        return {
            CheckKind.LIFT: self._lift(),
            CheckKind.LIFT_CHANGE: self._lift_change(),
            CheckKind.VELOCITY: self.filtered(1),
            CheckKind.ACCELERATION: self.filtered(2),
        }

    def filtered(self, order: int, cutoff_upr: float | None = None, kind: Filter | None = None) -> ErrorCurve:
        """Lift error (order 0), or a derivative of it per radian, through the part's filter or another."""
        count, cutoff_upr = self._grid_deg.size, cutoff_upr or self.cutoff_upr
        response = (kind or self.comparison.part.tolerance.filter).response(count, order, cutoff_upr)
        # Filtered noise has about this many separate peaks, however fine the step.
        chances = min(count, math.ceil(8 * cutoff_upr))
        return self._through(self._grid_deg, response, chances, float(np.abs(response).max()))

    @cached_property
    def smooth_lift_mm(self) -> FloatArray:
        """On `GRID_DEG`. Only the deviation is filtered, so the lobe itself is not blunted."""
        error_mm = through(
            self._deviation_mm, Filter.GAUSSIAN.response(self._grid_deg.size, 0, USUAL_CUTOFF_UPR)
        )
        nominal_mm = self.comparison.reference.motion.lift
        return np.asarray(nominal_mm + np.interp(GRID_DEG, self._grid_deg, error_mm, period=360.0))

    @cached_property
    def spectrum(self) -> Spectrum:
        amplitude_mm = self._amplitudes(self._deviation_mm)
        return Spectrum(np.arange(1.0, amplitude_mm.size + 1), amplitude_mm)

    def orders_mm(self, count: int) -> ComplexArray:
        """The deviation's Fourier coefficients from order 0, about 0°. Those beyond the step are zero."""
        size = self._grid_deg.size
        orders = np.fft.rfft(self._deviation_mm) / size
        orders[-1] /= 1 if size % 2 else 2
        orders *= np.exp(-1j * np.arange(orders.size) * math.radians(self._grid_deg[0]))
        return np.pad(orders, (0, max(0, count - orders.size)))[:count]

    def spectrum_uncertainty(self, chances: int) -> Uncertainty:
        count, order_upr = self._grid_deg.size, self.spectrum.order_upr

        def effect(line: Fitted) -> Effect:
            common = (self._amplitudes(self._on_grid(line.shapes_mm)) ** 2).sum(axis=0)
            variance = 2 / count * self._variance_on_grid(line).mean() * self._colouring(line)[1:] ** 2
            jump_mm = line.source.jump_mm / (math.pi * order_upr)
            return Effect(common + (jump_mm / 2) ** 2, variance, chances, line.source.stairs_mm)

        return self.budget.uncertainty(order_upr.size, effect)

    def _lift(self) -> ErrorCurve:
        comparison, count = self.comparison, self.comparison.angle_deg.size

        def effect(line: Fitted) -> Effect:
            alike_deg = line.source.alike_deg
            chances = min(count, math.ceil(6 * 360 / alike_deg)) if alike_deg else count
            variance = 0.0 if line.variance is None else line.variance
            return Effect((line.shapes_mm**2).sum(axis=0), variance, chances, jump=line.source.jump_mm)

        return ErrorCurve(
            comparison.angle_deg, comparison.deviation_mm, self.budget.uncertainty(count, effect)
        )

    def _lift_change(self) -> ErrorCurve:
        """Across one degree, or one step where that is wider."""
        count, width_deg = self._grid_deg.size, max(1.0, self._step_deg)
        steps, part_step = divmod(width_deg / self._step_deg + 1e-9, 1.0)
        turned = 2j * np.pi * np.arange(count // 2 + 1) / count
        response = (np.exp(steps * turned) * (1 - part_step + part_step * np.exp(turned)) - 1) / width_deg
        curve = self._through((self._grid_deg + width_deg / 2) % 360.0, response, count, 0.0)
        rising = np.argsort(curve.angle_deg)
        return ErrorCurve(curve.angle_deg[rising], curve.error[rising], curve.uncertainty.at(rising))

    def _through(
        self, angle_deg: FloatArray, response: np.ndarray, chances: int, wave_gain: float
    ) -> ErrorCurve:
        count = angle_deg.size

        def effect(line: Fitted) -> Effect:
            source = line.source
            common = (through(self._on_grid(line.shapes_mm), response) ** 2).sum(axis=0)
            variance = (
                0.0
                if line.variance is None
                else variance_through(self._variance_on_grid(line), response * self._colouring(line))
            )
            jump = source.jump_mm and float(
                np.ptp(through(np.arange(count) * source.jump_mm / count, response))
            )
            return Effect(common, variance, chances, source.stairs_mm * wave_gain, jump)

        return ErrorCurve(
            angle_deg, through(self._deviation_mm, response), self.budget.uncertainty(count, effect)
        )

    def _variance_on_grid(self, line: Fitted) -> FloatArray:
        if line.variance is None:
            return np.zeros_like(self._grid_deg)
        return self._on_grid(line.variance * (1.0 if line.source.alike_deg > self._step_deg else self._share))

    def _colouring(self, line: Fitted) -> np.ndarray:
        return colouring(self._grid_deg.size, line.source.alike_deg / self._step_deg)

    def _amplitudes(self, on_grid: FloatArray) -> FloatArray:
        """From order 1."""
        count = self._grid_deg.size
        amplitude = np.abs(np.fft.rfft(on_grid))[..., 1:] * 2 / count
        amplitude[..., -1] /= 1 if count % 2 else 2
        return np.asarray(amplitude)

    def _on_grid(self, values: FloatArray) -> FloatArray:
        before, after = (values.take(self._before + by, axis=-1, mode="wrap") for by in (0, 1))
        return np.asarray(before + self._along * (after - before))

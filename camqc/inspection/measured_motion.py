"""This cam's motion, finely and with its doubt: the nominal plus the filtered error."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from camqc.analysis.drive import Drive, Drives, drive_of_rows, nominal_doubt, nominal_motion_rows
from camqc.inspection.decision import Uncertainty
from camqc.inspection.error_curves import ErrorCurves
from camqc.kinematics.motion import ComplexArray, FloatArray
from camqc.parts.reference import GRID_DEG
from camqc.parts.tolerance import Rule

_ORDER_UPR = np.arange(GRID_DEG.size // 2 + 1, dtype=np.float64)
# Times U. One false wave of a high order would halve the speed, so 95 % is far too little.
BEYOND_CHANCE = 1.3
_LEAST_WAVE_MM = 1e-4
_MASTERS_CURVE = ("Master's curve", "Measure the master over several turns, or use the cam's design table.")


def with_every_doubt(curves: ErrorCurves) -> ErrorCurves:
    """Simple acceptance takes U as zero, but noise must still be told from waviness."""
    comparison = curves.comparison
    if (tolerance := comparison.part.tolerance).rule is Rule.GUARDED:
        return curves
    part = replace(comparison.part, tolerance=replace(tolerance, rule=Rule.GUARDED))
    return ErrorCurves(replace(curves.budget, comparison=replace(comparison, part=part)))


def _with_derivatives(orders: ComplexArray) -> FloatArray:
    return np.fft.irfft([orders * (1j * _ORDER_UPR) ** order for order in range(3)])


class MeasuredMotion:
    """On GRID_DEG, in the terms of the part's nominal."""

    def __init__(self, curves: ErrorCurves, cutoff_upr: float) -> None:
        self.curves, self.cutoff_upr = curves, cutoff_upr
        self.part = curves.comparison.part
        self._nominal = nominal_motion_rows(self.part)
        self._passed = self.part.tolerance.filter.transmission(_ORDER_UPR, cutoff_upr)
        self._error = curves.orders_mm(_ORDER_UPR.size) * GRID_DEG.size
        if self.part.is_sketch:  # its curve came from these readings, and has their noise
            self._nominal = _with_derivatives(np.fft.rfft(self._nominal[0]) * self._passed)

    @cached_property
    def uncertainties(self) -> tuple[Uncertainty, ...]:
        """Of lift, velocity and acceleration."""
        found = [self.curves.filtered(order, self.cutoff_upr) for order in range(3)]
        angle_deg = found[0].angle_deg
        nearest = np.rint((GRID_DEG - angle_deg[0]) * angle_deg.size / 360).astype(np.intp) % angle_deg.size
        of_error = [each.uncertainty.at(nearest) for each in found]
        if (doubt := nominal_doubt(self.part)) is None:
            return tuple(of_error)
        # A check of the error needs no derivative of the master, but this sum does.
        return tuple(
            Uncertainty(
                (*own.sources, _MASTERS_CURVE),
                np.vstack([own.to_pass_squares, square]),
                np.vstack([own.to_fail_squares, square]),
            )
            for own, square in zip(of_error, doubt**2, strict=True)
        )

    def drives(self, widened: float = 1.0) -> Drives:
        likely = self._rows(self._passed)
        return Drives(
            drive_of_rows(self.part, likely),
            self._either_side(likely, [each.to_pass for each in self.uncertainties]),
            self._either_side(likely, [widened * each.to_fail for each in self.uncertainties]),
        )

    @cached_property
    def shown_orders_upr(self) -> FloatArray:
        """Those that the filter weakens and that noise cannot have made, by falling acceleration."""
        order_upr, amplitude_mm = self.curves.spectrum.order_upr, self.curves.spectrum.amplitude_mm
        doubt_mm = self.curves.spectrum_uncertainty(5 * order_upr.size).to_fail
        is_shown = amplitude_mm > np.maximum(BEYOND_CHANCE * doubt_mm, _LEAST_WAVE_MM)
        hidden = (1 - self.part.tolerance.filter.transmission(order_upr, self.cutoff_upr)) * order_upr**2
        by_size = np.argsort(-hidden * amplitude_mm)
        return order_upr[by_size][is_shown[by_size]]

    def with_shown_orders(self) -> Drives:
        """Each at its full height."""
        likely = self._rows(np.where(np.isin(_ORDER_UPR, self.shown_orders_upr), 1.0, self._passed))
        return Drives(
            drive_of_rows(self.part, likely),
            self._either_side(likely, [each.to_pass for each in self.uncertainties]),
        )

    def less_filtered(self) -> Iterator["MeasuredMotion"]:
        """For waviness on one flank, which is of no one order."""
        wider_upr = {min(times * self.cutoff_upr, self.curves.supported_upr) for times in (2, 4)}
        return (MeasuredMotion(self.curves, upr) for upr in sorted(wider_upr) if upr > 1.1 * self.cutoff_upr)

    def _rows(self, share_passed: FloatArray) -> FloatArray:
        return self._nominal + _with_derivatives(self._error * share_passed)

    def _either_side(self, rows: FloatArray, reach: list[FloatArray]) -> tuple[Drive, Drive]:
        return drive_of_rows(self.part, rows - np.array(reach)), drive_of_rows(
            self.part, rows + np.array(reach)
        )

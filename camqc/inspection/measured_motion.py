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
_WAVES = ("Height of fine waves", "Measure several turns, or use a finer step.")


def with_every_doubt(curves: ErrorCurves) -> ErrorCurves:
    """Simple acceptance takes U as zero, but noise must still be told from waviness."""
    comparison = curves.comparison
    if (tolerance := comparison.part.tolerance).rule is Rule.GUARDED:
        return curves
    part = replace(comparison.part, tolerance=replace(tolerance, rule=Rule.GUARDED))
    return ErrorCurves(replace(curves.budget, comparison=replace(comparison, part=part)))


def _with_derivatives(orders: ComplexArray) -> FloatArray:
    return np.fft.irfft([orders * (1j * _ORDER_UPR) ** order for order in range(3)])


def _widened(own: Uncertainty, source: tuple[str, str], doubt: FloatArray) -> Uncertainty:
    to_pass, to_fail = (
        np.vstack([squares, doubt**2]) for squares in (own.to_pass_squares, own.to_fail_squares)
    )
    return Uncertainty((*own.sources, source), to_pass, to_fail)


class MeasuredMotion:
    """On GRID_DEG, in the terms of the part's nominal. `with_waves` keeps the shown orders at full height."""

    def __init__(self, curves: ErrorCurves, cutoff_upr: float, *, with_waves: bool) -> None:
        self.curves, self.cutoff_upr, self._with_waves = curves, cutoff_upr, with_waves
        self.part = curves.comparison.part
        self._passed = self.part.tolerance.filter.transmission(_ORDER_UPR, cutoff_upr)

    @cached_property
    def uncertainties(self) -> tuple[Uncertainty, ...]:
        """Of lift, velocity and acceleration."""
        found = [self.curves.filtered(order, self.cutoff_upr) for order in range(3)]
        angle_deg = found[0].angle_deg
        nearest = np.rint((GRID_DEG - angle_deg[0]) * angle_deg.size / 360).astype(np.intp) % angle_deg.size
        whole = [each.uncertainty.at(nearest) for each in found]
        # A check of the error needs no derivative of the master, but this sum does.
        for source, doubt in ((_MASTERS_CURVE, nominal_doubt(self.part)), (_WAVES, self._doubt_of_waves())):
            if doubt is not None:
                whole = [_widened(own, source, row) for own, row in zip(whole, doubt, strict=True)]
        return tuple(whole)

    def _doubt_of_waves(self) -> FloatArray | None:
        if not (self._with_waves and (orders := self.shown_orders_upr.astype(np.intp)).size):
            return None
        added_mm = self.curves.spectrum_uncertainty(1).to_pass[orders - 1] * (1 - self._passed[orders])
        return np.outer(
            [np.linalg.norm(added_mm * orders**order) for order in range(3)], np.ones(GRID_DEG.size)
        )

    def drives(self, widened: float = 1.0) -> Drives:
        likely = self._rows()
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

    @property
    def hides_waves(self) -> bool:
        return not self._with_waves and bool(self.shown_orders_upr.size)

    def with_shown_orders(self) -> Drives:
        return MeasuredMotion(self.curves, self.cutoff_upr, with_waves=True).drives()

    def less_filtered(self) -> Iterator["MeasuredMotion"]:
        """For waviness on one flank, which is of no one order."""
        wider_upr = {min(times * self.cutoff_upr, self.curves.supported_upr) for times in (2, 4)}
        return (
            MeasuredMotion(self.curves, upr, with_waves=self._with_waves)
            for upr in sorted(wider_upr)
            if upr > 1.1 * self.cutoff_upr
        )

    def _rows(self) -> FloatArray:
        nominal, passed = nominal_motion_rows(self.part), self._passed
        if self.part.is_sketch:  # its curve came from these readings, and has their noise
            nominal = _with_derivatives(np.fft.rfft(nominal[0]) * passed)
        if self._with_waves:
            passed = np.where(np.isin(_ORDER_UPR, self.shown_orders_upr), 1.0, passed)
        return nominal + _with_derivatives(self.curves.orders_mm(_ORDER_UPR.size) * GRID_DEG.size * passed)

    def _either_side(self, rows: FloatArray, reach: list[FloatArray]) -> tuple[Drive, Drive]:
        return drive_of_rows(self.part, rows - np.array(reach)), drive_of_rows(
            self.part, rows + np.array(reach)
        )

"""The plots of an inspection, in the reader's units."""

from functools import cached_property

import numpy as np

from camqc.inspection.result import Inspection, Outcome
from camqc.kinematics.motion import BoolArray, Estimate, FloatArray, Motion
from camqc.parts.tolerance import CheckKind
from camqc.readings.derivatives import derive_stations
from camqc.reports.pdf.chart import Band, Chart, Curve, Mark
from camqc.reports.surface import gap_follows
from camqc.units import DisplayUnits, Quantity

_THEORY_DEG = np.linspace(0.0, 360.0, 721)
_MOST_ORDERS = 180
_MOST_OFF_SCALE = 0.1


class InspectionCharts:
    def __init__(self, inspection: Inspection, units: DisplayUnits) -> None:
        self._inspection, self._units = inspection, units
        self._nominal = "Master" if inspection.part.master else "Theory"
        self._cuts = np.flatnonzero(gap_follows(inspection)) + 1

    def lift(self) -> Chart:
        scale = self._units.scale(Quantity.LENGTH)
        measured = Curve("Measured", "auto", *self._broken(self._inspection.lift_mm * scale), width=1.2)
        theory = Curve(self._nominal, "theory", _THEORY_DEG, self._theory.lift * scale, dashed=True)
        return Chart(self._title("Lift", Quantity.LENGTH), [measured, theory])

    def derivative(self, kind: CheckKind) -> Chart:
        """Velocity or acceleration."""
        scale = self._units.scale(kind.quantity)
        theory = getattr(self._theory, kind) * scale
        curves, wild = [], []
        for method, estimate in self._estimates.items():
            values = getattr(estimate, kind) * scale
            # Noise that fills the plot from top to bottom shows nothing, and hides the other curves.
            if method != "auto" and np.mean(np.abs(values) > 1.5 * np.abs(theory).max()) > _MOST_OFF_SCALE:
                wild.append(method)
            else:
                width = 1.1 if method == "auto" else 0.5
                curves.append(
                    Curve(method.capitalize(), method, *self._broken(values), width, sets_scale=False)
                )
        curves.append(Curve(self._nominal, "theory", _THEORY_DEG, theory, dashed=True))
        remark = f"{' and '.join(wild)}: off the scale" if wild else ""
        return Chart(self._title(kind.label, kind.quantity), curves, headroom=0.25, remark=remark)

    def error(self, kind: CheckKind) -> Chart:
        """The deviation as it was judged, with a ring on the worst point of each check that did not pass."""
        deviation, scale = self._inspection.deviations[kind], self._units.scale(kind.quantity)
        order = np.argsort(deviation.angle_deg)
        angle, error = deviation.angle_deg[order], deviation.error[order] * scale
        error = np.where(self._in_gap(angle), np.nan, error)  # a filter's grid runs on through gaps
        outside = deviation.outside[order]
        beyond = np.where(outside | np.roll(outside, 1) | np.roll(outside, -1), error, np.nan)
        lower, upper = deviation.lower[order] * scale, deviation.upper[order] * scale
        if np.array_equal(angle, self._inspection.angle_deg):
            error, beyond, lower, upper = (self._broken(each)[1] for each in (error, beyond, lower, upper))
            angle = self._broken(angle)[0]
        marks = [
            Mark(check.angle_deg, check.error * scale, check.outcome)
            for check in self._inspection.checks
            if check.kind is kind and check.outcome is not Outcome.PASS and check.angle_deg is not None
        ]
        filtered = kind in (CheckKind.VELOCITY, CheckKind.ACCELERATION)
        name = f"{kind.label} error" + (f" at {self._inspection.cutoff_upr:g} UPR" if filtered else "")
        curves = [Curve("Error", "error", angle, error), Curve("Outside", "fail", angle, beyond, width=1.0)]
        return Chart(self._title(name, kind.quantity), curves, Band(angle, lower, upper), marks)

    def waviness(self) -> Chart:
        spectrum, tolerance = self._inspection.spectrum, self._inspection.part.tolerance
        scale = self._units.scale(Quantity.LENGTH)
        checks = [check for check in self._inspection.checks if check.order_upr is not None]
        last = max([_MOST_ORDERS, *(1.1 * (check.order_upr or 0) for check in checks)])
        shown = spectrum.order_upr <= last
        orders, heights = spectrum.order_upr[shown], spectrum.amplitude_mm[shown] * scale
        end = float(orders.max(initial=1.0)) + 1
        bars = np.column_stack([np.zeros_like(heights), heights, np.full_like(heights, np.nan)]).ravel()
        band = None
        if limit := tolerance.waviness_mm:
            span = np.array([min(tolerance.waviness_from_upr - 0.5, end), end])
            band = Band(span, np.zeros(2), np.full(2, limit.upper * scale))
        marks = [
            Mark(check.order_upr or 0, check.error * scale, check.outcome)
            for check in checks
            if check.outcome is not Outcome.PASS
        ]
        title = self._title("Waviness: amplitude of the lift error at each order", Quantity.LENGTH)
        return Chart(title, [Curve("", "error", np.repeat(orders, 3), bars, 1.2)], band, marks, end, "UPR")

    @cached_property
    def _theory(self) -> Motion:
        return self._inspection.part.motion(_THEORY_DEG)

    @cached_property
    def _estimates(self) -> dict[str, Estimate]:
        angle_deg, lift_mm = self._inspection.angle_deg, self._inspection.lift_mm
        return {method: derive_stations(angle_deg, lift_mm, method) for method in ("raw", "adjusted", "auto")}

    def _broken(self, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Angles and values at the stations, with a break wherever readings are missing."""
        return np.insert(self._inspection.angle_deg, self._cuts, np.nan), np.insert(
            values, self._cuts, np.nan
        )

    def _in_gap(self, angle_deg: FloatArray) -> BoolArray:
        stations_deg = self._inspection.angle_deg
        before = (np.searchsorted(stations_deg, angle_deg + 1e-6) - 1) % stations_deg.size
        return np.isin(before + 1, self._cuts) & (np.abs(angle_deg - stations_deg[before]) > 1e-6)

    def _title(self, name: str, quantity: Quantity) -> str:
        per_second = self._units.per == "s" and quantity in (Quantity.VELOCITY, Quantity.ACCELERATION)
        speed = f" at {self._units.speed_rpm:g} rpm" if per_second else ""
        return f"{name}, {self._units.symbol(quantity)}{speed}"

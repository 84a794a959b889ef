"""The plots of a cam: its motion, its errors and its waviness."""

from dataclasses import replace

import numpy as np

from camqc.analysis.lobe_figures import timing_on_grid
from camqc.inspection.result import Check, Inspection, Outcome
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.curves import THEORY_DEG, Curves
from camqc.reports.figures.figure import Band, Curve, Figure, Mark
from camqc.reports.wording import error_number
from camqc.units import DisplayUnits, Quantity

MOTIONS = {
    "lift": Quantity.LENGTH,
    "velocity": Quantity.VELOCITY,
    "acceleration": Quantity.ACCELERATION,
    "jerk": Quantity.JERK,
}
_FILTERED = (CheckKind.VELOCITY, CheckKind.ACCELERATION)
_FEWEST_ORDERS_SHOWN = 180


def motion_figure(curves: Curves, name: str, units: DisplayUnits) -> Figure:
    """One of MOTIONS by each method, against the theory and inside its limits."""
    scale = units.scale(MOTIONS[name])
    theory = getattr(curves.theory, name) * scale if curves.theory else np.zeros(THEORY_DEG.size)
    x, along = curves.line(curves.angle_deg)
    # A lobe that is too tall must show, but during a turn the scale must hold still.
    may_outgrow = not theory.any() or (name == "lift" and curves.trace is not None)
    lines, uncertainty = [], None
    for method, estimate in curves.estimates.items():
        y, is_auto = along(getattr(estimate, name)) * scale, method == "auto"
        sets_scale = is_auto and may_outgrow
        lines.append(Curve(method.capitalize(), method, x, y, 1.1 if is_auto else 0.5, sets_scale=sets_scale))
        if estimate.band:
            half = along(getattr(estimate.band, name)) * scale
            uncertainty = Band(method.capitalize(), method, x, y - half, y + half)
    if curves.part and curves.is_card:
        lines += [_card_levels(curves.part, scale)] if name == "lift" else []
    elif curves.part:
        lines.append(Curve("Master" if curves.part.master else "Theory", "theory", THEORY_DEG, theory))
    title = "Reading" if name == "lift" and curves.part and curves.part.is_round else name.capitalize()
    figure = _figure(title, MOTIONS[name], units, _limits(curves, name, scale, theory))
    figure = replace(figure, curves=lines, uncertainty=uncertainty)
    # An error of lift is too small to see here.
    if curves.inspection is None or curves.is_card or name not in _FILTERED:
        return figure
    judged = error_figure(curves, CheckKind(name), units)
    assert judged.outside is not None
    return replace(
        figure,
        outside=replace(judged.outside, y=judged.outside.y + np.interp(judged.outside.x, THEORY_DEG, theory)),
        marks=[replace(each, y=each.y + np.interp(each.x, THEORY_DEG, theory)) for each in judged.marks],
    )


def error_figure(curves: Curves, kind: CheckKind, units: DisplayUnits) -> Figure:
    """The deviation as it was judged. Until there is a verdict, only that of lift is known."""
    inspection, scale = curves.inspection, units.scale(kind.quantity)
    # A card has no curve to be in error against.
    title, label = ("about its own smoothed curve", "Residual") if curves.is_card else ("error", "Error")
    is_runout = kind is CheckKind.LIFT and curves.part and curves.part.is_round
    figure = _figure(
        "Runout" if is_runout else f"{kind.label} {title}", kind.quantity, units, _limits(curves, kind, scale)
    )
    if inspection is None:
        x, along = curves.line(curves.angle_deg)
        known = [] if curves.lift_error_mm is None else [along(curves.lift_error_mm) * scale]
        return replace(figure, curves=[Curve("Error", "error", x, y) for y in known])
    deviation = inspection.deviations[kind]
    rising = np.argsort(deviation.angle_deg)
    x, along = curves.line(deviation.angle_deg[rising])
    beyond = np.where(deviation.outside, deviation.error, np.nan)
    error, half, beyond = (
        along(each[rising]) * scale for each in (deviation.error, deviation.uncertainty, beyond)
    )
    return replace(
        figure,
        name=figure.name + f" at {inspection.cutoff_upr:g} UPR" * (kind in _FILTERED),
        curves=[Curve(label, "error", x, error)],
        uncertainty=Band("Uncertainty, 95 %", "error", x, error - half, error + half),
        outside=Curve("Out of limit", "fail", x, beyond),
        marks=_marks([check for check in inspection.checks if check.kind is kind], units),
    )


def waviness_figure(inspection: Inspection, units: DisplayUnits) -> Figure:
    tolerance, scale = inspection.part.tolerance, units.scale(Quantity.LENGTH)
    order, height = inspection.spectrum.order_upr, inspection.spectrum.amplitude_mm * scale
    wavy = order >= tolerance.waviness_from_upr
    worst = order[np.argmax(height * wavy)]
    end = float(order[order <= max(_FEWEST_ORDERS_SHOWN, 1.1 * worst)].max()) + 1
    limits = None
    if limit := tolerance.waviness_mm:
        span = np.array([min(tolerance.waviness_from_upr - 0.5, end), order[-1] + 1])
        limits = Band("Tolerance", "pass", span, np.zeros(2), np.full(2, limit.upper * scale))
    return replace(
        _figure("Waviness: amplitude of the lift error at each order", Quantity.LENGTH, units, limits),
        curves=[
            Curve(label, role, order[chosen], height[chosen], 1.2, bars=True)
            for label, role, chosen in (("Form", "muted", ~wavy), ("Waviness", "error", wavy))
        ],
        marks=_marks([check for check in inspection.checks if check.kind is CheckKind.WAVINESS], units),
        x_end=end,
        x_unit="UPR",
    )


def _card_levels(sketch: Part, scale: float) -> Curve:
    """The checking height up to where the lobe should cross it, and between those the card's lift."""
    lift_mm, height_mm = reference_for(sketch).motion.lift, sketch.height_mm or 0.0
    timing = timing_on_grid(lift_mm, height_mm)
    opens, closes = (timing.opening_deg, timing.closing_deg) if timing else (90.0, 270.0)
    x = np.array([0.0, opens, opens, opens, closes, closes, closes, 360.0])
    low, top = [height_mm] * 2, [lift_mm.max()] * 2
    return Curve(
        "Card's lift, checking height", "theory", x, np.array([*low, np.nan, *top, np.nan, *low]) * scale
    )


def _limits(curves: Curves, kind: str, scale: float, theory: FloatArray | None = None) -> Band | None:
    if kind not in curves.limits:
        return None
    angle_deg, lower, upper = curves.limits[kind]
    middle = 0.0 if theory is None else np.interp(angle_deg, THEORY_DEG, theory)
    return Band("Tolerance", "pass", angle_deg, middle + lower * scale, middle + upper * scale)


def _marks(checks: list[Check], units: DisplayUnits) -> list[Mark]:
    """The largest error first."""
    marks = []
    for check in sorted(checks, key=lambda check: -abs(check.error)):
        if check.outcome is not Outcome.PASS and (x := check.order_upr or check.angle_deg) is not None:
            text = f"{error_number(check, units)} at {check.place_text}"
            marks.append(Mark(x, check.error * units.scale(check.kind.quantity), check.outcome, text))
    return marks


def _figure(name: str, quantity: Quantity, units: DisplayUnits, limits: Band | None) -> Figure:
    unit = units.symbol(quantity)
    unit += f" at {units.speed_rpm:g} rpm" * ("/s" in unit)
    return Figure(name, unit, [], limits=limits, decimals=units.decimals(quantity))

"""An inspection in words, the same in the window, the terminal and the report."""

import math
from collections import defaultdict
from collections.abc import Iterable

from camqc.analysis.shape import cam_shape
from camqc.inspection.result import Check, Inspection
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind
from camqc.readings.accuracy import Accuracy
from camqc.readings.trace import TraceInfo
from camqc.reports.check_values import Values
from camqc.reports.nominal import nominal_text, swing_text
from camqc.units import DisplayUnits, Quantity

_FINE_STEP_DEG = 1.05


def error_number(check: Check, units: DisplayUnits) -> str:
    return units.number(check.error, check.kind.quantity, signed=not check.limit.one_sided)


def value_numbers(check: Check, values: Values, units: DisplayUnits) -> tuple[str, str, str]:
    """Nominal, measured and error. A size has only the last, and a jump speed only the first two."""
    nominal, measured = (units.number(each, check.kind.quantity) for each in values[:2])
    if check.limit.is_minimum:
        return nominal, measured, ""
    return (
        ("", "", error_number(check, units))
        if math.isnan(values.nominal)
        else (nominal, measured, error_number(check, units))
    )


def values_note(valued: Iterable[tuple[Check, Values]]) -> str:
    """What a reader needs to follow those values, where it is not obvious."""
    said, by_origin = [], defaultdict[str, dict[str, None]](dict)
    for check, values in valued:
        if check.kind in (CheckKind.VELOCITY, CheckKind.ACCELERATION):
            said.append("A measured velocity or acceleration is the nominal plus the filtered error.")
        if values.origin:
            by_origin[values.origin][check.kind.label.lower()] = None
    said += [f"Angles after {origin}: {', '.join(kinds)}." for origin, kinds in by_origin.items()]
    return " ".join(dict.fromkeys(said))


def limit_text(check: Check, units: DisplayUnits) -> str:
    """Without the unit: "±0.0250", "-0.0100 / +0.0300", "≤ 0.0400" or "≥ 3500"."""
    limit, quantity = check.limit, check.kind.quantity
    if limit.is_minimum:
        return f"≥ {units.number(limit.lower, quantity)}"
    if limit.is_maximum:
        return f"≤ {units.number(limit.upper, quantity)}"
    if limit.lower == -limit.upper:
        return f"±{units.number(limit.upper, quantity)}"
    return " / ".join(units.number(bound, quantity, signed=True) for bound in (limit.lower, limit.upper))


def unit_text(check: Check, units: DisplayUnits) -> str:
    """For a column of its own, where a lone degree sign would be missed."""
    quantity = check.kind.quantity
    return str(quantity) if quantity.is_angle else units.symbol(quantity)


def details(inspection: Inspection, units: DisplayUnits) -> list[tuple[str, str]]:
    """Label and value of each set-up figure that this inspection has."""

    def length(value_mm: float, *, signed: bool = False) -> str:
        return units.text(value_mm, Quantity.LENGTH, signed=signed)

    turns = f", {inspection.turns} turns averaged" if inspection.turns > 1 else ""
    rows = [
        ("Stations", f"{inspection.angle_deg.size} at {inspection.step_deg:.4g}°{turns}"),
        ("Phase", units.text(inspection.phase_deg, Quantity.ANGLE, signed=True)),
        ("Zero", length(inspection.zero_mm, signed=True)),
        ("Noise (σ)", length(inspection.noise_mm)),
    ]
    if inspection.step_deg > _FINE_STEP_DEG and not inspection.rests_on:  # which says so, but for old records
        rows.insert(1, ("May miss", f"a dent under {2 * inspection.step_deg:.3g}° wide"))
    if inspection.resolution_mm:
        rows.append(("Resolution", length(inspection.resolution_mm)))
    if inspection.angle_noise_deg >= 0.0005:
        rows.append(("Angle noise (σ)", f"{inspection.angle_noise_deg:.3f}°"))
    if inspection.closure_mm is not None:
        rows.append(("Closure", length(inspection.closure_mm, signed=True)))
    if inspection.repeatability_mm is not None:
        rows.append(("Repeatability (σ)", length(inspection.repeatability_mm)))
    if found := inspection.eccentricity:
        amount = f"{units.number(found.amount_mm, Quantity.LENGTH)} ± {length(found.uncertainty_mm)}"
        towards = f" towards {found.angle_deg:.0f}°" if found.amount_mm > found.uncertainty_mm else ""
        rows.append(("Eccentricity", f"{amount}{towards}, {'removed' if found.removed else 'not removed'}"))
    if probe := inspection.trace.info.probe:
        rows.append(("Probe", inspection.part.follower_text(probe)))
    return rows + _rig_details(inspection.trace.info, units)


def accuracy_text(accuracy: Accuracy, units: DisplayUnits) -> str:
    """Only what is stated."""
    lengths = {
        "gauge": accuracy.gauge_mm,
        "runout": accuracy.runout_mm,
        "alignment": accuracy.alignment_mm,
        "traverse": accuracy.traverse_mm,
    }
    angles = {"angle": accuracy.angle_deg, "play": accuracy.play_deg}
    scale = units.scale(Quantity.LENGTH)
    stated = [
        f"{name} ±{mm * scale:.{units.decimals(Quantity.LENGTH)}f}".rstrip("0").rstrip(".")
        + f" {units.length}"
        for name, mm in lengths.items()
        if mm is not None
    ]
    return ", ".join(stated + [f"{name} ±{deg:g}°" for name, deg in angles.items() if deg is not None])


def _rig_details(info: TraceInfo, units: DisplayUnits) -> list[tuple[str, str]]:
    rows = []
    if info.accuracy and (stated := accuracy_text(info.accuracy, units)):
        rows.append(("Rig accuracy", stated))
    if info.calibration:
        applied = "applied" if info.correction else "not applied"
        rows.append(("Calibration", f"of {info.calibration.made_at:%Y-%m-%d}, {applied}"))
    if count := len(info.second_look):
        rows.append(("Second look", f"{count} more reading{'s' * (count > 1)}, where there was doubt"))
    return rows


def shape_details(part: Part, units: DisplayUnits) -> list[tuple[str, str]]:
    """Label and value of each figure; empty where the part gives no geometry."""
    shape, follower = cam_shape(part), part.follower or part.nominal_follower
    if shape is None or follower is None:
        return []
    steepest = shape.pressure_angle_deg
    rows = [
        *([("Nominal", nominal_text(part, units))] if part.profile else []),
        ("Follower", part.follower_text(follower)),
        *([("Swing", swing_text(part, units))] if part.arm else []),
        (
            "Pressure angle",
            f"{steepest.value:.1f}° at {steepest.angle_deg:.0f}°" if steepest.value > 1e-6 else "0°",
        ),
    ]
    for label, radius in (("convex", shape.sharpest_nose_mm), ("hollow", shape.sharpest_hollow_mm)):
        if radius:
            size = f"{radius.value * units.scale(Quantity.LENGTH):.4g} {units.length}"
            rows.append((f"Least {label} radius", f"{size} at {radius.angle_deg:.0f}°"))
    return [*rows, ("Undercut", "none" if shape.undercut_deg is None else f"from {shape.undercut_deg:.0f}°")]

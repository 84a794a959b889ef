"""An inspection in words, the same in the window, the terminal and the report."""

from collections.abc import Sequence

from camqc.inspection.part import Part
from camqc.inspection.result import Check, Finding, Inspection, Outcome
from camqc.kinematics.geometry import Follower
from camqc.units import DisplayUnits, Quantity

_FINE_STEP_DEG = 1.05


def part_units(part: Part) -> DisplayUnits:
    """The units in which the part's owner thinks."""
    return DisplayUnits(part.unit, speed_rpm=part.speed_rpm)


def length_text(length_mm: float, part: Part) -> str:
    return part_units(part).text(float(length_mm), Quantity.LENGTH)


def follower_text(follower: Follower, part: Part) -> str:
    scale = part_units(part).scale(Quantity.LENGTH)
    text = {
        "flat": "flat",
        "knife": "knife edge",
        "roller": f"round, radius {follower.radius_mm * scale:.4g} {part.unit}",
    }
    offset = f", offset {follower.offset_mm * scale:.4g} {part.unit}" if follower.offset_mm else ""
    return text[follower.kind] + offset


def limit_text(check: Check, units: DisplayUnits) -> str:
    """Without the unit: "±0.0250", "-0.0100 / +0.0300" or "≤ 0.0400"."""
    limit, quantity = check.limit, check.kind.quantity
    if limit.one_sided:
        return f"≤ {units.number(limit.upper, quantity)}"
    if limit.lower == -limit.upper:
        return f"±{units.number(limit.upper, quantity)}"
    return " / ".join(units.number(bound, quantity, signed=True) for bound in (limit.lower, limit.upper))


def place_text(check: Check) -> str:
    if check.order_upr is not None:
        return f"{check.order_upr} UPR"
    return "" if check.angle_deg is None else f"{round(check.angle_deg, 1) % 360:.1f}°"


def summarise(
    verdict: Outcome, checks: Sequence[Check], findings: Sequence[Finding], mistake: Finding | None
) -> str:
    """Free of units, so that it holds whichever the reader chooses."""
    if mistake:
        return mistake.message
    if verdict is Outcome.PASS:
        few = {1: "The check is within its limit.", 2: "Both checks are within limits."}
        return few.get(len(checks), f"All {len(checks)} checks are within limits.")
    deciding = [check for check in checks if check.outcome is verdict]
    blocking = [finding for finding in findings if finding.blocks_pass]
    if verdict is Outcome.INCONCLUSIVE and blocking:
        return blocking[0].message
    first = deciding[0]
    name = f"{first.kind.label} ({first.zone})" if first.zone else first.kind.label
    place = f" at {place_text(first)}" if place_text(first) else ""
    if verdict is Outcome.INCONCLUSIVE:
        return f"{name} is undecided{place}. {first.advice}"
    others = {1: "", 2: " 1 more check fails."}.get(len(deciding), f" {len(deciding) - 1} more checks fail.")
    return f"{name} is out of tolerance{place}.{others}"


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
    if inspection.step_deg > _FINE_STEP_DEG:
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
        rows.append(("Probe", follower_text(probe, inspection.part)))
    return rows

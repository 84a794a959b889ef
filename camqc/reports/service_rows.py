"""A cam in its machine, in words: its loads, and its valve. Forces are in N and stresses in MPa."""

import math
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple, TypeVar

from camqc.analysis.loads import Loads, Worst, has_stress, nominal_loads, velocity_steps_deg
from camqc.analysis.valve_lift import ValveLift, nominal_valve_lift
from camqc.inspection.record import Record
from camqc.inspection.result import InService, Inspection, ValveInService
from camqc.parts.part import Part
from camqc.parts.reference import probe_differs
from camqc.parts.service import Material
from camqc.reports.lobe_figures import height_text
from camqc.units import CRANK_PER_CAM, DisplayUnits, Quantity, rpm_text

Rows = list[tuple[str, str]]
Figures = TypeVar("Figures", Loads, ValveLift)

_COARSE = "The step is too coarse to show the waviness that lowers a jump speed."
_UNREAD = "Nothing is given for this cam, since part of its turn is unread, spoilt or misread."


class Section(NamedTuple):
    title: str
    headings: tuple[str, ...]  # over the values, which follow each row's label
    rows: list[tuple[str, ...]]
    notes: list[str]


def service_of(part: Part, inspection: Inspection | None) -> InService | None:
    """Before there is a verdict, the drawing's alone."""
    if inspection:
        return inspection.service
    return InService(nominal_loads(part), None) if part.service else None


def valve_of(part: Part, inspection: Inspection | None) -> ValveInService | None:
    if inspection:
        return inspection.valve
    return ValveInService(nominal_valve_lift(part), None) if part.valve else None


def sections(part: Part, inspection: Inspection | None, units: DisplayUnits) -> list[Section]:
    """None for a part that has neither [service] nor [valve]."""
    found = []
    if service := service_of(part, inspection):
        columns = _columns(service.measured, service.drawn, lambda each: _load_rows(each, part.speed_rpm))
        notes = [*_of_both(part, inspection, service.measured), *_load_notes(part)]
        notes[1:1] = [_COARSE] * service.is_coarse
        found.append(Section("In service", *columns, notes))
    if valve := valve_of(part, inspection):
        columns = _columns(valve.measured, valve.drawn, lambda each: _valve_rows(each, units))
        notes = [] if service else list(_of_both(part, inspection, valve.measured))
        found.append(Section("Valve", *columns, [*notes, *_valve_notes(part)]))
    return found


def nominal_rows(part: Part, units: DisplayUnits) -> Rows:
    """The drawing's main figures, for a preview."""
    drawn, valve = nominal_loads(part), nominal_valve_lift(part)
    rows = _load_rows(drawn, part.speed_rpm) if drawn else []
    return rows + (_valve_rows(valve, units) if valve else [])


def service_warnings(part: Part) -> list[str]:
    """What even a perfect cam would do."""
    if not (part.service and (drawn := nominal_loads(part))):
        return []
    jump, least_rpm = drawn.jump_rpm, part.service.least_jump_rpm
    said = f"As drawn, the follower jumps at {f'{jump.value:,.0f} rpm' if jump.value else 'any speed'}"
    if least_rpm and jump.value < least_rpm:
        return [f"{said}, so a perfect cam fails the least jump speed of {least_rpm:,.6g} rpm."]
    return [f"{said}, which is below the part's {part.speed_rpm:,.6g} rpm."] * (jump.value < part.speed_rpm)


def headline(inspection: Inspection, units: DisplayUnits) -> str:
    """As in "Jumps at 3,160 rpm; as drawn, 3,870." Empty where there is nothing to say of this cam."""
    said = []
    if (service := inspection.service) and service.measured:
        jump = service.measured.jump_rpm
        text = f"Jumps at {_speed(jump)}" if math.isfinite(jump.high) else _no_jump(jump).capitalize()
        if service.unfiltered and service.unfiltered.jump_rpm < jump.low:
            text += f", or {rpm_text(service.unfiltered.jump_rpm)} with what the filter hides"
        elif service.is_coarse:
            text += f", as far as a {inspection.step_deg:.3g}° step shows"
        if service.drawn and math.isfinite(drawn_rpm := service.drawn.jump_rpm.value):
            text += f"; as drawn, {rpm_text(drawn_rpm)}" if drawn_rpm else ", as drawn"
        said.append(f"{text}.")
    if (valve := inspection.valve) and valve.measured:
        text = f"The valve lifts {units.text(valve.measured.peak_mm.value, Quantity.LENGTH)}"
        drawn_text = valve.drawn and units.number(valve.drawn.peak_mm.value, Quantity.LENGTH)
        said.append(f"{text}; as drawn, {drawn_text}." if drawn_text else f"{text}.")
    return " ".join(said)


def record_headline(record: Record, units: DisplayUnits) -> str:
    """Of a shaft, that of the lobe that jumps first."""
    if not record.is_shaft:
        return headline(record.first, units)
    speeds_rpm = {
        name: each.service.unfiltered.jump_rpm if each.service.unfiltered else found.jump_rpm.value
        for name, each in record.lobes.items()
        if each.service and (found := each.service.measured)
    }
    if not speeds_rpm:
        return ""
    first = min(speeds_rpm, key=lambda name: speeds_rpm[name])
    return f"The first to jump is {first}. {headline(record.lobes[first], units)}"


def shaft_section(record: Record, units: DisplayUnits) -> Section | None:
    """A row for each lobe that has [service] or [valve]."""
    cells: dict[str, dict[str, str]] = {}
    notes: dict[str, None] = {}
    for name, each in record.lobes.items():
        row = {}
        if service := each.service:
            found, drawn, hidden = service.measured, service.drawn, service.unfiltered
            row["Jump speed"] = _jump_text(found.jump_rpm) if found else "not known"
            row["As drawn"] = _speed(drawn.jump_rpm) if drawn else ""
            row["Unfiltered"] = f"{rpm_text(hidden.jump_rpm)} rpm" if hidden else ""
            if found and found.stress_mpa and found.slow_stress_mpa:
                worse = max(found.stress_mpa, found.slow_stress_mpa, key=lambda stress: stress.value)
                row["Greatest stress"] = _size_text(worse, "MPa")
        if each.valve:
            row["Valve lift"] = _lift_text(each.valve.measured, units) if each.valve.measured else "not known"
        if row:
            cells[name] = row
            notes |= {note: None for section in sections(each.part, each, units) for note in section.notes}
    headings = tuple(dict.fromkeys(key for row in cells.values() for key, text in row.items() if text))
    rows = [(name, *(row.get(key, "") for key in headings)) for name, row in cells.items()]
    return Section("In service", headings, rows, list(notes)) if cells else None


def _columns(
    measured: Figures | None, drawn: Figures | None, rows_of: Callable[[Figures], Rows]
) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    columns: dict[str, dict[str, str]] = {}
    for name, figures in (("This cam", measured), ("As drawn", drawn)):
        if figures:
            columns[name] = dict(rows_of(figures))
    labels = list(dict.fromkeys(chain(*columns.values())))
    values = [[column.get(label, "–") for label in labels] for column in columns.values()]
    return tuple(columns), list(zip(labels, *values, strict=True))


def _load_rows(loads: Loads, speed_rpm: float) -> Rows:
    at_speed = f"at {speed_rpm:,.6g} rpm"
    figures = {
        f"Least force {at_speed}": (loads.least_force_n, "N"),
        "Greatest force": (loads.greatest_force_n, "N"),
        "Greatest normal force": (loads.normal_force_n, "N"),
        "Contact stress": (loads.stress_mpa, "MPa"),
        "Stress, turning slowly": (loads.slow_stress_mpa, "MPa"),
    }
    return [
        ("Jump speed", _jump_text(loads.jump_rpm)),
        *((label, _size_text(worst, unit)) for label, (worst, unit) in figures.items() if worst),
    ]


def _valve_rows(valve: ValveLift, units: DisplayUnits) -> Rows:
    rows = [
        ("Valve lift", _lift_text(valve, units)),
        ("Ratio", f"{valve.rest_ratio:.3f} at rest, {valve.least_ratio:.3f} to {valve.greatest_ratio:.3f}"),
    ]
    for each in valve.openings:
        where = f"at {height_text(each.height_mm, units)}" if each.height_mm else "seat to seat"
        doubt = _doubt(f"{CRANK_PER_CAM * each.uncertainty_deg:.1f}")
        span = f"{each.opens_deg:.1f}° to {each.closes_deg:.1f}° cam"
        rows.append((f"Open, {where}", f"{span}, {CRANK_PER_CAM * each.duration_deg:.1f}{doubt}° crank"))
    return rows


def _lift_text(valve: ValveLift, units: DisplayUnits) -> str:
    if not (peak := valve.peak_mm).value:
        return "none: the lash takes it all"
    size, doubt = (units.number(mm, Quantity.LENGTH) for mm in (peak.value, peak.uncertainty))
    return f"{size}{_doubt(doubt)} {units.length} at {peak.angle_deg:.1f}°"


def _jump_text(jump: Worst) -> str:
    if math.isinf(jump.high):
        return _no_jump(jump)
    low, high = rpm_text(jump.low), rpm_text(jump.high)
    return f"{_speed(jump)}{f' ({low} to {high})' * (low != high)} at {_place(jump)}"


def _no_jump(jump: Worst) -> str:
    return "never jumps" if math.isinf(jump.low) else f"no jump below {rpm_text(jump.low)} rpm"


def _speed(jump: Worst) -> str:
    return "none" if math.isinf(jump.value) else f"{rpm_text(jump.value)} rpm" if jump.value else "any speed"


def _size_text(worst: Worst, unit: str) -> str:
    if math.isinf(worst.value):
        return f"no bound, at {_place(worst)}"
    decimals = min(3, max(0, 2 - math.floor(math.log10(abs(worst.value) or 100.0))))
    if math.isinf(worst.uncertainty):
        return f"{worst.value:z,.{decimals}f} {unit} at {_place(worst)}, or far more"
    value, low, high, doubt = (
        f"{each:z,.{decimals}f}" for each in (worst.value, worst.low, worst.high, worst.uncertainty)
    )
    if worst.uncertainty > abs(worst.value) / 4:  # so wide a range is seldom even
        return f"{value} {unit} ({low} to {high}) at {_place(worst)}"
    return f"{value}{_doubt(doubt)} {unit} at {_place(worst)}"


def _doubt(number: str) -> str:
    return f" ± {number}" if number.strip("0.") else ""


def _place(worst: Worst) -> str:
    return f"{round(worst.angle_deg) % 360}°"


def _of_both(part: Part, inspection: Inspection | None, measured: object) -> Iterator[str]:
    if inspection and not measured:
        yield _UNREAD
    elif inspection:
        curve = "the measured lift" if part.is_sketch else "the nominal plus the error"
        at = f"{inspection.cutoff_upr:g} UPR" + " but for waves that stand out" * (
            not part.tolerance.cutoff_upr
        )
        yield f"The figures are of {curve}, filtered at {at}; ranges are 95 %."
    if part.is_sketch:
        yield "A card gives no curve, so there are no figures as drawn."
    if probe_differs(part, part.follower):
        yield (
            "Angles are the follower's, and not those of the master's probe."
            if part.base_radius_mm
            else "These are the figures of the master's probe. Add base_radius for the part's own follower."
        )


def _load_notes(part: Part) -> Iterator[str]:
    service, follower = part.service, part.follower
    assert service is not None
    along = " Forces are along its arc." * bool(part.arm)
    yield f"The follower is taken as rigid and free of friction; a real one may jump sooner.{along}"
    if steps_deg := sorted(velocity_steps_deg(part, 1) + velocity_steps_deg(part, -1)):
        yield f"The drawing's velocity steps at {steps_deg[0]:g}°, which takes a force without bound."
    if has_stress(part) and service.width_mm:
        pair = f"{_material(service.follower_material)} on {_material(service.cam_material)}"
        yield f"Stress is Hertz's, for {pair}, {height_text(service.width_mm, part.display_units)} wide."
    elif service.width_mm and follower and follower.kind == "knife":
        yield "A knife edge has no contact stress. Give the follower its true radius."
    elif service.width_mm:
        yield "The contact stress needs the part's base_radius and its [follower]."


def _valve_notes(part: Part) -> Iterator[str]:
    assert part.valve is not None
    lash = f"{part.length_text(part.valve.lash_mm)} of lash" if part.valve.lash_mm else "no lash"
    yield f"The valve has {lash}. Its ratio is its travel for each unit of stock on the cam."


def _material(material: Material) -> str:
    return material.name.replace("-", " ") or f"{material.modulus_gpa:g} GPa (ν {material.poisson:g})"

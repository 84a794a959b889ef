"""A grinder's correction and a replacement's outline for others: words, tables, JSON and a figure."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from camqc.files.atomic import write_atomically
from camqc.files.spreadsheet import csv_text, marked_for_excel
from camqc.inspection.grinding.correction import FILTER, Correction
from camqc.inspection.grinding.evidence import name_of
from camqc.inspection.grinding.replacement import Replacement
from camqc.inspection.record import Record, once
from camqc.kinematics.motion import FloatArray
from camqc.parts.mechanism import follower_text
from camqc.readings.trace import Trace
from camqc.reports.dxf import save_outline
from camqc.reports.figures.figure import Band, Curve, Figure
from camqc.reports.provenance import KEYS, SIMULATED, cell, label, provenance
from camqc.units import MM_PER_UNIT, DisplayUnits, Quantity
from camqc.version import __version__

FORMAT = 1
_WITH_USERS_TEXT = ("Part", "From", "Warning", *map(label, KEYS))
_DECIMALS = {"mm": 5, "in": 6}

Rows = list[tuple[str, str]]


def correction_summary(found: Correction) -> str:
    at, count = int(np.abs(found.correction_mm).argmax()), len(found.used)
    largest = found.part.display_units.text(float(found.correction_mm[at]), Quantity.LENGTH, signed=True)
    cams = f"the mean of {count} inspections" if count > 1 else "one inspection"
    return (
        f"The largest correction is {largest} ± {found.part.length_text(found.doubt_mm[at])} at work angle "
        f"{found.work_deg[at]:g}°, from {cams}."
    )


def correction_rows(found: Correction) -> Rows:
    """How it was made and how to use it."""
    part, grinder = found.part, found.grinder
    nose = "" if found.nose_deg is None else f" The middle of the nose is at {found.nose_deg:g}°."
    way = "against" if grinder.reverse else "in"
    scatter = "and the scatter between cams" if len(found.used) > 1 else "but not the scatter between cams"
    return [
        (
            "Use",
            "Add the correction to the table last used, which ground these cams. The corrected distance is "
            "right only if that was the nominal table.",
        ),
        (
            "Sign",
            "Distances run from the shaft to the wheel's centre. A positive correction leaves more stock.",
        ),
        (
            "Zero",
            f"At work angle {grinder.origin_deg % 360:g}° the wheel faces where the follower meets the base "
            f"circle at the part's 0°.{nose}",
        ),
        ("Direction", f"The work angle rises {way} the order in which the surface passed the probe."),
        ("Size", found.size_note),
        ("Timing", found.timing_note),
        ("Doubt", f"At 95 %. It covers the readings' uncertainty, {scatter}."),
        ("Part", part.name),
        ("From", _names([each.trace for each in found.used])),
        ("Wheel radius", _length(grinder.wheel_radius_mm, part.unit)),
        ("Filter", f"{FILTER.label}, 50 % at {found.cutoff_upr:g} UPR of the work angle"),
        ("Share", f"{100 * grinder.share:g} % of the error is corrected"),
    ]


def save_correction(found: Correction, path: Path, *, decimal_comma: bool = False) -> None:
    """In the part's unit."""
    lengths_mm = {
        "nominal_distance": found.nominal_mm,
        "correction": found.correction_mm,
        "corrected_distance": found.corrected_mm,
        "doubt": found.doubt_mm,
    }
    columns = {"work_angle_deg": [f"{each:.10g}" for each in found.work_deg]}
    columns |= _in_unit(lengths_mm, found.part.unit)
    _save_table(
        "correction",
        [*correction_rows(found), *_origin_rows(found.records)],
        found.warnings,
        columns,
        path,
        decimal_comma,
    )


def correction_json(found: Correction) -> dict[str, Any]:
    grinder = found.grinder
    return {
        "format": FORMAT,
        "part": found.part.name,
        "used": [name_of(each.trace) for each in found.used],
        "simulated": found.used[0].trace.info.simulated,
        "records": _origins(found.records),
        "wheel_radius_mm": grinder.wheel_radius_mm,
        "cutoff_upr": found.cutoff_upr,
        "share": grinder.share,
        "origin_deg": grinder.origin_deg,
        "reverse": grinder.reverse,
        "nose_deg": found.nose_deg,
        "size_note": found.size_note,
        "timing_note": found.timing_note,
        "warnings": list(found.warnings),
        "work_angle_deg": _listed(found.work_deg),
        "nominal_distance_mm": _listed(found.nominal_mm),
        "correction_mm": _listed(found.correction_mm),
        "corrected_distance_mm": _listed(found.corrected_mm),
        "doubt_mm": _listed(found.doubt_mm),
    }


def correction_figure(found: Correction) -> Figure:
    units, x = found.part.display_units, found.work_deg
    scale = units.scale(Quantity.LENGTH)
    mean, doubt = scale * found.correction_mm, scale * found.doubt_mm
    spread = [
        Curve(name, "raw", x, scale * each(found.each_mm, axis=0))
        for name, each in (("Highest cam", np.max), ("Lowest cam", np.min))
        if len(found.used) > 1
    ]
    return Figure(
        "Correction against work angle" + ", simulated" * found.used[0].trace.info.simulated,
        units.length,
        [*spread, Curve("Correction", "error", x, mean)],
        uncertainty=Band("Doubt, 95 %", "error", x, mean - doubt, mean + doubt),
        decimals=units.decimals(Quantity.LENGTH),
    )


def replacement_summary(found: Replacement) -> str:
    at, units = int(np.abs(found.departure_mm).argmax()), DisplayUnits(found.copying.unit)
    worst, usual = (units.text(each, Quantity.LENGTH) for each in (abs(found.departure_mm[at]), _rms(found)))
    readings = f"the mean of {len(found.used)} cams" if len(found.used) > 1 else "the readings"
    place = f"{found.angle_deg[at]:.1f}°"
    return f"The outline departs from {readings} by {usual} RMS, and by {worst} at most, at {place}."


def replacement_rows(found: Replacement) -> Rows:
    copying, unit = found.copying, found.copying.unit
    assert copying.probe
    sized = (
        f", from a micrometer reading of {_length(copying.micrometer_mm, unit)}"
        if copying.micrometer_mm
        else ""
    )
    hollow = "None" if copying.probe.kind != "flat" else "None that a flat probe could feel"
    if found.hollow_radius_mm is not None:
        hollow = f"Least radius {_length(found.hollow_radius_mm, unit, 3)}: the cutter's must be smaller"
    return [
        ("From", _names(found.used)),
        ("Probe", follower_text(copying.probe, unit)),
        ("Base radius", _length(found.base_radius_mm, unit) + sized),
        ("Lift", f"{_length(found.lift_mm, unit, 5)}, as the probe reads it"),
        ("Sharpest radius", _length(found.least_radius_mm, unit, 3)),
        ("Hollows", hollow),
        (
            "Smoothing",
            f"{FILTER.label}, 50 % at {copying.cutoff_upr:g} UPR"
            if copying.cutoff_upr
            else "Of the noise alone, so wear and dents are copied",
        ),
        (
            "View",
            "The shaft is at the origin. The cam lies as at 0° of the first readings, with the probe on top, "
            "and turns anticlockwise.",
        ),
    ]


def save_replacement(found: Replacement, path: Path, *, decimal_comma: bool = False) -> None:
    """As a drawing if the name ends in .dxf, and else as a table of x and y."""
    unit = found.copying.unit
    if path.suffix.lower() == ".dxf":
        marks = [*[SIMULATED] * found.used[0].info.simulated, *once(each.marks for each in found.records)]
        save_outline(
            found.point_mm, path, unit, [("From", _names(found.used)), *_origin_rows(found.records)], marks
        )
        return
    rows = [*replacement_rows(found), ("Departure", replacement_summary(found)), *_origin_rows(found.records)]
    rows += [("Simulated", "yes")] * found.used[0].info.simulated
    columns = _in_unit({"x": found.point_mm.real, "y": found.point_mm.imag}, unit)
    _save_table("outline", rows, found.warnings, columns, path, decimal_comma)


def replacement_json(found: Replacement) -> dict[str, Any]:
    at = int(np.abs(found.departure_mm).argmax())
    return {
        "format": FORMAT,
        "used": [name_of(each) for each in found.used],
        "simulated": found.used[0].info.simulated,
        "records": _origins(found.records),
        "base_radius_mm": found.base_radius_mm,
        "lift_mm": found.lift_mm,
        "cutoff_upr": found.copying.cutoff_upr,
        "departure_mm": float(found.departure_mm[at]),
        "departure_deg": float(found.angle_deg[at]),
        "departure_rms_mm": _rms(found),
        "least_radius_mm": found.least_radius_mm,
        "hollow_radius_mm": found.hollow_radius_mm,
        "undercut_deg": list(found.undercut_deg),
        "warnings": list(found.warnings),
        "x_mm": _listed(found.point_mm.real),
        "y_mm": _listed(found.point_mm.imag),
    }


def departure_figure(found: Replacement) -> Figure:
    units = DisplayUnits(found.copying.unit)
    curve = Curve("Departure", "error", found.angle_deg, found.departure_mm * units.scale(Quantity.LENGTH))
    title = "Outline less readings" + ", simulated" * found.used[0].info.simulated
    return Figure(title, units.length, [curve], decimals=units.decimals(Quantity.LENGTH))


def _save_table(
    kind: str, rows: Rows, warnings: Sequence[str], columns: dict[str, list[str]], path: Path, comma: bool
) -> None:
    rows = [("Made by", f"camqc {__version__}"), *rows, *(("Warning", each) for each in warnings)]
    # In plain ASCII, unless a user's names are not, for the sake of a machine's control.
    plain = ((name, text.replace("°", " deg")) for name, text in rows)
    header = [(f"# {name}", cell(text) if name in _WITH_USERS_TEXT else text) for name, text in plain]
    numbers = (
        [each.replace(".", ",") if comma else each for each in row]
        for row in zip(*columns.values(), strict=True)
    )
    text = csv_text([(f"# camqc {kind}", FORMAT), *header, list(columns), *numbers], decimal_comma=comma)
    write_atomically(path, marked_for_excel(text))


def _origins(records: Sequence[Record]) -> list[dict[str, Any]]:
    return [{"serial": each.serial, **provenance(each), "marks": each.marks} for each in records]


def _origin_rows(records: Sequence[Record]) -> Rows:
    """Their marks are among the warnings."""
    facts = [provenance(each) for each in records]
    texts = {key: dict.fromkeys(each[key] for each in facts if each[key]) for key in KEYS if key != "marks"}
    return [(label(key), ", ".join(each)) for key, each in texts.items() if each]


def _in_unit(lengths_mm: dict[str, FloatArray], unit: str) -> dict[str, list[str]]:
    """With fixed decimals, since a machine's control may not read 1e-05."""
    return {
        f"{name}_{unit}": [f"{each:z.{_DECIMALS[unit]}f}" for each in values / MM_PER_UNIT[unit]]
        for name, values in lengths_mm.items()
    }


def _length(length_mm: float, unit: str, digits: int = 6) -> str:
    return f"{float(f'{length_mm / MM_PER_UNIT[unit]:.{digits}g}'):g} {unit}"


def _names(traces: Sequence[Trace]) -> str:
    """With their times, by which a cam from before the table was last changed can be seen."""
    times = sorted(each.info.measured_at.astimezone() for each in traces if each.info.measured_at)
    span = " to ".join(dict.fromkeys(f"{each:%Y-%m-%d %H:%M}" for each in times[:1] + times[-1:]))
    return ", ".join(map(name_of, traces)) + f"; measured {span}" * bool(span)


def _rms(found: Replacement) -> float:
    return float(np.sqrt(np.mean(found.departure_mm**2)))


def _listed(values: FloatArray) -> list[float]:
    return list((values.round(7) + 0.0).tolist())

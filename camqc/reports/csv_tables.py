"""An inspection's curves and checks as CSV. Units are in the headings, or in a column."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from camqc.files.atomic import write_atomically
from camqc.files.spreadsheet import Cell, csv_text, guarded, marked_for_excel
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Deviation, Inspection
from camqc.inspection.story import Change
from camqc.kinematics.motion import FloatArray, signed_angle_deg
from camqc.parts.tolerance import CheckKind
from camqc.reports.check_values import check_values
from camqc.reports.figures.curves import inspection_curves
from camqc.reports.provenance import KEYS, as_record, provenance_cells
from camqc.reports.shaft_rows import shaft_verdict
from camqc.reports.wording import unit_text
from camqc.units import DisplayUnits, Quantity

_CHECK_HEADINGS = (
    "part serial lobe measured_at operator source verdict check outcome error uncertainty "
    "lower_limit upper_limit unit angle_deg order_upr advice judged_at simulated shaft_verdict"
)


def save_curves(
    cam: Record | Inspection,
    path: Path,
    units: DisplayUnits | None = None,
    *,
    decimal_comma: bool = False,
) -> None:
    """One row a station, in the part's angles. Without `units`, in the part's."""
    record = as_record(cam)
    columns = _curves(record.first, units or record.first.part.display_units)
    rows = zip(*(map(_rounded, values.tolist()) for values in columns.values()), strict=True)
    names = [guarded(each) for each in (record.part.name, record.serial)]
    whose = [_yes_or_no(record.is_simulated), *names, *provenance_cells(record)]
    headings = [*columns, "simulated", "part", "serial", *KEYS]
    table = chain[list[Cell]]([[*headings]], ([*row, *whose] for row in rows))
    write_atomically(path, marked_for_excel(csv_text(table, decimal_comma=decimal_comma)))


def save_checks(
    records: Iterable[Record],
    path: Path,
    units: DisplayUnits | None = None,
    *,
    decimal_comma: bool = False,
) -> None:
    """One row a check, each with its inspection's identity, so that any rows can be filtered out."""
    rows = (row for each in records for row in _record_rows(each, units or each.part.display_units))
    text = csv_text(
        chain([[*_CHECK_HEADINGS.split(), *KEYS, "nominal", "measured"]], rows), decimal_comma=decimal_comma
    )
    write_atomically(path, marked_for_excel(text))


def _curves(inspection: Inspection, units: DisplayUnits) -> dict[str, FloatArray]:
    angle_deg = inspection.angle_deg
    columns = {"angle_deg": angle_deg}

    def add(name: str, quantity: Quantity, values: FloatArray) -> None:
        symbol = units.symbol(quantity).replace("/", "_per_").replace("²", "2")
        columns[f"{name}_{symbol}"] = values * units.scale(quantity)

    add("lift", Quantity.LENGTH, inspection.lift_mm)
    add("nominal_lift", Quantity.LENGTH, inspection.nominal.lift)
    motions = {"nominal": inspection.nominal, **inspection_curves(inspection).estimates}
    for kind in (CheckKind.VELOCITY, CheckKind.ACCELERATION):
        for name, motion in motions.items():
            add(f"{name}_{kind}", kind.quantity, getattr(motion, kind))
    for kind, deviation in inspection.deviations.items():
        for name, values in _at_stations(deviation, angle_deg).items():
            add(f"{kind}_{name}", kind.quantity, values)
    return columns


def _at_stations(deviation: Deviation, angle_deg: FloatArray) -> dict[str, FloatArray]:
    """Filtered curves are judged on a grid of their own. Limits step at a zone's edge, so are not blended."""
    grid_deg = deviation.angle_deg
    order = np.argsort(grid_deg)
    after = np.searchsorted(grid_deg[order], angle_deg)
    sides = order[np.stack([after - 1, after % order.size])]
    distance = np.abs(signed_angle_deg(grid_deg[sides] - angle_deg))
    nearest = np.where(distance[0] < distance[1], *sides)
    share = distance[0] / np.maximum(distance.sum(axis=0), 1e-12)

    def blended(values: FloatArray) -> FloatArray:
        between = values[sides[0]] * (1 - share) + values[sides[1]] * share
        return np.where(distance.min(axis=0) < 1e-9, values[nearest], between)

    return {
        "error": blended(deviation.error),
        "uncertainty": blended(deviation.uncertainty),
        "lower_limit": deviation.lower[nearest],
        "upper_limit": deviation.upper[nearest],
    }


def _record_rows(record: Record, units: DisplayUnits) -> Iterator[list[Cell]]:
    """A missing lobe has a row, and so has each finding of the shaft as a whole."""
    whose = [_yes_or_no(record.is_simulated), str(shaft_verdict(record) or ""), *provenance_cells(record)]

    def row(of: Inspection, lobe: str, verdict: str, cells: list[Cell], *values: Cell) -> list[Cell]:
        judged_at = of.judged_at.isoformat(timespec="seconds")
        return [*_identity(record, of, lobe), verdict, *cells, judged_at, *whose, *(values or ("", ""))]

    for name, outcome in record.outcomes.items():
        if outcome is None:
            yield row(record.first, name, "missing", _remark("There are no readings."))
            continue
        each = record.lobes[name]
        for check in each.checks:
            values = (
                _rounded(one * units.scale(check.kind.quantity))
                for one in check_values(record, name, check)[:2]
            )
            yield row(each, each.trace.info.lobe, outcome.value, _check_cells(check, units), *values)
        if not each.checks:  # it has no limits, and must not vanish from a batch for that
            yield row(each, each.trace.info.lobe, outcome.value, _remark(each.summary))
    for finding in record.findings:
        if finding.code != "missing_lobe":
            yield row(record.first, "", record.verdict.value, _remark(finding.message))


def _identity(record: Record, inspection: Inspection, lobe: str) -> list[Cell]:
    info = inspection.trace.info
    serial = record.serial if record.story.latest(Change.SERIAL) else info.serial  # a lobe may name its own
    return [
        *map(guarded, (inspection.part.name, serial, lobe)),
        info.measured_at.isoformat(timespec="seconds") if info.measured_at else "",
        *map(guarded, (info.operator, info.source)),
    ]


def _check_cells(check: Check, units: DisplayUnits) -> list[Cell]:
    sizes = (check.error, check.uncertainty, check.limit.lower, check.limit.upper)
    return [
        guarded(check.name),
        check.outcome.value,
        *(_rounded(size * units.scale(check.kind.quantity)) for size in sizes),
        unit_text(check, units).replace("²", "2"),
        None if check.angle_deg is None else _rounded(check.angle_deg),
        check.order_upr,
        guarded(check.advice),
    ]


def _remark(text: str) -> list[Cell]:
    return [*[""] * 9, guarded(text)]


def _yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def _rounded(value: float) -> float:
    return float(f"{value:z.10g}")

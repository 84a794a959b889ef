"""An inspection's curves and checks as CSV. Units are in the headings, or in a column."""

from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import numpy as np

from camqc.files.atomic import write_atomically
from camqc.files.spreadsheet import Cell, csv_text, guarded, marked_for_excel
from camqc.inspection.result import Deviation, Inspection
from camqc.kinematics.motion import FloatArray, signed_angle_deg
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.curves import inspection_curves
from camqc.units import DisplayUnits, Quantity

_CHECK_HEADINGS = (
    "part serial lobe measured_at operator source verdict check outcome error uncertainty "
    "lower_limit upper_limit unit angle_deg order_upr advice judged_at simulated"
)


def save_curves(
    inspection: Inspection,
    path: Path,
    units: DisplayUnits | None = None,
    *,
    decimal_comma: bool = False,
) -> None:
    """One row a station, in the part's angles. Without `units`, in the part's."""
    columns = _curves(inspection, units or inspection.part.display_units)
    rows = zip(*(map(_rounded, values.tolist()) for values in columns.values()), strict=True)
    write_atomically(path, csv_text(chain([columns], rows), decimal_comma=decimal_comma))


def save_checks(
    inspections: Iterable[Inspection],
    path: Path,
    units: DisplayUnits | None = None,
    *,
    decimal_comma: bool = False,
) -> None:
    """One row a check, each with its inspection's identity, so that any rows can be filtered out."""
    rows = (row for each in inspections for row in _check_rows(each, units or each.part.display_units))
    text = csv_text(chain([_CHECK_HEADINGS.split()], rows), decimal_comma=decimal_comma)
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


def _check_rows(inspection: Inspection, units: DisplayUnits) -> list[list[Cell]]:
    info = inspection.trace.info
    identity = [
        *map(guarded, (inspection.part.name, info.serial, info.lobe)),
        info.measured_at.isoformat(timespec="seconds") if info.measured_at else "",
        *map(guarded, (info.operator, info.source)),
        inspection.verdict.value,
    ]
    origin = [inspection.judged_at.isoformat(timespec="seconds"), "yes" if info.simulated else "no"]
    rows: list[list[Cell]] = []
    for check in inspection.checks:
        quantity = check.kind.quantity
        sizes = (check.error, check.uncertainty, check.limit.lower, check.limit.upper)
        rows.append(
            [
                *identity,
                guarded(check.name),
                check.outcome.value,
                *(_rounded(size * units.scale(quantity)) for size in sizes),
                units.symbol(quantity).replace("°", "deg").replace("²", "2"),
                None if check.angle_deg is None else _rounded(check.angle_deg),
                check.order_upr,
                guarded(check.advice),
                *origin,
            ]
        )
    # An inspection without limits has no checks, and must not vanish from a batch for that.
    return rows or [[*identity, *[""] * 9, guarded(inspection.summary), *origin]]


def _rounded(value: float) -> float:
    return float(f"{value:z.10g}")

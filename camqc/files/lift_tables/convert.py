"""A lobe's columns as a trace, with a note for everything that had to be assumed."""

from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError
from camqc.files.lift_tables.angle_kind import cam_degrees
from camqc.files.lift_tables.headings import Role, role
from camqc.files.lift_tables.lift_unit import mm_per_value
from camqc.files.lift_tables.outline import to_polar
from camqc.files.lift_tables.question import AmbiguityError
from camqc.files.lift_tables.series import Series
from camqc.files.lift_tables.stations import checked_trace
from camqc.files.tables.grid import Grid
from camqc.files.tables.layout import Rows
from camqc.kinematics.follower import Follower
from camqc.kinematics.motion import FloatArray
from camqc.readings.trace import FEWEST_STATIONS, Trace, TraceInfo

_LARGEST_NUMBER = 1e6
_TOP_ROWS = 40


@dataclass(frozen=True)
class Imported:
    """A trace, and the unit and the kind of angle that it was read in."""

    trace: Trace
    unit: str = "mm"
    angle: str = "deg"


def convert(series: Series, unit: str | None, angle: str | None, usual_unit: str = "mm") -> Imported:
    grid = series.table.grid
    notes: list[str] = []
    rows, along, lift = _readings(series, notes)
    if series.x:
        angle_deg, lift, note = to_polar(along, lift, grid.name)
        notes.append(note)
        kind = "deg"
    else:
        try:
            angle_deg, kind = cam_degrees(series, along, lift, angle, notes)
        except AmbiguityError as first:
            try:  # ask both questions at once, rather than one at each attempt
                mm_per_value(series, lift, unit, usual_unit, notes)
            except AmbiguityError as second:
                cure = f"{first.cure} Also, {second.cause} {second.cure}"
                raise AmbiguityError(grid.name, "angle", first.cause, cure) from None
            raise
    factor, unit = mm_per_value(series, lift, unit, usual_unit, notes)
    is_radius = role(series.lift.heading) is Role.RADIUS
    if is_radius and not series.x:
        notes.append("The table gives the radius, which is taken as the lift of a knife-edge probe.")

    probe = Follower("knife") if series.x or is_radius else None
    info = TraceInfo(source=grid.source, probe=probe, simulated=_says_simulated(grid), notes=tuple(notes))
    trace = checked_trace(angle_deg, lift * factor, info, grid.name, lambda at: grid.line(rows[at]))
    return Imported(trace, unit, kind)


def _says_simulated(grid: Grid) -> bool:
    """As camqc's curves and outlines do, with a yes under the word or beside it."""
    top = grid.cells[:_TOP_ROWS]
    return any(
        "yes" in (*top[row + 1 : row + 2, column], *top[row, column + 1 : column + 2])
        for row, column in np.argwhere((top == "simulated") | (top == "# Simulated"))
    )


def _readings(series: Series, notes: list[str]) -> tuple[Rows, FloatArray, FloatArray]:
    """The rows that have both their numbers, and those numbers as they stand."""
    grid, other = series.table.grid, series.x or series.angle
    if other and other.index == series.lift.index:
        raise InputError(
            f"{grid.name}: {other.name} cannot be both the angle and the lift. Choose another column."
        )
    lift = series.lift.numbers(allow_blank=True)
    along = other.numbers(allow_blank=True) if other else _row_numbers(series)
    if other and (half := series.lift.rows[np.isnan(lift) != np.isnan(along)]).size:
        more = f" and {half.size - 1} more" if half.size > 1 else ""
        notes.append(f"A value is missing on {grid.line(half[0])}{more}, so that reading was left out.")
    present = ~(np.isnan(lift) | np.isnan(along))
    rows, along, lift = series.lift.rows[present], along[present], lift[present]
    if rows.size < FEWEST_STATIONS:
        raise InputError(f"{grid.name} has only {rows.size} readings. Give a whole turn of the cam.")
    if (wild := rows[np.maximum(np.abs(lift), np.abs(along)) >= _LARGEST_NUMBER]).size:
        raise InputError(f"{grid.place(wild[0])}: the number is too large for a cam. Correct that line.")
    return rows, along, lift


def _row_numbers(series: Series) -> FloatArray:
    """With no angles, a blank line may be a reading that was missed, which would shift all the rest."""
    rows = series.lift.rows
    steps = np.diff(rows)
    if steps.size and (odd := np.flatnonzero(steps != steps.min())).size:
        raise InputError(
            f"{series.table.grid.place(rows[odd[0]] + 1)}: there is no reading here, and no column of angles "
            "to place the rest. Remove the line, or add the angles."
        )
    return np.arange(rows.size, dtype=np.float64)

"""The unit of a lift column: as asked, as the file says, or the usual one if that fits its size."""

import math
import re

import numpy as np

from camqc.errors import InputError
from camqc.files.lift_tables.headings import MM_PER_LENGTH, length_unit, title_length_units, unit_fraction
from camqc.files.lift_tables.question import AmbiguityError
from camqc.files.lift_tables.series import Series
from camqc.files.tables.cells import UNIT_MARK, unit_marks
from camqc.kinematics.motion import FloatArray

UNIT_NAMES = {
    "mm": "millimetres",
    "um": "micrometres",
    "m": "metres",
    "in": "inches",
    "cm": "centimetres",
    "thou": "thousandths of an inch",
    "nm": "nanometres",
}

# How far cams lift. Where two ranges overlap, the usual unit is taken, with a note.
_LIKELY_TRAVEL = {"mm": (0.8, 100.0), "in": (0.06, 2.5), "m": (0.0, 0.06), "um": (100.0, math.inf)}
_MOST_LIKELY_MM = 125.0
_CURE = "Say which with --unit mm, um, m or in."


def mm_per_value(
    series: Series, values: FloatArray, asked: str | None, usual: str, notes: list[str]
) -> tuple[float, str]:
    """The factor to millimetres, and the unit it is for. Adds to `notes` whatever it had to assume."""
    source, heading, travel = series.table.grid.name, series.lift.heading, float(np.ptp(values))
    stated, fraction = _stated_unit(series), _fraction(heading, values)
    if asked:
        if stated in (None, asked):
            return MM_PER_LENGTH[asked] * (fraction or 1.0), asked
        notes.append(
            f"The file gives lift in {UNIT_NAMES[stated]}, but it was read in {UNIT_NAMES[asked]} as asked."
        )
        return MM_PER_LENGTH[asked], asked
    if fraction is None or (fraction != 1 and not stated):
        raise AmbiguityError(source, "unit", f'the unit of "{heading}" is not one that camqc knows.', _CURE)
    if stated:
        # IN may be short for intake, and M for measured.
        if stated in ("in", "m") and travel * MM_PER_LENGTH[stated] * fraction > _MOST_LIKELY_MM:
            cause = (
                f'"{series.lift.name}" suggests {UNIT_NAMES[stated]}, but a lift of {travel:.6g} does not.'
            )
            raise AmbiguityError(source, "unit", cause, _CURE)
        return MM_PER_LENGTH[stated] * fraction, stated
    titled = sorted(title_length_units(series.table.title + series.table.footer))
    if len(titled) > 1:
        cause = f"the text round the table speaks of {' and '.join(UNIT_NAMES[unit] for unit in titled)}."
        raise AmbiguityError(source, "unit", cause, _CURE)
    if titled:
        notes.append(f"Lift was read in {UNIT_NAMES[titled[0]]}, as the file says; --unit overrides that.")
        return MM_PER_LENGTH[titled[0]], titled[0]
    likely = [unit for unit, (least, most) in _LIKELY_TRAVEL.items() if least <= travel <= most]
    if travel and usual not in likely:
        cause = f"no unit is given, and a lift of {travel:.6g} looks like {UNIT_NAMES[likely[0]]}."
        raise AmbiguityError(source, "unit", cause, f"Add --unit {likely[0]} if it is, or --unit {usual}.")
    notes.append(
        f"The file gives no unit of lift, so it was read in {UNIT_NAMES[usual]}; --unit overrides that."
    )
    return MM_PER_LENGTH[usual], usual


def _fraction(heading: str, values: FloatArray) -> float | None:
    """In "Lift (0.01 mm)" the number is the unit if the cells count it, and the resolution if they do not."""
    fraction = unit_fraction(heading)
    if fraction is None or (np.ptp(values) > 50 or (values % 1 == 0).all()):
        return fraction
    return 1.0


def _stated_unit(series: Series) -> str | None:
    """From the heading, marks in the cells, or a column of units to the right."""
    column, table = series.lift, series.table
    said = {length_unit(f"({mark})") for mark in unit_marks(column.cells.tolist())}
    if None in said:
        raise InputError(
            f"{table.grid.name}: {column.name} is marked with a unit that is not a length. Choose another."
        )
    paired_with_exhaust = any(re.search(r"(?i)(?<![a-z])exh?\W*$", each) for each in table.headings)
    said.add(
        length_unit(re.sub(r"(?i)in\.?$", "", column.heading) if paired_with_exhaust else column.heading)
    )
    if column.index + 1 < len(table.headings):
        beside = set(table.grid.cells[column.rows, column.index + 1]) - {""}
        if len(beside) < 4 and all(re.fullmatch(UNIT_MARK, cell, re.VERBOSE) for cell in beside):
            said |= {length_unit(f"({cell})") for cell in beside}
    units = sorted(unit for unit in said if unit)
    if len(units) > 1:
        names = " and ".join(UNIT_NAMES[unit] for unit in units)
        raise InputError(f"{table.grid.name}: {column.name} mixes {names}. Put all of it in one unit.")
    return units[0] if units else None

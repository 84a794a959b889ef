"""The unit of a lift column: as asked, as the file says, or millimetres if nothing else is likely."""

import numpy as np

from camqc.errors import InputError
from camqc.files.lobes.headings import MM_PER_LENGTH, length_unit, title_length_units, unit_fraction
from camqc.files.lobes.question import AmbiguityError
from camqc.files.tables.cells import unit_marks
from camqc.files.tables.table import Column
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

# Few cams lift less than 1.2 mm or more than 100 mm, and few lift more than 1.2 in.
_LIKELY_TRAVEL_MM = (1.2, 100.0)
_LARGEST_TRAVEL_M = 0.06


def mm_per_value(
    column: Column, values: FloatArray, title: tuple[str, ...], asked: str | None, notes: list[str]
) -> tuple[float, str]:
    """The factor to millimetres, and the unit it is for. Adds to `notes` whatever it had to assume."""
    source = column.grid.name
    stated = _stated_unit(column)
    fraction = unit_fraction(column.heading)
    if asked:
        if stated in (None, asked):
            return MM_PER_LENGTH[asked] * (fraction or 1.0), asked
        notes.append(
            f"The file gives lift in {UNIT_NAMES[stated]}, but it was read in {UNIT_NAMES[asked]} as asked."
        )
        return MM_PER_LENGTH[asked], asked
    if fraction is None or (fraction != 1 and not stated):
        cause = f'the scale of "{column.heading}" is not one that camqc knows.'
        raise AmbiguityError(source, "unit", cause, "Say what one unit of it is with --unit mm, um, m or in.")
    if stated:
        return MM_PER_LENGTH[stated] * fraction, stated
    titled = title_length_units(title)
    if len(titled) > 1:
        cause = (
            f"the text above the table speaks of {' and '.join(UNIT_NAMES[unit] for unit in sorted(titled))}."
        )
        raise AmbiguityError(source, "unit", cause, "Say which is the lift's with --unit mm, um, m or in.")
    if titled:
        unit = titled.pop()
        notes.append(
            f"Lift was read in {UNIT_NAMES[unit]}, as the text above the table says; --unit overrides that."
        )
        return MM_PER_LENGTH[unit], unit
    travel = float(np.ptp(values))
    if travel and not _LIKELY_TRAVEL_MM[0] <= travel <= _LIKELY_TRAVEL_MM[1]:
        unit = "m" if travel < _LARGEST_TRAVEL_M else "in" if travel < _LIKELY_TRAVEL_MM[0] else "um"
        cause = f"no unit is given, and a lift of {travel:.6g} looks like {UNIT_NAMES[unit]}."
        raise AmbiguityError(source, "unit", cause, f"Add --unit {unit} if it is, or --unit mm.")
    notes.append("The file gives no unit of lift, so it was read in millimetres; --unit overrides that.")
    return 1.0, "mm"


def _stated_unit(column: Column) -> str | None:
    said = {length_unit(f"({mark})") for mark in unit_marks(column.cells.tolist())}
    if None in said:
        raise InputError(
            f"{column.grid.name}: {column.name} is marked with a unit that is not a length. Choose another."
        )
    said = (said | {length_unit(column.heading)}) - {None}
    if len(said) > 1:
        names = " and ".join(sorted(UNIT_NAMES[unit] for unit in said if unit))
        raise InputError(f"{column.grid.name}: {column.name} mixes {names}. Put all of it in one unit.")
    return said.pop() if said else None

"""The unit of a lift column: as asked, as the file says, or the usual one if that fits its size."""

import math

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

# How far cams lift. Where two ranges overlap, the usual unit is taken, with a note.
_LIKELY_TRAVEL = {"mm": (1.2, 100.0), "in": (0.06, 2.5), "m": (0.0, 0.06), "um": (100.0, math.inf)}


def mm_per_value(
    column: Column,
    values: FloatArray,
    title: tuple[str, ...],
    asked: str | None,
    usual: str,
    notes: list[str],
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
    likely = [unit for unit, (least, most) in _LIKELY_TRAVEL.items() if least <= travel <= most]
    if travel and usual not in likely:
        cause = f"no unit is given, and a lift of {travel:.6g} looks like {UNIT_NAMES[likely[0]]}."
        raise AmbiguityError(source, "unit", cause, f"Add --unit {likely[0]} if it is, or --unit {usual}.")
    notes.append(
        f"The file gives no unit of lift, so it was read in {UNIT_NAMES[usual]}; --unit overrides that."
    )
    return MM_PER_LENGTH[usual], usual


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

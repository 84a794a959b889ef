"""A drawing read as any outline is: its radius against angle, as a knife edge would find it."""

import re
from dataclasses import replace

import numpy as np

from camqc.files.drawings.choose import Chooser
from camqc.files.drawings.doubt import DrawingDoubt
from camqc.files.drawings.reading import Reading, read_drawing
from camqc.files.lift_tables.question import AmbiguityError
from camqc.kinematics.follower import Follower
from camqc.kinematics.ride import Ride
from camqc.parts.drawing import ROTATIONS, Choices
from camqc.readings.trace import Trace, TraceInfo

_ANGLE_DEG = np.arange(720) / 2
_KNIFE = Follower("knife")
_POINT = re.compile(r"\[?\s*(-?\d+\.?\d*),\s*(-?\d+\.?\d*)\s*\]?")


def as_trace(reading: Reading) -> Trace:
    drawing, taken = reading.drawing, reading.taken
    contour = drawing.as_drawn
    radius_mm = contour.base_radius_mm + Ride(contour, contour.base_radius_mm, _KNIFE)(_ANGLE_DEG).lift
    start = {0.0: "its x axis", 90.0: "its y axis"}.get(taken.zero_deg or 0.0, f"{taken.zero_deg:g}° on it")
    note = (
        f"The file is a drawing. Angles run {ROTATIONS[taken.rotation == ROTATIONS[0]]} from {start}, "
        "and the outline's radius is taken as the lift of a knife-edge probe."
    )
    return Trace(
        _ANGLE_DEG, radius_mm, info=TraceInfo(source=drawing.name, probe=_KNIFE, notes=(note, *drawing.notes))
    )


def table_choices(chooser: Chooser, rotation: str | None) -> Choices:
    """Unless told, angles run anticlockwise as in a table of x and y, which is a cam turning clockwise."""
    return Choices(
        rotation=ROTATIONS[0] if chooser.sheet.is_own else rotation or ROTATIONS[1], curve="surface"
    )


def read_with_flags(
    chooser: Chooser, rotation: str | None, unit: str | None, lobe: str | None, usual_unit: str
) -> Trace:
    """`lobe` is the outline's layer, or a point on it."""
    point = _POINT.fullmatch(lobe or "")
    outline = complex(float(point[1]), float(point[2])) if point else lobe
    try:
        return as_trace(
            read_drawing(
                chooser, replace(table_choices(chooser, rotation), unit=unit, outline=outline), usual_unit
            )
        )
    except DrawingDoubt as doubt:
        first = doubt.answers[0].split(" (")[0].strip('"')
        cures = {
            "unit": f"Add --unit {first}.",
            "outline": f'Choose one, as with --lobe "{first}": {doubt.listed}.',
        }
        cure = f"Open it in camqc's window to say which, or as a part's master write {doubt.keys}."
        raise AmbiguityError(
            chooser.sheet.name,
            "unit" if doubt.key == "unit" else "lobe",
            doubt.cause,
            cures.get(doubt.key, cure),
        ) from doubt

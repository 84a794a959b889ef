"""How far a drawing can be read with some choices, and what else there is to choose from."""

from dataclasses import dataclass, replace

import numpy as np

from camqc.errors import InputError
from camqc.files.drawings.choose import Chooser
from camqc.files.drawings.doubt import DrawingDoubt, place_text
from camqc.files.drawings.loop import Loop
from camqc.files.drawings.reading import Reading, read_drawing
from camqc.files.drawings.shafts import Shaft
from camqc.files.drawings.sheet import Sheet
from camqc.kinematics.motion import ComplexArray
from camqc.parts.drawing import Choices

_MOST_OFFERED = 30
_MOST_DRAWN = 60_000


@dataclass(frozen=True)
class Preview:
    outlines: dict[Loop, str]  # on offer, with their captions
    likely: list[Loop]
    outline: Loop | None = None
    shafts: tuple[Shaft, ...] = ()
    centre: complex | None = None
    reading: Reading | None = None
    problem: InputError | None = None


def preview(chooser: Chooser, choices: Choices, usual_unit: str, file: str, *, as_master: bool) -> Preview:
    """Someone who is looking at a master is asked its rotation, rather than told of a convention."""
    offered = [*chooser.likely, *chooser.sheet.loops[:_MOST_OFFERED]]
    found = Preview({each: _caption(each) for each in offered}, chooser.likely)
    try:
        outline = chooser.outline(choices.outline, choices.centre)
        outlines = found.outlines | {outline: _caption(outline)}
        found = replace(found, outlines=outlines, outline=outline, shafts=tuple(chooser.shafts(outline)))
        found = replace(found, centre=chooser.centre(outline, choices.centre).centre)
        reading = read_drawing(chooser, choices, usual_unit, file)
        if as_master and "rotation" in reading.drawing.assumed:
            cause = "the cam is not symmetrical, and a drawing does not say which way it turns."
            raise DrawingDoubt(chooser.sheet.name, "rotation", cause, [])
        if "curve" in reading.drawing.assumed:  # whoever accepts the preview has seen which it is taken for
            assumed = tuple(each for each in reading.drawing.assumed if each != "curve")
            stated = replace(
                reading.drawing, assumed=assumed, choices=replace(choices, curve=reading.taken.curve)
            )
            reading = replace(reading, drawing=stated)
        return replace(found, reading=reading)
    except InputError as problem:
        return replace(found, problem=problem)


def picked(
    chooser: Chooser, shown: Preview, choices: Choices, point: complex, within: float
) -> Choices | None:
    """After a click: on a mark or in a bore for the shaft, or on an outline for the cam."""
    nearest = min(chooser.sheet.loops, key=lambda each: each.distance(point), default=None)
    edge = nearest if nearest and nearest.distance(point) < within else None
    for shaft in sorted(shown.shafts, key=lambda each: abs(each.centre - point)):
        is_on_bore = shaft.bore and (shaft.bore.holds(point) if edge is None else edge is shaft.bore)
        if abs(shaft.centre - point) < within or (is_on_bore and edge not in shown.likely):
            return with_shaft(choices, shaft)
    edge = edge or next((each for each in shown.likely[::-1] if each.holds(point)), None)
    return with_outline(chooser, choices, edge) if edge else None


def with_outline(chooser: Chooser, choices: Choices, outline: Loop) -> Choices:
    centre = choices.centre if choices.centre is not None and outline.holds(choices.centre) else None
    return replace(choices, outline=chooser.key_for(outline), centre=centre)


def with_shaft(choices: Choices, shaft: Shaft) -> Choices:
    return replace(choices, centre=complex(round(shaft.centre.real, 6), round(shaft.centre.imag, 6)))


def lines_of(sheet: Sheet, *, dashed: bool) -> ComplexArray:
    """Its strokes as one row of points, parted by NaN."""
    strokes = [each for each in sheet.strokes[:_MOST_DRAWN] if each.is_dashed == dashed]
    return np.concatenate([[np.nan + 0j], *(part for each in strokes for part in (each.points, [np.nan]))])


def _caption(loop: Loop) -> str:
    kind = "Circle" if loop.is_circle else "Keyed bore" if loop.is_keyed else "Outline"
    return f"{kind} {loop.size:.4g} across at {place_text(loop.middle, 1)}, layer {loop.layer}"

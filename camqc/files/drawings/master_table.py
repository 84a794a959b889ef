"""A drawing under [master]: the keys that say how its file is read, or the outline itself."""

import math
from collections.abc import Collection, Iterator
from itertools import chain

import numpy as np

from camqc.files.toml_tables import Table
from camqc.files.toml_writer import Values, present, tidy
from camqc.parts.curves import Arc, Curve, Line, Spline
from camqc.parts.drawing import CURVES, ROTATIONS, Choices, Drawing
from camqc.units import MM_PER_UNIT

DRAWING_KEYS = ("outline", "centre", "rotation", "curve", "scale", "zero")

_TITLE = "camqc outline"
_FORMAT = 1
_SPELLINGS = {"counterclockwise": ROTATIONS[0], "path": CURVES[1]}


def read_choices(table: Table) -> Choices:
    def word(key: str, words: Collection[str]) -> str | None:
        if key not in table:
            return None
        other = _SPELLINGS.get(table.text(key).lower())
        return other if other in words else table.choice(key, words)

    def place(key: str) -> complex | None:
        if key not in table:
            return None
        if not (isinstance(table.values[key], list) and len(numbers := table.numbers(key)) == 2):
            layer = ", or a layer's name in quotes" * (key == "outline")
            table.fail(f"{key} must be a point of the drawing, as in {key} = [120, 85.5]{layer}.")
        return complex(*numbers)

    if (scale := table.number("scale")) is not None and not 1e-6 < scale < 1e6:
        table.fail("scale must be above zero: 2 for a view drawn at twice the true size.")
    outline = table.text("outline") if isinstance(table.values.get("outline"), str) else place("outline")
    rotation, curve, unit = word("rotation", ROTATIONS), word("curve", CURVES), word("unit", MM_PER_UNIT)
    return Choices(outline, place("centre"), rotation, curve, unit, scale, table.number("zero"))


def choice_values(choices: Choices) -> Values:
    def place(point: str | complex | None) -> object:
        return [tidy(point.real), tidy(point.imag)] if isinstance(point, complex) else point

    return present(
        outline=place(choices.outline),
        centre=place(choices.centre),
        rotation=choices.rotation,
        curve=choices.curve,
        unit=choices.unit,
        scale=choices.scale and tidy(choices.scale),
        zero=None if choices.zero_deg is None else tidy(choices.zero_deg),
    )


def stored_values(drawing: Drawing) -> Values:
    """Every digit is kept, so that a stored part judges as the first one did."""
    lines = [f"{_TITLE} {_FORMAT}", *(" ".join(map(str, _words(curve))) for curve in drawing.curves), ""]
    return present(
        name=drawing.name,
        curve="pitch" if drawing.is_pitch else None,
        inset=drawing.inset_mm or None,
        notes=list(drawing.notes),
        assumed=list(drawing.assumed),
        drawing="\n".join(lines),
    )


def read_stored(table: Table) -> Drawing:
    table.allow_only(("name", "curve", "inset", "notes", "assumed", "drawing"))
    title, *lines = table.text("drawing").strip().split("\n")
    if title.startswith(_TITLE) and title != f"{_TITLE} {_FORMAT}":
        table.fail("the drawing was stored by a newer camqc. Update camqc.")
    is_pitch = table.choice("curve", CURVES, "surface") == "pitch"
    name, notes, assumed = table.text("name"), table.texts("notes"), table.texts("assumed")
    inset_mm = table.number("inset") or 0.0
    try:
        curves = tuple(_curve(*line.split()) for line in lines)
        if not curves or any(
            abs(each.start - curves[at - 1].end) > 0.01 * abs(each.start) for at, each in enumerate(curves)
        ):
            raise ValueError("not closed")
        drawing = Drawing(
            curves, is_pitch=is_pitch, inset_mm=inset_mm, name=name, notes=notes, assumed=assumed
        )
        if not drawing.as_drawn.base_radius_mm > 0:
            raise ValueError("no size")
    except (ValueError, TypeError, IndexError, ArithmeticError):
        table.fail(
            'drawing is not an outline as camqc stores it. Name the DXF instead, as in file = "cam.dxf".'
        )
    return drawing


def _words(curve: Curve) -> Iterator[object]:
    def parts(*points: complex) -> Iterator[float]:
        return chain.from_iterable((float(each.real), float(each.imag)) for each in points)

    if isinstance(curve, Line):
        yield from ("line", *parts(curve.start, curve.end))
    elif isinstance(curve, Arc):
        yield from ("arc", *parts(curve.centre), curve.radius, curve.start_rad, curve.sweep_rad)
    else:
        yield from ("spline", curve.degree, len(curve.points), curve.first, curve.last)
        yield from (*curve.knots, *parts(*curve.points), *curve.weights)


def _curve(kind: str, *words: str) -> Curve:
    numbers = [float(each) for each in words]
    if not all(map(math.isfinite, numbers)):
        raise ValueError("not a number")
    if kind == "line":
        return Line(*np.array(numbers).view(complex).tolist())
    if kind == "arc":
        return Arc(complex(*numbers[:2]), *numbers[2:])
    degree, count, first, last = int(numbers[0]), int(numbers[1]), *numbers[2:4]
    knots, points, weights = np.split(np.array(numbers[4:]), [count + degree + 1, 3 * count + degree + 1])
    if kind != "spline" or points.size != 2 * count or weights.size not in (0, count) or first == last:
        raise ValueError("not a curve")
    if not (
        0 < degree < count
        and (np.diff(knots) >= 0).all()
        and (weights > 0).all()
        and knots[degree] < knots[count]
    ):
        raise ValueError("not a spline")
    return Spline(
        degree,
        tuple(knots.tolist()),
        tuple(points.view(complex).tolist()),
        tuple(weights.tolist()),
        first,
        last,
    )

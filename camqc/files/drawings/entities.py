"""A document's lines, arcs, ellipses, polylines and splines as exact strokes, with its blocks put in place.

ezdxf's own paths turn arcs into cubics, which miss a 30 mm circle by 8 µm, so they are not used.
"""

import cmath
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from ezdxf.lldxf.const import DXFError

from camqc.errors import InputError
from camqc.files.drawings.document import SIMPLIFY
from camqc.files.drawings.fitting import through_fit_points
from camqc.files.drawings.strokes import Stroke
from camqc.parts.curves import Arc, Curve, Line, Map, Spline

MOST_CURVES = 150_000

_DEEPEST = 24
_LARGEST = 1e9
_HIGHEST_DEGREE = 15
_MOST_FIT_POINTS = 1500  # more are as good as chords
_SPLINE_COST = 10  # as against a line, besides its control points
_LEAST_BULGE = 1e-7
_FRAME_VERTEX = 16


class Walk:
    """Text, dimensions and hatches are passed over, and so is what lies on a layer that is off or frozen."""

    def __init__(self, document: Any, name: str) -> None:
        self._document, self._name = document, name
        self._layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self._own: dict[int, Stroke | None] = {}
        self._left = MOST_CURVES
        self.unread = 0
        self.strokes = list(self._walk(document.modelspace(), Map(), "0", False, ()))
        if not self.strokes:  # some programs export a sheet, and nothing in model space
            for layout in document.layouts:
                self.strokes += self._walk(layout, Map(), "0", False, ()) if layout.is_any_paperspace else ()

    def _walk(
        self, entities: Iterable[Any], by: Map, block_layer: str, block_dashed: bool, within: tuple[str, ...]
    ) -> Iterator[Stroke]:
        for entity in entities:
            self._spend(1)
            if (kind := entity.dxftype()) != "INSERT" and kind not in _READERS:
                continue
            layer = block_layer if entity.dxf.layer == "0" else str(entity.dxf.layer)
            style = self._layers.get(layer.lower())
            is_hidden = style is not None and (style.is_frozen() or (style.is_off() and kind != "INSERT"))
            if is_hidden or entity.dxf.invisible or layer.lower() == "defpoints":
                continue
            linetype = entity.dxf.linetype.lower()
            if linetype == "bylayer":
                linetype = "continuous" if style is None else style.dxf.linetype
            is_dashed = block_dashed if linetype == "byblock" else self._is_dashed(linetype)
            if kind == "INSERT":
                name = str(entity.dxf.name)
                if name in within or len(within) > _DEEPEST:
                    raise InputError(f'{self._name}: the block "{name}" is nested without end. {SIMPLIFY}')
                if (block := self._document.blocks.get(name)) is None or block.block.is_xref:
                    self.unread += 1
                    continue
                for place in self._places(entity):
                    yield from self._walk(block, by.after(place), layer, is_dashed, (*within, name))
            elif stroke := self._stroke(entity):
                self._spend(
                    sum(_SPLINE_COST + len(c.points) if isinstance(c, Spline) else 1 for c in stroke.curves)
                )
                curves = tuple(each.moved(by) for each in stroke.curves) if within else stroke.curves
                if all(abs(each.start) + abs(each.end) < _LARGEST for each in curves):
                    yield replace(stroke, curves=curves, layer=layer, is_dashed=is_dashed)
                else:
                    self.unread += 1

    def _places(self, insert: Any) -> Iterator[Map]:
        self._spend(insert.mcount)
        for each in insert.multi_insert() if insert.mcount > 1 else [insert]:
            matrix = each.matrix44()
            yield _axes(_flat(matrix.ux), _flat(matrix.uy), _flat(matrix.origin))

    def _stroke(self, entity: Any) -> Stroke | None:
        if id(entity) not in self._own:
            try:
                curves = tuple(_READERS[entity.dxftype()](entity))
            except (DXFError, ArithmeticError, ValueError, TypeError, IndexError):
                curves = ()
                self.unread += 1
            is_fitted = entity.dxftype() == "SPLINE" and not entity.control_point_count()
            self._own[id(entity)] = Stroke(curves, from_fit_points=is_fitted) if curves else None
            self._spend(entity.fit_point_count() ** 2 // 200 if is_fitted and curves[1:] == () else 0)
        return self._own[id(entity)]

    def _is_dashed(self, linetype: str) -> bool:
        if linetype in self._document.linetypes:
            tags = self._document.linetypes.get(linetype).pattern_tags.tags
            if any(tag.code == 49 and tag.value < 0 for tag in tags):
                return True
        return bool(re.search("(?i)dash|dot|cent|hidden|phantom", linetype))

    def _spend(self, count: int) -> None:
        self._left -= count
        if self._left < 0:
            raise InputError(f"{self._name} holds too much for one cam's drawing. {SIMPLIFY}")


def _flat(point: Sequence[float]) -> complex:
    if not abs(flat := complex(point[0], point[1])) < _LARGEST:
        raise ValueError("not a place")
    return flat


def _axes(x: complex, y: complex, origin: complex) -> Map:
    return Map((x - 1j * y) / 2, (x + 1j * y) / 2, origin)


def _seen_from_above(entity: Any, height: float, curves: Iterable[Curve]) -> Iterable[Curve]:
    """Arcs and flat polylines have axes of their own, which a flipped extrusion mirrors."""
    own = entity.ocs()
    if not own.transform:
        return curves
    by = _axes(_flat(own.ux), _flat(own.uy), _flat(own.uz) * height)
    return [each.moved(by) for each in curves]


def _line(entity: Any) -> Iterable[Curve]:
    return _joining([(_flat(entity.dxf.start), 0.0), (_flat(entity.dxf.end), 0.0)], False)


def _arc(entity: Any) -> Iterable[Curve]:
    start_deg, end_deg = (
        (entity.dxf.start_angle, entity.dxf.end_angle) if entity.dxftype() == "ARC" else (0, 360)
    )
    if not 0 < (radius := abs(entity.dxf.radius)) < _LARGEST or start_deg == end_deg:
        return ()
    sweep_rad = math.radians((end_deg - start_deg) % 360 or 360)
    drawn = Arc(_flat(entity.dxf.center), radius, math.radians(start_deg), sweep_rad)
    return _seen_from_above(entity, entity.dxf.center.z, [drawn])


def _ellipse(entity: Any) -> Iterable[Curve]:
    sweep_rad = (entity.dxf.end_param - entity.dxf.start_param) % math.tau
    sweep_rad = sweep_rad if 1e-5 < sweep_rad < math.tau - 1e-5 else math.tau
    by = _axes(_flat(entity.dxf.major_axis), _flat(entity.minor_axis), _flat(entity.dxf.center))
    return [Arc(0j, 1.0, entity.dxf.start_param, sweep_rad).moved(by)]


def _light_polyline(entity: Any) -> Iterable[Curve]:
    vertices = [(_flat(each), float(each[2])) for each in entity.get_points("xyb")]
    return _seen_from_above(entity, entity.dxf.elevation, _joining(vertices, entity.closed))


def _polyline(entity: Any) -> Iterable[Curve]:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        return ()
    drawn = [each.dxf for each in entity.vertices if not each.dxf.flags & _FRAME_VERTEX]
    curves = _joining([(_flat(each.location), each.bulge) for each in drawn], entity.is_closed)
    return _seen_from_above(entity, entity.dxf.elevation[2], curves) if entity.is_2d_polyline else curves


def _joining(vertices: list[tuple[complex, float]], is_closed: bool) -> list[Curve]:
    curves: list[Curve] = []
    for (start, bulge), (end, _) in zip(vertices, vertices[1:] + vertices[: int(is_closed)], strict=False):
        if abs(chord := end - start) < 1e-10:
            continue
        if abs(bulge) < _LEAST_BULGE:
            curves.append(Line(start, end))
        else:
            centre = _flat(((c := (start + end) / 2 + 1j * chord * (1 / bulge - bulge) / 4).real, c.imag))
            curves.append(Arc(centre, abs(start - centre), cmath.phase(start - centre), 4 * math.atan(bulge)))
    return curves


def _spline(entity: Any) -> Iterable[Curve]:
    points, degree = tuple(map(_flat, entity.control_points)), entity.dxf.degree
    if not points:
        through = [_flat(each) for each in entity.fit_points]
        chords = _joining([(each, 0.0) for each in through], entity.closed)
        if not 1 < len(chords) <= _MOST_FIT_POINTS:
            return chords
        start, end = (_flat(entity.dxf.get(key, (0, 0))) for key in ("start_tangent", "end_tangent"))
        fit_points = np.array([chords[0].start, *(each.end for each in chords)])
        return [through_fit_points(fit_points, start, end, is_periodic=entity.closed)]
    count, weights = len(points), tuple(map(float, entity.weights))
    knots = tuple(map(float, entity.knots)) or tuple(
        np.clip(np.arange(-degree, count + 1.0), 0, count - degree).tolist()
    )
    if entity.closed and len(knots) == count + 1:  # one period, whose first points are not repeated
        period = knots[-1] - knots[0]
        before, after = knots[-degree - 1 : -1], knots[1 : degree + 1]
        knots = (*(each - period for each in before), *knots, *(each + period for each in after))
        points, weights, count = points + points[:degree], weights + weights[:degree], count + degree
    if not (
        0 < degree <= min(_HIGHEST_DEGREE, count - 1)
        and len(knots) == count + degree + 1
        and (np.diff(knots) >= 0).all()
        and -_LARGEST < knots[degree] < knots[count] < _LARGEST
        and len(weights) in (0, count)
        and all(0 < each < _LARGEST for each in weights)
    ):
        raise ValueError("not a spline")
    if degree == 1:
        return _joining([(each, 0.0) for each in points], False)
    return [
        Spline(degree, knots, points, weights if len(set(weights)) > 1 else (), knots[degree], knots[count])
    ]


_READERS = {
    "LINE": _line,
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}

"""A cam's outline as a DXF drawing, in the R12 dialect that every CAD and CAM program reads."""

from pathlib import Path

import numpy as np

from camqc.errors import InputError
from camqc.files.atomic import write_atomically
from camqc.inspection.result import Inspection
from camqc.kinematics.motion import ComplexArray
from camqc.reports.surface import line_breaks, measured_outline
from camqc.units import MM_PER_UNIT

Group = tuple[int, str | int | float]

_POINTS = 3600  # a chord then misses a 100 mm radius by 0.04 µm
_UNIT_CODES = {"in": 1, "mm": 4}
_LAYER_COLOURS = {"NOMINAL": 7, "MEASURED": 5, "PITCH": 3, "BASE_CIRCLE": 8, "UNDERCUT": 1}


def save_dxf(inspection: Inspection, path: Path) -> None:
    """The nominal and the measured outline about the origin, in the part's unit."""
    part = inspection.part
    surface = part.outline(_POINTS)
    if surface is None or part.base_radius_mm is None or part.follower is None:
        raise InputError(
            f'An outline needs a base radius and a follower. Add them to the part "{part.name}".'
        )
    mm = MM_PER_UNIT[part.unit]
    entities = _polyline("NOMINAL", surface.point_mm / mm, closed=True)
    entities += [(0, "CIRCLE"), (8, "BASE_CIRCLE"), *_place(0j), (40, part.base_radius_mm / mm)]
    if part.follower.kind == "roller":
        centres_mm = surface.point_mm + part.follower.radius_mm * surface.normal
        entities += _polyline("PITCH", centres_mm / mm, closed=True)
    for point_mm in surface.point_mm[surface.undercut]:
        entities += [(0, "POINT"), (8, "UNDERCUT"), *_place(point_mm / mm)]
    measured_mm = measured_outline(surface, inspection)
    cuts = np.flatnonzero(line_breaks(inspection.angle_deg, inspection.step_deg)) + 1
    start = cuts[0] if cuts.size else 0
    for arc_mm in np.split(np.roll(measured_mm, -start), cuts[1:] - start):
        entities += _polyline("MEASURED", arc_mm / mm, closed=not cuts.size)
    _save(entities, path, part.unit, float(np.abs(surface.point_mm).max()) / mm)


def save_outline(point_mm: ComplexArray, path: Path, unit: str = "mm") -> None:
    """One closed surface about the shaft, in "mm" or "in". The cam turns anticlockwise, and the first
    point is the one that the follower touches at 0°."""
    points = point_mm / MM_PER_UNIT[unit]
    _save(_polyline("NOMINAL", points, closed=True), path, unit, float(np.abs(points).max()))


def _save(entities: list[Group], path: Path, unit: str, reach: float) -> None:
    groups = [
        *_section("HEADER", _header(unit, reach)),
        *_section("TABLES", _tables()),
        *_section("ENTITIES", entities),
        (0, "EOF"),
    ]
    lines = (
        f"{code:3}\r\n{f'{value:z.7f}' if isinstance(value, float) else value}\r\n" for code, value in groups
    )
    write_atomically(path, "".join(lines))


def _section(name: str, groups: list[Group]) -> list[Group]:
    return [(0, "SECTION"), (2, name), *groups, (0, "ENDSEC")]


def _header(unit: str, reach: float) -> list[Group]:
    corner = reach * (1 + 1j)
    groups: list[Group] = [(9, "$ACADVER"), (1, "AC1009"), (9, "$INSUNITS"), (70, _UNIT_CODES[unit])]
    return [*groups, (9, "$EXTMIN"), *_place(-corner), (9, "$EXTMAX"), *_place(corner)]


def _tables() -> list[Group]:
    groups: list[Group] = [(0, "TABLE"), (2, "LTYPE"), (70, 1)]
    groups += [(0, "LTYPE"), (2, "CONTINUOUS"), (70, 0), (3, "Solid line"), (72, 65), (73, 0), (40, 0.0)]
    groups += [(0, "ENDTAB"), (0, "TABLE"), (2, "LAYER"), (70, len(_LAYER_COLOURS))]
    for name, colour in _LAYER_COLOURS.items():
        groups += [(0, "LAYER"), (2, name), (70, 0), (62, colour), (6, "CONTINUOUS")]
    return [*groups, (0, "ENDTAB")]


def _polyline(layer: str, points: ComplexArray, *, closed: bool) -> list[Group]:
    groups: list[Group] = [(0, "POLYLINE"), (8, layer), (66, 1), *_place(0j), (70, int(closed))]
    for point in points.tolist():
        groups += [(0, "VERTEX"), (8, layer), *_place(point)]
    return [*groups, (0, "SEQEND"), (8, layer)]


def _place(point: complex) -> list[Group]:
    return [(10, point.real), (20, point.imag), (30, 0.0)]

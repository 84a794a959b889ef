"""A cam's outline as a DXF drawing, in the R12 dialect that every CAD and CAM program reads."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import wrap

import numpy as np

from camqc.errors import InputError
from camqc.files.atomic import write_atomically
from camqc.inspection.record import Record
from camqc.inspection.result import Inspection
from camqc.kinematics.motion import ComplexArray
from camqc.reports.provenance import SIMULATED, as_record, label, provenance
from camqc.reports.surface import line_breaks, measured_outline
from camqc.units import MM_PER_UNIT

Group = tuple[int, str | int | float]
Facts = Sequence[tuple[str, str]]

_POINTS = 3600  # a chord then misses a 100 mm radius by 0.04 µm
_LETTERS_ACROSS, _LETTERS_IN_A_COMMENT = 50, 200
_UNIT_CODES = {"in": 1, "mm": 4}
_LAYER_COLOURS = {"NOMINAL": 7, "MEASURED": 5, "PITCH": 3, "BASE_CIRCLE": 8, "UNDERCUT": 1}


def save_dxf(cam: Record | Inspection, path: Path) -> None:
    """The nominal and the measured outline about the origin, in the part's unit."""
    record = as_record(cam)
    inspection, part = record.first, record.first.part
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
    facts = {"part": part.name, "serial": record.serial} | provenance(record) | {"marks": ""}
    warnings = [*[SIMULATED] * record.is_simulated, *record.marks]
    reach = float(np.abs(surface.point_mm).max()) / mm
    _save(entities, path, part.unit, reach, [(label(key), text) for key, text in facts.items()], warnings)


def save_outline(
    point_mm: ComplexArray, path: Path, unit: str = "mm", facts: Facts = (), warnings: Sequence[str] = ()
) -> None:
    """One closed surface about the shaft, in "mm" or "in". The cam turns anticlockwise, and the first
    point is the one that the follower touches at 0°."""
    points = point_mm / MM_PER_UNIT[unit]
    _save(_polyline("NOMINAL", points, closed=True), path, unit, float(np.abs(points).max()), facts, warnings)


def _save(
    entities: list[Group], path: Path, unit: str, reach: float, facts: Facts, warnings: Sequence[str]
) -> None:
    """CAD programs drop comments, so warnings are also written under the outline."""
    comments = [*warnings, *(f"{name}: {text}" for name, text in facts if text)]
    lettered = [line for each in warnings for line in wrap(each, _LETTERS_ACROSS)]
    height = 2 * reach / _LETTERS_ACROSS
    for at, line in enumerate(lettered):
        place = _place(complex(-reach, -reach - 1.6 * height * (at + 1)))
        entities = [*entities, (0, "TEXT"), (8, "WARNINGS"), *place, (40, height), (1, _plain(line))]
    groups = [
        *((999, _plain(line)) for each in comments for line in wrap(each, _LETTERS_IN_A_COMMENT)),
        *_section("HEADER", _header(unit, reach, 1.6 * height * len(lettered))),
        *_section("TABLES", _tables(_LAYER_COLOURS | {"WARNINGS": 1} if warnings else _LAYER_COLOURS)),
        *_section("ENTITIES", entities),
        (0, "EOF"),
    ]
    lines = (
        f"{code:3}\r\n{f'{value:z.7f}' if isinstance(value, float) else value}\r\n" for code, value in groups
    )
    write_atomically(path, "".join(lines))


def _plain(text: str) -> str:
    """R12 is ASCII, with one value to a line."""
    escaped = (
        each if each.isascii() else f"\\U+{min(ord(each), 0xFFFD):04X}" for each in text if each.isprintable()
    )
    return "".join(escaped)[:255]


def _section(name: str, groups: list[Group]) -> list[Group]:
    return [(0, "SECTION"), (2, name), *groups, (0, "ENDSEC")]


def _header(unit: str, reach: float, below: float) -> list[Group]:
    corner = reach * (1 + 1j)
    groups: list[Group] = [(9, "$ACADVER"), (1, "AC1009"), (9, "$INSUNITS"), (70, _UNIT_CODES[unit])]
    return [*groups, (9, "$EXTMIN"), *_place(-corner - 1j * below), (9, "$EXTMAX"), *_place(corner)]


def _tables(layers: dict[str, int]) -> list[Group]:
    groups: list[Group] = [(0, "TABLE"), (2, "LTYPE"), (70, 1)]
    groups += [(0, "LTYPE"), (2, "CONTINUOUS"), (70, 0), (3, "Solid line"), (72, 65), (73, 0), (40, 0.0)]
    groups += [(0, "ENDTAB"), (0, "TABLE"), (2, "LAYER"), (70, len(layers))]
    for name, colour in layers.items():
        groups += [(0, "LAYER"), (2, name), (70, 0), (62, colour), (6, "CONTINUOUS")]
    return [*groups, (0, "ENDTAB")]


def _polyline(layer: str, points: ComplexArray, *, closed: bool) -> list[Group]:
    groups: list[Group] = [(0, "POLYLINE"), (8, layer), (66, 1), *_place(0j), (70, int(closed))]
    for point in points.tolist():
        groups += [(0, "VERTEX"), (8, layer), *_place(point)]
    return [*groups, (0, "SEQEND"), (8, layer)]


def _place(point: complex) -> list[Group]:
    return [(10, point.real), (20, point.imag), (30, 0.0)]

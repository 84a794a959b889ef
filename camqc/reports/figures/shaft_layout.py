"""A shaft as its part has it: from the side, and each lobe's lift round the turn."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from camqc.analysis.lobe_figures import Timing
from camqc.analysis.nominal_lobe import nominal_lift_mm, nominal_timing
from camqc.kinematics.motion import FloatArray
from camqc.parts.engine import Valve, role_of
from camqc.parts.reference import GRID_DEG
from camqc.parts.shaft import Shaft
from camqc.units import CRANK_PER_CAM, DisplayUnits, Quantity

ANGLE_DEG = np.arange(361.0)

_BASE_PER_LIFT = 2.0  # the base radius drawn where the part gives none


@dataclass(frozen=True, eq=False)
class Piece:
    """A lobe or a journal from the side, with the shaft's 0° uppermost."""

    name: str
    along: float  # from 0 at one end to 1 at the other
    above_mm: float
    below_mm: float
    mark: str = ""  # short enough to stand under a lobe
    valve: Valve | None = None
    lift_mm: FloatArray | None = None  # at `ANGLE_DEG`; a journal has none
    facts: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, eq=False)
class ShaftLayout:
    lobes: dict[str, Piece]
    journals: list[Piece]
    lanes: dict[str, list[Piece]]  # the lobes of each cylinder, or else each alone
    to_scale: bool  # along the shaft
    zero: str  # what the angles count from


def shaft_layout(shaft: Shaft, units: DisplayUnits) -> ShaftLayout:
    lift_of, timing_of = cache(nominal_lift_mm), cache(nominal_timing)
    positions = {name: at for name in shaft.parts if (at := shaft.position_mm(name)) is not None}
    to_scale = len(positions) == len(shaft.parts) and len(set(positions.values())) > 1
    along = _shares(positions if to_scale else _evenly(shaft))
    usual_base_mm = _BASE_PER_LIFT * max(float(lift_of(each.part).max()) for each in shaft.lobes.values())
    timings = {name: timing_of(lobe.part) for name, lobe in shaft.lobes.items()}
    lobes = {}
    for number, (name, (part, angle_deg, _)) in enumerate(shaft.lobes.items(), 1):
        lift_mm = np.interp(ANGLE_DEG - (angle_deg or 0.0), GRID_DEG, lift_of(part), period=360.0)
        up_mm = ((part.base_radius_mm or usual_base_mm or 1.0) + lift_mm) * np.cos(np.radians(ANGLE_DEG))
        role, lift = role_of(name), ("Lobe lift", units.text(float(lift_of(part).max()), Quantity.LENGTH))
        lobes[name] = Piece(
            name,
            along[name],
            float(up_mm.max()),
            float(-up_mm.min()),
            role.mark if role else str(number),
            role.valve if role else None,
            lift_mm,
            (lift, *_timing_facts(shaft, name, timings, units)),
        )
    widest_mm = max(max(each.above_mm, each.below_mm) for each in lobes.values())
    radii_mm = {name: (each.diameter_mm or 2 * widest_mm) / 2 for name, each in shaft.journals.items()}
    journals = [Piece(name, along[name], radius_mm, radius_mm) for name, radius_mm in radii_mm.items()]
    zero = "the first lobe's 0°" if shaft.datum_deg is None else "the keyway"
    return ShaftLayout(lobes, journals, _lanes(lobes), to_scale, "the master's 0°" if shaft.master else zero)


def _timing_facts(
    shaft: Shaft, name: str, timings: dict[str, Timing | None], units: DisplayUnits
) -> Iterator[tuple[str, str]]:
    def centreline_deg(lobe: str) -> float | None:
        timing, angle_deg = timings[lobe], shaft.lobes[lobe].angle_deg
        return None if timing is None or angle_deg is None else timing.centreline_deg + angle_deg

    def after(start_deg: float | None, end_deg: float | None) -> str | None:
        if start_deg is None or end_deg is None:
            return None
        return f"{round(end_deg - start_deg, 1) % 360:.1f}° cam"

    if timing := timings[name]:
        height = f"{timing.height_mm * units.scale(Quantity.LENGTH):.4g} {units.length}"
        yield f"Duration at {height}", f"{CRANK_PER_CAM * timing.duration_deg:.1f}° crank"
    first = next(iter(shaft.lobes))
    if shaft.datum_deg is not None and not shaft.master:
        if text := after(0.0, centreline_deg(name)):
            yield "Centreline", f"{text} after the keyway"
    elif name != first and (text := after(centreline_deg(first), centreline_deg(name))):
        yield "Centreline", f"{text} after that of {first}"
    for exhaust, intake in shaft.cylinder_pairs.items():
        if name in (exhaust, intake) and (text := after(centreline_deg(exhaust), centreline_deg(intake))):
            yield "Lobe separation", text
            break


def _evenly(shaft: Shaft) -> dict[str, float]:
    """Lobes in their order, with a journal at each end and the others spread between."""
    between = np.round(np.linspace(0, len(shaft.lobes), len(shaft.journals))) - 0.5
    places = dict(zip(shaft.journals, between.tolist(), strict=True))
    places |= {name: float(place) for place, name in enumerate(shaft.lobes)}
    return {name: float(rank) for rank, name in enumerate(sorted(places, key=places.__getitem__))}


def _shares(places: dict[str, float]) -> dict[str, float]:
    first, last = min(places.values()), max(places.values())
    return {name: (at - first) / (last - first) if last > first else 0.5 for name, at in places.items()}


def _lanes(lobes: dict[str, Piece]) -> dict[str, list[Piece]]:
    lanes = defaultdict[str, list[Piece]](list)
    for name, piece in lobes.items():
        lanes[f"Cyl {role.cylinder}" if (role := role_of(name)) else name].append(piece)
    return dict(lanes)

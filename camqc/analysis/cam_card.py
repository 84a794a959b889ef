"""The cam card that a shaft's lobes show: its events, centrelines, separation and firing order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from statistics import fmean

import numpy as np

from camqc.analysis.card_lobe import CardLobe
from camqc.analysis.card_request import CardRequest
from camqc.analysis.cylinders import (
    FiringOrder,
    firing_order,
    meant_spacing_deg,
    measured_spacing_deg,
    round_spacing_deg,
)
from camqc.analysis.dead_centre import DeadCentres, crank_centreline_deg, dead_centres
from camqc.analysis.lobe_figures import LobeCurve
from camqc.analysis.valve_lift import ValveLift
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.card import CardAngle, implied_angles_deg
from camqc.parts.engine import VALVES, Role, Valve, role_of
from camqc.parts.shaft import AnyPart, shaft_of
from camqc.readings.trace import TraceInfo

Angles = Mapping[CardAngle, float]

_ANOTHER_ENGINE_DEG = 40.0  # between a cylinder's lobes and where the part has them


@dataclass(frozen=True, eq=False)
class CamCard:
    """Angles by `CardAngle` are crank degrees, but for the separation. One that is unknown is left out."""

    lobes: Mapping[str, CardLobe]  # by cylinder, intake first; any of unknown use last
    request: CardRequest  # as the part completed it
    part: AnyPart | None = None
    empty: tuple[str, ...] = ()  # lobes without readings
    shapeless: tuple[str, ...] = ()  # those whose readings show no whole lobe
    found_backwards: bool = False  # by the verdict, which knows where the lobes should lie
    _angles: dict[tuple[tuple[str, ...], float], Angles] = field(default_factory=dict, init=False, repr=False)

    @property
    def height_mm(self) -> float:
        """That of the centrelines, and of the events unless another is asked for."""
        return self.request.heights_mm[0]

    @cached_property
    def by_role(self) -> dict[Role, CardLobe]:
        return {lobe.role: lobe for lobe in self.lobes.values() if lobe.role}

    @cached_property
    def cylinders(self) -> dict[int, list[CardLobe]]:
        found: dict[int, list[CardLobe]] = {}
        for role, lobe in self.by_role.items():
            found.setdefault(role.cylinder, []).append(lobe)
        return found

    def of_valve(self, valve: Valve) -> list[CardLobe]:
        return [lobe for role, lobe in self.by_role.items() if role.valve == valve]

    def partner(self, lobe: CardLobe) -> CardLobe | None:
        """The lobe of the other valve in its cylinder."""
        if lobe.role is None:
            return None
        other = lobe.role._replace(valve=VALVES[lobe.role.valve == "intake"])
        return self.by_role.get(other) or self.by_role.get(other._replace(number=1))

    @cached_property
    def is_backwards(self) -> bool:
        """An exhaust lobe comes less than half a turn before its intake, in any four-stroke engine."""
        leads_deg = self._leads_deg(self.lobes.values(), self.height_mm)
        return self.found_backwards or 2 * sum(deg < 0 for deg in leads_deg) > len(leads_deg)

    @cached_property
    def centrelines_deg(self) -> dict[str, float]:
        """Cam degrees from the shaft's zero, of the lobes that count from it."""
        placed = (lobe for lobe in self.lobes.values() if lobe.is_placed)
        return {lobe.name: lobe.on_shaft_deg(lobe.figures.centreline_deg) for lobe in placed}

    def separations_deg(self, names: Iterable[str]) -> dict[tuple[str, str], float]:
        """Cam degrees between any two centrelines, the short way: positive where the second comes later."""
        at_deg = self.centrelines_deg
        return {
            (first, second): float(signed_angle_deg(at_deg[second] - at_deg[first]))
            for first, second in combinations([name for name in names if name in at_deg], 2)
        }

    @cached_property
    def spacing_deg(self) -> dict[int, float]:
        """Cam degrees by which each cylinder's lobes come after the first cylinder's."""
        at_deg = self.centrelines_deg
        return measured_spacing_deg(
            {role: at_deg[each.name] for role, each in self.by_role.items() if each.is_placed}
        )

    @cached_property
    def firing_order(self) -> FiringOrder | None:
        named = {
            role.cylinder for name in (*self.lobes, *self.empty, *self.shapeless) if (role := role_of(name))
        }
        return (
            firing_order(self.spacing_deg)
            if named == set(self.spacing_deg) and not self.is_backwards
            else None
        )

    @cached_property
    def meant_spacing_deg(self) -> dict[int, float]:
        """The part's; empty where it does not say, or is plainly another engine's."""
        meant_deg, found_deg = meant_spacing_deg(shaft_of(self.part), set(self.cylinders)), self.spacing_deg
        misses_deg = [found_deg[each] - deg for each, deg in meant_deg.items() if each in found_deg]
        apart_deg = np.abs(signed_angle_deg(np.subtract(misses_deg, misses_deg[:1])))
        return {} if (apart_deg > _ANOTHER_ENGINE_DEG).any() else meant_deg

    @cached_property
    def dead_centres(self) -> DeadCentres | None:
        if self.is_backwards:
            return None
        spacing_deg = self.meant_spacing_deg or round_spacing_deg(self.spacing_deg)
        from_first = bool(self.meant_spacing_deg) or 1 in spacing_deg
        return dead_centres(
            list(self.lobes.values()),
            spacing_deg,
            shaft_of(self.part),
            self.request,
            from_cylinder_1=from_first,
        )

    def dead_centre_deg(self, lobe: CardLobe) -> float | None:
        """That between its cylinder's exhaust and intake strokes, on the shaft."""
        found = self.dead_centres
        return found.at_deg.get(lobe.role.cylinder) if found and lobe.role and lobe.is_placed else None

    def peak_deg(self, lobe: CardLobe) -> float | None:
        """Counted like its centreline, from which it differs on a lopsided lobe."""
        if lobe.role is None or (dead_deg := self.dead_centre_deg(lobe)) is None:
            return None
        return crank_centreline_deg(lobe.role.valve, lobe.on_shaft_deg(lobe.figures.peak_deg), dead_deg)

    def angles_deg(self, lobes: Iterable[CardLobe] | None = None, height_mm: float | None = None) -> Angles:
        """The mean figures of these lobes, or of all."""
        lobes = list(self.lobes.values() if lobes is None else lobes)
        key = tuple(sorted(lobe.name for lobe in lobes)), height_mm or self.height_mm
        if key not in self._angles:
            self._angles[key] = implied_angles_deg(self._measured_deg(lobes, key[1]))
        return self._angles[key]

    def _measured_deg(self, lobes: Sequence[CardLobe], height_mm: float) -> Angles:
        found: dict[CardAngle, list[float]] = {}
        for lobe in lobes:
            if lobe.role and (duration_deg := lobe.duration_deg(height_mm)):
                valve = lobe.role.valve
                found.setdefault(CardAngle(f"{valve} duration"), []).append(duration_deg)
                middle_deg, dead_deg = lobe.centreline_deg(height_mm), self.dead_centre_deg(lobe)
                if middle_deg is not None and dead_deg is not None:
                    crank_deg = crank_centreline_deg(valve, middle_deg, dead_deg)
                    found.setdefault(CardAngle(f"{valve} centreline"), []).append(crank_deg)
        is_timed = CardAngle.INTAKE_CENTRELINE in found and CardAngle.EXHAUST_CENTRELINE in found
        if not is_timed and (leads_deg := self._leads_deg(lobes, height_mm)):
            found[CardAngle.SEPARATION] = [abs(deg) for deg in leads_deg]
        return {angle: fmean(values) for angle, values in found.items()}

    def _leads_deg(self, lobes: Iterable[CardLobe], height_mm: float) -> list[float]:
        """Cam degrees from each exhaust centreline to its intake's, the short way."""
        pairs = [
            (lobe.centreline_deg(height_mm), intake.centreline_deg(height_mm))
            for lobe in lobes
            if lobe.role and lobe.role.valve == "exhaust" and (intake := self.partner(lobe))
        ]
        return [float(signed_angle_deg(b - a)) for a, b in pairs if a is not None and b is not None]


def measure_card(
    curves: Mapping[str, tuple[LobeCurve | None, TraceInfo]],
    request: CardRequest,
    part: AnyPart | None = None,
    *,
    empty: Sequence[str] = (),
    found_backwards: bool = False,
    levers: Mapping[str, ValveLift | None] | None = None,
) -> CamCard:
    """`curves` has no journals. Names such as CYL2-EXH1 or "intake" say what each lobe works.

    `levers` has the valve's lift, if it is known, of each lobe whose part has [valve].
    """
    levers = levers or {}
    request, roles = request.completed(part), _roles([*curves, *empty])
    if len(curves) == 1 and not roles and request.intake_centreline_deg is not None:
        roles = dict.fromkeys(curves, Role(1, "intake"))
    lobes = [
        CardLobe(name, roles.get(name), curve, info, request, levers.get(name), name in levers)
        for name, (curve, info) in curves.items()
        if curve
    ]
    lobes.sort(key=lambda lobe: _place(lobe.role))
    shapeless = tuple(name for name, (curve, _) in curves.items() if curve is None)
    return CamCard(
        {lobe.name: lobe for lobe in lobes}, request, part, tuple(empty), shapeless, found_backwards
    )


def _roles(names: Sequence[str]) -> dict[str, Role]:
    """Each role once. Among lobes lettered A to H, E is no exhaust."""
    named = {role: name for name in reversed(names) if (role := role_of(name))}
    return {name: role for role, name in named.items()} if 2 * len(named) >= len(names) else {}


def _place(role: Role | None) -> tuple[int, ...]:
    return (0, role.cylinder, VALVES.index(role.valve), role.number) if role else (1,)

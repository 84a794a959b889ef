"""Where top dead centre lies on a shaft. A bench has none, so something must place it."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from camqc.analysis.card_lobe import CardLobe
from camqc.analysis.card_request import CardRequest
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.card import CardAngle, implied_angles_deg
from camqc.parts.engine import VALVES, Valve
from camqc.parts.shaft import Shaft
from camqc.units import CRANK_PER_CAM

Basis = Literal["stated", "keyway", "part", "straight_up"]


class DeadCentres(NamedTuple):
    """The top dead centre between each cylinder's exhaust and intake strokes, in cam degrees on the shaft."""

    at_deg: Mapping[int, float]
    basis: Basis
    stated: tuple[CardAngle, float] | None = None  # the figure that was taken as given
    cylinder: int | None = None  # whose figure it is; None where each cylinder is timed by itself


def crank_centreline_deg(valve: Valve, on_shaft_deg: float, dead_centre_deg: float) -> float:
    """After top dead centre for an intake, and before it for an exhaust."""
    after_deg = CRANK_PER_CAM * float(signed_angle_deg(on_shaft_deg - dead_centre_deg))
    return after_deg if valve == "intake" else -after_deg


def dead_centres(
    lobes: Sequence[CardLobe],
    spacing_deg: Mapping[int, float],
    shaft: Shaft | None,
    request: CardRequest,
    *,
    from_cylinder_1: bool,
) -> DeadCentres | None:
    """The reader's word comes first, then a keyway, then the part's card. Failing those, straight up.

    `spacing_deg` is what the cylinders should have, and empty where that is unknown.
    """
    card, height_mm = shaft and shaft.card, request.heights_mm[0]
    asked = {
        CardAngle.INTAKE_CENTRELINE: request.intake_centreline_deg,
        CardAngle.ADVANCE: request.advance_deg,
    }
    for angle, deg in asked.items():
        if deg is not None:
            return _given(lobes, spacing_deg, "stated", (angle, deg), height_mm)
    if shaft and card and shaft.datum_deg is not None and from_cylinder_1 and spacing_deg:
        first_deg = shaft.datum_deg - card.keyway_deg + 180.0  # a turn of the crank after it fires
        return DeadCentres({each: first_deg + deg for each, deg in spacing_deg.items()}, "keyway")
    for angle in (*asked, CardAngle.EXHAUST_CENTRELINE):
        if card and angle in card.angles_deg:
            stated = angle, card.angles_deg[angle]
            if found := _given(lobes, spacing_deg, "part", stated, card.height_mm or height_mm):
                return found
    return _given(lobes, spacing_deg, "straight_up", (CardAngle.ADVANCE, 0.0), height_mm)


def _given(
    lobes: Sequence[CardLobe],
    spacing_deg: Mapping[int, float],
    basis: Basis,
    stated: tuple[CardAngle, float],
    height_mm: float,
) -> DeadCentres | None:
    """As a cam is degreed in: on its first cylinder, with the rest wherever they were ground."""
    centrelines_deg: dict[int, dict[Valve, float]] = {}
    for role, lobe in sorted((lobe.role, lobe) for lobe in lobes if lobe.role):
        if (deg := lobe.centreline_deg(height_mm)) is not None:
            centrelines_deg.setdefault(role.cylinder, {}).setdefault(role.valve, deg)
    own_deg = {
        cylinder: deg
        for cylinder, each in centrelines_deg.items()
        if (deg := _own_deg(each, stated)) is not None
    }
    if not (spaced := [cylinder for cylinder in own_deg if cylinder in spacing_deg]):
        return DeadCentres(own_deg, basis, stated) if own_deg else None
    first_deg = own_deg[spaced[0]] - spacing_deg[spaced[0]]
    return DeadCentres({each: first_deg + deg for each, deg in spacing_deg.items()}, basis, stated, spaced[0])


def _own_deg(centrelines_deg: Mapping[Valve, float], stated: tuple[CardAngle, float]) -> float | None:
    known = dict([stated])
    if stated[0] is CardAngle.ADVANCE and len(centrelines_deg) == len(VALVES):
        known[CardAngle.SEPARATION] = (centrelines_deg["intake"] - centrelines_deg["exhaust"]) % 360.0
        known = implied_angles_deg(known)
    for valve, on_shaft_deg in centrelines_deg.items():
        if (crank_deg := known.get(CardAngle(f"{valve} centreline"))) is not None:
            return on_shaft_deg - (crank_deg if valve == "intake" else -crank_deg) / CRANK_PER_CAM
    return None

"""Where a shaft's cylinders lie round it, and the firing order that this shows. Angles are cam degrees."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.engine import Role, role_of
from camqc.parts.shaft import Shaft

_ROUND_DEG = 15.0  # every even firing interval and usual bank angle is a multiple, but for fives and sevens
_WITHIN_DEG = 2.0
_FEWEST_IN_A_V = 6  # with fewer, two misplaced lobes would pass for a second bank


class FiringOrder(NamedTuple):
    cylinders: tuple[int, ...]
    lifter_angle_deg: float  # between the banks; zero for an inline engine


def measured_spacing_deg(centrelines_deg: Mapping[Role, float]) -> dict[int, float]:
    """By how much each cylinder's lobes come after their like in the lowest-numbered cylinder."""
    first = min((role.cylinder for role in centrelines_deg), default=0)
    turned: dict[int, complex] = {}
    for role, deg in sorted(centrelines_deg.items()):
        if (like_deg := centrelines_deg.get(role._replace(cylinder=first))) is not None:
            turned[role.cylinder] = turned.get(role.cylinder, 0) + np.exp(1j * np.radians(deg - like_deg))
    return {cylinder: round(float(np.angle(each, deg=True)), 9) % 360.0 for cylinder, each in turned.items()}


def meant_spacing_deg(shaft: Shaft | None, cylinders: set[int]) -> dict[int, float]:
    """After cylinder 1, from the part's firing order or its like lobes. Empty unless it places them all."""
    if shaft is None:
        return {}
    if shaft.card and cylinders <= set(spacing_deg := shaft.card.engine.intake_angles_deg()):
        return spacing_deg
    lobes = {role: lobe for name, lobe in shaft.lobes.items() if (role := role_of(name))}
    spacing_deg = {}
    for role, (part, angle_deg, _) in sorted(lobes.items(), key=lambda each: each[0].valve == "intake"):
        like = lobes.get(role._replace(cylinder=1))
        # A master's lobes carry their angles in their readings, and unlike lobes need not start alike.
        is_alike = (
            like
            and not part.master
            and (like.part.segments, like.part.profile) == (part.segments, part.profile)
        )
        if like and is_alike and angle_deg is not None and like.angle_deg is not None:
            spacing_deg[role.cylinder] = (angle_deg - like.angle_deg) % 360.0
    return spacing_deg if cylinders <= set(spacing_deg) else {}


def round_spacing_deg(spacing_deg: Mapping[int, float]) -> dict[int, float]:
    """The spacing that was evidently meant; empty where any cylinder is near none."""
    for step_deg in (360 / max(len(spacing_deg), 1), _ROUND_DEG, 180 / max(len(spacing_deg), 1)):
        nearest = {each: round(deg / step_deg) * step_deg for each, deg in spacing_deg.items()}
        if all(abs(nearest[each] - deg) <= _WITHIN_DEG for each, deg in spacing_deg.items()):
            return {each: deg % 360.0 for each, deg in nearest.items()}
    return {}


def firing_order(spacing_deg: Mapping[int, float]) -> FiringOrder | None:
    """Of an even-firing engine: inline if that fits, or else the one V that does."""
    count = len(spacing_deg)
    if count < 3 or sorted(spacing_deg) != list(range(1, count + 1)):
        return None
    if order := _even_order(spacing_deg):
        return FiringOrder(order, 0.0)
    found = set(_as_a_v(spacing_deg)) if count >= _FEWEST_IN_A_V else set()
    return found.pop() if len(found) == 1 else None


def _as_a_v(spacing_deg: Mapping[int, float]) -> Iterator[FiringOrder]:
    count = len(spacing_deg)
    for bank in (range(2, count + 1, 2), range(count // 2 + 1, count + 1)):  # the two usual numberings
        for slot in range(1, count):
            turn_deg = float(signed_angle_deg(slot * 360 / count - spacing_deg[bank[0]]))
            turned = {each: deg + turn_deg * (each in bank) for each, deg in spacing_deg.items()}
            if order := _even_order(turned):
                yield FiringOrder(order, abs(round(turn_deg)))


def _even_order(spacing_deg: Mapping[int, float]) -> tuple[int, ...]:
    count = len(spacing_deg)
    slots = {
        round(deg * count / 360) % count: cylinder
        for cylinder, deg in spacing_deg.items()
        if abs(signed_angle_deg(deg * count)) <= _WITHIN_DEG * count
    }
    return tuple(slots[at] for at in range(count)) if len(slots) == count else ()

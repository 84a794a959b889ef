"""The angles of a list of lobes, from an engine's firing order and the parts of its lobes."""

from collections.abc import Mapping

from camqc.analysis.nominal_lobe import nominal_timing
from camqc.errors import InputError
from camqc.parts.card import Card
from camqc.parts.engine import Engine, Role, Valve
from camqc.parts.part import Part

_FRONT_TO_BACK = (5, 6, 7, 8)  # the second bank, where each bank is numbered in a row

COMMON_ENGINES = {
    "Single cylinder": Engine(),
    "Inline 3, 1-2-3": Engine((1, 2, 3)),
    "Inline 3, 1-3-2": Engine((1, 3, 2)),
    "Inline 4, 1-3-4-2": Engine((1, 3, 4, 2)),
    "Inline 4, 1-2-4-3": Engine((1, 2, 4, 3)),
    "Inline 5, 1-2-4-5-3": Engine((1, 2, 4, 5, 3)),
    "Inline 6, 1-5-3-6-2-4": Engine((1, 5, 3, 6, 2, 4)),
    "Flat 4 with shared lobes (VW), 1-4-3-2": Engine((1, 4, 3, 2), cylinders=(1, 2)),
    "Flat 4, 1-3-2-4": Engine((1, 3, 2, 4), lifter_angle_deg=180),
    "Flat 6, 1-4-5-2-3-6": Engine((1, 4, 5, 2, 3, 6), lifter_angle_deg=180),
    "90° V8, 1-8-4-3-6-5-7-2": Engine((1, 8, 4, 3, 6, 5, 7, 2), lifter_angle_deg=90),
    "90° V8, 1-8-7-2-6-5-4-3": Engine((1, 8, 7, 2, 6, 5, 4, 3), lifter_angle_deg=90),
    "90° V8, 1-5-4-2-6-3-7-8": Engine(
        (1, 5, 4, 2, 6, 3, 7, 8), lifter_angle_deg=90, second_bank=_FRONT_TO_BACK
    ),
    "90° V8, 1-3-7-2-6-5-4-8": Engine(
        (1, 3, 7, 2, 6, 5, 4, 8), lifter_angle_deg=90, second_bank=_FRONT_TO_BACK
    ),
}


def filled_angles_deg(
    card: Card, parts: Mapping[Valve, Part], first_centreline_deg: float | None = None
) -> dict[Role, float]:
    """Of each part's 0°, such that the centrelines lie where the card puts them.

    They count from the first lobe's 0°, or from a keyway if that lobe's centreline is given from it.
    """
    centrelines_deg = {}
    for valve, part in parts.items():
        if (timing := nominal_timing(part, card.height_mm)) is None:
            raise InputError(f'The {valve} part "{part.name}" has no lift. Choose the part of a lobe.')
        centrelines_deg[valve] = timing.centreline_deg
    zeros_deg = {role: deg - centrelines_deg[role.valve] for role, deg in card.lobe_angles_deg().items()}
    first, start_deg = next(iter(zeros_deg.items()))
    if first_centreline_deg is not None:
        start_deg += centrelines_deg[first.valve] - first_centreline_deg
    return {role: round((deg - start_deg) % 360.0, 2) % 360.0 for role, deg in zeros_deg.items()}

"""A cam card as plain data. Scripts rely on these keys, each of which says whose degrees it holds."""

from collections.abc import Iterable, Sequence
from typing import Any

from camqc.analysis.cam_card import CamCard
from camqc.analysis.card_lobe import CardLobe
from camqc.analysis.lobe_figures import CHECKING_HEIGHTS_MM
from camqc.parts.card import CardAngle
from camqc.reports.card_notes import card_notes, card_warnings
from camqc.reports.lobe_figures import lobe_figures_json
from camqc.units import DisplayUnits

_KEYS = {
    angle: f"{angle.replace(' ', '_')}_{'cam' if angle is CardAngle.SEPARATION else 'crank'}_deg"
    for angle in CardAngle
}


def card_json(card: CamCard) -> dict[str, Any]:
    order, units = card.firing_order, DisplayUnits()
    return {
        "height_mm": card.height_mm,
        "dead_centre": card.dead_centres and card.dead_centres.basis,
        "backwards": card.is_backwards,
        "firing_order": order and list(order.cylinders),
        "lifter_angle_deg": order and order.lifter_angle_deg,
        "timings": _timings(card, list(card.lobes.values())),
        "cylinders": [
            {
                "cylinder": each,
                "spacing_cam_deg": card.spacing_deg.get(each),
                "timings": _timings(card, lobes),
            }
            for each, lobes in card.cylinders.items()
        ],
        "lobes": [_lobe_json(card, lobe) for lobe in card.lobes.values()],
        "missing": [*card.empty, *card.shapeless],
        "notes": card_warnings(card, units) + card_notes(card, units),
    }


def figures_json(card: CamCard, name: str, heights_mm: Sequence[float]) -> dict[str, Any] | None:
    """The released `lobe_figures`, whose usual heights no part changes."""
    lobe = card.lobes.get(name)
    return lobe_figures_json(lobe.curve.figures(heights_mm or CHECKING_HEIGHTS_MM) if lobe else None)


def separations_json(card: CamCard, names: Iterable[str]) -> list[dict[str, Any]]:
    return [
        {"from": pair[0], "to": pair[1], "angle_deg": deg}
        for pair, deg in card.separations_deg(names).items()
    ]


def _timings(card: CamCard, lobes: Sequence[CardLobe]) -> list[dict[str, Any]]:
    found = ((height_mm, card.angles_deg(lobes, height_mm)) for height_mm in card.request.heights_mm)
    return [
        {"height_mm": mm} | {key: angles.get(angle) for angle, key in _KEYS.items()} for mm, angles in found
    ]


def _lobe_json(card: CamCard, lobe: CardLobe) -> dict[str, Any]:
    role, valve = lobe.role, lobe.valve
    return {
        "name": lobe.name,
        "cylinder": role and role.cylinder,
        "valve": role and role.valve,
        "lift_mm": lobe.figures.lift_mm,
        "durations_crank_deg": list(map(lobe.duration_deg, card.request.heights_mm)),
        "on_shaft_cam_deg": card.centrelines_deg.get(lobe.name),
        "peak_crank_deg": card.peak_deg(lobe),
        "rocker_ratio": valve and valve.rocker_ratio,
        "lash_mm": valve and valve.lash_mm,
        "valve_lift_mm": valve and valve.lift_mm,
        "seat_duration_crank_deg": valve and valve.seat_duration_deg,
        "valve_durations_crank_deg": valve and list(valve.durations_deg),
    }

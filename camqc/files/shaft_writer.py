"""A shaft as the values of its part file."""

from collections.abc import Callable

from camqc.files.cam_writer import common_values, limit_values, tolerance_values
from camqc.files.limit_tables import SHAFT_LIMITS
from camqc.files.shaft_file import CARD_NUMBERS, JOURNAL_NUMBERS, VALVE_NUMBERS
from camqc.files.toml_writer import Values, present, tidy
from camqc.parts.card import Card
from camqc.parts.shaft import ListedLobe, Shaft
from camqc.units import MM_PER_UNIT


def shaft_values(shaft: Shaft, part_of: Callable[[ListedLobe], Values]) -> Values:
    """Apart from the master. `part_of` gives the key that leads to a lobe's part."""
    scale, mounting = MM_PER_UNIT[shaft.unit], shaft.mounting
    held = present(v_angle=mounting.v_angle_deg and tidy(mounting.v_angle_deg), size_from=mounting.size_from)
    if mounting.datum_journals is not None:
        held["datum_journals"] = list(mounting.datum_journals)
    return common_values(shaft) | present(
        card=shaft.card and card_values(shaft.card, scale),
        lobe=[
            {"name": each.name}
            | part_of(each)
            | _numbers(each, {"angle": "angle_deg", "position": "position_mm"}, scale)
            for each in shaft.listed
        ],
        journal=[
            {"name": each.name} | _numbers(each, JOURNAL_NUMBERS, scale) for each in shaft.listed_journals
        ],
        mounting=held,
        tolerance=tolerance_values(shaft.tolerance, scale) | limit_values(shaft.limits, SHAFT_LIMITS, scale),
    )


def card_values(card: Card, mm_per_unit: float) -> Values:
    engine, numbers = card.engine, _numbers(card, CARD_NUMBERS, mm_per_unit)
    if not card.keyway_deg:
        del numbers["keyway"]
    of_engine = present(
        firing_order=list(engine.firing_order),
        firing_angles=[tidy(each) for each in engine.firing_angles_deg],
        lifter_angle=tidy(engine.lifter_angle_deg) or None,
        second_bank=list(engine.second_bank),
        cylinders=list(engine.cylinders),
    )
    return (
        numbers
        | of_engine
        | {
            valve: _numbers(column, VALVE_NUMBERS, mm_per_unit)
            | ({"lobes": column.lobes} if column.lobes > 1 else {})
            for valve, column in card.valves.items()
        }
    )


def _numbers(owner: object, fields: dict[str, str], scale: float) -> Values:
    return {
        key: tidy(value / (scale if field.endswith("_mm") else 1.0))
        for key, field in fields.items()
        if (value := getattr(owner, field)) is not None
    }

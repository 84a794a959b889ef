"""Typed readings as the rows of a table, during the turn and after it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from camqc.errors import InputError
from camqc.inspection.record import listed
from camqc.readings.trace import Reading, Retyped
from camqc.readings.typed import Notation, by_station, station_key

_COARSEST_DIGIT_MM = 0.03  # round numbers say nothing of the gauge


@dataclass(frozen=True)
class Row:
    angle_deg: float
    lift: str
    first: str  # where it was changed
    is_doubted: bool


def rows_of(
    readings: Sequence[Reading], retyped: Iterable[Retyped], doubted: Collection[int], unit: str
) -> list[Row]:
    written = Notation.of([each.lift_mm for each in readings], unit)
    first: Mapping[float, str] = {
        angle_deg: written.number(earlier[0].was_mm) for angle_deg, earlier in by_station(retyped).items()
    }
    return [
        Row(angle_deg, written.number(lift_mm), first.get(station_key(angle_deg), ""), at in doubted)
        for at, (angle_deg, lift_mm) in enumerate(readings)
    ]


def digit_mm(readings: Sequence[Reading]) -> float:
    return min(Notation.of([each.lift_mm for each in readings]).digit_mm, _COARSEST_DIGIT_MM)


def row_at(readings: Sequence[Reading], angle_deg: float) -> int:
    for at, each in enumerate(readings):
        if abs(each.angle_deg - angle_deg) < 0.005:
            return at
    if not readings:
        raise InputError("No reading has been typed yet.")
    nearest = min(readings, key=lambda each: abs(each.angle_deg - angle_deg))
    raise InputError(f"No reading was typed at {angle_deg:g}°. The nearest is at {nearest.angle_deg:g}°.")


def doubts_text(rows: Sequence[Row]) -> str:
    """For rows that may have scrolled out of sight."""
    angles = [f"{each.angle_deg:g}°" for each in rows if each.is_doubted]
    return f"▲ Unlikely: {listed(angles)}" if angles else ""

"""Readings that a person typed: how they were written, and which were changed."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from camqc.readings.trace import Retyped, Trace, TraceInfo
from camqc.units import MM_PER_UNIT

TYPED_RIG = "typed entry"

_MOST_DECIMALS = 6


def is_typed(info: TraceInfo) -> bool:
    return info.rig == TYPED_RIG


@dataclass(frozen=True)
class Notation:
    """The unit and the decimals in which a turn was typed."""

    unit: str
    decimals: int

    @classmethod
    def of(cls, lift_mm: ArrayLike, unit: str = "") -> "Notation":
        """Files keep millimetres, but inches show by the digits: only their own unit writes them briefly."""
        ways = {each: cls(each, _decimals(np.divide(lift_mm, MM_PER_UNIT[each]))) for each in ("mm", "in")}
        mm, inch = ways.values()
        is_inch = mm.decimals > 2 and inch.decimals < _MOST_DECIMALS and inch.digit_mm > mm.digit_mm
        return ways[unit or ("in" if is_inch else "mm")]

    @property
    def digit_mm(self) -> float:
        return float(MM_PER_UNIT[self.unit] / 10**self.decimals)

    def number(self, lift_mm: float) -> str:
        """With more decimals where it was typed with more."""
        value = lift_mm / MM_PER_UNIT[self.unit]
        return f"{value:z.{max(self.decimals, _decimals(value))}f}"


def by_station(retyped: Iterable[Retyped]) -> dict[float, list[Retyped]]:
    """By `station_key`, in the order of the turn. Each station's first value comes first."""
    found: dict[float, list[Retyped]] = {}
    for each in sorted(retyped, key=lambda each: station_key(each.angle_deg)):
        found.setdefault(station_key(each.angle_deg), []).append(each)
    return found


def station_key(angle_deg: float) -> float:
    """The same after a spreadsheet has rounded the angle."""
    return round(float(angle_deg), 3)


def lifts_by_station(trace: Trace) -> dict[float, float]:
    return {station_key(angle): float(lift) for angle, lift in zip(*trace.as_taken(), strict=True)}


def _decimals(values: ArrayLike) -> int:
    exact = (
        decimals
        for decimals in range(_MOST_DECIMALS)
        if np.allclose(np.round(np.asarray(values), decimals), values, rtol=0, atol=1e-8)
    )
    return next(exact, _MOST_DECIMALS)

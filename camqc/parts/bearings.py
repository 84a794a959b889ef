"""A shaft's bearing journals, and how the shaft is held while it is measured."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from camqc.errors import InputError
from camqc.parts.engine import role_of
from camqc.readings.trace import Workpiece, measured_lobes

_ROUND_SHARE = 0.04  # of the highest lobe


def round_names(workpiece: Workpiece) -> list[str]:
    """Those that hardly move, beside the lobes."""
    travel_mm = {name: float(np.ptp(trace.lift_mm)) for name, trace in measured_lobes(workpiece).items()}
    return [name for name, each in travel_mm.items() if each < _ROUND_SHARE * max(travel_mm.values())]


def journal_names(workpiece: Workpiece) -> list[str]:
    """One that is round but is named for a valve is a lobe worn flat."""
    return [name for name in round_names(workpiece) if role_of(name) is None]


@dataclass(frozen=True)
class BearingJournal:
    name: str
    _: KW_ONLY
    diameter_mm: float | None = None
    position_mm: float | None = None  # along the shaft

    def __post_init__(self) -> None:
        if self.diameter_mm is not None and not self.diameter_mm > 0:
            raise InputError("diameter must be above zero.")


@dataclass(frozen=True)
class Mounting:
    _: KW_ONLY
    datum_journals: tuple[str, ...] | None = None  # None is the first and the last; none at all, the centres
    v_angle_deg: float | None = None  # included angle of the V-blocks under those; None between centres
    size_from: str = ""  # a journal read without zeroing the gauge, so that the lobes take their size from it

    def __post_init__(self) -> None:
        if self.datum_journals and not len(self.datum_journals) == len(set(self.datum_journals)) == 2:
            raise InputError("datum_journals takes two journals, or none for the axis of the centres.")
        if self.v_angle_deg is not None and not 30 <= self.v_angle_deg <= 150:
            raise InputError("v_angle is the included angle of the V-blocks, from 30° to 150°; 90 is usual.")

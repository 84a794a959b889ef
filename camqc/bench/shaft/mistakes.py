"""Signs that a turn is not of the lobe or journal that was asked for."""

import math

import numpy as np

from camqc.bench.shaft.ledger import Entry, Ledger
from camqc.bench.shaft.shift import waves
from camqc.inspection.noise import white_noise_mm
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.reference import GRID_DEG
from camqc.parts.shaft import Shaft

_ROUND_SHARE = 0.1  # of a lobe's lift
_NEAR_DEG = 4.0  # wear and a coarse step move a lobe's bulk by less
_FINE_GAUGE_MM = 0.003
_SHAPE_IN_NOISES = 5


def wrong_place(ledger: Ledger, new: Entry) -> str:
    """What is odd about it, or "". A lobe that is merely out of place is for the verdict."""
    shaft, travel_mm = ledger.shaft, float(np.ptp(new.trace.lift_mm))
    earlier = [each for each in ledger.current.values() if each.name != new.name and each.holds]
    last = ledger.entries[-1] if ledger.entries and ledger.entries[-1] in earlier else None
    if new.name in shaft.journals:
        if travel_mm > 2 * _ROUND_SHARE * min(_lift_mm(shaft, name) or math.inf for name in shaft.lobes):
            return f"The gauge moved by {shaft.parts[new.name].length_text(travel_mm)}, as on a lobe."
    elif travel_mm < _ROUND_SHARE * _lift_mm(shaft, new.name):
        return "The gauge hardly moved, as on a journal."
    elif like := _lies_like(shaft, new, earlier):
        if not (last and last.name in like):
            return f"That turn reads like {shaft.words(_nearest(shaft, new.name, like))}."
        return _not_moved(shaft, last)
    return _not_moved(shaft, last) if last and _repeats(shaft, last, new) else ""


def _not_moved(shaft: Shaft, last: Entry) -> str:
    return f"That turn repeats {shaft.words(last.name)}, as if the gauge was not moved."


def _lift_mm(shaft: Shaft, name: str) -> float:
    return float(np.ptp(shaft.parts[name].motion(GRID_DEG[::10]).lift))


def _lies_like(shaft: Shaft, new: Entry, earlier: list[Entry]) -> list[str]:
    """The lobes at whose angle it lies, if not at its own."""
    meant_deg = {
        name: lobe.angle_deg + _bulk_deg(GRID_DEG[::10], lobe.part.motion(GRID_DEG[::10]).lift)
        for name, lobe in shaft.lobes.items()
        if lobe.angle_deg is not None
    }

    def lies_deg(entry: Entry) -> float:
        return _bulk_deg(entry.trace.angle_deg, entry.trace.lift_mm) - entry.zero_deg

    def near(one_deg: float, other_deg: float) -> bool:
        return bool(abs(signed_angle_deg(one_deg - other_deg)) < _NEAR_DEG)

    starts_deg = [shaft.datum_deg] if shaft.datum_deg is not None else []
    starts_deg += [
        lies_deg(each) - meant_deg[each.name]
        for each in earlier
        if each.name in meant_deg and each.marks_an_angle
    ]
    if not (starts_deg and new.name in meant_deg and new.marks_an_angle):
        return []
    start_deg = max(starts_deg, key=lambda one: sum(near(one, other) for other in starts_deg))
    at_deg = lies_deg(new) - start_deg
    like = [name for name, each in meant_deg.items() if near(each, at_deg)]
    return [] if new.name in like else like


def _bulk_deg(angle_deg: np.ndarray, lift_mm: np.ndarray) -> float:
    return -math.degrees(np.angle(waves(angle_deg, lift_mm)[0]))


def _nearest(shaft: Shaft, name: str, others: list[str]) -> str:
    order = list(shaft.parts)
    return min(others, key=lambda other: abs(order.index(other) - order.index(name)))


def _repeats(shaft: Shaft, last: Entry, new: Entry) -> bool:
    """Twin lobes and journals show it only by reading alike to the last digits, zero and all."""
    was, now = last.trace, new.trace
    resolution_mm = now.info.resolution_mm or math.inf
    if shaft.mounting.size_from or resolution_mm > _FINE_GAUGE_MM or len(was) != len(now):
        return False
    moved_deg = (now.angle_deg - new.zero_deg) - (was.angle_deg - last.zero_deg)
    if np.abs(moved_deg).max() > _NEAR_DEG:
        return False
    change_mm = now.lift_mm - was.lift_mm - np.gradient(was.lift_mm, was.angle_deg) * moved_deg
    noise_mm = max(white_noise_mm(change_mm), resolution_mm / 2)
    has_shape = np.ptp(was.lift_mm) > _SHAPE_IN_NOISES * noise_mm
    return bool(has_shape and abs(change_mm.mean()) < resolution_mm / 2 and change_mm.std() < 1.3 * noise_mm)

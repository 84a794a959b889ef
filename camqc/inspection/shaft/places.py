"""How late a lobe comes on its shaft, and all that makes that doubtful."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from camqc.inspection.budget.fit_sources import ANGLE_ZERO, ANGLE_ZERO_CURE
from camqc.inspection.budget.one_rig import TRAVERSE, TRAVERSE_CURE, stated_bounds
from camqc.inspection.budget.source import SIGMA_PER_BOUND, SIGMA_PER_U
from camqc.inspection.budget.sums import Doubt, Term
from camqc.inspection.crossings import Crossing, crossings
from camqc.inspection.evaluate import Examined
from camqc.inspection.rig_knowledge import master_info, stem_radius_mm
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.part import Part
from camqc.readings.trace import TraceInfo

_FAINT_SHARE = 0.01  # of a nominal's strongest order; a measured master has such of every order


@dataclass(frozen=True, eq=False)
class Place:
    """Cam degrees. `late_deg` counts from the shaft's zero on the rig, so only differences mean anything."""

    late_deg: float
    meant_deg: float  # where the lobe's bulk should lie
    repeat_deg: float  # less than a turn on a cam of like lobes
    term: Term
    doubts: tuple[Doubt, ...]
    events: tuple[Crossing, Crossing] | None  # the opening and the closing, counted like `late_deg`


def place_of(lobe: Examined, angle_deg: float, *, with_events: bool) -> Place | None:
    """None for a lobe that marks no angle. A card's is its centreline, and any other's its best fit."""
    curves = lobe.curves
    comparison, part, info = curves.comparison, curves.comparison.part, curves.comparison.trace.info
    waves = np.fft.rfft(comparison.reference.probe_grid_mm)[1:]
    if not comparison.nominal.velocity.any():
        return None
    repeats = int(np.gcd.reduce(1 + np.flatnonzero(np.abs(waves) > _FAINT_SHARE * np.abs(waves).max())))
    from_deg = info.shaft_zero_deg + angle_deg
    late_deg, weights = comparison.alignment.fitted_deg - from_deg, curves.budget.phase_weights
    events = None
    if (with_events or part.is_sketch) and (ends := crossings(curves)):
        opening, closing = (
            each._replace(late_deg=each.late_deg + comparison.alignment.phase_deg - from_deg) for each in ends
        )
        events = opening, closing
        if part.is_sketch:
            late_deg, weights = (
                (opening.late_deg + closing.late_deg) / 2,
                (opening.weights + closing.weights) / 2,
            )
    return Place(
        late_deg,
        angle_deg - math.degrees(np.angle(waves[repeats - 1])) / repeats,
        360 / repeats,
        Term(curves.budget, weights),
        tuple(doubt for each in (info, master_info(part, info)) if each for doubt in _doubts(part, each)),
        events,
    )


def within_repeat_deg(angle_deg: float, repeat_deg: float) -> float:
    return float(signed_angle_deg(angle_deg * 360 / repeat_deg)) * repeat_deg / 360


def traverse_bound_mm(info: TraceInfo) -> float | None:
    """A gauge that is set up anew at each lobe may miss the axis by another amount each time."""
    bounds = stated_bounds(info)
    return bounds.alignment_mm if bounds.traverse_mm is None else bounds.traverse_mm


def traverse_bound_deg(part: Part, info: TraceInfo) -> float:
    """A round tip that misses the axis meets the lobe early or late. A flat one does not."""
    return math.degrees((traverse_bound_mm(info) or 0.0) / stem_radius_mm(part, info)[0])


def _doubts(part: Part, info: TraceInfo) -> Iterator[Doubt]:
    yield Doubt(
        TRAVERSE, f"Use a flat tip. Or: {TRAVERSE_CURE}", traverse_bound_deg(part, info) * SIGMA_PER_BOUND
    )
    yield Doubt(ANGLE_ZERO, ANGLE_ZERO_CURE, (info.shaft_zero_doubt_deg or 0.0) * SIGMA_PER_U, is_fault=True)

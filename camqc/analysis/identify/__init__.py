"""A cam with no drawing: its rises, dwells and falls, the laws that fit them, and the part they make."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from camqc.analysis.identify.fit import Chain, Move, fit_move
from camqc.analysis.identify.layout import find_moves, join, rounded, surroundings_deg
from camqc.analysis.lobe_figures import is_round, missing_flank
from camqc.errors import InputError
from camqc.kinematics.laws import LAWS
from camqc.kinematics.motion import FloatArray
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.segment import Segment, SegmentKind
from camqc.readings.derivatives import derive_stations
from camqc.readings.trace import Trace
from camqc.readings.turn import Turn, fold
from camqc.units import MM_PER_UNIT

_FEWEST_ON_A_STROKE = 6  # a stroke has four dimensions to find, and needs readings to spare to choose a law
_MOST_STROKES = 24
_FORM_SHARE = 0.002  # of the lift, RMS: what a cam made to a law may still miss it by, beyond noise
_CLOSE_CHI_SQUARED = 9.0


@dataclass(frozen=True)
class LawFit:
    """One law, with the span that suits it best, against the readings of one stroke."""

    law: str
    span_deg: float
    rms_mm: float
    close: bool  # the readings cannot tell it from the best law


@dataclass(frozen=True)
class FoundSegment:
    segment: Segment
    start_deg: float  # the rig's
    rms_mm: float  # of the readings about it
    fits: bool
    ranking: tuple[LawFit, ...]  # best first; empty for a dwell


@dataclass(frozen=True, eq=False)
class Identification:
    """The nearest cam made of known laws. It starts with a rise from the lowest level."""

    trace: Trace
    unit: Literal["mm", "in"]
    segments: tuple[FoundSegment, ...]  # empty where the readings show no strokes to fit
    noise_mm: float
    summary: str

    @property
    def fits(self) -> bool:
        return bool(self.segments) and all(found.fits for found in self.segments)

    def part(self, name: str) -> Part:
        """The segments where they fit, and otherwise the readings as a master. It has no limits yet."""
        if self.fits:
            return Part(name, tuple(found.segment for found in self.segments), unit=self.unit)
        return Part(name, master=Master(self.trace), unit=self.unit)


def identify(trace: Trace, unit: Literal["mm", "in"] = "mm") -> Identification:
    """Lifts are rounded in `unit`, where the readings allow it."""
    turn = fold(trace)
    if gap := missing_flank(turn.angle_deg, turn.lift_mm):
        where = f"{trace.info.source}: there" if trace.info.source else "There"
        raise InputError(
            f"{where} are no readings between {gap[0]:g}° and {gap[1]:g}°. Measure the whole turn."
        )
    estimate = derive_stations(turn.angle_deg, turn.lift_mm)
    noise_mm = estimate.noise or 0.0
    rough = [] if is_round(estimate) else find_moves(turn.angle_deg, estimate)
    if reason := _why_no_fit(rough, turn):
        return Identification(trace, unit, (), noise_mm, reason)
    ranked = [_rank_laws(move, arc, turn) for move, arc in zip(rough, surroundings_deg(rough), strict=True)]
    # Start at the lowest level, as a drawing would; of two that noise alone parts, take the earlier.
    starts_mm = np.array([move.from_mm if move.rising else math.inf for move, _ in ranked])
    first = int(np.argmax(starts_mm <= starts_mm.min() + 0.01 * np.ptp(estimate.lift)))
    moves = [move.turned(360.0 * (index < first)) for index, (move, _) in enumerate(ranked)]
    rankings = [ranking for _, ranking in ranked]
    chain = rounded(*join(moves[first:] + moves[:first], turn.angle_deg, turn.lift_mm), MM_PER_UNIT[unit])
    segments = _segments(chain, rankings[first:] + rankings[:first], turn, noise_mm)
    return Identification(trace, unit, segments, noise_mm, _summary(segments))


def _why_no_fit(moves: list[Move], turn: Turn) -> str:
    if len({move.rising for move in moves}) < 2:
        return "The readings show no rise and fall that stand out from their noise."
    if len(moves) > _MOST_STROKES:
        return f"The readings rise or fall {len(moves)} times, too often to fit laws. Use them as a master."
    for move in moves:
        if _on_arc(turn, move.start_deg, move.end_deg + 1e-6)[0].size < _FEWEST_ON_A_STROKE:
            return (
                f"The stroke at {move.start_deg:.0f}° has too few readings to tell one law from another. "
                "Measure with a finer step, or use the readings as a master."
            )
    return ""


def _on_arc(turn: Turn, start_deg: float, end_deg: float) -> tuple[FloatArray, FloatArray]:
    angle_deg = (turn.angle_deg - start_deg) % 360.0 + start_deg
    return angle_deg[angle_deg < end_deg], turn.lift_mm[angle_deg < end_deg]


def _rank_laws(rough: Move, arc_deg: tuple[float, float], turn: Turn) -> tuple[Move, tuple[LawFit, ...]]:
    angle_deg, lift_mm = _on_arc(turn, *arc_deg)
    fits = sorted((fit_move(rough, law, angle_deg, lift_mm) for law in LAWS), key=lambda fit: fit[1])
    close_mm = fits[0][1] * math.sqrt(1 + _CLOSE_CHI_SQUARED / max(angle_deg.size - 4, 1))
    ranking = (LawFit(move.law, move.end_deg - move.start_deg, rms, rms <= close_mm) for move, rms in fits)
    best = fits[0][0]
    # A law that fits badly may wander off; the whole turn must start from strokes that keep their order.
    start_deg, end_deg = max(best.start_deg, arc_deg[0]), min(best.end_deg, arc_deg[1])
    if end_deg - start_deg < (rough.end_deg - rough.start_deg) / 4 or best.rising != rough.rising:
        return replace(rough, law=best.law), tuple(ranking)
    return replace(best, start_deg=start_deg, end_deg=end_deg), tuple(ranking)


def _segments(
    chain: Chain, rankings: list[tuple[LawFit, ...]], turn: Turn, noise_mm: float
) -> tuple[FoundSegment, ...]:
    found, of_strokes = [], iter(rankings)
    for law, start, span, travel in zip(
        chain.laws, chain.joint_deg, chain.span_deg, chain.travel_mm, strict=True
    ):
        angle_deg, lift_mm = _on_arc(turn, start, start + span)
        count = max(angle_deg.size, 1)
        rms_mm = float(np.linalg.norm(lift_mm - chain.curve(angle_deg)[0])) / math.sqrt(count)
        by_noise_mm = noise_mm * (1 + 3 / math.sqrt(count))
        fits = rms_mm <= math.hypot(by_noise_mm, _FORM_SHARE * float(abs(travel) or np.ptp(chain.level_mm)))
        kind: SegmentKind = "dwell" if not law else "rise" if travel > 0 else "fall"
        segment = Segment(kind, round(float(span), 7), round(abs(float(travel)), 7), law)
        found.append(
            FoundSegment(segment, float(start % 360.0), rms_mm, fits, next(of_strokes) if law else ())
        )
    return tuple(found)


def _summary(segments: tuple[FoundSegment, ...]) -> str:
    def place(found: FoundSegment) -> str:
        return f"the {found.segment.kind} at {round(found.start_deg) % 360}°"

    if misfits := [found for found in segments if not found.fits]:
        worst = max(misfits, key=lambda found: (bool(found.ranking), found.rms_mm))
        fault = (
            f"No known law fits {place(worst)}" if worst.ranking else f"The follower moves on {place(worst)}"
        )
        return f"{fault}. The segments are only the nearest; use the readings as a master instead."
    doubts = [
        f"For {place(found)}, {found.ranking[1].law} fits about as well."
        for found in segments
        if found.ranking and found.ranking[1].close
    ]
    return " ".join(["A known law fits every rise and fall.", *doubts])

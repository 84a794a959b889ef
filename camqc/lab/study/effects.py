"""How the best step moves when the dwells, the spans, the lift or the noise are changed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from camqc.errors import InputError, suggest
from camqc.kinematics.strokes import start_lifts_mm
from camqc.lab.study.steps import Progress, StepStudy, step_study
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG
from camqc.parts.segment import Segment
from camqc.readings.trace import Trace

FACTORS = ("dwells", "span", "lift", "noise")

_TIMES = (0.25, 0.5, 1.0, 2.0, 4.0)
_SPAN_TIMES = (0.5, 0.75, 1.0, 1.5, 2.0)
_SHARE_AT_TOP = {"All at the bottom": 0.0, "Half at the top": 0.5, "All at the top": 1.0}


class _Variant(NamedTuple):
    label: str
    part: Part
    noise_times: float = 1.0


def study_effect(study: StepStudy, factor: str, progress: Progress | None = None) -> dict[str, StepStudy]:
    """The study again, by the adjusted method, for each of several changes to one factor."""
    variants = list(_variants(study.part, factor))

    def restudy(index: int, variant: _Variant) -> StepStudy:
        return step_study(
            variant.part,
            study.noise_mm * variant.noise_times,
            resolution_mm=study.resolution_mm * variant.noise_times,
            steps_deg=study.steps_deg,
            methods=("adjusted",),
            runs=study.runs,
            seed=study.seed,
            progress=progress and (lambda fraction: progress((index + fraction) / len(variants))),
        )

    return {variant.label: restudy(index, variant) for index, variant in enumerate(variants)}


def _variants(part: Part, factor: str) -> Iterator[_Variant]:
    if factor not in FACTORS:
        raise InputError(f'"{factor}" cannot be varied. {suggest(factor, FACTORS)}')
    if factor == "noise":
        return (_Variant(f"Noise × {times:g}", part, times) for times in _TIMES)
    if factor == "lift":
        return (_Variant(f"Lift × {times:g}", _with_lift(part, times)) for times in _TIMES)
    if not part.segments:
        source = "a master" if part.master else "its outline"
        raise InputError(
            f'"{part.name}" comes from {source}, so it has no segments to change. Vary lift or noise.'
        )
    return _moved_dwells(part) if factor == "dwells" else _changed_spans(part)


def _with_lift(part: Part, times: float) -> Part:
    if part.master:
        turn = part.master.turn
        return Part(part.name, master=Master(Trace(turn.angle_deg, turn.lift_mm * times)))
    if part.profile:
        return Part(part.name, master=Master(Trace(GRID_DEG[::4], part.motion(GRID_DEG[::4]).lift * times)))
    return Part(part.name, tuple(replace(each, lift_mm=each.lift_mm * times) for each in part.segments))


def _moved_dwells(part: Part) -> Iterator[_Variant]:
    flanks, dwell_deg = _flanks(part)
    if not dwell_deg:
        raise InputError(f'"{part.name}" has no dwell to move. Choose another part, or vary something else.')
    yield _Variant("As drawn", part)
    for label, share in _SHARE_AT_TOP.items():
        moved = _with_dwells(part.name, flanks, dwell_deg * (1 - share), dwell_deg * share)
        if _layout(moved) != _layout(part):
            yield _Variant(label, moved)


def _changed_spans(part: Part) -> Iterator[_Variant]:
    """The dwells take up the change. A cam without any gains one at the bottom."""
    flanks, dwell_deg = _flanks(part)
    for times in _SPAN_TIMES:
        left_deg = 360 - (360 - dwell_deg) * times
        if left_deg < -1e-9:
            continue
        if dwell_deg:
            spans = [each.span_deg * (times if each.law else left_deg / dwell_deg) for each in part.segments]
            pairs = zip(part.segments, spans, strict=True)
            changed = Part(
                part.name, tuple(replace(each, span_deg=span) for each, span in pairs if span > 1e-9)
            )
        else:
            shorter = [replace(each, span_deg=each.span_deg * times) for each in flanks]
            changed = _with_dwells(part.name, shorter, left_deg, 0.0)
        yield _Variant(f"Spans × {times:g}", changed)


def _flanks(part: Part) -> tuple[list[Segment], float]:
    """The rises and falls, and the degrees that the dwells take."""
    dwell_deg = sum(each.span_deg for each in part.segments if each.kind == "dwell")
    return [each for each in part.segments if each.kind != "dwell"], dwell_deg


def _with_dwells(name: str, flanks: list[Segment], bottom_deg: float, top_deg: float) -> Part:
    end_lifts_mm = np.roll(start_lifts_mm([each.stroke for each in flanks]), -1)
    dwell_after = {int(end_lifts_mm.argmin()): bottom_deg, int(end_lifts_mm.argmax()): top_deg}
    segments = []
    for index, flank in enumerate(flanks):
        segments.append(flank)
        if dwell_after.get(index, 0.0) > 1e-9:
            segments.append(Segment("dwell", dwell_after[index]))
    return Part(name, tuple(segments))


def _layout(part: Part) -> list[tuple[str, float]]:
    return [(each.kind, each.span_deg) for each in part.segments]

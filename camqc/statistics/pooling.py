"""Rigs and steps: choosing one, or saying that several share a chart."""

from collections import Counter
from collections.abc import Iterable, Sequence

from camqc.inspection.record import listed
from camqc.statistics.judgement import Judgement

_SAME_STEP = 1.15  # a hand-turned step wanders, and the usual steps are further apart


def is_same_step(one_deg: float, other_deg: float) -> bool:
    return max(one_deg, other_deg) <= _SAME_STEP * min(one_deg, other_deg)


def step_counts(judged: Iterable[Judgement]) -> dict[float, int]:
    """Finest first. Each is the commonest of those that are alike."""
    counts: dict[float, int] = {}
    for step_deg, count in Counter(round(each.step_deg, 3) for each in judged).most_common():
        alike = next((each for each in counts if is_same_step(each, step_deg)), step_deg)
        counts[alike] = counts.get(alike, 0) + count
    return dict(sorted(counts.items()))


def rig_counts(judged: Iterable[Judgement]) -> dict[str, int]:
    return dict(Counter(each.rig for each in judged).most_common())


def step_text(step_deg: float) -> str:
    return f"{step_deg:.3g}°"


def rig_name(rig: str) -> str:
    return rig or "no rig named"


def pooling_notes(judged: Sequence[Judgement]) -> list[str]:
    labels = Counter(each.issue.label for each in judged)
    pools = {
        "rigs": {rig_name(rig): count for rig, count in rig_counts(judged).items()},
        "steps": {step_text(step): count for step, count in step_counts(judged).items()},
    }
    notes = [
        f"Pooled: {len(counts)} {what}, {listed([f'{name} ({count:,})' for name, count in counts.items()])}."
        for what, counts in pools.items()
        if len(counts) > 1
    ]
    if len(labels) > 1:
        before = len(judged) - labels[max(labels)]
        notes.append(f"Pooled: {before:,} judged alike before the part had its number or revision.")
    return notes

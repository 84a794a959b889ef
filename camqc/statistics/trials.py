"""The measurements of a gauge study, and the checks that they can be analysed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camqc.errors import InputError
from camqc.inspection.story import serial_key
from camqc.kinematics.motion import FloatArray

_MOST_NAMED = 3


class Trial(NamedTuple):
    part: str
    operator: str
    value: float


class Crossed(NamedTuple):
    parts: tuple[str, ...]
    operators: tuple[str, ...]
    values: FloatArray  # by part, operator and trial


def spelt_alike(trials: Sequence[Trial]) -> list[Trial]:
    """A name typed again in another case is the same part or operator."""
    parts: dict[str, str] = {}
    operators: dict[str, str] = {}
    return [
        Trial(parts.setdefault(serial_key(part), part), operators.setdefault(serial_key(who), who), value)
        for part, who, value in trials
    ]


def cross(trials: Sequence[Trial]) -> Crossed:
    """Raises InputError unless every operator measured every part equally often, and at least twice."""
    cells: dict[tuple[str, str], list[float]] = defaultdict(list)
    for trial in spelt_alike(trials):
        cells[trial.part, trial.operator].append(trial.value)
    parts, operators = (tuple(dict.fromkeys(key[side] for key in cells)) for side in (0, 1))
    if len(parts) < 2:
        raise InputError(
            "Gauge R&R needs at least 2 parts, and 10 are usual. For one part, keep to one operator: "
            "that is a type-1 study."
        )
    usual = Counter(map(len, cells.values())).most_common(1)[0][0]
    if usual < 2:
        raise InputError(
            "Most parts were measured only once by an operator, which cannot show repeatability. "
            "Have every operator measure every part at least twice."
        )
    uneven = len(parts) * len(operators) - sum(len(values) == usual for values in cells.values())
    if uneven:
        counts = ((part, who, len(cells.get((part, who), ()))) for part in parts for who in operators)
        odd = (_cell_text(*cell) for cell in counts if cell[2] != usual)
        named = "; ".join(text for _, text in zip(range(_MOST_NAMED), odd, strict=False))
        more = f"; and {uneven - _MOST_NAMED} more differ" if uneven > _MOST_NAMED else ""
        raise InputError(
            f"The study is unbalanced. Most parts have {usual} trials an operator, but {named}{more}. "
            "Have every operator measure every part equally often, or leave out the part or operator that "
            "is short."
        )
    return Crossed(parts, operators, np.array([[cells[part, who] for who in operators] for part in parts]))


def _cell_text(part: str, operator: str, count: int) -> str:
    by = f' by "{operator}"' if operator else ""
    return f'part "{part}" has {count or "none"}{by}'

"""The turns whose values of one check are charted, and the failures that must show beside them."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camqc.inspection.result import Outcome
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import CheckKind
from camqc.statistics.characteristic import Characteristic
from camqc.statistics.control import FEWEST_VALUES
from camqc.statistics.judgement import Value
from camqc.statistics.right_part import RightPart, outcome_by, room_left
from camqc.statistics.turns import OTHER_BASIS, Turn, by_place, telling

MEASURED_AGAIN = "of a serial number that was measured again"
_STRAY = "measured again, but judged only by another issue of the part"
_UNSOUND = "with a gap, a set-up mistake or another fault of the measurement"
_PAST_THE_END = 0.3  # of the way to where another point would be
_UNMEASURED = "in which this check could not be measured"


class Fault(StrEnum):
    THIS_CHECK = "failed this check"
    OTHER_CHECK = "failed another check"
    SHAFT = "its shaft failed elsewhere"
    UNDECIDED = "inconclusive, beyond the tolerance"


class Failure(NamedTuple):
    turn: Turn
    fault: Fault
    position: float  # on the chart, from 0. Between two points, for a cam that has none
    value: float | None
    left_out: str  # why it is no part of the figures


@dataclass(frozen=True, eq=False)
class Points:
    what: Characteristic
    right: Value  # as the right part gives this check
    turns: tuple[Turn, ...]  # oldest first
    left_out: tuple[tuple[Turn, str], ...]

    @classmethod
    def of(cls, name: str, turns: Sequence[Turn], part: RightPart, lobe: str) -> "Points":
        """Of that lobe, or of like ones. Those that were not found are only earlier turns of the others."""
        right = _standard(name, turns, part, lobe)
        reasons = [_reason_to_leave_out(each, name, right.basis) for each in turns]
        pairs = list(zip(turns, reasons, strict=True))
        return cls(
            Characteristic.of(name, CheckKind(right.kind), right.limit),
            right,
            tuple(each for each, reason in pairs if not reason),
            tuple(pair for pair in pairs if pair[1]),
        )

    @cached_property
    def values(self) -> FloatArray:
        return np.array([each.judgement.values[self.what.name].charted for each in self.turns], np.float64)

    @cached_property
    def is_of_one_cam(self) -> bool:
        return len(self.turns) > 1 and all(each.place == self.turns[0].place for each in self.turns)

    def one_for_each_cam(self) -> "Points":
        """Repeats would pass for a steady process. Those of a single cam are kept: they chart the gauge."""
        if self.is_of_one_cam or len({each.place for each in self.turns}) == len(self.turns):
            return self
        last = {place: telling(own)[-1] for place, own in by_place(self.turns).items()}
        others = [
            (each, _STRAY if each.taken_at > kept.taken_at else MEASURED_AGAIN)
            for each in self.turns
            if each is not (kept := last[each.place])
        ]
        turns = tuple(each for each in self.turns if each is last[each.place])
        return replace(self, turns=turns, left_out=(*self.left_out, *others))

    @cached_property
    def failures(self) -> list[Failure]:
        """Oldest first."""
        every = [*((each, "") for each in self.turns), *self.left_out]
        shown = {each.judgement.record for each, _ in every if each.verdict is Outcome.FAIL}
        faulty = [(each, fault, why) for each, why in every if (fault := self._fault(each, shown))]
        if not faulty:
            return []
        by_id = {each.judgement.id: at for at, each in enumerate(self.turns)}
        places = {each.place: at for at, each in enumerate(self.turns)}
        times = [each.taken_at for each in self.turns]
        found = []
        for turn, fault, why in sorted(faulty, key=lambda each: each[0].taken_at):
            between = min(
                max(bisect(times, turn.taken_at) - 0.5, -_PAST_THE_END), len(times) - 1 + _PAST_THE_END
            )
            at = by_id.get(turn.judgement.id, places.get(turn.place, between))
            value = turn.judgement.values.get(self.what.name)
            found.append(Failure(turn, fault, at, value.charted if value else None, why))
        return found

    def _fault(self, turn: Turn, shown: set[str]) -> Fault | None:
        """`shown` are the records with a failing lobe among these."""
        judged = turn.judgement
        value = judged.values.get(self.what.name)
        if turn.verdict is Outcome.FAIL:
            outcome = value.outcome if value and turn.is_own else outcome_by(self.right, value)
            return Fault.THIS_CHECK if outcome == Outcome.FAIL else Fault.OTHER_CHECK
        if judged.shaft_verdict is Outcome.FAIL and turn.is_own and judged.record not in shown:
            return Fault.SHAFT
        if value and value.charted is not None and value.basis == self.right.basis:
            return Fault.UNDECIDED if room_left(self.what.limit, value.charted) < 0 else None
        return None


def _standard(name: str, turns: Sequence[Turn], part: RightPart, lobe: str) -> Value:
    """A step may move the filter. One turn at another step must not push out all the rest."""
    own = [each.judgement for each in turns if each.is_own and name in each.judgement.values]
    if not own:
        return next(each[name] for each in (part.checks.get(lobe, {}), *part.checks.values()) if name in each)
    sound = sorted([each for each in own if each.sound] or own, key=lambda each: each.judged_at)
    counts = Counter(each.values[name].basis for each in sound)
    enough = min(FEWEST_VALUES, max(counts.values()))
    return next(value for each in reversed(sound) if counts[(value := each.values[name]).basis] >= enough)


def _reason_to_leave_out(turn: Turn, name: str, basis: str) -> str:
    judged = turn.judgement
    if not judged.is_found:
        return MEASURED_AGAIN
    if not judged.sound:
        return _UNSOUND
    if (value := judged.values.get(name)) is None or value.charted is None:
        return _UNMEASURED
    return "" if value.basis == basis else OTHER_BASIS

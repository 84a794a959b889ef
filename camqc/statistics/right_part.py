"""Which issue of a part its cams are held against, where several have judged them, and what it asks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from camqc.inspection.result import Outcome
from camqc.parts.tolerance import CheckKind, Limit
from camqc.statistics.characteristic import Characteristic
from camqc.statistics.control import FEWEST_VALUES
from camqc.statistics.judgement import Issue, Judgement, Value


@dataclass(frozen=True, eq=False)
class RightPart:
    issue: Issue
    judged: Sequence[Judgement]  # by it, the latest last. At least one

    @cached_property
    def checks(self) -> dict[str, dict[str, Value]]:
        """Of each lobe, as it was last judged; of the last lobe last."""
        latest: dict[str, dict[str, Value]] = {}
        for each in sorted(self.judged, key=lambda each: each.sound):
            latest.pop(each.lobe, None)
            latest[each.lobe] = each.values
        return latest

    @cached_property
    def came_at(self) -> datetime:
        return min(each.first_judged_at for each in self.judged)

    @cached_property
    def turns(self) -> set[str]:
        return {each.readings for each in self.judged}

    def checks_for(self, other: Judgement) -> dict[str, Value]:
        """A lone cam's lobe is only the name of a column."""
        usual = {} if other.is_on_a_shaft else next(reversed(self.checks.values()))
        return self.checks.get(other.lobe, usual)

    def owns(self, issue: Issue) -> bool:
        """A part that was given its first number or revision is still that part."""
        own = self.issue
        labels = zip(issue.label, own.label, strict=True)
        return issue.fingerprint == own.fingerprint and all(theirs in ("", ours) for theirs, ours in labels)

    def is_looser_than(self, other: "RightPart") -> bool:
        return any(
            (own := self.checks_for(each).get(name)) is None or _is_wider(own, value)
            for each in {each.lobe: each for each in other.judged}.values()
            for name, value in each.values.items()
        )


def candidates(judgements: Iterable[Judgement]) -> list[RightPart]:
    """In the order in which they came into use."""
    by_issue: dict[Issue, list[Judgement]] = {}
    for each in sorted(judgements, key=lambda each: each.judged_at):
        if not each.barred:
            by_issue.setdefault(each.issue, []).append(each)
    parts = [RightPart(*each) for each in by_issue.items() if any(one.values for one in each[1])]
    return sorted(parts, key=lambda each: each.came_at)


def in_use(parts: Sequence[RightPart]) -> RightPart:
    """The issue of each revision is settled first, so that a stray one cannot stand for its revision."""
    of_label: dict[tuple[str, str], RightPart] = {}
    for part in parts:
        held = of_label.setdefault(part.issue.label, part)
        if part is not held and _takes_over(part, held):
            of_label[part.issue.label] = part
    held, *later = of_label.values()
    for part in later:
        held = part if _takes_over(part, held) else held
    return held


def outcome_by(right: Value, value: Value | None) -> Outcome:
    """What the right part's check makes of a value that another issue judged."""
    if value is None or value.basis != right.basis or value.charted is None:
        return Outcome.INCONCLUSIVE
    if value.has_limit_of(right):
        return Outcome(value.outcome)
    room, doubt = room_left(charted_limit(right), value.charted), value.uncertainty or 0.0
    if room + doubt < 0:
        return Outcome.FAIL
    is_decided = value.outcome != Outcome.INCONCLUSIVE  # or it may be in doubt for another reason than U
    return Outcome.PASS if is_decided and room >= doubt else Outcome.INCONCLUSIVE


def charted_limit(value: Value) -> Limit:
    return Characteristic.of("", CheckKind(value.kind), value.limit).limit


def room_left(limit: Limit, value: float) -> float:
    return min(limit.upper - value, value - limit.lower)


def _takes_over(new: RightPart, old: RightPart) -> bool:
    if new.owns(old.issue) or old.owns(new.issue):
        return new.owns(old.issue)
    count, old_count = _cams(new.judged), _cams(old.judged)
    since = _cams(each for each in old.judged if each.judged_at > new.came_at)
    is_revised = any(new.issue.label) and new.issue.label != old.issue.label
    if not is_revised:
        if new.is_looser_than(old) or new.issue.label != old.issue.label:
            return count > old_count
        if old.is_looser_than(new) and count == since:
            return True
    is_meant = count >= min(FEWEST_VALUES, old_count) or (is_revised and bool(new.turns - old.turns))
    return is_meant and (count, new.judged[-1].judged_at) > (since, old.judged[-1].judged_at)


def _cams(judged: Iterable[Judgement]) -> int:
    """Neither trying one cam again and again nor a shaft's many lobes may outvote the rest."""
    of_records = {each.record: each.serial_key or each.readings for each in judged}
    return len(set(of_records.values()))


def _is_wider(own: Value, other: Value) -> bool:
    ours, theirs = own.limit, other.limit
    return not own.has_limit_of(other) and (ours.upper > theirs.upper or ours.lower < theirs.lower)

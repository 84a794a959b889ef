"""One judgement for each turn that was taken: the latest by the right part."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

from camqc.inspection.result import Outcome, worst_outcome
from camqc.statistics.judgement import Judgement
from camqc.statistics.right_part import RightPart, outcome_by

BY_ANOTHER = "judged by"
_JUDGED_AGAIN = "whose readings were judged again later"
OTHER_BASIS = "judged against another nominal, datum, zone or filter"


class Turn(NamedTuple):
    judgement: Judgement
    place: tuple[str, str]  # the cam or shaft, and the lobe. The same for a retake
    taken_at: datetime
    verdict: Outcome  # by the right part
    is_own: bool  # the right part judged it. Otherwise its values were held against that part's limits


LeftOut = list[tuple[Judgement, str]]


def settle(judgements: Iterable[Judgement], right: RightPart) -> tuple[list[Turn], LeftOut]:
    """The turns, oldest first, and why each other judgement does not count."""
    groups, left_out = _by_turn(judgements)
    cams, turns, owns = _cams_of_records(groups), [], cache(right.owns)
    for group in groups:
        if len(group) == 1 and (one := group[0]).serial_key and owns(one.issue):  # nearly every one
            turns.append(Turn(one, (one.serial_key, one.lobe), one.taken_at, one.verdict, True))
            continue
        group.sort(key=lambda each: each.judged_at)
        own = [each for each in group if owns(each.issue)]
        usable = own or [each for each in group if not _why_not_borrowed(each, right)]
        chosen = usable[-1] if usable else None
        for each in group:
            if each is not chosen:
                left_out.append((each, _why_not_chosen(each, chosen, right)))
        if chosen:
            serial = chosen.serial_key or next((each.serial_key for each in group if each.serial_key), "")
            # Readings with no time of their own are dated anew at each judging.
            taken_at = min(each.taken_at for each in group)
            verdict = chosen.verdict if own else _verdict_by(right, chosen)
            turns.append(
                Turn(chosen, (serial or cams[chosen.record], chosen.lobe), taken_at, verdict, bool(own))
            )
    return oldest_first(turns), left_out


def oldest_first(turns: Iterable[Turn]) -> list[Turn]:
    """Typed readings that were corrected keep their time of measuring."""
    return sorted(turns, key=lambda each: (each.taken_at, each.judgement.judged_at))


def telling(turns: Sequence[Turn]) -> list[Turn]:
    """Of one cam's lobe, those that say something of it. A failure always does.

    A spoilt turn does not, nor one that only another issue judged after the right part had its say.
    """
    if len(turns) == 1:
        return list(turns)
    kept: list[Turn] = []
    for each in turns:
        is_stray = not each.is_own and any(before.is_own for before in kept)
        if each.verdict is Outcome.FAIL or (each.judgement.sound and not is_stray):
            kept.append(each)
    return kept or list(turns)


def by_place(turns: Iterable[Turn]) -> dict[tuple[str, str], list[Turn]]:
    places: dict[tuple[str, str], list[Turn]] = {}
    for each in turns:
        places.setdefault(each.place, []).append(each)
    return places


def _by_turn(judgements: Iterable[Judgement]) -> tuple[list[list[Judgement]], LeftOut]:
    groups: dict[tuple[str, int], list[Judgement]] = {}
    seen: dict[tuple[str, str], int] = {}  # two journals of one shaft may read alike
    barred = []
    for each in judgements:
        if each.barred:
            barred.append((each, each.barred))
            continue
        count = seen[each.record, each.readings] = seen.get((each.record, each.readings), 0) + 1
        groups.setdefault((each.readings, count), []).append(each)
    return list(groups.values()), barred


def _cams_of_records(groups: Sequence[Sequence[Judgement]]) -> dict[str, str]:
    """With no serial number, records that share a turn are of one workpiece, as after a lobe's retake."""
    alike: dict[str, set[str]] = {}
    for group in (each for each in groups if not each[0].serial_key):
        joined = set().union(*(alike.get(each.record, (each.record,)) for each in group))
        alike |= dict.fromkeys(joined, joined)
    return {record: f"\n{min(joined)}" for record, joined in alike.items()}  # no serial's key has a line feed


def _why_not_borrowed(other: Judgement, right: RightPart) -> str:
    """To leave out a cam that only a looser part has judged would flatter, so its values count if alike."""
    if other.issue.label != right.issue.label:
        return f"{BY_ANOTHER} {other.issue.text}"
    checks = right.checks_for(other)
    is_alike = any(each.basis == checks[name].basis for name, each in other.values.items() if name in checks)
    return "" if is_alike or not checks else OTHER_BASIS


def _why_not_chosen(other: Judgement, chosen: Judgement | None, right: RightPart) -> str:
    if chosen is None:
        return _why_not_borrowed(other, right)
    if other.issue == chosen.issue or right.owns(other.issue):
        return _JUDGED_AGAIN
    return f"{BY_ANOTHER} {other.issue.text}, in favour of another judgement of the same readings"


def _verdict_by(right: RightPart, other: Judgement) -> Outcome:
    outcomes = [outcome_by(each, other.values.get(name)) for name, each in right.checks_for(other).items()]
    return worst_outcome([*(outcomes or [other.verdict]), *[Outcome.INCONCLUSIVE] * (not other.sound)])

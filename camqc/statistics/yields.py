"""How many cams passed at their first turn, and how many in the end."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from camqc.inspection.record import Record
from camqc.inspection.result import Outcome, worst_outcome
from camqc.statistics.judgement import SIMULATED, Judgement, judgements
from camqc.statistics.right_part import candidates, in_use
from camqc.statistics.turns import Turn, by_place, oldest_first, settle, telling


@dataclass(frozen=True)
class Yield:
    """Cams or whole shafts, by verdict. An inconclusive one counts, and is no pass."""

    first: Counter[Outcome]
    final: Counter[Outcome]
    measured_again: int

    @property
    def cams(self) -> int:
        return self.final.total()

    @property
    def first_pass_text(self) -> str:
        return _share_text(self.first)

    @property
    def final_text(self) -> str:
        return _share_text(self.final)


def yield_of_turns(turns: Iterable[Turn]) -> Yield:
    """They are oldest first."""
    cams: dict[str, list[list[Turn]]] = {}
    for (cam, _), own in by_place(turns).items():
        cams.setdefault(cam, []).append(telling(own))
    verdicts = [_of_one_cam(lobes) for lobes in cams.values()]
    first, final = Counter(each[0] for each in verdicts), Counter(each[1] for each in verdicts)
    return Yield(first, final, sum(each[2] for each in verdicts))


def yield_of_records(records: Iterable[Record]) -> Yield:
    """Give every record of these cams, in any order, each with its story.

    Those that are voided or have departures do not count, nor do simulated ones among real ones.
    """
    revisions: dict[tuple[str, str, str], list[Judgement]] = {}
    for at, record in enumerate(records):
        key = record.part.name, record.part.number, record.part.revision
        revisions.setdefault(key, []).extend(judgements(record, str(at)))
    is_demo = all(each.barred for own in revisions.values() for each in own)
    turns = []
    for (name, _, _), own in revisions.items():
        own = [each._replace(barred="") if is_demo and each.barred == SIMULATED else each for each in own]
        if parts := candidates(own):
            turns += [
                each._replace(place=(f"{name}\n{each.place[0]}", each.place[1]))
                for each in settle(own, in_use(parts))[0]
            ]
    return yield_of_turns(oldest_first(turns))


def _of_one_cam(lobes: Sequence[Sequence[Turn]]) -> tuple[Outcome, Outcome, bool]:
    """Its first and its final verdict, and whether it was measured again."""
    one = lobes[0][0]
    if len(lobes) == len(lobes[0]) == 1 and not (one.judgement.shaft_verdict or one.judgement.earlier_turns):
        return one.verdict, one.verdict, False
    first, last = [own[0] for own in lobes], [own[-1] for own in lobes]
    # A lobe may be missing, or the shaft faulty as a whole. A turn that was set aside has no verdict.
    whole = max(last, key=lambda each: each.judgement.judged_at)
    of_shaft = whole.judgement.shaft_verdict
    if not whole.is_own and of_shaft is Outcome.FAIL:
        of_shaft = Outcome.INCONCLUSIVE
    final = worst_outcome([*(each.verdict for each in last), *filter(None, [of_shaft])])
    is_unknown = any(each.judgement.earlier_turns for each in first)
    if not is_unknown and all(len(own) == 1 for own in lobes):
        return final, final, False
    lacking = is_unknown or (
        of_shaft is Outcome.INCONCLUSIVE and all(each.verdict is Outcome.PASS for each in last)
    )
    return worst_outcome([*(each.verdict for each in first), *[Outcome.INCONCLUSIVE] * lacking]), final, True


def _share_text(verdicts: Counter[Outcome]) -> str:
    """Rounded down, so that one failure among thousands is never 100 %."""
    passed, count = verdicts[Outcome.PASS], verdicts.total()
    return f"{passed:,} of {count:,} ({1000 * passed // count / 10:g} %)" if count else "No cams"

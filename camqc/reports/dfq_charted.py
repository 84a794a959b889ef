"""Which values of an export camqc's own charts would count, and against which limits."""

from collections.abc import Sequence
from typing import NamedTuple

from camqc.statistics.characteristic import Characteristic
from camqc.statistics.judgement import Judgement
from camqc.statistics.points import Points
from camqc.statistics.right_part import candidates, in_use
from camqc.statistics.turns import Turn, settle


class Charted(NamedTuple):
    lobe: str  # empty for lone cams
    what: Characteristic
    values: dict[str, float]  # by their records
    counted: set[str]


def charted(judged: Sequence[Judgement]) -> list[Charted]:
    """They are of one revision of one part. Where none may count, the checks are still given."""
    parts = candidates(judged) or candidates(each._replace(barred="") for each in judged)
    if not parts:
        return []
    right = in_use(parts)
    of_lobes: dict[str, list[Judgement]] = {}
    turns: dict[str, list[Turn]] = {}
    for each in judged:
        of_lobes.setdefault(_lobe(each), []).append(each)
    for turn in settle(judged, right)[0]:
        turns.setdefault(_lobe(turn.judgement), []).append(turn)
    found = []
    for lobe, own in of_lobes.items():
        for name in right.checks_for(own[-1]):
            points = Points.of(name, turns.get(lobe, []), right, own[-1].lobe).one_for_each_cam()
            known = ((each.record, each.values[name].charted) for each in own if name in each.values)
            values = {record: value for record, value in known if value is not None}
            found.append(Charted(lobe, points.what, values, {each.judgement.record for each in points.turns}))
    return found


def _lobe(judged: Judgement) -> str:
    return judged.lobe if judged.is_on_a_shaft else ""

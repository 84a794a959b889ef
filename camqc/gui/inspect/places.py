"""What the row says of each lobe and journal. No Qt here."""

import re
from collections.abc import Collection, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from camqc.bench.shaft import steps
from camqc.inspection.record import Record
from camqc.parts.bearings import journal_names
from camqc.parts.engine import role_of
from camqc.parts.shaft import Shaft
from camqc.readings.trace import Workpiece, measured_lobes

_LONGEST_LABEL = 6


class Mark(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCONCLUSIVE = "inconclusive"
    MISSING = "missing"
    TO_DO = "to do"
    CURRENT = "being measured"
    MEASURED = "measured, not judged"


class Place(NamedTuple):
    name: str
    label: str  # short, and unlike every other
    is_journal: bool
    mark: Mark
    summary: str = ""


def places_of_shaft(shaft: Shaft, marks: Mapping[str, Mark] | None = None) -> list[Place]:
    """Before there is a verdict. Those without a mark are still to do."""
    return _places({name: (marks or {}).get(name, Mark.TO_DO) for name in shaft.parts}, shaft.journals, {})


def places_in_hand(shaft: Shaft, marks: Mapping[str, steps.Mark], current: str = "") -> list[Place]:
    """While it is being measured."""
    looks = {steps.Mark.DONE: Mark.MEASURED, steps.Mark.SKIPPED: Mark.MISSING}
    shown = {name: looks.get(mark, Mark.TO_DO) for name, mark in marks.items()}
    return places_of_shaft(shaft, shown | {current: Mark.CURRENT})


def places_of_record(record: Record) -> list[Place]:
    """Readings that the part does not list come last."""
    marks = {name: Mark(outcome or Mark.MISSING) for name, outcome in record.outcomes.items()}
    unlisted = [name for name in measured_lobes(record.unjudged) if name not in marks]
    summaries = (
        {name: each.summary for name, each in record.lobes.items()}
        | dict.fromkeys(record.missing, "There are no readings of it.")
        | dict.fromkeys(unlisted, "The part has no such name.")
    )
    journals = [*filter(record.is_journal, marks), *set(unlisted) & set(journal_names(record.workpiece))]
    return _places(marks | dict.fromkeys(unlisted, Mark.MEASURED), journals, summaries)


def places_of_readings(workpiece: Workpiece) -> list[Place]:
    measured = measured_lobes(workpiece)
    marks = {name: Mark.MEASURED if name in measured else Mark.MISSING for name in workpiece}
    return _places(marks, journal_names(workpiece), {})


def _places(
    marks: Mapping[str, Mark], journals: Collection[str], summaries: Mapping[str, str]
) -> list[Place]:
    lobes = [name for name in marks if name not in journals]
    labels = _by_role(lobes) or _shortened(lobes, "")
    labels |= _shortened([name for name in marks if name in journals], "J", taken=labels.values())
    return [
        Place(name, labels[name], name in journals, mark, summaries.get(name, ""))
        for name, mark in marks.items()
    ]


def _by_role(names: Sequence[str]) -> dict[str, str]:
    """In3 is cylinder 3's intake, and Ex3.2 its second exhaust. Nothing unless that tells them all apart."""
    roles = {name: role for name in names if (role := role_of(name))}
    if len(set(roles.values())) < len(names):
        return {}
    has_pairs = any(role.number > 1 for role in roles.values())
    return {name: role.mark + f".{role.number}" * has_pairs for name, role in roles.items()}


def _shortened(names: Sequence[str], prefix: str, taken: Collection[str] = ()) -> dict[str, str]:
    """Their own names, else the numbers in them, else their initials, and failing all that their order."""
    ways = (
        list(names),
        [prefix + ".".join(found) if (found := re.findall(r"\d+", name)) else "" for name in names],
        ["".join(re.findall(r"(?<![^\W\d_])[^\W\d_]|\d+", name)).upper() for name in names],
    )
    for labels in ways:
        is_short = all(0 < len(label) <= _LONGEST_LABEL for label in labels)
        if is_short and len(set(labels) - set(taken)) == len(names):
            return dict(zip(names, labels, strict=True))
    return {name: f"{prefix}#{number}" for number, name in enumerate(names, 1)}
